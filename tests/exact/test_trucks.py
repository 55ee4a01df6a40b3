import numpy as np
import pytest

import crossdock as cd
from crossdock.exact.trucks import docking
from tests.support import every_precise_solver, every_solver, needs_data
from tests.trucks import random_trucks, truck_optimum

NO_SEARCH = {
    "highs": {"mip_max_nodes": 0},
    "scip": {"limits/solutions": 1},
    "gurobi": {"SolutionLimit": 1},
    "cplex": {"mip_limits_solutions": 1},
    "cbc": {"maxNodes": 0, "heuristics": "off"},
}


def assert_proves(result, problem):
    assert result.status == "optimal" and result.bound <= result.objective
    assert result.objective == pytest.approx(truck_optimum(problem))


@every_precise_solver
@pytest.mark.parametrize("method", ["ilp", "compact"])
def test_the_models_equal_exhaustive_search(method, solver):
    for problem in map(random_trucks, range(24)):
        result = cd.solve(problem, method, solver=solver)
        assert_proves(result, problem)
        assert result.details["solver_objective"] == pytest.approx(result.objective, abs=1e-4)


@pytest.mark.parametrize("first_nodes", [100, 8_000])
@pytest.mark.quick
def test_exact_equals_exhaustive_search_without_a_first_plan(first_nodes, monkeypatch):
    monkeypatch.setattr(docking, "_FIRST_NODES", first_nodes)
    for problem in map(random_trucks, range(60)):
        assert_proves(cd.solve(problem, "exact", upper="none"), problem)


def test_auto_equals_exhaustive_search():
    for problem in map(random_trucks, range(24)):
        assert_proves(cd.solve(problem), problem)


def test_exact_agrees_with_the_compact_model_where_its_tree_is_deep(monkeypatch):
    monkeypatch.setattr(docking, "_FIRST_NODES", 100)
    for problem in (cd.generate("9x4", seed) for seed in range(3)):
        results = [cd.solve(problem, "exact", upper="none"), cd.solve(problem, "compact")]
        assert [(result.status, result.objective) for result in results] == [("optimal", results[1].objective)] * 2


@every_solver
@pytest.mark.parametrize("method", ["ilp", "compact"])
def test_the_solver_takes_a_warm_start(method, solver):
    problem = cd.generate("7x3")
    start = cd.solve(problem, "fcfs")
    options = NO_SEARCH.get(solver, {})
    assert (
        cd.solve(problem, method, solver=solver, start=start, options=options).details["solver_objective"]
        <= start.objective
    )


def test_a_full_storage_of_flows_that_no_plan_serves():
    assert cd.solve(cd.TruckProblem([[0, 10], [0, 10]], [[0, 1, 5, 1]], [[0]], 1, 3), "compact").objective == 5


def test_auto_builds_no_model_that_would_dwarf_its_time_limit(work_clock):
    result = cd.solve(cd.generate("250x10").with_objective("miao"), time_limit=0.2)
    assert (
        "building the model that chooses the trucks would take" in result.notes[0]
        and 0 < result.bound < result.objective
    )


def test_out_of_reach_auto_has_a_plan_and_a_bound(work_clock):
    result = cd.solve(cd.generate("120x12"), time_limit=1.5)
    assert result.status == "feasible" and 0 < result.bound < result.objective


@needs_data
@pytest.mark.parametrize(("size", "mean"), {"10_3": 7597.8, "12_4": 8020, "14_4": 7037.4}.items())
def test_class_means_that_the_paper_proves(size, mean):
    results = [cd.solve(cd.read(f"data_{size}_{number}"), "exact") for number in range(5)]
    assert {result.status for result in results} == {"optimal"}
    assert np.mean([result.objective for result in results]) == pytest.approx(mean)
