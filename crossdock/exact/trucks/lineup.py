"""A set of trucks in an order of branching, laid out for the kernels."""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.structure import overlaps, partners_of

_LINKS_AN_OVERLAP = 3
"""In ordering the trucks by their ties, an overlap with an earlier truck counts as much as so many links."""
_LONGEST_STEP = 0.75
"""The longest subgradient step, as a share of the mean price of a transfer."""
_LEFT_OUT = -1
"""The place of a truck that is not in the set."""


class Lineup(NamedTuple):
    """Trucks go by their place in the order. Each link and each overlap is listed once, at its earlier place."""

    trucks: Ints
    """Shape (places,): the problem's number of the truck at each place."""
    starts: Ints
    """Shape (places + 1,): the links of place p are those from `starts[p]` up to `starts[p + 1]`."""
    later: Ints
    """Shape (links,): the place of the link's later truck."""
    way: Ints
    """Shape (links,): 0 where the earlier truck sends, and 1 where it receives."""
    least: Floats
    """Shape (links,): the link's least price, which stage one has already charged."""
    slack: Floats
    """Shape (links,): the longest transfer that is in time."""
    opt_out: Floats
    """Shape (links,): what it costs to leave the transfer out, or infinity if it must be made."""
    is_barred: Bools
    """Shape (places, docks): whether the truck's type or a rule keeps it from the dock."""
    rival_starts: Ints
    """Shape (places + 1,): the overlaps of place p are those from `rival_starts[p]` up to `rival_starts[p + 1]`."""
    rivals: Ints
    """Shape (overlaps,): the place of the later truck, which cannot have the same dock."""
    timelines: Ints
    """Shape (places, places): row d has, from column d on, the places from d on in order of arrival."""
    next_free: Ints
    """Shape (places, places): for each entry of `timelines`, the first column whose truck may follow it at a dock."""
    prices: Floats
    """Shape (2, docks, docks): what a transfer costs, by way, the earlier truck's dock and the later truck's."""
    times: Floats
    """Shape (2, docks, docks): how long it takes, by the same."""
    longest_step: float
    """The limit on the length of a subgradient step."""
    tails: Floats
    """Shape (places + 1,): a lower bound on the transfers among the trucks from each place on. Searches raise it."""


class Lineups:
    """Makes the lineups of any set of one problem's trucks.

    Args:
        problem: The instance.
        least: By link, the least price that it pays if it is served.

    Attributes:
        partners: The problem's links, listed truck by truck at both their ends.
    """

    def __init__(self, problem: TruckProblem, least: Floats) -> None:
        self.partners = partners_of(problem)
        self._problem = problem
        self._least = least
        self._overlaps = overlaps(problem)
        # By entry of the partners, the truck under which it is listed.
        self._owners = np.repeat(np.arange(len(problem.trucks)), np.diff(self.partners.starts))

    def candidates(self, trucks: Ints) -> list[Lineup]:
        """These `trucks` in three orders: the most tied first, the last to leave first, and the first to arrive first.

        The trees of these orders can differ a thousandfold in size, and any may be the smallest.
        """
        orders = [
            self._most_tied_first(trucks),
            trucks[np.argsort(-self._problem.departures[trucks], kind="stable")],
            trucks[np.argsort(self._problem.arrivals[trucks], kind="stable")],
        ]
        return [self._in_order(order) for order in orders]

    def _most_tied_first(self, trucks: Ints) -> Ints:
        """A greedy order, by each truck's links within the set and its overlaps with the trucks before it."""
        leads_into_the_set = np.isin(self.partners.other, trucks)
        links = np.bincount(self._owners, weights=leads_into_the_set, minlength=len(self._problem.trucks))
        scores = links[trucks].astype(np.float64)
        order = []
        for _ in trucks:
            chosen = int(scores.argmax())
            order.append(chosen)
            scores += _LINKS_AN_OVERLAP * self._overlaps[trucks[chosen], trucks]
            scores[chosen] = -np.inf
        return trucks[order]

    def _in_order(self, order: Ints) -> Lineup:
        partners = self.partners
        places_and_end = np.arange(len(order) + 1)
        place_of = np.full(len(self._problem.trucks), _LEFT_OUT)
        place_of[order] = places_and_end[:-1]

        # Of a link's two entries among the partners, keep the one under its earlier truck.
        own_place, other_place = place_of[self._owners], place_of[partners.other]
        entries = np.flatnonzero((own_place != _LEFT_OUT) & (other_place > own_place))
        entries = entries[np.argsort(own_place[entries], kind="stable")]

        earlier_rivals, later_rivals = np.nonzero(np.triu(self._overlaps[np.ix_(order, order)]))
        timelines, next_free = _timelines(self._problem.arrivals[order], self._problem.releases[order])
        return Lineup(
            trucks=order,
            starts=np.searchsorted(own_place[entries], places_and_end),
            later=other_place[entries],
            way=1 - partners.way[entries],  # the partners give it as the other truck sees it
            least=self._least[partners.link[entries]],
            slack=partners.slack[entries],
            opt_out=partners.opt_out[entries],
            is_barred=np.ascontiguousarray(partners.is_barred[order, :AWAY]),
            rival_starts=np.searchsorted(earlier_rivals, places_and_end),
            rivals=np.ascontiguousarray(later_rivals),
            timelines=timelines,
            next_free=next_free,
            prices=partners.prices,
            times=partners.times,
            longest_step=_LONGEST_STEP * float(partners.prices.mean()),
            tails=np.zeros(len(order) + 1),
        )


def _timelines(arrivals: Floats, departures: Floats) -> tuple[Ints, Ints]:
    """The `timelines` and `next_free` of a lineup whose trucks have these windows, by place."""
    places = len(arrivals)
    timelines = np.zeros((places, places), dtype=np.int64)
    next_free = np.zeros((places, places), dtype=np.int64)
    by_arrival = np.argsort(arrivals, kind="stable")
    for depth in range(places):
        unplaced = by_arrival[by_arrival >= depth]
        timelines[depth, depth:] = unplaced
        next_free[depth, depth:] = depth + np.searchsorted(arrivals[unplaced], departures[unplaced])
    return timelines, next_free
