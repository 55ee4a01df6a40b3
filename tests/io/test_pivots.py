"""Pivot tables, saved as they are shown."""

import pytest

from tests.io.tables import dock, names, refusal

pytestmark = [pytest.mark.quick, pytest.mark.usefixtures("in_an_empty_folder")]

FLOWS = [[5, 3], [0, 4]]
GROUPED = "Origin,Destination,Sum of Pallets/T1,ATL,5/,CHI,3/T1 Total,,8/T2,CHI,4/T2 Total,,4/Grand Total,,12"


@pytest.mark.parametrize(
    "text",
    [
        GROUPED,
        GROUPED.replace("Sum of ", ""),
        GROUPED.replace("/,CHI", "/T1,CHI"),
        "Origin,Destination,Sum of Pallets/T1,ATL,5/,CHI,3/T2,CHI,4",
        "Origin,Destination,Sum of Pallets/T1,,8/,ATL,5/,CHI,3/T2,,4/,CHI,4/Grand Total,,12",
        "Destination,Origin,Sum of Pallets/ATL,T1,5/Total ATL,,5/CHI,T1,3/,T2,4/Total CHI,,7",
    ],
)
def test_a_list_in_groups(text):
    problem = dock(text)
    assert (names(problem), problem.flows.tolist()) == (("T1 T2", "ATL CHI"), FLOWS)


def test_a_subtotal_must_add_up():
    assert "row 4: 9 from 'T1 Total' to '' is named like a total, but is no sum" in refusal(
        dock, GROUPED.replace(",,8", ",,9")
    )


def test_an_empty_name_in_a_plain_list_is_not_filled_in():
    assert "the origin is missing" in refusal(dock, "Origin,Destination,Pallets/T1,ATL,5/,CHI,3/Total,,8")


@pytest.mark.parametrize(
    "text",
    [
        "Sum of Pallets,Column Labels/Row Labels,ATL,CHI,Grand Total/T1,5,3,8/T2,,4,4/Grand Total,5,7,12",
        "Week,(All)//Sum of Pallets,Destination/Origin,ATL,CHI/T1,5,3/T2,,4",
        ",East,/,ATL,CHI/T1,5,3/T2,0,4",
        ",South,North/,ATL,CHI/T1,5,3/T2,0,4",
        "Sum of Pallets,Column Labels/,East,,East Total,Grand Total/Row Labels,ATL,CHI/T1,5,3,8,8/T2,,4,4,4",
        ",pallets,pallets/destination,ATL,CHI/origin,,/T1,5,3/T2,,4",
        "destination,ATL,CHI/origin,,/T1,5,3/T2,,4",
        ",ATL,CHI/,pallets,pallets/T1,5,3/T2,,4",
    ],
)
def test_a_matrix_with_two_rows_of_headings(text):
    problem = dock(text)
    assert (names(problem), problem.flows.tolist()) == (("T1 T2", "ATL CHI"), FLOWS)


@pytest.mark.parametrize("totals", [False, True])
def test_a_pivot_table_whose_names_are_numbers(totals):
    rows = ["Row Labels,410,420,Grand Total", "1,5,3,8", "2,,4,4"]
    rows = [row if totals else row.rpartition(",")[0] for row in rows]
    problem = dock("/".join(["Sum of Cases,Column Labels", *rows]))
    assert (names(problem), problem.flows.tolist(), problem.units.quantity) == (("1 2", "410 420"), FLOWS, "case")


def test_two_values_for_each_destination_are_refused():
    assert "'Pallets' appears twice" in refusal(
        dock, ",ATL,,CHI,/,Pallets,Weight,Pallets,Weight/T1,5,90,3,60/T2,0,0,4,9", layout="matrix"
    )


def test_a_faulty_first_row_is_no_second_row_of_headings():
    assert "'tbd' is not a number" in refusal(dock, ",ATL,CHI/T1,tbd,open/T2,3,4/T3,1,2")


def test_the_unit_above_the_columns():
    assert dock(",pallets,pallets/destination,ATL,CHI/origin,,/T1,5,3/T2,,4").units.quantity == "pallet"
