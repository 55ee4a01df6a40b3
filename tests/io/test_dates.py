"""The order of day and month is asked for where it matters, and said where it is inferred."""

from datetime import date

import pytest

import crossdock as cd
from tests.io.tables import save, shift

pytestmark = [pytest.mark.quick, pytest.mark.usefixtures("in_an_empty_folder")]

DAY = 24 * 60


def trucks(*times):
    return "truck,arrival,departure/1,{},{}/2,{},{}".format(*(time.replace("/", "\\/") for time in times))


ONE_DAY = trucks("11/3/2026 8:00 AM", "11/3/2026 9:00 AM", "11/3/2026 2:00 PM", "11/3/2026 3:00 PM")
TWO_DAYS = trucks("11/3/2026 8:00", "11/3/2026 9:00", "11/4/2026 8:00", "11/4/2026 9:00")


def test_one_day_needs_no_answer_but_takes_one():
    problem = shift(ONE_DAY)
    assert problem.first_day == date(2026, 11, 3) and problem.windows.tolist() == [[480, 540], [840, 900]]
    assert "--dates dmy" in problem.notes[1] and "the problem is the same either way" in problem.notes[1]
    told = shift(ONE_DAY, dates="dmy")
    assert told == problem and told.first_day == date(2026, 3, 11) and "--dates" not in " ".join(told.notes)


@pytest.mark.parametrize(
    "table",
    [
        TWO_DAYS,
        TWO_DAYS.replace("\\/2026", "-26").replace("\\/", "-"),
        "truck,date,arrival,departure/1,11\\/3\\/2026,8:00,9:00/2,11\\/4\\/2026,8:00,9:00",
    ],
)
def test_the_order_is_asked_for_where_it_changes_the_windows(table):
    with pytest.raises(cd.InputError, match="11 March 2026 with --dates dmy and 3 November 2026 with --dates mdy"):
        shift(table)
    assert [shift(table, dates=order).arrivals[1] for order in ("mdy", "dmy")] == [DAY + 480, 31 * DAY + 480]


@pytest.mark.parametrize(
    ("times", "first_day", "note"),
    [
        (("11/12/2026 8:00", "11/12/2026 9:00", "11/13/2026 8:00", "11/13/2026 9:00"), (11, 12), "'11/13/2026' shows"),
        (("12/11/2026 8:00", "12/11/2026 9:00", "13/11/2026 8:00", "13/11/2026 9:00"), (11, 12), "day first"),
        (("11/3/2026 23:00", "11/4/2026 1:00", "11/4/2026 8:00", "11/4/2026 9:00"), (11, 3), "makes no sense"),
        (("3.11.2026 8:00", "3.11.2026 9:00", "4.11.2026 8:00", "4.11.2026 9:00"), (11, 3), "usual with points"),
    ],
)
def test_an_order_that_the_data_settles_is_said(times, first_day, note):
    problem = shift(trucks(*times))
    assert (problem.first_day, problem.arrivals[1]) == (date(2026, *first_day), DAY + 480)
    assert note in problem.notes[1]


def test_an_order_that_the_dates_contradict_is_refused():
    with pytest.raises(cd.InputError, match="'11/13/2026' is no date with --dates dmy"):
        shift(TWO_DAYS.replace("\\/4", "\\/13"), dates="dmy")
    with pytest.raises(cd.InputError, match="unknown order of dates 'ymd'"):
        shift(TWO_DAYS, dates="ymd")


def test_the_flag(cli):
    tables = ["--flows", save("f.csv", "from,to,pallets,penalty/1,2,5,10"), "--docks", save("k.csv", "dock/1/2")]
    command = ["check", save("trucks.csv", TWO_DAYS), save("plan.csv", "truck,dock/1,1/2,1"), *tables]
    assert (cli(*command)[0], cli(*command, "--dates", "mdy")[0]) == (2, 0)
