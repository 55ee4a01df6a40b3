"""What the search needs to know of a flexible dock, on top of what it knows of a plain one."""

from dataclasses import dataclass

import numpy as np

from crossdock.heuristics.doors.search.dock import Dock, Pair
from crossdock.heuristics.doors.search.run import Order
from crossdock.heuristics.flexible.seating import seat_both
from crossdock.heuristics.flexible.slots import UNUSED, Slots
from crossdock.problems.flexible.problem import NO_TWIN

_FIRST_TRIES = 100
"""Until a seating is known, so many are tried."""
_LATER_TRIES = 6
"""After that, a run starts from the last one if so many tries fail."""
_TRIES_TO_TRIM_ALL = 4
"""With each try, more destinations begin with the fewest doors that can hold them, and all do after so many."""
_DRAWN_SHARE = 0.4
"""The share of a window's slots that are shaken."""


class NoSeatingError(Exception):
    """No doors were found that keep the rules, the most-trucks counts and the directions. There may be some."""


@dataclass(frozen=True)
class FlexibleDock(Dock):
    """One island's view of the dock. Its `problem` is the plain dock of all slots."""

    slots: Slots
    """The instance, and the ways between its plans and slots."""
    rng: np.random.Generator
    """The island's random numbers."""
    seatings: list[Pair]
    """The last seating that was found, or the job's start. It is empty if there is neither."""

    def within_rules(self, plan: Pair) -> Pair:
        """The `plan`, changed a little to keep the door rules, the most-trucks counts and one direction a door.

        Raises:
            NoSeatingError: No such plan was found.
        """
        slots, rng = self.slots, self.rng
        either = np.array(slots.problem.either, dtype=np.int64).reshape(-1, 2)
        inbound, needed = plan[0], slots.needed(plan[1])
        for tries in range(_LATER_TRIES if self.seatings else _FIRST_TRIES):
            doors = slots.trimmed(needed, rng.random(slots.problem.outbound.trucks) < tries / _TRIES_TO_TRIM_ALL)
            used = np.flatnonzero(doors != UNUSED)
            sides = slots.dock_at(inbound, used, doors[used]).sides
            seated = seat_both(sides, (inbound, doors[used]), either, self.apart, rng, self.checkpoint)
            if seated is not None:
                doors[used] = seated[1]
                self.seatings[:] = [(seated[0], doors)]
                break
            self.checkpoint()
        if not self.seatings:
            raise NoSeatingError("the search found no doors that keep the rules, the counts and the directions")
        return self.seatings[0]

    def splits_in(self, order: Order) -> bool:
        """Whether a destination that can split stands at one of the doors of an `order`."""
        slots = self.slots
        is_inside = np.isin(order.start.doors[1], order.doors[1])
        return bool(slots.problem.outbound.can_split[slots.destination[is_inside]].any())

    def shaken(self, order: Order) -> Pair:
        """The start of an `order`, with random doors of its own for some slots that stand at those, or are unused.

        Annealing keeps the size of each slot, and sharing keeps the doors. So once the shares fill some doors exactly,
        neither can leave that packing, and a run needs other shares to begin from.
        """
        inbound, by_slot = order.start.doors
        doors, destination = order.doors[1], self.slots.destination
        is_inside = np.isin(by_slot, doors)
        is_spare = (by_slot == UNUSED) & np.isin(destination, destination[is_inside])
        is_drawn = is_spare | (is_inside & (self.rng.random(len(by_slot)) < _DRAWN_SHARE))
        return self.within_rules((inbound, np.where(is_drawn, self.rng.choice(doors, len(by_slot)), by_slot)))

    def window(self, side: int, door: int, width: int, rng: np.random.Generator) -> Pair:
        """A plain dock's window, in which each door for either direction is on both sides.

        Args:
            side: The side of the door, 0 or 1.
            door: The middle of the window. That of an unused slot stands for a random one.
            width: How many doors of that side to take.
            rng: It breaks ties.
        """
        if door == UNUSED:
            door = int(rng.integers(self.problem.outbound.doors))
        inbound, outbound = super().window(side, door, width, rng)
        of_inbound, of_outbound = self.slots.problem.twins
        inbound, outbound = np.union1d(inbound, of_outbound[outbound]), np.union1d(outbound, of_inbound[inbound])
        return inbound[inbound != NO_TWIN], outbound[outbound != NO_TWIN]
