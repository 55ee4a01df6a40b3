"""From a model to its LP relaxation."""

from pyomo.core import Reals, Var

from crossdock.solvers.matrix import PyomoModel


def relax_integers(model: PyomoModel) -> None:
    """Make every integer variable of `model` continuous, within the bounds that it had."""
    for variable in model.component_data_objects(Var):
        if variable.is_integer():
            bounds = variable.bounds  # a binary's come from its domain, and would go with it
            variable.bounds = bounds
            variable.domain = Reals
