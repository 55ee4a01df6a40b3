"""Which annealing runs to make, in what order, for the effort that there is.

A quick plan first. Then a population of whole plans, annealed and recombined, settles the order of the
trucks along the dock. Last, windows of a few doors are annealed again in the best plans, which gets the
packing right in one place without undoing it in another.
"""

import math
from collections.abc import Generator
from typing import Protocol, TypeVar

import numpy as np

from crossdock.heuristics.doors.search.crossover import Crossover
from crossdock.heuristics.doors.search.dock import Dock, Pair
from crossdock.heuristics.doors.search.run import Candidate, Order, sweep_iterations

_Value = TypeVar("_Value")
Orders = Generator[Order, Candidate, _Value]
"""Yields each run to make, and is sent its best plan."""

_HOT, _WARM = 0.5, 0.12
_BREEDING_SHARE = 0.6
_FEWEST_SWEEPS = 30
_MOST_PLANS = 24
_FINALISTS = 4
_DIVERSITY = 0.05
_WIDTHS = (3, 4, 6, 9)


class Effort(Protocol):
    @property
    def used(self) -> float:
        """From 0 to 1."""

    @property
    def total(self) -> float:
        """The iterations to expect in all."""


class Strategy:
    def __init__(self, dock: Dock, effort: Effort, rng: np.random.Generator) -> None:
        self._dock, self._effort, self._rng = dock, effort, rng
        self._overflowing = 1.0
        M, N, I, J = dock.problem.shape
        self._sweep = sweep_iterations(M + N, int(np.count_nonzero(dock.problem.flows)), I + J)

    @property
    def _sweeps(self) -> float:
        """How many sweeps of the whole dock the effort is worth."""
        return self._effort.total / self._sweep

    def orders(self, start: Candidate | None) -> Orders[None]:
        """Never ends."""
        quick = min(2_000, max(_FEWEST_SWEEPS, self._sweeps / 20))
        first = yield from self._anneal(None, quick)
        while math.isinf(first.cost) and start is None:
            quick = min(1.5 * quick, max(100, self._sweeps / 10))
            first = yield from self._anneal(None, quick)
        first = min(first, start or first, key=_cost)
        for _ in range(int(min(15, self._effort.total / 500))):
            first = yield from self._polish(first, 800)
        plans = yield from self._breed(first)
        began = min(self._effort.used, 0.99)
        while True:
            plans.sort(key=_cost)
            del plans[max(1, round(_FINALISTS ** ((1 - self._effort.used) / (1 - began)))) :]
            for place, plan in enumerate(plans):
                plans[place] = yield from self._polish(plan, int(self._rng.integers(800, 2_500)))

    def _breed(self, first: Candidate) -> Orders[list[Candidate]]:
        crossover, plans = Crossover(self._dock.problem), [first]
        while (left := 1 - self._effort.used / _BREEDING_SHARE) > 0:
            budget = _BREEDING_SHARE * self._sweeps
            sweeps = min(max(3_000, 4 * math.sqrt(budget)), max(_FEWEST_SWEEPS, 1.1 * left * budget))
            if len(plans) < min(_MOST_PLANS, max(3, 1.2 * math.sqrt(budget / sweeps))):
                plan = yield from self._anneal(None, sweeps)
                plans += [plan] if math.isfinite(plan.cost) else []
                continue
            mother, father = self._rng.choice(len(plans), 2, replace=False)
            child = yield from self._anneal(
                crossover.child(plans[mother].doors, plans[father].doors, self._rng), sweeps
            )
            # A child competes with a plan that it resembles, so that one family does not take over too soon.
            distances = [crossover.distance(child.doors, plan.doors) for plan in plans]
            rival = int(
                np.argmin(distances) if min(distances) <= _DIVERSITY * left else np.argmax(list(map(_cost, plans)))
            )
            plans[rival] = min(plans[rival], child, key=_cost)
        return plans

    def _anneal(self, mixed: Pair | None, sweeps: float) -> Orders[Candidate]:
        """The whole dock, from a mix of two plans or else from random doors."""
        inbound, outbound = (self._rng.integers(side.doors, size=side.trucks) for side in self._dock.problem.sides)
        start = Candidate(math.inf, self._dock.within_rules(mixed or (inbound, outbound)))
        plan = yield Order(start, self._dock.all_doors(), int(sweeps), _WARM if mixed else _HOT, self._overflowing)
        self._overflowing = (
            max(0.01, self._overflowing / 2) if math.isinf(plan.cost) else min(1.0, 1.1 * self._overflowing)
        )
        return plan

    def _polish(self, plan: Candidate, sweeps: int) -> Orders[Candidate]:
        side = int(self._rng.integers(2))
        doors = self._dock.window(side, self._rng.choice(plan.doors[side]), self._rng.choice(_WIDTHS), self._rng)
        return (yield Order(plan, doors, sweeps, self._rng.uniform(0.3, 0.8), 1.0))


def _cost(plan: Candidate) -> float:
    return plan.cost
