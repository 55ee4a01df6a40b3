"""`search` for routing: short annealing runs find the right numbers of trucks, and long ones the routes."""

import math
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.islands import Island, if_they_fit, run_islands
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.routing.annealing import BEST, Annealer, anneal
from crossdock.heuristics.routing.decoder import decoder_of
from crossdock.heuristics.routing.timing import TimedParameters, scaled
from crossdock.heuristics.routing.tours import decode, encode
from crossdock.job import Job, Outcome
from crossdock.problems.routing.plan import Routes
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side
from crossdock.set_up import GRACE_SECONDS
from crossdock.stopping import Stop
from crossdock.threads import run_haltable

Fleets = tuple[int, ...]

_NEAREST = 6
_SCOUTING = 0.2
"""The share of the effort that goes to short runs."""
_HOT, _WARM, _COLD = 0.8, 0.35, 0.03
"""Temperatures, as shares of what a move typically changes."""
_FIRST_PULL, _LAST_PULL = 0.5, 0.3
_AGAIN = 0.7
"""The chance that a run starts warm, from the best plan with its numbers of trucks."""
_EARLY_HOPE, _LATE_HOPE = 0.15, 0.015
_MOST_AMOUNTS_FOR_SHORT_ITERATIONS = 100_000
"""Stops times products. With more, an iteration may have to be halted before its end."""
_SECONDS_A_TRANSFER = 2e-6
"""To list a transfer of the last plan, and to check it."""
_SHARE_FOR_TRANSFERS = 0.15


def default_iterations(problem: RoutingProblem) -> int:
    return min(100_000, 1_000 + 20 * sum(problem.shape[:2]) ** 2)


def brief(problem: RoutingProblem, seconds: float) -> int | None:
    slowness = 1 + sum(problem.shape[:2]) * (5 + len(problem.handling)) / 1_000
    return if_they_fit(default_iterations(problem), seconds / slowness)


def search(problem: RoutingProblem, job: Job, parameters: TimedParameters) -> Outcome:
    job = scaled(problem, job, parameters).or_else(default_iterations(problem))
    fleets = _first_fleets(problem, job)
    job = _leaving_time_for_transfers(problem, job, fleets)
    islands, stop, iterations = run_islands(job, partial(_Island, problem, job, fleets))
    _, tours = min((island.champion() for island in islands), key=lambda found: found[0])
    return Outcome(stop, decode(problem, tours), details={"iterations": iterations})


def _first_fleets(problem: RoutingProblem, job: Job) -> Fleets:
    """The start's numbers of trucks, or else likely ones, but no more than there is time to list the transfers of."""
    if job.start is not None:
        return tuple(sum(map(bool, routes)) for routes in job.start.sides)
    seconds = max(GRACE_SECONDS, _SHARE_FOR_TRANSFERS * job.seconds_left / job.threads)
    fleets = tuple(_likely_fleet(problem, side) for side in problem.sides)
    if _transfer_seconds(problem, fleets) <= seconds:
        return fleets
    most = int(seconds / (2 * _SECONDS_A_TRANSFER * len(problem.handling)))
    return tuple(min(count, most) for count in fleets)


def _transfer_seconds(problem: RoutingProblem, fleets: Fleets) -> float:
    """First in, first out makes at most one transfer for each truck and each product that it carries."""
    by_trucks = sum(fleets) * len(problem.handling)
    by_stops = sum(int(np.count_nonzero(side.amounts)) for side in problem.sides)
    return _SECONDS_A_TRANSFER * min(by_trucks, by_stops)


def _leaving_time_for_transfers(problem: RoutingProblem, job: Job, fleets: Fleets) -> Job:
    seconds = _transfer_seconds(problem, fleets)
    if job.stop.seconds is None or seconds < GRACE_SECONDS:
        return job
    return replace(job, stop=job.stop | Stop(max(0.0, job.stop.seconds - seconds)))


