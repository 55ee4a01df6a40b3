import itertools
import math

import numpy as np
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.formulations import build
from crossdock.job import Job
from crossdock.relaxations.doors.lagrangian import subproblem
from crossdock.relaxations.doors.lagrangian.lifted import ThesisRelaxation
from crossdock.relaxations.doors.lagrangian.nassief import NassiefRelaxation, knapsack
from crossdock.relaxations.doors.lagrangian.plans import repaired
from crossdock.relaxations.doors.lagrangian.start import lp_duals
from crossdock.relaxations.subgradient import Solved, ascend
from crossdock.solvers.run import run_solver
from crossdock.stopping import Stop
from tests.clock import ctrl_c_at
from tests.support import optimum, random_problem

PROBLEM = cd.generate("7x3S15")


@pytest.mark.parametrize("kind", [ThesisRelaxation, NassiefRelaxation])
@pytest.mark.parametrize("seed", range(10))
def test_the_subproblem_equals_the_same_subproblem_as_a_mip(kind, seed):
    problem = random_problem(seed, trucks=5)
    relaxation, rng = kind(problem, nodes=10**6), np.random.default_rng(seed)
    multipliers = rng.normal(0, 2, len(relaxation.nonnegative))
    multipliers = np.where(relaxation.nonnegative, multipliers.clip(0), 20 * multipliers)
    model = build(problem, kind.MODEL, binary_z=True)
    rows = [row for name in relaxation.priced for row in model.component(name).values()]
    prices = pyo.quicksum(price * (row.body - row.upper) for price, row in zip(multipliers, rows, strict=True))
    model.cost.expr = model.cost.expr + prices
    for row in rows:
        row.deactivate()
    solved = relaxation.solve(multipliers, Job())
    assert solved.exact and solved.bound <= solved.value
    assert solved.bound == pytest.approx(run_solver(model, Job()).bound, abs=1e-4)
    other = np.where(relaxation.nonnegative, rng.random(len(multipliers)), multipliers + 1)
    assert relaxation.solve(other, Job()).value <= solved.value + solved.subgradient @ (other - multipliers) + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_a_subproblem_that_is_cut_short_proves_no_more_than_its_optimum(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    costs = rng.normal(size=(7, 3, 6, 4)), rng.normal(size=(7, 3)), rng.normal(size=(6, 4))
    best = min(
        costs[1][range(7), x].sum() + (costs[2] + costs[0][range(7), x].sum(axis=0)).min(axis=1).sum()
        for x in itertools.product(range(3), repeat=7)
    )
    monkeypatch.setattr(subproblem, "_SLICE_SECONDS", 0)

    def minimise(nodes, job):
        subproblems = subproblem.Subproblems((7, 6, 3, 4), nodes or 1)
        subproblems.prices = rng.normal(size=(7, 3, 6))  # any prices leave the subproblem as it is
        return subproblems.minimise(subproblem.Costs(*costs), job, thorough=nodes is None)

    found = minimise(None, Job())
    assert found.exact and (found.value, found.bound) == pytest.approx((best, best))
    assert best - 1 <= minimise(None, Job(Stop(target=best - 1))).bound <= best
    for slices in (1, 10, 60):
        calls = itertools.count()
        monkeypatch.setattr(Job, "halted", lambda _, calls=calls, slices=slices: next(calls) >= slices)
        for nodes in (3, None):
            found = minimise(nodes, Job())
            assert found.bound <= best <= found.value + 1e-9


@pytest.mark.parametrize("seed", range(30))
def test_the_knapsack_is_exact_or_says_by_how_much_it_may_not_be(seed):
    rng = np.random.default_rng(seed)
    gains, volumes = rng.uniform(1, 9, 8), rng.integers(0, 9, 8) * 1.0
    order = np.argsort(volumes / gains)
    gains, volumes, sets = gains[order], volumes[order], np.array(list(itertools.product([0, 1], repeat=8)))
    most = (sets @ gains)[sets @ volumes <= 13].max()
    for nodes in (2, 10_000):
        taken, best = np.zeros((2, 8), dtype=bool)
        unproved = knapsack(gains, volumes, 13.0, taken, best, nodes)
        assert volumes @ best <= 13 and gains @ best + unproved >= most - 1e-9
    assert unproved == 0


@pytest.mark.parametrize("seed", range(48))
@pytest.mark.quick
def test_no_variant_passes_the_optimum(seed):
    problem = random_problem(seed, trucks=5)
    result = cd.bound(
        problem,
        "lagrangian",
        iterations=60,
        relaxation=["nassief", "knapsacks", "thesis", "knapsacks", "thesis"][seed % 5],
        update=["thesis", "volume"][seed // 2 % 2],
        multipliers=["zero", "duals"][seed // 4 % 2],
        nodes=[1, 1000][seed // 8 % 2],
        upper=["pts1", "greedy", 1e6][seed // 16],
    )
    assert not any("dropped" in note for note in result.notes)
    assert result.bound <= optimum(problem) * (1 + 1e-9) if result.bound is not None else math.isinf(optimum(problem))


@pytest.mark.parametrize("update", ["thesis", "volume"])
def test_from_the_duals_it_starts_at_the_lp_and_climbs(update):
    lp, relaxation = cd.bound(PROBLEM, "lp:M21").bound, "lagrangian"
    assert cd.bound(PROBLEM, relaxation, iterations=1, nodes=1, update=update).bound >= lp - 1e-6
    result = cd.bound(PROBLEM, relaxation, iterations=500, update=update)
    assert lp + 5 < result.bound <= optimum(PROBLEM)
    bounds = [point.bound for point in result.trace if point.bound is not None]
    assert bounds == sorted(bounds) and len(bounds) > 10


def test_the_lp_duals_are_good_multipliers_for_nassiefs_relaxation_too():
    model, relaxation = build(PROBLEM, "M301", relax=True), NassiefRelaxation(PROBLEM, 1000)
    run = run_solver(model, Job())
    duals = [-run.duals[row] for name in relaxation.priced for row in model.component(name).values()]
    assert relaxation.solve(np.array(duals), Job()).bound >= run.bound - 1e-3


def test_ctrl_c_leaves_a_proved_bound(still_clock):
    problem = cd.generate("15x7S20")
    upper = cd.solve(problem, "pts1").objective
    with ctrl_c_at(cd.Stop, "reason", call=3):
        result = cd.bound(problem, "lagrangian", multipliers="zero", upper=upper, nodes=10**15)
    assert result.stop == "interrupted" and 8 * problem.total_flow - 1e-6 <= result.bound < upper


def test_any_relaxation_and_update_plug_in():
    class Covering:
        """Minimise 3x over x in {0, 1, 2} with x >= 1 priced. The optimum is 3."""

        nonnegative = np.array([True])

        def solve(self, multipliers, job, thorough=False):
            value, x = min((3 * x + multipliers[0] * (1 - x), x) for x in range(3))
            return Solved(value, value, np.array([1.0 - x]))

    ascent = ascend(Covering(), lambda now, solved: now + solved.subgradient, np.zeros(1), 9, Job(Stop(iterations=9)))
    assert (ascent.bound, ascent.stop) == (3, "iterations")


def test_the_lp_s_prices_give_the_first_subproblem_the_lp_s_bound_before_any_search():
    problem = cd.generate("16x6S10")
    relaxation = ThesisRelaxation(problem, nodes=1)
    start = relaxation.start_from(lp_duals(problem, "M21", Job()), Job())
    solved = relaxation.solve(start.multipliers, Job())
    assert not solved.exact and solved.bound >= start.bound - 1e-3 > 8.1 * problem.total_flow


def test_levels_are_proved_on_the_way_to_multipliers_whose_own_proof_is_too_long(still_clock):
    class Steep:
        """Its value is 10 times the multiplier, up to 100. To prove a level takes longer the higher both are."""

        nonnegative = np.array([True])

        def solve(self, multipliers, job, thorough=False):
            value = min(100.0, 10.0 * multipliers[0])
            level = min(value, math.inf if job.stop.target is None else job.stop.target)
            seconds = 1.1 ** (level + multipliers[0]) if thorough else 1.0
            is_proved = thorough and seconds <= job.seconds_left
            still_clock.now += min(seconds, job.seconds_left)
            return Solved(level if is_proved else 0.0, value, np.ones(1), is_proved and level == value)

    job = Job(Stop(2000, iterations=11))
    ascent = ascend(Steep(), lambda now, _: now + 1, np.zeros(1), 1000, job, bound=0.0)
    assert ascent.stop == "time" and 55 < ascent.bound <= 10 * ascent.multipliers[0] < 100


def test_a_value_that_seems_to_meet_the_known_cost_does_not_take_all_the_time(still_clock):
    class Deceptive:
        """Its search finds nothing below 100, and a level takes 1.1 to its power in seconds."""

        nonnegative = np.array([True])

        def solve(self, multipliers, job, thorough=False):
            level = min(100.0, job.stop.target or math.inf)
            is_proved = thorough and 1.1**level <= job.seconds_left
            still_clock.now += min(1.1**level, job.seconds_left) if thorough else 0
            return Solved(level if is_proved else 0.0, 100.0, np.ones(1), exact=False)

    ascent = ascend(Deceptive(), lambda now, _: now, np.zeros(1), 100, Job(Stop(2000)), bound=0.0)
    assert ascent.stop == "time" and 60 < ascent.bound < 80


def test_an_ascent_that_missed_a_solution_falls_back_to_multipliers_on_its_way():
    class Hidden:
        """Its value is the least of 10 m and 110 - 10 m, and only a thorough search first finds the second."""

        nonnegative, has_found_it = np.array([True]), False

        def solve(self, multipliers, job, thorough=False):
            self.has_found_it |= thorough and multipliers[0] > 5.5
            value = min(10 * multipliers[0], 110 - 10 * multipliers[0] if self.has_found_it else math.inf)
            return Solved(value if thorough else 0.0, value, np.ones(1), exact=thorough)

    ascent = ascend(Hidden(), lambda now, _: now + 1, np.zeros(1), 1000, Job(Stop(iterations=11)), bound=0.0)
    assert 50 <= ascent.bound <= 55


def test_a_first_value_that_was_too_high_does_not_discredit_the_highest(still_clock):
    class TooHighAtFirst:
        """Its value is 10 m, but a quick search finds only 5 at zero. A proof takes 1.1 to the power of its level."""

        nonnegative = np.array([True])

        def solve(self, multipliers, job, thorough=False):
            value = 10 * multipliers[0]
            if not thorough:
                return Solved(-10.0, value or 5.0, np.ones(1), exact=False)
            level = min(value, job.stop.target or math.inf)
            is_proved = 1.1**level <= job.seconds_left
            still_clock.now += min(1.1**level, job.seconds_left)
            return Solved(level if is_proved else -10.0, value, np.ones(1), is_proved and level == value)

    ascent = ascend(TooHighAtFirst(), lambda now, _: now + 1, np.zeros(1), 1000, Job(Stop(2000, iterations=11)))
    assert ascent.bound > 55


def test_it_ends_once_it_has_stalled_unless_the_iterations_are_counted():
    stalled = cd.bound(PROBLEM, "lagrangian", relaxation="nassief")
    assert stalled.stop == "no_improvement" and stalled.details["iterations"] < 700
    assert cd.bound(PROBLEM, "lagrangian", relaxation="nassief", iterations=700, nodes=1).stop == "iterations"


@pytest.mark.parametrize("settings", [{}, {"relaxation": "knapsacks"}, {"subproblem": "solver"}])
def test_an_update_and_a_repair_see_the_subproblem_s_solution(settings):
    seen, repaired = [], []

    def update(multipliers, solved):
        seen.append((solved.x, solved.y))
        return multipliers + 0.01 * solved.subgradient

    def all_at_one_door(problem, x, y):
        repaired.append((x, y))
        return cd.DoorPlan([0] * 5, [0] * 5)

    problem = cd.generate("5x3S30")
    result = cd.bound(problem, "lagrangian", iterations=2, upper=1e5, update=update, repair=all_at_one_door, **settings)
    x, y = repaired[0]
    assert x.shape == y.shape == (5, 3) and (x.sum(axis=1) == 1).all() and (y.sum(axis=1) == 1).all()
    assert all(np.array_equal(seen_x, x) for seen_x, _ in seen[:1]) and (seen or result.status == "optimal")
    assert result.objective == optimum(problem)  # the tabu search has mended and improved that plan


def test_its_own_repairs_give_a_plan_and_a_gap():
    result = cd.bound(PROBLEM, "lagrangian", upper=1e5, iterations=30)
    assert result.objective == optimum(PROBLEM) and result.gap > 0 and result.details["repairs"] > 5
    assert cd.bound(PROBLEM, "lagrangian", upper=1e5, iterations=30, repair="none").solution is None


def test_our_repair_keeps_the_trucks_that_fit():
    problem = cd.DoorProblem([[5, 0], [0, 4], [1, 0]], [[1, 2], [2, 1]], 6, 10)
    plan = repaired(problem, np.array([[1.0, 0], [1, 0], [1, 0]]), np.array([[0.0, 1], [1, 0]]))
    assert plan == cd.DoorPlan([0, 1, 0], [1, 0])


def test_a_faulty_repair_is_named():
    with pytest.raises(cd.InputError, match="the plan has 1 origins"):
        cd.bound(PROBLEM, "lagrangian", iterations=2, repair=lambda problem, x, y: cd.DoorPlan([0], [0]))
