"""The MILP of Yazdani et al. Numbers in brackets are its equations'. Each side is a block, written once for both.

A side has the sets `K` (trucks), `stops` (from 1) and `nodes` (with 0, the cross-dock). Its variables are these, each
with the paper's letter::

    x[i, j, k]    X or Z   1 if truck k drives from node i to node j
    visits[i, k]  Y        1 if it serves stop i
    used[k]       Y        1 if it comes to the door at all
    before[k, l]  U or Q   1 if it has the door before truck l
    leaves[i, k]  DT       when it leaves stop i
    back[k]       AT       when it is back from its route
    starts[k]     S        when its turn at the door begins
    ends[k]       DT       when that turn ends

Between the sides, C[k, l, a] units of product a go from inbound truck k to outbound truck l, and gives[k, l] is 1 if
any do. The `makespan` is the time at which the last outbound truck is back.
"""

from itertools import combinations, permutations

from pyomo.core import (
    Binary,
    Block,
    Constraint,
    ConstraintList,
    NonNegativeIntegers,
    NonNegativeReals,
    Objective,
    RangeSet,
    Var,
    quicksum,
)

from crossdock.formulations.routing.horizons import Horizon, horizons
from crossdock.formulations.size import Size
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.side import Side
from crossdock.solvers.matrix import PyomoModel, PyomoPart

RoutingModel = PyomoModel
"""A Pyomo ConcreteModel with the blocks `inbound` and `outbound`, C[k1, k2, a], gives[k1, k2] and `makespan`."""
SideBlock = PyomoPart
"""The Pyomo block with the sets, variables and rows of one side."""

_NONZEROS_A_ROW = 9
"""About so many, on average."""
_LEAST_SAFE_STEP = 1e-4
"""A step between two stops that is no more than this share of the big M can vanish in a solver's tolerances."""
_MOST_WHOLE_UNITS = 10_000
"""With more units of a product the transfers are fractional, which loses no optimum.

HiGHS would branch on them unit by unit, into a tree so deep that it does not come back for its time limit.
"""


def size(problem: RoutingProblem) -> Size:
    """Roughly the size of the model of `problem`, which has about one row for each variable."""
    inbound, outbound = problem.sides
    arcs_and_turns = sum((side.stops + 1) ** 2 * side.fleet + side.fleet**2 for side in problem.sides)
    transfers = inbound.fleet * outbound.fleet * (len(problem.handling) + 1)
    variables = arcs_and_turns + transfers
    return Size(columns=variables, rows=variables, nonzeros=_NONZEROS_A_ROW * variables)


def add_rows(model: RoutingModel, problem: RoutingProblem) -> None:
    """Add the variables, rows and objective for `problem` to the empty `model`."""
    inbound_horizon, outbound_horizon = horizons(problem)
    for side, horizon in zip(problem.sides, (inbound_horizon, outbound_horizon), strict=True):
        block = Block()
        model.add_component(side.name, block)
        _add_routes(block, side)
        _add_times(block, side, horizon)
        _add_door(block, horizon, problem.changeover)
    inbound, outbound = model.inbound, model.outbound
    model.makespan = Var(bounds=(0, outbound_horizon.road))
    trucks = quicksum([*inbound.used.values(), *outbound.used.values()])
    model.cost = Objective(expr=problem.time_cost * model.makespan + problem.truck_cost * trucks)  # (3.1)
    model.arrived = Constraint(  # (3.16)
        inbound.K, rule=lambda _, k: inbound.back[k] - inbound_horizon.road * (1 - inbound.used[k]) <= inbound.starts[k]
    )
    model.latest = Constraint(outbound.K, rule=lambda _, k: model.makespan >= outbound.back[k])  # (3.29)
    _add_transfers(model, problem)
    _add_waits(model, problem, inbound_horizon.door)


def _add_routes(block: SideBlock, side: Side) -> None:
    """Each stop lies on one truck's round trip.

    (3.4) and (3.5) hold by the size of K. `used` stands for the arcs between yard and door of (3.8) and (3.26).
    """
    K = block.K = RangeSet(0, side.fleet - 1)
    stops = block.stops = RangeSet(side.stops)
    nodes = block.nodes = RangeSet(0, side.stops)
    x = block.x = Var(list(permutations(nodes, 2)), K, domain=Binary)
    block.visits = Var(stops, K, domain=Binary)
    block.used = Var(K, domain=Binary)

    def entering(j: int, k: int) -> PyomoPart:
        return quicksum(x[i, j, k] for i in nodes if i != j)

    def leaving(i: int, k: int) -> PyomoPart:
        return quicksum(x[i, j, k] for j in nodes if i != j)

    block.once = Constraint(stops, rule=lambda _, j: quicksum(entering(j, k) for k in K) == 1)  # (3.2), (3.3)
    block.onward = Constraint(nodes, K, rule=lambda _, j, k: entering(j, k) == leaving(j, k))  # (3.6) to (3.9)
    block.sets_out = Constraint(K, rule=lambda _, k: block.used[k] == leaving(0, k))  # (3.25), (3.26)
    block.serves = Constraint(stops, K, rule=lambda _, j, k: block.visits[j, k] == entering(j, k))  # (3.27), (3.28)


