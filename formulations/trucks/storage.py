"""The storage's rows, for any model that can say whether a link is served."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pyomo.core import ConstraintList, quicksum

from crossdock.arrays import Ints
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import storage_spans


def add_storage(model: Any, problem: TruckProblem, served: Sequence[Any]) -> None:
    first, last, moments = storage_spans(problem)
    pallets = problem.links.pallets
    model.storage = ConstraintList()
    for moment in range(moments):
        held = np.flatnonzero((first <= moment) & (moment < last) & (pallets > 0)).tolist()
        load = quicksum(pallets[link] * served[link] for link in held)
        if not isinstance(load, int | float):  # none of these flows can be served at all
            model.storage.add(load <= problem.storage_limit)


def overflows(problem: TruckProblem, docked: Sequence[Any], docks: Ints) -> Iterator[Any]:
    """If these trucks overfill the storage, a row that keeps them from all being docked."""
    if problem.storage(problem.served(docks))[1].max() > problem.storage_limit:
        trucks = np.flatnonzero(docks != AWAY).tolist()
        yield quicksum(docked[truck] for truck in trucks) <= len(trucks) - 1
