"""Stage one of the exact method: which trucks are docked. Its optimum is a lower bound on any plan's cost."""

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, UnitInterval, Var, quicksum

from crossdock.arrays import Floats
from crossdock.formulations.size import Size, require_room
from crossdock.formulations.trucks.links import linked_trucks
from crossdock.formulations.trucks.storage import add_storage
from crossdock.job import Job
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import cliques, storage_spans
from crossdock.solvers.matrix import PyomoModel


def size(problem: TruckProblem) -> Size:
    """Roughly the size of the admission model of `problem`."""
    first, last, moments = storage_spans(problem)
    links, trucks = len(first), len(problem.trucks)
    in_storage_rows = int((last - first)[problem.links.pallets > 0].sum())
    in_clique_rows = sum(map(len, cliques(problem)))
    return Size(
        columns=trucks + links,
        rows=trucks + 3 * links + moments,
        nonzeros=7 * links + in_storage_rows + in_clique_rows,
    )


def admission_model(problem: TruckProblem, least: Floats, known_cost: float, job: Job) -> PyomoModel:
    """A model that chooses the trucks to dock, but not their docks.

    ::

        minimise  the penalties of the links that are not served + the least prices of those that are + extra
        sum of docked[i] over the trucks that are present at once <= the number of docks
        served[link] = docked[i] * docked[j] for the link's two trucks, as three rows
        the pallets in store stay within the capacity

    Args:
        problem: The instance.
        least: By link, the price that it pays at least if it is served. It is infinite if the link cannot be.
        known_cost: The cost of a known plan. Prices far above it are cut down, as they would drown all the others.
        job: It limits the time for building.

    Returns:
        The model. It has `docked` by truck, `extra` for what the docks add to the least prices, and the empty list
        `learnt` for the caller's rows.
    """
    prohibitive = 2 * known_cost
    require_room("the model of exact", size(problem), problem, job)
    trucks, docks = problem.shape
    model = ConcreteModel(name="admission")
    model.has_tight_bounds = True
    docked = model.docked = Var(range(trucks), domain=Binary)
    served = model.served = Var(range(len(least)), domain=UnitInterval)
    model.extra = Var(bounds=(0, prohibitive))

    model.room = ConstraintList()
    for clique in cliques(problem):
        model.room.add(quicksum(docked[truck] for truck in clique) <= docks)
    model.both = ConstraintList()
    for link, (i, j) in enumerate(linked_trucks(problem)):
        model.both.add(served[link] <= docked[i])
        model.both.add(served[link] <= docked[j])
        model.both.add(served[link] >= docked[i] + docked[j] - 1)
        if np.isinf(least[link]):
            served[link].setub(0)
    model.learnt = ConstraintList()
    add_storage(model, problem, served)

    penalties = np.minimum(problem.links.penalty, prohibitive)
    prices = np.minimum(least, prohibitive)
    gains = np.where(np.isinf(least), 0, penalties - prices).tolist()
    saved = quicksum(gain * served[link] for link, gain in enumerate(gains))
    model.cost = Objective(expr=float(penalties.sum()) - saved + model.extra)
    return model
