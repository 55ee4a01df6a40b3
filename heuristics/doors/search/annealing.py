"""Simulated annealing between nearby doors: shifts, swaps, and swaps of whole doors.

A door may overflow, at a price of its own that rises while it does and falls while it does not.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.compiled import inner, kernel
from crossdock.heuristics.doors.layout import Indices, Layout, copy_doors, relocate, update_costs
from crossdock.heuristics.randomness import Stream, bits

TARGETS = 64
COST, BEST, OVERFLOWING = range(3)
"""The entries of a run's state. The best is among the plans that overflow nowhere."""

_THRESHOLDS = -np.log((np.arange(4096) + 0.5) / 4096)
_ADAPTATION = 0.08
_NOISE = 1e-10


class Annealed(NamedTuple):
    side: Layout
    targets: Indices
    """By door, the doors to move to. Near ones are listed more often."""
    price: Floats
    settled: Indices
    """The doors that the other side's costs assume."""
    best: Indices


class Schedule(NamedTuple):
    """Pairs run geometrically from the first sweep to the last."""

    sweeps: int
    temperature: tuple[float, float]
    overflow: tuple[float, float]
    """The share of the time that a door should overflow."""
    price_scale: float


@kernel
def anneal(
    sides: tuple[Annealed, Annealed],
    schedule: Schedule,
    first: int,
    end: int,
    state: Floats,
    stream: Stream,
    halt: Ints,
) -> None:
    """Run the sweeps from `first` to before `end`. A sweep tries one move for each truck and each door.

    Once halted it leaves the costs half updated. The best plan is still right, but the run cannot go on.
    """
    for sweep in range(first, end):
        progress = sweep / schedule.sweeps
        temperature = schedule.temperature[0] * (schedule.temperature[1] / schedule.temperature[0]) ** progress
        overflow = schedule.overflow[0] * (schedule.overflow[1] / schedule.overflow[0]) ** progress
        for which in range(2):
            own, other = sides[which], sides[1 - which]
            if len(own.price) > 1:
                _try_trucks(own, other, temperature, state, stream)
                _try_doors(own, other, temperature, state, stream)
            # One side's moves do not affect each other, so the other side only hears of their net effect.
            for truck in range(len(own.settled)):
                if own.settled[truck] != own.side.door[truck]:
                    update_costs(own.side, other.side, truck, own.settled[truck])
                    own.settled[truck] = own.side.door[truck]
                    if halt[0]:
                        return
            for door in range(len(own.price)):
                price = own.price[door] * (1 + _ADAPTATION * ((own.side.room[door] < 0) - overflow))
                own.price[door] = min(max(price, 1e-3 * schedule.price_scale), 1e9 * schedule.price_scale)


@inner
def _try_trucks(own: Annealed, other: Annealed, temperature: float, state: Floats, stream: Stream) -> None:
    side = own.side
    for truck in range(len(side.door)):
        random, home = bits(stream), side.door[truck]
        door = own.targets[home, random & np.uint64(TARGETS - 1)]
        # The place after a door's last truck means a shift. Multiplying by zero spares a branch.
        place = (random >> np.uint64(32)) * np.uint64(side.taken[door] + 1) >> np.uint64(32)
        swaps = place < np.uint64(side.taken[door])
        partner = side.members[door, place * np.uint64(swaps)]
        change = side.cost[truck, door] - side.cost[truck, home]
        change += swaps * (side.cost[partner, home] - side.cost[partner, door])
        volume = side.volume[truck] - swaps * side.volume[partner]
        if _accepts(own, home, door, volume, change, temperature, random) and (
            swaps or side.taken[door] < side.places[door]
        ):
            state[OVERFLOWING] -= _overflowing(side, home, door)
            relocate(side, truck, door)
            if swaps:
                relocate(side, partner, home)
            _note(own, other, home, door, change, state)


@inner
def _try_doors(own: Annealed, other: Annealed, temperature: float, state: Floats, stream: Stream) -> None:
    """Two well-packed doors can change places whole, when no single truck could."""
    side = own.side
    for home in range(len(side.room)):
        random, change = bits(stream), 0.0
        door = own.targets[home, random & np.uint64(TARGETS - 1)]
        for truck in side.members[home, : side.taken[home]]:
            change += side.cost[truck, door] - side.cost[truck, home]
        for truck in side.members[door, : side.taken[door]]:
            change += side.cost[truck, home] - side.cost[truck, door]
        leaving, coming = side.limit[home] - side.room[home], side.limit[door] - side.room[door]
        fits = side.taken[home] <= side.places[door] and side.taken[door] <= side.places[home]
        if fits and _accepts(own, home, door, leaving - coming, change, temperature, random):
            state[OVERFLOWING] -= _overflowing(side, home, door)
            _exchange_members(side, home, door)
            side.room[home], side.room[door] = side.limit[home] - coming, side.limit[door] - leaving
            _note(own, other, home, door, change, state)


@inner
def _exchange_members(side: Layout, first: int, second: int) -> None:
    members = side.members
    for place in range(max(side.taken[first], side.taken[second])):
        members[first, place], members[second, place] = members[second, place], members[first, place]
    side.taken[first], side.taken[second] = side.taken[second], side.taken[first]
    for truck in members[first, : side.taken[first]]:
        side.door[truck] = first
    for truck in members[second, : side.taken[second]]:
        side.door[truck] = second


@inner
def _accepts(
    own: Annealed, home: int, door: int, volume: float, change: float, temperature: float, random: np.uint64
) -> bool:
    """Metropolis's rule, for a move that takes `volume`, net, from one door to the other."""
    left, entered = own.side.room[home], own.side.room[door]
    change += own.price[home] * (min(0.0, left) - min(0.0, left + volume))
    change += own.price[door] * (min(0.0, entered) - min(0.0, entered - volume))
    return bool(change < temperature * _THRESHOLDS[random >> np.uint64(8) & np.uint64(len(_THRESHOLDS) - 1)])


@inner
def _overflowing(side: Layout, first: int, second: int) -> int:
    return int(side.room[first] < 0) + int(side.room[second] < 0)


@inner
def _note(own: Annealed, other: Annealed, home: int, door: int, change: float, state: Floats) -> None:
    state[OVERFLOWING] += _overflowing(own.side, home, door)
    state[COST] += change
    if state[OVERFLOWING] == 0 and state[COST] < state[BEST] * (1 - _NOISE):
        state[BEST] = state[COST]
        copy_doors(own.side, own.best)
        copy_doors(other.side, other.best)
