"""Whether a time limit holds for every method, on the largest instances that are accepted."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from crossdock.api.gaps import gaps
from crossdock.api.solve import bound, solve
from crossdock.errors import NotApplicableError
from crossdock.experiments.tables import Table
from crossdock.generating import generate
from crossdock.methods import bounds
from crossdock.monitor import COMPILING
from crossdock.problems.base import Plan, Problem
from crossdock.problems.doors import problem as doors
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.routing import problem as routing
from crossdock.problems.trucks import problem as trucks

Runs = dict[str, tuple[Callable[[], Problem], tuple[str, ...]]]

LIMIT = 3.0
"""The time limit of every run, in seconds."""
_DOCK_WIDTH = 8
_SLACK = 1.3
"""A door holds this multiple of its even share of the flow, or of the largest truck."""
_MOST_TRUCKS_FOR_MIAO = 1_000


def _door_problem(trucks_a_side: int, doors_a_side: int, layout: str = "line") -> Problem:
    """A quarter of the pairs have flow. The layout is `line`, `scattered`, or `ruled` for a line with door rules."""
    rng = np.random.default_rng(0)
    shape = (trucks_a_side, trucks_a_side)
    flows = rng.integers(10, 51, shape) * (rng.random(shape) < 0.25)
    places = np.arange(doors_a_side)
    distances = _DOCK_WIDTH + np.abs(places[:, None] - places)
    if layout == "scattered":
        distances = rng.permuted(distances, axis=1)
    largest_truck = max(flows.sum(axis=0).max(), flows.sum(axis=1).max())
    capacity = _SLACK * max(flows.sum() / doors_a_side, largest_truck)
    if layout != "ruled":
        return doors.DoorProblem(flows, distances, capacity, capacity)
    most = math.ceil(trucks_a_side / doors_a_side)
    rules = [DoorRule("inbound", truck, truck % doors_a_side, "forbidden") for truck in range(trucks_a_side)]
    return doors.DoorProblem(
        flows, distances, capacity, capacity, inbound_max_trucks=most, outbound_max_trucks=most, rules=rules
    )


def _miao_problem() -> Problem:
    problem: trucks.TruckProblem = generate(f"{_MOST_TRUCKS_FOR_MIAO}x{trucks.MAX_DOCKS}")
    return problem.with_objective("miao")


def _crowded_problem(docks: int, flows: int) -> Problem:
    """All trucks are there at once, and the storage holds a tenth of their pallets."""
    rng = np.random.default_rng(0)
    arrivals = rng.integers(0, 60, trucks.MAX_TRUCKS)
    windows = np.column_stack([arrivals, arrivals + 60])
    pallets = rng.integers(6, 60, flows)
    rows = np.column_stack([rng.integers(trucks.MAX_TRUCKS, size=(flows, 2)), pallets, rng.integers(8, 12, flows)])
    places = np.arange(docks)
    return trucks.TruckProblem(windows, rows, np.abs(places[:, None] - places) / 10, capacity=pallets.sum() // 10)


def _routing_problem(fleet: int) -> Problem:
    """The most suppliers, customers and products that are accepted, with a `fleet` of so many trucks a side."""
    stops = routing.MAX_STOPS
    rng = np.random.default_rng(0)
    supply = rng.integers(0, 3, (stops, stops))
    pickups, deliveries = rng.integers(20, 200, (2, stops + 1, stops + 1))
    return routing.RoutingProblem(
        supply, rng.permutation(supply), 1, pickups, deliveries, fleet, fleet, 1_000, 1, 75, 100
    )


_LARGEST_DOORS = partial(_door_problem, doors.MAX_TRUCKS, doors.MAX_DOORS)
_TRUCK_METHODS = ("auto", "search", "exact", "fcfs", "ls", "bvns", "gvns", "compact")
_ROUTING_METHODS = ("auto", "search", "ga", "rts", "milp")
_RUNS: Runs = {
    "doors 5000x2000": (
        _LARGEST_DOORS,
        ("auto", "search", "pts1", "pts2", "swaps", "M20", "spectral", "cuts", "nearest", "gaps", "auto from a start"),
    ),
    "doors 5000x2000, not on a line": (partial(_LARGEST_DOORS, "scattered"), ("auto", "gaps")),
    "doors 5000x2000, with rules": (partial(_LARGEST_DOORS, "ruled"), ("auto", "search")),
    "doors 5000x2": (partial(_door_problem, doors.MAX_TRUCKS, 2), ("auto", "pts1", "pts2", "swaps", "cuts")),
    "doors 2000x600": (partial(_door_problem, 2_000, 600), ("auto", "pts1", "spectral")),
    "doors 1000x300": (
        partial(_door_problem, 1_000, 300),
        ("auto", "search in 2 threads", "pts2", "swaps", "cuts", "gaps"),
    ),
    "doors 300x100": (partial(_door_problem, 300, 100), ("auto", "spectral", "cuts", "decomposition", "gaps")),
    "terminal 1000x300": (
        partial(generate, "terminalT_1000x300"),
        ("auto", "assignment", "decomposition", "gaps"),
    ),
    "terminal 30x20": (partial(generate, "terminalT_30x20"), ("auto", "decomposition", "semidefinite", "gaps")),
    "doors 31x2000": (partial(_door_problem, 31, doors.MAX_DOORS), ("auto", "exact", "cuts")),
    "doors 70x20": (partial(_door_problem, 70, 20), ("M20", "Q", "Mline", "lp:M21", "lagrangian")),
    "doors 30x8": (
        partial(_door_problem, 30, 8),
        ("exact", "exact in 2 threads", "M00", "M20", "M20 on scip", "Mline with least_cuts"),
    ),
    "doors 20x10": (partial(_door_problem, 20, 10), ("M20", "M20 on scip", "Q", "lp:M21", "lagrangian")),
    "trucks 5000x1000": (partial(generate, f"{trucks.MAX_TRUCKS}x{trucks.MAX_DOCKS}"), _TRUCK_METHODS),
    "trucks 5000x10": (partial(generate, f"{trucks.MAX_TRUCKS}x10"), _TRUCK_METHODS),
    "trucks 1000x1000, Miao's objective": (_miao_problem, _TRUCK_METHODS),
    "trucks 5000x1000, all at once": (
        partial(_crowded_problem, trucks.MAX_DOCKS, 30_000),
        ("auto", "search in 2 threads", "gvns"),
    ),
    "trucks 5000x10, all at once, a million flows": (partial(_crowded_problem, 10, 1_000_000), ("auto", "gvns")),
    "trucks 60x10": (partial(generate, "60x10"), ("exact", "ilp", "compact")),
    "routing 2000x2000, 2000 products, 20 trucks": (
        partial(_routing_problem, 20),
        (*_ROUTING_METHODS, "search in 2 threads", "ga from a start", "rts from a start"),
    ),
    "routing 2000x2000, 2000 products, 2000 trucks": (partial(_routing_problem, routing.MAX_STOPS), _ROUTING_METHODS),
    "routing 100x100": (partial(generate, "large1_100x100V20P10"), ("milp",)),
}
"""By the instance's name: how to make it, and what to run on it. Models are tried at sizes that fit the memory."""


