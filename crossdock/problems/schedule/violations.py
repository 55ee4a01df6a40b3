"""The rules of a schedule. Each function says in words where one of them is broken."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from crossdock.problems.schedule.timing import Timetable

if TYPE_CHECKING:
    from crossdock.problems.schedule.problem import ScheduleProblem


def broken_windows(problem: "ScheduleProblem", timetable: Timetable) -> Iterator[str]:
    """Each truck of `problem` that starts too early or ends too late in a `timetable`."""
    timing, starts, when = problem.timing, timetable.starts, problem.when
    for truck in np.flatnonzero(starts < timing.arrival):
        start, arrival = when(starts[truck]), when(timing.arrival[truck])
        yield f"truck {problem.trucks[truck]} starts at {start}, and arrives at {arrival}"
    for truck in np.flatnonzero(timetable.is_served & (starts > timing.last_start)):
        end, latest = (when(start + timing.duration[truck]) for start in (starts[truck], timing.last_start[truck]))
        yield f"truck {problem.trucks[truck]} ends at {end}, and must leave by {latest}"


def barred_doors(problem: "ScheduleProblem", timetable: Timetable) -> Iterator[str]:
    """Each truck of `problem` that a `timetable` puts at a door that does not fit it, or wrongly turns away."""
    doors = timetable.doors
    for truck in np.flatnonzero(~timetable.is_served & np.isinf(problem.truck_penalties)):
        yield f"truck {problem.trucks[truck]} must be served, but is turned away"
    for truck in np.flatnonzero(timetable.is_served & ~problem.allowed[np.arange(len(doors)), doors]):
        yield f"truck {problem.trucks[truck]} may not use door {problem.doors[doors[truck]]}"


def shared_doors(problem: "ScheduleProblem", timetable: Timetable) -> Iterator[str]:
    """Each truck of `problem` that finds its door taken in a `timetable`."""
    starts = timetable.starts
    free_from = starts + problem.timing.hold
    with_buffer = ", with the buffer," if problem.buffer else ""
    for holder, *later in timetable.queues():
        for truck in later:
            if starts[truck] < free_from[holder]:
                yield (
                    f"truck {problem.trucks[truck]} starts at {problem.when(starts[truck])} at door "
                    f"{problem.doors[timetable.doors[truck]]}, which {problem.trucks[holder]} holds{with_buffer} "
                    f"until {problem.when(free_from[holder])}"
                )
            if free_from[truck] > free_from[holder]:
                holder = truck
