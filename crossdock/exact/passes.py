"""Proving an optimum by passes of a dynamic program or a search under a rising cutoff, each of which proves a bound.

A pass gets steeply dearer as its cutoff rises. So the cutoff starts at a lower bound and rises in small steps. That
spares a pass far above the optimum, and leaves a good bound if the time runs out.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from pydantic import Field

from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.memory import available_bytes
from crossdock.problems.base import Plan, Problem
from crossdock.relaxations.cutoffs import next_rise

NOISE = 1e-9
"""With fractional costs, a plan only counts as cheaper than another if it is so by this share."""
_ROUNDING = 2.0**-46
"""By how much rounding can change a cost, as a share of what all flow would cost over the dock's whole length."""
_FREE_MEMORY_SHARE = 0.9
"""The most of the machine's free memory that a proof takes, whatever it is allowed."""
_FIRST_RISE = 0.005
"""The cutoff first rises by this share of the lower bound on the cuts' cost."""
_FIRST_RISES_TO_THE_GOAL = 1000
"""To that is added the way to the goal divided by this, so that the cutoff also rises from a bound of zero."""
_GROWTH = 5.0
"""Each pass aims at this many times the sets of the last, so that all but the last cost little."""
_LAST_STRETCH = 2.2
"""Within so many rises of the goal, the next pass goes all the way, as the first plan is mostly optimal."""
_FEW_SETS = 100
"""A pass with no more sets than this says nothing about how fast passes grow."""


class MemoryParameters(Parameters):
    """The parameters of any method that may run an exact method."""

    memory: float = Field(default=4.0, gt=0)
    """The most memory, in GB, that the exact method may use. If it needs more, it stops with the bound that it has."""


class Pass(NamedTuple):
    """What one run of a program under one cutoff found."""

    stop: str
    """`solved` if it ran to its end, and else `time`, `memory` or `interrupted`."""
    sets: int
    """How many sets its finished layers hold, or how many nodes it searched."""
    plan: Plan | None = None
    """A plan, which is optimal if the pass is solved. If a solved pass has none, no plan is within the cutoff."""
    cost: float = math.inf
    """What the plan costs above the fixed cost, or as much of that as is proved."""


class CostRange(NamedTuple):
    """What is known of the costs before the first pass. A plan costs `fixed`, plus what its cuts cost."""

    fixed: float
    """What every plan pays."""
    least_cuts: float
    """A lower bound on what the cuts of a plan cost."""
    most_cuts: float
    """What all flow would cost over the dock's whole length."""
    dearest: float
    """No optimal plan costs more than this."""
    longest_stride: float = 1.0
    """No rise is more than this share of the way to the goal."""


def usable_memory(allowed: float) -> float:
    """The bytes that a proof may take, if it is `allowed` so many."""
    return min(allowed, _FREE_MEMORY_SHARE * available_bytes())


def run_passes(
    search: Callable[[float], Pass],
    costs: CostRange,
    problem: Problem,
    plan: Plan | None,
    bound: float,
    job: Job,
    counted: str = "sets",
) -> Outcome:
    """Raise the cutoff until a pass finds a plan, or shows that none beats the one that is known.

    Args:
        search: One pass, as a function of the most that a plan's cuts may cost.
        costs: Where the cutoff begins and ends.
        problem: The instance.
        plan: The best plan that is known, if any.
        bound: What is proved already.
        job: Its monitor is told each better bound.
        counted: What the details call the work of the passes, which they add up.

    Returns:
        An optimal plan, or a proof that none exists. If a pass is cut short, the best plan and the bound of the pass
        before.
    """
    # Cuts are sums and differences of flows, so their rounding error grows with the flow, not with the cost.
    error = _ROUNDING * (costs.most_cuts + abs(costs.fixed))
    upper = problem.evaluate(plan).cost if plan else math.inf
    just_cheaper = upper - 1 if problem.whole_costs else upper * (1 - NOISE)
    goal = min(just_cheaper, costs.dearest * (1 + NOISE) + error)
    # Each pass looks a little past its cutoff, so that rounding cannot hide a plan that is just within it.
    margin = error + NOISE / 10 * abs(goal)

    cutoff = costs.fixed + costs.least_cuts - error
    rise = _FIRST_RISE * costs.least_cuts + (goal - cutoff) / _FIRST_RISES_TO_THE_GOAL + error
    longest_rise = max(rise, costs.longest_stride * (goal - cutoff))
    last_sets = all_sets = 0
    while cutoff <= goal:  # here no plan costs less than `cutoff`
        bound = max(bound, cutoff)
        job.monitor.report(bound=bound)
        if goal - cutoff < _LAST_STRETCH * rise:
            cutoff = goal
        else:
            cutoff += rise

        found = search(cutoff - costs.fixed + margin)
        all_sets += found.sets
        is_better = found.plan is not None and problem.evaluate(found.plan).cost < upper
        best = found.plan if is_better else plan
        if found.stop != "solved":
            return Outcome(found.stop, best, bound, details={counted: all_sets})
        if found.plan is not None:
            return Outcome("solved", best, max(bound, costs.fixed + found.cost - error), details={counted: all_sets})
        if cutoff == goal:
            break

        growth = found.sets / last_sets if last_sets > _FEW_SETS else 1.0
        rise = min(next_rise(rise, growth, _GROWTH), longest_rise)
        last_sets = found.sets

    if plan is None:
        return Outcome("solved", infeasible=True)
    # Nothing is within the goal, and with whole costs nothing lies between the goal and the plan.
    bound = upper if problem.whole_costs else goal
    return Outcome("solved", plan, bound, details={counted: all_sets})
