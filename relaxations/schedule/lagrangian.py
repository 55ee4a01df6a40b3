"""The bound `lagrangian`: each truck at its best time as in `alone`, but it pays a price for each step at a door.

Doors that take the same trucks form a class, which holds as many trucks at a time as it has doors. Those rows are
priced. Without flows the best prices give the LP of the time-indexed model, which is nearly tight.
"""

import math
from typing import NamedTuple

import numpy as np
from pydantic import Field

from crossdock.arrays import Bools, Floats, Ints, distinct_rows
from crossdock.heuristics.schedule.search import brief_plan
from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.compiled import kernel
from crossdock.methods.method import ITERATIVE_BOUND, Method
from crossdock.methods.optimality import least_proof
from crossdock.problems.schedule.grid import Grid, grids
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.schedule.timing import MINUTE
from crossdock.relaxations.relaxation import Solved
from crossdock.relaxations.schedule.alone import each_alone
from crossdock.relaxations.steps import VolumeUpdate
from crossdock.relaxations.subgradient import ascend

_MOST_CHOICES = 2_000_000
"""Of a start and a class, for all trucks together, and of prices. The grid is made coarse enough for that."""
_MOST_STEPS_A_HOLD = 600
"""A finer grid gains next to nothing."""
_CHEAP_CHOICES = 500_000
"""A start that is not priced weakens the bound, so up to this many are, however late they lie."""
_ITERATIONS = 3_000
"""Those of a job that sets no limit."""
_TAIL = 0.01
"""The ascent has stalled once the last third of its iterations has closed less than this share of the gap."""
_SEARCH_SHARE = 0.2
"""Of the time, for the plan at whose cost the steps aim."""
_SPARE_HOLDS = 3
"""Starts are priced at least until so many of the longest holds after the longest wait in that plan."""
_ROUNDING = 1e-13
"""What is taken off the bound, as a share of the sizes of its terms."""


class LagrangianParameters(Parameters):
    """The parameters of the Lagrangian bound for schedules."""

    upper: float | None = Field(default=None, ge=0)
    """The cost at which the steps aim, if it is below that of a short search. It cannot make the bound wrong."""


class _Choices(NamedTuple):
    """What each truck can do on a grid, and what that costs before any prices."""

    costs: Floats
    """(trucks, waits): by the steps for which it waits. They are infinite past its last start."""
    elsewhere: Floats
    """(trucks,): the least cost of being turned away, or of a later start than those."""
    first: Ints
    """(trucks,): the step of its arrival."""
    hold: Ints
    """(trucks,): for how many steps it holds a door."""
    may_use: Bools
    """(trucks, classes)"""


def lagrangian_bound(problem: ScheduleProblem, job: Job, parameters: LagrangianParameters) -> Outcome:
    """Raise the prices by the volume algorithm.

    Args:
        problem: The instance.
        job: It has the limits. Any start spares it a search. However it ends, the bound is proved.
        parameters: See their class.
    """
    plan = job.start or brief_plan(problem, job, _SEARCH_SHARE)
    known_cost = problem.evaluate(plan).cost if plan else math.inf
    outlook = Outlook(problem, known_cost)
    bound = each_alone(outlook)
    if plan is None:
        return Outcome(job.halted() or "solved", bound=bound, notes=("no plan was found for the steps to aim at",))
    timetable = problem.timetable(plan)
    waits = (timetable.starts - problem.timing.arrival)[timetable.is_served]
    relaxation = _relaxation(outlook, waits.max(initial=0.0) + _SPARE_HOLDS * problem.timing.hold.max())
    if relaxation is None:
        return Outcome("memory", bound=bound, notes=("the times span too many steps for prices",))
    aim = min(known_cost, math.inf if parameters.upper is None else parameters.upper)
    update = VolumeUpdate(aim, relaxation.nonnegative)
    prices = np.zeros(len(relaxation.nonnegative))
    ascent = ascend(relaxation, update, prices, least_proof(problem, aim), job.or_else(_ITERATIONS), tail=_TAIL)
    return Outcome(ascent.stop, bound=max(bound, ascent.bound), details={"iterations": ascent.iterations})


