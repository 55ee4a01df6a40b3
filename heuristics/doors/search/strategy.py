"""Which annealing runs to make, in what order, for the effort that there is.

The opening finds a quick plan. Breeding then anneals and recombines a population of whole plans, which settles the
order of the trucks along the dock. Last, polishing anneals windows of a few doors again in the best plans, which gets
the packing right in one place without undoing it in another.

The constants were chosen on generated instances.
"""

import math
from collections.abc import Generator
from typing import Protocol, TypeVar

import numpy as np

from crossdock.heuristics.doors.search.crossover import Crossover
from crossdock.heuristics.doors.search.dock import Dock, Pair
from crossdock.heuristics.doors.search.run import Candidate, Order, cheapest, sweep_iterations

_Value = TypeVar("_Value")
Orders = Generator[Order, Candidate, _Value]
"""Yields each run to make, and is sent its best plan."""

# Runs over the whole dock.
_HOT = 0.45
"""The `Order.heat` of a run from random doors."""
_WARM = 0.16
"""The `Order.heat` of a run from a child, which should keep what its parents agree on."""
_FEWEST_SWEEPS = 20
"""No run is shorter, however small the effort."""
_LEAST_OVERFLOWING, _MOST_OVERFLOWING = 0.01, 1.0
"""The range of `Order.overflowing`. It starts at the most, and is halved after each run without a plan that fits."""
_OVERFLOWING_RECOVERY = 1.1
"""It grows by this factor after each run with such a plan."""

# The opening.
_OPENING_PARTS = 50
"""The first run gets one of so many parts of the effort."""
_MOST_OPENING_SWEEPS = 700
"""It is no longer than this, so that a plan comes early in a long search too."""
_RETRY_GROWTH = 1.5
"""While no plan fits, each run is so many times as long as the last."""
_RETRY_PARTS, _RETRY_SWEEPS = 10, 100
"""Those runs grow to one of so many parts of the effort, or to so many sweeps if that is more."""
_ITERATIONS_AN_OPENING_WINDOW = 5_000
"""The first plan is polished in one window for every so many iterations of the effort."""
_MOST_OPENING_WINDOWS = 15
"""It gets no more windows than these."""
_OPENING_WINDOW_SWEEPS = 300
"""The length of the run in each of them."""

# Breeding. Its budget is its share of the effort, in sweeps of the whole dock.
_BREEDING_SHARE = 0.65
"""Breeding ends when this share of the effort is spent."""
_BREEDING_SWEEPS, _SWEEPS_A_ROOT = 5_000, 3
"""A run has so many sweeps, or so many times the square root of the budget if that is more."""
_OVERRUN = 1.1
"""A run is cut to this multiple of the budget that is left. It is above 1, so that no stub of a run follows."""
_PLANS_A_ROOT = 1.2
"""The population has so many times the square root of the number of runs that the budget allows."""
_FEWEST_PLANS, _MOST_PLANS = 3, 24
"""The range of the population's size."""
_DIVERSITY = 0.05
"""Plans count as alike within this share of the dock. The share falls to zero as breeding goes on."""

# Polishing.
_FINALISTS = 3
"""So many of the best plans are polished at first. Their number falls geometrically to one."""
_LATEST_POLISHING = 0.99
"""Polishing counts as begun by this share of the effort at the latest, so that some is always left to divide by."""
_WINDOW_WIDTHS = (3, 4, 5, 8)
"""A window has one of these numbers of doors on its own side."""
_WINDOW_SWEEPS = (150, 500)
"""The range from which the length of a window's run is drawn."""
_WINDOW_HEAT = (0.15, 0.45)
"""The range from which its `Order.heat` is drawn."""


class Effort(Protocol):
    """How much a search may do, whether its limit is one of iterations or of time."""

    @property
    def used(self) -> float:
        """The share that is spent, from 0 to 1."""

    @property
    def total(self) -> float:
        """The iterations to expect in all."""


