"""A schedule's time in equal steps, for the methods that give each step a variable or a price.

On the finest grid every start lies on a step, as long as no truck waits without a cause. On a coarser one, a start
counts as the step in which it lies, and each span of time is rounded down. Every plan then still fits the grid and
costs no more on it, so a bound on the grid holds for the instance.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, Ints
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.timing import MINUTE, SECOND

_ROUND_STEPS = (SECOND, 10 * SECOND, 30 * SECOND, MINUTE, 2 * MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE)
"""Most times are multiples of these, so that they lose little on such a grid."""


class Grid:
    """The starts of an `outlook` in steps of so many milliseconds as `step`, counted from the first arrival.

    Attributes:
        outlook: As given.
        step: As given.
        is_exact: Whether the grid has the instance's own optimum.
        first: By truck, its first start.
        last: By truck, its last start.
        hold: By truck, for how many steps it holds its door.
    """

    def __init__(self, outlook: Outlook, step: int) -> None:
        timing = outlook.problem.timing
        self.outlook, self.step = outlook, step
        self.is_exact = step == _finest_step(outlook)
        self._origin = timing.arrival.min()
        self.first, self.last = self.step_of(timing.arrival), self.step_of(outlook.last)
        self.hold = self.steps_in(timing.hold)

    @property
    def mean_steps(self) -> float:
        """For how many steps a truck may wait on average."""
        return float((self.last - self.first).mean())

    def steps_in(self, spans: ArrayLike) -> Ints:
        """How many whole steps fit into each of the `spans` of milliseconds."""
        steps: Ints = np.floor_divide(spans, self.step).astype(np.int64)
        return steps

    def step_of(self, moments: Floats) -> Ints:
        """The step in which each of the `moments` lies."""
        return self.steps_in(moments - self._origin)

    def lateness(self, trucks: Ints | int, starts: Ints) -> Floats:
        """The least milliseconds by which some `trucks` are late if they have these `starts`."""
        timing = self.outlook.problem.timing
        moments = np.maximum(self._origin + self.step * starts.astype(np.float64), timing.arrival[trucks])
        late: Floats = np.maximum(moments - timing.due_start[trucks], 0.0)
        return late


def grids(outlook: Outlook) -> Iterator[Grid]:
    """The exact grid of an `outlook`, and then ever coarser ones, for as long as most trucks hold a door for a step."""
    step = _finest_step(outlook)
    usual_hold = np.median(outlook.problem.timing.hold)
    while step <= usual_hold:
        yield Grid(outlook, step)
        step = next((round_step for round_step in _ROUND_STEPS if round_step > step), 2 * step)


def _finest_step(outlook: Outlook) -> int:
    """The greatest common divisor of all that adds up to a start."""
    timing = outlook.problem.timing
    spans = [timing.arrival - timing.arrival.min(), timing.hold]
    if not outlook.always_succeeds.all():
        spans += [timing.duration, timing.travel.ravel()]
    return int(np.gcd.reduce(np.concatenate(spans).astype(np.int64)))
