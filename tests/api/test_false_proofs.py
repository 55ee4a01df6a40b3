"""Instances on which a solver's or a search's tolerance can give a false proof, and the guard behind all methods."""

import math
from pathlib import Path

import numpy as np
import pytest

import crossdock as cd
from crossdock.formulations import THESIS_MODELS, build
from crossdock.job import Job, Outcome
from crossdock.methods import BOUNDS, METHODS, Method
from crossdock.solvers import highs
from crossdock.solvers.backend import Answer
from crossdock.solvers.lookup import about
from crossdock.solvers.loosening import with_roomy_switches, with_whole_knapsacks, without_tiny_terms
from crossdock.solvers.run import run_solver
from crossdock.solvers.scaling import scale
from crossdock.solvers.translation import translate
from tests.soak.instances import door_problem
from tests.support import door_plans, every_precise_solver, every_solver, optimum

FAULTS = Path(__file__).with_name("faults")
SMALL = {"doors": "5x3S30", "trucks": "6x2", "routing": "small_2x2P1"}
MODELS = {"doors": "M20", "trucks": "compact", "routing": "milp"}


@every_precise_solver
@pytest.mark.parametrize(
    ("file", "cost"),
    [
        ("door_filled_exactly", 640928.8),
        ("tiny_and_huge_flows", 646869.851),
        ("slack_of_one_unit", 0.0002358),
        ("whole_volumes_that_nearly_fill_a_door", 70585),
    ],
)
def test_every_model_proves_the_optimum_at_a_door_that_is_just_full(file, cost, solver):
    problem = cd.read(FAULTS / f"{file}.json")
    for name in (*THESIS_MODELS, "M301"):
        result = cd.solve(problem, name, solver=solver)
        assert result.objective == pytest.approx(cost, rel=1e-9)
        if not about(solver).package and file in ("tiny_and_huge_flows", "whole_volumes_that_nearly_fill_a_door"):
            assert result.bound is None and f"too wide a range for a proof by {about(solver).title}" in result.notes[0]
        else:
            assert (result.status, result.notes) == ("optimal", ())


@pytest.mark.parametrize("file", ["door_filled_exactly", "tiny_and_huge_flows"])
def test_a_script_s_own_call_of_the_solver_is_right_too(file):
    problem = cd.read(FAULTS / f"{file}.json")
    assert run_solver(build(problem, "M21"), Job()).bound == pytest.approx(optimum(problem))


@pytest.mark.parametrize("inequalities", [[], ["least_cuts"]])
def test_nearly_equal_large_flows_give_no_bound_above_the_optimum(inequalities):
    result = cd.solve(cd.read(FAULTS / "nearly_equal_flows.json"), "M20", inequalities=inequalities)
    assert 88000001819 - 200 < result.bound <= 88000001819 and result.notes == ()


def test_scip_s_cutting_planes_do_not_cut_off_the_optimum_of_awkward_rows():
    problem = cd.read(FAULTS / "nearly_equal_lifted_rows.json")
    result = cd.solve(problem, "M01", solver="scip", binary_z=True)
    assert result.bound <= optimum(problem) and result.notes == ()


def test_q_allows_for_scip_s_nine_digits():
    problem = cd.read(FAULTS / "quadratic_with_large_flows.json")
    assert run_solver(build(problem, "Q"), Job(), loosen=True).bound <= optimum(problem)


def test_a_dear_start_does_not_blunt_the_trucks_proof():
    result = cd.solve(cd.read(FAULTS / "prohibitive_penalties.json"), "exact", start=cd.TruckPlan([0, None, 1]))
    assert (result.status, result.objective) == ("optimal", pytest.approx(0.04))


@every_solver
def test_huge_penalties_do_not_drown_the_trucks_transfers(solver):
    result = cd.solve(cd.read(FAULTS / "penalties_that_cancel.json"), "exact", solver=solver, upper="none")
    assert (result.status, result.objective) == ("optimal", pytest.approx(1 / 30))


