"""The subproblem of M21 without its capacities: an assignment with quadratic costs and no other rule."""

import math
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.job import Job
from crossdock.relaxations.doors.lagrangian.branching import Tree, branch, tighten

_SWEEPS = 10
_CELLS_A_SLICE = 20_000_000
_DEEPENING_STEPS = 12


class Assignment(NamedTuple):
    inbound: Ints
    outbound: Ints
    value: float
    bound: float
    exact: bool


def minimise(
    paths: Floats, origins: Floats, destinations: Floats, guess: Ints, job: Job, nodes: int | None
) -> Assignment:
    """The least sum of paths[m, i, n, j], origins[m, i] and destinations[n, j] over the chosen doors.

    Origins are branched on in their order. Without a limit on `nodes` the cutoff rises in steps, each a
    proof, so that running out of time still leaves more than the root's bound.
    """
    M, I, N, J = paths.shape
    pair = np.ascontiguousarray(paths.transpose(0, 1, 3, 2) + origins[:, :, None, None] / N)
    own = destinations.T.copy()
    rounding = 1e-11 * (np.abs(pair).max(axis=(1, 2)).sum() + np.abs(own).max(axis=0).sum())
    tighten(pair, own, np.zeros(N), _SWEEPS)

    def costs_under(inbound: Ints) -> Floats:
        costs: Floats = own + pair[np.arange(M), inbound].sum(axis=0)
        return costs

    inbound, value = guess, math.inf
    while (lower := float(costs_under(inbound).min(axis=0).sum())) < value:
        best_path, value = inbound, lower
        inbound = pair[:, :, costs_under(inbound).argmin(axis=0), np.arange(N)].sum(axis=2).argmin(axis=1)
    tree = Tree(pair.reshape(M, I, -1), np.zeros((M, J * N)), np.zeros((M, I)), guess.copy(), best_path.copy(), N)
    tree.sums[0] = own.ravel()
    bound = min(value, float(own.min(axis=0).sum()))
    for cutoff in np.linspace(bound, value, 2 if nodes else _DEEPENING_STEPS + 1)[1:].tolist():
        finished, found = _search(tree, cutoff, job, nodes or math.inf)
        value = found if found < cutoff else value
        bound = found if finished else bound
        if not finished or found < cutoff:
            break
    return Assignment(
        tree.best_path, costs_under(tree.best_path).argmin(axis=0), value, bound - rounding, bound >= value
    )


def _search(tree: Tree, cutoff: float, job: Job, nodes: float) -> tuple[bool, float]:
    """Whether the tree was finished, and the least value found below the cutoff, or the cutoff."""
    depth, slice_nodes = -1, max(1, _CELLS_A_SLICE // tree.pair[0].size)
    while True:
        depth, cutoff = branch(tree, depth, cutoff, int(min(slice_nodes, nodes)))
        nodes -= slice_nodes
        if depth < 0 or nodes <= 0 or job.halted():
            return depth < 0, cutoff
