"""The annealing runs on a dock with a limit on moves. The constants were chosen on generated instances."""

import math

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.doors.replanning.annealing import ReplannedSide, anneal
from crossdock.heuristics.doors.search.annealing import BEST, OVERFLOWING
from crossdock.heuristics.doors.search.dock import Dock
from crossdock.heuristics.doors.search.run import Candidate, Order, Run, cheapest, sweep_iterations
from crossdock.heuristics.doors.search.strategy import Effort, Orders
from crossdock.problems.doors.moves import MoveLimit
from crossdock.problems.doors.plan import DoorPlan

_HEAT = (0.2, 4.0)
"""The range from which a run's `Order.heat` is drawn, on a logarithmic scale."""
_SWEEPS_A_MOVE = 100
"""A run has so many sweeps for each move that it may make, if the effort allows."""
_FEWEST_SWEEPS = 20
"""No run is shorter, however small the effort."""
_MOST_OF_THE_EFFORT = 0.2
"""No run takes a larger share of the effort."""
_OVERFLOWING = (0.05, 1.0)
"""The range from which a run's `Order.overflowing` is drawn, on a logarithmic scale."""
_FIRST_MOVE_PRICE = 10
"""As a multiple of what moving a truck across the dock typically changes its cost by."""
_FRESH_SHARE = 0.5
"""The share of the runs that begin from today's plan. The others begin from the best one."""


def orders(
    limit: MoveLimit, dock: Dock, rng: np.random.Generator, start: Candidate | None, effort: Effort
) -> Orders[None]:
    """Yield runs over the whole dock without end. A window could not trade its moves for better ones elsewhere.

    Args:
        limit: That of the dock's problem.
        dock: Its geometry.
        rng: The island's random numbers.
        start: A feasible plan, or None.
        effort: It is asked again before each run.
    """
    problem = dock.problem
    M, N, I, J = problem.shape
    iterations_a_sweep = sweep_iterations(M + N, int(np.count_nonzero(problem.flows)), I + J)
    seated = dock.within_rules((np.array(limit.today.inbound), np.array(limit.today.outbound)))
    today = Candidate(math.inf, seated)
    best = start or today
    heat = min(_HEAT)  # the first run is cool, so that even a short search gains
    while True:
        affordable = _MOST_OF_THE_EFFORT * effort.total / iterations_a_sweep
        sweeps = max(_FEWEST_SWEEPS, min(_SWEEPS_A_MOVE * (1 + limit.most), affordable))
        begin = today if rng.random() < _FRESH_SHARE else best
        found = yield Order(begin, dock.all_doors(), int(sweeps), heat, _draw(_OVERFLOWING, rng))
        best = cheapest(found, best)
        heat = _draw(_HEAT, rng)


def _draw(ends: tuple[float, float], rng: np.random.Generator) -> float:
    return float(np.exp(rng.uniform(*np.log(ends))))


class ReplanningRun(Run):
    """One order over all doors, which only keeps plans within the limit on moves.

    Args:
        limit: That of the dock's problem.
        dock: Its geometry.
        order: What to anneal.
        rng: The island's random numbers.
    """

    def __init__(self, limit: MoveLimit, dock: Dock, order: Order, rng: np.random.Generator) -> None:
        super().__init__(dock, order, rng)
        inbound, outbound = (
            ReplannedSide(annealed, is_move, np.array(today, dtype=np.uint32))
            for annealed, is_move, today in zip(self._sides, limit.is_move, limit.today.sides, strict=True)
        )
        self._replanned = inbound, outbound
        self._move_scale = dock.flow_scale * self._schedule.price_scale
        excess = limit.moves(DoorPlan(*order.start.doors)) - limit.most
        self._state = np.append(self._state, [excess, _FIRST_MOVE_PRICE * self._move_scale])
        if excess > 0:
            self._state[OVERFLOWING] += 1
            self._state[BEST] = math.inf

    def _anneal(self, first: int, end: int, halt: Ints) -> None:
        anneal(self._replanned, self._schedule, self._move_scale, first, end, self._state, self._stream, halt)
