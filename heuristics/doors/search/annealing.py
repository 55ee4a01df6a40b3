"""Simulated annealing between nearby doors: shifts, swaps, and swaps of whole doors.

It minimises the plan's cost plus, for each door, a price times the volume by which the door overflows. Each door has a
price of its own, which rises while the door overflows and falls while it does not. So a run can pass from one tight
packing to another through plans that do not fit. Door rules and most-trucks counts are never broken.

A trial move needs only one draw of 64 bits. The lowest 6 choose the door, bits 8 to 19 the threshold of Metropolis's
rule, and the upper 32 the truck to swap with.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.doors.layout import NOISE, Indices, Layout, copy_doors, relocate, update_costs
from crossdock.heuristics.randomness import Stream, bits, scale_bits, threshold
from crossdock.machine.compiled import inner, kernel

TARGETS = 64
"""The length of each door's list of targets. It is a power of two, so that a mask picks one."""

TRIALS_A_TRUCK = 3
"""Each truck tries so many moves in its side's turn.

Trials are cheap beside the swaps of whole doors and the updates of the other side's costs, which come once a turn.
"""

# The entries of a run's `state`.
COST = 0
"""The cost of the present plan, without the prices of overflow."""
BEST = 1
"""The least cost so far of a plan that overflows nowhere, or infinity."""
OVERFLOWING = 2
"""How many doors of the present plan overflow, on both sides together."""

_PRICE_STEP = 0.11
"""The largest share by which a door's price changes in one sweep."""
_LOWEST_PRICE = 1e-3
"""As a multiple of the schedule's `price_scale`. From there a price can still recover in about a hundred sweeps."""
_HIGHEST_PRICE = 1e9
"""As a multiple of the schedule's `price_scale`. It keeps the price of a door that always overflows finite."""


class AnnealedSide(NamedTuple):
    """One side of the dock during a run."""

    layout: Layout
    """The present plan."""
    targets: Indices
    """Doors by `TARGETS`: the other doors that a door's trucks may be sent to. Near ones are listed more often."""
    price: Floats
    """By door, the charge for each unit of volume by which it overflows."""
    settled: Indices
    """By truck, the door at which the other side's costs have it."""
    best: Indices
    """By truck, its door in the plan that costs `state[BEST]`."""


class Schedule(NamedTuple):
    """How a run cools. Each pair has a value for the start and one for the end, and runs geometrically between them."""

    sweeps: int
    """The length of the whole run."""
    temperature: tuple[float, float]
    """In units of cost."""
    overflow_share: tuple[float, float]
    """The share of the sweeps after which a door should overflow. The prices are steered towards it."""
    price_scale: float
    """A typical difference between two distances, and so about what a unit of volume can gain at another door."""


@kernel
def anneal(
    sides: tuple[AnnealedSide, AnnealedSide],
    schedule: Schedule,
    first: int,
    end: int,
    state: Floats,
    stream: Stream,
    halt: Ints,
) -> None:
    """Do some sweeps of a run. In a sweep the sides take turns, and each tries to move every truck and door.

    Between turns, `state` describes the two layouts, each side's `settled` equals its `layout.door`, and so both tables
    of costs are exact, up to a constant for each truck. During a turn only the other side's table is stale, and no move
    reads that.

    Args:
        sides: The inbound and the outbound side, which are changed.
        schedule: The temperatures and the shares of overflow of the whole run.
        first: The number of the first sweep to do.
        end: The number of the sweep to stop before.
        state: The three numbers `COST`, `BEST` and `OVERFLOWING`, which are kept up to date.
        stream: The random numbers.
        halt: Once it is set, the costs are left half updated. The best plan is still right, but the run cannot go on.
    """
    for sweep in range(first, end):
        progress = sweep / schedule.sweeps
        for which in range(2):
            if not take_turn(sides[which], sides[1 - which], schedule, progress, state, stream, halt):
                return


