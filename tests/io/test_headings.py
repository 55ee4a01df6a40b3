"""Headings are matched by their words, and a doubt is put to the user with the flag that settles it."""

import pandas as pd
import pytest

import crossdock as cd
from tests.io.tables import dock, names, offered, one_truck_a_door, refusal, save, shift

pytestmark = [pytest.mark.quick, pytest.mark.usefixtures("in_an_empty_folder")]

ROWS = "/A,X,7/A,Y,2/B,Y,5"
FLOWS = [[7, 2], [0, 5]]
EXPORT = "Ship Date,Inbound Trailer,Dest Terminal,Pallets,Weight (lbs)/2026-11-02,A,X,7,900/2026-11-03,B,Y,5,400"


@pytest.mark.parametrize(
    "headings",
    [
        "Inbound Trailer,Dest Terminal,Pallet Qty",
        "orig_terminal_code,DEST_TERMINAL,PLTS",
        "IBTrailer,OBTrailer,NumPallets",
        "I\\/B Trlr #,O\\/B Trlr #,# of Pallets",
        "Trailer (inbound),Trailer (outbound),Total Wt (lbs)",
        "Strip Trailer,Stack Trailer,Handling Units",
        "From Store,To Store,Cases Shipped",
        "Vendor No.,Ship-To Name,Sum of Pallets",
    ],
)
def test_flows_are_found_by_the_words_of_their_headings(headings):
    problem = dock(headings + ROWS)
    assert (names(problem), problem.flows.tolist()) == (("A B", "X Y"), FLOWS)
    origin, destination, quantity = headings.replace("\\", "").split(",")
    assert f"({origin!r} as origin, {destination!r} as destination, {quantity!r} as quantity)" in problem.notes[0]
    assert dock(pd.read_csv("flows.csv")) == problem
    assert dock((headings + ROWS).replace(",", ";")) == problem


@pytest.mark.parametrize("heading", ["Pallet No", "Pallet #", "Pallet ID", "Pallet Type", "Unit", "Weight Class"])
def test_a_heading_with_a_foreign_word_is_not_taken(heading):
    assert "no column for quantity" in refusal(dock, f"origin,destination,{heading}" + ROWS)


def test_two_columns_that_could_serve_are_offered_as_whole_flags():
    flags = offered(refusal(dock, EXPORT), "columns")
    assert flags == ["quantity=Pallets", "quantity=Weight (lbs)"]
    assert [dock(EXPORT, columns=flag).total_flow for flag in flags] == [12, 1300]
    german = EXPORT.replace("Inbound Trailer", "Werk")
    assert offered(refusal(dock, german, columns="origin=Werk"), "columns")[0] == "origin=Werk,quantity=Pallets"


def test_all_doubts_come_at_once():
    table = "Inbound Trailer,Customer,Dest Terminal,Pallets,Weight/A,Smith,X,7,900"
    message = refusal(dock, table)
    assert "'Customer' and 'Dest Terminal' could each be the destination; 'Pallets' and 'Weight' could" in message
    assert names(dock(table, columns=offered(message, "columns")[0])) == ("A", "Smith")
    assert "another heading" in refusal(dock, "from,to,qty,qty/A,X,1,2")


def test_all_missing_columns_come_at_once_with_the_doubts():
    message = refusal(dock, "Werk,Consignee Ref,Pallets,Weight/A,X,7,900")
    assert "no column for origin, destination among" in message and "could each be the quantity" in message
    assert offered(message, "columns") == ["origin=NAME,destination=Consignee Ref,quantity=Pallets"]
    doors = save("doors.csv", "Door #,Art,Ost,Nord/1,in,0,0")
    assert "no column for side, x, y among" in refusal(dock, "from,to,qty" + ROWS, doors=doors)


def test_whole_names_that_make_a_list_are_taken_and_a_rival_is_named():
    problem = dock("supplier,store,pallets,Gross Weight/A,X,7,900")
    assert problem.total_flow == 7 and offered(problem.notes[1], "columns") == ["quantity=Gross Weight"]


def test_a_matrix_with_a_column_of_total_pallets_stays_a_matrix():
    assert dock("from\\/to,X,Y,Total Pallets/A,7,2,9/B,0,5,5").flows.tolist() == FLOWS


def test_a_faulty_cell_of_a_matrix_is_not_blamed_on_its_headings():
    assert "'tbd' is not a number" in refusal(dock, ",X,Y,Z/A,tbd,2,9/B,0,5,5")


@pytest.mark.parametrize(
    "headings",
    [
        "Door #,Type,X (ft),Y (ft),Max trailers",
        "gate_no,Strip\\/Stack,x_m,y_m,trailer_limit",
        "DockDoorID,Door Use,DoorX,DoorY,MaxTrucksPerDoor",
    ],
)
def test_doors_with_strip_and_stack(headings):
    doors = save("doors.csv", headings + "/1,Strip,0,9,2/2,STACK,0,0,1/3,Stack door,4,0,1")
    problem = cd.read(save("flows.csv", "from,to,qty" + ROWS), doors=doors)
    assert (problem.distances.tolist(), problem.inbound.max_trucks.tolist()) == ([[9, 13]], [2])


def test_distances_rules_and_plans():
    far = save("far.csv", "Strip Door No,Stack Door No,Travel Dist (ft)/1,2,30/1,3,40")
    rules = save("rules.csv", "Trailer No,Gate No,Rule Type/X,3,fixed")
    problem = dock("from,to,qty" + ROWS, distances=far, rules=rules)
    assert (problem.distances.tolist(), problem.rules) == ([[30, 40]], (cd.DoorRule("outbound", 0, 1, "fixed"),))
    plan = cd.read_plan(problem, save("today.csv", "trailer_id,Assigned Door/A,1/B,1/X,3/Y,2"))
    assert plan == cd.DoorPlan([0, 0], [1, 0])


def test_a_shift_with_units_inside_its_headings():
    problem = shift(
        "TruckNo,ArrivalMin,DepartureMin/1,0,50/2,20,70",
        "from_truck_id,to_truck_id,num_pallets/1,2,5",
        "FromGate,ToGate,TravelTimeSec,CostPerHour/D1,D2,180,120",
    )
    assert (problem.windows.tolist(), problem.flows[:, 2].tolist()) == ([[0, 50], [20, 70]], [5])
    assert (problem.transfer_times[0, 1], problem.transfer_costs[0, 1]) == (3, 2)


MOVES = "time,origin,destination/8:00,A,X/8:01,A,X/8:02,A,Y/8:03,B,Y/8:04,B,Y"


def test_a_log_of_moves_is_counted(cli):
    command = ["solve", save("moves.csv", MOVES), *one_truck_a_door(2)]
    assert "quantity=1 would count the rows" in cli(*command)[2]
    code, out, notes = cli(*command, "--columns", "quantity=1")
    assert code == 0 and "cost     41\n" in out and "each row counted as 1" in notes


def test_counting_ignores_a_column_of_quantities_and_rows_of_totals():
    assert dock("from,to,quantity" + ROWS + "/Total,,14", columns={"quantity": 1}).flows.tolist() == [[1, 1], [0, 1]]
    assert names(dock("from,to/Total,X/A,X/Total,", columns="quantity=1", totals="keep")) == ("A Total", "X")
    assert shift(flows="from,to/1,2/1,2/Total,", columns="pallets=1").flows[:, 2].sum() == 2


def test_a_column_that_is_headed_1_goes_before_counting():
    assert dock("from,to,1" + ROWS, columns="quantity=1").flows.tolist() == FLOWS
