"""Totals, averages and comments beside a table are never taken for trucks or doors."""

import pandas as pd
import pytest

import crossdock as cd
from tests.io.tables import dock, names, one_truck_a_door, refusal, save, shift

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

ROWS = [["", "York", "Hull", "Ely"], ["Leeds", 5, 3, ""], ["Derby", 2, 4, 20], ["Crewe", 1, 9, 6]]
FLOWS = [[5, 3, 0], [2, 4, 20], [1, 9, 6]]


def read_with(direction, *extras, **options):
    """The flows of the matrix with further columns; or of the same table turned over, turned back."""
    rows = [[*row, *cells] for row, *cells in zip(ROWS, *(extra.split(",") for extra in extras), strict=True)]
    if direction == "row":
        rows = zip(*rows, strict=True)
    problem = dock("/".join(",".join(map(str, row)) for row in rows), **options)
    flows = problem.flows.T if direction == "row" else problem.flows
    return flows.tolist(), " ".join(problem.notes)


def test_a_column_of_averages_is_no_destination(cli):
    code, out, err = cli("solve", save("avg.csv", ",ATL,CHI,Average/T1,5,3,4/T2,2,4,3"), *one_truck_a_door(3))
    assert code == 0 and "cost     117\n" in out and "Average" not in out
    assert "2 origins by 2 destinations" in err
    assert "the column 'Average' holds comments or figures, and was left out" in err


@pytest.mark.parametrize("direction", ["column", "row"])
@pytest.mark.parametrize(
    "extras",
    [
        ["Average,2.67,8.67,5.33"],
        ["Avg. per store,4,9,5"],
        ["Share,0.16,0.52,0.32"],
        ["% of total,16%,52%,32%"],
        ["Count,2,3,3"],
        ["Rank,3,1,2"],
        ["Max,5,20,9"],
        ["Cumulative,8,34,50"],
        ["Total pallets,8,26,16"],
        ["Total shipped,8,26,16"],
        ["Supply,8,26,16"],
        ["Comments,,,"],
        ["Remarks,checked,2,"],
        ["Total,8,26,16", "Mean,4,8.7,5.3", "Share (%),16,52,32", "Notes,,late,"],
    ],
    ids=lambda extras: extras[0].partition(",")[0],
)
def test_a_figure_that_its_name_and_values_show_is_left_out(direction, extras):
    flows, notes = read_with(direction, *extras)
    assert flows == FLOWS and notes.count("was left out") == len(extras)


@pytest.mark.parametrize("direction", ["column", "row"])
@pytest.mark.parametrize(
    "extra",
    ["Yhteensa,8,26,16", "Keskiarvo,2.67,8.67,5.33", "Osuus,16,52,32", "Avg last year,7,7,2", "Demand,30,30,30"],
)
def test_a_figure_that_only_its_name_or_its_values_show_is_asked_about(direction, extra):
    name, *values = extra.split(",")
    with pytest.raises(cd.InputError, match=f"the {direction} '{name}' .*--totals skip .*--totals keep"):
        read_with(direction, extra, layout="matrix")
    flows, notes = read_with(direction, extra, totals="keep")
    assert [row[3] for row in flows] == list(map(float, values)) and name in notes
    assert read_with(direction, extra, totals="skip")[0] == FLOWS


def test_a_column_of_text_under_an_unknown_heading_is_asked_about():
    with pytest.raises(cd.InputError, match="'Huom' holds text: give --totals skip"):
        read_with("column", "Huom,ok,,late")
    assert read_with("column", "Huom,ok,,late", totals="skip")[0] == FLOWS


SHIPMENTS = "origin,destination,pallets/Alder,Xen,30/Alder,Yew,5/{}Birch,Xen,20/Birch,Yew,6/{}"


@pytest.mark.parametrize(
    ("first", "last"),
    [
        ("Alder Total,All stores,35/", "Birch Total,All stores,26"),
        ("", "Total,Total pallets,61"),
        ("Subtotal,,35/", "Subtotal,,26/Grand total,All destinations,61"),
        ("Week 1 total,,35/", "Week 2 total,,26"),
        ("Alder,All,35/", "All,Xen,50/All suppliers,Yew,11"),
    ],
)
def test_a_total_in_a_list_is_left_out_if_its_names_and_its_quantity_show_it(first, last):
    assert dock(SHIPMENTS.format(first, last)).flows.tolist() == [[30, 5], [20, 6]]


