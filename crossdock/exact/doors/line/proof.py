"""Proving an optimum for doors: which docks the dynamic program takes, and how it is set up."""

import math

from crossdock.exact.doors.line.program import MOST_TRUCKS, Program
from crossdock.exact.passes import CostRange, run_passes, usable_memory
from crossdock.job import Job, Outcome
from crossdock.problems.doors.line import find_line, require_line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import spectral
from crossdock.relaxations.doors.cuts.bound import UNPACKABLE, chain_for
from crossdock.relaxations.doors.cuts.grid import MOST_CELLS

_BYTES_A_CELL = 64
"""The memory to allow for each cell of the grid, which has an entry in several tables."""
_TABLE_SHARE = 0.75
"""The most of the time that the table of least cuts may take."""
_TABLE_SECONDS_A_SET = 4e-7
"""Roughly what that table takes for each set of the side with fewer trucks."""


def expected_seconds(problem: DoorProblem) -> float:
    """Roughly how long the table of least cuts takes for `problem`, without which a proof is hopeless.

    It is infinite if the distances, the door rules, the volumes or the number of trucks rule the dynamic program out.
    """
    trucks = spectral.trucks_with_flow(problem)
    if sum(trucks) > MOST_TRUCKS or problem.ruled or problem.has_own_volumes or find_line(problem) is None:
        return math.inf
    return _TABLE_SECONDS_A_SET * 2.0 ** min(trucks)


def prove(problem: DoorProblem, plan: DoorPlan | None, job: Job, memory: float) -> Outcome:
    """Show that a plan is optimal, or find one that is.

    Args:
        problem: An instance whose `expected_seconds` are finite.
        plan: The best plan that is known, if any.
        job: It has the time limit and the threads, and its monitor is told each better bound.
        memory: The most bytes to use.

    Returns:
        An optimal plan, or a proof that none exists. If time or memory runs out, `plan` and the bound of the last
        finished pass. The detail `sets` counts the sets of all passes.
    """
    line, memory = require_line(problem), usable_memory(memory)
    eigenvalues, bound = spectral.first_bound(problem, line, job)
    most_cells = int(min(MOST_CELLS, memory / _BYTES_A_CELL))
    chain = chain_for(problem, line, eigenvalues[0], job.step(_TABLE_SHARE * job.seconds_left), most_cells)
    if chain is None:
        return UNPACKABLE
    program = Program.prepare(problem, line, chain, job)
    del chain  # the passes need the memory of its table
    if program is None:
        return Outcome(job.halted() or "time", plan, bound)
    costs = CostRange(
        fixed=line.width * problem.total_flow,
        least_cuts=program.root,
        most_cuts=problem.total_flow * float(line.gaps.sum()),
        dearest=problem.total_flow * float(problem.distances.max()),
    )
    outcome = run_passes(lambda cutoff: program.search(cutoff, job, memory), costs, problem, plan, bound, job)
    return UNPACKABLE if outcome.infeasible else outcome
