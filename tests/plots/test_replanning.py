"""The pictures and the report of a dock that is re-planned."""

import logging
import re
import warnings

import numpy as np
import pytest
from matplotlib.text import Text

import crossdock as cd
from crossdock import plots
from crossdock.api.doors.changes import start_of
from crossdock.plots.doors.outline import outline_around
from crossdock.plots.doors.walls import inner_corners, way_between
from crossdock.problems.doors.floor import terminal_dock
from crossdock.problems.doors.loose import LoosePlan
from crossdock.problems.units import Units
from tests.moves import within
from tests.support import door_plans

LONG_NAME = "Linehaul from Saint-Jean-sur-Richelieu, Quebec"
TODAY = cd.DoorPlan([0, 1, 2], [2, 1, 0])


def dock(origins=(LONG_NAME, "Hull", "Ely")):
    return cd.DoorProblem(
        np.diag([4000, 100, 300]),
        10 + 10 * np.abs(np.subtract.outer(range(3), range(3))),
        np.inf,
        np.inf,
        origins=origins,
        destinations=["York", "Bath", "Wick"],
        inbound_doors="ABC",
        outbound_doors="XYZ",
        inbound_max_trucks=1,
        outbound_max_trucks=1,
        rules=[cd.DoorRule("outbound", 0, 2, "fixed")],
        units=Units("pallet", "foot"),
    )


def texts(figure):
    return "\n".join(text.get_text() for text in figure.findobj(Text))


def test_the_answer_leads_with_the_saving_in_the_planner_s_units_and_then_the_moves():
    lines = str(cd.solve(dock(), start=TODAY, max_moves=2)).splitlines()
    assert lines[:5] == [
        "saving   86,000 pallet-feet (66.2%), by moving 2 trucks",
        "travel   the mean distance for a pallet is 10.0 feet, against 29.5 feet before",
        f"move     inbound {LONG_NAME}: A -> C",
        "move     inbound Ely: C -> A",
        "before   130,000",
    ]


def test_the_report_has_the_saving_the_groups_the_curve_and_both_plans(tmp_path):
    problem = dock()
    result = cd.solve(problem, start=TODAY, max_moves=2)
    plots.write_report(problem, result, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert "Moving 2 trucks saves 66.2%, or 86,000 pallet-feet." in page
    assert "no plan with at most 2 moves that keeps" in page
    assert re.findall("<h2>(.*)</h2>", page)[:3] == [
        "Trucks that move",
        "Saving by number of moves",
        "Today and the new plan",
    ]
    cd.write_plan(problem, result, tmp_path / "plan.json")
    assert "86,000" not in (tmp_path / "plan.json").read_text()


def test_both_plans_are_drawn_with_a_legend_volumes_and_whole_names():
    problem = dock()
    shown = texts(plots.plot_change(problem, cd.solve(problem, start=TODAY, max_moves=2)))
    for text in (f"A [4,000] {LONG_NAME} (to C)", f"C [4,000] {LONG_NAME} (from A)", "door of a truck that moves"):
        assert text in shown
    assert "Hull" not in shown and "Hull" in texts(plots.plot_dock(problem, TODAY))


@pytest.mark.parametrize("seed", range(3))
def test_the_curve_has_the_optimum_of_each_number_of_moves(seed):
    problem = cd.generate("5x3S30", seed=seed)
    plans = door_plans(problem)
    today = plans.plan(int(np.argmax(plans.costs)))
    loose = LoosePlan(((), *((door,) for door in today.inbound[1:])), tuple((door,) for door in today.outbound))
    result = cd.solve(problem, "search", start=loose, max_moves=1)
    steps = cd.savings_by_moves(problem, result)
    assert len(steps) > 2
    for moves in range(10):
        best = max(step.saving for step in steps if step.moves <= moves)
        assert best == result.comparison.objective - min(within(plans, loose, moves).costs)


def test_the_start_of_a_flexible_dock_is_found_again():
    problem = cd.FlexibleProblem(cd.DoorProblem([[30], [20]], [[1, 4, 9], [3, 2, 9]], 30, 25), split=True)
    today = problem.plan({"inbound": [1, 0], "outbound": [[1, 2]]})
    assert start_of(problem, cd.solve(problem, start=today)) == today


def test_a_flow_between_two_doors_of_one_wall_is_drawn_on_the_floor():
    corners = np.array([(0, 0), (100, 0), (100, 10), (0, 10)], dtype=float)
    for wall in (0, 10):
        heights = np.array(way_between(np.array([5.0, wall]), np.array([95.0, wall]), corners))[1:-1, 1]
        assert ((heights > 0.5) & (heights < 9.5)).all()


@pytest.mark.parametrize("shape", "ILUT")
def test_the_walls_are_found_from_the_doors(shape):
    floor, _ = terminal_dock(shape, 30, 50, spacing=12, width=100)
    true, found = np.array(floor.outline), np.array(outline_around(np.array(floor.inbound + floor.outbound)))
    assert len(found) == len(true)
    assert sorted(found[inner_corners(found)].tolist()) == sorted(true[inner_corners(true)].tolist())


def test_letters_that_no_font_has_get_one_note_and_no_warning(tmp_path, caplog):
    figure = plots.plot_dock(dock(["東京", "\U00030000", "Ely"]), TODAY)
    with warnings.catch_warnings(action="error"), caplog.at_level(logging.WARNING):
        plots.save(figure, tmp_path / "dock.png")
    assert [record.getMessage()[:39] for record in caplog.records] == ["note: no installed font has the letters"]
