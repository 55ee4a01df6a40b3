"""Proving an optimum: passes of the dynamic program under a rising cutoff, each of which proves a bound.

A pass gets steeply dearer as its cutoff rises. So the cutoff starts at the cut bound and rises in small steps. That
spares a pass far above the optimum, and leaves a good bound if the time runs out.
"""

import math

from crossdock.errors import NotApplicableError
from crossdock.exact.doors.program import MOST_TRUCKS, Program
from crossdock.heuristics.doors.search.method import brief
from crossdock.heuristics.islands import if_they_fit
from crossdock.job import Job, Outcome
from crossdock.memory import available_bytes
from crossdock.problems.doors.line import Line, require_line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.cutoffs import next_rise
from crossdock.relaxations.doors import spectral
from crossdock.relaxations.doors.cuts.bound import UNPACKABLE, chain_for
from crossdock.relaxations.doors.cuts.grid import MOST_CELLS

_NOISE = 1e-9
"""With fractional costs, a plan only counts as cheaper than another if it is so by this share."""
_ROUNDING = 2.0**-46
"""By how much rounding can change a cost, as a share of what all flow would cost over the dock's whole length."""
_FREE_MEMORY_SHARE = 0.9
"""The most of the machine's free memory that a proof takes, whatever it is allowed."""
_BYTES_A_CELL = 64
"""The memory to allow for each cell of the grid, which has an entry in several tables."""
_TABLE_SHARE = 0.75
"""The most of the time that the table of least cuts may take."""
_TABLE_SECONDS_A_SET = 4e-7
"""Roughly what that table takes for each set of the side with fewer trucks."""
_SEARCH_ITERATIONS_A_SECOND = 5_000
"""The first search gets so many iterations for each second of that table."""
_FIRST_RISE = 0.005
"""The cutoff first rises by this share of the cut bound on the cuts' cost."""
_FIRST_RISES_TO_THE_GOAL = 1000
"""To that is added the way to the goal divided by this, so that the cutoff also rises from a bound of zero."""
_GROWTH = 5.0
"""Each pass aims at this many times the sets of the last, so that all but the last cost little."""
_LAST_STRETCH = 2.2
"""Within so many rises of the goal, the next pass goes all the way, as the first plan is mostly optimal."""
_FEW_SETS = 100
"""A pass with no more sets than this says nothing about how fast passes grow."""


def require_provable(problem: DoorProblem) -> Line:
    """The line of `problem`, if the exact method can take it.

    Raises:
        NotApplicableError: It has door rules, its dock is not on a line, or it has too many trucks.
    """
    if problem.ruled:
        raise NotApplicableError("exact does not honour door rules or most-trucks counts; auto and the MIPs do")
    line = require_line(problem)
    trucks = sum(spectral.trucks_with_flow(problem))
    if trucks > MOST_TRUCKS:
        raise NotApplicableError(
            f"exact takes {MOST_TRUCKS} trucks with flow in all, not {trucks}; auto takes any number"
        )
    return line


def expected_seconds(problem: DoorProblem) -> float:
    """Roughly how long the table of least cuts takes for `problem`, without which a proof is hopeless.

    It is infinite if door rules or the number of trucks rule the exact method out.
    """
    trucks = spectral.trucks_with_flow(problem)
    if sum(trucks) > MOST_TRUCKS or problem.ruled:
        return math.inf
    return _TABLE_SECONDS_A_SET * 2.0 ** min(trucks)


def first_search_iterations(problem: DoorProblem, seconds: float) -> int | None:
    """The iterations of the search before a proof of `problem`, or None if they may take more than `seconds`.

    The last pass gets steeply dearer as the first plan gets worse, so a long proof is worth a longer search.
    """
    brief_iterations = brief(problem, seconds)
    if brief_iterations is None:
        return None
    worth = int(_SEARCH_ITERATIONS_A_SECOND * expected_seconds(problem))
    return if_they_fit(max(brief_iterations, worth), seconds)


def prove(problem: DoorProblem, line: Line, plan: DoorPlan | None, job: Job, memory: float) -> Outcome:
    """Show that a plan is optimal, or find one that is.

    Args:
        problem: An instance that `require_provable` accepts.
        line: Its stations.
        plan: The best plan that is known, if any.
        job: It has the time limit and the threads, and its monitor is told each better bound.
        memory: The most bytes to use.

    Returns:
        An optimal plan, or a proof that none exists. If time or memory runs out, `plan` and the bound of the last
        finished pass. The detail `sets` counts the sets of all passes.
    """
    memory = min(memory, _FREE_MEMORY_SHARE * available_bytes())
    eigenvalues, bound = spectral.first_bound(problem, line, job)
    most_cells = int(min(MOST_CELLS, memory / _BYTES_A_CELL))
    chain = chain_for(problem, line, eigenvalues[0], job.step(_TABLE_SHARE * job.seconds_left), most_cells)
    if chain is None:
        return UNPACKABLE
    program = Program.prepare(problem, line, chain, job)
    del chain  # the passes need the memory of its table
    if program is None:
        return Outcome(job.halted() or "time", plan, bound)
    return _run_passes(program, plan, bound, job, memory)


def _run_passes(program: Program, plan: DoorPlan | None, bound: float, job: Job, memory: float) -> Outcome:
    """Raise the cutoff until a pass finds a plan, or shows that none beats `plan`.

    At the top of the loop, no plan costs less than `cutoff`.
    """
    problem, line = program.problem, program.line
    fixed = line.width * problem.total_flow
    # Cuts are sums and differences of flows, so their rounding error grows with the flow, not with the cost.
    error = _ROUNDING * (problem.total_flow * float(line.gaps.sum()) + abs(fixed))
    upper = problem.evaluate(plan).cost if plan else math.inf
    goal = _last_cutoff(problem, upper, error)
    # Each pass looks a little past its cutoff, so that rounding cannot hide a plan that is just within it.
    margin = error + _NOISE / 10 * abs(goal)

    cutoff = fixed + program.root - error
    rise = _FIRST_RISE * program.root + (goal - cutoff) / _FIRST_RISES_TO_THE_GOAL + error
    last_sets = all_sets = 0
    while cutoff <= goal:
        bound = max(bound, cutoff)
        job.monitor.report(bound=bound)
        if goal - cutoff < _LAST_STRETCH * rise:
            cutoff = goal
        else:
            cutoff += rise

        found = program.search(cutoff - fixed + margin, job, memory)
        all_sets += found.sets
        if found.stop != "solved":
            return Outcome(found.stop, plan, bound, details={"sets": all_sets})
        if found.plan is not None:
            best = plan if upper <= problem.evaluate(found.plan).cost else found.plan
            return Outcome("solved", best, max(bound, fixed + found.cost - error), details={"sets": all_sets})
        if cutoff == goal:
            break

        growth = found.sets / last_sets if last_sets > _FEW_SETS else 1.0
        rise = next_rise(rise, growth, _GROWTH)
        last_sets = found.sets

    if plan is None:
        return UNPACKABLE
    # Nothing is within the goal, and with whole costs nothing lies between the goal and the plan.
    bound = upper if problem.whole_costs else goal
    return Outcome("solved", plan, bound, details={"sets": all_sets})


def _last_cutoff(problem: DoorProblem, upper: float, error: float) -> float:
    """The highest cost worth looking for: just below the known cost `upper`, and no more than any plan can cost."""
    just_cheaper = upper - 1 if problem.whole_costs else upper * (1 - _NOISE)
    dearest = problem.total_flow * float(problem.distances.max()) * (1 + _NOISE) + error
    return min(just_cheaper, dearest)
