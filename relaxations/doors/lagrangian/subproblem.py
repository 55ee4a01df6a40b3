"""The subproblem of M21 without its capacities: an assignment with quadratic costs and no other rule."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.job import Job
from crossdock.relaxations.doors.lagrangian.branching import FINISHED, UNSTARTED, Tree, branch, tighten_root
from crossdock.relaxations.doors.lagrangian.descent import descend
from crossdock.relaxations.doors.lagrangian.lanes import LANES

_ROOT_SWEEPS = 10
_PATHS_A_SECOND = 1e9
"""A node takes about as long as reading every path once at this speed."""
_SLICE_SECONDS = 0.05
_ROUNDING = 1e-11
"""By how much rounding can change a bound, as a share of the largest possible sum of costs."""
_FIRST_PASSES = 12
"""The first rise of the cutoff would reach the best known value in so many passes."""
_GROWTH = 3.0
"""Each pass aims at this many times the nodes of the last, so that all but the last cost little."""


class Assignment(NamedTuple):
    """The best solution that was found, with its value and a proved bound on all solutions."""

    inbound: Ints
    outbound: Ints
    value: float
    bound: float
    exact: bool
    local_optima: Ints
    """Doors for the origins, one solution a row and the best first: good guesses for a similar subproblem."""


def nodes_in(seconds: float, paths: int) -> int:
    """About how many nodes can be searched in this time, for a subproblem with so many paths M N I J."""
    return max(1, int(seconds * _PATHS_A_SECOND / paths))


def tree_bytes(origins: int, destinations: int, inbound_doors: int, outbound_doors: int) -> int:
    """The memory for the search's state, which it keeps for every origin at every depth."""
    table = outbound_doors * math.ceil(destinations / LANES) * LANES
    return 8 * origins**2 * (table + inbound_doors)


def minimise(
    paths: Floats, origins: Floats, destinations: Floats, guesses: Ints, job: Job, nodes: int | None
) -> Assignment:
    """The least sum of paths[m, i, n, j], origins[m, i] and destinations[n, j] over the chosen doors.

    Args:
        paths: The costs of pairs of choices.
        origins: The costs of the origins' choices.
        destinations: The costs of the destinations' choices.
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
    outbound = search.costs_under(search.inbound).argmin(axis=0)[: len(destinations)]
    return Assignment(search.inbound, outbound, search.value, search.bound - search.rounding, search.is_exact, optima)


class _Search:
    def __init__(self, paths: Floats, origins: Floats, destinations: Floats, job: Job) -> None:
        M, I, N, J = paths.shape
        width = math.ceil(N / LANES) * LANES
        self._job = job
        self._pair = np.zeros((M, I, J, width))
        self._pair[..., :N] = paths.transpose(0, 1, 3, 2) + origins[:, :, None, None] / N
        self._own = np.zeros((J, width))
        self._own[:, :N] = destinations.T
        self.rounding = _ROUNDING * float(
            np.abs(self._pair).max(axis=(1, 2)).sum() + np.abs(self._own).max(axis=0).sum()
        )
        self._tree = Tree(
            pair=self._pair.reshape(M, -1),
            weights=(np.arange(width) < N) / N,
            totals=np.zeros((M + 1, J * width)),
            charges=np.empty((M, M, J * width)),
            bounds=np.empty((M, M, I)),
            order=np.arange(M),
            path=np.zeros(M, dtype=np.int64),
            best_path=np.zeros(M, dtype=np.int64),
            prices=np.zeros(width),
        )
        self._root_charges = self._pair.min(axis=1).reshape(M, -1)
        self._reset_root()
        tighten_root(self._tree, _ROOT_SWEEPS)
        self._root_charges = self._tree.charges[0].copy()
        self.bound = float(self._tree.bounds[0].min(axis=1).max())
        self.inbound, self.value = self._tree.path.copy(), math.inf

    @property
    def is_exact(self) -> bool:
        return self.bound >= self.value - self.rounding

    def costs_under(self, inbound: Ints) -> Floats:
        """By outbound door and destination, what it pays if the origins have these doors."""
        costs: Floats = self._own + self._pair[np.arange(len(inbound)), inbound].sum(axis=0)
        return costs

    def improve(self, guesses: Ints) -> Ints:
        """The distinct local optima to which the guesses lead, best first."""
        optima, values = guesses.copy(), np.zeros(len(guesses))
        descend(self._tree, self._own.ravel(), optima, values, self.rounding)
        self.inbound, self.value = optima[values.argmin()], float(values.min())
        _, distinct = np.unique(values, return_index=True)
        return optima[distinct]

    def prove_in_passes(self) -> None:
        rise, last_nodes = (self.value - self.bound) / _FIRST_PASSES, 0
        while not self.is_exact and not self._job.halted():
            is_nearly_there = self.value - self.bound < 1.5 * rise + 2 * self.rounding
            nodes = self.look_below(self.value if is_nearly_there else self.bound + rise, math.inf)
            growth = max(1.01, nodes / last_nodes) if last_nodes else _GROWTH
            rise *= float(np.clip(math.log(_GROWTH) / math.log(growth), 0.5, 2))
            last_nodes = nodes

    def look_below(self, cutoff: float, most_nodes: float) -> int:
        """Search for solutions below the cutoff. A finished search raises the bound. Returns the nodes opened."""
        # Solutions that only rounding sets apart from the best would all have to be visited.
        first_cutoff = cutoff = min(cutoff, self.value - self.rounding)
        slice_nodes = nodes_in(_SLICE_SECONDS, self._pair.size)
        self._reset_root()
        depth, nodes = UNSTARTED, 0
        while depth != FINISHED and nodes < most_nodes and not self._job.halted():
            depth, cutoff, opened = branch(self._tree, depth, cutoff, int(min(slice_nodes, most_nodes - nodes)))
            nodes += opened
        if cutoff < first_cutoff:
            self.inbound, self.value = self._tree.best_path.copy(), cutoff
        if depth == FINISHED:
            self.bound = max(self.bound, cutoff)
        return nodes

    def _reset_root(self) -> None:
        self._tree.charges[0] = self._root_charges
        self._tree.totals[0] = self._own.ravel() + self._root_charges.sum(axis=0)
        self._tree.bounds[0] = -math.inf
