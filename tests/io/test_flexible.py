"""Flexible docks in a planner's files, in plans and results, on the command line and in the report."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import crossdock as cd
from crossdock import plots
from crossdock.problems.doors.floor import SHAPES

FLOWS = "origin,destination,quantity\nLeeds,York,30\nHull,York,20\nHull,=Ely,6\n"
DOORS = "door,side,x,y,capacity\nA,either,0,0,30\nB,Both,1,0,30\nC,in/out,2,0,30\nD,stack,3,0,30\nE,strip,9,0,30\n"
PLAN = "side,truck,door,origin,quantity\ninbound,Leeds,A\ninbound,Hull,E\noutbound,=Ely,D\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, text):
        (tmp_path / name).write_text(text)
        return name

    write("flows.csv", FLOWS)
    write("doors.csv", DOORS)
    return write


@pytest.fixture
def problem(write):
    return cd.read("flows.csv", doors="doors.csv", split=True)


def test_a_door_for_either_direction_is_on_both_sides(problem):
    assert (problem.inbound.door_names, problem.outbound.door_names) == (tuple("ABCE"), tuple("ABCD"))
    assert problem.either == ((0, 0), (1, 1), (2, 2)) and problem.distances[3].tolist() == [9, 8, 7, 6]
    assert "1 inbound door and 1 outbound door and 3 doors for either direction" in problem.notes[0]


def test_the_result_says_each_doors_direction_and_which_freight_goes_where(problem):
    result = cd.solve(problem)
    assert (result.status, result.objective) == ("optimal", problem.total_flow)  # every unit goes to the next door
    assert sorted(result.directions) == ["A", "B", "C"] and "inbound" in result.directions.values()
    assert sum(part.quantity for part in result.freight) == 50 and {part.destination for part in result.freight} == {
        "York"
    }
    assert re.search("freight  York at [A-D]: 20 from Hull", str(result)) and "doors    inbound: " in str(result)
    assert '<td style="text-align: left">York</td>' in result._repr_html_()


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx", "plan.json"])
def test_a_plan_with_its_freight_is_read_back_also_after_the_tables_are_sorted_anew(problem, write, name):
    start = write("start.csv", PLAN + "outbound,York,B,Leeds,10\noutbound,York,C,Leeds,20\noutbound,York,B,Hull,20\n")
    result = cd.solve(problem, cd.heuristic(lambda problem, job: job.start), start=start)
    assert result.objective == 10 + 40 + 160 + 36  # these are not the cheapest shares
    cd.write_plan(problem, result, name)
    assert cd.read_plan(problem, name) == result.solution
    flows, doors = (pd.read_csv(table)[::-1] for table in ("flows.csv", "doors.csv"))
    assert cd.check(cd.read(flows, doors=doors, split=True), name) == problem.evaluate(result.solution)


def test_a_plan_without_freight_gets_the_cheapest_shares(problem, write):
    plan = write("plan.csv", PLAN + "outbound,York,B\noutbound,York,C\n")
    assert cd.check(problem, plan).cost == 30 + 140 + 36
    moves = cd.solve(problem, start=plan).comparison.moves
    assert [move.old_door for move in moves if move.truck == "York"] == ["B + C"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("outbound,York,B,Leeds,\n", "cell E5 .*: the quantity is missing"),
        ("outbound,York,B,,4\n", "row 5: the origin is missing"),
        ("outbound,York,B,Leads,4\n", "no origin 'Leads'; the nearest is 'Leeds'"),
        ("inbound,Hull,E,Leeds,4\n", "only the row of a destination"),
        ("outbound,York,B\ninbound,Hull,C\n", "origin Hull is at both E and C$"),
    ],
)
def test_a_wrong_plan_is_refused(problem, write, rows, message):
    with pytest.raises(cd.InputError, match=message):
        cd.read_plan(problem, write("plan.csv", PLAN + rows))


def test_two_doors_for_a_destination_need_the_flag(write):
    with pytest.raises(cd.InputError, match="York is at both B and C, which only --split allows"):
        cd.read_plan(
            cd.read("flows.csv", doors="doors.csv"), write("plan.csv", PLAN + "outbound,York,B\noutbound,York,C\n")
        )


def test_a_truck_without_flow_keeps_off_the_other_sides_doors(write):
    problem = cd.read(
        write("idle.csv", FLOWS + "Bath,York,0\n"), inbound_doors=1, outbound_doors=1, slack=99, either=True
    )
    plan = write("plan.csv", "truck,door\nLeeds,OUT1\nHull,OUT1\nYork,IN1\n=Ely,IN1\n")
    assert cd.check(problem, plan).feasible


def test_instance_and_result_are_saved_whole(problem):
    cd.write(problem, "dock.json")
    again = cd.read("dock.json")
    assert again == problem and again.floor == problem.floor and again.outbound.door_names == tuple("ABCD")
    result = cd.solve(problem)
    cd.write_result(result, "result.json")
    saved = cd.read_result("result.json")
    assert (saved.solution, saved.directions, saved.freight) == (result.solution, result.directions, result.freight)
    plain = cd.solve(cd.generate("4x2S30")).to_dict()
    assert plain["version"] == 1 and not plain.keys() & {"freight", "directions"}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_can_have_doors_for_either_direction(write, shape):
    settings = {"shape": shape, "inbound_doors": 4, "outbound_doors": 5, "max_trucks": 1}
    fixed, free = cd.read("flows.csv", **settings), cd.read("flows.csv", **settings, either=True)
    assert (free.distances == free.distances.T).all() and (free.distances[:4, 4:] == fixed.distances).all()
    best_with_fixed_sides = cd.solve(fixed)
    assert cd.solve(free, start=best_with_fixed_sides).comparison.saving > 0


def test_a_slack_counts_such_a_door_half_for_each_side(write):
    settings = {"inbound_doors": 2, "outbound_doors": 2, "slack": 50}
    fixed, free = cd.read("flows.csv", **settings), cd.read("flows.csv", **settings, either=True)
    assert set(free.outbound.capacity) == set(fixed.outbound.capacity) == {43}


def test_distances_are_needed_between_all_doors_and_in_one_order_only(write):
    doors = write("sides.csv", "door,side\nA,either\nB,either\nC,outbound\n")
    pairs = "from,to,distance\nA,C,5\nC,B,7\n"
    with pytest.raises(cd.InputError, match="from door 'A' to door 'B'; a door for either direction needs one"):
        cd.read("flows.csv", doors=doors, distances=write("pairs.csv", pairs))
    write("pairs.csv", pairs + "B,A,2\n")
    assert cd.read("flows.csv", doors=doors, distances="pairs.csv").distances.tolist() == [[0, 2, 5], [2, 0, 7]]
    alone = cd.read("flows.csv", distances="pairs.csv", either=True, max_trucks=2)
    assert alone.inbound.door_names == tuple("ACB") and alone.distances[1].tolist() == [5, 0, 7]


def test_the_flag_frees_the_doors_of_a_table_whatever_their_sides(write):
    problem = cd.read("flows.csv", doors="doors.csv", either=True)
    without_sides = cd.read("flows.csv", doors=pd.read_csv("doors.csv").drop(columns="side"), either=True)
    assert len(problem.either) == 5 and problem == without_sides


def test_rules_hold_on_a_flexible_dock(write):
    rules = write("rules.csv", "truck,door,rule\nYork,A,fixed\nLeeds,B,forbidden\n")
    result = cd.solve(cd.read("flows.csv", doors="doors.csv", rules=rules, split=True))
    stands = {(truck, door) for _, truck, door in result.assignments}
    assert result.status == "optimal" and ("York", "A") in stands and ("Leeds", "B") not in stands


def test_the_flag_frees_the_doors_of_a_saved_dock_as_it_does_those_of_its_tables(write):
    doors = write("fixed.csv", "door,side,x,y,capacity\nA,in,0,0,30\nB,in,1,0,40\nC,out,2,0,50\nD,out,3,4,60\n")
    tables = {"doors": doors, "rules": write("rules.csv", "truck,door,rule\nYork,D,fixed\nHull,A,forbidden\n")}
    cd.write(cd.read("flows.csv", **tables), "dock.json")
    assert cd.read("dock.json", either=True, split=True) == cd.read("flows.csv", **tables, either=True, split=True)
    cd.write(cd.read("dock.json", either=True), "free.json")
    with pytest.raises(cd.InputError, match="has doors for either direction already"):
        cd.read("free.json", either=True)


def test_the_decimal_mark_of_freight_can_be_named(problem, write):
    plan = write("plan.csv", (PLAN + "outbound,York,B,Leeds,30#000\n").replace(",", ";").replace("#", ","))
    with pytest.raises(cd.InputError, match="say which"):
        cd.read_plan(problem, plan)
    assert cd.read_plan(problem, plan, decimal="comma").freight[0].quantity == 30


def test_split_goes_with_any_dock_and_a_switch_that_is_off_changes_nothing():
    assert cd.read("Gen_4x2S30", split=True) == cd.FlexibleProblem(cd.generate("4x2S30"), split=True)
    assert cd.read("Gen_4x2S30", split=False, either=np.False_).kind == "doors"


@pytest.mark.parametrize(
    ("source", "settings", "message"),
    [
        ("Gen_10x3", {"split": True}, "--split is for door assignment, and this is a problem of trucks"),
        ("Gen_4x2S30", {"either": True}, "no open floor to measure them on"),
        ("Gen_terminalU_30x20", {"either": True}, "no open floor to measure them on"),
        ("Gen_4x2S30", {"split": "no"}, "split is True or False, not 'no'"),
        ("flows.csv", {"split": True, "rows": 2}, "--split does not go with --rows"),
        ("flows.csv", {"either": True, "distances": "twice.csv"}, "door '1' is 8 from itself"),
        ("flows.csv", {"either": True, "inbound_doors": 1500, "outbound_doors": 1500}, "at most 2,000 doors in all"),
    ],
)
def test_wrong_settings_are_refused(write, source, settings, message):
    write("twice.csv", "from,to,distance\n1,1,8\n1,2,9\n2,1,9\n2,2,8\n")
    with pytest.raises(cd.InputError, match=message):
        cd.read(source, **settings)


def test_the_pictures_and_the_report_show_each_door_once(write, tmp_path):
    problem = cd.read("flows.csv", doors=write("more.csv", DOORS + "F,either,99,0,30\n"), split=True)
    result = cd.solve(problem)
    labels = [text.get_text() for text in plots.plot_dock(problem, result).axes[0].texts]
    assert len(labels) == 6 and sum("York (" in label for label in labels) == 2
    assert sum(bar.get_height() for bar in plots.plot_loads(problem, result).axes[1].patches) == 56
    plots.write_report(problem, result, "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "<td>unused</td><td>F</td>" in page and 'id="freight"' in page and "empty door" in page


def test_the_commands_take_the_flags(write, cli):
    dock = ["flows.csv", "--doors", "doors.csv", "--split", "--either"]
    assert len(json.loads(cli("solve", *dock, "--json", "--out", "plan.csv")[1])["directions"]) == 5
    assert cli("check", *dock, "plan.csv")[1].endswith("feasible\n")
    assert cli("export", *dock, "--out", "model.lp")[0] == cli("plot", *dock, "plan.csv", "--out", "dock.svg")[0] == 0
    assert "decomposition" in cli("gaps", *dock, "--time-limit", 1)[1]
    assert "pts1 cannot take a dock with --split" in cli("solve", *dock, "--method", "pts1")[2]
