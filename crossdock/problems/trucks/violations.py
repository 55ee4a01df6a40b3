"""The rules of a truck plan. Each function says in words where one of them is broken."""

from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from crossdock.arrays import Bools, Ints
from crossdock.problems.doors.rules import KINDS
from crossdock.problems.trucks.clock import clock
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.rules import DockRule

if TYPE_CHECKING:
    from crossdock.problems.trucks.problem import TruckProblem

_MOST_TRUCKS_NAMED = 5
"""A message names no more of the trucks that are at a dock already."""


def shared_docks(problem: "TruckProblem", docks: Ints) -> Iterator[str]:
    """Each truck of `problem` that finds its dock taken, when the trucks go to these `docks`."""
    arrivals, departures = problem.arrivals, problem.releases
    for dock in np.unique(docks[docks != AWAY]):
        own_trucks = np.flatnonzero(docks == dock).tolist()
        present: list[int] = []
        for truck in sorted(own_trucks, key=lambda truck: arrivals[truck]):
            present = [other for other in present if departures[other] > arrivals[truck]]
            if present:
                when = clock(arrivals[truck], problem.first_day)
                yield (
                    f"truck {problem.trucks[truck]} arrives at {when} at dock {problem.docks[dock]}, "
                    f"taken by {_first_names(problem, present)}{' or its buffer' if problem.buffer else ''}"
                )
            present.append(truck)


def barred_docks(problem: "TruckProblem", docks: Ints) -> Iterator[str]:
    """Each truck of `problem` whose type or rules do not go with these `docks`."""
    if not problem.ruled:
        return
    is_allowed = np.where(docks == AWAY, ~problem.is_fixed, problem.allowed[np.arange(len(docks)), docks])
    rules_of: dict[int, list[DockRule]] = defaultdict(list)
    for rule in problem.rules:
        rules_of[rule.truck].append(rule)
    for truck in np.flatnonzero(~is_allowed).tolist():
        dock = int(docks[truck])
        where = "is turned away" if dock == AWAY else f"is at dock {problem.docks[dock]}"
        yield f"truck {problem.trucks[truck]} {_what_bars(problem, truck, dock, rules_of[truck])}, but {where}"


def _what_bars(problem: "TruckProblem", truck: int, dock: int, rules: list[DockRule]) -> str:
    listed = {kind: [rule.dock for rule in rules if rule.kind == kind] for kind in KINDS}
    if elsewhere := [fixed for fixed in listed["fixed"] if fixed != dock]:
        return f"is fixed at dock {problem.docks[elsewhere[0]]}"
    if dock in listed["forbidden"]:
        return f"is forbidden dock {problem.docks[dock]}"
    if listed["allowed"] and dock not in listed["allowed"]:
        return f"is allowed only {', '.join(f'dock {problem.docks[own]}' for own in listed['allowed'])}"
    if not problem.fits[truck, dock]:
        return f"does not fit dock {problem.docks[dock]}"
    return f"needs a dock of the type {problem.truck_types[truck]}"


def late_transfers(problem: "TruckProblem", docks: Ints) -> Iterator[str]:
    """Each transfer of `problem` that ends after its target has left, when the trucks go to these `docks`."""
    late = problem.late(docks)
    for source, target in zip(problem.links.source[late], problem.links.target[late], strict=True):
        minutes = problem.transfer_times[docks[source], docks[target]]
        ready = clock(problem.arrivals[source] + minutes, problem.first_day)
        departure = clock(problem.departures[target], problem.first_day)
        yield (
            f"the transfer from truck {problem.trucks[source]} reaches truck {problem.trucks[target]} at {ready}, "
            f"and it leaves at {departure}"
        )


def overflows(problem: "TruckProblem", served: Bools) -> Iterator[str]:
    """Each spell in which the storage of `problem` is too full, when these links are `served`."""
    times, loads = problem.storage(served)
    too_full = loads > problem.storage_limit
    # The moments at which that changes come in pairs: the first of a spell, and the one after its last.
    turns = np.flatnonzero(np.diff(too_full, prepend=False, append=False))
    for first, end in turns.reshape(-1, 2):
        start = clock(times[first], problem.first_day)
        until = clock(times[min(end, len(times) - 1)], problem.first_day)
        yield (
            f"the storage holds up to {loads[first:end].max():.12g} pallets from {start} to {until}, "
            f"and its capacity is {problem.capacity:.12g}"
        )


def _first_names(problem: "TruckProblem", trucks: list[int]) -> str:
    names = [problem.trucks[truck] for truck in trucks[:_MOST_TRUCKS_NAMED]]
    if len(trucks) > _MOST_TRUCKS_NAMED:
        names.append("...")
    return ", ".join(names)
