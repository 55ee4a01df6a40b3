from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import crossdock as cd
from tests.support import needs_data
from tests.trucks import random_trucks

FLOWS = "from,to,pallets,penalty\nA,B,5,10\n"
DOCKS = "from,to,minutes\nD1,D2,3\n"

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def shift(trucks, flows=FLOWS, docks=DOCKS, **options):
    for name, text in {"trucks": trucks, "flows": flows, "docks": docks}.items():
        Path(f"{name}.csv").write_text(text, encoding="utf-8")
    return cd.read("trucks.csv", flows="flows.csv", docks="docks.csv", **options)


def windows(*times, **options):
    return shift("truck;arrival;departure\nA;{};{}\nB;{};{}\n".format(*times), **options).windows.ravel().tolist()


def test_both_formats_keep_an_instance():
    for problem in map(random_trucks, range(12)):
        cd.write(problem, "a.json")
        assert cd.read("a.json") == problem
    cd.write(cd.generate("30x2"), "a.cf")
    assert cd.read("a.cd") == cd.read("a.cf") == cd.generate("30x2")


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (4, "09:00 08:59", "a.cf: line 4: truck 0 has the departure 08:59, which is not after"),
        (12, "0 3 1 1", "a.cf: line 12: there is no truck 3"),
        (12, "0 1 x 1", "a.cf: line 12: 'x'"),
    ],
)
def test_a_fault_in_the_pair_has_its_file_and_line(line, text, message):
    cd.write(cd.generate("3x2"), "a.cf")
    lines = Path("a.cf").read_text().splitlines()
    lines[line - 1] = text
    Path("a.cf").write_text("\n".join(lines))
    with pytest.raises(cd.InputError, match=message):
        cd.read("a.cd")


def test_a_missing_half_is_named():
    cd.write(cd.generate("3x2"), "a.cf")
    Path("a.cd").unlink()
    with pytest.raises(cd.InputError, match=r"a\.cd: is missing; it is the other half of a\.cf"):
        cd.read("a.cf")


@needs_data
def test_all_85_published_instances_read_with_their_sizes():
    from crossdock.io.datasets import catalogue

    names = [name for name, entry in catalogue().items() if entry.kind == "trucks" and not entry.keywords]
    assert len(names) == 85
    assert [cd.read(name).shape for name in names] == [tuple(map(int, name.split("_")[1:3])) for name in names]


@pytest.mark.parametrize(
    "times",
    [
        ("8:05", "12:00", "12:30", "20:05"),
        ("08:05:00", "12:00:00", "12:30:00", "20:05:00"),
        ("8:05 AM", "12 pm", "12:30PM", "8:05 p.m."),
        ("2026-12-21 08:05", "2026-12-21T12:00:00", "2026-12-21 12:30", "2026-12-21 20:05"),
        ("21.12.2026 08:05", "21.12.2026 12:00", "21.12.2026 12:30", "21.12.2026 20:05"),
        ("12/21/26 8:05 AM", "12/21/26 12:00 PM", "12/21/26 12:30 PM", "12/21/26 8:05 PM"),
        ("0,336805556", "0,5", "0,520833333", "0,836805556"),
        ("46377.336805556", "46377.5", "46377.520833333", "46377.836805556"),
    ],
)
def test_times_as_people_write_them(times):
    assert windows(*times) == [485, 720, 750, 1205]


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (("23:30", "0:20", "0:10", "1:00"), [1410, 1460, 1450, 1500]),
        (("22:00", "23:00", "0:10", "1:00"), [1320, 1380, 1450, 1500]),
        (("11:30 PM", "12:00 AM", "12:10 AM", "1 AM"), [1410, 1440, 1450, 1500]),
        (("23:30", "24:20", "24:10", "25:00"), [1410, 1460, 1450, 1500]),
        (("1/2/2026 23:30", "2/2/2026 0:20", "2/2/2026 0:10", "2/2/2026 1:00"), [1410, 1460, 1450, 1500]),
    ],
)
def test_a_night_shift(times, expected):
    assert windows(*times) == expected


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("date,arrival,departure\nA,21/12/2026,23:30,0:20\nB,23/12/2026,8:00,9:00", [1410, 1460, 3360, 3420]),
        ("day,arrival,departure\nA,46377,8:00,9:00\nB,46378,8:00,9:00", [480, 540, 1920, 1980]),
        ("date,arrival,departure\nA,2026-12-21,23:30,0:20\nB,2026-12-21,0:10,1:00", [1410, 1460, 1450, 1500]),
        (
            "date,in,date out,out\nA,2026-12-21,8:00,2026-12-22,7:00\nB,2026-12-22,0:10,2026-12-22,1:00",
            [480, 1860, 1450, 1500],
        ),
        ("arrival (hours),departure (hours)\nA,0.5,1\nB,1,1.5", [30, 60, 60, 90]),
        ("arrival (h),departure (h)\nA,8:00,9:00\nB,9:00,9:30", [480, 540, 540, 570]),
        ("arrival (min),departure\nA,0,50\nB,20,70", [0, 50, 20, 70]),
        ("arrival (hh:min),departure (hh:min)\nA,0.25,0.5\nB,0.5,0.75", [360, 720, 720, 1080]),
        ("arrival,departure\nA,23:00,24:30\nB,0:10,1:00", [1380, 1470, 1450, 1500]),
        ("arrival,departure\nA,22:00Z,23:00Z\nB,0:30+02:00,1:30+02:00", [1320, 1380, 1350, 1410]),
    ],
)
def test_dates_in_their_own_column_and_units_in_headings(table, expected):
    assert shift(f"truck,{table}\n").windows.ravel().tolist() == expected


