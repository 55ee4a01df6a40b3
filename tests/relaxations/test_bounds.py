"""No bound may pass the optimum, whatever the instance and however early it is stopped."""

import itertools
import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.job import Job
from crossdock.problems.doors.line import find_line
from crossdock.relaxations.doors.cuts import least
from crossdock.relaxations.doors.cuts.chain import Chain
from crossdock.relaxations.doors.cuts.grid import grid_for
from crossdock.relaxations.doors.spectral import laplacian_eigenvalues
from tests.support import even_problem, needs_data, optimum, random_problem


def line_problems(count):
    return [random_problem(seed, 5, 4, line=True) for seed in range(count)] + list(map(even_problem, range(count)))


def assert_proved(problem, result):
    best = optimum(problem)
    assert not any("dropped" in note for note in result.notes)
    if result.status == "infeasible":
        assert math.isinf(best)
    else:
        assert result.bound <= best * (1 + 1e-12)


def test_a_line_is_found_in_any_order_and_spacing_and_gives_the_evaluators_cost():
    rng = np.random.default_rng(0)
    for problem in line_problems(150):
        line = find_line(problem)
        plan = [rng.integers(side.doors, size=side.trucks) for side in problem.sides]
        inbound, outbound = (line.station_of(side)[plan[side]] for side in (0, 1))
        cuts = [problem.flows[(inbound <= k)[:, None] != (outbound <= k)].sum() for k in range(len(line.gaps))]
        cost = problem.evaluate(cd.DoorPlan(*plan)).cost
        assert line.width * problem.total_flow + line.gaps @ cuts == pytest.approx(cost)


@pytest.mark.parametrize("name", ["cuts", "spectral"])
def test_other_distances_are_declined_with_the_reason(name):
    problem = cd.DoorProblem(np.ones((3, 3)), [[8, 9, 9], [9, 8, 9], [9, 9, 8]], 3, 3)
    with pytest.raises(cd.InputError, match="not those of an I-shaped dock"):
        cd.bound(problem, name)


@pytest.mark.parametrize(("name", "limit", "count"), [("cuts", 0.3, 50), ("cuts", 0.002, 40), ("spectral", None, 25)])
def test_line_bounds_never_pass_the_optimum(name, limit, count, still_clock):
    above_trivial = 0
    for problem in line_problems(count):
        result = cd.bound(problem, name, time_limit=limit)
        assert_proved(problem, result)
        above_trivial += (result.bound or 0) > 1.001 * problem.total_flow * problem.distances.min()
    assert above_trivial > count / 4


@pytest.mark.parametrize("seed", range(12))
def test_the_table_holds_the_least_cut_of_every_pair_of_weights(seed):
    rng = np.random.default_rng(seed)
    shape = [(7, 8), (8, 8), (4, 9), (9, 5)][seed % 4]
    flows = rng.integers(1, 4 + 2 * seed, shape) * (rng.random(shape) < 0.5)
    problem = cd.DoorProblem(flows, 8 + abs(np.subtract.outer(range(4), range(4))), *[flows.sum() * 0.4] * 2)
    grid = grid_for(problem, find_line(problem), most_cells=10**6 if seed < 6 else 900)
    first, second = (np.array(list(itertools.product([0, 1], repeat=count))) for count in shape)
    cuts = first @ flows @ (1 - second).T + (1 - first) @ flows @ second.T
    expected = np.full([total + 1 for total in grid.totals], np.inf)
    np.minimum.at(expected, ((first @ grid.weights[0])[:, None], second @ grid.weights[1]), cuts)
    found = least.least_cuts(problem, grid, 0.0, Job(threads=1 + seed % 3))
    for level in range(5):
        np.testing.assert_array_equal(found.table[grid.window(level)] * found.unit, expected[grid.window(level)])


@pytest.mark.parametrize("rows", [0, 3, 12])
@pytest.mark.quick
def test_coarse_grids_and_unfinished_tables_stay_below_the_optimum(rows, monkeypatch):
    monkeypatch.setattr(least, "_passes", lambda weights, count: [(min(rows, count - 1), 1.0)])
    for problem in line_problems(60):
        if math.isfinite(best := optimum(problem)):
            line = find_line(problem)
            grid = grid_for(problem, line, most_cells=1500)
            table = least.least_cuts(problem, grid, laplacian_eigenvalues(problem, Job())[0], Job())
            *_, first = (chain := Chain(grid, table, line.gaps)).links()
            assert line.width * problem.total_flow + chain.unit * float(first.behind[0, 0]) <= best * (1 + 1e-12)


def test_doors_that_cannot_hold_the_rounded_volumes_prove_infeasibility():
    assert cd.bound(cd.DoorProblem([[2], [2], [2], [4]], [[1], [2]], 5, 10), "cuts").status == "infeasible"


def test_huge_volumes_are_bucketed_and_lose_little(still_clock):
    small = cd.generate("6x3S30")
    huge = cd.DoorProblem(small.flows * 1_000_003 + 1, small.distances, *[small.inbound_capacity * 1_000_100] * 2)
    bound = cd.bound(huge, "cuts", time_limit=1).bound
    assert 0.99 * cd.bound(small, "cuts").bound * 1_000_003 <= bound <= optimum(huge)


@needs_data
def test_the_bounds_on_published_instances(still_clock):
    assert cd.bound(cd.read("SetA_15x7S30"), "cuts").bound == pytest.approx(14273, abs=0.1)
    assert 0.955 * 47314 < cd.bound(cd.read("SetB_25x10S30"), "spectral").bound < 47314
    assert 5047.99 <= cd.bound(cd.read("SetA_8x4S5"), "lagrangian").bound <= 5174
