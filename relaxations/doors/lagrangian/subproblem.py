"""The subproblem of M21 without its capacities: an assignment with quadratic costs and no other rule.

It is still NP-hard. A local search finds good solutions, and a branch and bound proves as much as it is given time for.
"""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.job import Job
from crossdock.machine.lanes import padded
from crossdock.relaxations.doors.lagrangian.branching import FINISHED, UNSTARTED, branch, tighten_root
from crossdock.relaxations.doors.lagrangian.descent import descend
from crossdock.relaxations.doors.lagrangian.tree import new_tree

_ROOT_SWEEPS = 10
"""How often every origin's prices are revised at the root, before any search."""
_PATHS_A_SECOND = 1e9
"""A node takes about as long as reading every path once at this speed."""
_SLICE_SECONDS = 0.05
"""About how long the kernel runs before the clock and Ctrl-C are looked at."""
_ROUNDING = 1e-11
"""By how much rounding can change a bound, as a share of the largest possible sum of costs."""
_REMEMBERED, _FRESH = 60, 30
"""The local search starts from so many of the last subproblem's best solutions, and from so many random ones."""
_MOST_PATHS_TO_DESCEND = 2_000_000
"""It has fewer starts where their number times the paths would be more, but always one of each."""


class Costs(NamedTuple):
    """The subproblem is to choose a door for each truck, at the least sum of these."""

    paths: Floats
    """Shape (M, I, N, J): the cost of each pair of an origin's and a destination's choice."""
    origins: Floats
    """Shape (M, I): the costs of the origins' choices."""
    destinations: Floats
    """Shape (N, J): the costs of the destinations' choices."""


class Assignment(NamedTuple):
    """The best solution that was found, with its value and a proved bound on all solutions."""

    x: Floats
    """Shape (M, I): 1 at the door of each origin."""
    y: Floats
    """Shape (N, J): 1 at the door of each destination."""
    value: float
    """What this solution costs."""
    bound: float
    """No solution costs less, even allowing for rounding."""
    exact: bool
    """Whether the bound meets the value, but for rounding."""


def nodes_in(seconds: float, paths: int) -> int:
    """About how many nodes can be searched in so many `seconds`, for a subproblem with M N I J = `paths`."""
    return max(1, int(seconds * _PATHS_A_SECOND / paths))


class Subproblems:
    """Solves the subproblems of one ascent, each with the help of the last, since the multipliers change little.

    Args:
        shape: M, N, I and J.
        nodes: After so many a subproblem is cut short, unless it is to be solved thoroughly.

    Attributes:
        prices: Shape (M, I, N): what each destination first pays for an origin's door. With an LP's duals of the rows
            that tie z to x, the first subproblem's bound is at least the LP's before any search.
    """

    def __init__(self, shape: tuple[int, ...], nodes: int) -> None:
        M, N, I, _ = shape
        self.prices = np.zeros((M, I, N))
        self._nodes = nodes
        self._rng = np.random.default_rng(0)
        self._remembered = np.zeros((1, M), dtype=np.int64)
        self._effort = min(1.0, _MOST_PATHS_TO_DESCEND / (math.prod(shape) * (_REMEMBERED + _FRESH)))

    def first_bound(self, costs: Costs, job: Job) -> float:
        """What is proved of the subproblem with these `costs` before any search, which would be under `job`."""
        search = _Search(costs, self.prices, job)
        return search.bound - search.rounding

    def minimise(self, costs: Costs, job: Job, thorough: bool) -> Assignment:
        """Solve the subproblem with these `costs`, within the time of `job`.

        If it is `thorough`, it has no limit on nodes, but only looks below any target that the job has.
        """
        M, I, N, J = costs.paths.shape
        search = _Search(costs, self.prices, job)
        fresh = self._rng.integers(I, size=(0 if thorough else math.ceil(self._effort * _FRESH), M))
        optima = search.improve(np.vstack([self._remembered, fresh]))
        if not thorough:
            search.look_below(search.value, self._nodes)
        else:
            search.look_below(math.inf if job.stop.target is None else job.stop.target + 2 * search.rounding, math.inf)
        if search.is_exact or not thorough:
            self._remembered = np.vstack([search.inbound, optima[: int(self._effort * _REMEMBERED)]])
        x, y = np.eye(I)[search.inbound], np.eye(J)[search.best_outbound()[:N]]
        return Assignment(x, y, search.value, search.bound - search.rounding, search.is_exact)


