"""--since and --until choose shipments by their dates."""

from datetime import date, datetime

import pandas as pd
import pytest

import crossdock as cd
from tests.io.tables import dock, names, offered, one_truck_a_door, refusal, save, shift

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

DAYS = [datetime(2026, 3, 1, 0, 0), datetime(2026, 3, 31, 23, 59), datetime(2026, 4, 1, 8, 0), datetime(2026, 4, 2)]
MARCH = {"since": "2026-03-01", "until": "2026-03-31"}


def shipments(form="%Y-%m-%d", days=DAYS, heading="Ship Date"):
    lines = zip(days, ["A,X,9", "B,Y,4", "A,Y,6", "B,X,5"], strict=True)
    rows = [f"{day:{form}},{rest}".replace("/", "\\/") for day, rest in lines]
    return "/".join([f"{heading},from,to,pallets", *rows])


@pytest.mark.parametrize(
    "form",
    [
        "%d-%b-%y %I.%M.%S.120000000 %p",
        "%Y-%m-%d",
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y%m%d",
        "%m/%d/%Y",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d-%b-%y",
    ],
)
def test_both_ends_count_in_any_form_of_date(form):
    problem = dock(shipments(form), **MARCH)
    assert problem.flows.tolist() == [[9, 0], [0, 4]]
    assert "flows.csv: kept 2 of 4 rows, dated 2026-03-01 to 2026-03-31 in the column 'Ship Date'" in problem.notes
    assert dock(shipments(form), since="2026-04-01").flows.tolist() == [[0, 6], [5, 0]]
    assert dock(shipments(form), until="2026-03-01").total_flow == 9


def test_excels_numbers_data_frames_and_days_as_objects():
    assert dock("date,from,to,qty/46082,A,X,9/46112.99,B,Y,4/46113,A,Y,6", **MARCH).total_flow == 13
    frame = pd.read_csv(save("list.csv", shipments("%Y-%m-%d %H:%M")), parse_dates=["Ship Date"])
    for day in (date(2026, 3, 31), pd.Timestamp("2026-03-31 12:00"), "31.3.2026", "3/31/2026", "31 March 2026"):
        assert dock(frame, until=day).total_flow == 13


def test_the_order_of_day_and_month_is_asked_for_where_it_changes_the_rows():
    table = shipments("%m/%d/%Y", [date(2026, 3, 4), date(2026, 3, 5), date(2026, 4, 3), date(2026, 4, 6)])
    assert "3 April 2026 with --dates dmy and 4 March 2026 with --dates mdy" in refusal(dock, table, **MARCH)
    assert [dock(table, dates=order, **MARCH).total_flow for order in ("mdy", "dmy")] == [13, 6]
    assert "the problem is the same either way" in " ".join(dock(table, since="2026-01-01").notes)
    assert "--since: '4/1/2026' is 4 January" in refusal(dock, shipments(), since="4/1/2026")
    assert dock(shipments(), since="4/1/2026", dates="mdy").total_flow == 11


def test_totals_are_checked_against_all_rows_and_need_no_date():
    assert dock(shipments() + "/Total,,,24", **MARCH).total_flow == 13


def test_the_column_is_asked_for_only_if_there_is_a_period():
    table = "Order Date,Delivery Date,from,to,qty/2026-03-30,2026-04-01,A,X,9/2026-03-02,2026-03-04,B,Y,4"
    assert dock(table).total_flow == 13
    flags = offered(refusal(dock, table, **MARCH), "columns")
    assert [dock(table, columns=flag, **MARCH).total_flow for flag in flags] == [13, 4]


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (shipments(heading="Pvm"), MARCH, "no column for date among 'Pvm', 'from'"),
        (shipments(), MARCH | {"columns": "date=Pvm"}, "there is no column 'Pvm'"),
        (",X,Y/A,1,2/B,3,4", MARCH, "is a matrix, which has no dates"),
        (shipments() + "/,A,X,1", MARCH, "cell A6 (row 6): the date is missing"),
        (shipments() + "/soon,A,X,1", MARCH, "cell A6 (row 6): 'soon' is no date"),
        (
            shipments(),
            {"since": "2027-01-01"},
            "no shipment since 2027-01-01; its dates run from 2026-03-01 to 2026-04",
        ),
        (shipments(), {"since": "2026-04-01", "until": "2026-03-01"}, "--until 2026-03-01 is before --since"),
        (shipments(), {"until": "March"}, "--until: 'March' is no date such as"),
    ],
)
def test_a_period_that_cannot_be_applied_is_refused(table, options, message):
    assert message in refusal(dock, table, **options)


def test_other_instances_have_no_period():
    assert "--since is for door assignment" in refusal(shift, since="2026-03-01")
    assert "--until goes with a planner's tables" in refusal(cd.read, "Gen_4x2S30", until="2026-03-01")


def test_flexible_docks_and_row_layouts():
    assert dock(shipments(), split=True, **MARCH).dock.total_flow == 13
    assert cd.read(save("list.csv", shipments("%d/%m/%Y")), rows=2, dates="dmy", **MARCH).flows.sum() == 13


def test_a_truck_without_freight_in_the_period_needs_no_door_and_may_have_rules():
    rules = save("rules.csv", "truck,door,rule/B,IN1,forbidden")
    assert names(dock(shipments(), until="2026-03-01", max_trucks=1, rules=rules)) == ("A", "X")


def test_a_plan_of_march_is_scored_on_april(cli):
    table, plan = save("list.csv", shipments()), save("plan.csv", "truck,door/A,IN1/B,IN2/X,OUT1/Y,OUT2")
    march, april = (
        cli("check", table, plan, *one_truck_a_door(2), *period)[1]
        for period in (["--until", "2026-03-31"], ["--since", "2026-04-01"])
    )
    assert "cost 104" in march and "cost 99" in april
