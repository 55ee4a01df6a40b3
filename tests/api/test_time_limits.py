"""Set-up that cannot fit a time limit is cut short, or not begun. `make speed` has the times themselves."""

import time

import pytest

import crossdock as cd
from crossdock.errors import OutOfTimeError
from crossdock.formulations import build
from crossdock.job import Job
from crossdock.monitor import Monitor
from crossdock.relaxations.doors import families
from crossdock.solvers.run import run_solver
from tests.support import every_solver


def test_building_is_off_the_clock_only_up_to_its_allowance(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    job = Job(cd.Stop(3), monitor=Monitor(free_building=0.5))
    with job.monitor.building():
        now[0] = 0.4
        assert job.monitor.seconds == pytest.approx(0)
        now[0] = 2.5
    assert (job.monitor.seconds, job.monitor.build_seconds) == pytest.approx((2, 0.5))
    job.require_time("building", 0.9)
    with pytest.raises(OutOfTimeError, match=r"would take about 1\.1 s"):
        job.require_time("building", 1.1)


@pytest.mark.parametrize(("size", "name"), [("40x10S30", "M00"), ("40x8", "ilp"), ("large1_80x80V20P5", "milp")])
def test_a_model_that_cannot_be_built_in_time_is_not_begun(size, name, still_clock):
    problem = cd.generate(size)
    start = cd.solve(problem, "search", iterations=200)
    result = cd.solve(problem, name, time_limit=1, start=start)
    assert (result.status, result.stop, result.objective) == ("feasible", "time", start.objective)
    assert result.notes[0].startswith(f"building {name} would take about")


@every_solver
def test_handing_a_model_to_the_solver_ends_with_the_time(solver):
    job = Job(cd.Stop(0), solver=solver, monitor=Monitor(free_building=0))
    run = run_solver(build(cd.generate("8x4S10"), "M00"), job)
    assert (run.stop, run.nodes, run.rows) == ("time", None, 3096)


def test_least_cuts_gets_a_share_of_the_time_limit(monkeypatch, still_clock):
    limits = []
    monkeypatch.setattr(families, "chain_for", lambda problem, line, eigenvalue, job: limits.append(job.stop.seconds))
    for limit in (2, None):
        cd.bound(cd.generate("5x3S30"), "lp:M20", inequalities="least_cuts", time_limit=limit)
    assert limits == [0.5, 10]