class Strategy:
    """Plans one island's runs. It is written as generators, so that the island can pause a run at any iteration.

    Args:
        dock: The instance and its geometry.
        effort: It is asked again before each run, since under a time limit its total is only an estimate.
        rng: The island's random numbers.
    """

    def __init__(self, dock: Dock, effort: Effort, rng: np.random.Generator) -> None:
        self._dock, self._effort, self._rng = dock, effort, rng
        self._overflowing = _MOST_OVERFLOWING
        M, N, I, J = dock.problem.shape
        self._iterations_a_sweep = sweep_iterations(M + N, int(np.count_nonzero(dock.problem.flows)), I + J)

    def orders(self, start: Candidate | None) -> Orders[None]:
        """Yield orders without end. A feasible `start`, if there is one, competes with the first plan."""
        first = yield from self._open(start)
        plans = yield from self._breed(first)
        yield from self._polish(plans)

    @property
    def _total_sweeps(self) -> float:
        """How many sweeps of the whole dock the effort is worth."""
        return self._effort.total / self._iterations_a_sweep

    def _open(self, start: Candidate | None) -> Orders[Candidate]:
        """Find a plan that fits, and polish it a little."""
        sweeps = min(_MOST_OPENING_SWEEPS, max(_FEWEST_SWEEPS, self._total_sweeps / _OPENING_PARTS))
        plan = yield from self._anneal_dock(None, sweeps)
        if start is not None:
            plan = cheapest(plan, start)
        while math.isinf(plan.cost):
            longest = max(_RETRY_SWEEPS, self._total_sweeps / _RETRY_PARTS)
            sweeps = min(_RETRY_GROWTH * sweeps, longest)
            plan = yield from self._anneal_dock(None, sweeps)

        windows = int(min(_MOST_OPENING_WINDOWS, self._effort.total / _ITERATIONS_AN_OPENING_WINDOW))
        for _ in range(windows):
            plan = yield from self._anneal_window(plan, _OPENING_WINDOW_SWEEPS)
        return plan

    def _breed(self, first: Candidate) -> Orders[list[Candidate]]:
        """Fill a population with annealed plans, and then let annealed children replace them."""
        crossover = Crossover(self._dock.problem)
        plans = [first]
        while True:
            share_left = 1 - self._effort.used / _BREEDING_SHARE
            if share_left <= 0:
                return plans
            budget = _BREEDING_SHARE * self._total_sweeps
            full_run = max(_BREEDING_SWEEPS, _SWEEPS_A_ROOT * math.sqrt(budget))
            last_run = max(_FEWEST_SWEEPS, _OVERRUN * share_left * budget)
            sweeps = min(full_run, last_run)
            population = min(_MOST_PLANS, max(_FEWEST_PLANS, _PLANS_A_ROOT * math.sqrt(budget / sweeps)))

            if len(plans) < population:
                plan = yield from self._anneal_dock(None, sweeps)
                if math.isfinite(plan.cost):
                    plans.append(plan)
            else:
                mother, father = self._rng.choice(len(plans), 2, replace=False)
                mixed = crossover.child(plans[mother].doors, plans[father].doors, self._rng)
                child = yield from self._anneal_dock(mixed, sweeps)
                rival = _rival(child, plans, crossover, alike=_DIVERSITY * share_left)
                plans[rival] = cheapest(plans[rival], child)

    def _polish(self, plans: list[Candidate]) -> Orders[None]:
        """Anneal one window in each of the best plans, round after round, with fewer plans as the effort runs out."""
        began = min(self._effort.used, _LATEST_POLISHING)
        while True:
            share_left = (1 - self._effort.used) / (1 - began)
            finalists = max(1, round(_FINALISTS**share_left))
            plans = sorted(plans, key=lambda plan: plan.cost)[:finalists]
            for place, plan in enumerate(plans):
                sweeps = int(self._rng.integers(*_WINDOW_SWEEPS))
                plans[place] = yield from self._anneal_window(plan, sweeps)

    def _anneal_dock(self, mixed: Pair | None, sweeps: float) -> Orders[Candidate]:
        """Anneal the whole dock, from a mix of two plans or else from random doors."""
        if mixed is None:
            inbound, outbound = (self._rng.integers(side.doors, size=side.trucks) for side in self._dock.problem.sides)
            doors, heat = (inbound, outbound), _HOT
        else:
            doors, heat = mixed, _WARM
        start = Candidate(math.inf, self._dock.within_rules(doors))
        plan = yield Order(start, self._dock.all_doors(), int(sweeps), heat, self._overflowing)

        if math.isinf(plan.cost):
            self._overflowing = max(_LEAST_OVERFLOWING, self._overflowing / 2)
        else:
            self._overflowing = min(_MOST_OVERFLOWING, _OVERFLOWING_RECOVERY * self._overflowing)
        return plan

    def _anneal_window(self, plan: Candidate, sweeps: int) -> Orders[Candidate]:
        """Anneal a few doors around that of a random truck. The answer is never worse than the plan."""
        side = int(self._rng.integers(2))
        middle = self._rng.choice(plan.doors[side])
        width = self._rng.choice(_WINDOW_WIDTHS)
        doors = self._dock.window(side, middle, width, self._rng)
        heat = self._rng.uniform(*_WINDOW_HEAT)
        return (yield Order(plan, doors, sweeps, heat, _MOST_OVERFLOWING))


def _rival(child: Candidate, plans: list[Candidate], crossover: Crossover, alike: float) -> int:
    """The place of the plan that a child competes with: the nearest if the two are `alike`, and else the worst.

    So one family cannot take over the population too soon.
    """
    distances = [crossover.distance(child.doors, plan.doors) for plan in plans]
    if min(distances) <= alike:
        return int(np.argmin(distances))
    return int(np.argmax([plan.cost for plan in plans]))
