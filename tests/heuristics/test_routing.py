import numpy as np
import pytest

import crossdock as cd
from crossdock.heuristics.routing import building, decoder, neighbours, tours
from crossdock.heuristics.routing.bench import bench_for
from crossdock.heuristics.routing.timing import paper_seconds
from tests.routing import random_routing, routing_optimum

GO_ON = np.zeros(1, dtype=np.int64)
ITERATIONS = {"ga": 30, "rts": 1500, "search": 600}


def test_the_operators_keep_every_token_and_the_decoder_agrees_with_the_evaluator():
    for seed in range(60):
        problem = random_routing(seed, stops=6, trucks=5)
        bench = bench_for(problem, seed)
        first, second, child = np.zeros((3, 2, tours.width(problem)), dtype=np.int64)
        with np.errstate(over="ignore"):
            building.construct(bench, first, GO_ON)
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


def test_the_papers_time_rule_is_scaled():
    problem = cd.generate("large1_20x20V20P10")
    assert paper_seconds(problem) == 1600
    result = cd.solve(problem, "rts", time_scale=0.0001)
    assert result.stop == "time" and result.seconds >= 0.16
