"""The ways in which solvers can mislead."""

import functools

import numpy as np
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.formulations import FORMULATIONS, build
from crossdock.job import Job
from crossdock.methods import threads
from crossdock.solvers.lookup import about
from crossdock.solvers.run import run_solver
from crossdock.solvers.translation import translate
from tests.clock import NEVER, ctrl_c_at
from tests.support import (
    assert_proves,
    every_precise_solver,
    every_solver,
    on_solvers,
    optimum,
)

TINY = cd.generate("5x3S30")
HARD = cd.generate("12x6S20")


def hard_model(solver):
    """A model that takes this solver some seconds on `HARD`. Only Q is small enough for a free licence."""
    return "Q" if solver in ("gurobi", "cplex", "xpress") else "M20"


@functools.cache
def hard_lp_value():
    return cd.bound(HARD, "lp:M21").bound


def with_least_time(problem, model, solver, start):
    """A run that leaves the solver no time to search.

    Gurobi and Xpress need some to read a start, and how much depends on the machine. They get more until they have.
    """
    for seconds in 1e-6 * 4.0 ** np.arange(13 if solver in ("gurobi", "xpress") else 1):
        result = cd.solve(problem, model, solver=solver, start=start, time_limit=seconds)
        if result.details["solver_objective"] is not None:
            break
    return result


def assert_holds_the_start(result, solver):
    """The solver's own plan is as good as the start, or else the result says that it takes none."""
    if solver == "glpk":
        assert "GLPK takes no warm start, and ran without it" in result.notes
        assert result.objective <= result.details["start_objective"]
    else:
        assert result.details["solver_objective"] <= result.details["start_objective"] + 1e-6


@pytest.fixture(autouse=True)
def only_the_solver_has_a_clock(still_clock, monkeypatch):
    """So that it is reached under a tiny time limit, and is not ended as late, however slow the machine is."""
    monkeypatch.setattr("crossdock.solvers.others.program._LEAST_GRACE_SECONDS", NEVER)


@pytest.fixture(scope="module")
def start():
    return cd.solve(HARD, "pts1", iterations=2000)


@every_solver
def test_a_gap_limit_is_not_called_optimal(solver):
    problem = cd.generate("8x4S20")
    start = cd.solve(problem, "pts1", iterations=2000)
    result = cd.solve(problem, hard_model(solver), solver=solver, gap=0.5, start=start)
    assert (result.status, result.stop) == ("feasible", "gap")
    if solver == "glpk":  # it reports a bound only with a proof
        assert result.bound is None
    else:
        assert 0 < result.gap <= 0.5


@every_solver
def test_no_default_gap_hides_a_better_plan(solver):
    far = cd.DoorProblem(TINY.flows, TINY.distances + 20_000, TINY.inbound_capacity, TINY.outbound_capacity)
    assert_proves(cd.solve(far, "M20", solver=solver), far)


@every_solver
def test_plans_that_differ_in_the_eighth_digit_give_no_false_bound(solver):
    for seed in range(3):
        dock = cd.generate("5x3S30", seed)
        far = cd.DoorProblem(dock.flows, dock.distances + 1e7, dock.inbound_capacity, dock.outbound_capacity)
        assert run_solver(build(far, "M20"), Job(solver=solver)).bound <= optimum(far)


@every_precise_solver
@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_tolerances_do_not_depend_on_the_units(solver, scale):
    scaled = cd.DoorProblem(
        TINY.flows * scale, TINY.distances, TINY.inbound_capacity * scale, TINY.outbound_capacity * scale
    )
    result = cd.solve(scaled, "M20", solver=solver)
    assert result.objective == pytest.approx(optimum(TINY) * scale)
    assert result.gap < 1e-7


@every_precise_solver
def test_a_plan_that_fits_only_within_the_solvers_tolerance_is_cut_off(solver):
    problem = cd.DoorProblem([[0.5], [0.50000003]], [[1], [5]], 1, 2)
    assert_proves(cd.solve(problem, "M20", solver=solver), problem)


@every_solver
def test_infeasibility_without_a_simple_reason_is_proved(solver):
    problem = cd.DoorProblem([[2], [2], [2], [4]], [[1], [2]], 5, 10)
    result = cd.solve(problem, "M20", solver=solver)
    assert (result.status, result.bound, result.notes) == ("infeasible", None, ())


@every_solver
def test_no_time_gives_unknown(solver):
    result = cd.solve(HARD, hard_model(solver), solver=solver, time_limit=0)
    assert (result.status, result.stop, result.objective) == ("unknown", "time", None)


