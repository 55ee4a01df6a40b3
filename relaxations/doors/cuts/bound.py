"""The cut bound as a method."""

import math

from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.line import Line, require_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors import spectral
from crossdock.relaxations.doors.cuts.chain import Chain
from crossdock.relaxations.doors.cuts.grid import MOST_CELLS, grid_for
from crossdock.relaxations.doors.cuts.least import least_cuts

DEFAULT_SECONDS = 60.0
UNPACKABLE = Outcome("solved", infeasible=True, notes=("the trucks' volumes cannot be split among the doors",))
_CELLS_A_SECOND = 20_000_000
"""A low estimate of how fast tables are filled and chained, so that a short limit gets a coarser grid."""


def cut_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    line = require_line(problem)
    job = job if job.stop.seconds is not None else job.step(DEFAULT_SECONDS)
    eigenvalues = spectral.laplacian_eigenvalues(problem, job)
    bound = spectral.bound_from(problem, line, eigenvalues, job)
    job.monitor.report(bound=bound)
    if (chain := chain_for(problem, line, eigenvalues[0], job)) is None:
        return UNPACKABLE
    for link in chain.links():
        if stop := job.halted():
            return Outcome(stop, bound=bound)
        if link.station == 0:
            bound = max(bound, line.width * problem.total_flow + chain.unit * float(link.behind[0, 0]))
    if math.isinf(bound):
        return UNPACKABLE
    return Outcome("solved" if chain.least.complete else "time", bound=bound, details={"unit": chain.grid.unit})


def chain_for(
    problem: DoorProblem, line: Line, eigenvalue: float, job: Job, most_cells: int = MOST_CELLS
) -> Chain | None:
    """Leaves the job enough time to walk the chain. None proves that no plan exists."""
    grid = grid_for(problem, line, int(min(most_cells, job.seconds_left * _CELLS_A_SECOND / 3)))
    if not grid.holds_all:
        return None
    enumerating = job.step(max(0.0, job.seconds_left - grid.cells / _CELLS_A_SECOND))
    return Chain(grid, least_cuts(problem, grid, eigenvalue, enumerating), line.gaps)
