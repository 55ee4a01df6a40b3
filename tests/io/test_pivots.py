"""Pivot tables, saved as they are shown."""

import pytest

from tests.io.tables import dock, names, refusal

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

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
    assert "row 4: the total 9 is not the sum of the shipments, 8" in refusal(dock, GROUPED.replace(",,8", ",,9"))


def test_an_empty_name_in_a_plain_list_is_not_filled_in():
    assert "the origin is missing" in refusal(dock, "Origin,Destination,Pallets/T1,ATL,5/,CHI,3/Total,,8")
