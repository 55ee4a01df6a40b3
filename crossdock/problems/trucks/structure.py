"""What the models and the searches derive from the windows."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem


class Partners(NamedTuple):
    """The links between two different trucks, truck by truck. Each has an entry at both its ends."""

    starts: Ints
    """(trucks + 1,): the entries of truck t are those from starts[t] to before starts[t + 1]."""
    other: Ints
    """(entries,): the truck at the other end."""
    way: Ints
    """(entries,): 0 where the other truck sends, and 1 where it receives."""
    link: Ints
    """(entries,): the link's place in the problem's `links`."""
    penalty: Floats
    """(entries,): what the link costs if it is not served."""
    slack: Floats
    """(entries,): the minutes of the longest transfer that is in time."""
    opt_out: Floats
    """(entries,): what it costs to leave the transfer out with both trucks docked. It is infinite if that is barred."""
    prices: Floats
    """(2, docks, docks): the cost of a transfer by way, the other truck's dock and this truck's."""
    times: Floats
    """(2, docks, docks): the minutes of a transfer, likewise."""
    own_cost: Floats
    """(trucks, docks + 1): what a truck costs at a dock whatever the others do. The last column is for `AWAY`.

    That is its penalty if it is turned away, and any link to itself, which only two of the objectives have.
    """
    is_barred: Bools
    """(trucks, docks + 1): whether its type or a rule keeps it from a dock, or in the last column from being away."""


def partners_of(problem: TruckProblem) -> Partners:
    """The links of `problem`, arranged so that a kernel finds those of one truck side by side."""
    links = problem.links
    pairs = np.flatnonzero(links.source != links.target)
    # The first half of the entries are at the links' targets, and the second half at their sources.
    truck = np.append(links.target[pairs], links.source[pairs])
    other = np.append(links.source[pairs], links.target[pairs])
    order = np.argsort(truck.astype(np.uint16), kind="stable")  # NumPy sorts 16 bits in linear time
    link = np.tile(pairs, 2)[order]
    return Partners(
        starts=np.searchsorted(truck[order], np.arange(len(problem.trucks) + 1)),
        other=other[order],
        way=(order >= len(pairs)).astype(np.int64),
        link=link,
        penalty=links.penalty[link],
        slack=links.slack[link],
        opt_out=links.opt_out[link],
        prices=np.array([problem.prices, problem.prices.T], order="C"),
        times=np.array([problem.transfer_times, problem.transfer_times.T], order="C"),
        own_cost=_own_costs(problem),
        is_barred=np.column_stack([~problem.allowed, problem.is_fixed]),
    )


def _own_costs(problem: TruckProblem) -> Floats:
    links = problem.links
    costs = np.zeros((len(problem.trucks), len(problem.docks) + 1))
    costs[:, AWAY] = problem.truck_penalties
    own = np.flatnonzero(links.source == links.target)
    is_in_time = problem.transfer_times.diagonal() <= links.slack[own, None]
    prices = np.where(is_in_time, problem.prices.diagonal(), np.inf)
    costs[links.source[own], :AWAY] = np.minimum(prices, links.opt_out[own, None])
    costs[links.source[own], AWAY] += links.penalty[own]
    return costs


def overlaps(problem: TruckProblem) -> Bools:
    """For each two trucks of `problem`, whether they cannot share a dock. The diagonal is false."""
    overlapping: Bools = problem.arrivals[:, None] < problem.releases
    overlapping &= problem.releases[:, None] > problem.arrivals
    np.fill_diagonal(overlapping, False)
    return overlapping


def cliques(problem: TruckProblem) -> list[list[int]]:
    """The sets of trucks of `problem` that are all present at once, and that no further truck could join."""
    arrivals, departures = problem.arrivals, problem.releases
    last_before_a_departure = np.unique([arrivals[arrivals < time].max() for time in departures])
    return [np.flatnonzero((arrivals <= time) & (time < departures)).tolist() for time in last_before_a_departure]


def dock_classes(problem: TruckProblem) -> list[Ints]:
    """The docks of `problem`, in groups that take the same trucks. Without types and rules there is one."""
    if not problem.ruled:
        return [np.arange(len(problem.docks))]
    _, class_of = np.unique(problem.allowed, axis=1, return_inverse=True)
    return [np.flatnonzero(class_of.ravel() == own) for own in range(class_of.max() + 1)]


def storage_spans(problem: TruckProblem) -> tuple[Ints, Ints, int]:
    """When each link of `problem` is in store, counted in the moments at which the storage could overflow.

    Those are the arrivals at which it would be too full if every link were served.

    Returns:
        By link, its first moment in store; by link, the moment after its last; and the number of moments.
    """
    links = problem.links
    times, loads = problem.storage(np.ones(len(links.source), dtype=bool))
    moments = times[(loads > problem.storage_limit) & np.isin(times, problem.arrivals)]
    first = np.searchsorted(moments, problem.arrivals)[links.source]
    end = np.searchsorted(moments, problem.departures)[links.target]
    return first, np.maximum(first, end), len(moments)


def must_choose_transfers(problem: TruckProblem) -> bool:
    """Whether the transfers of `problem` are optional, and its storage may lack the room for all."""
    return problem.has_optional_transfers and storage_spans(problem)[2] > 0


def least_prices(problem: TruckProblem) -> Floats:
    """For each link of `problem`, the least that it costs with both trucks docked. Infinite if they cannot be."""
    links = problem.links
    same_dock = np.eye(len(problem.docks), dtype=bool)
    at_two_docks = _least_in_time(problem, ~same_dock)
    at_two_docks[links.source == links.target] = np.inf
    at_one_dock = _least_in_time(problem, same_dock)
    at_one_dock[overlaps(problem)[links.source, links.target]] = np.inf
    return np.minimum(np.minimum(at_two_docks, at_one_dock), links.opt_out)


def _least_in_time(problem: TruckProblem, dock_pairs: Bools) -> Floats:
    """By link, the least price among those of the `dock_pairs` whose transfer is quick enough for it."""
    minutes, prices = problem.transfer_times[dock_pairs], problem.prices[dock_pairs]
    quickest_first = np.argsort(minutes, kind="stable")
    # Entry k is the least price among the k quickest pairs.
    least_so_far = np.minimum.accumulate(np.append(np.inf, prices[quickest_first]))
    pairs_in_time = np.searchsorted(minutes[quickest_first], problem.links.slack, side="right")
    return least_so_far[pairs_in_time]
