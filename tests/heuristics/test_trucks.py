import itertools

import numpy as np
import pytest

import crossdock as cd
from crossdock.heuristics.trucks import moves, yard
from tests.support import needs_data
from tests.trucks import cost_of, random_trucks, truck_optimum


def test_each_move_reports_its_true_change_and_can_be_undone():
    checked = [0] * 4
    for problem in map(random_trucks, range(30)):
        state, start = yard.empty_yard(problem), cd.solve(problem, "fcfs").solution
        state.docks[:] = start.array()
        for move in range(4):
            for number in range(moves.neighbours(state, move)):
                change = moves.attempt(state, move, number)
                if change < np.inf:
                    cost = cost_of(problem, cd.TruckPlan.from_array(state.docks).docks)
                    assert (cost < np.inf) == (yard.fits_storage(state) and not state.tally[yard.LATE_ADDED])
                    if cost < np.inf:
                        assert change == pytest.approx(cost - cost_of(problem, start.docks), abs=1e-9)
                        checked[move] += 1
                yard.undo(state)
                assert cd.TruckPlan.from_array(state.docks) == start
    assert min(checked) >= 10


@pytest.mark.parametrize(
    ("method", "parameters"),
    [
        ("fcfs", {}),
        *(("ls", {"moves": move, "strategy": way}) for move, way in itertools.product(moves.MOVES, ("best", "first"))),
        ("bvns", {"moves": "dem,tiafdm", "n_max": 2}),
        ("gvns", {"descent": "U-VND"}),
    ],
)
def test_the_papers_heuristics_return_feasible_plans(method, parameters):
    for problem in map(random_trucks, range(24)):
        result = cd.solve(problem, method, **parameters)
        assert result.status == "feasible"
        assert result.objective == pytest.approx(cost_of(problem, result.solution.docks))


@pytest.mark.quick
def test_search_finds_the_small_optima():
    for problem in map(random_trucks, range(40)):
        assert cd.solve(problem, "search").objective == pytest.approx(truck_optimum(problem))


@pytest.mark.parametrize("method", ["gvns", "search"])
def test_a_seed_and_iterations_give_one_plan_and_a_start_is_never_lost(method):
    problem = cd.generate("30x6")
    first, again = (cd.solve(problem, method, iterations=40, seed=3) for _ in range(2))
    assert first.solution == again.solution and first.details["iterations"] == 40
    assert cd.solve(problem, method, iterations=1, start=first).objective <= first.objective


@needs_data
@pytest.mark.parametrize(
    ("size", "move", "mean"),
    [("12_4", "DEM", 10126.8), ("12_6", "DEM", 4780.6), ("12_6", "TIM", 3171.0), ("40_8", "TIM", 15748.4)],
)
def test_local_search_walks_to_the_papers_means(size, move, mean):
    results = [cd.solve(cd.read(f"data_{size}_{number}"), "ls", moves=move) for number in range(5)]
    assert np.mean([result.details["walk_cost"] for result in results]) == pytest.approx(mean)
