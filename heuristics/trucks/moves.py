"""The four neighbourhoods of Daquin et al., §4, and Kempe chains.

A neighbour is known by its move and a number, so that one loop can walk through any neighbourhood:

- DEM exchanges all the trucks of two docks. Its number is one dock times the number of docks, plus the other.
- TEM exchanges the docks of two rivals. Its number is their entry in `Yard.rivals`.
- TIM puts a truck at a dock, and turns away whoever is in the way. Its number is the truck times the number of docks,
  plus the dock.
- TIAFDM moves a docked truck to a dock that is free. It is numbered like TIM.

Unless it says otherwise, a function here leaves its move under way, for the caller to keep or undo.
"""

import math

from crossdock.arrays import Ints
from crossdock.heuristics.randomness import Stream, below
from crossdock.heuristics.trucks.yard import LOGGED, Yard, dock_count, fits_storage, is_free, keep, shift, undo
from crossdock.machine.compiled import inner
from crossdock.problems.trucks.plan import AWAY

MOVES = ("DEM", "TEM", "TIM", "TIAFDM")
DEM, TEM, TIM, TIAFDM = range(4)
NO_NEIGHBOUR = -1
"""In place of a neighbour's number."""


@inner
def exchange_docks(yard: Yard, first: int, second: int) -> float:
    """Exchange the trucks of the `first` and the `second` dock of the `yard`, and return the change in cost."""
    change = 0.0
    for truck in range(len(yard.docks)):
        home = yard.docks[truck]
        if home in (first, second):
            change += shift(yard, truck, second if home == first else first)
    return change


@inner
def _exchange_trucks(yard: Yard, first: int, second: int) -> float:
    """Exchange the docks of two trucks. The change is infinite if one has no dock, or a third truck is in the way."""
    first_dock, second_dock = yard.docks[first], yard.docks[second]
    if first_dock == AWAY or second_dock == AWAY:
        return math.inf
    # Both step aside for the test, so that neither is in the other's way.
    yard.docks[first] = yard.docks[second] = AWAY
    fits = is_free(yard, first, second_dock) and is_free(yard, second, first_dock)
    yard.docks[first], yard.docks[second] = first_dock, second_dock
    if not fits:
        return math.inf
    change = shift(yard, first, second_dock)
    return change + shift(yard, second, first_dock)


@inner
def insert_truck(yard: Yard, truck: int, dock: int) -> float:
    """Put a `truck` at a `dock` of the `yard`, turn away its rivals there, and return the change in cost."""
    change = 0.0
    for entry in range(yard.rival_starts[truck], yard.rival_starts[truck + 1]):
        rival = yard.rivals[entry]
        if yard.docks[rival] == dock:
            change += shift(yard, rival, AWAY)
    return change + shift(yard, truck, dock)


@inner
def swap_chain(yard: Yard, truck: int, dock: int) -> float:
    """Swap two docks along a Kempe chain, and return the change in cost. This move is not the paper's.

    The truck goes to the dock, its rivals there go to the truck's old dock, their rivals there come over in turn, and
    so on. So no truck is turned away.

    Args:
        yard: The plan. No move may be under way, since the log serves as the queue of the chain.
        truck: A truck that has a dock.
        dock: Another dock.
    """
    home = yard.docks[truck]
    change = shift(yard, truck, dock)
    row = 0
    while row < yard.tally[LOGGED]:
        moved = yard.log[row, 0]
        entered = yard.docks[moved]
        left = home if entered == dock else dock
        for entry in range(yard.rival_starts[moved], yard.rival_starts[moved + 1]):
            rival = yard.rivals[entry]
            if yard.docks[rival] == entered:
                change += shift(yard, rival, left)
        row += 1
    return change


@inner
def neighbours(yard: Yard, move: int) -> int:
    """How many numbers the `move` has in this `yard`. Not all of them give a neighbour."""
    if move == TEM:
        return len(yard.rivals)
    if move == DEM:
        return dock_count(yard) * dock_count(yard)
    return len(yard.docks) * dock_count(yard)


@inner
def attempt(yard: Yard, move: int, number: int) -> float:
    """Go to a neighbour, without a look at the storage.

    Args:
        yard: The plan.
        move: One of `DEM`, `TEM`, `TIM` and `TIAFDM`.
        number: Which of the move's neighbours is meant.

    Returns:
        The change in cost, or infinity if that number gives no neighbour. Each exchange counts in one order only.
    """
    if move == TEM:
        first, second = yard.rival_of[number], yard.rivals[number]
        return _exchange_trucks(yard, first, second) if first < second else math.inf
    if move == DEM:
        first, second = divmod(number, dock_count(yard))
        return exchange_docks(yard, first, second) if first < second else math.inf
    truck, dock = divmod(number, dock_count(yard))
    if yard.docks[truck] == dock:
        return math.inf
    if move == TIAFDM and (yard.docks[truck] == AWAY or not is_free(yard, truck, dock)):
        return math.inf
    return insert_truck(yard, truck, dock)


@inner
def best_neighbour(yard: Yard, move: int, to_beat: float, first: bool, halt: Ints) -> tuple[int, float]:
    """Find the best neighbour that fits the storage, and leave the plan as it is.

    Args:
        yard: The plan.
        move: The neighbourhood to look through.
        to_beat: Only a change in cost below this counts.
        first: Stop at the first neighbour that counts.
        halt: Once it is set, the remaining neighbours are left out.

    Returns:
        The neighbour's number and its change in cost, or else `NO_NEIGHBOUR` and `to_beat`.
    """
    best = NO_NEIGHBOUR
    for number in range(neighbours(yard, move)):
        change = attempt(yard, move, number)
        if change < to_beat and fits_storage(yard):
            best, to_beat = number, change
        undo(yard)
        if halt[0] or (first and best != NO_NEIGHBOUR):
            break
    return best, to_beat


@inner
def shake(yard: Yard, move: int, stream: Stream, halt: Ints) -> float:
    """Go to a random neighbour that fits the storage, and keep it.

    Args:
        yard: The plan.
        move: The neighbourhood to draw from.
        stream: The random numbers.
        halt: Once it is set, the plan stays as it is.

    Returns:
        The change in cost, which is zero if there is no neighbour.
    """
    count = neighbours(yard, move)
    # If as many draws as there are numbers all fail, each number is tried in turn, so that none is missed.
    for tried in range(2 * count):
        if halt[0]:
            break
        number = below(stream, count) if tried < count else tried - count
        change = attempt(yard, move, number)
        if change < math.inf and fits_storage(yard):
            keep(yard)
            return change
        undo(yard)
    return 0.0
