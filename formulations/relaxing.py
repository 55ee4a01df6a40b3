"""From a model to its LP relaxation."""

from pyomo.core import Reals, Var

from crossdock.solvers.matrix import PyomoModel


def relax_integers(model: PyomoModel) -> None:
    """Make every integer variable continuous, within the bounds that it had."""
    for variable in model.component_data_objects(Var):
        if variable.is_integer():
            variable.bounds, variable.domain = variable.bounds, Reals