@inner
def take_turn(
    own: AnnealedSide,
    other: AnnealedSide,
    schedule: Schedule,
    progress: float,
    state: Floats,
    stream: Stream,
    halt: Ints,
) -> bool:
    """Try the moves of one side, and return whether that ended without a halt.

    Args:
        own: The side that moves.
        other: The other side, whose costs are brought up to date.
        schedule: That of the run.
        progress: The share of the run that is done.
        state: As in `anneal`.
        stream: The random numbers.
        halt: As in `anneal`.
    """
    if len(own.price) > 1:  # a side with one door has no moves
        temperature = between(schedule.temperature, progress)
        for _ in range(TRIALS_A_TRUCK):
            _try_trucks(own, other, temperature, state, stream)
        _try_doors(own, other, temperature, state, stream)
    is_settled = settle(own, other, halt)
    if is_settled:
        adapt_prices(own, between(schedule.overflow_share, progress), schedule.price_scale)
    return is_settled


@inner
def between(ends: tuple[float, float], progress: float) -> float:
    """The value that lies the share `progress` of the way between two `ends`, on a logarithmic scale."""
    first, last = ends
    return float(first * (last / first) ** progress)


@inner
def _try_trucks(own: AnnealedSide, other: AnnealedSide, temperature: float, state: Floats, stream: Stream) -> None:
    """Offer each truck a nearby door, either as a shift or as a swap with one of the trucks there."""
    side = own.layout
    for truck in range(len(side.door)):
        random = bits(stream)
        home = side.door[truck]
        door = target_of(own, home, random)

        # The place after the door's last truck means a shift. The processor could not predict a branch on that, so a
        # shift is priced as a swap whose partner's terms are multiplied by zero.
        place = scale_bits(random, side.taken[door] + 1)
        is_swap = place < side.taken[door]
        partner = side.members[door, np.uint64(place * is_swap)]
        change = side.cost[truck, door] - side.cost[truck, home]
        change += is_swap * (side.cost[partner, home] - side.cost[partner, door])
        volume = side.volume[truck] - is_swap * side.volume[partner]

        if not accepts(own, home, door, volume, change, temperature, random):
            continue
        if is_swap or side.taken[door] < side.places[door]:
            shift_or_swap(side, truck, door, partner, is_swap, state)
            record_move(own, other, change, state)


@inner
def shift_or_swap(side: Layout, truck: int, door: int, partner: int, is_swap: bool, state: Floats) -> None:
    """Take a `truck` of a `side` to a `door`, and its `partner` back if it `is_swap`. Overflows count in `state`."""
    home = side.door[truck]
    state[OVERFLOWING] -= _count_overflowing(side, home, door)
    relocate(side, truck, door)
    if is_swap:
        relocate(side, partner, home)
    state[OVERFLOWING] += _count_overflowing(side, home, door)


@inner
def _try_doors(own: AnnealedSide, other: AnnealedSide, temperature: float, state: Floats, stream: Stream) -> None:
    """Offer each door a swap of all its trucks with a nearby door's.

    Two well-packed doors can change places whole, when no single truck could.
    """
    side = own.layout
    for home in range(len(side.room)):
        random = bits(stream)
        door = target_of(own, home, random)

        change = 0.0
        for truck in side.members[home, : side.taken[home]]:
            change += side.cost[truck, door] - side.cost[truck, home]
        for truck in side.members[door, : side.taken[door]]:
            change += side.cost[truck, home] - side.cost[truck, door]
        leaving = side.limit[home] - side.room[home]
        coming = side.limit[door] - side.room[door]

        have_places = side.taken[home] <= side.places[door] and side.taken[door] <= side.places[home]
        if have_places and accepts(own, home, door, leaving - coming, change, temperature, random):
            exchange_doors(side, home, door, state)
            record_move(own, other, change, state)


@inner
def target_of(own: AnnealedSide, home: int, random: np.uint64) -> int:
    """Another door of the side `own` than `home`, and most likely a near one, from the lowest bits of `random`."""
    door: int = own.targets[home, random & np.uint64(TARGETS - 1)]
    return door


