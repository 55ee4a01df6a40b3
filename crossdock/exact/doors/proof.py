"""Proving an optimum: passes of the dynamic program under a rising cutoff, each of which proves a bound."""

import math

import numpy as np

from crossdock.errors import NotApplicableError
from crossdock.exact.doors.program import MOST_TRUCKS, Program
from crossdock.job import Job, Outcome
from crossdock.memory import available_bytes
from crossdock.problems.doors.line import Line, require_line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import spectral
from crossdock.relaxations.doors.cuts.bound import UNPACKABLE, chain_for
from crossdock.relaxations.doors.cuts.grid import MOST_CELLS

_NOISE = 1e-9
_BYTES_A_CELL = 64
_GROWTH = 5.0
"""Each pass aims at this many times the sets of the last, so that all but the last cost little."""


def require_provable(problem: DoorProblem) -> Line:
    if problem.ruled:
        raise NotApplicableError("exact does not honour door rules or most-trucks counts; auto and the MIPs do")
    line = require_line(problem)
    if (trucks := sum(int(np.count_nonzero(side.volumes)) for side in problem.sides)) > MOST_TRUCKS:
        raise NotApplicableError(
            f"exact takes {MOST_TRUCKS} trucks with flow in all, not {trucks}; auto takes any number"
        )
    return line


def expected_seconds(problem: DoorProblem) -> float:
    """A rough guess for the table of least cuts, without which a proof is hopeless. Infinite if none is possible."""
    trucks = [int(np.count_nonzero(side.volumes)) for side in problem.sides]
    return 4e-7 * 2.0 ** min(trucks) if sum(trucks) <= MOST_TRUCKS and not problem.ruled else math.inf


def prove(problem: DoorProblem, line: Line, plan: DoorPlan | None, job: Job, memory: float) -> Outcome:
    """Show that the plan is optimal, or find one that is. `memory` is in bytes."""
    memory = min(memory, 0.9 * available_bytes())
    eigenvalues = spectral.laplacian_eigenvalues(problem, job)
    bound = spectral.bound_from(problem, line, eigenvalues, job)
    job.monitor.report(bound=bound)
    chain = chain_for(
        problem, line, eigenvalues[0], job.step(0.75 * job.seconds_left), int(min(MOST_CELLS, memory / _BYTES_A_CELL))
    )
    if chain is None:
        return UNPACKABLE
    program = Program.prepare(problem, line, chain, job)
    del chain
    if program is None:
        return Outcome(job.halted() or "time", plan, bound)
    fixed = line.width * problem.total_flow
    # Cuts are sums and differences of flows, so their rounding error grows with the flow, not with the cost.
    error = 2.0**-46 * (problem.total_flow * float(line.gaps.sum()) + abs(fixed))
    upper = problem.evaluate(plan).cost if plan else math.inf
    # Only a plan cheaper than the known one is of interest, and none is dearer than the longest way for all flow.
    goal = upper - 1 if problem.whole_costs else upper * (1 - _NOISE)
    goal = min(goal, problem.total_flow * float(problem.distances.max()) * (1 + _NOISE) + error)
    margin = error + _NOISE / 10 * abs(goal)
    cutoff = fixed + program.root - error
    rise, sets, total = 0.005 * program.root + (goal - cutoff) / 1000 + error, 0, 0
    while cutoff <= goal:
        bound = max(bound, cutoff)
        job.monitor.report(bound=bound)
        cutoff = goal if goal - cutoff < 1.5 * rise else cutoff + rise
        done = program.search(cutoff - fixed + margin, job, memory)
        total += done.sets
        if done.stop != "solved":
            return Outcome(done.stop, plan, bound, details={"sets": total})
        if done.plan is not None:
            best = plan if upper <= problem.evaluate(done.plan).cost else done.plan
            return Outcome("solved", best, max(bound, fixed + done.cost - error), details={"sets": total})
        if cutoff == goal:
            break
        growth = done.sets / sets if sets > 100 else 1.0
        rise, sets = rise * float(np.clip(math.log(_GROWTH) / math.log(max(growth, 1.01)), 0.5, 2)), done.sets
    if plan is None:
        return UNPACKABLE
    return Outcome("solved", plan, upper if problem.whole_costs else goal, details={"sets": total})
