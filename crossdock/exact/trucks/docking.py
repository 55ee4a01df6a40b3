"""Stage two: the best docks for a fixed set of trucks.

A tail of an order is its trucks from some place on. Ever longer tails are solved, each to bound the next (a Russian
doll search), until the whole set's tree looks small enough to search. Several orders start, and those whose trees look
far larger drop out. The work goes in rounds, each with twice the budget of nodes of the one before.
"""

from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.exact.trucks.branching import branch, estimate
from crossdock.exact.trucks.lineup import Lineup, Lineups
from crossdock.exact.trucks.tree import CEILING, DEPTH, EXHAUSTED, NODES, Tree, new_tree
from crossdock.heuristics.randomness import stream_from
from crossdock.job import Job
from crossdock.methods.threads import run_haltable
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem

_FIRST_NODES = 8_000
"""The budget of the first round: the nodes that each order may spend on its tails."""
_NODES_A_PROBE = 100
"""An estimate of a tree's size gets one random probe for so many nodes of the budget."""
_PATIENCE = 3e5
"""An order drops out once its tree looks larger than the smallest by a share of this many nodes over the budget."""
_WITHIN_REACH = 4
"""The whole tree is searched in earnest once it looks smaller than so many budgets."""
_BUDGETS_IN_EARNEST = 12
"""That search gets so many budgets, since the estimate can be far too low."""
_GLANCES_A_BUDGET = 10
"""A tree that looks out of reach only gets the budget divided by this."""


@dataclass
class BestDocks:
    """What is known of one set of trucks. Costs are those of the transfers, above their links' least prices."""

    cost: float
    """That of `docks`, or the ceiling that was given if there are none."""
    margin: float
    """By how much a plan must be below `cost` to count."""
    docks: Ints | None = None
    """The best plan that was found, by truck of the whole problem, with `AWAY` for those outside the set."""
    is_least: bool = False
    """Whether it is proved that no plan is below `cost` by the margin."""
    tail: tuple[int, ...] = ()
    """The trucks of the dearest tail that was solved on the way."""
    tail_cost: float = 0.0
    """What the transfers among those trucks cost at least."""


@dataclass
class _Order:
    """One order of branching, and how far it has got."""

    lineup: Lineup
    """Its `tails` rise as they are solved."""
    tail: Tree
    """The search of the next tail. Once its root is the first place, no tail is left."""
    size: float = 0.0
    """The last estimate of the whole tree's nodes, or zero before the first."""


