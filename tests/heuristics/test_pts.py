import itertools
import logging
import math

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import crossdock as cd
from crossdock.heuristics.doors.layout import door_costs, move_truck
from crossdock.heuristics.doors.pts.construction import construct
from crossdock.heuristics.doors.pts.search import BEST, CURRENT, begin, iterate
from tests.clock import ctrl_c_at
from tests.support import needs_data, optimum, random_problem

both_variants = pytest.mark.parametrize("method", ["pts1", "pts2"])
PROBLEM = cd.generate("20x6S15")
GO_ON = np.zeros(1, dtype=np.int64)
compiled_move = numba.njit(lambda side, other, truck, door: move_truck(side, other, truck, door))
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def started(problem, seed, tabu_size=2):
    rng = np.random.default_rng(seed)
    return begin(problem, construct(problem, rng), rng, tabu_size, best_of=3)


def current(search):
    return cd.DoorPlan(*(around.layout.door for around in search.sides))


def assert_consistent(problem, search):
    plan = current(search)
    assert search.costs[CURRENT] == pytest.approx(problem.evaluate(plan).cost, abs=1e-7)
    for around, side, own, other in zip(search.sides, problem.sides, plan.sides, plan.sides[::-1], strict=True):
        np.testing.assert_allclose(around.layout.cost[:, : side.doors], door_costs(side, other), atol=1e-7)
        np.testing.assert_allclose(around.layout.room, side.limit - side.loads(own), atol=1e-9)
        for door, count in enumerate(around.layout.taken):
            assert sorted(around.layout.members[door, :count]) == [t for t, at in enumerate(own) if at == door]


@seeded
@given(st.integers(0, 10_000), st.lists(st.tuples(st.integers(0, 1), st.integers(0, 99), st.integers(0, 99))))
def test_incremental_costs_equal_the_evaluators_after_any_moves(seed, moves):
    problem = random_problem(seed, trucks=8, doors=5)
    search = started(problem, seed)
    for which, truck, door in moves:
        side, other = search.sides[which].layout, search.sides[1 - which].layout
        search.costs[CURRENT] += compiled_move(side, other, truck % len(side.door), door % len(side.room))
    assert_consistent(problem, search)


@seeded
@given(st.integers(0, 10_000), st.sampled_from([1, 2]))
def test_the_search_keeps_its_costs_and_once_feasible_its_capacities(seed, variant):
    problem = random_problem(seed, trucks=9, doors=5)
    search = started(problem, seed)
    for _ in range(12):
        iterate(search, variant, 3, 40, GO_ON)
        assert_consistent(problem, search)
        if math.isfinite(search.costs[BEST]):
            best = problem.evaluate(cd.DoorPlan(*search.best_doors))
            assert best.feasible and problem.evaluate(current(search)).feasible
            assert best.cost == pytest.approx(search.costs[BEST], abs=1e-7)


@pytest.mark.parametrize("variant", [1, 2])
def test_no_move_returns_to_a_plan_on_the_tabu_list(variant):
    search = started(cd.generate("6x3S30"), 1, tabu_size=5)
    visited = [current(search)]
    for _ in range(400):
        iterate(search, variant, 4, 1, GO_ON)
        if current(search) != visited[-1]:
            assert current(search) not in visited[-6:]
            visited.append(current(search))
    assert len(visited) > 100


@both_variants
@pytest.mark.quick
def test_small_instances_are_mostly_solved_and_never_misreported(method):
    hits = feasible = 0
    for seed in range(120):
        problem = random_problem(seed, trucks=5)
        result, best = cd.solve(problem, method, iterations=1500), optimum(problem)
        assert not any("dropped" in note for note in result.notes)
        assert (result.status == "feasible") == math.isfinite(best)
        feasible += math.isfinite(best)
        hits += result.objective == pytest.approx(best)
    assert hits >= 0.85 * feasible > 40


@both_variants
def test_finding_nothing_is_unknown_not_infeasible(method):
    result = cd.solve(cd.DoorProblem([[2], [2], [2], [4]], [[1], [2]], 5, 10), method, iterations=500)
    assert (result.status, result.solution, result.stop) == ("unknown", None, "iterations")


@both_variants
def test_a_seed_and_an_iteration_count_give_one_result_however_it_is_sliced(method, monkeypatch):
    first = cd.solve(PROBLEM, method, iterations=3000, seed=5)
    monkeypatch.setattr("crossdock.heuristics.slices.SLICE_SECONDS", 1e-5)
    second = cd.solve(PROBLEM, method, iterations=3000, seed=5)
    assert (first.solution, first.details) == (second.solution, {"iterations": 3000})
    assert [point.objective for point in first.trace] == [point.objective for point in second.trace]
    assert first.solution != cd.solve(PROBLEM, method, iterations=30, seed=6).solution