def _relaxation(outlook: Outlook, longest_wait: float) -> "_PricedDoors | None":
    """That on the finest grid which is small enough, if there is one."""
    allowed = outlook.problem.allowed & outlook.can_be_served[:, None]
    classes, class_of = distinct_rows(allowed.T)
    may_use, doors_a_class = classes.T, np.bincount(class_of)
    a_wait = int(max(len(may_use), may_use.sum()))
    for grid in grids(outlook):
        wanted = max(int(grid.steps_in(longest_wait)), _CHEAP_CHOICES // a_wait)
        waits = 1 + min(wanted, int((grid.last - grid.first).max()))
        steps = int((grid.first + grid.hold).max()) + waits
        is_small = max(waits * a_wait, steps * len(doors_a_class)) <= _MOST_CHOICES
        if is_small and np.median(grid.hold) <= _MOST_STEPS_A_HOLD:
            choices = _Choices(*_costs(grid, waits), grid.first, grid.hold, np.ascontiguousarray(may_use))
            return _PricedDoors(choices, doors_a_class, steps, outlook.lost)
    return None


def _costs(grid: Grid, waits: int) -> tuple[Floats, Floats]:
    """The `costs` and `elsewhere` of `_Choices`, with so many waits."""
    outlook, transfers = grid.outlook, grid.outlook.transfers
    trucks = np.arange(len(grid.first))
    starts = grid.first[:, None] + np.arange(waits + 1)
    lateness = grid.lateness(trucks[:, None], starts) / MINUTE
    lateness[(starts > grid.last[:, None]) | ~outlook.can_be_served[:, None]] = np.inf
    needed_wait = np.clip(grid.step_of(outlook.first_ready) - grid.first[transfers.target], 0, waits)
    arriving = np.zeros(starts.shape)
    np.add.at(arriving, (transfers.target, needed_wait), transfers.penalty)
    from_then_on = np.cumsum(arriving[:, ::-1], axis=1)[:, ::-1]
    away = outlook.problem.truck_penalties + from_then_on[:, 0]
    return lateness[:, :-1] + from_then_on[:, 1:], np.minimum(away, lateness[:, -1])


class _PricedDoors:
    """A `Relaxation` with a multiplier for each class of doors and each step."""

    def __init__(self, choices: _Choices, doors_a_class: Ints, steps: int, constant: float) -> None:
        self._choices, self._room, self._constant = choices, doors_a_class[:, None], constant
        self.nonnegative = np.ones(len(doors_a_class) * steps, dtype=bool)

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        prices = multipliers.reshape(len(self._room), -1)
        paid_before = np.pad(np.cumsum(prices, axis=1), ((0, 0), (1, 0)))
        least, comings = np.zeros(len(self._choices.first)), np.zeros(paid_before.shape)
        _choose(self._choices, paid_before, least, comings)
        rent = float((self._room * prices).sum())
        value = self._constant + math.fsum(least) - rent
        rounding = _ROUNDING * (least.sum() + rent + len(least) * paid_before.max())
        return Solved(value - rounding, value, (np.cumsum(comings, axis=1)[:, :-1] - self._room).ravel())


@kernel
def _choose(choices: _Choices, paid_before: Floats, least: Floats, comings: Floats) -> None:
    """Give each truck its cheapest choice.

    Args:
        choices: Those of all trucks.
        paid_before: (classes, steps + 1): the sum of the prices before each step.
        least: (trucks,): it gets the priced cost of each truck's choice.
        comings: Shaped like `paid_before`, and zero. It gets the trucks that come, less those that go.
    """
    trucks, waits = choices.costs.shape
    for truck in range(trucks):
        first, hold = choices.first[truck], choices.hold[truck]
        least[truck], chosen_class, chosen_start = choices.elsewhere[truck], -1, 0
        for own_class in range(len(paid_before)):
            paid = paid_before[own_class]
            for wait in range(waits if choices.may_use[truck, own_class] else 0):
                cost = choices.costs[truck, wait] + (paid[first + wait + hold] - paid[first + wait])
                if cost < least[truck]:
                    least[truck], chosen_class, chosen_start = cost, own_class, first + wait
        if chosen_class >= 0:
            comings[chosen_class, chosen_start] += 1
            comings[chosen_class, chosen_start + hold] -= 1


LAGRANGIAN = Method(
    lagrangian_bound, "as alone, with a price for each minute at a door", LagrangianParameters, ITERATIVE_BOUND
)
