"""Every method and bound for schedules against exhaustive search."""

import functools
import itertools
import math

import numpy as np
import pytest
from pysat.solvers import Solver

import crossdock as cd
from crossdock.exact.schedule import method as exact_method
from crossdock.exact.schedule.cores import CoreSearch
from crossdock.formulations import build
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.schedule.annealing import anneal, annealer_for
from crossdock.heuristics.schedule.board import board_of, timetable_in, total_cost
from crossdock.heuristics.schedule.fcfs import in_order_of_arrival
from crossdock.problems.schedule.outlook import Outlook
from tests.clock import ctrl_c_at
from tests.schedule import random_schedule, schedule_optimum
from tests.support import on_solvers

pytestmark = pytest.mark.usefixtures("still_clock")


@functools.cache
def cases():
    return [(problem, schedule_optimum(problem)) for problem in map(random_schedule, range(40))]


@pytest.fixture(autouse=True)
def unguarded(monkeypatch):
    monkeypatch.setattr("crossdock.api.solve.rival_cost", lambda *_: math.inf)


def assert_solves(method, **settings):
    proofs = 0
    for problem, optimum in cases():
        result = cd.solve(problem, method, **settings)
        assert not any("dropped" in note for note in result.notes)
        if optimum == math.inf:
            assert result.solution is None
            continue
        assert result.bound <= optimum * (1 + 1e-12) <= result.objective * (1 + 2e-12)
        if result.status == "optimal" or problem.whole_costs:
            assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=1e-7))
            proofs += 1
    assert proofs >= 20


@pytest.mark.quick
def test_exact():
    assert_solves("exact")


def test_exact_without_a_first_plan(monkeypatch):
    monkeypatch.setattr(exact_method, "brief_plan", lambda *_: None)
    for problem, optimum in (case for case in cases() if case[0].whole_costs):
        result = cd.solve(problem, "exact")
        assert (result.status, result.objective) == (
            ("optimal", optimum) if optimum < math.inf else ("infeasible", None)
        )


def test_a_coarse_grid_only_bounds(monkeypatch):
    monkeypatch.setattr(exact_method, "_MOST_EXACT_STEPS", 0)
    problem = cd.generate("schedule_5x1C")
    rough, best = cd.solve(problem, "exact"), cd.solve(problem, "milp")
    assert rough.bound < best.objective and rough.stop == "gap" and "steps of 2 min" in rough.notes[0]


@on_solvers("highs", "scip")
def test_the_mip(solver):
    assert_solves("milp", solver=solver)


def test_auto():
    assert_solves("auto", iterations=5)


def test_search_finds_each_optimum():
    for problem, optimum in cases():
        result = cd.solve(problem, "search", iterations=300)
        assert (math.inf if result.solution is None else result.objective) == pytest.approx(optimum)


def test_the_bounds_hold_and_prices_raise_some():
    raised = 0
    for problem, optimum in (case for case in cases() if case[1] < math.inf):
        alone, priced = cd.bound(problem, "alone"), cd.bound(problem, "lagrangian", iterations=100)
        assert alone.details["unavoidable"] - 1e-9 <= alone.bound <= priced.bound <= optimum + 1e-9
        raised += priced.bound > alone.bound + 1e-6
    assert raised >= 5


def test_prices_prove_a_yard_that_only_waits():
    rng = np.random.default_rng(0)
    arrivals, durations = rng.integers(0, 200, 12), rng.integers(20, 90, 12)
    trucks = np.column_stack([arrivals, arrivals + durations, np.full(12, math.inf), durations])
    result = cd.solve(cd.ScheduleProblem([], trucks, [], np.zeros((1, 3))), iterations=2_000)
    assert result.status == "optimal" and result.objective > 0 and result.details["steps"] == ["search", "lagrangian"]


@pytest.mark.parametrize("seed", range(8))
def test_the_board_has_the_evaluator_s_cost_after_any_moves(seed):
    rng = np.random.default_rng(seed)
    drawn = cd.generate("schedule_12x3C", seed)
    flows = drawn.flows * [1, 1, 1, 0.01]
    if are_shared := bool(seed % 2):
        flows[::3, :2] = flows[::3, 1::-1]
    problem = cd.ScheduleProblem(
        drawn.inbound,
        drawn.outbound,
        flows,
        drawn.distances,
        20,
        shared_doors=are_shared,
        buffer=seed % 3,
        truck_penalties=30,
    )
    outlook = Outlook(problem)
    board = board_of(outlook, in_order_of_arrival(problem), np.full(24, np.inf), math.inf)
    annealer, stream = annealer_for(board), stream_from(rng)
    for temperature in np.geomspace(50, 0.5, 30):
        anneal(board, annealer, np.arange(24), np.array([temperature]), stream)
        evaluation = problem.evaluate(problem.plan_of(timetable_in(board.now, 24)))
        assert evaluation.feasible and evaluation.cost == pytest.approx(outlook.lost + total_cost(board))


