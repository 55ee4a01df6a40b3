"""A lower bound on the cheapest way to give one side's trucks doors, when each pair has a cost of its own.

Put a price on each door's room, and let every truck take the door that is cheapest for it with those prices. What the
trucks pay, less the price of all room, is a lower bound for any prices that are not negative. So the solvers here only
propose prices, and no tolerance of theirs enters the bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.job import Job
from crossdock.machine.science import scipy_part
from crossdock.relaxations.doors.measures import Measure

_LP_REACHED_ITS_LIMIT = 1
"""SciPy's status for an LP that ran out of time."""
_MOST_PAIRS_FOR_AN_LP = 10_000
"""With up to so many pairs of a truck and a door, an LP finds the best prices within a fraction of a second."""
_TEMPERATURES = (0.1, 0.02, 0.004, 0.001)
"""On larger sides the choice of a door is softened by each of these in turn, as a share of how much costs differ."""
_STEPS = 40
"""The most iterations of L-BFGS at one temperature."""
_SECONDS_A_PAIR = 3e-8
"""Roughly what one softened choice of all doors takes, for each pair of a truck and a door."""
_FEWEST_CHOICES = 20
"""Prices are not sought in less time than so many of those take."""
_ROUNDING = 1e-12
"""What is taken off the bound, as a share of the size of its terms."""


def usable_doors(allowed: Bools, measures: list[Measure]) -> Bools:
    """By truck and door, whether the pair is `allowed`, and the `measures` let the truck stand there, if alone.

    A truck that can stand nowhere gets all doors. The instance then has no plan, and so every bound holds.
    """
    usable = allowed.copy()
    for measure in measures:
        usable &= measure.weights[:, None] <= measure.room
    usable[~usable.any(axis=1)] = True
    return usable