@every_solver
@pytest.mark.parametrize("name", FORMULATIONS)
def test_the_solver_itself_holds_the_start_under_a_tiny_limit(name, solver):
    if name == "Q" and not about(solver).takes_quadratic:
        pytest.skip("it takes no quadratic objective")
    problem = cd.generate("9x4S10" if solver in ("highs", "scip") else "6x3S10")
    start = cd.solve(problem, "pts1", iterations=500)
    result = with_least_time(problem, name, solver, start)
    assert result.details["start_objective"] == start.objective
    assert_holds_the_start(result, solver)


@every_solver
def test_a_start_can_be_a_method_or_a_file(solver, start, tmp_path):
    cd.write_result(start, tmp_path / "start.json")
    for source in ("pts1", tmp_path / "start.json"):
        result = with_least_time(HARD, hard_model(solver), solver, source)
        assert result.details["start_objective"] <= start.objective
        assert_holds_the_start(result, solver)


def test_a_start_that_breaks_a_capacity_is_reported_and_not_used():
    result = cd.solve(TINY, "M20", start=cd.DoorPlan([0] * 5, [0] * 5))
    assert_proves(result, TINY)
    assert "the start was not used: inbound door 0" in result.notes[0]


@every_solver
def test_ctrl_c_keeps_the_incumbent_and_prints_nothing(solver, start, capfd):
    if solver == "xpress":
        pytest.skip("Xpress ends the whole process")
    # A solver that is stopped before it has read the start has no incumbent. Then Ctrl-C comes later the next time.
    for looks in 2 ** np.arange(2, 13):
        with ctrl_c_at(threads, "wait", call=looks):
            result = cd.solve(HARD, hard_model(solver), solver=solver, start=start)
        if result.details["solver_objective"] is not None or solver == "glpk":
            break
    assert (result.status, result.stop) == ("feasible", "interrupted")
    assert_holds_the_start(result, solver)
    assert capfd.readouterr() == ("", "")


@every_solver
def test_an_unknown_option_is_an_error(solver):
    with pytest.raises(cd.InputError, match=r"option.*presolv"):
        cd.solve(TINY, "M20", solver=solver, options={"presolv": "off"})


NODE_LIMITS = {
    "highs": "mip_max_nodes",
    "scip": "limits/nodes",
    "gurobi": "NodeLimit",
    "cplex": "mip_limits_nodes",
    "cbc": "maxNodes",
}


@on_solvers(*NODE_LIMITS)
def test_options_reach_the_solver_and_do_not_stick(solver):
    assert cd.solve(HARD, hard_model(solver), solver=solver, options={NODE_LIMITS[solver]: 0}).stop == "iterations"
    result = cd.solve(TINY, "M00", solver=solver)
    assert result.status == "optimal" and result.details["nodes"] >= 1


@every_solver
def test_threads_can_change_within_a_process(solver):
    assert {cd.solve(TINY, "M20", solver=solver, threads=threads).status for threads in (1, 2, 1)} == {"optimal"}


def test_q_goes_to_scip_and_has_no_lp_bound():
    assert cd.solve(TINY, "Q").details["solver"] == "scip"
    with pytest.raises(cd.InputError, match="HiGHS cannot solve"):
        cd.solve(TINY, "Q", solver="highs")
    with pytest.raises(cd.InputError, match="not convex"):
        cd.bound(TINY, "lp:Q")
    with pytest.raises(cd.InputError, match="not convex"):
        run_solver(build(TINY, "Q"), Job(), relax=True)


@every_solver
def test_a_mutable_cost_is_a_number(solver):
    model = pyo.ConcreteModel()
    model.x, model.price = pyo.Var(domain=pyo.Integers, bounds=(0, 9)), pyo.Param(initialize=2, mutable=True)
    model.row, model.cost = pyo.Constraint(expr=2 * model.x >= 3), pyo.Objective(expr=model.price * model.x + 1)
    assert run_solver(model, Job(solver=solver)).bound == pytest.approx(5)
    model.price = 10
    assert run_solver(model, Job(solver=solver)).bound == pytest.approx(21)


def test_any_multipliers_prove_a_bound_and_the_duals_prove_the_lp_value():
    model = build(TINY, "M21", relax=True)
    run, matrix = run_solver(model, Job()), translate(model)
    duals = np.array([run.duals[row] for row in matrix.rows])
    assert run.bound == pytest.approx(run.objective)
    assert all(run.duals[row] <= 1e-9 for row in model.lifted_inbound.values())
    for noise in np.random.default_rng(1).normal(size=(20, len(duals))):
        assert matrix.bound_from(duals + noise) <= run.objective


@every_solver
def test_an_lp_that_is_cut_short_claims_no_more_than_its_value(solver):
    value = hard_lp_value()
    runs = [cd.bound(HARD, "lp:M21", solver=solver, time_limit=seconds) for seconds in (1e-6, 0.02)]
    assert all((run.bound or 0) <= value * (1 + 1e-9) for run in runs)
    assert runs[0].stop == "time" or solver == "glpk"  # which counts in whole seconds