def test_loosened_rows_keep_every_plan():
    changed = 0
    for seed in range(40):
        problem = door_problem(np.random.default_rng(seed), on_a_line=False, with_rules=False)
        exact, plans = translate(build(problem, "M301")), door_plans(problem)
        for loose in (with_whole_knapsacks(exact), with_roomy_switches(exact), without_tiny_terms(exact)):
            changed += loose is not exact
            for plan in map(plans.plan, range(0, len(plans.costs), 7)):
                x, y = (np.eye(side.doors)[list(doors)] for side, doors in zip(problem.sides, plan.sides, strict=True))
                activity = loose.coefficients @ np.concatenate([x, y, np.multiply.outer(x, y)], axis=None)
                assert (loose.row_lower <= activity).all() and (activity <= loose.row_upper).all()
    assert changed > 30


@pytest.mark.parametrize(("size", "name"), [("8x4S5", "M31"), ("6x3", "compact"), ("small_3x3P2", "milp")])
def test_models_like_the_benchmarks_reach_the_solver_with_their_own_rows(size, name):
    matrix = translate(build(cd.generate(size), name))
    scaled = scale(matrix, loosen=True)
    assert not scaled.is_delicate and (scaled.matrix.coefficients != matrix.coefficients).nnz == 0
    assert np.array_equal(scaled.matrix.row_upper, matrix.row_upper)


@pytest.mark.parametrize("kind", SMALL)
@pytest.mark.parametrize("answer", [Answer("infeasible"), Answer("time", bound=1e15)])
def test_a_short_search_refutes_a_solver_that_is_wrong(kind, answer, monkeypatch):
    monkeypatch.setattr(highs, "solve", lambda *_: answer)
    result = cd.solve(cd.generate(SMALL[kind]), MODELS[kind])
    assert (result.status, result.bound) == ("unknown", None) and "was dropped: a plan costs" in result.notes[0]


def test_auto_keeps_its_other_bounds_when_one_step_is_wrong(monkeypatch):
    monkeypatch.setattr(highs, "solve", lambda *_: Answer("time", bound=1e15))
    result = cd.solve(cd.generate("small_4x4P2"), iterations=50)
    assert result.status == "feasible" and 0 < result.bound < result.objective
    assert result.notes[0].startswith("milp: the bound")


def test_a_refuted_bound_is_in_no_result_trace_or_table(monkeypatch):
    problem = cd.generate(SMALL["doors"])

    def too_high(problem, job, parameters):
        job.monitor.report(bound=optimum(problem) + 1)
        return Outcome("solved", bound=optimum(problem) + 1)

    monkeypatch.setitem(BOUNDS, "high", Method(too_high, ""))
    result = cd.bound(problem, "high")
    assert result.bound is None and all(point.bound is None for point in result.trace)
    assert math.isnan(cd.gaps(problem, ["high"])["bound"][0])


def test_a_bound_that_passes_a_cost_by_rounding_alone_is_cut_down_to_it(monkeypatch):
    problem = cd.DoorProblem([[0.1]], [[3]], 1, 1)
    outcome = Outcome("solved", cd.DoorPlan([0], [0]), bound=0.3 + 1e-14)
    monkeypatch.setitem(METHODS["doors"], "close", Method(lambda *_: outcome, ""))
    result = cd.solve(problem, "close")
    assert result.status == "optimal" and result.bound == result.objective


def test_scip_keeps_the_optimum_where_the_costs_span_ten_digits():
    flows = [[325012, 154396, 1977037], [74, 0, 0], [70807, 744712, 344174614598], [1671289602, 6623516, 159086]]
    distances = 18 + 34 * np.abs(np.subtract.outer(range(3), range(3)))
    rules = [cd.DoorRule("inbound", 0, 0, "fixed")]
    problem = cd.DoorProblem(flows, distances, np.inf, 344176750721, rules=rules)
    settings = {"start": cd.DoorPlan([0, 1, 0, 2], [0, 1, 2]), "max_moves": 1}
    result = cd.solve(problem, "M10", solver="scip", seed=76, **settings)
    assert result.notes == () and result.objective == cd.solve(problem, "search", **settings).objective
