"""The subproblem of M21 without its capacities: an assignment with quadratic costs and no other rule.

It is still NP-hard. A local search finds good solutions, and a branch and bound proves as much as it is given time for.
"""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.job import Job
from crossdock.relaxations.cutoffs import LAST_STRETCH, next_rise
from crossdock.relaxations.doors.lagrangian.branching import FINISHED, UNSTARTED, branch, tighten_root
from crossdock.relaxations.doors.lagrangian.descent import descend
from crossdock.relaxations.doors.lagrangian.lanes import padded_width
from crossdock.relaxations.doors.lagrangian.tree import new_tree

_ROOT_SWEEPS = 10
"""How often every origin's prices are revised at the root, before any search."""
_PATHS_A_SECOND = 1e9
"""A node takes about as long as reading every path once at this speed."""
_SLICE_SECONDS = 0.05
"""About how long the kernel runs before the clock and Ctrl-C are looked at."""
_ROUNDING = 1e-11
"""By how much rounding can change a bound, as a share of the largest possible sum of costs."""
_FIRST_PASSES = 12
"""The first rise of the cutoff would reach the best known value in so many passes."""
_GROWTH = 3.0
"""Each pass aims at this many times the nodes of the last, so that all but the last cost little."""


class Assignment(NamedTuple):
    """The best solution that was found, with its value and a proved bound on all solutions."""

    inbound: Ints
    """Shape (M,): the door of each origin."""
    outbound: Ints
    """Shape (N,): the door of each destination."""
    value: float
    """What this solution costs."""
    bound: float
    """No solution costs less, even allowing for rounding."""
    exact: bool
    """Whether the bound meets the value, but for rounding."""
    local_optima: Ints
    """Doors for the origins, one solution a row and the best first: good guesses for a similar subproblem."""


def nodes_in(seconds: float, paths: int) -> int:
    """About how many nodes can be searched in so many `seconds`, for a subproblem with M N I J = `paths`."""
    return max(1, int(seconds * _PATHS_A_SECOND / paths))


def minimise(
    paths: Floats, origins: Floats, destinations: Floats, guesses: Ints, job: Job, nodes: int | None
) -> Assignment:
    """Choose a door for each truck, at the least sum of the costs of the choices and of their pairs.

    Args:
        paths: Shape (M, I, N, J): the cost of each pair of an origin's and a destination's choice.
        origins: Shape (M, I): the costs of the origins' choices.
        destinations: Shape (N, J): the costs of the destinations' choices.
        guesses: Doors for the origins, one solution a row, from which a local search starts.
        job: Its time limit and Ctrl-C end the search.
        nodes: The most nodes. With None the cutoff rises in passes, each a proof, so that running out of time
            still leaves more than the root's bound.
    """
    search = _Search(paths, origins, destinations, job)
    optima = search.improve(guesses)
    if nodes is None:
        search.prove_in_passes()
    else:
        search.look_below(search.value, nodes)
    outbound = search.best_outbound()[: len(destinations)]
    return Assignment(search.inbound, outbound, search.value, search.bound - search.rounding, search.is_exact, optima)


class _Search:
    """One subproblem, with the best solution and the best bound so far.

    Attributes:
        inbound: The origins' doors in the best solution.
        value: What it costs.
        bound: No solution costs less, but for rounding.
        rounding: By how much rounding can change a value or a bound.
    """

    def __init__(self, paths: Floats, origins: Floats, destinations: Floats, job: Job) -> None:
        M, I, N, J = paths.shape
        width = padded_width(N)
        self._job = job
        self._pair = np.zeros((M, I, J, width))
        self._pair[..., :N] = paths.transpose(0, 1, 3, 2) + origins[:, :, None, None] / N
        self._own = np.zeros((J, width))
        self._own[:, :N] = destinations.T
        largest_sum = np.abs(self._pair).max(axis=(1, 2)).sum() + np.abs(self._own).max(axis=0).sum()
        self.rounding = _ROUNDING * float(largest_sum)

        # The root's prices start at zero. Once they are tightened, every search starts from them.
        self._tree = new_tree(self._pair, N)
        self._root_charges = self._pair.min(axis=1).reshape(M, -1)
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

    def prove_in_passes(self) -> None:
        """Search under a rising cutoff until the best solution is proved or the job is halted."""
        rise = (self.value - self.bound) / _FIRST_PASSES
        last_nodes = 0
        while not self.is_exact and not self._job.halted():
            is_nearly_there = self.value - self.bound < LAST_STRETCH * rise + 2 * self.rounding
            cutoff = self.value if is_nearly_there else self.bound + rise
            nodes = self.look_below(cutoff, math.inf)
            if last_nodes:
                rise = next_rise(rise, nodes / last_nodes, _GROWTH)
            last_nodes = nodes

    def look_below(self, cutoff: float, most_nodes: float) -> int:
        """Search for solutions below `cutoff`, with at most `most_nodes`. Returns the nodes that were opened.

        Only a search that is finished raises the bound.
        """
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
        return nodes

    def _reset_root(self) -> None:
        """Open every door again, and go back to the prices that were found with all of them open."""
        self._tree.charges[0] = self._root_charges
        self._tree.totals[0] = self._own.ravel() + self._root_charges.sum(axis=0)
        self._tree.bounds[0] = -math.inf
