"""Cohen and Keren's model, which is (3.5) in the thesis, made linear and extended.

The letters are those of `formulations.doors.blocks`. The thesis has the product of x[m, i], y[n, j] and the share
alpha[m, i, j, n] wherever it has alpha. Here z[m, i, n, j] stands for that product: the share of the flow from m to n
that goes from door i to door j. With equal outbound doors and one truck a door, the model is (3.5) itself.
"""

from collections.abc import Iterable

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, RangeSet, Set, UnitInterval, Var, quicksum

from crossdock.errors import choose
from crossdock.formulations.doors.blocks import add_rules
from crossdock.formulations.inequalities import add_plain_families
from crossdock.formulations.size import Size, require_room
from crossdock.job import Family, Job
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.solvers.matrix import PyomoModel, PyomoPart

NAME = "milp"

_NONZEROS_A_PATH = 4
"""A variable z is in two rows that tie it to x and y, and in up to two of capacity."""


def paths(problem: FlexibleProblem) -> int:
    """How many variables z the model of `problem` has at most."""
    return int(np.count_nonzero(problem.flows)) * problem.distances.size


def build(
    problem: FlexibleProblem, name: str = NAME, *, inequalities: Iterable[Family] = (), job: Job | None = None
) -> PyomoModel:
    """Build the model of a flexible dock.

    Args:
        problem: The instance.
        name: It must be `milp`, the only model.
        inequalities: Families whose rows are added. None may be a separator.
        job: It limits the time for building.

    Raises:
        NotApplicableError: The model would not fit the memory.
        OutOfTimeError: Building it would take more time than the job has.
    """
    choose(name, [NAME], "model for a flexible dock")
    M, N, I, J = problem.shape
    rows = int(np.count_nonzero(problem.flows)) * (I + J) + (M + N) * len(problem.either) + N * J
    size = Size(paths(problem) + M * I + N * J, rows, _NONZEROS_A_PATH * paths(problem))
    require_room(NAME, size, problem, job or Job())
    with PauseGC():
        model = ConcreteModel(name=NAME)
        model.M, model.N, model.I, model.J = (RangeSet(0, count - 1) for count in problem.shape)
        model.x = Var(model.M, model.I, domain=Binary)
        model.y = Var(model.N, model.J, domain=Binary)
        for block in (_doors_of_each_truck, _shares, _capacities, _rules, _directions):
            block(model, problem)
        add_plain_families(model, problem, inequalities)
    return model


def _doors_of_each_truck(model: PyomoModel, problem: FlexibleProblem) -> None:
    """Equations (3.5b) and (3.5c). With unequal doors the number is a range, and further rows forbid a spare door."""
    side = problem.outbound
    model.origin_door, model.destination_doors, model.no_spare_door = (ConstraintList() for _ in range(3))
    for m in model.M:
        model.origin_door.add(quicksum(model.x[m, :]) == 1)
    for n, fewest, most in zip(model.N, side.fewest.tolist(), side.most.tolist(), strict=True):
        if fewest == most:
            model.destination_doors.add(quicksum(model.y[n, :]) == fewest)
        else:
            model.destination_doors.add((fewest, quicksum(model.y[n, :]), most))
            _forbid_spare_doors(model, problem, n)


def _forbid_spare_doors(model: PyomoModel, problem: FlexibleProblem, n: int) -> None:
    """If destination n has door j, its other doors hold less than its volume. If not, they hold less than twice that.

    With fractional numbers the rows cannot say "less", so a tie has to be cut off when it comes up.
    """
    side = problem.outbound
    volume = float(side.unplaced[n])
    less_than_twice = 2 * volume - side.is_exact
    weights = np.where(side.limit >= volume, less_than_twice, side.limit).tolist()
    doors = np.flatnonzero(side.allowed[n] & ~side.required[n]).tolist()
    for j in doors:
        others = quicksum(weights[other] * model.y[n, other] for other in doors if other != j)
        model.no_spare_door.add(others + volume * model.y[n, j] <= less_than_twice)


def _shares(model: PyomoModel, problem: FlexibleProblem) -> None:
    """The objective (3.5a), and (3.5d): all of a flow leaves its origin's door, for doors that its destination has."""
    f, d, twin = problem.flows.tolist(), problem.distances.tolist(), problem.twins[0].tolist()
    pairs = np.argwhere(problem.flows).tolist()
    ways = [(i, j) for i in model.I for j in model.J if j != twin[i]]
    z = model.z = Var(Set(initialize=[(m, i, n, j) for m, n in pairs for i, j in ways], dimen=4), domain=UnitInterval)
    model.cost = Objective(expr=quicksum(f[m][n] * d[i][j] * share for (m, i, n, j), share in z.items()))
    model.z_sums_to_x, model.z_within_y = ConstraintList(), ConstraintList()
    can_split = problem.outbound.can_split
    for m, n in pairs:
        for i in model.I:
            model.z_sums_to_x.add(quicksum(z[m, i, n, j] for j in model.J if j != twin[i]) == model.x[m, i])
        for j in model.J:
            arriving = quicksum(z[m, i, n, j] for i in model.I if j != twin[i])
            model.z_within_y.add(arriving <= model.y[n, j] if can_split[n] else arriving == model.y[n, j])


def _capacities(model: PyomoModel, problem: FlexibleProblem) -> None:
    """Equation (3.5g), and the same for the inbound doors, which the thesis leaves without a capacity."""
    inbound, outbound = problem.sides
    f, s, r = problem.flows.tolist(), inbound.volumes.tolist(), outbound.volumes.tolist()
    model.inbound_capacity, model.outbound_capacity = ConstraintList(), ConstraintList()
    for i in np.flatnonzero(inbound.limit < problem.total_flow).tolist():
        model.inbound_capacity.add(quicksum(s[m] * model.x[m, i] for m in model.M) <= float(inbound.limit[i]))

    is_split = outbound.can_split.tolist()
    loads = [[r[n] * model.y[n, j] for n in model.N if not is_split[n] and r[n]] for j in model.J]
    for (m, _, n, j), share in model.z.items():
        if is_split[n]:
            loads[j].append(f[m][n] * share)
    for load, limit in zip(loads, outbound.limit.tolist(), strict=True):
        if load and limit < problem.total_flow:
            model.outbound_capacity.add(quicksum(load) <= limit)


def _rules(model: PyomoModel, problem: FlexibleProblem) -> None:
    """The door rules, and the most trucks at each door, which are (3.5e) and (3.5f) where that is one."""
    add_rules(model, problem.sides)
    for n, j in np.argwhere(problem.outbound.required).tolist():
        model.y[n, j].setlb(1)


def _directions(model: PyomoModel, problem: FlexibleProblem) -> None:
    """The binary `is_inbound[i]` gives a door for either direction to the origins, or else to the destinations."""
    model.is_inbound = Var([i for i, _ in problem.either], domain=Binary)
    model.one_direction = ConstraintList()
    for i, j in problem.either:
        _only_if_open(model, list(model.x[:, i]), int(problem.inbound.places[i]), model.is_inbound[i])
        _only_if_open(model, list(model.y[:, j]), int(problem.outbound.places[j]), 1 - model.is_inbound[i])


def _only_if_open(model: PyomoModel, at_the_door: list[PyomoPart], places: int, is_open: PyomoPart) -> None:
    for variable in at_the_door:
        model.one_direction.add(variable <= is_open)
    if places < len(at_the_door):  # this row only tightens the LP
        model.one_direction.add(quicksum(at_the_door) <= places * is_open)
