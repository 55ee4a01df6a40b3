"""A method's own set-up is refused or cut short when time is up, and what it still returns is right."""

import itertools
import time
from collections import Counter

import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

import crossdock as cd
from crossdock.errors import OutOfTimeError
from crossdock.exact.doors.line import program
from crossdock.formulations.doors import clashes
from crossdock.heuristics.doors.layout import lay_out
from crossdock.heuristics.doors.packed import packed_plan
from crossdock.heuristics.doors.pts import method as pts
from crossdock.heuristics.doors.pts.candidates import shortlist
from crossdock.heuristics.doors.pts.exploration import _all_prefix_swaps
from crossdock.heuristics.doors.search import method as search
from crossdock.heuristics.routing import search as routing_search
from crossdock.heuristics.trucks.construction import first_come_first_served
from crossdock.heuristics.trucks.yard import empty_yard
from crossdock.job import Job, Parameters
from crossdock.methods import set_up
from crossdock.problems.doors.packing import why_infeasible
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.routing.transfers import first_in_first_out, imbalances
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.relaxations import routing
from crossdock.relaxations.doors import spectral
from crossdock.relaxations.doors.cuts import least
from tests.support import optimum

SMALL = cd.generate("6x3S30")
AN_HOUR = 3_600.0


@pytest.fixture
def no_grace(monkeypatch):
    """With a limit of zero, all set-up is refused, and every checkpoint raises."""
    monkeypatch.setattr(set_up, "GRACE_SECONDS", -1.0)


def forbid(monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, lambda *_, **__: pytest.fail(f"{name} was called"))


def with_rules(problem, rules):
    return cd.DoorProblem(problem.flows, problem.distances, np.inf, np.inf, inbound_max_trucks=2, rules=rules)


