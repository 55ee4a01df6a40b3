"""A list is not taken for a matrix, no row or column is lost, and a clear table needs no flag."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import crossdock as cd
from tests.io.tables import dock, names, offered, one_truck_a_door, refusal, save, shift

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

SHIPMENTS = "Trailer No,Store No,Cases/53001,410,5/53002,420,3/53003,410,7"
FLOWS = [[5, 0], [0, 3], [7, 0]]
LIST = "origin,destination,quantity/A,X,7/B,Y,5"


def test_a_list_of_numbers_is_asked_about_and_the_offered_flags_solve_it(cli):
    command = ["solve", save("flows.csv", SHIPMENTS), *one_truck_a_door(3)]
    code, _, err = cli(*command)
    assert code == 2 and offered(err, "layout") == ["matrix", "list"]
    for flag in (["--columns", *offered(err, "columns")], ["--layout", "list"]):
        code, out, notes = cli(*command, *flag)
        assert code == 0 and "cost     125\n" in out
        assert notes.splitlines()[0] == (
            "note: flows.csv: was read as a list ('Trailer No' as origin, 'Store No' as destination, "
            "'Cases' as quantity) of 3 origins by 2 destinations, with a total flow of 15"
        )
    assert "cost     10,873\n" in cli(*command, "--layout", "matrix")[1]


@pytest.mark.parametrize(
    "text",
    [
        "Werk,Filiale,Paletten/T1,1,5/T2,2,3/T3,1,7",
        "Lahto,Kohde,Lavat/T1,1,5/T2,2,3/T3,1,7",
        "Trailer,Kohde,Lavat/T1,410,5/T2,420,3/T3,410,7",
        "Trailer,Kohde,Lavat/1,1,5/2,2,3/3,1,7",
        "Trailer,Consignee Ref,Cases Shipped/T1,1,5/T2,2,3/T3,1,7",
        "Store No,Trailer No,Cases/410,53001,5/420,53002,3/410,53003,7",
        "i,j,w/1,1,5/2,2,3/3,1,7",
        "V1,V2,V3/a,1,5/b,2,3/c,1,7",
        "Week 3/Lahto,Kohde,Lavat/T1,X,5/T2,Y,3/T3,X,7",
        ",Lahto,Kohde,Lavat/0,53001,410,5/1,53002,420,3/2,53003,410,7",
        "T1,410,5/T2,420,3/T3,410,7",
        "Leeds,1,5/Derby,2,3/Hull,1,7",
        "Leeds,York,5/Derby,Ely,3/Hull,York,7",
        "53001,410,5/53002,420,3/53003,410,7",
    ],
)
def test_a_list_of_three_columns_with_unknown_headings_or_none(text):
    assert "list" in offered(refusal(dock, text), "layout")
    assert dock(text, layout="list").flows.tolist() == FLOWS


@pytest.mark.parametrize(
    "text",
    [
        "Trailer,Store No,Week,Cases/T1,1,3,5/T2,2,3,3",
        "Lahto,Kohde,Lavat,Paino/T1,410,5,90/T2,420,3,80",
        "Trailer,Store No,Cases,Remarks/T1,1,5,ok/T2,2,3,late",
    ],
)
def test_a_wider_list_needs_its_columns_named(text):
    assert offered(refusal(dock, text), "columns")


def test_workbooks_and_data_frames_are_asked_about_like_text():
    frame = pd.read_csv(save("list.csv", SHIPMENTS))
    book = openpyxl.Workbook()
    for row in [list(frame.columns), *frame.to_numpy().tolist()]:
        book.active.append(row)
    book.save("list.xlsx")
    unheaded = pd.read_csv(save("bare.csv", "T1,410,5/T2,420,3/T3,410,7"), header=None)
    for source in (frame, Path("list.xlsx"), unheaded):
        assert "list" in offered(refusal(dock, source), "layout")
        assert dock(source, layout="list").flows.tolist() == FLOWS
    assert "headings are missing, add them" in refusal(dock, pd.read_csv(save("bare.csv", "5,3,1/2,4,6/7,1,2")))


@pytest.mark.parametrize(
    "text",
    [
        "T1,410,5/T2,420,3/T3,410,7",
        "5,3,1/2,4,6/7,1,2",
        "Bristol,Oxford,York/1400.5,6,3.25/0,9,1200/4,25,0/7,1,2",
        "Bristol,Oxford,York,Ely/14,6,3,1/2,9,12,1",
        "Store 1,Store 2,Store 3/1,6,3/2,9,12/3,1,1",
        "Leeds,14,6,3/Derby,0,9,12",
        "Supplier A,1,2,3/Supplier B,4,5,6",
        "0,1,2/1,0,1/2,1,0",
    ],
)
def test_missing_headings_are_named(cli, text):
    code, _, err = cli("solve", save("flows.csv", text), *one_truck_a_door(3))
    assert code == 2 and "headings" in err and "missing" in err


def test_no_flag_makes_a_table_of_numbers_lose_its_first_row():
    assert "the headings are missing" in refusal(dock, "5,3,1/2,4,6/7,1,2", layout="matrix")


@pytest.mark.parametrize(
    ("text", "origins", "destinations"),
    [
        (",1,2/1,5,3/2,2,4", "1 2", "1 2"),
        (",30,10/7,5,3/5,2,4", "7 5", "30 10"),
        ("origin,410,420/53001,5,3/53002,2,4", "53001 53002", "410 420"),
        ("from\\/to,York,Hull/1,5,3/2,2,4", "1 2", "York Hull"),
        (",Depot,Target/Leeds,5,3/Ely,2,4", "Leeds Ely", "Depot Target"),
        ("Trailer,Store 1,Store 2/A,5,3/B,2,4", "A B", "Store 1 Store 2"),
    ],
)
def test_a_clear_matrix_needs_no_flag(text, origins, destinations):
    problem = dock(text)
    assert names(problem) == (origins, destinations) and problem.flows.tolist() == [[5, 3], [2, 4]]
    assert problem.notes == ("flows.csv: was read as a matrix of 2 origins by 2 destinations, with a total flow of 14",)


@pytest.mark.parametrize(
    "text", ["Lahto,410,420/Leeds,5,3/Hull,2,4", "origin,ATL,CHI/1,5,3/2,2,4", ",York,Hull/1,5,3/2,2,4"]
)
def test_a_matrix_whose_corner_could_begin_a_list_needs_the_flag(text):
    assert "matrix" in offered(refusal(dock, text), "layout")
    assert dock(text, layout="matrix").flows.tolist() == [[5, 3], [2, 4]]


def test_a_corner_with_one_edge_counts_if_no_column_could_be_a_lists():
    assert names(dock("origin,ATL,CHI/Leeds,5,/Hull,0,4")) == ("Leeds Hull", "ATL CHI")


@pytest.mark.parametrize(
    "text",
    [
        "Zaklad,Sklep,Palety,Waga/Alder,1,5,40/Birch,2,3,25/Cedar,3,7,61/Doum,2,4,33",
        ",Zaklad,Sklep,Palety/0,1,1,5/1,1,2,3/2,2,1,7/3,3,2,4",
        ",Zaklad,Sklep,Palety/1,1,1,5/4,1,2,3/5,2,1,7/9,3,2,4",
        "Zaklad,Sklep/Alder,1/Birch,2/Cedar,3/Doum,2",
        "origin,Sklep,Palety,Waga/Alder,1,5,40/Birch,2,3,25",
        "Supplier,j,w/0,0,1.5/1,1,2.5",
        ",Sklep,Pallets/Alder,1,5/Birch,2,3",
    ],
)
def test_a_list_of_numbers_is_never_a_matrix(text):
    assert offered(refusal(dock, text), "columns")
    assert offered(refusal(dock, pd.read_csv("flows.csv")), "columns")


@pytest.mark.parametrize(
    "top",
    [
        "destination\\/origin,Arden,Birch",
        "To \\ From,Arden,Birch",
        "From → \\/ To ↓,Arden,Birch",
        "Sum of Pallets,Origin/Destination,Arden,Birch",
        "origin,Arden,Birch/destination,,",
        ",Supplier,/,Arden,Birch",
    ],
)
def test_the_labels_decide_which_way_round_a_matrix_is(top):
    problem = dock(top + "/Pike,12,4/Quay,3,0/Rook,0,9")
    assert (names(problem), problem.flows.tolist()) == (("Arden Birch", "Pike Quay Rook"), [[12, 3, 0], [4, 0, 9]])
    assert "turned round" in problem.notes[0]


def test_names_can_be_labels_too():
    problem = dock(",FROM Arden,FROM Birch/TO Pike,12,4/TO Quay,3,0/TO Rook,0,9", layout="matrix")
    assert (names(problem), problem.flows.tolist()) == (("Arden Birch", "Pike Quay Rook"), [[12, 3, 0], [4, 0, 9]])
    assert names(dock(",Vendor A,Vendor B/Store 1,1,2/Store 2,3,4")) == ("Vendor A Vendor B", "Store 1 Store 2")
    assert names(dock(",Store 3,Store 4/Store 1,1,2/Store 2,3,4"))[0] == "Store 1 Store 2"
    assert dock(LIST, distances=save("far.csv", ",IN1,IN2/OUT1,8,9")).distances.tolist() == [[8], [9]]
    assert shift(flows="to\\/from,1,2/3,5,4").flows[:, :3].tolist() == [[0, 2, 5], [1, 2, 4]]


def test_a_pivoted_data_frame_is_read_either_way_round():
    frame = pd.read_csv(save("list.csv", LIST + "/A,Y,2"))
    for index, columns in (("origin", "destination"), ("destination", "origin")):
        assert dock(frame.pivot(index=index, columns=columns, values="quantity")).flows.tolist() == [[7, 2], [0, 5]]


def test_the_headings_that_are_asked_about_are_those_above_the_values():
    headings = "Load Key,Shipper,Origin Name,Origin City,Destination Name,Destination City,Goods Weight"
    titled = f"Exported By,desk4,Layout Version,3.1.0//{headings}" + "/9000,Acme,Arden,Town,Pike,Ville,12" * 3
    assert "row 3: no column for quantity among 'Load Key'" in refusal(dock, titled)
    message = refusal(dock, "Zaklad,Sklep,Palety" + "/Alder,Xen,5" * 20_000)
    assert "row 1: no column for origin, destination, quantity" in message and offered(message, "columns")
    stamps = "STAMP,HAULIER,RUN,MOVE,REMARK/08:00,Acme,K1,DEP,Departed/08:15,Acme,K2,DEP,Departed"
    assert "row 1: no column for truck, arrival, departure among 'STAMP'" in refusal(shift, stamps)


def test_semicolons_inside_cells_do_not_split_the_table():
    text = "line,origin_node_id,destination_node_id,value,modes/1,Arden,Pike,12,1;2;3/2,Arden,Quay,3,1;2;3"
    (flag,) = offered(refusal(dock, text), "columns")
    assert dock(text, columns=flag.replace("NAME", "value")).flows.tolist() == [[12, 3]]


def test_distances_are_asked_about_by_the_name_of_their_table():
    far = save("far.csv", "Tulo,Meno,Matka/1,7,30/2,8,40")
    message = refusal(dock, LIST, distances=far)
    assert offered(message, "layout") == ["distances=matrix", "distances=list"]
    assert dock(LIST, distances=far, layout="distances=matrix").distances.tolist() == [[7, 30], [8, 40]]
    far = save("far.csv", "1,7,30/1,8,35/2,7,45/2,8,40")
    assert dock(LIST, distances=far, layout={"distances": "list"}).distances.tolist() == [[30, 35], [45, 40]]
    assert "headings are missing" in refusal(dock, LIST, distances=save("far.csv", "8,9,10/9,8,9/10,9,8"))


def test_among_several_tables_a_bare_layout_settles_only_those_that_are_open():
    problem = dock(SHIPMENTS, distances=save("far.csv", ",X,Y/A,8,9/B,9,8"), layout="list")
    assert (problem.flows.tolist(), problem.distances.tolist()) == (FLOWS, [[8, 9], [9, 8]])
    assert "far.csv: a matrix of 2 by 2 doors" in problem.notes[0]
    assert "looks like a matrix and was read as one; --layout list,distances=list" in problem.notes[1]


def test_the_table_of_doors_settles_a_matrix_of_distances():
    doors = save("doors.csv", "door,side/Left,in/Right,in/7,out/3,out")
    problem = dock(LIST, doors=doors, distances=save("far.csv", "Matka,7,3/Left,8,9/Right,9,8"))
    assert problem.distances.tolist() == [[8, 9], [9, 8]]


def test_the_flows_and_docks_of_a_shift_are_asked_about_too():
    flows, docks = "Tuo,Vie,Lavat/1,2,5/2,3,4", "1,2,3/1,3,5/2,3,4"
    assert "flows=list" in offered(refusal(shift, flows=flows), "layout")
    assert (
        offered(refusal(shift, flows=flows, docks=docks, layout="flows=list"), "layout")[1] == "flows=list,docks=list"
    )
    problem = shift(flows=flows, docks=docks, layout="list")
    assert problem.flows[:, :3].tolist() == [[0, 1, 5], [1, 2, 4]]
    assert problem.transfer_times.tolist() == [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
    assert problem.notes[0] == (
        "trucks.csv: was read as a list (truck, arrival, departure) of 3 trucks; "
        "flows.csv: a list ('Tuo' as from, 'Vie' as to, 'Lavat' as pallets) of 2 flows, with 9 pallets in total; "
        "docks.csv: a list (from, to, minutes) of 3 docks"
    )


@pytest.mark.parametrize("docks", ["0,1,2/1,0,1/2,1,0", "0,3/3,0", "D1/D2", "Dock (north)/Dock (south)/Dock (east)"])
def test_no_dock_is_lost_for_want_of_headings(docks):
    assert "heading" in refusal(shift, docks=docks)


def test_tables_that_are_always_lists_name_their_missing_headings():
    assert "add the headings truck, arrival, departure" in refusal(shift, "1,8:00,9:00/2,9:00,10:00")
    assert "add the headings door, side, x, y" in refusal(dock, LIST, doors=save("d.csv", "A,in,0,0/B,out,0,8"))
    assert "add the headings truck, door, rule" in refusal(dock, LIST, rules=save("r.csv", "A,IN1,fixed"))
    assert "add the headings truck, door" in refusal(cd.read_plan, dock(LIST), save("p.csv", "A,IN1/B,IN2"))


@pytest.mark.parametrize(("layout", "message"), [("grid", "unknown layout"), ("rules=list", "unknown table 'rules'")])
def test_a_wrong_layout_is_refused(layout, message):
    assert message in refusal(dock, LIST, layout=layout)
