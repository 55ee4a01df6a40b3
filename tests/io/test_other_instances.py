"""Shapes, densities, volumes and scenarios."""

import json

import numpy as np
import pandas as pd
import pytest

import crossdock as cd
from crossdock.errors import NotApplicableError
from crossdock.plots import plot_loads
from tests.support import optimum
from tests.variants import remade

DAYS = pd.DataFrame(
    [
        ("2026-03-02", "Leeds", "York", 10),
        ("2026-03-02", "Hull", "Ely", 2),
        ("2026-03-03", "Leeds", "York", 2),
        ("2026-03-03", "Hull", "York", 4),
        ("2026-03-03", "Hull", "York", 4),
        ("2026-03-09", "Hull", "Ely", 4),
    ],
    columns=["date", "origin", "destination", "quantity"],
)
DOORS = {"inbound_doors": 2, "outbound_doors": 2, "capacity": 11}


def test_each_shape_gives_the_same_trucks_other_distances(tmp_path):
    dock = cd.read("Gen_12x6S10")
    cd.write(dock, tmp_path / "dock.txt")
    shaped = {shape: cd.read(tmp_path / "dock.txt", shape=shape) for shape in "ILUT"}
    assert shaped["I"] == dock and len(set(shaped.values())) == 4
    assert shaped["L"].name == "dock_L" and shaped["L"].distances[0].tolist() == [8, 9, 10, 19, 20, 21]
    assert all(np.array_equal(each.flows, dock.flows) and each.floor for each in shaped.values())
    assert cd.read("Gen_12x6S10", shape="l", split=True).dock == shaped["L"]
    with pytest.raises(cd.InputError, match="needs --shape"):
        cd.read("Gen_12x6S10", width=3)
    with pytest.raises(cd.InputError, match="--shape is for door assignment"):
        cd.read("Gen_12x4", shape="L")


@pytest.mark.parametrize(("density", "name"), [(0.5, "D50"), (0.125, "D12p5"), (1, "D100"), (0.25, "")])
def test_a_density_is_met_and_the_name_makes_the_instance_again(density, name):
    problem = cd.generate("20x5S10", 2, density=density)
    assert np.count_nonzero(problem.flows) == 400 * density and problem.name == f"Gen_20x5S10{name}_seed2"
    assert cd.read(problem.name) == problem


@pytest.mark.parametrize(("size", "density"), [("20x5S10", 0), ("20x5S10", 50), ("12x4", 0.5)])
def test_a_wrong_density_is_refused(size, density):
    with pytest.raises(cd.InputError, match="density"):
        cd.generate(size, density=density)


def one_a_door():
    return remade(cd.generate("5x3S30"), inbound_volumes=[1, 1, 2, 1, 1], inbound_capacity=2)


@pytest.mark.parametrize("method", ["auto", "exact", "M11p", "Mline", "pts1", "search"])
def test_volumes_of_their_own_fill_the_doors(method):
    problem = one_a_door()
    result = cd.solve(problem, method)
    assert result.objective == optimum(problem) and problem.inbound.loads(result.solution.inbound).tolist() == [2] * 3


def test_what_weighs_trucks_by_their_flow_declines_other_volumes():
    problem = one_a_door()
    for bound in ("cuts", "spectral"):
        with pytest.raises(NotApplicableError, match="volumes are not the sums"):
            cd.bound(problem, bound)
    with pytest.raises(cd.InputError, match="volumes"):
        cd.FlexibleProblem(problem, split=True)
    with pytest.raises(cd.InputError, match=r"inbound_volumes\[0\] is 0"):
        remade(problem, inbound_volumes=[0, 1, 1, 1, 1])
    assert plot_loads(problem, cd.solve(problem)).axes


def test_volumes_are_saved_as_version_2_and_other_docks_as_version_1(tmp_path):
    for problem, version in ((one_a_door(), 2), (cd.generate("5x3S30"), 1)):
        cd.write(problem, path := tmp_path / f"{version}.json")
        assert json.loads(path.read_text())["version"] == version and cd.read(path) == problem


def test_a_text_file_has_volumes_of_its_own_only_if_that_is_said(tmp_path):
    (tmp_path / "dock.txt").write_text("2 1 1 1  3 4  8  1 2  9  5  9")
    with pytest.raises(cd.InputError, match="give --own-volumes"):
        cd.read(tmp_path / "dock.txt")
    problem = cd.read(tmp_path / "dock.txt", own_volumes=True)
    assert [side.volumes.tolist() for side in problem.sides] == [[1, 2], [5]]


def test_days_and_weeks_become_scenarios_whose_mean_the_flows_are(tmp_path):
    by_day, by_week = (cd.read(DAYS, scenarios=span, **DOORS) for span in ("day", "week"))
    assert by_day.scenarios.tolist() == [[[10, 0], [0, 2]], [[2, 0], [8, 0]], [[0, 0], [0, 4]]]
    assert by_week.scenarios.tolist() == [[[12, 0], [8, 2]], [[0, 0], [0, 4]]]
    assert by_week.flows.tolist() == [[6, 0], [4, 3]] and any("lacks weekdays" in note for note in by_week.notes)
    assert len(cd.read(DAYS, scenarios="day", until="2026-03-08", **DOORS).scenarios) == 2
    cd.write(by_day, tmp_path / "days.json")
    assert np.array_equal(cd.read(tmp_path / "days.json").scenarios, by_day.scenarios)


def test_a_robust_plan_fits_on_every_day():
    dock = cd.read(DAYS, scenarios="day", **DOORS)
    problem = cd.vary(dock, "robust")
    assert "in scenario 0' of robust is broken by 1" in cd.check(problem, cd.solve(dock)).violations[0]
    result = cd.solve(problem)
    days = [remade(dock, flows=flows).evaluate(result.solution) for flows in dock.scenarios]
    assert all(day.feasible for day in days) and result.objective == pytest.approx(np.mean([day.cost for day in days]))


def test_scenarios_need_dates_and_a_planner_gets_none_made_up():
    with pytest.raises(cd.InputError, match="date"):
        cd.read(DAYS.drop(columns="date"), scenarios="day", **DOORS)
    with pytest.raises(cd.InputError, match="say which"):
        cd.read(DAYS.assign(date=["02/03/2026"] * 3 + ["03/03/2026"] * 3), scenarios="week", **DOORS)
    with pytest.raises(cd.InputError, match="--scenarios day or week"):
        cd.vary(cd.read(DAYS, **DOORS), "robust")