@pytest.mark.parametrize(
    ("first", "last"),
    [("", "Yhteensa,Kaikki,61"), ("Total for week 1,DC,35/", ""), ("", "Total,Xen,7"), ("", "Average,Xen,25")],
)
def test_a_total_in_a_list_is_asked_about_if_only_one_of_them_does(first, last):
    text = SHIPMENTS.format(first, last)
    assert "--totals skip" in refusal(dock, text)
    assert dock(text, totals="skip").total_flow == 61 < dock(text, totals="keep").total_flow


def test_a_customer_called_total_stays_in_a_list():
    assert dock(SHIPMENTS.format("Alder,Total Wine,35/", "Birch,Total Wine,9")).total_flow == 61 + 44


@pytest.mark.parametrize("name", ["Total Wine", "Tractor Supply", "TJ Max", "Summit"])
def test_a_customer_with_such_a_word_in_its_name_stays(name):
    assert read_with("column", f"{name},7,7,2")[0] == [[5, 3, 0, 7], [2, 4, 20, 7], [1, 9, 6, 2]]


def test_one_of_a_series_stays_although_it_equals_a_figure():
    assert names(dock(",D1,D2,D3/A,1,2,3/B,4,5,9/C,2,2,4")) == ("A B C", "D1 D2 D3")
    assert dock(",Demand 1,Demand 2,Demand 3/Supply 1,1,2,3/Supply 2,4,5,9").shape[:2] == (2, 3)
    assert names(dock(",York,Hull,Ely/Leeds,4,4,4/Derby,4,4,4/Crewe,4,4,4")) == ("Leeds Derby Crewe", "York Hull Ely")


def test_subtotals_and_figures_on_both_edges():
    problem = dock(
        ",York,Hull,North total,Bath,Ely,South total,Total,Average/Leeds,1,2,3,4,5,9,12,3/Derby,2,2,4,1,3,4,8,2"
        "/Total,3,4,7,5,8,13,20,5/Average,1.5,2,3.5,2.5,4,6.5,10,"
    )
    assert names(problem) == ("Leeds Derby", "York Hull Bath Ely")


def test_figures_in_the_other_tables():
    flows = "origin,destination,quantity/A,X,7/B,Y,5/Average,-,6"
    problem = dock(flows, distances=save("far.csv", ",O1,O2,Mean/I1,8,10,9/I2,12,8,10"))
    assert (names(problem), problem.distances.tolist()) == (("A B", "X Y"), [[8, 10], [12, 8]])
    far = save("far.csv", "from,to,distance/I1,O1,8/I1,O2,10/Average,,9")
    assert dock(flows, distances=far).distances.tolist() == [[8, 10]]
    frame = pd.DataFrame([[5, 3], [2, 4]], ["T1", "T2"], ["ATL", "CHI"])
    assert names(dock(frame.assign(mean=frame.mean(axis=1)))) == ("T1 T2", "ATL CHI")
    problem = shift(flows=",2,3,Count/1,5,4,2/2,,1,1", docks=",D1,D2,Average/D1,0,4,2/D2,4,0,2")
    assert (problem.flows[:, 2].tolist(), problem.docks) == ([5, 4, 1], ("D1", "D2"))
    assert shift(docks="dock,x,y/D1,0,0/D2,4,0/Average,2,0", speed=1, totals="skip").docks == ("D1", "D2")
    with pytest.raises(cd.InputError, match="'Average' is named like a total or an average"):
        shift(docks="dock,x,y/D1,0,0/D2,4,0/Average,3,0", speed=1)


def test_a_name_that_another_table_gives_is_no_figure():
    trucks = "truck,arrival,departure/A,8:00,9:00/B,8:00,9:00/Max,8:00,9:00"
    assert shift(trucks, ",A,B,Max/A,,5,5/B,3,,3").flows[:, 2].tolist() == [5, 5, 3, 3]
