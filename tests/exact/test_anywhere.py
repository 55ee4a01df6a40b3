import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.exact.doors.anywhere import proof
from tests.moves import draw_today, within
from tests.soak.instances import door_problem
from tests.support import assert_proves, door_plans, even_problem, optimum, random_problem


def branching(problem, **settings):
    return cd.solve(problem, "exact", **{"algorithm": "branching", "upper": "none"} | settings)


def on_a_floor(size, seed=0):
    plain = cd.generate(size)
    inbound, outbound = np.random.default_rng(seed).integers(0, 8, (2, plain.inbound.doors, 2))
    distances = 4 + np.abs(inbound[:, None] - outbound).sum(axis=2)
    return cd.DoorProblem(plain.flows, distances, plain.inbound_capacity, plain.outbound_capacity)


@pytest.mark.quick
@pytest.mark.parametrize("seed", range(40))
def test_it_proves_the_optimum_of_any_distances(seed):
    problem = random_problem(seed, trucks=6, doors=4) if seed % 4 else even_problem(seed)
    assert_proves(branching(problem, threads=1 + seed % 3), problem)


@pytest.mark.parametrize("seed", range(30))
def test_it_keeps_rules_counts_and_a_limit_on_moves(seed):
    rng = np.random.default_rng(seed)
    problem = door_problem(rng, on_a_line=seed % 2, with_rules=True)
    assert_proves(branching(problem), problem)
    plans = door_plans(problem)
    loose, _ = draw_today(rng, problem, plans)
    best = min(within(plans, loose, seed % 4).costs, default=None)
    result = branching(problem, start=loose, max_moves=seed % 4, threads=1 + seed % 2)
    assert result.status == ("infeasible" if best is None else "optimal")
    assert result.objective == (best and pytest.approx(best, rel=1e-9))


@pytest.mark.parametrize("seed", range(10))
def test_doors_that_are_alike_and_more_doors_than_one_vector_holds(seed):
    rng = np.random.default_rng(seed)
    flows = rng.integers(1, 9, (3, 3))
    distances = rng.integers(1, 20, (4, 4))[np.ix_(rng.integers(4, size=10), rng.integers(4, size=9))]
    problem = cd.DoorProblem(flows, distances, rng.choice([18, 26], 10), 26)
    assert_proves(branching(problem, threads=1 + seed % 2), problem)


@pytest.mark.parametrize("size", ["11x5S5", "12x6S30", "13x4S10"])
def test_it_agrees_with_the_dynamic_program_on_a_line(size, monkeypatch):
    monkeypatch.setattr(proof, "_TELLING_NODES", 50)  # so that other roots are tried
    problem = cd.generate(size)
    result = branching(problem)
    assert (result.status, result.objective) == ("optimal", cd.solve(problem, "exact", algorithm="line").objective)


def test_auto_proves_a_dock_on_a_floor_with_it():
    result = cd.solve(on_a_floor("12x6S15"))
    assert result.status == "optimal" and result.details["steps"] == ["search", "exact"]


def test_a_step_that_overshoots_does_not_sink_the_bound_under_a_limit_on_moves():
    problem = cd.generate("25x10S20")
    today = cd.solve(problem, "search", iterations=20).solution
    result = cd.solve(problem, "exact", start=today, max_moves=6)
    assert result.status == "optimal" and result.details["nodes"] < 50_000


@pytest.mark.parametrize("count", [1, 3])
def test_huge_distances_that_forbid_a_way_leave_the_proof_short(count):
    plain = on_a_floor("7x3S15")
    distances = plain.distances.copy()
    distances[range(count), range(-1, -1 - count, -1)] = 1e12
    problem = cd.DoorProblem(plain.flows, distances, 2 * plain.inbound_capacity, 2 * plain.outbound_capacity)
    result = cd.solve(problem, "exact")
    assert (result.status, result.objective) == ("optimal", optimum(problem)) and result.details["nodes"] < 2_000


def test_cut_short_it_leaves_a_plan_and_a_bound(work_clock):
    problem = on_a_floor("13x6S10")
    best = cd.solve(problem, "exact").objective
    stops = set()
    for seconds in (0.02, 0.06, 0.09, math.inf):
        result = branching(problem, time_limit=seconds)
        assert result.status != "infeasible" and result.bound <= best
        stops.add(result.stop)
    assert stops == {"time", "solved"}
