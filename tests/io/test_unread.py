"""A limit is never dropped for want of a heading, and other columns and sheets need no flag."""

from pathlib import Path

import pytest

import crossdock as cd
from tests.io.tables import offered, refusal, save, shift
from tests.io.workbooks import write

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

FLOWS = "origin,destination,pallets/Alder,Xen,30/Birch,Xen,20/Birch,Yew,6"
DOORS = "door,side,x,y,{}/A,in,0,0,{}/B,in,50,0,{}/C,out,0,10,{}/D,out,50,10,{}"
TRUCKS = "truck,arrival,departure,{}/Alder,8:00,9:00,{}/Birch,8:30,9:30,{}"


def dock(*columns, **options):
    return cd.read(save("flows.csv", FLOWS), doors=save("doors.csv", DOORS.format(*columns)), **options)


def yard(trucks, docks, **options):
    return cd.read(
        save("trucks.csv", trucks), docks=docks if isinstance(docks, int) else save("docks.csv", docks), **options
    )


def cost(problem):
    result = cd.solve(problem, "M20" if problem.kind == "doors" else "compact")
    assert result.status == "optimal"
    return result.objective


def cells(text):
    return [row.split(",") for row in text.split("/")]


@pytest.mark.parametrize("heading", ["Pallet positions", "Pojemnosc", "Max. Paletten", "Limit"])
def test_capacities_under_an_unknown_heading(heading):
    columns = f"{heading},max trucks", "30,2", "30,2", "50,2", "50,2"
    flags = offered(refusal(dock, *columns).replace("Max. ", "Max"), "columns")
    assert [cost(dock(*columns, columns=flag)) for flag in flags] == [1560, 560]


def test_capacities_that_are_too_small_or_have_no_heading_or_gaps():
    assert "could hold the doors' capacities" in refusal(dock, "Pallet slots", 5, 5, 5, 5, max_trucks=2)
    assert "could hold the doors' capacities" in refusal(dock, "Pojemnosc", 30, "", "unlimited", 50, max_trucks=2)
    assert "a column without a heading could hold" in refusal(dock, "", 30, 30, 50, 50, max_trucks=2)
    assert "no table has the column 'Kap'" in refusal(dock, "zone", *"NNSS", max_trucks=2, columns="capacity=Kap")


@pytest.mark.parametrize("columns", [("Trailers at once", 1, 1, 1, 1), ("Plaetze", 1, 1, 1, 1)])
def test_the_most_trucks_under_an_unknown_heading(columns):
    flags = offered(refusal(dock, *columns), "columns")
    assert [cost(dock(*columns, columns=flag)) for flag in flags] == [1560, 560]


@pytest.mark.parametrize(
    "column",
    [
        ("Height (m)", 40, 40, 45, 45),
        ("Year built", 1998, 1998, 2004, 2004),
        ("Asset No", 4101, 4102, 4103, 4104),
        ("Priority", 1, 2, 1, 2),
        ("Leveller", "yes", "no", "yes", "no"),
        ("Inspected", *["2026-03-01"] * 4),
        ("Current trailer", "Alder", "Birch", "Xen", "Yew"),
    ],
    ids=lambda column: column[0],
)
def test_other_columns_of_the_doors_need_no_flag(column):
    assert cost(dock(*column, max_trucks=2)) == 560


def test_a_limit_that_is_given_is_not_missing():
    assert cost(dock("Pojemnosc", 30, 30, 50, 50, capacity=50)) == 1560
    assert cost(dock("capacity,Reach", "30,99", "30,99", "50,99", "50,99")) == 1560


def test_rules_in_a_column_of_the_doors_or_the_trucks():
    assert "could hold rules" in refusal(dock, "Reserved for", "Birch", "", "", "", max_trucks=2)
    assert cost(dock("Reserved for", "Birch", "", "", "", max_trucks=2, columns="rule=none")) == 560
    assert "could hold rules" in refusal(yard, TRUCKS.format("Fixed dock", "N", "N"), "dock/N/S")


def test_the_days_of_the_trucks():
    assert cost(yard(TRUCKS.format("Appointment Date", "2026-03-02", "2026-03-03"), 1)) == 0
    for column in (
        ("Termin", "2026-03-02", "2026-03-03"),
        ("Due", "13.3.2026", "14.3.2026"),
        ("Gate date", 46083, 46084),
    ):
        flags = offered(refusal(yard, TRUCKS.format(*column), 1), "columns")
        assert [cost(yard(TRUCKS.format(*column), 1, columns=flag)) for flag in flags] == [0, 1]
    assert "could hold the days" in refusal(yard, TRUCKS.format("Wochentag", "Mon", "Tue"), 1)


