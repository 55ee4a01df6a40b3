"""Built-in valid inequalities. Each is written as a user would write one.

A family takes the Pyomo `model` and the `problem` that it was built from, and yields rows. A separator also takes the
solution `lp` of the LP relaxation. `crossdock list` shows the first line of each docstring.
"""

import math
from collections.abc import Iterator

import numpy as np

from crossdock.formulations.doors.blocks import DoorModel, volumes_and_capacities
from crossdock.formulations.doors.crossing import flow_across
from crossdock.formulations.doors.values import LpPoint, require_all_paths
from crossdock.job import Job
from crossdock.problems.doors.line import find_line, line_for_cuts
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.cuts.bound import chain_for
from crossdock.relaxations.doors.cuts.least import FLOAT32_ROUNDING
from crossdock.solvers.matrix import PyomoPart
from crossdock.stopping import Stop

_MOST_TABLE_SECONDS = 10.0
"""The most time that the table of `least_cuts` may take, however long the run."""
_TABLE_SHARE = 0.25
"""The most of a run's time that it may take. A table that is unfinished, or coarser for haste, gives weaker rows."""


def lifted_capacities(model: DoorModel, problem: DoorProblem) -> Iterator[PyomoPart]:
    """C^1: each door's capacity row times a variable of the other side.

    The volumes and capacities of `problem` are s and S on the inbound side, and r and R on the outbound side. A product
    of x and y is written as z.

    Raises:
        NotApplicableError: `model` does not have z for every pair of trucks.
    """
    require_all_paths(model, "lifted_capacities")
    s, S = volumes_and_capacities(problem.inbound)
    r, R = volumes_and_capacities(problem.outbound)
    for i in model.I:
        for j in model.J:
            for n in model.N:
                yield sum(s[m] * model.z[m, i, n, j] for m in model.M) <= S[i] * model.y[n, j]
            for m in model.M:
                yield sum(r[n] * model.z[m, i, n, j] for n in model.N) <= R[j] * model.x[m, i]


def covers(model: DoorModel, problem: DoorProblem, lp: LpPoint) -> Iterator[PyomoPart]:
    """Knapsack covers, as a separator: trucks that together overload a door cannot all be at it.

    Each door of `problem` gives `model` at most one row. Its cover is found greedily, from the trucks that are most
    nearly at the door in `lp`, for their volume.
    """
    for side, variables, values in zip(problem.sides, (model.x, model.y), (lp.x, lp.y), strict=True):
        loaded = np.flatnonzero(side.volumes)
        for door in range(side.doors):
            absence_by_volume = (1 - values[loaded, door]) / side.volumes[loaded]
            order = loaded[np.argsort(absence_by_volume, kind="stable")]
            fitting = int(np.searchsorted(side.volumes[order].cumsum(), side.limit[door], side="right"))
            if fitting < len(order):
                cover = order[: fitting + 1]
                # A truck as large as any of the cover can stand in for one of them.
                stand_ins = np.flatnonzero(side.volumes >= side.volumes[cover].max())
                trucks = np.union1d(cover, stand_ins)
                yield sum(variables[truck, door] for truck in trucks.tolist()) <= fitting


def conflicts(model: DoorModel, problem: DoorProblem) -> Iterator[PyomoPart]:
    """Of trucks that are too large to share a door, at most one is at it.

    For each truck and door of `problem`, the row in `model` has the larger trucks that do not fit beside it. No two of
    those fit beside each other either.
    """
    for side, variables in zip(problem.sides, (model.x, model.y), strict=True):
        order = np.argsort(-side.volumes, kind="stable").tolist()
        for door, limit in enumerate(side.limit):
            for rank, truck in enumerate(order):
                rivals = [larger for larger in order[:rank] if side.volumes[larger] + side.volumes[truck] > limit]
                if rivals:
                    yield variables[truck, door] + sum(variables[rival, door] for rival in rivals) <= 1


def mirror(model: DoorModel, problem: DoorProblem) -> Iterator[PyomoPart]:
    """On a symmetric dock without rules, the largest origin stays in the first half. It only keeps an optimum.

    The row cuts plans off from `model`, but their mirror images remain and cost the same. Any other `problem` gets no
    row.
    """
    line = find_line(problem)
    if line is not None and line.mirrored and not problem.ruled:
        largest = int(problem.inbound.volumes.argmax())
        far_doors = np.flatnonzero(2 * line.station_of(0) >= line.stations).tolist()
        yield sum(model.x[largest, door] for door in far_doors) <= 0


def least_cuts(model: DoorModel, problem: DoorProblem) -> Iterator[PyomoPart]:
    """On a line, the flow across each gap is at least the least cut of any set that can lie before it.

    The cuts come from the table of the cut bound, which gets a share of the time that `model` has left. A `problem`
    that is not on a line gets no rows, nor does one whose trucks have volumes of their own.
    """
    line = line_for_cuts(problem)
    if line is None:
        return
    seconds = min(_MOST_TABLE_SECONDS, _TABLE_SHARE * getattr(model, "seconds_left", math.inf))
    job = Job(Stop(seconds))
    chain = chain_for(problem, line, eigenvalue=0.0, job=job)
    if chain is None:
        return
    if job.haste.is_set():
        model.has_hurried_rows = True
    for gap in np.flatnonzero(line.gaps).tolist():
        least = float(chain.least.table[chain.grid.window(gap + 1)].min())
        if math.isinf(least):  # no set of trucks can lie before this gap
            yield False
        else:
            yield flow_across(model, problem, line, gap) >= least * chain.least.unit * (1 - FLOAT32_ROUNDING)
