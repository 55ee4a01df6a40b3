"""The flow that crosses a gap between two stations of a line."""

from typing import Any

import numpy as np
from pyomo.core import quicksum

from crossdock.errors import NotApplicableError
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import has_paths
from crossdock.problems.doors.line import Line
from crossdock.problems.doors.problem import DoorProblem


def flow_across(model: DoorModel, problem: DoorProblem, line: Line, gap: int) -> Any:
    """As an expression in the model's variables."""
    flows, pairs = problem.flows.tolist(), np.argwhere(problem.flows).tolist()
    if hasattr(model, "doors_before"):
        return quicksum(flows[m][n] * model.crosses[m, n, gap] for m, n in pairs)
    if not has_paths(model):
        raise NotApplicableError(f"the flow across a gap is not linear in the variables of {model.name}")
    doors = np.argwhere((line.station_of(0) <= gap)[:, None] != (line.station_of(1) <= gap)).tolist()
    return quicksum(flows[m][n] * model.z[m, i, n, j] for m, n in pairs for i, j in doors)
