"""Fractional freight on several doors is proved optimal, however many choices of doors tie."""

import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.formulations.flexible import mip
from tests.flexible import flexible_plans

DOCK = cd.DoorProblem(
    [[0], [22 / 3], [0]], [[1, 11], [4, 10], [0, 4]], [14.6, 5.1, 8.2], [4, 4], outbound_max_trucks=[2, math.inf]
)


@pytest.fixture
def solves(monkeypatch):
    """The list of the outcomes of each solve."""
    outcomes, real = [], mip.solve_model
    monkeypatch.setattr(mip, "solve_model", lambda *arguments: outcomes.append(real(*arguments)) or outcomes[-1])
    return outcomes


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_origins_without_freight_cost_no_further_solves(solves, method):
    result = cd.solve(cd.FlexibleProblem(DOCK, split=True), method, time_limit=3600)
    assert (result.status, result.objective, len(solves)) == ("optimal", pytest.approx(40 / 3), 2)


def test_nor_do_doors_that_are_equally_far_or_destinations_without_freight(solves):
    dock = cd.DoorProblem([[1.1, 0, 0]] * 6, [[1, 5]] * 3, math.inf, 3.7)
    result = cd.solve(cd.FlexibleProblem(dock, split=True), "milp")
    assert (result.status, result.objective, len(solves)) == ("optimal", pytest.approx(3.7 + 5 * 2.9), 2)


def test_any_number_of_other_ties_is_worked_through(solves):
    dock = cd.DoorProblem([[7.3]], [[1, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5]], math.inf, 3.7)
    assert cd.solve(cd.FlexibleProblem(dock, split=True), "milp").status == "optimal" and len(solves) > 10


def test_time_that_ends_this_is_named(monkeypatch, solves):
    monkeypatch.setattr(mip.Job, "halted", lambda job: "time" if solves else None)
    result = cd.solve(cd.FlexibleProblem(DOCK, split=True), "milp")
    assert (result.status, result.stop) == ("feasible", "time")


@pytest.mark.parametrize("seed", range(30))
def test_docks_with_many_ties_against_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    flows = rng.integers(1, 25, (3, 2)) * (rng.random((3, 2)) < 0.6) / 3
    flows[0, 0] += 10 / 3
    capacities = flows.sum(axis=0).max() * rng.uniform(0.55, 0.9, 4)
    dock = cd.DoorProblem(flows, rng.integers(1, 4, (3, 4)), flows.sum() * rng.uniform(0.6, 1, 3), capacities)
    problem = cd.FlexibleProblem(dock, either=[(0, 0)] if seed % 3 == 0 else [], split=True)
    optimum = min(flexible_plans(problem).costs, default=math.inf)
    result = cd.solve(problem, "milp")
    if math.isinf(optimum):
        assert result.status == "infeasible"
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-7))
        assert result.bound <= optimum * (1 + 1e-12)
