"""--where chooses the rows of a list."""

import shlex

import pandas as pd
import pytest

import crossdock as cd
from tests.io.tables import dock, names, offered, refusal, save, shift

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

FLOWS = "site,status,from,to,qty/North,Booked,A,X,7/North,arrived,B,Y,5/North,void,B,X,tbd/South,booked,C,Z,3"
TRUCKS = (
    "truck,arrival,departure,status/K1,08:00,09:00,confirmed/K2,08:15,09:20,confirmed/K9,,,declined"
    "/K3,08:30,08:50,confirmed/K4,09:05,10:00,confirmed"
)


@pytest.mark.parametrize(
    ("where", "total"),
    [
        ("status=booked", 10),
        ("Status = BOOKED,site=North", 7),
        (["status=booked", "status=arrived"], 15),
        (["site=North", "status!=void"], 12),
        ({"status": ["booked", "arrived"], "site": "North"}, 12),
        ({"qty": 7}, 7),
        ("flows.site=South", 3),
    ],
)
def test_rows_are_chosen_before_their_values_are_read(where, total):
    assert dock(FLOWS, where=where).total_flow == total
    assert dock(pd.read_csv("flows.csv"), where=where).total_flow == total
    assert cd.read("flows.csv", rows=2, where=where).flows.sum() == total


def test_the_other_rows_bring_no_trucks_no_rules_and_no_limit():
    many = FLOWS + "".join(f"/West,booked,T{number},X,1" for number in range(12_000))
    problem = dock(many, where="site=South", rules=save("rules.csv", "truck,door,rule/A,IN1,fixed/C,IN2,fixed"))
    assert (names(problem), problem.rules) == (("C", "Z"), (cd.DoorRule("inbound", 0, 1, "fixed"),))
    assert "flows.csv: kept 1 of 12,004 rows, by --where" in problem.notes


def test_units_and_the_groups_of_a_pivot_table_outlast_it():
    assert dock(FLOWS.replace("qty", "qty/,,,,pallets"), where="site=South").units.quantity == "pallet"
    assert dock("Origin,Destination,Sum of Pallets/T1,ATL,5/,CHI,3/T2,CHI,4", where="Origin=T1").total_flow == 8


def test_it_holds_for_every_list_with_the_column_or_for_one():
    doors = save("doors.csv", "door,side,x,y,site,status/I,in,0,0,South,open/O,out,0,9,South,open/P,out,4,9,North,open")
    assert dock(FLOWS, doors=doors, where="site=South").distances.shape == (1, 1)
    assert "doors.csv: no row has 'booked' under 'status'" in refusal(dock, FLOWS, doors=doors, where="status=booked")
    assert dock(FLOWS, doors=doors, where="flows.status=booked").distances.shape == (1, 2)


@pytest.mark.parametrize(
    ("text", "where", "message"),
    [
        (FLOWS, "status", "write COLUMN=VALUE"),
        (FLOWS, "status=boked", "no row has 'boked' under 'status', which holds values such as"),
        (FLOWS, ["site=South", "status=void"], "no row meets all"),
        (FLOWS, ["site=South", "state=booked"], "no list has the column 'state'"),
        (",X,Y/A,1,2/B,3,4", "X=1", "no list has the column 'X'"),
    ],
)
def test_a_condition_that_chooses_nothing_is_refused(text, where, message):
    assert message in refusal(dock, text, where=where)


def test_rows_without_times_get_the_flag_that_leaves_them_out(cli):
    command = ["solve", save("trucks.csv", TRUCKS), "--docks", 2, "--method", "compact"]
    code, _, message = cli(*command)
    assert code == 2 and message.endswith("give --where status=confirmed\n")
    assert "cost     1 " in cli(*command, *shlex.split(message.partition("give ")[2]))[1]
    several = TRUCKS.replace("10:00,confirmed", "10:00,arrived")
    assert offered(refusal(cd.read, save("trucks.csv", several), docks=2), "where") == ["status!=declined"]


@pytest.mark.parametrize("flows", ["from,to,pallets/K1,K2,5/K9,K2,4", ",K2/K1,5/K9,4"])
def test_the_flows_and_rules_of_a_truck_go_with_it(flows):
    rules = save("rules.csv", "truck,dock,rule/K9,D1,fixed")
    problem = shift(TRUCKS, flows, where="status=confirmed", rules=rules)
    assert (problem.flows[:, :3].tolist(), problem.rules) == ([[0, 1, 5]], ())


def test_a_vehicle_that_comes_twice_gets_the_flag_that_names_its_visits():
    visits = "appointment_id,vehicle_id,arrival,departure/B100,V7,8:00,9:00/B101,V8,8:15,9:20/B102,V7,9:05,10:00"
    (flag,) = offered(refusal(cd.read, save("trucks.csv", visits), docks=2), "columns")
    assert cd.read("trucks.csv", docks=2, columns=flag).trucks == ("B100", "B101", "B102")
