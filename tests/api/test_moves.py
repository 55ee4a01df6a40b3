"""A limit on the moves from today's plan."""

import itertools
import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.heuristics.doors.packed import packed_plan
from crossdock.job import Job
from crossdock.problems.doors.groups import groups_of
from crossdock.relaxations.doors.assignment import moves as near_today
from crossdock.relaxations.doors.assignment import transport
from tests.moves import count_moves, draw_today, within
from tests.soak.instances import _rules
from tests.support import door_plans, limited, random_problem


def drawn(seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(seed, line=seed % 2 == 0)
    if seed % 3 == 1:
        capacities = problem.inbound_capacity, problem.outbound_capacity
        problem = cd.DoorProblem(problem.flows, problem.distances, *capacities, **_rules(rng, problem))
    plans = door_plans(problem)
    return problem, plans, *draw_today(rng, problem, plans)


def every_limit(problem):
    return range(sum(problem.shape[:2]) + 2)


def least(plans, loose, max_moves):
    return min(within(plans, loose, max_moves).costs, default=math.inf)


@pytest.mark.parametrize("seed", range(12))
def test_every_limit_gets_the_optimum_of_exhaustive_search(seed):
    problem, plans, loose, _ = drawn(seed)
    model = ["M20", "M31", "M00p", "M20s", "Q", "M11"][seed % 6]
    for max_moves, method in itertools.product(every_limit(problem), ["auto", model, "search"]):
        best = least(plans, loose, max_moves)
        result = cd.solve(problem, method, start=loose, max_moves=max_moves)
        assert not any("dropped" in note for note in result.notes)
        if math.isinf(best):
            assert result.solution is None and (method == "search" or result.status == "infeasible")
            continue
        assert result.objective == pytest.approx(best, rel=1e-9), (max_moves, method)
        assert result.status == ("feasible" if method == "search" else "optimal")
        assert len(result.comparison.moves) == count_moves(loose, *result.solution.sides) <= max_moves


@pytest.mark.parametrize("variant", ["plain", "without an LP", "few divisions"])
def test_the_bounds_hold_for_every_limit_and_use_it(variant, monkeypatch):
    if variant == "without an LP":
        monkeypatch.setattr(transport, "_MOST_PAIRS_FOR_AN_LP", 0)
    if variant == "few divisions":
        monkeypatch.setattr(near_today, "_MOST_DIVISIONS", 2)
    names = {"assignment": {}} | ({"decomposition": {"iterations": 150}} if variant == "plain" else {})
    above_the_free_optimum = dict.fromkeys(names, 0)
    for seed in range(16):
        problem, plans, loose, today = drawn(seed)
        for max_moves, name in itertools.product(range(4), names):
            result = cd.bound(limited(problem, today, max_moves, loose), name, **names[name])
            assert not any("dropped" in note for note in result.notes)
            assert (result.bound or 0) <= least(plans, loose, max_moves) * (1 + 1e-12)
            above_the_free_optimum[name] += (result.bound or 0) > min(plans.costs, default=math.inf) + 1e-6
    assert min(above_the_free_optimum.values()) >= 3


def test_a_terminal_gets_a_narrow_gap_far_above_its_free_optimum():
    problem = cd.generate("terminalI_24x18")
    today = packed_plan(problem, Job())
    found = cd.solve(problem, "search", start=today, max_moves=4, iterations=2000)
    bound = cd.bound(limited(problem, today, 4), "decomposition", iterations=300).bound
    assert cd.solve(problem, "search").objective < 0.98 * found.objective < bound <= found.objective


PAIR = cd.DoorProblem([[7, 2], [0, 5]], [[8, 9], [9, 8]], 99, 99, inbound_max_trucks=1, outbound_max_trucks=1)
CROSSED = cd.DoorPlan([0, 1], [1, 0])


def test_an_exchange_is_two_moves():
    one, two = (cd.solve(PAIR, start=CROSSED, max_moves=max_moves) for max_moves in (1, 2))
    assert (one.status, one.objective, one.comparison.moves) == ("optimal", 124, ())
    assert (two.status, two.objective, len(two.comparison.moves)) == ("optimal", 114, 2)
    assert "plans with at most 1 move\n" in str(one)


def test_a_move_that_saves_nothing_is_not_made():
    problem = cd.DoorProblem([[5, 0], [0, 5]], np.ones((3, 3)), 5, 5)
    for method in ("M20", "search"):
        assert cd.solve(problem, method, start=CROSSED, max_moves=3).comparison.moves == ()


def test_the_symmetry_of_a_line_is_not_used():
    problem = cd.generate("5x3S30")
    best = cd.solve(problem).solution
    for today in (best, cd.DoorPlan(*([2 - door for door in doors] for doors in best.sides))):
        result = cd.solve(problem, "M20", start=today, max_moves=1, inequalities=["mirror"])
        assert (result.status, result.solution) == ("optimal", today)


def test_too_few_moves_to_mend_today_s_plan_are_proved_so_on_a_large_dock():
    problem = cd.generate("terminalI_60x45")
    today = cd.DoorPlan([0] * 60, range(45))
    result = cd.solve(problem, "search", start=today, max_moves=10)
    assert result.status == "infeasible" and "takes more moves than 10: at least 58" in result.notes[-1]


def test_a_large_overfull_dock_is_mended_even_without_time_to_search():
    problem = cd.generate("300x90S30")
    fitting = packed_plan(problem, Job())
    today = cd.DoorPlan([0] * 6 + list(fitting.inbound[6:]), fitting.outbound)
    result = cd.solve(problem, "search", start=today, max_moves=20, iterations=0)
    assert result.comparison.violations and result.status == "feasible" and len(result.comparison.moves) <= 20


@pytest.mark.parametrize(
    ("problem", "settings", "cause"),
    [
        (PAIR, {"start": None}, "needs today's plan"),
        (PAIR, {"start": "search"}, "needs today's plan"),
        (PAIR, {"max_moves": -1}, "whole number from 0"),
        (PAIR, {"max_moves": 1.5}, "whole number from 0"),
        (PAIR, {"method": "pts1"}, "pts1 does not honour a limit on moves"),
        (cd.FlexibleProblem(PAIR, split=True), {}, "this is a dock with --split"),
        (cd.generate("10x3"), {"start": cd.TruckPlan([None] * 10)}, "is for a plain dock"),
    ],
)
def test_a_limit_is_never_ignored(problem, settings, cause):
    with pytest.raises(cd.InputError, match=cause):
        cd.solve(problem, **{"start": CROSSED, "max_moves": 2} | settings)


def test_a_heuristic_of_one_s_own_keeps_its_parameter_of_that_name():
    @cd.heuristic
    def mine(problem, job, max_moves: int = 0):
        return cd.DoorPlan([0, 1], [0, 1]) if max_moves == 7 else CROSSED

    assert cd.solve(PAIR, mine, max_moves=7).objective == 114


def test_a_saved_result_keeps_its_limit_in_version_2(tmp_path):
    result = cd.solve(PAIR, start=CROSSED, max_moves=1)
    cd.write_result(result, tmp_path / "result.json")
    assert cd.read_result(tmp_path / "result.json").comparison == result.comparison
    assert result.to_dict()["version"] == 2
    unlimited = cd.solve(PAIR, start=CROSSED).to_dict()
    assert unlimited["version"] == 1 and list(unlimited["comparison"]) == ["objective", "violations", "saving", "moves"]


@pytest.mark.parametrize("seed", range(4))
def test_any_choice_of_groups_can_be_made(seed):
    problem = cd.generate("20x10S10", seed=seed)
    today = packed_plan(problem, Job(seed=seed))
    new = cd.solve(problem, "search", start=today, max_moves=8, iterations=500).solution
    groups = groups_of(problem, today, new)
    for chosen in itertools.product([False, True], repeat=len(groups)):
        plan = today
        for group in itertools.compress(groups, chosen):
            plan = group.taken_from(new, plan)
        assert problem.evaluate(plan).feasible
    assert plan == new


def test_two_exchanges_at_one_door_are_two_groups_unless_one_needs_the_room_of_the_other():
    today, new = cd.DoorPlan([0, 0, 1, 2], [0]), cd.DoorPlan([1, 2, 0, 0], [0])

    def groups(capacity):
        problem = cd.DoorProblem([[1], [5], [5], [1]], [[1], [2], [3]], capacity, 12, inbound_max_trucks=[2, 1, 1])
        return sorted(tuple(sorted(group.trucks)) for group in groups_of(problem, today, new))

    assert groups(10) == [(0, 2), (1, 3)]
    assert groups(6) == [(0, 1, 2, 3)]
