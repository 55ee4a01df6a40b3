"""Workbooks as people keep them, in every format."""

import time as clock
import zipfile
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
import xlwt

import crossdock as cd
from crossdock.io.tables.workbook import read_workbook
from crossdock.io.tables.workbooks.book import NEVER_CALCULATED, error_cell
from crossdock.io.tables.workbooks.choice import SheetSearch
from tests.io.tables import dock, names, offered, one_truck_a_door, refusal, save
from tests.io.workbooks import (
    ERROR,
    Code,
    HiddenColumn,
    HiddenRow,
    HiddenSheet,
    Tall,
    edit_xml,
    ods_cell,
    ods_row,
    with_shared_texts,
    write,
    write_ods_rows,
)

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

HEADINGS = ["origin", "destination", "pallets"]
LIST = [HEADINGS, ["A", "X", 7], ["A", "Y", 2], ["B", "Y", 5]]
DOORS = [["Door #", "Type", "x", "y"], [1, "Strip", 0, 9], [2, "Stack", 4, 0]]
FIRST_SHEET = "xl/worksheets/sheet1.xml"
QUICK_SECONDS = 3
"""Of processor time."""


@pytest.fixture(params=["xlsx", "shared xlsx", "xls", "ods"])
def book(request):
    """Saves some sheets as a workbook."""
    if request.param == "shared xlsx":
        return lambda sheets: with_shared_texts(write(Path("book.xlsx"), sheets))
    return lambda sheets: write(Path(f"book.{request.param}"), sheets)


def test_names_numbers_and_dates(book):
    rows = [[], [None, "Ship Date", *HEADINGS], [None, date(2026, 3, 31), Code(7), " Köln & Co ", 2.5]]
    rows += [[None, date(2026, 4, 1), 12, "007", 4]]
    problem = dock(book({"Data": rows}), until="2026-03-31")
    assert (names(problem), problem.flows.tolist()) == (("007 12", "Köln & Co 007"), [[2.5, 0], [0, 0]])


def test_an_error_is_no_empty_cell(book):
    assert "sheet flows: cell C2 (row 2): holds the error #REF!" in refusal(
        dock, book({"flows": [[None, "a", "b"], ["c", 1, ERROR]]})
    )
    assert dock(book({"flows": [[*HEADINGS, "remark"], ["A", "X", 7, ERROR]]})).total_flow == 7


def test_the_only_sheet_with_a_table_is_read(book, cli):
    path = book({"Notes": [["Week 12"]], "Data": LIST, "Sheet3": []})
    code, out, notes = cli("solve", path, *one_truck_a_door(2), "--method", "M20")
    assert code == 0 and "cost     114\n" in out
    assert "sheet Data: was read as a list" in notes and "these sheets were not read: Notes\n" in notes
    assert dock(book({"Notes": [["Week 12"]], "Grid": [[None, "X", "Y"], ["A", 7, 2]]})).total_flow == 9


def test_several_sheets_are_asked_about(book, cli):
    path = book({"Week 1": LIST, "Week 2, a=b": LIST[:2]})
    titles = offered(refusal(dock, path), "sheet")
    assert titles == ["Week 1", "Week 2, a=b"]
    assert [dock(path, sheet=title).total_flow for title in titles] == [14, 7]
    assert cd.read(path, rows=2, sheet="WEEK 1").flows.sum() == 14
    assert "unknown sheet 'Week 3'" in refusal(dock, path, sheet="Week 3")
    assert "cost     114\n" in cli("solve", path, *one_truck_a_door(2), "--sheet", "Week 1", "--method", "M20")[1]


def test_the_doors_are_found_by_their_headings_and_rules_are_asked_about(book):
    rules = [["truck", "door", "rule"], ["A", 1, "fixed"]]
    path = book({"Layout": DOORS, "Export": LIST, "Old limits": rules, "Contacts": [["Name", "Tel"], ["Ann", 12]]})
    assert offered(refusal(cd.read, path), "sheet") == ["rules=Old limits", "rules=none"]
    problem = cd.read(path, sheet="rules=none")
    assert (problem.distances.tolist(), problem.rules) == ([[13]], ())
    assert len(cd.read(path, sheet="rules=Old limits").rules) == 1
    assert cd.read(save("flows.csv", "from,to,qty/A,X,7"), doors=path, sheet="rules=none").distances.tolist() == [[13]]


def test_the_flag_for_one_table_keeps_that_for_another():
    path = write("book.xlsx", {"March": LIST, "April": LIST[:2], "Old": DOORS, "New": DOORS})
    flags = offered(refusal(cd.read, path, sheet="April"), "sheet")
    assert flags == ["flows=April,doors=Old", "flows=April,doors=New"]
    assert cd.read(path, sheet=flags[1]) == cd.read(path, sheet={"flows": "April", "doors": "New"})
    assert cd.read(save("flows.csv", "from,to,qty/A,X,7"), doors=path, sheet="New").total_flow == 7
    assert "do not come from a workbook" in refusal(dock, "from,to,qty/A,X,7", sheet="March")