def test_the_papers_iteration_count_is_the_default():
    assert cd.solve(cd.generate("20x2S30"), "pts1", candidates=2).details["iterations"] == 100_000
    assert cd.solve(cd.generate("21x2S30"), "pts1", candidates=2).details["iterations"] == 200_000


@pytest.mark.parametrize(
    ("size", "candidates"),
    [("15x7S30", 15), ("20x9S30", 20), ("12x10S60", 18), ("20x10S30", 30), ("25x10S30", 30), ("50x10S30", 50)],
)
def test_only_few_trucks_at_many_doors_get_more_candidates_than_in_the_paper(size, candidates):
    problem = cd.generate(size)
    by_default = cd.solve(problem, "pts1", iterations=200)
    assert by_default.solution == cd.solve(problem, "pts1", iterations=200, candidates=candidates).solution


def test_on_20x10_the_default_candidates_beat_the_papers_number():
    problems = [cd.generate(f"20x10S{slack}") for slack in (5, 10, 15)]

    def total_cost(**parameters):
        runs = itertools.product(problems, range(3))
        return sum(cd.solve(problem, "pts1", seed=seed, **parameters).objective for problem, seed in runs)

    assert total_cost() < total_cost(candidates=20)


def test_the_first_stop_rule_to_hold_ends_the_run():
    full = cd.solve(PROBLEM, "pts1", iterations=3000)
    costs = [point.objective for point in full.trace]
    assert costs == sorted(set(costs), reverse=True) and costs[-1] == full.objective
    reached = cd.solve(PROBLEM, "pts1", stop=cd.Stop(iterations=3000) | cd.Stop(target=costs[3]))
    assert (reached.stop, reached.objective) == ("target", costs[3])
    stalled = cd.solve(PROBLEM, "pts1", stop=cd.Stop(no_improvement=200))
    assert stalled.stop == "no_improvement"
    last_gain = stalled.details["iterations"] - 200
    assert cd.solve(PROBLEM, "pts1", iterations=last_gain).objective == stalled.objective
    assert cd.solve(PROBLEM, "pts1", iterations=last_gain - 1).objective > stalled.objective
    assert cd.solve(PROBLEM, "pts1", iterations=10**12, time_limit=0.1).stop == "time"


def test_ctrl_c_returns_the_best_plan_so_far():
    with ctrl_c_at(cd.Stop, "reason", call=3):
        result = cd.solve(PROBLEM, "pts1", iterations=10**12)
    assert (result.status, result.stop) == ("feasible", "interrupted")


def test_the_first_call_says_that_it_compiles_and_keeps_that_time_apart(caplog, monkeypatch):
    from crossdock.machine.compiled import _Announcer
    from crossdock.monitor import Monitor

    monkeypatch.setattr(_Announcer, "said", False)
    monitor = Monitor()
    with caplog.at_level(logging.INFO, "crossdock"):
        numba.njit(lambda value: value + 1)(1)
    assert "compiling" in caplog.text
    assert monitor.compile_seconds > 0


@pytest.mark.parametrize("seed", range(4))
def test_exhaustive_exploration_finds_the_best_exchange_of_any_two_subsets(seed):
    problem = cd.generate("9x3S20", seed)
    start = cd.solve(problem, "pts1", stop=cd.Stop(target=1e9)).solution
    costs = []
    for which, doors in enumerate(start.sides):
        for pair in itertools.combinations(range(3), 2):
            for changed in itertools.product(*(pair if door in pair else [door] for door in doors)):
                if {old for old, new in zip(doors, changed, strict=True) if old != new} == set(pair):
                    plan = cd.DoorPlan(changed, start.outbound) if which == 0 else cd.DoorPlan(start.inbound, changed)
                    costs += [problem.evaluate(plan).cost] * problem.evaluate(plan).feasible
    exhaustive, prefixes = (cd.solve(problem, "swaps", start=start, exhaustive=flag) for flag in (True, False))
    assert exhaustive.objective == min(*costs, problem.evaluate(start).cost) <= prefixes.objective
    assert exhaustive.details["evaluated"] == len(costs) > prefixes.details["evaluated"] > 0


@needs_data
@both_variants
def test_a_tight_published_optimum_is_reached(method):
    assert cd.solve(cd.read("SetA_12x6S5"), method).objective == 10891