class _Search:
    """One subproblem, with the best solution and the best bound so far.

    Attributes:
        inbound: The origins' doors in the best solution.
        value: What it costs.
        bound: No solution costs less, but for rounding.
        rounding: By how much rounding can change a value or a bound.
    """

    def __init__(self, costs: Costs, prices: Floats, job: Job) -> None:
        paths, origins, destinations = costs
        M, I, N, J = paths.shape
        width = padded(N)
        self._job = job
        self._pair = np.zeros((M, I, J, width))
        # An origin's prices add up to zero, and its own cost is shared out with them.
        shares = prices + (origins - prices.sum(axis=2))[:, :, None] / N
        np.add(paths.transpose(0, 1, 3, 2), shares[:, :, None, :], out=self._pair[..., :N])
        self._own = np.zeros((J, width))
        self._own[:, :N] = destinations.T
        least, most = self._pair.min(axis=1), self._pair.max(axis=1)
        largest_sum = np.maximum(-least, most).max(axis=1).sum() + np.abs(self._own).max(axis=0).sum()
        largest_sum += np.abs(origins).max(axis=1).sum() + np.abs(prices).max(axis=1).sum()  # they may have cancelled
        self.rounding = _ROUNDING * float(largest_sum)

        self._tree = new_tree(self._pair, N)
        self._root_charges = least.reshape(M, -1)
        self._reset_root()
        tighten_root(self._tree, _ROOT_SWEEPS)
        self._root_charges = self._tree.charges[0].copy()

        # Every origin has some door, so the least of its doors' bounds holds for all solutions.
        self.bound = float(self._tree.bounds[0].min(axis=1).max())
        self.inbound = np.zeros(M, dtype=np.int64)
        self.value = math.inf

    @property
    def is_exact(self) -> bool:
        """Whether the best solution is proved optimal."""
        return self.bound >= self.value - self.rounding

    def best_outbound(self) -> Ints:
        """The best door of each padded destination, with the origins at the doors of the best solution."""
        tables = self._pair[np.arange(len(self.inbound)), self.inbound]
        doors: Ints = (self._own + tables.sum(axis=0)).argmin(axis=0)
        return doors

    def improve(self, guesses: Ints) -> Ints:
        """Keep the best local optimum to which the `guesses` lead. Returns one for each value, the best first."""
        optima = guesses.copy()
        values = np.zeros(len(guesses))
        descend(self._tree, self._own.ravel(), optima, values, self.rounding)
        self.inbound = optima[values.argmin()]
        self.value = float(values.min())
        _, distinct = np.unique(values, return_index=True)
        return optima[distinct]

    def look_below(self, cutoff: float, most_nodes: float) -> None:
        """Search for solutions below `cutoff`, with at most `most_nodes`. Only a finished search raises the bound."""
        # Solutions that only rounding sets apart from the best would all have to be visited.
        cutoff = min(cutoff, self.value - self.rounding)
        first_cutoff = cutoff
        slice_nodes = nodes_in(_SLICE_SECONDS, self._pair.size)
        self._reset_root()
        depth, nodes = UNSTARTED, 0
        while depth != FINISHED and nodes < most_nodes and not self._job.halted():
            depth, cutoff, opened = branch(self._tree, depth, cutoff, int(min(slice_nodes, most_nodes - nodes)))
            nodes += opened
        if cutoff < first_cutoff:  # only a solution lowers it
            self.inbound = self._tree.best_path.copy()
            self.value = cutoff
        if depth == FINISHED:
            self.bound = max(self.bound, cutoff)

    def _reset_root(self) -> None:
        """Open every door again, and go back to the prices that were found with all of them open."""
        self._tree.charges[0] = self._root_charges
        self._tree.totals[0] = self._own.ravel() + self._root_charges.sum(axis=0)
        self._tree.bounds[0] = -math.inf