def test_transfers_in_other_units():
    docks = "from,to,time (seconds),cost (EUR/h)\nD1,D2,180,120\n"
    problem = shift("truck,arrival,departure\nA,8:00,9:00\nB,9:00,10:00\n", docks=docks, capacity=9)
    assert (problem.transfer_times[0, 1], problem.transfer_costs[0, 1], problem.notes[1:]) == (3, 2, ())


@pytest.mark.parametrize(
    ("rows", "flows", "note"),
    [
        (",dock\nA,8:00,9:00,D1\nB,9:00,10:00,", FLOWS, "not read: dock"),
        ("\nA,0:10,1:00\nB,22:00,23:30\nC,23:00,0:30", FLOWS, "going by the flows, the day starts at 0:10"),
        ("\nA,8:00,9:00", "from,to,pallets\n", "there are no flows"),
        ("\nA,0:40,13:15\nB,9:00,10:00", FLOWS, "staying over 12 hours: A"),
    ],
)
def test_what_is_assumed_or_left_out_is_said(rows, flows, note):
    assert note in " ".join(shift(f"truck,arrival,departure{rows}\n", flows).notes)


def test_trucks_around_the_clock_need_the_start_of_the_day():
    rows = "".join(f"T{hour},{hour}:30,{(hour + 1) % 24}:{10 if hour == 13 else 20}\n" for hour in range(24))
    table, flows = f"truck,arrival,departure\n{rows}", "from,to,pallets\n"
    with pytest.raises(cd.InputError, match="--day-starts 0:00 or --day-starts 14:30"):
        shift(table, flows)
    assert shift(table, flows, day_starts="0:00").arrivals[0] == 30


def test_the_planner_can_say_where_the_day_starts():
    assert windows("6:00", "7:00", "20:00", "21:00", day_starts="18:00") == [1800, 1860, 1200, 1260]


@pytest.mark.parametrize(
    "cells",
    [
        (time(23, 30), time(0, 0), time(0, 10), time(1, 0)),
        [datetime(2026, 12, day, *clock) for day, *clock in ((21, 23, 30), (22, 0, 0), (22, 0, 10), (22, 1, 0))],
    ],
)
def test_a_workbooks_own_times(cells):
    book = openpyxl.Workbook()
    book.active.title = "Trucks"
    for row in (("Truck", "ETA", "ETD"), ("A", *cells[:2]), ("B", *cells[2:])):
        book.active.append(row)
    for name, text in {"flows": FLOWS, "docks": DOCKS}.items():
        sheet = book.create_sheet(name)
        for line in text.split():
            sheet.append(line.split(","))
    book.save("shift.xlsx")
    problem = cd.read("shift.xlsx")
    assert problem.windows.tolist() == [[1410, 1440], [1450, 1500]] and problem.first_day in (None, date(2026, 12, 21))


def test_data_frames_and_docks_by_position_or_matrix():
    trucks = pd.DataFrame({"truck": ["A", "B"], "arrival": pd.to_datetime(["2026-12-21 08:00", "2026-12-21 09:00"])})
    trucks["departure"] = trucks["arrival"] + pd.Timedelta("1h")
    text = "truck,arrival,departure\nA,8:00,9:00\nB,9:00,10:00\n"
    clean = shift(text)
    assert cd.read(trucks, flows="flows.csv", docks="docks.csv") == clean
    assert shift(text, docks="dock,x,y\nD1,0,0\nD2,20,10\n", speed=10) == clean
    assert shift(text, ",A,B\nA,,5\nB,,\n", ",D1,D2\nD1,0,3\nD2,3,0\n", penalty=10) == clean


@pytest.mark.parametrize(
    ("row", "flows", "message"),
    [
        ("B,10:00,9:30", FLOWS, r"trucks.csv: cell C3 \(row 3\): the departure 9:30 is not after the arrival 10:00"),
        ("B,noon,13:00", FLOWS, "cell B3 .*'noon' is no time"),
        ("B,930,1030", FLOWS, "cell B3 .*930 is a time without a unit"),
        ("B,0:40,1.15", FLOWS, "cell C3 .*1.15 is a time without a unit"),
        ("B,9:00,9:30", FLOWS.replace("penalty", "penalty (total)"), "'total' is no unit that we know"),
        ("A,9:00,9:30", FLOWS, "cell A3 .*appears twice"),
        ("B,9:00,9:30", FLOWS + "A,C,1,1\n", r"flows.csv: cell B3 \(row 3\): .*'C'"),
        ("B,9:00,9:30", "from,to,pallets\nA,B,5\n", "row 2: has no penalty"),
    ],
)
def test_a_fault_in_a_table_has_its_file_and_row(row, flows, message):
    with pytest.raises(cd.InputError, match=message):
        shift(f"truck,arrival,departure\nA,8:00,9:00\n{row}\n", flows)


def test_from_the_template_to_plan_pictures_and_report(cli):
    assert cli("template", "shift.xlsx", "--problem", "trucks")[0] == 0
    code, out, _ = cli("solve", "shift.xlsx", "--out", "plan.csv", "--report", "plan.html")
    assert code == 0 and "optimal" in out and "away     Dover" in out
    page = Path("plan.html").read_text(encoding="utf-8")
    assert page.count("<svg") == 3 and "Trucks turned away" in page and "pallets in store" in page
    assert cli("check", "shift.xlsx", "plan.csv")[1].endswith("penalties 80)\nfeasible\n")
    assert cli("plot", "shift.xlsx", "plan.csv", "--out", "gantt.png")[0] == 0
    assert cli("solve", "shift.xlsx", "--start", "plan.csv", "--out", "plan.json")[0] == 0
    assert cd.read_result("plan.json").comparison.saving == 0
