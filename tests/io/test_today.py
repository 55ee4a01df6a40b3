"""Today's plan as it really is."""

import pandas as pd
import pytest

import crossdock as cd

FLOWS = pd.DataFrame(
    [("Hull", "York", 9), ("Hull", "Ely", 2), ("Dover", "Ely", 6), ("Dover", "Bath", 1)],
    columns=["origin", "destination", "pallets"],
)
SHAPE = {"shape": "I", "inbound_doors": 3, "outbound_doors": 4, "max_trucks": 1}
HEADER = "side,truck,door\n"
INBOUND = "inbound,Hull,IN1\ninbound,Dover,IN3\n"
OUTBOUND = "outbound,York,OUT4\noutbound,Ely,OUT1\noutbound,Bath,OUT2\n"
TODAY = cd.DoorPlan([0, 2], [3, 0, 1])
COST = 9 * 11 + 2 * 8 + 6 * 10 + 1 * 9


@pytest.fixture
def dock():
    return cd.read(FLOWS, **SHAPE)


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "today.csv").write_text(text)
        return tmp_path / "today.csv"

    return write


@pytest.mark.parametrize(
    "text",
    [
        HEADER + INBOUND + OUTBOUND + "outbound,,OUT3\n,,IN2\n",
        "Door,Origin,Destination\nIN1,Hull,\nIN2,,\nIN3,Dover,\nOUT1,,Ely\nOUT2,,Bath\nOUT4,,York\n",
        "Door,Inbound,Outbound\nIN1,Hull,\nIN3,Dover,\nOUT1,,Ely\nOUT2,,Bath\nOUT4,,York\n",
        "Door #,Inbound Trailer,Outbound Trailer\nIN1,Hull,\nIN3,Dover,\nOUT1,,Ely\nOUT2,,Bath\nOUT4,,York\n",
        "Door #,Inbound Trailer,Dest Terminal\nIN1,Hull,\nIN3,Dover,\nOUT1,,Ely\nOUT2,,Bath\nOUT4,,York\n",
        "Origin,Inbound door,Destination,Outbound door\nHull,IN1,York,OUT4\nDover,IN3,Ely,OUT1\n,,Bath,OUT2\n",
        "Destination,Door,,Origin,Door\nYork,OUT4,,Hull,IN1\nEly,OUT1,,Dover,IN3\nBath,OUT2,,,\n",
        "truck,door,destination\nHull,IN1,x\nDover,IN3,x\nYork,OUT4,x\nEly,OUT1,x\nBath,OUT2,x\n",
    ],
)
def test_empty_doors_and_a_column_for_each_side_read_like_a_plain_plan(dock, table, text):
    assert cd.read_today(dock, table(text)) == cd.read_plan(dock, table(text)) == TODAY


def test_a_truck_without_freight_is_set_aside_where_it_is_in_nobodys_way(table):
    dock = cd.read(FLOWS, **SHAPE | {"max_trucks": None, "capacity": 11})
    today = table(HEADER + INBOUND + OUTBOUND + "outbound,Reno,OUT3\n")
    result = cd.solve(dock, start=today)
    assert result.comparison.objective == COST
    assert result.notes == ("these trucks of the plan have no freight, so their doors count as free: 'Reno' at OUT3",)
    assert cd.check(dock, today).feasible
    with pytest.raises(cd.InputError, match="no destination 'Reno'"):
        cd.read_plan(dock, today)


@pytest.mark.parametrize("row", ["", "outbound,York,\n"])
def test_a_new_truck_is_costed_at_the_best_free_door_and_moves_for_free(dock, table, row):
    today = table(HEADER + INBOUND + row + "outbound,Ely,OUT1\noutbound,Bath,OUT2\n")
    result = cd.solve(dock, start=today, max_moves=1)
    assert result.comparison.unsettled == (("outbound", "York", (), "OUT3"),)
    assert result.comparison.objective == COST - 9
    assert result.comparison.moves == (("outbound", "Ely", "OUT1", "OUT3"),)
    assert (result.status, result.solution.outbound) == ("optimal", (0, 2, 1))
    assert "have no door in the plan" in result.notes[0] and "'York'" in result.notes[0]
    assert "\nnew      outbound York: OUT1\n" in str(result)
    verdict = cd.check(dock, today)
    assert (verdict.cost, verdict.violations) == (COST - 9, ("destination York has no door",))


def test_one_side_only(dock, table):
    result = cd.solve(dock, start=table("Destination,Door\nYork,OUT4\nEly,OUT1\nBath,OUT2\n"), max_moves=0)
    assert (result.status, result.solution.inbound, result.comparison.saving) == ("optimal", (2, 0), 0)
    assert "the plan has no origins" in result.notes[0]


