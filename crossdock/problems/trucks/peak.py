"""When a shift is busiest, and how many docks it needs then."""

from collections.abc import Iterator

import numpy as np

from crossdock.arrays import Ints
from crossdock.problems.counts import counted
from crossdock.problems.trucks.clock import clock
from crossdock.problems.trucks.problem import TruckProblem

_MOST_TYPES_NAMED = 6


def peak(problem: TruckProblem, trucks: Ints) -> tuple[int, str]:
    """The most of some `trucks` of `problem` that are present at once, and in words when that is first so."""
    arrivals, departures = np.sort(problem.arrivals[trucks]), np.sort(problem.releases[trucks])
    gone = np.searchsorted(departures, arrivals, side="right")
    present = np.searchsorted(arrivals, arrivals, side="right") - gone
    first = int(present.argmax())
    start, end = (clock(time, problem.first_day) for time in (arrivals[first], departures[gone[first]]))
    return int(present[first]), f"from {start} to {end}"


def on_docks_needed(problem: TruckProblem) -> Iterator[str]:
    """Notes on the peak of `problem`, and on how many docks would give every truck one."""
    count, when = peak(problem, np.arange(len(problem.trucks)))
    docks = f"{counted(count, 'dock')}{' without types or rules' if problem.ruled else ''}"
    # With flows, a late transfer or a full storage may turn a truck away however many docks there are.
    verb = "would have room for" if len(problem.flows) else "would serve"
    yield f"the peak is {when}; {docks} {verb} everyone, and the yard has {len(problem.docks):,}"
    if not any(problem.dock_types):
        return
    types = np.array([own.casefold() for own in problem.truck_types])
    for name in [own for own in dict.fromkeys(types.tolist()) if own][:_MOST_TYPES_NAMED]:
        trucks = np.flatnonzero(types == name)
        count, when = peak(problem, trucks)
        usable = int(problem.allowed[trucks].any(axis=0).sum())
        own = problem.truck_types[trucks[0]]
        if count > usable:
            yield f"the trucks of the type {own} peak {when}; they need {count:,} of the docks, and may use {usable:,}"
