"""A schedule's numbers as the methods see them. Times are whole milliseconds, so that sums of them are exact."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Bools, Floats, Ints

SECOND, MINUTE = 1_000, 60_000
"""In milliseconds."""
AWAY = -1
"""In arrays, the door of a truck that is turned away."""


def milliseconds(minutes: ArrayLike) -> Floats:
    """So many `minutes` as whole milliseconds. They are floats, so that they may be infinite."""
    rounded: Floats = np.rint(np.multiply(minutes, float(MINUTE)))
    return rounded


class Transfers(NamedTuple):
    """Arrays with one entry for each ordered pair of trucks that has freight, sorted by the pair."""

    source: Ints
    """The truck that brings the freight."""
    target: Ints
    """The truck that takes it away."""
    pallets: Floats
    """How much it is."""
    penalty: Floats
    """What all of it costs if it is missed."""
    trips: Floats
    """How often the way between the two doors must be gone."""

    def among(self, chosen: Bools | Ints) -> "Transfers":
        """Those that are `chosen`, by a mask or by their places."""
        return Transfers(*(values[chosen] for values in self))  # type: ignore[arg-type]


class Timetable(NamedTuple):
    """A plan as arrays by truck. Trucks and doors are each counted through both sides, the inbound ones first."""

    doors: Ints
    """`AWAY` for a truck that is turned away."""
    starts: Floats
    """Infinite for such a truck. Leading axes may hold several timetables with the same doors."""

    @property
    def is_served(self) -> Bools:
        """By truck, whether it has a door."""
        served: Bools = self.doors != AWAY
        return served

    def in_order(self) -> list[int]:
        """The trucks that are served, in the order of their starts."""
        served = np.flatnonzero(self.is_served)
        trucks: list[int] = served[np.argsort(self.starts[served], kind="stable")].tolist()
        return trucks

    def queues(self) -> list[list[int]]:
        """For each door in use, its trucks in the order of their starts."""
        served = np.flatnonzero(self.is_served)
        in_order = served[np.lexsort((self.starts[served], self.doors[served]))]
        changes = 1 + np.flatnonzero(np.diff(self.doors[in_order]))
        return [queue.tolist() for queue in np.split(in_order, changes) if len(queue)]


class Timing(NamedTuple):
    """The times of an instance."""

    arrival: Floats
    """By truck, its first start."""
    due_start: Floats
    """By truck, the last start at which it is not late."""
    last_start: Floats
    """By truck, the last start that is allowed. It may be infinite."""
    duration: Floats
    """By truck, how long it is worked on."""
    hold: Floats
    """By truck, how long it keeps the next truck from its door: its duration and the buffer."""
    travel: Floats
    """Doors by doors, how long one trip takes."""

    def lateness(self, timetable: Timetable) -> Floats:
        """By truck, how late it ends in a `timetable`. One that is turned away is not late."""
        return np.maximum(np.where(timetable.is_served, timetable.starts, -np.inf) - self.due_start, 0.0)

    def ready(self, transfers: Transfers, timetable: Timetable) -> Floats:
        """For each of the `transfers`, when its freight reaches its target's door. It may be infinite."""
        doors, source = timetable.doors, transfers.source
        on_the_way = transfers.trips * self.travel[doors[source], doors[transfers.target]]
        ready: Floats = timetable.starts[..., source] + self.duration[source] + on_the_way
        return ready

    def is_made(self, transfers: Transfers, timetable: Timetable) -> Bools:
        """For each of the `transfers`, whether its freight is there when its target starts in the `timetable`."""
        is_in_time = self.ready(transfers, timetable) <= timetable.starts[..., transfers.target]
        return timetable.is_served[transfers.target] & is_in_time

    def earliest(self, rough: Timetable, awaited: Transfers) -> Timetable:
        """The timetable with the doors and the order of a `rough` one, in which no truck waits without a cause.

        A truck waits for its door, and for those of the `awaited` transfers that can reach it by its last start.
        """
        doors = rough.doors
        timetable = Timetable(doors, np.full(len(doors), np.inf))
        by_target = awaited.among(np.argsort(awaited.target, kind="stable"))
        firsts = np.searchsorted(by_target.target, np.arange(len(doors) + 1))
        free_from = np.zeros(len(self.travel))
        for truck in rough.in_order():
            ready = self.ready(by_target.among(np.arange(firsts[truck], firsts[truck + 1])), timetable)
            in_reach = ready[np.isfinite(ready) & (ready <= self.last_start[truck])]
            start = max(self.arrival[truck], free_from[doors[truck]], in_reach.max(initial=0.0))
            timetable.starts[truck], free_from[doors[truck]] = start, start + self.hold[truck]
        return timetable
