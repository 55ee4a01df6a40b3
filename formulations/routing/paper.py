"""The MILP of Yazdani et al. Numbers are its equations'. Each side is a block, written once for both.

A side has the sets `K` (trucks), `stops` (from 1) and `nodes` (with 0, the cross-dock), and these variables:

    x[i, j, k]    X or Z         visits[i, k]  Y at a stop     used[k]       Y at the door
    before[k, l]  U or Q         leaves[i, k]  DT at a stop    back[k]       AT after the route
    starts[k]     S at the door  ends[k]       DT at the door
"""

from itertools import combinations, permutations
from typing import Any

from pyomo.core import (
    Binary,
    Block,
    Constraint,
    ConstraintList,
    NonNegativeIntegers,
    Objective,
    RangeSet,
    Var,
    quicksum,
)

from crossdock.formulations.routing.horizons import Horizon, horizons
from crossdock.formulations.size import Size
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side

RoutingModel = Any
"""A Pyomo ConcreteModel with the blocks `inbound` and `outbound`, C[k1, k2, a], gives[k1, k2] and `makespan`."""


def size(problem: RoutingProblem) -> Size:
    arcs = sum((side.stops + 1) ** 2 * side.fleet + side.fleet**2 for side in problem.sides)
    transfers = problem.sides[0].fleet * problem.sides[1].fleet * (len(problem.handling) + 1)
    return Size(arcs + transfers, arcs + transfers, 9 * (arcs + transfers))


def add_rows(model: RoutingModel, problem: RoutingProblem) -> None:
    limits = horizons(problem)
    for side, horizon in zip(problem.sides, limits, strict=True):
        model.add_component(side.name, block := Block())
        _add_routes(block, side)
        _add_times(block, side, horizon)
        _add_door(block, horizon, problem.changeover)
    inbound, outbound = model.inbound, model.outbound
    model.makespan = Var(bounds=(0, limits[1].road))
    trucks = quicksum([*inbound.used.values(), *outbound.used.values()])
    model.cost = Objective(expr=problem.time_cost * model.makespan + problem.truck_cost * trucks)  # (3.1)
    model.arrived = Constraint(  # (3.16)
        inbound.K, rule=lambda _, k: inbound.back[k] - limits[0].road * (1 - inbound.used[k]) <= inbound.starts[k]
    )
    model.latest = Constraint(outbound.K, rule=lambda _, k: model.makespan >= outbound.back[k])  # (3.29)
    _add_transfers(model, problem, limits[0].door)


def _add_routes(block: Any, side: Side) -> None:
    """(3.4) and (3.5) hold by the size of K. `used` stands for the arcs between yard and door of (3.8) and (3.26)."""
    block.K, block.stops, block.nodes = RangeSet(0, side.fleet - 1), RangeSet(side.stops), RangeSet(0, side.stops)
    K, stops, nodes = block.K, block.stops, block.nodes
    x = block.x = Var(list(permutations(nodes, 2)), K, domain=Binary)
    block.visits, block.used = Var(stops, K, domain=Binary), Var(K, domain=Binary)

    def entering(j: int, k: int) -> Any:
        return quicksum(x[i, j, k] for i in nodes if i != j)

    def leaving(i: int, k: int) -> Any:
        return quicksum(x[i, j, k] for j in nodes if i != j)

    block.once = Constraint(stops, rule=lambda _, j: quicksum(entering(j, k) for k in K) == 1)  # (3.2), (3.3)
    block.onward = Constraint(nodes, K, rule=lambda _, j, k: entering(j, k) == leaving(j, k))  # (3.6) to (3.9)
    block.sets_out = Constraint(K, rule=lambda _, k: block.used[k] == leaving(0, k))  # (3.25), (3.26)
    block.serves = Constraint(stops, K, rule=lambda _, j, k: block.visits[j, k] == entering(j, k))  # (3.27), (3.28)