@inner
def exchange_doors(side: Layout, first: int, second: int, state: Floats) -> None:
    """Swap all trucks of the `first` and the `second` door of a `side`, and count the overflows in `state` anew."""
    first_load, second_load = side.limit[first] - side.room[first], side.limit[second] - side.room[second]
    state[OVERFLOWING] -= _count_overflowing(side, first, second)
    side.room[first], side.room[second] = side.limit[first] - second_load, side.limit[second] - first_load
    state[OVERFLOWING] += _count_overflowing(side, first, second)

    members = side.members
    for place in range(max(side.taken[first], side.taken[second])):
        members[first, place], members[second, place] = members[second, place], members[first, place]
    side.taken[first], side.taken[second] = side.taken[second], side.taken[first]
    for truck in members[first, : side.taken[first]]:
        side.door[truck] = first
    for truck in members[second, : side.taken[second]]:
        side.door[truck] = second


@inner
def accepts(
    own: AnnealedSide, home: int, door: int, volume: float, change: float, temperature: float, random: np.uint64
) -> bool:
    """Metropolis's rule at a `temperature`, with the prices of overflow.

    Args:
        own: The side that moves.
        home: The door that the move takes volume from.
        door: The door that it takes it to.
        volume: How much that is, net.
        change: What the move costs, without the doors' prices.
        temperature: In units of cost.
        random: The trial's 64 bits.
    """
    home_room, door_room = own.layout.room[home], own.layout.room[door]
    more_overflow_at_home = min(0.0, home_room) - min(0.0, home_room + volume)
    more_overflow_at_door = min(0.0, door_room) - min(0.0, door_room - volume)
    change += own.price[home] * more_overflow_at_home
    change += own.price[door] * more_overflow_at_door
    return bool(change < temperature * threshold(random))


@inner
def _count_overflowing(side: Layout, first: int, second: int) -> int:
    """How many of these two doors overflow."""
    return int(side.room[first] < 0) + int(side.room[second] < 0)


@inner
def record_move(own: AnnealedSide, other: AnnealedSide, change: float, state: Floats) -> None:
    """Add a move's `change` to the `state`, and keep the plan of `own` and `other` if it is the best that fits."""
    state[COST] += change
    if state[OVERFLOWING] == 0 and state[COST] < state[BEST] * (1 - NOISE):
        state[BEST] = state[COST]
        copy_doors(own.layout, own.best)
        copy_doors(other.layout, other.best)


@inner
def settle(own: AnnealedSide, other: AnnealedSide, halt: Ints) -> bool:
    """Bring the `other` side's costs up to date after moves of the side `own`. False if `halt` has ended that.

    One side's moves do not affect each other's costs, so the other side only has to hear of their net effect. And
    moves only compare a truck's costs at two doors, so a change that all doors share can be left out. On a line, that
    of the middle door is shared by all doors on one side of the move, which then need no update.
    """
    distance = own.layout.distance
    middle = (len(other.price) - 1) // 2
    for truck in range(len(own.settled)):
        home, door = own.settled[truck], own.layout.door[truck]
        if home != door:
            update_costs(own.layout, other.layout, truck, home, distance[door, middle] - distance[home, middle])
            own.settled[truck] = door
            if halt[0]:
                return False
    return True


@inner
def adapt_prices(own: AnnealedSide, overflow_share: float, price_scale: float) -> None:
    """Adapt the price of each door of the side `own` to an `overflow_share`, around the `price_scale`."""
    for door in range(len(own.price)):
        own.price[door] = adapted_price(own.price[door], own.layout.room[door] < 0, overflow_share, price_scale)


@inner
def adapted_price(price: float, overflows: bool, overflow_share: float, price_scale: float) -> float:
    """A `price` raised if its limit `overflows`, and else lowered, but kept within a wide range around `price_scale`.

    The steps up and down cancel for a limit that overflows after the `overflow_share` of the sweeps.
    """
    price *= 1 + _PRICE_STEP * (int(overflows) - overflow_share)
    return min(max(price, _LOWEST_PRICE * price_scale), _HIGHEST_PRICE * price_scale)