class _Island(Island):
    def __init__(self, problem: RoutingProblem, job: Job, fleets: Fleets, rng: np.random.Generator) -> None:
        super().__init__(job)
        self._problem, self._rng, self._decoder = problem, rng, decoder_of(problem)
        self._giant_tours = [_nearest_neighbour_tour(side) for side in problem.sides]
        self._scale = _typical_change(problem)
        self._fleets = fleets
        tours = self._first_tours()
        figures = np.array([problem.evaluate(decode(problem, tours)).cost, 0, 0, 0, 0])
        self._annealer = Annealer(tours, tours.copy(), tours[0].copy(), _nearest(problem), figures, stream_from(rng))
        self._found = {self._fleets: (float(figures[BEST]), tours.copy())}
        self._effort: dict[Fleets, int] = {}
        self._left = 0
        self._long_iterations = max(problem.supply.size, problem.demand.size) > _MOST_AMOUNTS_FOR_SHORT_ITERATIONS

    @property
    def best_cost(self) -> float:
        """Plans count when their run ends."""
        return min(cost for cost, _ in self._found.values())

    def champion(self) -> tuple[float, Ints]:
        self._record()
        return min(self._found.values(), key=lambda found: found[0])

    def step(self, most: int) -> None:
        if not self._left:
            self._heat()
        iterations = min(most, self._left)
        trials = partial(anneal, self._decoder, self._annealer, iterations)
        run_haltable(self.job, trials, watch=self._long_iterations)
        self.done += iterations
        self._left -= iterations
        if not self._left:
            self._record()

    def _first_tours(self) -> Ints:
        if self.job.start is None:
            return self._fresh(self._fleets)
        return encode(self._problem, self.job.start.sides, self._fleets)

    def _record(self) -> None:
        cost = float(self._annealer.figures[BEST])
        if cost < self._found.get(self._fleets, (math.inf,))[0]:
            self._found[self._fleets] = cost, self._annealer.best.copy()

    def _heat(self) -> None:
        longest, left = 10 + sum(self._problem.shape[:2]) ** 2, self.total - self.done
        scouting = self.used < _SCOUTING
        short_run = 1 + min(longest / 8, self.total / 80)
        length = min(short_run, 10 + 2 * self.done) if scouting else min(longest, self.total / 4)
        self._left = max(1, int(left if left < 1.3 * length else length))
        self._fleets = self._choose_fleets(scouting, short_run)
        self._effort[self._fleets] = self._effort.get(self._fleets, 0) + self._left
        again = self._fleets in self._found and self._rng.random() < _AGAIN
        self._annealer.tours[:] = self._found[self._fleets][1] if again else self._fresh(self._fleets)
        hottest = _WARM if again else _HOT
        cooling, fading = (ratio ** (1 / self._left) for ratio in (_COLD / hottest, _LAST_PULL / _FIRST_PULL))
        self._annealer.figures[:] = (
            math.inf,
            hottest * self._scale,
            cooling,
            2 * _FIRST_PULL / sum(self._fleets),
            fading,
        )

    def _choose_fleets(self, scouting: bool, short_run: float) -> Fleets:
        """An untried neighbour of the best; or else the most promising, where little effort so far is promise too."""
        leader = min(self._found, key=lambda fleets: self._found[fleets][0])
        options = (
            {min(max(1, count + step * (1 + count // 8)), side.fleet) for step in (-1, 0, 1)}
            for count, side in zip(leader, self._problem.sides, strict=True)
        )
        if (untried := sorted(set(product(*options)) - self._effort.keys())) and self.used < 0.5:
            return min(untried, key=lambda fleets: math.dist(fleets, leader))

        def promise(fleets: Fleets) -> float:
            hope = (_EARLY_HOPE if scouting else _LATE_HOPE) / (1 + self._effort.get(fleets, 0) / short_run)
            return self._found[fleets][0] * (1 - hope)

        return min(self._found, key=promise)

    def _fresh(self, fleets: Fleets) -> Ints:
        sides: list[Routes] = []
        for stops, count in zip(self._giant_tours, fleets, strict=True):
            routes = np.array_split(np.roll(stops, self._rng.integers(len(stops))), count)
            sides.append(tuple(tuple(route.tolist()) for route in routes))
        return encode(self._problem, tuple(sides), fleets)


def _nearest_neighbour_tour(side: Side) -> list[int]:
    barred, tour = np.zeros(side.stops), [-1]
    for _ in range(side.stops):
        tour.append(int((side.times[tour[-1] + 1, 1:] + barred).argmin()))
        barred[tour[-1]] = np.inf
    return tour[1:]


def _between(side: Side) -> Floats:
    """From every node to every stop, with no drive from a stop to itself."""
    return np.where(np.eye(side.stops + 1, dtype=bool), np.inf, side.times)[:, 1:]


def _nearest(problem: RoutingProblem) -> Ints:
    nearest = np.ones((2, max(problem.shape[:2]) + 1, _NEAREST), dtype=np.int64)
    for own, side in zip(nearest, problem.sides, strict=True):
        # Taking the nearest few one by one is far quicker than sorting. A stop itself comes after all others.
        drives = np.minimum(_between(side), np.finfo(float).max)
        nodes = np.arange(side.stops + 1)
        order = np.zeros((len(nodes), min(_NEAREST, side.stops)), dtype=np.int64)
        for rank in range(order.shape[1]):
            order[:, rank] = drives.argmin(axis=1)
            drives[nodes, order[:, rank]] = np.inf
        own[nodes] = 1 + order[:, np.arange(_NEAREST) % side.stops]
    return nearest


def _typical_change(problem: RoutingProblem) -> float:
    """How much longer the drive to a near stop is than that to the nearest, plus a share of a stop's handling."""
    total = 0.0
    for side in problem.sides:
        near = np.sort(_between(side), axis=1)[:, : min(_NEAREST, max(1, side.stops - 1))]
        spread = near[:, -1] - near[:, 0] if near.shape[1] > 1 else side.times.max(axis=1)
        total += float(spread.mean() + 0.2 * side.loads.mean())
    return total / 2


def _likely_fleet(problem: RoutingProblem, side: Side) -> int:
    """Each truck has its cost and a changeover, and all share the work."""
    work = problem.time_cost * float(side.loads.sum() + _between(side).min(axis=0).sum())
    each = problem.truck_cost + problem.time_cost * problem.changeover
    return max(1, round(min(math.sqrt(work / each), side.fleet))) if each else side.fleet
