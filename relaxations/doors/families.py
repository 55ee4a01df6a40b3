"""Built-in valid inequalities. Each is written as a user would write one."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from crossdock.errors import NotApplicableError
from crossdock.formulations.doors.blocks import DoorModel, volumes_and_capacities
from crossdock.formulations.doors.crossing import flow_across
from crossdock.formulations.doors.separation import LpPoint
from crossdock.formulations.doors.values import has_paths
from crossdock.job import Family, Job
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.cuts.bound import chain_for
from crossdock.stopping import Stop

_FLOAT32_ROUNDING = 2.0**-22
_MOST_TABLE_SECONDS = 10.0
_TABLE_SHARE = 0.25
"""Of a run's time. A table that is unfinished, or coarser for lack of time, gives weaker rows."""


def lifted_capacities(model: DoorModel, problem: DoorProblem) -> Iterator[Any]:
    """C^1: each door's capacity row times a variable of the other side."""
    if not has_paths(model) or len(model.z) != np.prod(problem.shape):
        raise NotApplicableError(f"lifted_capacities needs z for every pair of trucks, which {model.name} lacks")
    (s, S), (r, R) = map(volumes_and_capacities, problem.sides)
    for i in model.I:
        for j in model.J:
            for n in model.N:
                yield sum(s[m] * model.z[m, i, n, j] for m in model.M) <= S[i] * model.y[n, j]
            for m in model.M:
                yield sum(r[n] * model.z[m, i, n, j] for n in model.N) <= R[j] * model.x[m, i]


def covers(model: DoorModel, problem: DoorProblem, lp: LpPoint) -> Iterator[Any]:
    """Knapsack covers, as a separator: trucks that together overload a door cannot all be at it."""
    for side, variables, values in zip(problem.sides, (model.x, model.y), (lp.x, lp.y), strict=True):
        loaded = np.flatnonzero(side.volumes)
        for door in range(side.doors):
            order = loaded[np.argsort((1 - values[loaded, door]) / side.volumes[loaded], kind="stable")]
            fitting = int(np.searchsorted(side.volumes[order].cumsum(), side.limit[door], side="right"))
            if fitting < len(order):
                cover = order[: fitting + 1]
                # A truck as large as any of the cover can stand in for one of them.
                trucks = np.union1d(cover, np.flatnonzero(side.volumes >= side.volumes[cover].max()))
                yield sum(variables[truck, door] for truck in trucks.tolist()) <= fitting


def conflicts(model: DoorModel, problem: DoorProblem) -> Iterator[Any]:
    """Of trucks that are too large to share a door, at most one is at it."""
    for side, variables in zip(problem.sides, (model.x, model.y), strict=True):
        order = np.argsort(-side.volumes, kind="stable").tolist()
        for door, limit in enumerate(side.limit):
            for rank, truck in enumerate(order):
                rivals = [larger for larger in order[:rank] if side.volumes[larger] + side.volumes[truck] > limit]
                if rivals:
                    yield variables[truck, door] + sum(variables[rival, door] for rival in rivals) <= 1


def mirror(model: DoorModel, problem: DoorProblem) -> Iterator[Any]:
    """On a symmetric dock without rules, the largest origin stays in the first half. It only keeps an optimum."""
    line = find_line(problem)
    if line is not None and line.mirrored and not problem.ruled:
        largest = int(problem.inbound.volumes.argmax())
        far_doors = np.flatnonzero(2 * line.station_of(0) >= line.stations).tolist()
        yield sum(model.x[largest, door] for door in far_doors) <= 0


def least_cuts(model: DoorModel, problem: DoorProblem) -> Iterator[Any]:
    """On a line, the flow across each gap is at least the least cut of any set that can lie before it."""
    line = find_line(problem)
    if line is None:
        return
    seconds = min(_MOST_TABLE_SECONDS, _TABLE_SHARE * getattr(model, "seconds_left", math.inf))
    chain = chain_for(problem, line, 0.0, Job(Stop(seconds)))
    if chain is None:
        return
    for gap in np.flatnonzero(line.gaps).tolist():
        least = float(chain.least.table[chain.grid.window(gap + 1)].min())
        if math.isinf(least):  # no set of trucks can lie before this gap
            yield False
        else:
            yield flow_across(model, problem, line, gap) >= least * chain.least.unit * (1 - _FLOAT32_ROUNDING)


FAMILIES: dict[str, Family] = {
    family.__name__: family for family in (lifted_capacities, covers, conflicts, mirror, least_cuts)
}
