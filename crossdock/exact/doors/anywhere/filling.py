"""What the bound of a node gains from the fact that trucks are not split, so that a door cannot be filled exactly.

The bound takes off the price of all room. A plan only uses some of it, and its trucks are not all at their cheapest
doors. Let each free truck pay a fee, a little above its cheapest door. Each door then picks the set of trucks that fits
it at the least sum of their costs less their fees, and of the price of the room that stays empty. That is a knapsack.
"""

import math

from crossdock.arrays import Floats
from crossdock.exact.doors.anywhere.state import KNAPSACK_ROWS, Dock, Nodes
from crossdock.machine.compiled import inner

_MOST_FREE = 12
"""A side with more free trucks is left out. Its knapsacks take long, and gain little."""
_FEE = 0.7
"""A truck's fee lies this share of the way from its cheapest door to its next."""

# The rows of `Nodes.knapsack`.
_FEES, _COSTS, _VOLUMES, _LEAST_REST, _TAKEN, _COST_BEFORE, _ROOM_BEFORE = range(KNAPSACK_ROWS)


@inner
def gain_of_filling(dock: Dock, nodes: Nodes, depth: int, gap: float) -> float:
    """By how much the bound of the node at a `depth` of these `nodes` rises on a `dock`, as far as `gap` asks for."""
    gain = 0.0
    for side in range(2):
        free = 0
        for truck in nodes.order[depth:]:
            free += (truck >= dock.origins) == side
        if free <= _MOST_FREE and gain <= gap:
            own = _set_fees(dock, nodes, depth, side, gap)
            for door in range(dock.doors[side]):
                count = _list_trucks(dock, nodes, depth, side, door)
                room, price = nodes.rooms[depth, 0, side, door], nodes.prices[depth, 0, side, door]
                own += _cheapest_filling(nodes.knapsack, count, room, price)
            gain += max(0.0, own)
    return gain


@inner
def _set_fees(dock: Dock, nodes: Nodes, depth: int, side: int, gap: float) -> float:
    """Returns what the fees of the side's free trucks add to their cheapest doors."""
    added = 0.0
    for truck in nodes.order[depth:]:
        if (truck >= dock.origins) == side:
            cheapest = following = math.inf
            for door in range(dock.doors[side]):
                cost = nodes.costs[depth, truck, door] + nodes.closed[depth, truck, door]
                cheapest, following = min(cheapest, cost), min(following, max(cheapest, cost))
            extra = _FEE * min(following - cheapest, gap)
            nodes.knapsack[_FEES, truck] = cheapest + extra
            added += extra
    return added


@inner
def _list_trucks(dock: Dock, nodes: Nodes, depth: int, side: int, door: int) -> int:
    """List the trucks to which the door is open, by rising cost less fee, and return their number."""
    fees, costs, volumes = nodes.knapsack[_FEES], nodes.knapsack[_COSTS], nodes.knapsack[_VOLUMES]
    count = 0
    for truck in nodes.order[depth:]:
        if (truck >= dock.origins) == side and nodes.closed[depth, truck, door] == 0:
            cost, place = nodes.costs[depth, truck, door] - fees[truck], count
            while place and costs[place - 1] > cost:
                costs[place], volumes[place] = costs[place - 1], volumes[place - 1]
                place -= 1
            costs[place], volumes[place] = cost, dock.weights[0, truck, door]
            count += 1
    return count


@inner
def _cheapest_filling(knapsack: Floats, count: int, room: float, price: float) -> float:
    """The least cost of a set of the listed trucks that fits the room, with the price of what it leaves empty."""
    costs, volumes, least_rest = knapsack[_COSTS], knapsack[_VOLUMES], knapsack[_LEAST_REST]
    # Any set of the trucks from one on, if it is not empty, costs at least this much.
    rest = 0.0
    for truck in range(count - 1, -1, -1):
        least_rest[truck] = costs[truck] + rest
        rest += min(0.0, costs[truck])

    best, cost = price * room, 0.0
    truck = taken = 0
    while True:
        if truck < count and cost + least_rest[truck] < best:
            if volumes[truck] <= room:
                knapsack[_TAKEN, taken] = truck
                knapsack[_COST_BEFORE, taken] = cost
                knapsack[_ROOM_BEFORE, taken] = room
                taken += 1
                cost, room = cost + costs[truck], room - volumes[truck]
                best = min(best, cost + price * room)
        elif taken:
            taken -= 1
            truck = int(knapsack[_TAKEN, taken])
            cost, room = knapsack[_COST_BEFORE, taken], knapsack[_ROOM_BEFORE, taken]
        else:
            return best
        truck += 1