def _add_times(block: Any, side: Side, horizon: Horizon) -> None:
    K, x, times = block.K, block.x, side.times.tolist()
    block.leaves, block.back = Var(block.stops, K, bounds=(0, horizon.road)), Var(K, bounds=(0, horizon.road))
    block.starts, block.ends = Var(K, bounds=(0, horizon.door)), Var(K, bounds=(0, horizon.door))
    block.drives = ConstraintList()  # (3.10), (3.11), (3.14), (3.15)
    shortest = horizon.road
    for i, j, k in x:
        step = times[i][j] + (float(side.loads[j - 1]) if j else 0)
        earlier = block.leaves[i, k] if i else block.ends[k] if side.name == "outbound" else 0
        later = block.leaves[j, k] if j else block.back[k]
        block.drives.add(later >= earlier + step - (horizon.road + step) * (1 - x[i, j, k]))
        shortest = min(shortest, step) if i and j else shortest
    # Not the paper's. Only time forbids a cycle of stops, and it fails where steps vanish beside the big M.
    if shortest <= 1e-4 * horizon.road:
        block.rank = Var(block.stops, bounds=(0, side.stops - 1))
        block.no_cycle = ConstraintList()
        for i, j in permutations(block.stops, 2):
            block.no_cycle.add(block.rank[j] >= block.rank[i] + 1 - side.stops * (1 - quicksum(x[i, j, k] for k in K)))


def _add_door(block: Any, horizon: Horizon, changeover: float) -> None:
    """(3.20) to (3.23)."""
    pairs, big = list(combinations(block.K, 2)), horizon.door + changeover
    block.before, block.in_turn = Var(pairs, domain=Binary), ConstraintList()
    for k, l in pairs:
        idle = 2 - block.used[k] - block.used[l]
        block.in_turn.add(block.starts[l] >= block.ends[k] + changeover - big * (1 - block.before[k, l] + idle))
        block.in_turn.add(block.starts[k] >= block.ends[l] + changeover - big * (block.before[k, l] + idle))


def _add_transfers(model: RoutingModel, problem: RoutingProblem, last_unloading: float) -> None:
    inbound, outbound, handling = model.inbound, model.outbound, problem.handling.tolist()
    totals = problem.supply.sum(axis=0).tolist()
    model.products = RangeSet(0, len(handling) - 1)
    C = model.C = Var(
        inbound.K, outbound.K, model.products, domain=NonNegativeIntegers, bounds=lambda _, k, l, a: (0, totals[a])
    )
    model.gives = Var(inbound.K, outbound.K, domain=Binary)
    for side, block, others in zip(problem.sides, (inbound, outbound), (outbound.K, inbound.K), strict=True):
        block.cargo, block.handled, amounts = ConstraintList(), ConstraintList(), side.amounts.tolist()
        for k in block.K:
            pairs = [(k, other) if block is inbound else (other, k) for other in others]
            moved = [quicksum(C[*pair, a] for pair in pairs) for a in model.products]
            for a in model.products:  # (3.17), (3.18)
                block.cargo.add(moved[a] == quicksum(amounts[i - 1][a] * block.visits[i, k] for i in block.stops))
            # (3.12), (3.13). An idle truck moves nothing, so these need no big M.
            block.handled.add(block.ends[k] >= block.starts[k] + quicksum(h * moved[a] for a, h in enumerate(handling)))
    model.only_if_it_gives = Constraint(  # (3.19)
        C.index_set(), rule=lambda _, k, l, a: C[k, l, a] <= totals[a] * model.gives[k, l]
    )
    big = last_unloading + problem.transfer_time
    model.waits = ConstraintList()  # (3.24)
    for k, l in model.gives:
        ready = inbound.starts[k] + problem.transfer_time + quicksum(h * C[k, l, a] for a, h in enumerate(handling))
        model.waits.add(outbound.ends[l] >= ready - big * (3 - model.gives[k, l] - inbound.used[k] - outbound.used[l]))