def test_a_shift_on_sheets_of_any_name(book):
    trucks = [["Truck", "ETA", "ETD"], ["A", time(8, 5), time(9)], ["B", time(23, 30), time(0, 20)]]
    sheets = {"Monday": trucks, "Freight": [[*HEADINGS, "penalty"], ["A", "B", 5, 9]]}
    sheets["Times"] = [["from", "to", "minutes"], ["D1", "D2", 3]]
    problem = cd.read(book(sheets), sheet="trucks=Monday")
    assert (problem.windows.tolist(), problem.docks) == ([[485, 540], [1410, 1460]], ("D1", "D2"))


def test_a_merged_name_holds_for_each_row(book):
    rows = [HEADINGS, [Tall("T1", 2), "ATL", 5], [None, "CHI", 3], ["T2", "CHI", 4]]
    problem = dock(book({"Nov 2026": rows}))
    assert (names(problem), problem.flows.tolist()) == (("T1 T2", "ATL CHI"), [[5, 3], [0, 4]])


def test_merged_headings_sides_and_positions(book):
    doors = [[Tall("door", 2), Tall("side", 2), "x", "y"], [None, None, "ft", "ft"]]
    doors += [[1, Tall("in", 2), 0, Tall(9, 2)], [2, None, 4], [3, "out", 0, 0]]
    matrix = [[Tall("From/To", 2), "Destination"], [None, "X", "Y"], ["A", 7, 2]]
    problem = cd.read(book({"flows": matrix, "doors": doors}))
    assert (problem.flows.tolist(), problem.distances.tolist()) == ([[7, 2]], [[9], [13]])
    assert problem.units.distance == "foot"


def test_a_merged_quantity_never_counts_twice(book):
    assert dock(book({"flows": [HEADINGS, ["A", "X", Tall(8, 2)], ["A", "X"]]})).total_flow == 8
    message = refusal(dock, book({"flows": [HEADINGS, ["A", "X", Tall(8, 2)], ["A", "Y"]]}))
    assert "cell C3 (row 3): is merged with the cell above" in message


def test_the_content_tells_the_format():
    assert dock(Path(write("book.xlsx", {"flows": LIST})).rename("book.xls")).total_flow == 14


def test_the_kinds_of_cells_in_xlsx():
    moments = [date(2026, 3, 1), datetime(2026, 3, 1, 8, 5), time(8, 5), time(0), timedelta(hours=25)]
    rows = [[], [None, "a_x000D_\n", 1, 1.5, True, Code(7), 1234], moments, ["=1+1", "=2+2", '=""', ERROR]]
    path = write(Path("book.xlsx"), {"flows": rows})
    edit_xml(path, FIRST_SHEET, "<f>1+1</f><v />", "<f>1+1</f><v>2</v>")
    edit_xml(path, FIRST_SHEET, '<c r="C4">', '<c r="C4" t="str">')
    edit_xml(path, FIRST_SHEET, "1234", "12345678901234567891")
    sheet = read_workbook(with_shared_texts(path), ["flows"], {}, SheetSearch(), None)["flows"]
    assert [[getattr(cell, "shown", cell) for cell in row] for row in sheet.rows] == [
        ["", "a", 1, 1.5, "True", "007", "12345678901234567891"],
        ["2026-03-01", "2026-03-01T08:05:00", "8:05:00", "0:00:00", "1 day, 1:00:00"],
        [2, NEVER_CALCULATED, "", error_cell(ERROR)],
    ]


def test_a_zero_that_only_stands_in_for_a_formulas_result_is_named():
    path = write(Path("book.xlsx"), {"flows": [HEADINGS, ["A", "X", "=3*4"], ["B", "X", 5]]})
    edit_xml(path, FIRST_SHEET, "<v />", "<v>0</v>")
    assert "cell C2 (row 2): holds a formula that was never calculated" in refusal(dock, path)
    edit_xml(path, "xl/workbook.xml", 'fullCalcOnLoad="1"', "")
    assert dock(path).total_flow == 5
    old = write(Path("book.xls"), {"flows": [[None, "X", "Y"], ["A", 10, xlwt.Formula("B2*2")]]})
    assert "cell C2 (row 2): holds a formula that was never calculated" in refusal(dock, old)


@pytest.mark.parametrize("calendar", ["", 'date1904="1" '])
def test_a_time_of_24_00_or_later_is_on_the_next_day(calendar):
    trucks = [["truck", "arrival", "departure"], ["A", time(21, 30), time(1, 30)], ["B", time(22), time(3)]]
    path = write(Path("book.xlsx"), {"trucks": trucks})
    edit_xml(path, FIRST_SHEET, "<v>0.0625</v>", "<v>1</v>")
    edit_xml(path, FIRST_SHEET, "<v>0.125</v>", "<v>1.020833333333333</v>")
    edit_xml(path, "xl/workbook.xml", "<workbookPr ", f"<workbookPr {calendar}")
    assert cd.read(path, docks=2).windows.tolist() == [[1290, 1440], [1320, 1470]]


