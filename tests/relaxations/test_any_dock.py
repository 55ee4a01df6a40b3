"""The bounds for any dock: `assignment`, `decomposition` and `semidefinite`."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import crossdock as cd
from crossdock.errors import OutOfTimeError
from crossdock.job import Job
from crossdock.methods import set_up
from crossdock.methods.threads import Workers
from crossdock.problems.doors.floor import SHAPES
from crossdock.problems.doors.small import assignments, awkward_problem
from crossdock.relaxations import relaxed_cut
from crossdock.relaxations.doors.decomposition import chains
from crossdock.relaxations.doors.decomposition.dock import CutDock
from crossdock.relaxations.doors.decomposition.splitting import split_distances
from crossdock.relaxations.doors.measures import measures_of
from crossdock.relaxations.doors.semidefinite import bound as semidefinite
from crossdock.relaxations.doors.semidefinite.lifting import Lifting
from crossdock.relaxations.doors.semidefinite.relaxation import DoublyNonnegative
from crossdock.relaxations.eigen import positive_part
from tests.support import even_problem, needs_data, optimum, random_problem


def small_problems(count):
    """Any distances, lines, symmetric docks, rules and counts, and terminals, in turn."""
    for seed in range(count):
        yield random_problem(seed, 5, 4, line=seed % 2)
        yield even_problem(seed)
        yield awkward_problem(np.random.default_rng(seed), with_rules=True)
        yield cd.generate(f"terminal{SHAPES[seed % 4]}_{4 + seed % 2}x4", seed)


def lifting_of(problem):
    return Lifting.of(problem, tuple(measures_of(side, Job()) for side in problem.sides))


@pytest.mark.parametrize(
    ("name", "settings", "closed"),
    [
        ("assignment", {}, 0.4),
        ("decomposition", {"relaxation": "linked", "iterations": 150}, 0.6),
        ("decomposition", {"relaxation": "tiles", "iterations": 50}, 0.3),
        ("semidefinite", {"iterations": 150}, 0.9),
        ("decomposition", {"relaxation": "linked", "iterations": 1}, 0),
        ("semidefinite", {"iterations": 1}, 0),
    ],
)
def test_no_bound_passes_the_optimum_and_each_closes_its_share_of_the_trivial_gap(name, settings, closed):
    shares = []
    for problem in small_problems(15):
        best, trivial = optimum(problem), problem.total_flow * problem.distances.min()
        result = cd.bound(problem, name, **settings)
        assert not result.notes or math.isinf(best)
        if math.isfinite(best):
            assert result.bound <= best
            if best > 1.001 * trivial:
                shares.append((result.bound - trivial) / (best - trivial))
    assert len(shares) > 40 and np.mean(shares) > closed


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["assignment", "decomposition", "semidefinite"])
@pytest.mark.parametrize(
    "problem",
    [
        cd.DoorProblem([[0.1], [4.3]], [[1], [10]], [100, 4.3], 100),  # the two shares add up to a hair above 1
        cd.DoorProblem([[5, 1], [2, 3]], [[0, 0], [4, 7]], [11, 0], [7, 8]),  # the only open door costs nothing
    ],
)
def test_a_door_that_takes_a_whole_side(problem, name):
    result = cd.bound(problem, name)
    assert not result.notes and result.bound == pytest.approx(optimum(problem))


def test_many_short_chains_end_at_ctrl_c(monkeypatch):
    rng = np.random.default_rng(0)
    problem = cd.DoorProblem(rng.integers(0, 9, (20, 20)), rng.integers(1, 99, (20, 20)), 200, 200)
    dock = CutDock.of(problem, Job())
    job, chained = Job(), []
    monkeypatch.setattr(set_up, "GRACE_SECONDS", 0.0)
    monkeypatch.setattr(
        chains, "cheapest_chain", lambda *_: chained.append(setattr(job.monitor, "interrupted", 1)) or 0
    )
    with pytest.raises(OutOfTimeError):
        chains.Chains(dock, tuple(measures[0] for measures in dock.measures)).bound(np.zeros(1), job)
    assert len(chained) == 1 < len(chains.nested_cuts(dock.split))


def test_with_one_truck_a_door_assignment_is_gilmore_and_lawler_s_bound():
    rng = np.random.default_rng(0)
    flows, distances = rng.integers(0, 30, (2, 9, 9))
    problem = cd.DoorProblem(flows, distances, math.inf, math.inf, inbound_max_trucks=1, outbound_max_trucks=1)
    by_side = []
    for side in problem.sides:
        costs = np.sort(side.flows)[:, ::-1] @ np.sort(side.distances).T
        by_side.append(costs[linear_sum_assignment(costs)].sum())
    assert cd.bound(problem, "assignment").bound == pytest.approx(max(by_side), rel=1e-7)


def test_every_plan_keeps_every_measure_and_packing_weights_count_the_doors_of_large_trucks():
    for problem in small_problems(15):
        for side in problem.sides:
            at_door = np.eye(side.doors)[assignments(side)]
            for measure in measures_of(side, Job()):
                assert (measure.weights @ at_door <= measure.room).all()
    large = cd.DoorProblem(np.diag([6.0] * 5), np.ones((6, 6)), 10, 10).inbound
    packing, volume = measures_of(large, Job())
    assert (packing.name, packing.spare, volume.spare) == ("packing", pytest.approx(0.2), pytest.approx(1))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_terminal_s_distances_are_a_sum_of_cuts_and_others_are_split_from_below(shape):
    terminal = cd.generate(f"terminal{shape}_30x22")
    noisy = terminal.distances + np.random.default_rng(0).uniform(0, 20, terminal.distances.shape)
    for problem in (terminal, cd.DoorProblem(terminal.flows, noisy, math.inf, math.inf)):
        weights, (inbound, outbound), linear, rest = split_distances(problem, Job())
        cuts = np.einsum("k,kij->ij", weights, inbound[:, :, None] != outbound[:, None])
        np.testing.assert_allclose(cuts + np.add.outer(*linear) + rest, problem.distances, atol=1e-6)
        assert (weights > 0).all() and (rest >= 0).all()
        is_exact = problem is terminal and shape != "U"  # the way round a U is no sum of cuts along the axes
        assert rest.mean() <= (0 if is_exact else 0.1 * problem.distances.mean())


def test_every_plan_keeps_the_equations_avoids_the_conflicts_and_has_its_cost_in_the_lifting():
    for problem in small_problems(6):
        lifting = lifting_of(problem)
        for doors in itertools.islice(itertools.product(*map(assignments, problem.sides)), 0, None, 37):
            shares = np.zeros(lifting.is_usable.shape)
            shares[0, -1] = 1
            shares[lifting.trucks][np.arange(sum(map(len, doors))), [*doors[0], *doors[1] + problem.inbound.doors]] = 1
            for row, (weights, room) in enumerate(zip(lifting.weights, lifting.room, strict=True)):
                free = room - weights @ shares
                shares[lifting.trucks.stop + row] = free / free.sum() if free.sum() else room / room.sum()
            nodes = shares[lifting.is_usable]
            np.testing.assert_allclose(lifting.equations() @ nodes, 0, atol=1e-12)
            assert nodes @ lifting.conflicts() @ nodes == 0
            assert nodes @ lifting.costs() @ nodes == pytest.approx(problem.evaluate(cd.DoorPlan(*doors)).cost)


def test_any_multipliers_prove_a_bound():
    rng = np.random.default_rng(0)
    with Workers(1) as workers:
        for problem in filter(lambda problem: math.isfinite(optimum(problem)), small_problems(8)):
            relaxation = DoublyNonnegative(lifting_of(problem), workers, lambda: None)
            for _ in range(100):
                relaxation.iterate(lambda: None)
            for size in (1e-5, 1e-3, 1e-1):
                relaxation._mismatch += size * rng.normal(size=relaxation._mismatch.shape).astype(np.float32)
                assert relaxation.prove(lambda: None) <= optimum(problem)


@pytest.mark.parametrize("size", ["7x3S20", "7x4S30"])
def test_the_mirror_is_found_in_any_order_of_the_doors_and_changes_no_bound(size, monkeypatch):
    dock = cd.generate(size)
    problem = cd.DoorProblem(dock.flows, np.roll(dock.distances, 1, axis=0), *(side.capacity for side in dock.sides))
    mirror = lifting_of(problem).mirror()
    assert (mirror != np.arange(len(mirror))).mean() > 0.6
    in_halves = cd.bound(problem, "semidefinite", iterations=50, threads=2).bound
    monkeypatch.setattr(Lifting, "mirror", lambda lifting: np.arange(len(mirror)))
    assert cd.bound(problem, "semidefinite", iterations=50).bound == pytest.approx(in_halves, rel=1e-4)


def test_the_positive_part_is_numpy_s():
    matrix = np.random.default_rng(0).normal(size=(90, 90))
    values, vectors = np.linalg.eigh(matrix + matrix.T)
    found = positive_part((matrix + matrix.T).astype(np.float32))
    np.testing.assert_allclose(found, vectors * np.maximum(0, values) @ vectors.T, atol=1e-4)
    assert not positive_part(-np.eye(4, dtype=np.float32)).any()


def test_what_does_not_fit_the_memory_is_refused_or_left_at_the_first_bound(monkeypatch, work_clock):
    problem = cd.generate("terminalL_20x15")
    for module in (semidefinite, relaxed_cut):
        monkeypatch.setattr(module, "available_bytes", lambda: 1000)
    with pytest.raises(cd.InputError, match=r"matrices with 466 rows.*`decomposition` needs far less"):
        cd.bound(problem, "semidefinite")
    result = cd.bound(problem, "decomposition")
    assert result.stop == "memory" and result.bound > problem.total_flow * problem.distances.min()
    assert cd.gaps(problem, time_limit=1).attrs["left_out"]["semidefinite"] == "it would not fit the memory"


@pytest.mark.parametrize("shape", SHAPES)
def test_a_terminal_of_each_shape_gets_a_narrow_gap_on_any_number_of_threads(shape):
    problem = cd.generate(f"terminal{shape}_24x18")
    cost = cd.solve(problem, "search", iterations=3000).objective
    alone, shared = (cd.bound(problem, "decomposition", iterations=150, threads=count).bound for count in (1, 2))
    assert cd.bound(problem, "assignment").bound < 0.9 * cost < alone <= cost
    assert alone == shared


@needs_data
def test_the_bounds_on_a_published_instance():
    problem = cd.read("SetB_25x10S30")
    assert 0.975 * 47314 < cd.bound(problem, "decomposition", iterations=200).bound < 47314
    assert 0.965 * 47314 < cd.bound(problem, "semidefinite", iterations=100).bound < 47314
