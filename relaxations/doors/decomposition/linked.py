"""A relaxation of every cut, all tied to one fractional assignment of the trucks to doors.

In a plan, a truck's sign in a cut follows from its door. So the mean of that sign must equal what the assignment gives,
and a price on the difference lets the cuts and the two sides' transportation problems be bounded one by one. ADMM finds
the prices together with the cuts' own multipliers.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.methods.threads import Workers
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.moves import MoveLimit
from crossdock.relaxations.doors.assignment.transport import Transport
from crossdock.relaxations.doors.decomposition.windows import weight_windows
from crossdock.relaxations.doors.measures import Measure
from crossdock.relaxations.relaxed_cut import RelaxedCut, Window

_EASE = 0.025
"""How readily the assignment gives way to a price, compared with the mean of a sign."""
_RELAXATION = 1.5
"""Each step towards the assignments that give every truck one door is stretched by this factor."""
_PASSES = 2
"""An iteration corrects the prices of room and of the signs so many times in turn."""
_ROUNDING = 1e-12
"""The price of all moves is raised by this share before it is taken off a bound."""


class Group(NamedTuple):
    """Trucks that choose among the same doors, such as one side of a dock."""

    transport: Transport
    """Their linear costs, and the doors' limits."""
    measures: list[Measure]
    """Those limits again, from which the cuts get their windows."""
    near: Bools
    """By cut and door, whether the door is near."""


class Linked:
    """The relaxation of all cuts together, as an `Iterated`.

    Args:
        flows: By truck and truck, the flow between the two. It is symmetric, and lists the trucks group by group.
        weights: By cut, what a unit of flow pays to cross it. There is at least one.
        groups: The trucks and their doors.
        cost_of: It turns a bound in the units of those arguments into a cost.
        workers: They share the cuts.
        limit: Any limit on moves. It gets one price, which all groups pay.
    """

    def __init__(
        self,
        flows: Floats,
        weights: Floats,
        groups: Sequence[Group],
        cost_of: Callable[[float], float],
        workers: Workers,
        limit: MoveLimit | None = None,
    ) -> None:
        self._cost_of, self._workers = cost_of, workers
        self._limit, self._move_price = limit, 0.0
        ends = accumulate((len(group.transport.costs) for group in groups), initial=0)
        self._trucks = [slice(first, end) for first, end in pairwise(ends)]
        shares = np.mean([group.near.mean(axis=1) for group in groups], axis=0)
        self._cuts = [
            RelaxedCut(weight * flows, windows, share)
            for weight, windows, share in zip(weights, _windows(groups, self._trucks), shares, strict=True)
        ]
        mean_ease = np.array([cut.mean_ease for cut in self._cuts])
        self._sides = [
            _Assignment(group.transport, group.near, mean_ease[:, trucks].T)
            for group, trucks in zip(groups, self._trucks, strict=True)
        ]

    def iterate(self, checkpoint: Checkpoint) -> None:
        """Iterate on each cut, and then bring the cuts' means and the assignment together."""
        self._workers.each(RelaxedCut.iterate, self._cuts, checkpoint)
        means = np.array([cut.means for cut in self._cuts])
        prices = np.zeros_like(means)
        for side, trucks in zip(self._sides, self._trucks, strict=True):
            prices[:, trucks] = side.iterate(means[:, trucks].T).T
        for cut, own_prices in zip(self._cuts, prices, strict=True):
            cut.add_prices(own_prices)
        if self._limit is not None:
            self._keep_moves(self._limit)

    def _keep_moves(self, limit: MoveLimit) -> None:
        """Change the price of a move so that the assignments, which give way to it, keep the `limit`."""
        by_side = [side.moves(is_move) for side, is_move in zip(self._sides, limit.is_move, strict=True)]
        moves, ease = np.sum(by_side, axis=0)
        if not ease:
            return
        change = max(-self._move_price, float((moves - limit.most) / ease))
        self._move_price += change
        for side, is_move in zip(self._sides, limit.is_move, strict=True):
            side.add_costs(np.where(is_move, change, 0.0))

    def prove(self, checkpoint: Checkpoint) -> float:
        """Add up the cuts' certificates, with the prices on their signs moved into the transportation problems."""
        certificates = self._workers.each(RelaxedCut.certificate, self._cuts, checkpoint)
        bound = sum(proved.constant + np.minimum(0.0, proved.squares).sum() for proved in certificates)
        prices = np.array([proved.means for proved in certificates])
        for group, (side, trucks) in enumerate(zip(self._sides, self._trucks, strict=True)):
            move_costs = 0.0 if self._limit is None else np.where(self._limit.is_move[group], self._move_price, 0.0)
            bound += side.bound(prices[:, trucks].T, move_costs)
        if self._limit is not None:
            bound -= self._move_price * self._limit.most * (1 + _ROUNDING)
        return self._cost_of(float(bound))


