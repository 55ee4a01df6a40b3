"""The doubly nonnegative relaxation as a method."""

import math

from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.job import Job, Outcome, Parameters
from crossdock.machine.memory import GB, available_bytes
from crossdock.methods.method import ITERATIVE_BOUND, Method
from crossdock.methods.set_up import begin_set_up
from crossdock.methods.threads import Workers
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.bound import trivial_bound
from crossdock.relaxations.doors.measures import measures_by_side
from crossdock.relaxations.doors.semidefinite.lifting import Lifting
from crossdock.relaxations.doors.semidefinite.relaxation import DoublyNonnegative
from crossdock.relaxations.eigen import positive_part_seconds
from crossdock.relaxations.rounds import DEFAULT_SECONDS, run_rounds

_BYTES_AN_ENTRY = 120
"""The memory to allow for each pair of nodes, with what a proof needs."""
_MEASURES_SHARE = 0.1
"""The most of the time that the search for a side's packing weights may take."""
_FIRST_PROOF_ITERATIONS = 12
"""The set-up, one iteration and one proof take about as long as so many iterations."""
_USEFUL_ITERATIONS = 80
"""After so many, the bound has mostly passed the others."""


def expected_seconds(problem: DoorProblem) -> float:
    """Roughly how long the bound needs on a `problem` to be worth running; infinity if the memory is too small."""
    if _needed_bytes(problem) > available_bytes():
        return math.inf
    return _USEFUL_ITERATIONS * _iteration_seconds(problem)


def semidefinite_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Iterate on the doubly nonnegative relaxation, and prove a bound now and then.

    Args:
        problem: The instance. Its capacities, most-trucks counts and door rules all count.
        job: It has the stop rules and the threads, of which two can be used. However it ends, the bound is proved.
        parameters: There are none.

    Returns:
        The bound, with the detail `iterations`.

    Raises:
        NotApplicableError: The relaxation does not fit the memory.
    """
    _require_memory(problem)
    job = job.or_else(seconds=job.monitor.seconds + DEFAULT_SECONDS)
    bound = trivial_bound(problem)
    job.monitor.report(bound=bound)
    if not problem.total_flow or not problem.distances.any():
        return Outcome("solved", bound=bound)
    with Workers(job.threads) as workers:
        try:
            checkpoint = begin_set_up(job, "a first proof", _FIRST_PROOF_ITERATIONS * _iteration_seconds(problem))
            lifting = Lifting.of(problem, measures_by_side(problem, job, _MEASURES_SHARE))
            relaxation = DoublyNonnegative(lifting, workers, checkpoint)
        except OutOfTimeError as error:
            return Outcome(job.halted() or "time", bound=bound, notes=(str(error),))
        return run_rounds(relaxation, problem, bound, job)


def _iteration_seconds(problem: DoorProblem) -> float:
    """The estimate of the eigenvalues' time is generous enough to cover the rest."""
    line = find_line(problem)
    halves = 2 if line is not None and line.mirrored and not problem.rules else 1
    return halves * positive_part_seconds(_nodes(problem) // halves)


def _nodes(problem: DoorProblem) -> int:
    """About how many there are: one for each truck and door that the rules allow, and one more for each door."""
    return sum(side.doors + int(side.allowed.sum()) for side in problem.sides)


def _needed_bytes(problem: DoorProblem) -> int:
    return _BYTES_AN_ENTRY * _nodes(problem) ** 2


def _require_memory(problem: DoorProblem) -> None:
    needed, available = _needed_bytes(problem), available_bytes()
    if needed > available:
        nodes = _nodes(problem)
        raise NotApplicableError(
            f"the semidefinite bound needs matrices with {nodes:,} rows, which would take about {needed / GB:,.1f} GB, "
            f"and {available / GB:.1f} GB are free; `decomposition` needs far less"
        )


SEMIDEFINITE = Method(
    semidefinite_bound,
    "the doubly nonnegative relaxation; any dock of modest size",
    takes=ITERATIVE_BOUND,
    needs_seconds=expected_seconds,
)
