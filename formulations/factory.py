"""Any problem's model by name."""

from collections.abc import Iterable
from typing import Any

from pyomo.core import Reals, Var

from crossdock.errors import InputError
from crossdock.formulations.doors import factory as doors
from crossdock.formulations.routing import mip as routing
from crossdock.formulations.trucks import mip as trucks
from crossdock.job import Family
from crossdock.problems.base import Problem
from crossdock.problems.doors.problem import DoorProblem

_OTHERS: dict[str, tuple[Any, str]] = {"trucks": (trucks, "ilp"), "routing": (routing, "milp")}


def build(
    problem: Problem,
    name: str | None = None,
    binary_z: bool = False,
    *,
    relax: bool = False,
    inequalities: Iterable[Family] = (),
) -> Any:
    """A plain Pyomo model with 0-based sets: by default M20, or the paper's. `relax` gives its LP relaxation."""
    if isinstance(problem, DoorProblem):
        return doors.build(problem, name or "M20", binary_z, relax=relax, inequalities=inequalities)
    if binary_z:
        raise InputError("binary_z is for the door models")
    models, default = _OTHERS[problem.kind]
    model = models.build(problem, name or default, inequalities=inequalities)
    for variable in model.component_data_objects(Var) if relax else ():
        variable.bounds, variable.domain = variable.bounds, Reals
    return model
