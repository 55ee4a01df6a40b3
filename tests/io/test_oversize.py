"""Input past a limit is refused before the rest of it is read.

Each file ends in a fault that would get another message if reading went on to it.
"""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import crossdock as cd
from crossdock.io.tables import sheet
from tests.io.tables import dock, save, shift

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

BROKEN_END = '/"never closed'
LIST = "origin,destination,quantity/A,X,7"


def rows(pattern, count=20_000):
    return "".join("/" + pattern.format(number) for number in range(count))


@pytest.fixture
def rows_read(monkeypatch):
    """The numbers of the rows that any table has been given."""
    numbers, add = [], sheet.Sheet.add
    monkeypatch.setattr(sheet.Sheet, "add", lambda self, number, row: (numbers.append(number), add(self, number, row)))
    return numbers


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("from,to,qty" + rows("o{},a,1"), {}),
        ("from,to,qty" + rows("a,d{},1"), {}),
        (rows("o{},a,1"), {"layout": "list"}),
        (",X,Y" + rows("o{},1,1"), {}),
        ("".join(f",d{number}" for number in range(6_000)) + rows("o{}" + ",1" * 6_000, 3), {}),
    ],
    ids=["origins", "destinations", "no headings", "tall", "wide"],
)
def test_flows(text, options):
    with pytest.raises(cd.InputError, match="more than 5,000 origins or destinations"):
        dock(text + BROKEN_END, **options)


def test_a_list_at_the_limit_is_read_with_its_totals_and_repeated_headings():
    page = "/from,to,qty" + rows("o{},a,1", 5_000)
    assert dock(page * 3 + "/Total,,15000/Exported today").shape[:2] == (5_000, 1)


def test_the_other_tables():
    with pytest.raises(cd.InputError, match="more than 4,000 doors"):
        dock(LIST, doors=save("doors.csv", "door,side,x,y" + rows("D{},in,1,1") + BROKEN_END))
    with pytest.raises(cd.InputError, match="more than 2,000 doors a side"):
        dock(LIST, distances=save("far.csv", "from,to,distance" + rows("D{},X,1") + BROKEN_END))
    with pytest.raises(cd.InputError, match="more than 5,000 trucks"):
        shift("truck,arrival,departure" + rows("T{},8:00,9:00") + BROKEN_END)
    with pytest.raises(cd.InputError, match="more than 1,000 docks"):
        shift(docks="from,to,minutes" + rows("D{},X,1") + BROKEN_END)
    with pytest.raises(cd.InputError, match="1 to 2,000 doors"):
        dock(LIST + BROKEN_END, inbound_doors=2_001)


def test_workbooks_and_data_frames(rows_read):
    book = openpyxl.Workbook()
    for row in [("from", "to", "qty"), *((f"o{number}", "a", 1) for number in range(10_000))]:
        book.active.append(row)
    book.save("flows.xlsx")
    for source in (Path("flows.xlsx"), pd.DataFrame(np.ones((20_000, 3)))):
        with pytest.raises(cd.InputError, match="more than 5,000 origins"):
            dock(source)
    assert max(rows_read) < 8_000


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS"])
def test_rows_and_cells_are_counted_ahead(monkeypatch, rows_read, limit):
    monkeypatch.setattr(sheet, limit, 100)
    for source in (LIST + rows("a,b,1", 200), pd.DataFrame(np.ones((200, 3)))):
        with pytest.raises(cd.InputError, match="is past the limit of"):
            dock(source)
    assert rows_read == []


@pytest.mark.parametrize(("key", "shape"), [("flows", (5_001, 1)), ("flows", (1, 5_001)), ("distances", (2_001, 2))])
def test_json_past_the_limit_is_refused(key, shape):
    cd.write(cd.generate("4x2S30"), "big.json")
    Path("big.json").write_text(json.dumps(json.loads(Path("big.json").read_text()) | {key: np.ones(shape).tolist()}))
    with pytest.raises(cd.InputError, match=f"{key} .*{max(shape) - 1}"):
        cd.read("big.json")


def test_json_at_the_limit_is_read():
    for shape in ((5_000, 2), (2, 5_000)):
        cd.write(problem := cd.DoorProblem(np.ones(shape), np.ones((2_000, 1)), 9, 9), "big.json")
        assert cd.read("big.json") == problem


def test_the_number_of_trucks_is_checked_before_the_docks_are_read():
    save("a.cd", "2/no capacity")
    with pytest.raises(cd.InputError, match="from 1 to 5000, not 6000"):
        cd.read(save("a.cf", "6000"))