@pytest.mark.parametrize("seed", range(30))
def test_cores_find_the_cheapest_model_of_any_formula(seed):
    rng = np.random.default_rng(seed)
    clauses = [(-1 - rng.choice(9, rng.integers(2, 4), replace=False)).tolist() for _ in range(25)]
    wishes = dict(zip(range(1, 10), rng.integers(1, [4, 200][seed % 2], 9).tolist(), strict=True))
    models = itertools.product(*((-variable, variable) for variable in wishes))
    least = min(
        sum(wishes.get(-literal, 0) for literal in model)
        for model in models
        if all(set(model) & set(own) for own in clauses)
    )
    with Solver(name="minisat22", bootstrap_with=clauses) as solver:
        search = CoreSearch(solver, 9, dict(wishes), lambda: False)
        *_, model = search.models()
    assert search.bound == least == sum(wishes.get(-literal, 0) for literal in model)


def test_the_model_has_no_rows_on_the_times_of_decided_transfers():
    inbound, outbound = [[0, 5, 9, 5], [48, 90, 90, 5], [90, 99, 99, 5]], [[50, 60, 70, 5]]
    problem = cd.ScheduleProblem(inbound, outbound, [[truck, 3, 1, 9] for truck in range(3)], [[3]])
    model = build(problem)
    timed = [str(row.expr) for row in model.transfers.values() if "wait" in str(row.expr)]
    assert list(model.F) == [(0, 3), (1, 3)] and len(timed) == 1 and "missed[1,3]" in timed[0]
    assert cd.solve(problem, "milp").objective == 9 + 1


def test_a_start_is_kept_or_beaten_by_every_method():
    problem = cd.generate("schedule_6x2C")
    start = cd.solve(problem, "fcfs")
    best = cd.solve(problem, "exact", start=start.solution)
    assert best.comparison.saving == start.objective - best.objective > 0 and best.comparison.moves
    for method, settings in (("search", {"iterations": 1}), ("milp", {}), ("auto", {})):
        again = cd.solve(problem, method, start=best.solution, **settings)
        assert again.solution == best.solution and "start_in_model" not in again.details


def test_a_truck_that_cannot_be_served_is_named():
    result = cd.solve(cd.ScheduleProblem([], [[10, 12, 14, 5]], [], [[0]]))
    assert (result.status, result.notes) == (
        "infeasible",
        ("truck out0 must be served by 14, and cannot end before 15",),
    )
    assert cd.solve(cd.ScheduleProblem([], [[0, 5, 9, 5]] * 2, [], [[0]]), iterations=5).status == "infeasible"


def test_a_seed_and_iterations_decide_the_search():
    problem = cd.generate("schedule_20x3C")
    first, again, other = (cd.solve(problem, "search", iterations=300, seed=seed).solution for seed in (1, 1, 2))
    assert first == again != other


def test_ctrl_c_leaves_exact_with_its_plan_and_a_true_bound():
    problem = cd.generate("schedule_8x2C")
    with ctrl_c_at(CoreSearch, "_pay_for", call=3):
        stopped = cd.solve(problem, "exact")
    assert stopped.stop == "interrupted" and stopped.details["cores"] == 3 and 0 < stopped.bound < stopped.objective


def test_a_user_s_heuristic_bound_and_inequalities():
    @cd.heuristic(problem="schedule")
    def one_by_one(problem, job):
        return cd.solve(problem, "fcfs").solution

    @cd.lower_bound(problem="schedule")
    def all_freight(problem, job):
        return problem.transfers.penalty.sum()

    def unserved_trucks_do_not_wait(model, problem):
        for t in model.T:
            yield model.wait[t] <= model.wait[t].ub * model.served[t]

    def nobody_waits(model, problem):
        for t in model.T:
            yield model.wait[t] <= 0

    assert cd.check_method(one_by_one, problem="schedule", instances=15).verdict == "valid"
    assert cd.check_method(all_freight, problem="schedule", instances=15).verdict == "invalid"
    problem = cd.generate("schedule_4x2C")
    with_rows = cd.solve(problem, "milp", inequalities=[unserved_trucks_do_not_wait])
    assert with_rows.objective == cd.solve(problem).objective < cd.solve(problem, one_by_one).objective
    assert with_rows.details["rows_added"] == 8
    assert (
        cd.solve(problem, "milp", inequalities=[nobody_waits], start=with_rows).details["start_in_model"] == "forbidden"
    )


def test_exact_keeps_its_first_plan_if_the_clauses_would_take_too_long(work_clock):
    result = cd.solve(cd.generate("schedule_50x8C"), "exact", time_limit=0.2)
    assert result.status == "feasible" and "writing the clauses would take" in result.notes[0]


@pytest.mark.parametrize("report", ["summary", "schedules"])
def test_a_study_of_every_method(report, cli, tmp_path):
    methods = ["auto", "search", "exact", "milp", "fcfs", "alone", "lagrangian"]
    runs = f'[[runs]]\ninstances = "Gen_schedule_3x2C"\nmethods = {methods}\n'
    (tmp_path / "study.toml").write_text(f'report = "{report}"\n{runs}')
    code, out, _ = cli("run", "study.toml", "--out", "study", "--workers", 1)
    assert code == 0 and "failed" not in out and "no table shows" not in out
    assert all(method in (tmp_path / "study/report.md").read_text() for method in methods)
