"""A plan's destinations as pieces: one for each destination and each of its doors, with the freight that goes there."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.errors import InputError
from crossdock.problems.flexible.plan import FlexiblePlan, Share
from crossdock.problems.flexible.splitting import SplitSide

ROUNDING = 1e-12
"""Fractional shares may miss their flow, or pass a whole capacity, by this share."""


class Pieces(NamedTuple):
    """The pieces of a plan, in the order of their destinations."""

    destination: Ints
    """By piece."""
    door: Ints
    """By piece."""
    flows: Floats
    """By origin and piece."""

    def loads(self, doors: int) -> Floats:
        """The volume at each of so many outbound `doors`."""
        return np.bincount(self.door, self.flows.sum(axis=0), doors).astype(np.float64)

    def cost(self, distances: Floats, inbound: Sequence[int]) -> float:
        """What the freight costs over a dock's `distances`, when the origins are at these `inbound` doors."""
        costs = distances.take(self.door, axis=1).take(inbound, axis=0)
        costs *= self.flows
        return float(costs.sum())

    @property
    def is_shared(self) -> Bools:
        """By piece, whether its destination has others."""
        return np.bincount(self.destination)[self.destination] > 1

    def shares(self) -> Iterator[Share]:
        """The freight of the destinations that have several pieces."""
        for piece in np.flatnonzero(self.is_shared):
            for origin in np.flatnonzero(self.flows[:, piece]).tolist():
                quantity = float(self.flows[origin, piece])
                yield Share(origin, int(self.destination[piece]), int(self.door[piece]), quantity)


def pieces_of(side: SplitSide, plan: FlexiblePlan) -> Pieces:
    """The pieces of a `plan` whose trucks and doors exist on this outbound `side`.

    Freight that the plan lists stays as it is listed. Any other is shared at least cost.

    Raises:
        InputError: The plan lists freight of a truck that does not exist, or to a door that its destination lacks.
    """
    stands = [(destination, door) for destination, doors in enumerate(plan.outbound) for door in doors]
    destination, door = np.array(stands).T
    pieces = Pieces(destination, door, side.flows.T[:, destination])
    is_listed = np.isin(destination, list({share.destination for share in plan.freight}))
    pieces.flows[:, is_listed] = 0.0
    piece_of = {stand: piece for piece, stand in enumerate(stands)}
    for share in plan.freight:
        if (share.destination, share.door) not in piece_of or not 0 <= share.origin < len(plan.inbound):
            raise InputError(f"the plan has the freight {tuple(share)}, but no such origin or door of that destination")
        pieces.flows[share.origin, piece_of[share.destination, share.door]] += share.quantity
    share_out(side, np.array(plan.inbound), pieces, pieces.is_shared & ~is_listed)
    return pieces


def share_out(side: SplitSide, inbound: Ints, pieces: Pieces, is_open: Bools, to_the_limit: bool = False) -> None:
    """Give some pieces the cheapest shares that fit their doors beside the other pieces, as far as any fit.

    Args:
        side: The destinations and their doors.
        inbound: The door of each origin.
        pieces: Their `flows` are changed.
        is_open: By piece, whether it is one of those. A destination's pieces must all be, or none.
        to_the_limit: Whether the shares use the tolerance in the doors' limits. If not, they only do so where there
            is no other way, and so they are round numbers.
    """
    if not is_open.any():
        return
    from crossdock.problems.flexible.sharing import cheapest_shares  # only now, as Numba is slow to load

    pieces.flows[:, is_open] = 0.0
    taken = pieces.loads(side.doors)
    destinations, doors = pieces.destination[is_open], pieces.door[is_open]
    distances = side.distances[np.ix_(doors, inbound)].T
    capacities = [side.limit] if to_the_limit else [np.minimum(side.capacity, side.limit), side.limit * (1 - ROUNDING)]
    for capacity in capacities:
        pieces.flows[:, is_open] = cheapest_shares(side.flows.T, distances, destinations, doors, capacity - taken)
        if side.is_exact or (pieces.loads(side.doors) <= side.limit).all():
            return
