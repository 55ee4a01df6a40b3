"""Which transfers to leave out so that the storage holds the others, where transfers are optional.

That is a knapsack problem at each moment. It is solved greedily: the transfers with the highest penalty for a pallet
get their room first.
"""

import math

from crossdock.heuristics.trucks.yard import Yard, stays_within_limit
from crossdock.machine.compiled import inner, kernel
from crossdock.problems.trucks.plan import AWAY, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.seating import leaving_out


def plan_of(problem: TruckProblem, yard: Yard) -> tuple[TruckPlan, float]:
    """The plan for `problem` with the docks of the `yard`, and what it pays for transfers that find no room."""
    if not problem.has_optional_transfers:
        return TruckPlan.from_array(yard.docks), 0.0
    cost = _leave_out(yard)
    return leaving_out(problem, yard.docks, yard.storage.link[yard.storage.is_left_out]), cost


@kernel
def _leave_out(yard: Yard) -> float:
    return leave_out(yard)


@inner
def leave_out(yard: Yard) -> float:
    """Fill in `yard.storage.is_left_out`, and return what that adds to the cost. It is 0 if no transfer is optional."""
    storage = yard.storage
    if len(storage.source) == 0 or storage.opt_out[0] == math.inf:
        return 0.0
    if _all_fit(yard):
        return 0.0
    loads = storage.changes
    for moment in range(len(loads)):
        loads[moment] = 0.0
    cost = 0.0
    for link in range(len(storage.source)):
        gain = _gain(yard, link)
        if gain <= 0:
            continue
        fullest = 0.0
        for moment in range(storage.first[link], storage.last[link]):
            fullest = max(fullest, loads[moment])
        if fullest + storage.pallets[link] > storage.limit:
            storage.is_left_out[link] = True
            cost += gain
            continue
        for moment in range(storage.first[link], storage.last[link]):
            loads[moment] += storage.pallets[link]
    return cost


@inner
def _all_fit(yard: Yard) -> bool:
    """Whether no transfer has to be left out, which is far quicker to tell. It marks none as left out."""
    storage = yard.storage
    for moment in range(len(storage.changes)):
        storage.changes[moment] = 0.0
    for link in range(len(storage.source)):
        storage.is_left_out[link] = False
        if _gain(yard, link) > 0:
            storage.changes[storage.first[link]] += storage.pallets[link]
            storage.changes[storage.last[link]] -= storage.pallets[link]
    return stays_within_limit(storage)


@inner
def _gain(yard: Yard, link: int) -> float:
    """What the transfer of one of the storage's links saves against its penalty, or 0 if it cannot be made."""
    storage = yard.storage
    from_dock, to_dock = yard.docks[storage.source[link]], yard.docks[storage.target[link]]
    if from_dock == AWAY or to_dock == AWAY or yard.partners.times[0, from_dock, to_dock] > storage.slack[link]:
        return 0.0
    return float(storage.opt_out[link] - yard.partners.prices[0, from_dock, to_dock])
