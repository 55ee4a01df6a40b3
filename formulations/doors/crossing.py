"""The flow that crosses a gap between two stations of a line."""

import numpy as np
from pyomo.core import quicksum

from crossdock.errors import NotApplicableError
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import has_paths
from crossdock.problems.doors.line import Line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.solvers.matrix import PyomoPart


def flow_across(model: DoorModel, problem: DoorProblem, line: Line, gap: int) -> PyomoPart:
    """The flow that crosses one gap, as a linear expression in a model's variables.

    Args:
        model: A model that has z, or the `crosses` of `gap_crossings`.
        problem: The instance, which gives the flows.
        line: Its doors as a row of stations.
        gap: The gap between the stations `gap` and `gap + 1`.

    Raises:
        NotApplicableError: The model has neither kind of variable.
    """
    flows, pairs = problem.flows.tolist(), np.argwhere(problem.flows).tolist()
    if hasattr(model, "doors_before"):
        return quicksum(flows[m][n] * model.crosses[m, n, gap] for m, n in pairs)
    if not has_paths(model):
        raise NotApplicableError(f"the flow across a gap is not linear in the variables of {model.name}")
    inbound_is_before = line.station_of(0) <= gap
    outbound_is_before = line.station_of(1) <= gap
    parted_doors = np.argwhere(inbound_is_before[:, None] != outbound_is_before).tolist()
    return quicksum(flows[m][n] * model.z[m, i, n, j] for m, n in pairs for i, j in parted_doors)