def test_set_up_is_refused_by_its_estimate_and_cut_short_after_the_grace(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    with pytest.raises(OutOfTimeError, match="would take about 4 s"):
        set_up.begin_set_up(Job(cd.Stop(3)), "work", 4)
    timed = set_up.begin_set_up(Job(cd.Stop(0)), "work", set_up.GRACE_SECONDS)
    job = Job()
    untimed = set_up.begin_set_up(job, "work", AN_HOUR)
    timed()
    now[0] = AN_HOUR
    untimed()
    job.monitor.interrupted = True
    for checkpoint in (timed, untimed):
        with pytest.raises(OutOfTimeError, match="cut short"):
            checkpoint()


@pytest.mark.parametrize("method", ["search", "auto"])
@pytest.mark.parametrize("problem", [SMALL, with_rules(SMALL, [DoorRule("inbound", t, 0, "fixed") for t in (2, 4)])])
def test_a_search_that_cannot_be_set_up_returns_a_packing(monkeypatch, method, problem, work_clock):
    monkeypatch.setattr(search, "lay_out_seconds", lambda _: AN_HOUR)
    forbid(monkeypatch, search.Dock, "of")
    result = search.search(problem, Job(cd.Stop(3)), Parameters())
    assert problem.evaluate(result.plan).feasible
    assert result.notes[0].startswith("setting up the search would take")
    assert cd.solve(problem, method, time_limit=1).solution is not None


def test_a_search_whose_set_up_is_cut_short_returns_the_start(monkeypatch, no_grace):
    start = packed_plan(SMALL, Job())
    job = Job(start=start)
    job.monitor.interrupted = True
    monkeypatch.setattr(search, "set_up_seconds", lambda *_: -2.0)
    outcome = search.search(SMALL, job, Parameters())
    assert (outcome.stop, outcome.notes) == ("interrupted", ("setting up the search was cut short",))
    assert outcome.plan is start


@pytest.mark.parametrize("method", ["pts1", "pts2", "swaps"])
def test_a_tabu_search_that_cannot_be_set_up_returns_the_start(monkeypatch, no_grace, method):
    start = packed_plan(SMALL, Job())
    forbid(monkeypatch, pts, "begin")
    result = cd.solve(SMALL, method, time_limit=0, start=start)
    assert (result.stop, result.solution) == ("time", start)


@pytest.mark.parametrize("name", ["spectral", "cuts", "nearest", "assignment"])
def test_a_bound_without_its_set_up_is_still_a_bound(monkeypatch, no_grace, name):
    forbid(monkeypatch, least, "enumeration_for")
    forbid(monkeypatch, spectral.np.linalg, "svd")
    result = cd.bound(SMALL, name, time_limit=0)
    assert result.stop == "time"
    assert 0 < result.bound <= optimum(SMALL)
    assert not result.notes


def test_a_merge_that_does_not_fit_ends_the_proof(monkeypatch, still_clock):
    monkeypatch.setattr(program, "merge_seconds", lambda _: AN_HOUR)
    result = cd.solve(SMALL, "exact", time_limit=60, threads=2, upper="none")
    assert (result.status, result.stop) == ("unknown", "time")
    assert result.bound <= optimum(SMALL)


def test_a_clash_of_rules_is_not_explained_without_time(monkeypatch, no_grace):
    problem = with_rules(SMALL, [DoorRule("inbound", truck, 0, "fixed") for truck in range(3)])
    assert clashes.why_rules_clash(problem.sides, Job(cd.Stop(0))) is None
    monkeypatch.setattr(clashes, "_is_impossible", lambda *_: True)
    monkeypatch.setattr(clashes, "begin_set_up", lambda job, work: set_up.begin_set_up(job, work, -2.0))
    assert clashes.why_rules_clash(problem.sides, Job(cd.Stop(0))).endswith("more time would show which")


def test_a_layout_in_blocks_has_every_flow_and_cost():
    rng = np.random.default_rng(0)
    problem = cd.DoorProblem(rng.integers(0, 3, (600, 300)), rng.integers(1, 9, (5, 3)), np.inf, np.inf)
    plan = packed_plan(problem, Job())
    for side, layout, other in zip(problem.sides, lay_out(problem, plan), plan.sides[::-1], strict=True):
        senders, partners = np.nonzero(side.flows)
        assert np.array_equal(np.repeat(np.arange(side.trucks), np.diff(layout.flow_start)), senders)
        assert np.array_equal(layout.flow_partner, partners)
        assert np.array_equal(layout.flow_amount, side.flows[senders, partners])
        assert np.array_equal(layout.cost[:, : side.doors], side.flows @ side.distances.T[list(other)])


def test_skipping_counts_misses_no_proof_that_the_trucks_do_not_fit():
    rng = np.random.default_rng(0)
    verdicts = Counter()
    for _ in range(300):
        volumes = np.sort(rng.integers(1, 30, 12))
        capacity = np.full(5, max(volumes.max(), -(-volumes.sum() // 5)))
        places = {count: 5 * (volumes[-count:].cumsum() <= capacity[0]).sum() for count in range(2, 13)}
        too_many = any(room < count for count, room in places.items())
        problem = cd.DoorProblem(volumes[:, None], np.ones((5, 1)), capacity, np.inf)
        assert (why_infeasible(problem) is not None) == too_many
        verdicts[too_many] += 1
    assert len(verdicts) == 2


def test_a_halted_first_come_plan_is_feasible():
    problem = cd.generate("150x10")
    docked = []
    for job in (Job(cd.Stop(0)), Job()):
        yard = empty_yard(problem)
        first_come_first_served(problem, yard, job, in_time=True)
        assert problem.evaluate(TruckPlan.from_array(yard.docks)).feasible
        docked.append(np.count_nonzero(yard.docks >= 0))
    assert docked[0] == 0 < docked[1]


@pytest.mark.parametrize("seed", range(20))
def test_transfers_hand_on_the_units_in_order(seed):
    rng = np.random.default_rng(seed)
    brought, wanted = rng.integers(0, 4, (4, 3)), rng.integers(0, 4, (3, 3))
    units = Counter()
    for product in range(3):
        givers, takers = (np.repeat(range(len(held)), held[:, product]) for held in (brought, wanted))
        units.update(zip(givers.tolist(), takers.tolist(), itertools.repeat(product)))
    transfers = first_in_first_out(brought, wanted)
    assert transfers == tuple(sorted((*key, count) for key, count in units.items()))
    balanced = np.array_equal(brought.sum(axis=0), wanted.sum(axis=0))
    assert balanced == (not list(imbalances(transfers, brought, wanted)))


def test_shortest_drives_equal_scipy_s():
    times = np.random.default_rng(0).integers(0, 50, (30, 30)) / 3
    expected = dijkstra(csgraph_from_dense(times, null_value=np.inf), indices=0)
    assert np.array_equal(routing._from_the_dock(times), expected)


def test_the_cheap_bound_on_driving_is_at_most_the_assignment(monkeypatch):
    roads = routing._Roads(cd.generate("large1_30x30V20P5").sides[0])
    assigned = [roads._assignment(trucks) for trucks in (1, 3)]
    monkeypatch.setattr(routing, "_MOST_STOPS_FOR_AN_ASSIGNMENT", 0)
    for trucks, most in zip((1, 3), assigned, strict=True):
        assert 0 < roads._assignment(trucks) <= most


def test_a_routing_search_takes_no_more_trucks_than_it_can_list_the_transfers_of(monkeypatch, still_clock):
    problem = cd.generate("large1_30x30V20P5")
    monkeypatch.setattr(routing_search, "_SECONDS_A_TRANSFER", 0.02)
    assert routing_search._first_fleets(problem, Job(cd.Stop(1))) == (1, 1)
    assert min(routing_search._first_fleets(problem, Job())) > 1


def test_a_halted_look_at_the_multiple_swaps_tries_none():
    search = pts.begin(SMALL, packed_plan(SMALL, Job()), np.random.default_rng(0), tabu_size=0, best_of=1)
    tried = [_all_prefix_swaps(search.sides[0], shortlist(1), np.array([halt])) for halt in (1, 0)]
    assert tried[0] == 0 < tried[1]
