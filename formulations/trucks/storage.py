"""The storage's rows, for any model that can say whether a link is served."""

from collections.abc import Iterator, Sequence

import numpy as np
from pyomo.core import ConstraintList, quicksum

from crossdock.arrays import Ints
from crossdock.problems.trucks.plan import AWAY, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import storage_spans
from crossdock.solvers.matrix import PyomoModel, PyomoPart


def add_storage(model: PyomoModel, problem: TruckProblem, served: Sequence[PyomoPart]) -> None:
    """Keep the pallets in store within the capacity, at each moment at which they could pass it.

    Args:
        model: It gains the rows `storage`.
        problem: The instance.
        served: By link, an expression that is 1 if its transfer is made, and else 0.
    """
    first, last, moments = storage_spans(problem)
    pallets = problem.links.pallets
    model.storage = ConstraintList()
    for moment in range(moments):
        held = np.flatnonzero((first <= moment) & (moment < last) & (pallets > 0)).tolist()
        load = quicksum(pallets[link] * served[link] for link in held)
        has_variables = not isinstance(load, int | float)  # it has none if none of these flows can be served
        if has_variables:
            model.storage.add(load <= problem.storage_limit)


def overflows(problem: TruckProblem, docked: Sequence[PyomoPart], docks: Ints) -> Iterator[PyomoPart]:
    """If the trucks of a plan overfill the storage, yield a row that keeps them from all being docked.

    Args:
        problem: The instance.
        docked: By truck, an expression that is 1 if it has a dock, and else 0.
        docks: The plan: by truck, its dock or `AWAY`.
    """
    _, loads = problem.storage(problem.served(docks))
    if loads.max() > problem.storage_limit:
        trucks = np.flatnonzero(docks != AWAY).tolist()
        yield quicksum(docked[truck] for truck in trucks) <= len(trucks) - 1


def optional_overflows(problem: TruckProblem, served: Sequence[PyomoPart], plan: TruckPlan) -> Iterator[PyomoPart]:
    """If the optional transfers of a plan overfill the storage, yield a row that keeps them from all being made.

    Args:
        problem: The instance.
        served: By link, an expression that is 1 if its transfer is made, and else 0.
        plan: The plan.
    """
    is_made = problem.transferred(plan)
    _, loads = problem.storage(is_made)
    if loads.max() > problem.storage_limit:
        links = np.flatnonzero(is_made).tolist()
        yield quicksum(served[link] for link in links) <= len(links) - 1