class Docker:
    """Finds the best docks for one set of trucks after another, and remembers the tails that it has solved.

    Args:
        problem: The instance.
        least: By link, the least price that it pays if it is served.
        job: It has the time limit, and the seed for the estimates.

    Attributes:
        nodes: The nodes of all searches so far.
        searches: How many trees have been searched to their end.
    """

    def __init__(self, problem: TruckProblem, least: Floats, job: Job) -> None:
        self.nodes = 0
        self.searches = 0
        self._trucks = len(problem.trucks)
        self._job = job
        self._lineups = Lineups(problem, least)
        own_cost = self._lineups.partners.own_cost[:, :AWAY]
        self._own_cost = own_cost - own_cost.min(axis=1, keepdims=True)
        self._stream = stream_from(np.random.default_rng(job.seed))
        self._solved_tails: dict[frozenset[int], float] = {}

    def dock(self, trucks: Ints, ceiling: float, margin: float) -> BestDocks:
        """Search until the best docks are proved or the job is halted.

        Args:
            trucks: The set, all of which must get a dock.
            ceiling: The cost to beat.
            margin: By how much a plan must beat it, or the best plan found since.
        """
        found = BestDocks(ceiling, margin)
        orders = [self._begin(lineup, found) for lineup in self._lineups.candidates(trucks)]
        budget = _FIRST_NODES
        while not (found.is_least or self._job.halted()):
            for order in orders:
                self._solve_tails(order, found, budget)
                order.size = self._estimate(order.lineup, found, probes=budget // _NODES_A_PROBE)
                if order.size < budget:  # small enough, so the other orders need no work
                    break
            estimated = [order for order in orders if order.size > 0]
            best = min(estimated, key=lambda order: order.size)
            orders = [order for order in orders if order.size <= best.size * (1 + _PATIENCE / budget)]

            if best.size < _WITHIN_REACH * budget:
                self._search_whole(best.lineup, found, _BUDGETS_IN_EARNEST * budget)
            else:  # without a good plan the estimate is far too high, so a little of the tree is always searched
                self._search_whole(best.lineup, found, budget // _GLANCES_A_BUDGET)
            budget *= 2
        return found

    def _begin(self, lineup: Lineup, found: BestDocks) -> _Order:
        """Start an order at its last truck. What was solved for other sets holds for every tail that contains it."""
        place_of = {truck: place for place, truck in enumerate(lineup.trucks.tolist())}
        for trucks, cost in self._solved_tails.items():
            if trucks <= place_of.keys():
                _raise_tails(lineup, min(place_of[truck] for truck in trucks), cost)
        return _Order(lineup, new_tree(lineup, len(place_of) - 1, found.cost, found.margin))

    def _solve_tails(self, order: _Order, found: BestDocks, nodes: int) -> None:
        """Solve ever longer tails until the nodes are spent. An unfinished search goes on in the next round."""
        lineup = order.lineup
        while order.tail.first > 0 and nodes > 0 and not self._job.halted():
            tree = order.tail
            nodes -= self._branch(lineup, tree, nodes)
            if tree.counters[DEPTH] != EXHAUSTED:
                continue
            trucks = tuple(lineup.trucks[tree.first :].tolist())
            cost = float(tree.limits[CEILING])
            self._solved_tails[frozenset(trucks)] = cost
            _raise_tails(lineup, tree.first, cost)
            if cost > found.tail_cost:
                found.tail, found.tail_cost = trucks, cost
            # A tail that reaches the cost to beat already closes the whole tree at its root.
            first = 0 if cost >= found.cost else tree.first - 1
            order.tail = new_tree(lineup, first, found.cost, found.margin)

    def _estimate(self, lineup: Lineup, found: BestDocks, probes: int) -> float:
        """About how many nodes the whole tree has, with its root."""
        tree = self._whole_tree(lineup, found)
        return 1 + run_haltable(self._job, lambda halt: estimate(lineup, tree, probes, self._stream, halt))

    def _search_whole(self, lineup: Lineup, found: BestDocks, nodes: int) -> None:
        """Search the whole set's tree from its root, and note in `found` what comes of it."""
        tree = self._whole_tree(lineup, found)
        self._branch(lineup, tree, nodes)
        found.is_least = bool(tree.counters[DEPTH] == EXHAUSTED)
        if tree.limits[CEILING] < found.cost:
            found.cost = float(tree.limits[CEILING])
            found.docks = np.full(self._trucks, AWAY)
            found.docks[lineup.trucks] = tree.best

    def _whole_tree(self, lineup: Lineup, found: BestDocks) -> Tree:
        """Only this tree charges the trucks' own costs. In a tail they would be counted twice in a node's bound."""
        return new_tree(lineup, 0, found.cost, found.margin, self._own_cost[lineup.trucks])

    def _branch(self, lineup: Lineup, tree: Tree, nodes: int) -> int:
        """Search on for at most so many more nodes, and return how many were used."""
        before = int(tree.counters[NODES])
        run_haltable(self._job, lambda halt: branch(lineup, tree, before + nodes, halt))
        used = int(tree.counters[NODES]) - before
        self.nodes += used
        if tree.counters[DEPTH] == EXHAUSTED:
            self.searches += 1
        return used


def _raise_tails(lineup: Lineup, first: int, cost: float) -> None:
    """Note that the tail from the place `first` costs at least so much. More trucks never make it cheaper."""
    lineup.tails[: first + 1] = np.maximum(lineup.tails[: first + 1], cost)
