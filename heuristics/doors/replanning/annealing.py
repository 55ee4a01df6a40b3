"""Simulated annealing under a limit on the trucks that move.

The limit is treated like a door's capacity. A run may pass it at a price for each move too many, and that price rises
while it does and falls while it does not. So a good move can be made first, and a poorer one taken back afterwards.

The few moves that are worth most are often long ones. So a truck is offered far doors as often as near ones.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.heuristics.doors.layout import Indices
from crossdock.heuristics.doors.search.annealing import (
    OVERFLOWING,
    TRIALS_A_TRUCK,
    AnnealedSide,
    Schedule,
    accepts,
    adapt_prices,
    adapted_price,
    between,
    record_move,
    settle,
    shift_or_swap,
    target_of,
)
from crossdock.heuristics.randomness import Stream, below, bits, scale_bits
from crossdock.machine.compiled import inner, kernel

# The entries of a run's `state`, after the three of the plain search. Too many moves count as one door that overflows.
EXCESS = 3
"""The moves of the present plan less the limit. It is negative if some are left."""
MOVE_PRICE = 4
"""The charge for each move beyond the limit."""

_EXCESS_SHARE = 0.3
"""The share of the turns after which the plan should have too many moves. Their price is steered towards it."""


class ReplannedSide(NamedTuple):
    """One side of the dock during a run."""

    annealed: AnnealedSide
    """The present plan, the best one and the doors' prices."""
    is_move: Bools
    """By truck and door, whether it is a move to put the truck there."""
    today: Indices
    """By truck, a door at which it has not moved."""


@kernel
def anneal(
    sides: tuple[ReplannedSide, ReplannedSide],
    schedule: Schedule,
    move_scale: float,
    first: int,
    end: int,
    state: Floats,
    stream: Stream,
    halt: Ints,
) -> None:
    """Do some sweeps of a run. In a sweep the sides take turns, and each tries to move every truck.

    Args:
        sides: The inbound and the outbound side, which are changed.
        schedule: The temperatures and the shares of overflow of the whole run.
        move_scale: About what one move can gain, which keeps its price within reason.
        first: The number of the first sweep to do.
        end: The number of the sweep to stop before.
        state: The three numbers of the plain search, `EXCESS` and `MOVE_PRICE`, which are kept up to date.
        stream: The random numbers.
        halt: Once it is set, the costs are left half updated. The best plan is still right, but the run cannot go on.
    """
    for sweep in range(first, end):
        progress = sweep / schedule.sweeps
        temperature = between(schedule.temperature, progress)
        for which in range(2):
            own, other = sides[which], sides[1 - which].annealed
            for _ in range(TRIALS_A_TRUCK):
                for truck in range(len(own.today)):
                    _try_truck(own, other, truck, temperature, state, stream)
            if not settle(own.annealed, other, halt):
                return
            adapt_prices(own.annealed, between(schedule.overflow_share, progress), schedule.price_scale)
            state[MOVE_PRICE] = adapted_price(state[MOVE_PRICE], state[EXCESS] > 0, _EXCESS_SHARE, move_scale)


@inner
def _try_truck(
    own: ReplannedSide, other: AnnealedSide, truck: int, temperature: float, state: Floats, stream: Stream
) -> None:
    """Offer a truck another door, either as a shift or as a swap with one of the trucks there."""
    side = own.annealed.layout
    random = bits(stream)
    home = int(np.int64(side.door[truck]))
    door = _offer(own, truck, home, random, stream)
    if door == home:
        return

    place = scale_bits(random, min(side.taken[door] + 1, side.places[door]))
    is_swap = place < side.taken[door]
    if not is_swap and side.taken[door] >= side.places[door]:
        return
    change = side.cost[truck, door] - side.cost[truck, home]
    volume = side.volume[truck]
    excess = state[EXCESS] + _more_moves(own, truck, home, door)
    partner = side.members[door, place * is_swap]
    if is_swap:
        change += side.cost[partner, home] - side.cost[partner, door]
        volume -= side.volume[partner]
        excess += _more_moves(own, partner, door, home)

    charge = state[MOVE_PRICE] * (max(0.0, excess) - max(0.0, state[EXCESS]))
    if accepts(own.annealed, home, door, volume, change + charge, temperature, random):
        shift_or_swap(side, truck, door, partner, is_swap, state)
        state[OVERFLOWING] += int(excess > 0) - int(state[EXCESS] > 0)
        state[EXCESS] = excess
        record_move(own.annealed, other, change, state)


@inner
def _offer(own: ReplannedSide, truck: int, home: int, random: np.uint64, stream: Stream) -> int:
    """One of three with equal odds: the way back for a truck that has left its door, a near door, or any door."""
    kind = below(stream, 3)
    if kind == 0 and home != own.today[truck]:
        return int(np.int64(own.today[truck]))
    if kind == 1:
        return int(np.int64(target_of(own.annealed, home, random)))
    return below(stream, len(own.annealed.price))


@inner
def _more_moves(own: ReplannedSide, truck: int, home: int, door: int) -> int:
    """By how much the number of moves changes if a `truck` goes from `home` to `door`."""
    return int(own.is_move[truck, door]) - int(own.is_move[truck, home])
