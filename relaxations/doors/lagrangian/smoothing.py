"""The best multipliers of `knapsacks` among those whose subproblem is easy.

Take two copies of z, which share its cost: one pays c / 2 + a, and the other c / 2 - a. Price the sums of the first
over i, which are y[n, j], by u[m, n, j]. A destination n at the door j then pays

    the sum over m of u[m, n, j], less the sum over i of the most that a set at door i gains by u - c / 2 - a,

and takes its cheapest door. The origins do the same with the second copy, and prices v[n, m, i]. At its best, the sum
of all that is the LP of M21 with every row of `knapsack_products`.

Each minimum is smoothed, and L-BFGS climbs the result while the smoothing fades. Nothing here has to be exact, since
any multipliers give a valid bound.
"""

import math
from functools import partial

import numpy as np

from crossdock.arrays import Float32s, Floats
from crossdock.job import Job
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.door_knapsacks import DoorKnapsacks, seen_from_outbound
from crossdock.relaxations.doors.lagrangian.start import LpDuals
from crossdock.relaxations.quasi_newton import climb

_SOFTNESS = (3e-2, 1e-2, 4e-3)
"""That of each stage, as a share of what a typical flow pays for going one door further.

Less would leave the bound at these multipliers a little higher, and what the subproblem then adds lower by more.
"""
_STEPS_A_STAGE = 120
"""The most steps that a stage takes."""
_FEWEST_STEPS = 30
"""A stage with time for fewer would lose more by its smoothing than it gains. The first stages are then left out."""
_LEAST_ODDS = 1e-12
"""Lower ones count as zero, since processors slow down on the tiny numbers that they lead to."""
_DOORS_IN_A_DISTANCE = 3
"""On a line of k doors, two doors are k / 3 apart on average."""


class Smoothed:
    """The smoothed bound of a `problem` with these `knapsacks` for its two sides. A point has a, u and v in a row."""

    def __init__(self, problem: DoorProblem, knapsacks: tuple[DoorKnapsacks, DoorKnapsacks]) -> None:
        M, N, I, J = problem.shape
        self._problem, self._knapsacks = problem, knapsacks
        self._shapes = (M, I, N, J), (M, 1, N, J), (N, 1, M, I)
        distances = problem.distances - problem.distances.min()
        typical_flow = problem.total_flow / max(1, int(np.count_nonzero(problem.flows)))
        self._unit = float(typical_flow * distances.mean() * _DOORS_IN_A_DISTANCE / max(I, J)) or 1.0
        self._half_costs = (problem.flows[:, None, :, None] / self._unit * distances[:, None, :] / 2).astype(np.float32)

    def climbed_from(self, lp: LpDuals, job: Job) -> tuple[Floats, Floats]:
        """The multipliers of both sides, and the prices v, that a climb from the `lp` reaches in the time of `job`."""
        # A solver's duals can lie far out on a face of optimal ones, and are then a worse start than none.
        of_the_lp, began = self._point_of(lp), job.monitor.seconds
        starts = of_the_lp, np.zeros_like(of_the_lp)
        point = max(starts, key=lambda start: self._value_and_gradient(start, _SOFTNESS[-1])[0])
        steps = len(starts) * job.seconds_left / max(job.monitor.seconds - began, math.ulp(1.0))
        stages = _SOFTNESS[-int(np.clip(steps / _FEWEST_STEPS, 1, len(_SOFTNESS))) :]
        for done, softness in enumerate(stages):
            stage = job.step(job.seconds_left / (len(stages) - done))
            climbing = climb(partial(self._value_and_gradient, softness=softness), point, softness)
            for _ in range(_STEPS_A_STAGE):
                if stage.halted():
                    break
                point = next(climbing, point)
        inbound, outbound = self._gains(point)
        multipliers = np.stack([inbound, seen_from_outbound(outbound)]).clip(min=0)
        v = self._parts(point)[2][:, 0].transpose(1, 2, 0)
        return np.multiply(multipliers, self._unit, dtype=np.float64), np.multiply(v, self._unit, dtype=np.float64)

    def _point_of(self, lp: LpDuals) -> Float32s:
        """The point at which a truck gains its volume times the dual of a lifted capacity, less half a reduced cost."""
        duals = lp.by_rows
        u, v = -duals["z_sums_to_y"][:, None], -duals["z_sums_to_x"].transpose(1, 0, 2)[:, None]
        inbound = u - np.multiply.outer(self._problem.inbound.volumes, duals["lifted_inbound"])
        outbound = v - np.multiply.outer(self._problem.outbound.volumes, duals["lifted_outbound"])
        split = (inbound - seen_from_outbound(outbound)) / 2
        return (np.concatenate([split, u, v], axis=None) / self._unit).astype(np.float32)

    def _parts(self, point: Float32s) -> list[Float32s]:
        ends = np.cumsum([math.prod(shape) for shape in self._shapes])
        return [part.reshape(shape) for part, shape in zip(np.split(point, ends[:-1]), self._shapes, strict=True)]

    def _gains(self, point: Float32s) -> tuple[Float32s, Float32s]:
        """What each truck gains in each knapsack, for either side as it sees them."""
        split, u, v = self._parts(point)
        return u - self._half_costs - split, v + seen_from_outbound(split - self._half_costs)

    def _value_and_gradient(self, point: Float32s, softness: float) -> tuple[float, Float32s]:
        value, copies, by_prices = 0.0, [], []
        for knapsacks, gains, prices in zip(self._knapsacks, self._gains(point), self._parts(point)[1:], strict=True):
            gained, z = knapsacks.best(gains, softness)
            paid = prices.sum(axis=(0, 1), dtype=np.float64) - gained.sum(axis=0, dtype=np.float64)
            least = paid.min(axis=1, keepdims=True)
            odds = np.exp((least - paid) / softness)
            all_odds = odds.sum(axis=1, keepdims=True)
            value += float((least - softness * np.log(all_odds)).sum())

            chosen = np.where(odds > _LEAST_ODDS, odds / all_odds, 0).astype(np.float32)
            z *= chosen
            copies.append(z)
            by_prices.append(chosen - z.sum(axis=1))
        return value, np.concatenate([copies[0] - seen_from_outbound(copies[1]), *by_prices], axis=None)
