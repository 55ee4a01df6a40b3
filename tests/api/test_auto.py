import numpy as np
import pytest

import crossdock as cd
from crossdock.exact.doors import proof
from tests.support import assert_proves, optimum, random_problem


@pytest.mark.parametrize("line", [False, True])
def test_auto_proves_small_instances_of_any_kind(line, monkeypatch):
    monkeypatch.setattr(proof, "MOST_CELLS", 20_000)
    steps = set()
    for seed in range(30):
        problem = random_problem(seed, 5, 4, line)
        result = cd.solve(problem)
        assert_proves(result, problem)
        steps |= set(result.details.get("steps", ()))
    assert ("exact" if line else "M20s") in steps


@pytest.mark.parametrize(
    "problem",
    [
        cd.DoorProblem([[0, 0]], [[1, 2]], 0, 0),
        cd.DoorProblem([[3]], [[0]], 3, np.inf),
        cd.DoorProblem(np.ones((3, 2)), np.zeros((2, 2)), 4, 3),
        cd.DoorProblem([[2], [2], [2], [4]], [[1], [2]], 5, 10),
    ],
)
@pytest.mark.parametrize("method", ["auto", "exact", "Mline", "M20s"])
def test_degenerate_instances(problem, method):
    assert_proves(cd.solve(problem, method), problem)


@pytest.mark.parametrize("line", [False, True])
def test_out_of_reach_it_still_has_a_cost_a_bound_and_a_gap(line):
    dock = cd.generate("40x8S20")
    distances = dock.distances if line else 8 + np.minimum(dock.distances - 8, 16 - dock.distances)
    seen = []
    problem = cd.DoorProblem(dock.flows, distances, dock.inbound_capacity, dock.outbound_capacity)
    result = cd.solve(problem, time_limit=1, progress=seen.append)
    assert (result.status, result.stop) == ("feasible", "time")
    assert 8 * dock.total_flow < result.bound < result.objective and 0 < result.gap < 0.2
    assert len(seen) > 2 and seen[-1].bound > seen[0].bound


def test_inequalities_send_it_to_a_mip():
    problem = cd.generate("5x3S30")
    result = cd.solve(problem, inequalities="conflicts", solver="scip")
    assert_proves(result, problem)
    assert "M20" in result.details["steps"]


def test_the_nearest_bound_never_passes_the_optimum():
    above_trivial = 0
    for problem in (random_problem(seed, 5, 4) for seed in range(200)):
        result = cd.bound(problem, "nearest")
        assert (result.bound or 0) <= optimum(problem)
        above_trivial += (result.bound or 0) > 1.01 * problem.total_flow * problem.distances.min()
    assert above_trivial > 50
