"""What the models and the searches derive from the windows."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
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
    prices: Floats
    """(2, docks, docks): the cost of a transfer by way, the other truck's dock and this truck's."""
    times: Floats
    """(2, docks, docks): the minutes of a transfer, likewise."""
    own_price: Floats
    """(docks,): what a truck pays there alone. Only Miao's objective pairs each truck with itself."""


def partners_of(problem: TruckProblem) -> Partners:
    """The links of `problem`, arranged so that a kernel finds those of one truck side by side."""
    links = problem.links
    pairs = np.flatnonzero(links.source != links.target)
    # The first half of the entries are at the links' targets, and the second half at their sources.
    truck = np.append(links.target[pairs], links.source[pairs])
    other = np.append(links.source[pairs], links.target[pairs])
    order = np.argsort(truck.astype(np.uint16), kind="stable")  # NumPy sorts 16 bits in linear time
    link = np.tile(pairs, 2)[order]
    own_price = np.zeros(len(problem.docks))
    if problem.objective == "miao":
        own_price = problem.prices.diagonal().copy()
    return Partners(
        starts=np.searchsorted(truck[order], np.arange(len(problem.trucks) + 1)),
        other=other[order],
        way=(order >= len(pairs)).astype(np.int64),
        link=link,
        penalty=links.penalty[link],
        slack=links.slack[link],
        prices=np.array([problem.prices, problem.prices.T], order="C"),
        times=np.array([problem.transfer_times, problem.transfer_times.T], order="C"),
        own_price=own_price,
    )


def overlaps(problem: TruckProblem) -> Bools:
    """For each two trucks of `problem`, whether they cannot share a dock. The diagonal is false."""
    overlapping: Bools = problem.arrivals[:, None] < problem.departures
    overlapping &= problem.departures[:, None] > problem.arrivals
    np.fill_diagonal(overlapping, False)
    return overlapping


def cliques(problem: TruckProblem) -> list[list[int]]:
    """The sets of trucks of `problem` that are all present at once, and that no further truck could join."""
    arrivals, departures = problem.arrivals, problem.departures
    last_before_a_departure = np.unique([arrivals[arrivals < time].max() for time in departures])
    return [np.flatnonzero((arrivals <= time) & (time < departures)).tolist() for time in last_before_a_departure]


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


def least_prices(problem: TruckProblem) -> Floats:
    """For each link of `problem`, the cheapest transfer that its trucks could have. Infinite if none is in time."""
    links = problem.links
    same_dock = np.eye(len(problem.docks), dtype=bool)
    at_two_docks = _least_in_time(problem, ~same_dock)
    at_two_docks[links.source == links.target] = np.inf
    at_one_dock = _least_in_time(problem, same_dock)
    at_one_dock[overlaps(problem)[links.source, links.target]] = np.inf
    return np.minimum(at_two_docks, at_one_dock)


def _least_in_time(problem: TruckProblem, dock_pairs: Bools) -> Floats:
    """By link, the least price among those of the `dock_pairs` whose transfer is quick enough for it."""
    minutes, prices = problem.transfer_times[dock_pairs], problem.prices[dock_pairs]
    quickest_first = np.argsort(minutes, kind="stable")
    # Entry k is the least price among the k quickest pairs.
    least_so_far = np.minimum.accumulate(np.append(np.inf, prices[quickest_first]))
    pairs_in_time = np.searchsorted(minutes[quickest_first], problem.links.slack, side="right")
    return least_so_far[pairs_in_time]