def test_a_truck_at_two_doors_may_keep_either(dock, table):
    today = table(HEADER + INBOUND + OUTBOUND + "outbound,York,OUT3\n")
    result = cd.solve(dock, start=today, max_moves=0)
    assert result.comparison.unsettled == (("outbound", "York", ("OUT4", "OUT3"), "OUT3"),)
    assert (result.objective, result.comparison.moves) == (COST - 9, ())
    assert "York is at both OUT4 and OUT3" in result.notes[0]
    assert not cd.check(dock, today).feasible


def test_trucks_that_share_a_cell(table):
    dock = cd.read(FLOWS, **SHAPE | {"max_trucks": 3})
    today = table('Door,Trailer\nIN1,"Hull, Dover"\nOUT2,York / Ely / Bath\n')
    assert cd.solve(dock, start=today, max_moves=0).solution == cd.DoorPlan([0, 0], [1, 1, 1])


@pytest.mark.parametrize("cell", ['"P&D 1, P&D 2"', "P&D 1 / p&d 2", "P&D 1 & P&D 2 & Gone"])
def test_names_with_a_separator_in_them_share_a_cell(table, cell):
    dock = cd.read(FLOWS.replace({"Hull": "P&D 1", "Dover": "P&D 2"}), **SHAPE | {"max_trucks": 3})
    today = table(f"Door,Trailer\nIN3,{cell}\nOUT2,York / Ely / Bath\n")
    assert cd.read_today(dock, today).inbound == ((2,), (2,))


@pytest.mark.parametrize("total", ["", "Total,5,\n", ",Total,5\n"])
def test_capitals_and_a_row_of_totals_change_nothing(dock, table, total):
    verdict = cd.check(dock, table((HEADER + INBOUND + OUTBOUND).upper() + total))
    assert (verdict.cost, verdict.violations, verdict.notes) == (COST, (), ())


def test_a_truck_without_flow_in_the_table_is_named_with_its_door(table):
    dock = cd.read(FLOWS.replace({"pallets": {1: 0}}), **SHAPE)
    assert "each keeps a door: 'Bath' at OUT2" in cd.solve(dock, start=table(HEADER + INBOUND + OUTBOUND)).notes[0]


def test_a_slip_in_a_name_is_pointed_out(dock, table):
    notes = cd.check(dock, table(HEADER + INBOUND.replace("Dover", "Dovre") + OUTBOUND)).notes
    assert "the plan has 'Dovre' and the flows have 'Dover', which count as two trucks" in notes


def test_a_new_truck_for_which_today_has_no_room(table):
    doors = [("IN1", "in", 11, 0, 8), ("IN3", "in", 11, 2, 8), ("OUT1", "out", 9, 0, 0), ("OUT2", "out", 9, 1, 0)]
    tight = cd.read(FLOWS, doors=pd.DataFrame(doors, columns=["door", "side", "capacity", "x", "y"]))
    today = table(HEADER + INBOUND + "outbound,Ely,OUT1\noutbound,Bath,OUT2\n")
    none, one = (cd.solve(tight, start=today, max_moves=max_moves) for max_moves in (0, 1))
    assert none.status == "infeasible" and "has room for 9" in none.comparison.violations[0]
    assert one.status == "optimal" and len(one.comparison.moves) == 1


@pytest.mark.parametrize("freedom", [{}, {"either": True}, {"split": True, "capacity": 11}])
def test_a_saved_result_is_compared_on_other_flows(tmp_path, freedom):
    cd.write_result(cd.solve(cd.read(FLOWS, **SHAPE, **freedom)), tmp_path / "march.json")
    april = cd.read(FLOWS.replace("Bath", "Wick"), **SHAPE, **freedom)
    verdict = cd.check(april, tmp_path / "march.json")
    assert verdict.violations == ("destination Wick has no door",) and "'Bath'" in verdict.notes[0]
    assert {move.truck for move in cd.solve(april, start=tmp_path / "march.json").comparison.moves} <= {"Bath"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + "inbound,Rome,IN1\n", r"today.csv: it gives no truck of the flows a door: there is no truck 'Rome'"),
        (HEADER + INBOUND + "outbound,York,OUT9\n", r"row 4: there is no outbound door 'OUT9'"),
        ("Shipper,Consignee\nHull,York\n", "no column for"),
    ],
)
def test_what_cannot_be_compared_is_refused(dock, table, text, cause):
    with pytest.raises(cd.InputError, match=cause):
        cd.solve(dock, start=table(text))


def test_a_rule_against_a_door_of_the_other_side_is_harmless_and_one_for_it_is_not():
    def rules(kind):
        return pd.DataFrame([("Hull", "OUT1", kind)], columns=["truck", "door", "rule"])

    problem = cd.read(FLOWS, **SHAPE, rules=rules("forbidden"))
    assert problem.rules == () and any("changes nothing" in note for note in problem.notes)
    with pytest.raises(cd.InputError, match="no inbound door 'OUT1'"):
        cd.read(FLOWS, **SHAPE, rules=rules("fixed"))
