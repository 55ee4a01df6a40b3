"""`search` for flexible docks as a method."""

import math
from functools import partial

import numpy as np

from crossdock.errors import OutOfTimeError
from crossdock.heuristics.doors.search import method as plain
from crossdock.heuristics.doors.search.dock import Dock
from crossdock.heuristics.doors.search.run import Candidate, cheapest
from crossdock.heuristics.flexible.dock import FlexibleDock, NoSeatingError
from crossdock.heuristics.flexible.run import FlexibleRun
from crossdock.heuristics.flexible.slots import Slots
from crossdock.heuristics.islands import run_islands
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import (
    HEURISTIC,
    Method,
)
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.doors.any_dock import RULES_OF_FILES
from crossdock.problems.flexible.problem import FlexibleProblem


def brief(problem: FlexibleProblem, seconds: float) -> int | None:
    """The iterations of a short search of the `problem`, or None if they may take more than `seconds`."""
    return plain.brief(problem.dock, seconds)


def search(problem: FlexibleProblem, job: Job, parameters: Parameters) -> Outcome:
    """Anneal and recombine plans until a stop rule holds.

    Args:
        problem: The instance, which may have rules.
        job: The search scales itself to the job's iterations, or else to its time.
        parameters: The method has none.

    Returns:
        The best plan of all islands, or the job's start if they have none.
    """
    job = job.or_else(plain.default_iterations(problem.dock))
    try:
        checkpoint = begin_set_up(job, "setting up the search", plain.set_up_seconds(problem.dock, job.threads))
        slots = Slots(problem)
        islands, stop, iterations = run_islands(job, partial(_island, slots, Dock.of(slots.plain, checkpoint), job))
    except (OutOfTimeError, NoSeatingError) as error:
        stop = job.halted() or ("time" if isinstance(error, OutOfTimeError) else "failed")
        return Outcome(stop, job.start, notes=(str(error),), details={"iterations": 0})

    best = cheapest(*(island.final_plan() for island in islands))
    plan = problem.plan(slots.plan_of(best.doors)) if math.isfinite(best.cost) else None
    return Outcome(stop, plan, details={"iterations": iterations})


def _island(slots: Slots, geometry: Dock, job: Job, rng: np.random.Generator) -> plain.DockIsland:
    start: Candidate | None = None
    if job.start is not None:
        start = slots.candidate(*slots.doors_of(job.start))
    dock = FlexibleDock(**vars(geometry), slots=slots, rng=rng, seatings=[start.doors] if start else [])
    return plain.DockIsland(dock, job, start, partial(FlexibleRun, dock), rng)


SEARCH = Method(
    search,
    "the search for doors, with shared freight and directions",
    takes=HEURISTIC,
    brief=brief,
    honours=RULES_OF_FILES,
)