def test_what_a_merge_covers_is_not_read():
    rows = [HEADINGS, [Tall("A", 2), "X", 10], ["stale", "Y", 20], ["B", "X", 30]]
    assert names(dock(write(Path("book.xlsx"), {"flows": rows}))) == ("A B", "X Y")
    rows = [HEADINGS, ["A", "X", Tall(10, 2)], ["A", "Y", 20]]
    assert "cell C3 (row 3): is merged with the cell above" in refusal(dock, write(Path("book.xlsx"), {"flows": rows}))


def test_hidden_rows_are_asked_about(book, cli):
    path = book({"flows": [HEADINGS, ["A", "X", 30], HiddenRow(["B", "X", 20]), ["B", "Y", 6]]})
    message = refusal(dock, path)
    assert "row 3: is hidden" in message and offered(message, "hidden") == ["skip", "keep"]
    assert dock(path, hidden="keep").total_flow == 56
    assert "total flow of 36" in cli("solve", path, *one_truck_a_door(2), "--hidden", "skip", "--method", "M20")[2]


def test_hidden_rows_of_a_plan_are_asked_about(book):
    problem = dock("from,to,qty/A,X,7")
    path = book({"plan": [["truck", "door"], ["A", "IN1"], HiddenRow(["A", "IN2"]), ["X", "OUT2"]]})
    assert "--hidden skip" in refusal(cd.read_plan, problem, path)
    assert cd.read_plan(problem, path, hidden="skip") == cd.DoorPlan([0], [1])


def test_a_hidden_column_matters_only_in_a_matrix(book):
    path = book({"flows": [[None, "X", HiddenColumn("Y")], ["A", 7, 2]]})
    assert "its column is hidden" in refusal(dock, path)
    assert [dock(path, hidden=answer).total_flow for answer in ("keep", "skip")] == [9, 7]
    assert dock(book({"flows": [[*HEADINGS, HiddenColumn("remark")], ["A", "X", 7, "late"]]})).total_flow == 7


def test_a_hidden_sheet_is_read_only_if_it_is_named(book):
    path = book({"Week 2": LIST[:2], HiddenSheet("flows"): LIST})
    assert (dock(path).total_flow, dock(path, sheet="flows").total_flow) == (7, 14)
    rules = [["truck", "door", "rule"], ["A", 1, "fixed"]]
    assert "could hold the rules" in refusal(
        cd.read, book({"flows": LIST, "doors": DOORS, HiddenSheet("rules"): rules})
    )


def test_the_forms_of_xlsx_that_are_not_read_say_what_they_are():
    path = write(Path("book.xlsx"), {"flows": LIST})
    edit_xml(
        path, "_rels/.rels", "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"
    )
    assert "is a Strict Open XML workbook: open it and save it as" in refusal(dock, path)
    with zipfile.ZipFile(write(path, {"flows": LIST})) as sound, zipfile.ZipFile("odd.xlsx", "w") as odd:
        for item in sound.infolist():
            data, item.filename = sound.read(item), item.filename.replace("/", "\\")
            odd.writestr(item, data)
    assert "backslashes in the names of its parts: open it and save it as" in refusal(dock, Path("odd.xlsx"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</sheetData>", '<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>x</t></is></c></row></sheetData>'),
        ("</sheetData>", '</sheetData><mergeCells><mergeCell ref="C4:XFD1048576"/></mergeCells>'),
        ('<c r="A2"', "<c"),
    ],
    ids=["a far cell", "a huge merged range", "a cell without its place"],
)
def test_a_sheet_that_only_looks_huge_is_read(old, new):
    path = with_shared_texts(write(Path("book.xlsx"), {"flows": LIST}))
    edit_xml(path, FIRST_SHEET, old, new)
    assert dock(path).total_flow == 14


def test_an_absurd_count_of_texts_takes_no_memory():
    path = with_shared_texts(write(Path("book.xlsx"), {"flows": LIST}))
    edit_xml(path, "xl/sharedStrings.xml", 'uniqueCount="', 'uniqueCount="99999999999')
    assert dock(path).total_flow == 14


def test_repeated_rows_and_cells_of_ods_count():
    rows = ods_row(map(ods_cell, HEADINGS)) + ods_row([], 3)
    rows += ods_row([ods_cell("A", 'table:number-columns-repeated="2"'), ods_cell(7)], repeats=3)
    assert dock(write_ods_rows(Path("book.ods"), {"flows": rows})).flows.tolist() == [[21]]


@pytest.mark.parametrize(("rows", "columns"), [(10**9, 1), (1, 10**12), (1_000_000, 16_384)])
def test_too_many_repeats_are_refused_before_they_are_made(rows, columns):
    row = ods_row([ods_cell(1, f'table:number-columns-repeated="{columns}"')], rows)
    started = clock.process_time()
    assert "book.ods: is past the limit of" in refusal(dock, write_ods_rows(Path("book.ods"), {"flows": row}))
    assert clock.process_time() - started < QUICK_SECONDS