@pytest.mark.parametrize(
    "column", [("Termin", "2026-03-02", "2026-03-02"), ("Seal", 46083, 46084), ("Carrier", "Sun Freight", "Mon Cheri")]
)
def test_other_columns_of_the_trucks_need_no_flag(column):
    assert cost(yard(TRUCKS.format(*column), 1)) == 1


@pytest.mark.parametrize(
    ("of_trucks", "of_docks"),
    [("Equipment", "type"), ("type", "Temperature"), ("Equipment", "Equipment"), ("Equipment", "Temperature")],
)
def test_types_under_unknown_headings(of_trucks, of_docks):
    tables = TRUCKS.format(of_trucks, "reefer", "reefer"), f"dock,{of_docks}/N,reefer/S,dry"
    flags = offered(refusal(yard, *tables), "columns")
    assert [cost(yard(*tables, columns=flag)) for flag in flags] == [1, 0]


def test_columns_that_trucks_and_docks_share_without_a_limit():
    assert cost(yard(TRUCKS.format("site,hazmat", "Main,yes", "Main,no"), "dock,site,ramp/N,Main,yes/S,Main,no")) == 0


@pytest.mark.parametrize("fits_all", ["FLEX", "any", "Both", "INBOUND\\/OUTBOUND", "-"])
def test_a_type_that_fits_all(fits_all):
    docks = f"dock,type/N1,INBOUND/N2,OUTBOUND/N3,{fits_all}"
    assert cost(yard(TRUCKS.format("type", "INBOUND", "INBOUND"), docks)) == 0


def test_types_that_have_nothing_in_common_are_about_different_things():
    tables = TRUCKS.format("type", "Semi", "Van"), "dock,type/N,Flush/S,Sawtooth"
    assert cost(yard(*tables, columns=offered(refusal(yard, *tables), "columns")[0])) == 0


def test_a_list_of_docks_with_their_sizes():
    docks = "dock_id,site,length_m,height_m/N1,Main,14,4.2/N2,Main,18,4.5"
    assert yard(TRUCKS.format("", "", ""), docks).docks == shift(docks=docks).docks == ("N1", "N2")


def test_positions_matter_only_where_there_are_flows():
    docks = "dock,Ost,Nord/D1,0,0/D2,4,0"
    flags = offered(refusal(shift, docks=docks), "columns")
    assert shift(docks=docks, columns=flags[0], speed=2).transfer_times[0, 1] == 2
    assert not shift(docks=docks, columns=flags[1]).transfer_times.any()
    assert yard(TRUCKS.format("", "", ""), docks).docks == ("D1", "D2")


BOOK = {"flows": cells(FLOWS), "doors": cells(DOORS.format("capacity", 30, 30, 50, 50))}


@pytest.mark.parametrize(
    ("title", "text", "expected"),
    [
        ("Door rules", "truck,door,rule/Xen,D,forbidden/Alder,B,fixed", 2360),
        ("Sheet3", "truck,door,rule/Xen,D,forbidden/Alder,B,fixed", 2360),
        ("Travel distances", "inbound,outbound,distance/A,C,90/A,D,5/B,C,5/B,D,90", 1980),
        ("Wege", ",C,D/A,90,5/B,5,90", 1980),
    ],
)
def test_a_sheet_that_could_hold_rules_or_distances(title, text, expected):
    path = write(Path("book.xlsx"), BOOK | {title: cells(text)})
    flags = offered(refusal(cd.read, path), "sheet")
    assert [cost(cd.read(path, sheet=flag)) for flag in flags] == [expected, 1560]


def test_the_sheets_beside_a_table_that_a_flag_gives():
    path = write(Path("layout.xlsx"), {"doors": BOOK["doors"], "rules": cells("truck,door,rule/Alder,B,fixed")})
    message = refusal(cd.read, save("flows.csv", FLOWS), doors=path)
    assert "--rules layout.xlsx --sheet rules=rules" in message
    assert len(cd.read("flows.csv", doors=path, rules=path, sheet="rules=rules").rules) == 1


def test_other_sheets_need_no_flag():
    others = {
        "Contacts": cells("Name,Tel/Ann,12/Bob,13"),
        "Rates": cells("from,to,cost/Alder,Xen,120/Birch,Xen,90"),
        "Repairs": cells("door,hours/A,3/C,5"),
        "Today": cells("truck,door/Alder,A/Birch,B"),
    }
    assert cost(cd.read(write(Path("book.xlsx"), BOOK | others))) == 1560


def test_a_sheet_that_could_hold_the_flows_of_a_shift():
    sheets = {"trucks": cells(TRUCKS.format("", "", "")), "Fracht": cells(",Alder,Birch/Alder,,5/Birch,,")}
    path = write(Path("book.xlsx"), sheets)
    flags = offered(refusal(cd.read, path, docks=2, penalty=3), "sheet")
    assert [len(cd.read(path, docks=2, penalty=3, sheet=flag).flows) for flag in flags] == [1, 0]
