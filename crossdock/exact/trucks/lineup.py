"""A set of trucks in an order of branching."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import overlaps, partners_of


class Lineup(NamedTuple):
    """Trucks go by their place in the order. Each lists its links and overlaps with later places."""

    trucks: Ints
    starts: Ints
    later: Ints
    way: Ints
    least: Floats
    """The link's least price, which is paid elsewhere."""
    slack: Floats
    rival_starts: Ints
    rivals: Ints
    timelines: Ints
    """By depth, the places from there on in order of arrival."""
    next_free: Ints
    """By depth and turn in that timeline, the first turn that may have the same dock."""
    prices: Floats
    times: Floats
    longest_step: float
    tails: Floats
    """By place, a lower bound on the transfers among the trucks from there on."""


class Lineups:
    def __init__(self, problem: TruckProblem, least: Floats) -> None:
        self._problem, self._least = problem, least
        self.partners, self._overlaps = partners_of(problem), overlaps(problem)
        self._owners = np.repeat(np.arange(len(problem.trucks)), np.diff(self.partners.starts))

    def candidates(self, trucks: Ints) -> list[Lineup]:
        """The trees of these orders can differ a thousandfold in size, and any may be the smallest."""
        orders = [
            self._most_tied_first(trucks),
            trucks[np.argsort(-self._problem.departures[trucks], kind="stable")],
            trucks[np.argsort(self._problem.arrivals[trucks], kind="stable")],
        ]
        return list(map(self._in_order, orders))

    def _most_tied_first(self, trucks: Ints) -> Ints:
        """By its links, and three times its overlaps with the trucks before it."""
        links = np.bincount(self._owners, np.isin(self.partners.other, trucks), len(self._overlaps))
        scores, order = links[trucks].astype(np.float64), []
        for _ in trucks:
            order.append(int(scores.argmax()))
            scores += 3 * self._overlaps[trucks[order[-1]], trucks]
            scores[order[-1]] = -np.inf
        return trucks[order]

    def _in_order(self, order: Ints) -> Lineup:
        partners, windows, every = self.partners, self._problem.windows[order], np.arange(len(order) + 1)
        places = np.full(len(self._overlaps), -1)
        places[order] = every[:-1]
        own = places[self._owners]
        entries = np.flatnonzero((own >= 0) & (places[partners.other] > own))
        entries = entries[np.argsort(own[entries], kind="stable")]
        rival_of, rivals = np.nonzero(np.triu(self._overlaps[np.ix_(order, order)]))
        timelines, next_free = np.zeros((2, len(order), len(order)), dtype=np.int64)
        by_arrival = np.argsort(windows[:, 0], kind="stable")
        for depth in range(len(order)):
            timelines[depth, depth:] = rest = by_arrival[by_arrival >= depth]
            next_free[depth, depth:] = depth + np.searchsorted(windows[rest, 0], windows[rest, 1])
        return Lineup(
            order,
            np.searchsorted(own[entries], every),
            places[partners.other[entries]],
            1 - partners.way[entries],
            self._least[partners.link[entries]],
            partners.slack[entries],
            np.searchsorted(rival_of, every),
            np.ascontiguousarray(rivals),
            timelines,
            next_free,
            partners.prices,
            partners.times,
            0.75 * float(partners.prices.mean()),
            np.zeros(len(order) + 1),
        )
