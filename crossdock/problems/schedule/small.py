"""Small instances of many kinds, and all their plans: the material for testing a claim about every instance."""

import math
from collections.abc import Iterator

import numpy as np

from crossdock.problems.schedule.plan import SchedulePlan
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.schedule.timing import AWAY, Timetable


def awkward_problem(rng: np.random.Generator, is_ruled: bool) -> ScheduleProblem:
    """An instance with up to two trucks and two doors a side, drawn by `rng`.

    By chance a truck must wait, freight is not worth waiting for, there is no plan, or the numbers are fractional. One
    that `is_ruled` has a buffer, penalties for its trucks and doors that do not fit them, which may be shared.
    """
    inbound, outbound, inbound_doors, outbound_doors = rng.integers(1, 3, 4).tolist()
    count, unit = inbound + outbound, rng.choice([1, 1, 0.1])
    arrivals, durations = rng.integers(0, 5, count), rng.integers(1, 5, count)
    arrivals[inbound:] += rng.integers(4)
    expected = arrivals + durations + rng.integers(0, 3, count)
    trucks = unit * np.column_stack([arrivals, expected, expected + rng.integers(0, 7, count), durations])
    source, target = np.nonzero(rng.random((inbound, outbound)) < 0.8)
    flows = np.column_stack([source, inbound + target, *rng.integers(1, 6, (2, len(source)))])
    are_shared = is_ruled and rng.random() < 0.5
    distances = unit * rng.integers(0, 3, (inbound_doors, inbound_doors if are_shared else outbound_doors))
    if not is_ruled:
        return ScheduleProblem(trucks[:inbound], trucks[inbound:], flows, distances, trip_load=4)
    return ScheduleProblem(
        trucks[:inbound],
        trucks[inbound:],
        flows,
        distances,
        trip_load=4,
        shared_doors=are_shared,
        buffer=unit * rng.integers(3),
        truck_penalties=rng.choice([0, 3, 20, math.inf], count),
        fits=rng.random((count, inbound_doors if are_shared else inbound_doors + outbound_doors)) < 0.8,
    )


def every_plan(problem: ScheduleProblem) -> Iterator[SchedulePlan]:
    """Each plan for `problem` in which a truck waits only for its door or for freight. It may lack any trucks."""
    count = len(problem.trucks)
    empty = Timetable(np.full(count, AWAY), np.full(count, np.inf))
    return map(problem.plan_of, _extensions(problem, empty, (-math.inf, 0)))


def _extensions(problem: ScheduleProblem, timetable: Timetable, latest: tuple[float, int]) -> Iterator[Timetable]:
    """The `timetable`, and all that add trucks to it. Those come after the `latest`, by start and then by number."""
    yield timetable
    timing, transfers = problem.timing, problem.transfers
    for truck, door in np.argwhere(problem.allowed & ~timetable.is_served[:, None]).tolist():
        doors = timetable.doors.copy()
        doors[truck] = door
        free_from = (timetable.starts + timing.hold)[timetable.doors == door].max(initial=timing.arrival[truck])
        ready = timing.ready(transfers.among(transfers.target == truck), Timetable(doors, timetable.starts))
        for start in sorted({free_from, *ready[np.isfinite(ready) & (ready > free_from)]}):
            if start <= timing.last_start[truck] and (start, truck) > latest:
                starts = timetable.starts.copy()
                starts[truck] = start
                yield from _extensions(problem, Timetable(doors, starts), (start, truck))
