"""Any problem's model by name."""

from collections.abc import Iterable

from crossdock.errors import InputError
from crossdock.formulations.doors import factory as doors
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.relaxing import relax_integers
from crossdock.formulations.routing import mip as routing
from crossdock.formulations.trucks import mip as trucks
from crossdock.job import Family
from crossdock.problems.base import Problem
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.scripts.references import is_reference
from crossdock.solvers.matrix import PyomoModel


def build(
    problem: Problem,
    name: str | Formulation | None = None,
    binary_z: bool = False,
    *,
    relax: bool = False,
    inequalities: Iterable[Family] = (),
) -> PyomoModel:
    """A plain Pyomo model with 0-based sets.

    Args:
        problem: The instance.
        name: A model's name; or for doors a `Formulation`, or `FILE.py:NAME` of one. By default it is M20 for doors,
            and the paper's model for the other problems.
        binary_z: For doors, whether z is binary instead of continuous.
        relax: Whether to build the LP relaxation.
        inequalities: Families whose rows are added.
    """
    if isinstance(problem, DoorProblem):
        return doors.build(problem, name or "M20", binary_z, relax=relax, inequalities=inequalities)
    if binary_z:
        raise InputError("binary_z is for the door models")
    if isinstance(name, Formulation) or is_reference(name):
        raise InputError(f"a Formulation is for doors, and this is a problem of {problem.kind}")
    if isinstance(problem, TruckProblem):
        model = trucks.build(problem, name or "ilp", inequalities=inequalities)
    elif isinstance(problem, RoutingProblem):
        model = routing.build(problem, name or "milp", inequalities=inequalities)
    else:
        raise InputError(f"expected a problem, not {type(problem).__name__}: get one from crossdock.read")
    if relax:
        relax_integers(model)
    return model
