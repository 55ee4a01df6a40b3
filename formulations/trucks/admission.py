"""Stage one of the exact method: which trucks are docked. Its optimum is a lower bound on any plan's cost."""

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, UnitInterval, Var, quicksum

from crossdock.arrays import Floats
from crossdock.formulations.size import Size, require_room
from crossdock.formulations.trucks.storage import add_storage
from crossdock.job import Job
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import cliques, storage_spans
from crossdock.solvers.matrix import PyomoModel


def size(problem: TruckProblem) -> Size:
    first, last, moments = storage_spans(problem)
    links, trucks = len(first), len(problem.trucks)
    in_rows = int((last - first)[problem.links.pallets > 0].sum()) + sum(map(len, cliques(problem)))
    return Size(trucks + links, trucks + 3 * links + moments, 7 * links + in_rows)


def admission_model(problem: TruckProblem, least: Floats, known_cost: float, job: Job) -> PyomoModel:
    """The model has `docked` by truck, `extra` for what the docks add to the least prices, and `learnt` for rows.

    Args:
        problem: The instance.
        least: By link, the price that it pays at least if it is served.
        known_cost: The cost of a known plan. Prices far above it are cut down, as they would drown all the others.
        job: It limits the time for building.
    """
    prohibitive = 2 * known_cost
    require_room("the model of exact", size(problem), problem, job)
    links, (trucks, docks) = problem.links, problem.shape
    model = ConcreteModel(name="admission")
    model.has_tight_bounds = True
    docked = model.docked = Var(range(trucks), domain=Binary)
    served = model.served = Var(range(len(least)), domain=UnitInterval)
    model.extra = Var(bounds=(0, prohibitive))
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
    penalties = np.minimum(links.penalty, prohibitive)
    gains = np.where(np.isinf(least), 0, penalties - np.minimum(least, prohibitive)).tolist()
    saved = quicksum(gain * served[link] for link, gain in enumerate(gains))
    model.cost = Objective(expr=float(penalties.sum()) - saved + model.extra)
    return model
