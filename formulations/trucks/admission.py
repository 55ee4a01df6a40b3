"""Stage one of the exact method: which trucks are docked. Its optimum is a lower bound on any plan's cost."""

from typing import Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, NonNegativeReals, Objective, UnitInterval, Var, quicksum

from crossdock.arrays import Floats
from crossdock.formulations.size import Size, require_memory
from crossdock.formulations.trucks.storage import add_storage
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import cliques, storage_spans


def size(problem: TruckProblem) -> Size:
    first, last, moments = storage_spans(problem)
    links, trucks = len(first), len(problem.trucks)
    in_rows = int((last - first)[problem.links.pallets > 0].sum()) + sum(map(len, cliques(problem)))
    return Size(trucks + links, trucks + 3 * links + moments, 7 * links + in_rows)


def admission_model(problem: TruckProblem, least: Floats) -> Any:
    """A served link pays its `least` price. `extra` is what the docks add to that, and `learnt` holds rows about it."""
    require_memory("exact", size(problem), problem)
    links, (trucks, docks) = problem.links, problem.shape
    model = ConcreteModel(name="admission")
    docked = model.docked = Var(range(trucks), domain=Binary)
    served = model.served = Var(range(len(least)), domain=UnitInterval)
    model.extra = Var(domain=NonNegativeReals)
    model.room, model.both, model.learnt = ConstraintList(), ConstraintList(), ConstraintList()
    for clique in cliques(problem):
        model.room.add(quicksum(docked[truck] for truck in clique) <= docks)
    for link, (i, j) in enumerate(zip(links.source.tolist(), links.target.tolist(), strict=True)):
        model.both.add(served[link] <= docked[i])
        model.both.add(served[link] <= docked[j])
        model.both.add(served[link] >= docked[i] + docked[j] - 1)
        if np.isinf(least[link]):
            served[link].setub(0)
    add_storage(model, problem, served)
    gains = np.where(np.isinf(least), 0, links.penalty - least).tolist()
    saved = quicksum(gain * served[link] for link, gain in enumerate(gains))
    model.cost = Objective(expr=float(links.penalty.sum()) - saved + model.extra)
    return model
