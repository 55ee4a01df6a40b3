"""The cut bound as a method."""

import math

from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import Method
from crossdock.problems.doors.line import Line, require_line_for_cuts
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import spectral
from crossdock.relaxations.doors.cuts.chain import Chain
from crossdock.relaxations.doors.cuts.grid import MOST_CELLS, grid_for, tightest_grid
from crossdock.relaxations.doors.cuts.least import least_cuts

DEFAULT_SECONDS = 60.0
"""The time limit of a job that has none."""
UNPACKABLE = Outcome("solved", infeasible=True, notes=("the trucks' volumes cannot be split among the doors",))
"""The answer once it is proved that no plan exists."""

_CELLS_A_SECOND = 20_000_000
"""A low estimate of how fast tables are filled and chained, so that a short limit gets a coarser grid."""
_WEIGHTS_SHARE = 0.1
"""The most of the time that the search for packing weights may take."""
_WALKS_IN_THE_TIME = 3
"""The grid is made so coarse that its cells could be walked this many times within the time limit."""


def cut_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Bound the cost by the cheapest chain of least cuts, or by the quick spectral bound where that is higher.

    Args:
        problem: The instance. Its door rules are ignored, which leaves the bound valid.
        job: It has the time limit and the threads. If the time runs out, the bound is weaker, but still proved.
        parameters: There are none.

    Returns:
        The bound, or a proof that no plan exists. The detail `unit` is the volume to which the grid rounds.

    Raises:
        NotApplicableError: The dock is not on a line, or its trucks have volumes of their own.
    """
    line = require_line_for_cuts(problem)
    if job.stop.seconds is None:
        job = job.step(DEFAULT_SECONDS)
    eigenvalues, bound = spectral.first_bound(problem, line, job)
    chain = chain_for(problem, line, eigenvalues[0], job)
    if chain is None:
        return UNPACKABLE
    for link in chain.links():
        if stop := job.halted():
            return Outcome(stop, bound=bound)
        if link.station == 0:
            bound = max(bound, line.width * problem.total_flow + chain.bound_from(link))
    if math.isinf(bound):
        return UNPACKABLE
    return Outcome(job.ending(), bound=bound, details={"unit": chain.grid.unit})


def chain_for(
    problem: DoorProblem, line: Line, eigenvalue: float, job: Job, most_cells: int = MOST_CELLS
) -> Chain | None:
    """Choose a grid and fill its table of least cuts, leaving the job enough time to walk the chain.

    Args:
        problem: The instance.
        line: Its stations.
        eigenvalue: The first of `spectral.laplacian_eigenvalues`, or any lower number down to zero. It bounds the cuts
            that there is no time to enumerate.
        job: It has the time limit and the threads, and is told of its haste if they weaken the chain.
        most_cells: A limit on the size of the grid, which a short time limit lowers further.

    Returns:
        The chain, or None if the doors cannot hold even the rounded volumes, which proves that no plan exists.
    """
    affordable_cells = job.seconds_left * _CELLS_A_SECOND / _WALKS_IN_THE_TIME
    if grid_for(problem, line, most_cells).cells > affordable_cells:
        job.haste.set()
    grid = tightest_grid(
        problem, line, int(min(most_cells, affordable_cells)), job.step(_WEIGHTS_SHARE * job.seconds_left)
    )
    if not grid.holds_all:
        return None
    walking_seconds = grid.cells / _CELLS_A_SECOND
    enumerating = job.step(max(0.0, job.seconds_left - walking_seconds))
    least = least_cuts(problem, grid, eigenvalue, enumerating)
    if not least.complete:
        job.haste.set()
    return Chain(grid, least, line.gaps)


CUTS = Method(cut_bound, "least cuts chained by volume; docks on a line")
