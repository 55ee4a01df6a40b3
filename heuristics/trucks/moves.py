"""The four neighbourhoods of Daquin et al., §4. A neighbour is known by its move and a number."""

import math

from crossdock.arrays import Ints
from crossdock.compiled import inner
from crossdock.heuristics.randomness import Stream, below
from crossdock.heuristics.trucks.yard import LOGGED, Yard, dock_count, fits_storage, is_free, keep, shift, undo
from crossdock.problems.trucks.plan import AWAY

MOVES = ("DEM", "TEM", "TIM", "TIAFDM")
DEM, TEM, TIM, TIAFDM = range(4)


@inner
def exchange_docks(yard: Yard, first: int, second: int) -> float:
    change = 0.0
    for truck in range(len(yard.docks)):
        if yard.docks[truck] == first or yard.docks[truck] == second:
            change += shift(yard, truck, first + second - yard.docks[truck])
    return change


@inner
def _exchange_trucks(yard: Yard, first: int, second: int) -> float:
    one, two = yard.docks[first], yard.docks[second]
    if one == AWAY or two == AWAY:
        return math.inf
    yard.docks[first] = yard.docks[second] = AWAY
    fits = is_free(yard, first, two) and is_free(yard, second, one)
    yard.docks[first], yard.docks[second] = one, two
    return shift(yard, first, two) + shift(yard, second, one) if fits else math.inf


@inner
def insert_truck(yard: Yard, truck: int, dock: int) -> float:
    """Whoever is in the way is turned away."""
    change = 0.0
    for entry in range(yard.rival_starts[truck], yard.rival_starts[truck + 1]):
        if yard.docks[yard.rivals[entry]] == dock:
            change += shift(yard, yard.rivals[entry], AWAY)
    return change + shift(yard, truck, dock)


@inner
def swap_chain(yard: Yard, truck: int, dock: int) -> float:
    """Not the paper's: swap two docks along a chain of overlapping trucks (Kempe's). The log serves as the queue."""
    both = yard.docks[truck] + dock
    change = shift(yard, truck, dock)
    row = 0
    while row < yard.tally[LOGGED]:
        moved = yard.log[row, 0]
        for entry in range(yard.rival_starts[moved], yard.rival_starts[moved + 1]):
            if yard.docks[yard.rivals[entry]] == yard.docks[moved]:
                change += shift(yard, yard.rivals[entry], both - yard.docks[moved])
        row += 1
    return change


@inner
def neighbours(yard: Yard, move: int) -> int:
    """How many numbers the move has. Not all of them give a neighbour."""
    if move == TEM:
        return len(yard.rivals)
    return dock_count(yard) * (dock_count(yard) if move == DEM else len(yard.docks))


@inner
def attempt(yard: Yard, move: int, number: int) -> float:
    """Make a move, to be kept or undone. Returns the change in cost, or infinity if there is no such move."""
    if move == TEM:
        first, second = yard.rival_of[number], yard.rivals[number]
        return _exchange_trucks(yard, first, second) if first < second else math.inf
    item, dock = divmod(number, dock_count(yard))
    if move == DEM:
        return exchange_docks(yard, item, dock) if item < dock else math.inf
    if yard.docks[item] == dock or (move == TIAFDM and (yard.docks[item] == AWAY or not is_free(yard, item, dock))):
        return math.inf
    return insert_truck(yard, item, dock)


@inner
def best_neighbour(yard: Yard, move: int, to_beat: float, first: bool, halt: Ints) -> tuple[int, float]:
    """The number and change of the best neighbour below `to_beat`, or of the first. -1 if there is none."""
    best = -1
    for number in range(neighbours(yard, move)):
        change = attempt(yard, move, number)
        if change < to_beat and fits_storage(yard):
            best, to_beat = number, change
        undo(yard)
        if halt[0] or (first and best >= 0):
            break
    return best, to_beat


@inner
def shake(yard: Yard, move: int, stream: Stream, halt: Ints) -> float:
    """Go to a random neighbour, if there is one."""
    count = neighbours(yard, move)
    for tried in range(2 * count):
        if halt[0]:
            break
        change = attempt(yard, move, below(stream, count) if tried < count else tried - count)
        if change < math.inf and fits_storage(yard):
            keep(yard)
            return change
        undo(yard)
    return 0.0