def _windows(groups: Sequence[Group], trucks_by_group: Sequence[slice]) -> list[list[Window]]:
    """By cut, a window for each measure of each group."""
    by_cut: list[list[Window]] = [[] for _ in groups[0].near]
    for group, trucks in zip(groups, trucks_by_group, strict=True):
        for measure in group.measures:
            weights = np.zeros(trucks_by_group[-1].stop)
            weights[trucks] = measure.weights
            for windows, low, high in zip(by_cut, *weight_windows(measure, group.near), strict=True):
                windows.append(Window.between(weights, low, high))
    return by_cut


class _Assignment:
    """One side's fractional assignment, by truck and door, and the prices on it.

    One projection gives each truck one door. The other keeps the doors' room, and agrees with the cuts.

    Args:
        transport: The side's costs and limits.
        near: By cut and door, whether the door is near.
        mean_ease: By truck and cut, how far a unit of price moves the mean of the truck's sign.
    """

    def __init__(self, transport: Transport, near: Bools, mean_ease: Floats) -> None:
        self._transport, self._mean_ease = transport, mean_ease
        self._signs = np.where(near, 1.0, -1.0)
        self._is_usable = np.isfinite(transport.costs)
        self._costs = np.where(self._is_usable, transport.costs, 0.0)

        # A mean's ease is a factor for its truck times one for its cut, so one matrix serves all trucks.
        self._ease = _EASE * mean_ease.mean(axis=1, keepdims=True)
        cut_ease = mean_ease[0] / self._ease[0]
        self._price_for_difference = np.linalg.inv(np.diag(cut_ease) + self._signs @ self._signs.T)

        self._shares = self._is_usable / self._is_usable.sum(axis=1, keepdims=True)
        self._mismatch = np.zeros_like(self._costs)
        self._sign_prices = np.zeros_like(mean_ease)
        self._room_prices = np.zeros_like(transport.room)

    def iterate(self, means: Floats) -> Floats:
        """Do both projections, given the cuts' `means` by truck and cut. Returns by how much their prices rise."""
        nearest = _one_door_each(self._shares + self._mismatch, self._is_usable)
        stretched = _RELAXATION * nearest + (1 - _RELAXATION) * self._shares
        priced = self._costs + self._sign_prices @ self._signs + self._transport.weights.T @ self._room_prices
        self._shares = stretched - self._mismatch - self._ease * priced

        rise = np.zeros_like(means)
        for _ in range(_PASSES):
            self._keep_room()
            difference = self._shares @ self._signs.T - (means + self._mean_ease * rise)
            step = difference @ self._price_for_difference / self._ease
            self._shares -= self._ease * (step @ self._signs)
            rise += step
        self._sign_prices += rise
        self._mismatch += self._shares - stretched
        return rise

    def moves(self, is_move: Bools) -> tuple[float, float]:
        """The sum of the shares that `is_move` marks, and how far a unit of price on them lowers it."""
        return float((self._shares * is_move).sum()), float((self._ease * is_move).sum())

    def add_costs(self, costs: Floats) -> None:
        """Let the shares give way to these `costs`, by truck and door, from now on. `bound` leaves them out."""
        self._costs += costs
        self._shares -= self._ease * costs
        self._mismatch -= self._ease * costs

    def bound(self, sign_prices: Floats, move_costs: Floats | float) -> float:
        """A lower bound on the side's costs plus its `move_costs` plus its signs times the `sign_prices`."""
        costs = self._transport.costs + move_costs + sign_prices @ self._signs
        return replace(self._transport, costs=costs).bound_at(self._room_prices)

    def _keep_room(self) -> None:
        for weights, room, prices in zip(self._transport.weights, self._transport.room, self._room_prices, strict=True):
            moved = self._ease[:, 0] * weights  # by truck, for a unit of a door's price
            change = np.maximum(-prices, (weights @ self._shares - room) / (weights @ moved))
            prices += change
            self._shares -= np.outer(moved, change)


def _one_door_each(shares: Floats, is_usable: Bools) -> Floats:
    """The nearest matrix whose rows are not negative, add up to 1, and are zero where a door is not usable."""
    shares = np.where(is_usable, shares, -np.inf)
    descending = -np.sort(-shares, axis=1)
    excess = (descending.cumsum(axis=1) - 1) / np.arange(1, shares.shape[1] + 1)
    nearest: Floats = np.maximum(0.0, shares - excess.max(axis=1, keepdims=True))
    return nearest