def _answer(problem: Problem, run: str, start: Plan | None) -> str:
    """Carry out a run such as `M20 on scip`, `Mline with least_cuts` or `exact in 2 threads`, and say what it gave."""
    if run == "gaps" and isinstance(problem, doors.DoorProblem):
        return f"{gaps(problem, time_limit=LIMIT)['bound'].count()} bounds"
    run, in_two_threads, _ = run.partition(" in 2 threads")
    run, _, family = run.partition(" with ")
    method, _, solver = run.partition(" on ")
    threads = 2 if in_two_threads else 1
    call = partial(solve, start=start)
    if method in bounds(problem.kind):
        call = partial(bound)
    try:
        result = call(
            problem, method, time_limit=LIMIT, solver=solver or None, threads=threads, inequalities=family.split()
        )
    except NotApplicableError:
        return "refused"
    found = [name for name, value in (("a plan", result.objective), ("a bound", result.bound)) if value is not None]
    return " and ".join(found) or "nothing"


def _timed(problem: Problem, run: str) -> dict[str, object]:
    method, from_a_start, _ = run.partition(" from a start")
    start = None
    if from_a_start:
        start = solve(problem, "search", time_limit=0).solution
    compiled_before, started = COMPILING.seconds, time.perf_counter()
    answer = _answer(problem, method, start)
    seconds = time.perf_counter() - started - (COMPILING.seconds - compiled_before)
    return {"run": run, "seconds": seconds, "answer": answer}


def tables() -> Iterator[Table]:
    """One table."""
    yield times_of(_RUNS, f"A time limit of {LIMIT:g} s at the limits of size")


def times_of(wanted: Runs, title: str) -> Table:
    """The table with this `title`. Each `wanted` run gets its own instance, so that only its start fills caches."""
    rows = [{"instance": name} | _timed(make(), run) for name, (make, runs) in wanted.items() for run in runs]
    table = pd.DataFrame(rows)
    note = (
        "Times are of the whole call, with building and checking but without compiling. "
        f"The longest is {table['seconds'].max():.2f} s."
    )
    return Table(title, table, note, {"seconds": ".2f"})