def _add_times(block: SideBlock, side: Side, horizon: Horizon) -> None:
    """(3.10), (3.11), (3.14) and (3.15): each step of a route takes the drive, and the handling at its end."""
    K, x, times = block.K, block.x, side.times.tolist()
    block.leaves = Var(block.stops, K, bounds=(0, horizon.road))
    block.back = Var(K, bounds=(0, horizon.road))
    block.starts = Var(K, bounds=(0, horizon.door))
    block.ends = Var(K, bounds=(0, horizon.door))
    block.drives = ConstraintList()
    shortest_step = horizon.road
    for i, j, k in x:
        earlier = departure_from_the_dock(block, side, k) if i == 0 else block.leaves[i, k]
        if j == 0:
            later = block.back[k]
            step = times[i][j]
        else:
            later = block.leaves[j, k]
            step = times[i][j] + float(side.loads[j - 1])
        block.drives.add(later >= earlier + step - (horizon.road + step) * (1 - x[i, j, k]))
        if i != 0 and j != 0:
            shortest_step = min(shortest_step, step)
    if shortest_step <= _LEAST_SAFE_STEP * horizon.road:
        _forbid_cycles(block, side)


def departure_from_the_dock(block: SideBlock, side: Side, k: int) -> PyomoPart:
    """When truck `k` of `side` sets out: an outbound one when its turn in `block` ends, and an inbound one at 0."""
    return block.ends[k] if side.name == "outbound" else 0


def _forbid_cycles(block: SideBlock, side: Side) -> None:
    """Number the stops along each route. In the paper only time forbids a cycle, and that fails for tiny steps."""
    block.rank = Var(block.stops, bounds=(0, side.stops - 1))
    block.no_cycle = ConstraintList()
    for i, j in permutations(block.stops, 2):
        is_driven = quicksum(block.x[i, j, k] for k in block.K)
        block.no_cycle.add(block.rank[j] >= block.rank[i] + 1 - side.stops * (1 - is_driven))


def _add_door(block: SideBlock, horizon: Horizon, changeover: float) -> None:
    """(3.20) to (3.23): of two trucks that are used, one starts at the door a changeover after the other has ended."""
    pairs = list(combinations(block.K, 2))
    big = horizon.door + changeover
    block.before = Var(pairs, domain=Binary)
    block.in_turn = ConstraintList()
    for k, l in pairs:
        idle = 2 - block.used[k] - block.used[l]
        block.in_turn.add(block.starts[l] >= block.ends[k] + changeover - big * (1 - block.before[k, l] + idle))
        block.in_turn.add(block.starts[k] >= block.ends[l] + changeover - big * (block.before[k, l] + idle))


def _add_transfers(model: RoutingModel, problem: RoutingProblem) -> None:
    """The units that go from each inbound truck to each outbound truck."""
    inbound, outbound = model.inbound, model.outbound
    totals = problem.supply.sum(axis=0).tolist()
    model.products = RangeSet(0, len(problem.handling) - 1)
    domain = NonNegativeIntegers if max(totals) <= _MOST_WHOLE_UNITS else NonNegativeReals
    C = model.C = Var(inbound.K, outbound.K, model.products, domain=domain, bounds=lambda _, k, l, a: (0, totals[a]))
    model.gives = Var(inbound.K, outbound.K, domain=Binary)
    given = {(k, a): quicksum(C[k, l, a] for l in outbound.K) for k in inbound.K for a in model.products}
    taken = {(l, a): quicksum(C[k, l, a] for k in inbound.K) for l in outbound.K for a in model.products}
    for side, moved in zip(problem.sides, (given, taken), strict=True):
        _add_cargo(model.component(side.name), side, moved, problem.handling.tolist())
    model.only_if_it_gives = Constraint(  # (3.19)
        C.index_set(), rule=lambda _, k, l, a: C[k, l, a] <= totals[a] * model.gives[k, l]
    )


def _add_cargo(block: SideBlock, side: Side, moved: dict[tuple[int, int], PyomoPart], handling: list[float]) -> None:
    """At the door a truck moves just the freight of its stops, and that takes time. `moved` is by truck and product."""
    amounts = side.amounts.tolist()
    products = range(len(handling))
    block.cargo = ConstraintList()
    block.handled = ConstraintList()
    for k in block.K:
        for a in products:  # (3.17), (3.18)
            block.cargo.add(moved[k, a] == quicksum(amounts[i - 1][a] * block.visits[i, k] for i in block.stops))
        # (3.12), (3.13). An idle truck moves nothing, so these need no big M.
        handling_time = quicksum(handling[a] * moved[k, a] for a in products)
        block.handled.add(block.ends[k] >= block.starts[k] + handling_time)


def _add_waits(model: RoutingModel, problem: RoutingProblem, last_unloading: float) -> None:
    """(3.24): an outbound truck cannot leave before the freight that it takes has been unloaded and brought over."""
    inbound, outbound = model.inbound, model.outbound
    handling = problem.handling.tolist()
    big = last_unloading + problem.transfer_time
    model.waits = ConstraintList()
    for k, l in model.gives:
        unloading_time = quicksum(handling[a] * model.C[k, l, a] for a in model.products)
        ready = inbound.starts[k] + problem.transfer_time + unloading_time
        unrelated = 3 - model.gives[k, l] - inbound.used[k] - outbound.used[l]
        model.waits.add(outbound.ends[l] >= ready - big * unrelated)