@dataclass(frozen=True)
class Transport:
    """One side's transportation problem. Prices are by measure and door."""

    costs: Floats
    """By truck and door. They may be negative, and are infinite where the truck cannot stand."""
    weights: Floats
    """By measure and truck."""
    room: Floats
    """By measure and door."""

    @classmethod
    def of(cls, costs: Floats, allowed: Bools, measures: list[Measure]) -> "Transport":
        """The problem with these `measures`, and by truck and door these `costs` where the pair is `allowed`."""
        trucks, doors = costs.shape
        return cls(
            costs=np.where(usable_doors(allowed, measures), costs, np.inf),
            weights=np.reshape([measure.weights for measure in measures], (len(measures), trucks)),
            room=np.reshape([measure.room for measure in measures], (len(measures), doors)),
        )

    def bound_at(self, prices: Floats) -> float:
        """The bound that these `prices` prove. None of them may be negative."""
        paid = (self.costs + self.weights.T @ prices).min(axis=1)
        price_of_room = float((prices * self.room).sum())
        rounding = _ROUNDING * (np.abs(paid).sum() + price_of_room)
        return float(paid.sum() - price_of_room - rounding)

    def bound_without_prices(self) -> float:
        """The bound if each truck takes its cheapest door."""
        return self.bound_at(np.zeros_like(self.room))

    def bound(self, job: Job) -> float:
        """The bound at the best prices that are found before the `job` is halted."""
        unpriced = self.bound_without_prices()
        scaled, unit = self._scaled()
        if not len(self.room) or unit == 0 or not self._has_time(job):
            return unpriced
        if self.costs.size <= _MOST_PAIRS_FOR_AN_LP:
            prices = scaled._prices_by_lp(job).reshape(self.room.shape)
        else:
            prices = scaled._prices_by_ascent(job)
        return max(unpriced, self.bound_at(np.maximum(0.0, prices) * unit * len(self.costs)))

    def bound_with_moves(self, is_move: Bools, max_moves: int, job: Job) -> float:
        """The bound if only a few trucks may move. A move gets a price, as a door's room does.

        Args:
            is_move: By truck and door, whether it is a move to put the truck there.
            max_moves: The most moves.
            job: It has the time limit.
        """
        scaled, unit = self._scaled()
        if self.costs.size <= _MOST_PAIRS_FOR_AN_LP and unit > 0 and self._has_time(job):
            prices = np.maximum(0.0, scaled._prices_by_lp(job, (is_move, max_moves))) * unit
            price, room_prices = float(prices[-1]), prices[:-1].reshape(self.room.shape) * len(self.costs)
            bound = replace(self, costs=self.costs + price * is_move).bound_at(room_prices)
        else:
            price = self._gain_of_the_first_move_too_many(is_move, max_moves)
            bound = replace(self, costs=self.costs + price * is_move).bound(job)
        return bound - price * max_moves * (1 + _ROUNDING)

    def _gain_of_the_first_move_too_many(self, is_move: Bools, max_moves: int) -> float:
        """The best price of a move if the doors' room had none."""
        staying = np.where(is_move, np.inf, self.costs).min(axis=1)
        gains = np.sort(staying - self.costs.min(axis=1))[::-1]
        later_gains = gains[max_moves:]
        return float(later_gains[np.isfinite(later_gains)].max(initial=0.0))

    def _has_time(self, job: Job) -> bool:
        """Whether prices can be sought. If not, the `job` is told of its haste."""
        if job.seconds_left <= _FEWEST_CHOICES * _SECONDS_A_PAIR * self.costs.size:
            job.haste.set()
            return False
        return not job.halted()

    def _scaled(self) -> tuple["Transport", float]:
        """For the solvers: the costs above each truck's cheapest in units of their mean, and that mean."""
        extra = self.costs - self.costs.min(axis=1, keepdims=True)
        unit = float(extra[np.isfinite(extra)].mean())
        trucks = len(extra)
        return Transport(extra / (unit or 1.0), self.weights * trucks, self.room * trucks), unit

    def _prices_by_lp(self, job: Job, limit: tuple[Bools, int] | None = None) -> Floats:
        """The LP's duals in one row, or zeros if it has no solution in time. That of any `limit` on moves is last."""
        trucks, doors = self.costs.shape
        sparse = scipy_part("sparse")
        rows, room = [sparse.kron(self.weights, sparse.eye(doors))], self.room.ravel()
        if limit is not None:
            is_move, max_moves = limit
            rows.append(sparse.csr_array(is_move.reshape(1, -1).astype(np.float64)))
            room = np.append(room, max_moves)
        is_usable = np.isfinite(self.costs).ravel()
        solved = scipy_part("optimize").linprog(
            self.costs.ravel()[is_usable],
            A_ub=sparse.vstack(rows, format="csc")[:, is_usable],
            b_ub=room,
            A_eq=sparse.kron(sparse.eye(trucks), np.ones((1, doors)), format="csc")[:, is_usable],
            b_eq=np.ones(trucks),
            options={"time_limit": job.seconds_left},
        )
        if solved.status == _LP_REACHED_ITS_LIMIT:
            job.haste.set()
        if not solved.success:
            return np.zeros_like(room)
        return -np.asarray(solved.ineqlin.marginals)

    def _prices_by_ascent(self, job: Job) -> Floats:
        """Prices that nearly maximise the bound, when each truck's least cost is replaced by a soft minimum."""

        def stop_when_halted(_: Floats) -> None:
            if job.halted():
                raise StopIteration

        prices = np.zeros(self.room.size)
        for temperature in _TEMPERATURES:
            if job.halted():
                break
            prices = (
                scipy_part("optimize")
                .minimize(
                    self._loss,
                    prices,
                    args=(temperature,),
                    method="L-BFGS-B",
                    jac=True,
                    bounds=[(0, None)] * len(prices),
                    callback=stop_when_halted,
                    options={"maxiter": _STEPS},
                )
                .x
            )
        return prices.reshape(self.room.shape)

    def _loss(self, flat_prices: Floats, temperature: float) -> tuple[float, Floats]:
        """Minus the softened bound, and its gradient, which is the room that each door has left."""
        prices = flat_prices.reshape(self.room.shape)
        priced = self.costs + self.weights.T @ prices
        least = priced.min(axis=1, keepdims=True)
        odds = np.exp((least - priced) / temperature)
        totals = odds.sum(axis=1)
        paid = least.sum() - temperature * np.log(totals).sum()
        loads = (self.weights / totals) @ odds
        return float((prices * self.room).sum() - paid), (self.room - loads).ravel()
