import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.exact.doors.line import proof
from crossdock.job import Job
from crossdock.methods import threads
from crossdock.problems.doors.line import find_line
from crossdock.relaxations.doors.cuts.grid import tightest_grid
from tests.clock import ctrl_c_at
from tests.support import assert_proves, assignments, even_problem, needs_data, optimum, random_problem

OPEN = cd.generate("18x14S40")


@pytest.fixture
def coarse(monkeypatch):
    """Fractional volumes get the finest grid, which is slow for no gain on tiny instances."""
    monkeypatch.setattr(proof, "MOST_CELLS", 20_000)


def worst_plan(problem):
    sides = [assignments(side.volumes, side.capacity) for side in problem.sides]
    if all(map(len, sides)):
        plans = [cd.DoorPlan(sides[0][k % len(sides[0])], sides[1][-k % len(sides[1])]) for k in range(9)]
        return max(plans, key=lambda plan: problem.evaluate(plan).cost)
    return None


def mirrored_problem(seed):
    """Symmetric but not even, so that rule 2 applies and rule 4 does not."""
    rng = np.random.default_rng(seed)
    flows = rng.integers(1, 30, (5, 5)) * (rng.random((5, 5)) < 0.5)
    positions = [[0, 5, 6, 11], [0, 1, 9, 10], [0, 0, 3, 3]][seed % 3]
    inbound, outbound = (np.ceil(flows.sum() * rng.uniform(0.2, 0.6, 2))[[0, 1, 1, 0]] for _ in range(2))
    return cd.DoorProblem(flows, 3 + abs(np.subtract.outer(positions, positions)), inbound, outbound)


@pytest.mark.parametrize("kind", [lambda seed: random_problem(seed, 5, 4, line=True), even_problem, mirrored_problem])
@pytest.mark.parametrize("upper", ["none", "poor"])
def test_exact_agrees_with_exhaustive_search(kind, upper, coarse):
    for seed in range(60) if upper == "none" else range(60, 120):
        problem = kind(seed)
        start = worst_plan(problem) if upper == "poor" else None
        assert_proves(cd.solve(problem, "exact", upper="none", start=start, threads=1 + seed % 2), problem)


@pytest.mark.parametrize("size", ["7x3S10", "7x4S30", "6x5S40", "6x4S150"])
@pytest.mark.quick
def test_exact_agrees_with_m20_and_beats_a_start_that_is_nearly_optimal(size):
    problem = cd.generate(size)
    proved = cd.solve(problem, "M20")
    second = [point.objective for point in cd.solve(problem, "pts1", iterations=2000).trace][-2:][0]
    start = cd.solve(problem, "pts1", stop=cd.Stop(target=second))
    for result in (cd.solve(problem, "exact"), cd.solve(problem, "exact", start=start)):
        assert (result.status, result.objective) == (proved.status, proved.objective) == ("optimal", proved.bound)


@pytest.mark.parametrize("size", ["5x4S40", "6x4S40", "5x5S50"])
def test_large_trucks_get_a_grid_of_packing_weights_which_loses_no_optimum(size, work_clock):
    by_packing = 0
    for seed in range(30):
        problem = cd.generate(size, seed)
        if tightest_grid(problem, find_line(problem), 10**8, Job()).is_by_volume:
            continue
        by_packing += 1
        assert_proves(cd.solve(problem, "exact", upper="none"), problem)
        cut_short = cd.bound(problem, "cuts", time_limit=0.05)
        assert not cut_short.notes and cut_short.bound <= optimum(problem)
    assert by_packing > 2


def test_more_destinations_than_one_vector_holds():
    flows = np.random.default_rng(0).integers(0, 9, (3, 35))
    problem = cd.DoorProblem(flows, [[8, 9], [9, 8]], 0.75 * flows.sum(), 0.52 * flows.sum())
    assert cd.solve(problem, "exact", upper="none").objective == cd.solve(problem, "M20").bound


def test_the_best_plan_may_leave_the_first_door_empty():
    positions = np.array([0, 10, 11])
    problem = cd.DoorProblem(np.ones((2, 2)), 1 + abs(positions[:, None] - positions), 2, 2)
    result = cd.solve(problem, "exact", upper="none")
    assert (result.objective, sorted(result.solution.inbound)) == (6, [1, 2])


def test_symmetry_is_taken_from_the_numbers():
    even = cd.generate("6x3S30")
    assert find_line(even).mirrored and find_line(even).even
    lopsided = find_line(cd.DoorProblem(even.flows, even.distances, [99, 99, 100], 200))
    assert not lopsided.mirrored and not lopsided.even


def test_out_of_time_or_memory_it_returns_its_plan_and_a_proved_bound(still_clock):
    start = cd.solve(OPEN, "search", iterations=2000)

    def end_the_time(point):
        if (point.bound or 0) > 8 * OPEN.total_flow:
            still_clock.run_out()

    for limit, stop in (({"time_limit": 60, "progress": end_the_time}, "time"), ({"memory": 0.002}, "memory")):
        result = cd.solve(OPEN, "exact", start=start, **limit)
        assert (result.status, result.stop, result.objective) == ("feasible", stop, start.objective)
        assert 8 * OPEN.total_flow < result.bound < start.objective


def test_every_bound_on_the_way_is_proved(coarse):
    for seed in range(40):
        problem = even_problem(seed, trucks=6)
        if math.isfinite(best := optimum(problem)):
            trace = cd.solve(problem, "exact", upper="none").trace
            assert all(point.bound <= best * (1 + 1e-9) for point in trace)


def test_ctrl_c_stops_it():
    start = cd.solve(cd.generate("28x14S30"), "search", iterations=1000)
    with ctrl_c_at(threads, "wait"):
        result = cd.solve(cd.generate("28x14S30"), "exact", start=start)
    assert (result.status, result.stop) == ("feasible", "interrupted")


def test_it_declines_what_it_cannot_take():
    with pytest.raises(cd.InputError, match="I-shaped"):
        cd.solve(cd.DoorProblem(np.ones((3, 3)), 9 - np.eye(3), 3, 3), "exact", algorithm="line")
    with pytest.raises(cd.InputError, match="exact needs"):
        cd.solve(cd.generate("40x5S20"), "exact", memory=1e-4)
    with pytest.raises(cd.InputError, match="62 trucks"):
        cd.solve(cd.generate("40x5S20"), "exact", algorithm="line")


@needs_data
@pytest.mark.parametrize(("name", "cost"), [("SetA_12x6S5", 10891), ("SetA_15x7S5", 15054), ("SetA_20x10S15", 29135)])
def test_auto_proves_published_instances(name, cost, still_clock):
    result = cd.solve(cd.read(name))
    assert (result.status, result.objective) == ("optimal", cost)
