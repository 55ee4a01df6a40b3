import math

import numpy as np
import pytest

import crossdock as cd
from tests.clock import ctrl_c_at
from tests.support import optimum, random_problem

PROBLEM = cd.generate("30x8S10")


@pytest.mark.parametrize("line", [False, True])
@pytest.mark.quick
def test_it_finds_the_optimum_of_small_instances_and_reports_true_costs(line):
    for seed in range(50):
        problem = random_problem(seed, trucks=6, line=line)
        result, best = cd.solve(problem, "search", iterations=300), optimum(problem)
        assert not any("dropped" in note for note in result.notes)
        assert result.objective == (pytest.approx(best) if math.isfinite(best) else None)
        assert all(point.objective >= best * (1 - 1e-9) for point in result.trace)


@pytest.mark.parametrize("size", ["8x4S4", "12x6S3", "20x10S4", "40x16S3"])
def test_it_packs_tight_docks(size):
    assert cd.solve(cd.generate(size), "search", iterations=3000).status == "feasible"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_seed_and_an_iteration_count_give_one_result_however_it_is_sliced(threads, monkeypatch):
    first = cd.solve(PROBLEM, "search", iterations=6000, seed=3, threads=threads)
    monkeypatch.setattr("crossdock.heuristics.slices.SLICE_SECONDS", 1e-3)
    second = cd.solve(PROBLEM, "search", iterations=6000, seed=3, threads=threads)
    assert (first.solution, first.details) == (second.solution, {"iterations": 6000})
    assert first.trace[-1].objective == first.objective == min(point.objective for point in first.trace)


def test_it_matches_the_tabu_search_and_never_loses_its_start():
    result = cd.solve(PROBLEM, "search", iterations=20_000)
    assert result.objective <= cd.solve(PROBLEM, "pts1", iterations=20_000).objective
    assert cd.solve(PROBLEM, "search", start=result, iterations=10).objective == result.objective


def test_the_order_of_the_doors_and_the_units_do_not_matter():
    order = np.random.default_rng(0).permutation(8)
    capacity = PROBLEM.inbound_capacity / 1000
    other = cd.DoorProblem(PROBLEM.flows / 1000, PROBLEM.distances[order] * 1e6, capacity, capacity)
    costs = [cd.solve(problem, "search", iterations=10_000).objective for problem in (PROBLEM, other)]
    assert costs[1] / 1000 == pytest.approx(costs[0], rel=0.004)


def test_a_limit_too_short_for_one_run_still_gives_a_plan():
    assert cd.solve(cd.generate("300x90S30"), "search", iterations=50).status == "feasible"


def test_stop_rules_and_ctrl_c():
    assert cd.solve(PROBLEM, "search", stop=cd.Stop(target=1e9)).stop == "target"
    assert cd.solve(PROBLEM, "search", stop=cd.Stop(iterations=10**9, no_improvement=500)).stop == "no_improvement"
    assert cd.solve(PROBLEM, "search", time_limit=0.2).stop == "time"
    with ctrl_c_at(cd.Stop, "reason", call=3):
        result = cd.solve(PROBLEM, "search", time_limit=600)
    assert (result.status, result.stop) == ("feasible", "interrupted")
