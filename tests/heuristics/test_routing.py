from dataclasses import replace

import numpy as np
import pytest

import crossdock as cd
from crossdock.heuristics.routing import building, decoder, neighbours, tours
from crossdock.heuristics.routing.bench import bench_for
from crossdock.heuristics.routing.timing import paper_seconds
from crossdock.problems.routing.plan import RoutingPlan
from tests.routing import random_routing, routing_optimum

GO_ON = np.zeros(1, dtype=np.int64)
ITERATIONS = {"ga": 30, "rts": 1500, "search": 600}


@pytest.mark.quick
def test_the_operators_keep_every_token_and_the_decoder_agrees_with_the_evaluator():
    for seed in range(60):
        problem = random_routing(seed, stops=6, trucks=5)
        bench = bench_for(problem, seed)
        first, second, child = np.zeros((3, 2, tours.width(problem)), dtype=np.int64)
        with np.errstate(over="ignore"):
            building.construct(bench, first, 1 + seed % 7, GO_ON)
            building.scramble(bench, second)
            building.cross(bench, first, second, child, GO_ON)
            building.mutate(bench, first, GO_ON)
            if seed < 10:
                cost = neighbours.descend(bench, child, decoder.cost_of(bench.decoder, child), GO_ON)
                assert cost == decoder.cost_of(bench.decoder, child)
        for plan in (first, second, child):
            for tour, side in zip(plan, problem.sides, strict=True):
                assert sorted(tour[1 : tour[0]]) == [*range(-side.fleet, 0), *range(1, side.stops + 1)]
            evaluation = problem.evaluate(tours.decode(problem, plan))
            assert evaluation.feasible and evaluation.cost == pytest.approx(decoder.cost_of(bench.decoder, plan))


@pytest.mark.parametrize("method", ITERATIONS)
def test_they_find_the_small_optima(method):
    for problem in map(random_routing, range(40)):
        result = cd.solve(problem, method, iterations=ITERATIONS[method])
        assert result.objective == pytest.approx(routing_optimum(problem))


@pytest.mark.parametrize("method", ITERATIONS)
def test_a_seed_and_iterations_give_one_plan_and_a_start_is_never_lost(method):
    problem = cd.generate("large1_12x9V10P3")
    first, again = (cd.solve(problem, method, iterations=20, seed=3) for _ in range(2))
    assert first.solution == again.solution and first.details["iterations"] == 20
    assert first.trace[-1].objective == first.objective
    assert cd.solve(problem, method, iterations=1, start=first).objective <= first.objective


@pytest.mark.parametrize("method", [*ITERATIONS, "auto"])
def test_no_time_still_gives_a_plan(method):
    assert cd.solve(cd.generate("large2_200x200V20P10"), method, time_limit=0).status == "feasible"


def test_restarts_diversification_and_relinking_all_happen():
    problem = cd.generate("small_4x4P2")
    assert cd.solve(problem, "ga", iterations=30).details["restarts"] > 0
    details = cd.solve(problem, "rts", iterations=1000).details
    assert details["diversifications"] > 0 and details["relinkings"] > 0


@pytest.mark.parametrize("size", ["large1_15x15V10P3", "large2_15x20V20P5", "large2_20x20V10P3"])
def test_rts_is_close_to_search_where_one_truck_a_side_is_too_few(size):
    problem = cd.generate(size)
    good = cd.solve(problem, "search", iterations=2000)
    assert min(len(routes) for routes in good.solution.sides) > 1
    assert cd.solve(problem, "rts", iterations=300).objective <= 1.03 * good.objective


def test_rts_also_restarts_with_enough_trucks():
    problem = cd.generate("large2_10x10V10P3")
    one_truck_a_side = problem.plan(RoutingPlan([range(10)], [range(10)]))
    result = cd.solve(problem, "rts", start=one_truck_a_side, iterations=500, max_repetition=2)
    assert result.details["diversifications"] > 0
    assert result.objective <= 1.03 * cd.solve(problem, "search", iterations=2000).objective


def test_rts_begins_with_one_truck_a_side_where_trucks_are_dear():
    problem = replace(cd.generate("large2_10x10V10P3"), truck_cost=100_000)
    plan = cd.solve(problem, "rts", iterations=1).solution
    assert [len(routes) for routes in plan.sides] == [1, 1]


def test_the_papers_time_rule_is_scaled():
    problem = cd.generate("large1_20x20V20P10")
    assert paper_seconds(problem) == 1600
    result = cd.solve(problem, "rts", time_scale=0.0001)
    assert result.stop == "time" and result.seconds >= 0.16
