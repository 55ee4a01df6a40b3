import threading
import time

import numpy as np
import pytest

import crossdock as cd
from crossdock.auto.steps import Steps
from crossdock.exact.doors.line import proof
from crossdock.job import Job, Outcome
from tests.support import assert_proves, optimum, random_problem


@pytest.mark.parametrize("line", [False, True])
def test_auto_proves_small_instances_of_any_kind(line, monkeypatch, still_clock):
    monkeypatch.setattr(proof, "MOST_CELLS", 20_000)
    steps = set()
    for seed in range(30):
        problem = random_problem(seed, 5, 4, line)
        result = cd.solve(problem)
        assert_proves(result, problem)
        steps |= set(result.details.get("steps", ()))
    assert "exact" in steps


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
def test_out_of_reach_it_still_has_a_cost_a_bound_and_a_gap(line, work_clock):
    dock = cd.generate("40x8S20")
    distances = dock.distances if line else 8 + np.minimum(dock.distances - 8, 16 - dock.distances)
    seen = []
    problem = cd.DoorProblem(dock.flows, distances, dock.inbound_capacity, dock.outbound_capacity)
    result = cd.solve(problem, time_limit=1, progress=seen.append)
    assert (result.status, result.stop) == ("feasible", "time")
    assert 8 * dock.total_flow < result.bound < result.objective and 0 < result.gap < 0.2
    assert len(seen) > 2 and seen[-1].bound > seen[0].bound


def test_inequalities_send_it_to_a_mip(still_clock):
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


@pytest.mark.parametrize(
    ("size", "seconds", "strong_bound"),
    [("terminalT_16x12", 4, "semidefinite"), ("terminalL_60x45", 1, "decomposition"), ("40x8S20", 1, "decomposition")],
)
@pytest.mark.parametrize("threads", [1, 2])
def test_the_strong_bound_suits_the_dock_and_assignment_is_the_floor(size, seconds, strong_bound, threads, work_clock):
    problem = cd.generate(size)
    result = cd.solve(problem, time_limit=seconds, threads=threads)
    assert {"search", "assignment", strong_bound} <= set(result.details["steps"])
    assert cd.bound(problem, "assignment").bound <= result.bound <= result.objective
    assert any("may be the bound's fault and not the plan's" in note for note in result.notes) == (result.gap > 0.1)
    costs, bounds = ([point[column] for point in result.trace if point[column]] for column in (1, 2))
    assert costs == sorted(costs, reverse=True) and bounds == sorted(bounds)


def two_lanes(search):
    problem = cd.generate("5x3S30")
    return problem, Steps(problem, Job(cd.Stop(600), threads=3), search)


def wait_until_halted(job):
    while not job.halted():
        time.sleep(0.001)
    return Outcome(job.halted())


def test_a_bound_runs_beside_the_search_and_both_end_once_the_two_meet(still_clock):
    both_run, threads = threading.Barrier(2, timeout=60), {}

    def search(job):
        if job.threads == 1:  # the bound's lane, which searches once the bound is done
            return wait_until_halted(job)
        threads["search"] = job.threads
        both_run.wait()
        job.monitor.report(objective=best.objective)
        return Outcome(wait_until_halted(job).stop, best.solution)

    def bound(job):
        threads["bound"] = job.threads
        both_run.wait()
        return Outcome("solved", bound=best.objective)

    problem, steps = two_lanes(search)
    best = cd.solve(problem)
    steps.run_strong_bound("mine", 1.0, bound)
    outcome = steps.finish()
    assert (outcome.stop, outcome.plan, outcome.bound) == ("solved", best.solution, best.objective)
    assert threads == {"search": 2, "bound": 1} and steps.job.seconds_left > 0


@pytest.mark.parametrize("failing", ["search", "bound"])
def test_an_error_in_one_lane_ends_the_other(failing, still_clock):
    def fail(job):
        raise ZeroDivisionError

    _, steps = two_lanes(fail if failing == "search" else wait_until_halted)
    with pytest.raises(ZeroDivisionError):
        steps.run_strong_bound("mine", 1.0, fail if failing == "bound" else wait_until_halted)
    assert steps.job.seconds_left > 0
