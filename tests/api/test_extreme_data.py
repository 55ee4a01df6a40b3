"""Numbers that range widely may cost a proof, but never give a false one."""

import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.solvers.lookup import about
from tests.support import assert_proves, every_precise_solver, every_solver, optimum


def test_a_huge_fractional_cost_is_not_infeasible():
    problem = cd.DoorProblem([[1000000.5]], [[10000]], math.inf, math.inf)
    assert_proves(cd.solve(problem, "exact", upper="none", memory=0.01), problem)


def test_tiny_flows_beside_huge_ones_give_no_false_optimum():
    flows = [[1e9, 1e-3, 0], [0, 1e9, 1.00002e-3], [0, 0, 1e9]]
    problem = cd.DoorProblem(flows, [[0, 1], [1, 0]], [1.5e9, 2.5e9], [1.5e9, 2.5e9])
    result = cd.solve(problem, "exact", start=cd.DoorPlan([1, 1, 0], [1, 1, 0]), memory=0.01)
    assert result.bound <= 1e-3 and (result.status != "optimal" or result.objective == 1e-3)


@every_solver
@pytest.mark.parametrize("far", [1e6, 1e9, 1e12, 1e15])
def test_one_prohibitive_distance_does_not_hide_the_others(solver, far):
    for seed in range(3):
        dock = cd.generate("5x3S30", seed)
        distances = dock.distances.copy()
        distances[0, 2] = far
        problem = cd.DoorProblem(dock.flows, distances, dock.inbound_capacity, dock.outbound_capacity)
        result = cd.solve(problem, "M20s", solver=solver)
        assert (result.bound or 0) <= optimum(problem) * (1 + 1e-12)
        widest_with_a_proof = 1e9 if about(solver).package else 1e6
        assert result.status == "optimal" or far > widest_with_a_proof


@every_precise_solver
def test_the_models_accept_what_the_evaluator_accepts(solver):
    problem = cd.DoorProblem([[500000.0004], [500000.0004]], [[1]], 1e6, 1e6)
    assert_proves(cd.solve(problem, "M20", solver=solver), problem)


def test_a_door_without_a_limit_is_never_overloaded():
    volumes = np.random.default_rng(0).integers(9 * 10**14, 10**15, (50, 40, 1)) * 1.0
    plan = cd.DoorPlan([0] * 40, [0])
    assert all(cd.DoorProblem(flows, [[1]], math.inf, math.inf).evaluate(plan).feasible for flows in volumes)


def test_no_flow_is_not_infeasible_when_the_table_is_unfinished(monkeypatch):
    monkeypatch.setattr("crossdock.relaxations.doors.cuts.least._passes", lambda *_: [])
    assert cd.bound(cd.DoorProblem(np.zeros((2, 2)), [[1, 2], [2, 1]], 0, 0), "cuts").bound == 0


def test_the_last_door_takes_the_rest_without_trying_every_subset(still_clock):
    result = cd.solve(cd.DoorProblem(np.ones((2, 45)), [[1]], 90, 90), "exact", upper="none", time_limit=60)
    assert (result.status, result.objective) == ("optimal", 90)


def test_search_copes_with_closed_doors_and_fractional_volumes():
    rng = np.random.default_rng(1)
    flows, distances = rng.random((6, 6)), 8 + abs(np.subtract.outer(range(4), range(4)))
    capacity = flows.sum() * np.array([0.45, 0, 0.45, 0.45])
    problem = cd.DoorProblem(flows, distances, capacity, capacity)
    assert cd.solve(problem, "search", iterations=500).objective == pytest.approx(optimum(problem))
