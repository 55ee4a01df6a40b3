"""Stage two: the best docks for a fixed set of trucks.

Ever longer tails of an order are solved, each to bound the next (a Russian doll search), until the whole set's tree
looks small enough to search. Several orders start, and those whose trees look far larger drop out.
"""

from dataclasses import dataclass, field

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.exact.trucks.branching import CEILING, DEPTH, EXHAUSTED, NODES, Tree, branch, estimate, new_tree
from crossdock.exact.trucks.lineup import Lineup, Lineups
from crossdock.heuristics.randomness import stream_from
from crossdock.job import Job
from crossdock.problems.trucks.plan import AWAY
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.threads import run_haltable

_FIRST_NODES = 8_000


@dataclass
class BestDocks:
    """Costs are those of the transfers, above their links' least prices."""

    cost: float
    """Of `docks`. Without them, the ceiling that was given."""
    margin: float
    docks: Ints | None = None
    is_least: bool = False
    tail: tuple[list[int], float] = field(default_factory=lambda: ([], 0.0))
    """The dearest part of the set that was solved on the way, and its least cost."""


@dataclass
class _Attempt:
    lineup: Lineup
    tail: Tree
    """The next one to be solved."""
    size: float = 0.0


class Docker:
    def __init__(self, problem: TruckProblem, least: Floats, job: Job) -> None:
        self._trucks, self._job, self._lineups = len(problem.trucks), job, Lineups(problem, least)
        self._own_price = self._lineups.partners.own_price - self._lineups.partners.own_price.min()
        self._stream = stream_from(np.random.default_rng(job.seed))
        self._solved: dict[frozenset[int], float] = {}
        self.nodes = 0
        self.searches = 0
        """The trees that were searched to their end."""

    def dock(self, trucks: Ints, ceiling: float, margin: float) -> BestDocks:
        found, nodes = BestDocks(ceiling, margin), _FIRST_NODES
        attempts = [self._begin(lineup, found) for lineup in self._lineups.candidates(trucks)]
        while not (found.is_least or self._job.halted()):
            for attempt in attempts:
                self._solve_tails(attempt, found, nodes)
                attempt.size = self._estimate(attempt.lineup, found, probes=nodes // 100)
                if attempt.size < nodes:
                    break
            best = min((attempt for attempt in attempts if attempt.size), key=lambda a: a.size, default=attempt)
            attempts = [attempt for attempt in attempts if attempt.size <= best.size * (1 + 3e5 / nodes)]
            # Without a good plan the estimate is far too high, so a little of the tree is always searched.
            self._search_whole(best.lineup, found, 12 * nodes if best.size < 4 * nodes else nodes // 10)
            nodes *= 2
        return found

    def _begin(self, lineup: Lineup, found: BestDocks) -> _Attempt:
        """What was solved for other sets holds for every tail that contains it."""
        places = {truck: place for place, truck in enumerate(lineup.trucks.tolist())}
        for trucks, cost in self._solved.items():
            if trucks <= places.keys():
                _raise_tails(lineup, min(map(places.__getitem__, trucks)), cost)
        return _Attempt(lineup, new_tree(lineup, len(places) - 1, found.cost, found.margin))

    def _solve_tails(self, attempt: _Attempt, found: BestDocks, nodes: int) -> None:
        lineup = attempt.lineup
        while attempt.tail.first and nodes > 0 and not self._job.halted():
            tree, trucks = attempt.tail, lineup.trucks[attempt.tail.first :].tolist()
            nodes -= self._branch(lineup, tree, nodes)
            if tree.counters[DEPTH] == EXHAUSTED:
                cost = self._solved[frozenset(trucks)] = float(tree.limits[CEILING])
                _raise_tails(lineup, tree.first, cost)
                found.tail = (trucks, cost) if cost > found.tail[1] else found.tail
                attempt.tail = new_tree(lineup, 0 if cost >= found.cost else tree.first - 1, found.cost, found.margin)

    def _estimate(self, lineup: Lineup, found: BestDocks, probes: int) -> float:
        tree = new_tree(lineup, 0, found.cost, found.margin, self._own_price)
        return 1 + run_haltable(self._job, lambda halt: estimate(lineup, tree, probes, self._stream, halt))

    def _search_whole(self, lineup: Lineup, found: BestDocks, nodes: int) -> None:
        tree = new_tree(lineup, 0, found.cost, found.margin, self._own_price)
        self._branch(lineup, tree, nodes)
        found.is_least = bool(tree.counters[DEPTH] == EXHAUSTED)
        if tree.limits[CEILING] < found.cost:
            found.cost, found.docks = float(tree.limits[CEILING]), np.full(self._trucks, AWAY)
            found.docks[lineup.trucks] = tree.best

    def _branch(self, lineup: Lineup, tree: Tree, nodes: int) -> int:
        before = int(tree.counters[NODES])
        run_haltable(self._job, lambda halt: branch(lineup, tree, before + nodes, halt))
        used = int(tree.counters[NODES]) - before
        self.nodes += used
        self.searches += int(tree.counters[DEPTH] == EXHAUSTED)
        return used


def _raise_tails(lineup: Lineup, first: int, cost: float) -> None:
    lineup.tails[: first + 1] = np.maximum(lineup.tails[: first + 1], cost)
