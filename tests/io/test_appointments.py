"""Trucks from tables with penalties, types and rules, or without flows."""

import json
from pathlib import Path

import pytest

import crossdock as cd
from crossdock import plots

TRUCKS = "truck,arrival,departure,type,penalty\n"
TRUCKS += "A,8:00,9:00,Reefer,5\nB,8:30,9:30,reefer,\nC,8:40,9:10,,2\nD,9:00,9:40,dry,4\n"
DOCKS = "dock,type\nK1,reefer\nK2,dry\n"


@pytest.fixture(autouse=True)
def tables(cli):
    Path("trucks.csv").write_text(TRUCKS)
    Path("docks.csv").write_text(DOCKS)


def test_appointments_alone_serve_the_most_trucks(cli):
    Path("plain.csv").write_text("".join(",".join(line.split(",")[:3]) + "\n" for line in TRUCKS.splitlines()))
    code, out, err = cli("solve", "plain.csv", "--docks", 2)
    assert code == 0 and "cost     1 (transfers 0 + penalties 1)" in out and "turning away a truck costs 1" in err
    assert "the peak is from 8:40 to 9:00; 3 docks would serve everyone, and the yard has 2" in out
    assert cd.solve(cd.read("plain.csv", docks=2, penalty=7)).objective == 7


def test_types_and_penalties_decide_who_is_turned_away():
    problem = cd.read("trucks.csv", docks="docks.csv")
    result = cd.solve(problem)
    assert (result.status, result.objective, result.solution.docks) == ("optimal", 3, (0, None, None, 1))
    assert (
        "the trucks of the type Reefer peak from 8:30 to 9:00; they need 2 of the docks, and may use 1" in result.notes
    )
    assert cd.check(problem, {"docks": [1, None, None, None]}).violations == (
        "truck A needs a dock of the type Reefer, but is at dock K2",
    )


def test_a_penalty_adds_to_the_flows_and_is_then_zero_by_default():
    Path("flows.csv").write_text("from,to,pallets,penalty\nB,D,2,3\n")
    problem = cd.read("trucks.csv", flows="flows.csv", docks="docks.csv")
    assert problem.truck_penalties.tolist() == [5, 0, 2, 4]
    assert cd.check(problem, {"docks": [None] * 4}).cost == 11 + 6


def test_rules_in_a_file_or_a_sheet():
    from crossdock.io.tables.writers import write_workbook

    rules = "truck,dock,rule\nB,K1,fixed\nD,K2,forbidden\n"
    Path("rules.csv").write_text(rules)
    problem = cd.read("trucks.csv", docks="docks.csv", rules="rules.csv")
    assert cd.solve(problem).solution.docks == (None, 0, 1, None)
    texts = {"trucks": TRUCKS, "docks": DOCKS, "rules": rules}
    write_workbook(
        Path("yard.xlsx"), {name: [row.split(",") for row in text.splitlines()] for name, text in texts.items()}
    )
    assert cd.read("yard.xlsx") == problem
    Path("rules.csv").write_text(rules.replace("K2", "K3"))
    with pytest.raises(cd.InputError, match=r"rules\.csv: row 3: there is no dock 'K3'"):
        cd.read("trucks.csv", docks="docks.csv", rules="rules.csv")


@pytest.mark.parametrize(
    ("docks", "note"),
    [
        ("dock\nK1\n", "but the docks have none"),
        ("Door #,Door type\nK1,dry\n", "for 'A', there is no dock of the type 'Reefer'"),
    ],
)
def test_types_that_do_not_match_get_a_note(docks, note):
    Path("docks.csv").write_text(docks)
    assert any(note in own for own in cd.read("trucks.csv", docks="docks.csv").notes)


def test_the_usual_slips_are_pointed_out(cli):
    assert "give their docks with --docks FILE or --docks NUMBER" in cli("solve", "trucks.csv")[2]
    Path("plan.csv").write_text("truck,dock\nA,K2\nB,\nC,\nD,\n")
    assert (
        "breaks a rule: truck A" in cli("plot", "trucks.csv", "plan.csv", "--docks", "docks.csv", "--out", "a.png")[2]
    )
    Path("trucks.csv").write_text(TRUCKS.replace("type", "Equipment"))
    assert "--columns type=Equipment" in cli("solve", "trucks.csv", "--docks", "docks.csv")[2]


def test_docks_with_places_have_types_too():
    Path("docks.csv").write_text('dock,x,y,type\nK1,0,0,"Reefer., dry"\nK2,4,0,\nK3,8,0,dry\n')
    assert cd.read("trucks.csv", docks="docks.csv", speed=2).allowed[0].tolist() == [True, True, False]


def test_the_chart_and_the_report_show_types_and_rules():
    Path("rules.csv").write_text("truck,dock,rule\nB,K1,fixed\n")
    problem = cd.read("trucks.csv", docks="docks.csv", rules="rules.csv")
    result = cd.solve(problem)
    figure = plots.plot_schedule(problem, result)
    assert figure.axes[0].get_yticklabels()[0].get_text() == "K1 (reefer)"
    assert "*B" in [text.get_text() for text in figure.axes[0].texts]
    assert [text.get_text() for text in figure.legends[0].texts] == ["reefer", "dry"]
    plots.write_report(problem, result, "yard.html")
    assert "would serve everyone" in Path("yard.html").read_text()


def test_json_has_version_2_only_for_what_is_new_and_version_1_has_no_penalties():
    problem = cd.read("trucks.csv", docks="docks.csv")
    for saved, version in ((problem, 2), (cd.generate("6x2"), 1), (cd.read("Gen_6x2", objective="gelareh"), 2)):
        cd.write(saved, "shift.json")
        assert cd.read("shift.json") == saved and json.loads(Path("shift.json").read_text())["version"] == version
    old = {"format": "crossdock/trucks", "version": 1, "windows": [[0, 5]] * 2, "flows": [], "transfer_times": [[0]]}
    Path("old.json").write_text(json.dumps(old))
    assert cd.solve(cd.read("old.json")).objective == 0
    with pytest.raises(cd.InputError, match="no place for types, rules, a buffer or the trucks' penalties"):
        cd.write(cd.TruckProblem([[0, 5]], [], [[0]]), "shift.cd")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_a_plan_that_leaves_out_a_transfer_is_saved_whole(suffix):
    flows = [[0, 1, 5, 9], [1, 0, 4, 9]]
    problem = cd.TruckProblem([[0, 60]] * 2, flows, [[0, 1], [1, 0]], capacity=6, objective="gelareh", trucks="AB")
    result = cd.solve(problem)
    assert (result.status, result.objective, result.solution.left_out) == ("optimal", 37, ((1, 0),))
    assert "left out B -> A" in str(result) and result.to_dict()["version"] == 2
    cd.write_plan(problem, result, f"plan{suffix}")
    assert cd.read_plan(problem, f"plan{suffix}") == result.solution
