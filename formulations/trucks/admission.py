"""Stage one of the exact method: which trucks are docked. Its optimum is a lower bound on any plan's cost."""

from typing import NamedTuple

import numpy as np
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, UnitInterval, Var, VarList, quicksum

from crossdock.arrays import Floats, Ints
from crossdock.formulations.size import Size, require_room
from crossdock.formulations.trucks.links import linked_trucks
from crossdock.formulations.trucks.storage import add_storage
from crossdock.job import Job
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.seating import seat_in_turn
from crossdock.problems.trucks.structure import cliques, dock_classes, storage_spans
from crossdock.solvers.matrix import PyomoModel, PyomoPart

_MOST_IN_CLIQUE_ROWS = 30_000
"""If those rows would have more terms, each is written as its change from the one before."""


class Charges(NamedTuple):
    """What the model charges. A plan must cost at least the sum of those that apply, plus any constant."""

    served: Floats
    """By link, if both its trucks are docked. It is infinite if they cannot be."""
    lost: Floats
    """By link, if they are not."""
    away: Floats
    """By truck, if it is turned away."""

    @classmethod
    def of(cls, problem: TruckProblem, least: Floats) -> "Charges":
        """The penalties of `problem`, and by link the `least` that it costs with both trucks docked."""
        return cls(least, problem.links.penalty, problem.truck_penalties)


def size(problem: TruckProblem) -> Size:
    """Roughly the size of the admission model of `problem`."""
    first, last, moments = storage_spans(problem)
    links, choices = len(first), len(problem.trucks) * len(dock_classes(problem))
    in_storage_rows = int((last - first)[problem.links.pallets > 0].sum())
    if problem.has_optional_transfers:
        moments = in_storage_rows = 0
    return Size(
        columns=2 * choices + links,
        rows=2 * choices + 3 * links + moments,
        nonzeros=7 * links + in_storage_rows + 5 * choices + _MOST_IN_CLIQUE_ROWS,
    )


def admission_model(problem: TruckProblem, charges: Charges, known_cost: float, job: Job) -> PyomoModel:
    """A model that chooses the trucks to dock, and for each a class of docks that take the same trucks.

    ::

        minimise  the charges + extra
        sum of in_class[i, c] over the trucks that are present at once <= the number of docks of the class c
        docked[i] = sum of in_class[i, c] over the classes that the truck may have, and 1 if it is fixed
        served[link] = docked[i] * docked[j] for the link's two trucks, as three rows
        the pallets in store stay within the capacity, unless transfers are optional

    Args:
        problem: The instance.
        charges: What each choice costs at least.
        known_cost: The cost of a known plan. Charges far above it are cut down, as they would drown all the others.
        job: It limits the time for building.

    Returns:
        The model. It has `docked` by truck, `extra` for what the docks add to the charges, and the empty list `learnt`
        for the caller's rows.
    """
    prohibitive = 2 * known_cost
    require_room("the model that chooses the trucks", size(problem), problem, job)
    model = ConcreteModel(name="admission")
    model.has_tight_bounds = True
    docked = model.docked = Var(range(len(problem.trucks)), domain=Binary)
    served = model.served = Var(range(len(charges.served)), domain=UnitInterval)
    model.extra = Var(bounds=(0, prohibitive))

    _add_room(model, problem)
    model.both = ConstraintList()
    for link, (i, j) in enumerate(linked_trucks(problem)):
        model.both.add(served[link] <= docked[i])
        model.both.add(served[link] <= docked[j])
        model.both.add(served[link] >= docked[i] + docked[j] - 1)
        if np.isinf(charges.served[link]):
            served[link].setub(0)
    model.learnt = ConstraintList()
    if not problem.has_optional_transfers:
        add_storage(model, problem, served)

    prices, lost, away = (np.minimum(values, prohibitive) for values in charges)
    gains = np.where(np.isinf(charges.served), 0, lost - prices).tolist()
    saved = quicksum(gain * served[link] for link, gain in enumerate(gains))
    saved += quicksum(gain * docked[truck] for truck, gain in enumerate(away.tolist()) if gain)
    model.cost = Objective(expr=float(lost.sum() + away.sum()) - saved + model.extra)
    return model


def seated(model: PyomoModel, problem: TruckProblem) -> Ints:
    """By truck of `problem`, a dock of its class in the solution of the `model`, or `AWAY`. No rivals share one."""
    plan = np.full(len(problem.trucks), AWAY)
    for docks, members in model.classes:
        chosen = [truck for truck, variable in members.items() if (variable.value or 0.0) > 0.5]
        seat_in_turn(problem, np.array(chosen, dtype=np.int64), docks, plan)
    return plan


def _add_room(model: PyomoModel, problem: TruckProblem) -> None:
    """Trucks of one class can be seated exactly if no more of them are ever present than it has docks."""
    model.room, model.present = ConstraintList(), VarList()
    classes = dock_classes(problem)
    if problem.ruled:
        model.classes = list(zip(classes, _add_classes(model, problem, classes), strict=True))
    else:
        model.classes = [(classes[0], dict(model.docked.items()))]
    present_at_once = cliques(problem)
    are_written_out = sum(map(len, present_at_once)) * len(classes) <= _MOST_IN_CLIQUE_ROWS
    for docks, members in model.classes:
        before: set[int] = set()
        count_before = 0
        for clique in present_at_once:
            now = members.keys() & clique
            if are_written_out and now:
                model.room.add(quicksum(members[truck] for truck in sorted(now)) <= len(docks))
            elif not are_written_out and now != before:
                count = model.present.add()
                count.bounds = 0, len(docks)
                come, gone = (quicksum(members[truck] for truck in sorted(own)) for own in (now - before, before - now))
                model.room.add(count == count_before + come - gone)
                before, count_before = now, count


def _add_classes(model: PyomoModel, problem: TruckProblem, classes: list[Ints]) -> list[dict[int, PyomoPart]]:
    """By class, the binaries of the trucks that may have its docks."""
    model.in_class = VarList(domain=Binary)
    by_class = []
    for docks in classes:
        trucks = np.flatnonzero(problem.allowed[:, docks[0]]).tolist()
        by_class.append({truck: model.in_class.add() for truck in trucks})
    for truck, variable in model.docked.items():
        model.room.add(variable == quicksum(members[truck] for members in by_class if truck in members))
        if problem.is_fixed[truck]:
            variable.setlb(1)
    return by_class
