"""What the models and the searches derive from the windows."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.problems.trucks.problem import TruckProblem


class Partners(NamedTuple):
    """The links, truck by truck. Each is listed at both its ends."""

    starts: Ints
    other: Ints
    way: Ints
    """0 where the other truck sends, and 1 where it receives."""
    link: Ints
    penalty: Floats
    slack: Floats
    prices: Floats
    """By way, the other truck's dock and this truck's."""
    times: Floats
    own_price: Floats
    """By dock. Miao's objective also pairs each truck with itself."""


def partners_of(problem: TruckProblem) -> Partners:
    links = problem.links
    pairs = np.flatnonzero(links.source != links.target)
    truck, other = (
        np.append(links.target[pairs], links.source[pairs]),
        np.append(links.source[pairs], links.target[pairs]),
    )
    order = np.argsort(truck.astype(np.uint16), kind="stable")  # NumPy sorts 16 bits in linear time
    link = np.tile(pairs, 2)[order]
    return Partners(
        np.searchsorted(truck[order], np.arange(len(problem.trucks) + 1)),
        other[order],
        (order >= len(pairs)).astype(np.int64),
        link,
        links.penalty[link],
        links.slack[link],
        np.array([problem.prices, problem.prices.T], order="C"),
        np.array([problem.transfer_times, problem.transfer_times.T], order="C"),
        problem.prices.diagonal() * (problem.objective == "miao"),
    )


def overlaps(problem: TruckProblem) -> Bools:
    """Trucks by trucks: whether the two cannot share a dock."""
    overlapping: Bools = problem.arrivals[:, None] < problem.departures
    overlapping &= problem.departures[:, None] > problem.arrivals
    np.fill_diagonal(overlapping, False)
    return overlapping


def cliques(problem: TruckProblem) -> list[list[int]]:
    """The largest sets of trucks that are all present at once."""
    arrivals, departures = problem.arrivals, problem.departures
    last_before_a_departure = np.unique([arrivals[arrivals < time].max() for time in departures])
    return [np.flatnonzero((arrivals <= time) & (time < departures)).tolist() for time in last_before_a_departure]


def storage_spans(problem: TruckProblem) -> tuple[Ints, Ints, int]:
    """Only the moments at which the storage could overflow count. A link is in store from its first to before its last.

    Returns the firsts, the lasts and the number of moments.
    """
    links = problem.links
    times, loads = problem.storage(np.ones(len(links.source), dtype=bool))
    moments = times[(loads > problem.storage_limit) & np.isin(times, problem.arrivals)]
    first = np.searchsorted(moments, problem.arrivals)[links.source]
    return first, np.maximum(first, np.searchsorted(moments, problem.departures)[links.target]), len(moments)


def least_prices(problem: TruckProblem) -> Floats:
    """By link: the cheapest transfer between two docks that its trucks could have. Infinite if none is in time."""
    links, apart = problem.links, ~np.eye(len(problem.docks), dtype=bool)

    def least(pairs: Bools) -> Floats:
        order = np.argsort(problem.transfer_times[pairs], kind="stable")
        so_far = np.minimum.accumulate(np.append(np.inf, problem.prices[pairs][order]))
        return so_far[np.searchsorted(problem.transfer_times[pairs][order], links.slack, side="right")]

    two_docks, one_dock = least(apart), least(~apart)
    may_share = ~overlaps(problem)[links.source, links.target]
    return np.minimum(np.where(links.source == links.target, np.inf, two_docks), np.where(may_share, one_dock, np.inf))
