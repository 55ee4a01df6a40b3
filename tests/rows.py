"""Small row layout problems, and exhaustive search that shares no code with the methods."""

import functools
import itertools

import numpy as np

import crossdock as cd
from tests.support import Plans


def random_rows(seed, most=7):
    """By turns sparse, made of cliques that leave doors free, skewed, or fractional."""
    rng = np.random.default_rng(seed)
    trucks, rows = rng.integers(2, most + 1), rng.integers(1, 5)
    flows = rng.integers(1, 20, (trucks, trucks)) * (rng.random((trucks, trucks)) < rng.uniform(0.15, 0.9)) * 1.0
    if seed % 4 == 1:
        clique = rng.integers(3, size=trucks)
        flows += 60 * (clique[:, None] == clique)
    if seed % 4 == 2:
        flows *= np.outer(*[rng.integers(1, 6, trucks) ** 2] * 2)
    if seed % 5 == 3:
        flows *= rng.uniform(0.01, 0.1, flows.shape)
    return cd.RowProblem(flows, rows, spacing=rng.choice([1, 1, 12, 0.3]))


@functools.cache
def _without_empty_positions(trucks):
    every = itertools.product(range(trucks), repeat=trucks)
    return np.array([positions for positions in every if len(set(positions)) == max(positions) + 1])


class _RowPlans(Plans):
    def cost_of(self, plan):
        first = min(plan.positions)
        return super().cost_of(cd.RowPlan(position - first for position in plan.positions))


def row_plans(problem):
    """Every feasible plan that begins at position 0 and leaves none empty."""
    trucks = len(problem.trucks)
    every = _without_empty_positions(trucks)
    every = every[((every[:, :, None] == np.arange(trucks)).sum(axis=1) <= problem.rows).all(axis=1)]
    costs = problem.spacing * (np.abs(every[:, :, None] - every[:, None, :]) * problem.flows).sum(axis=(1, 2))
    return _RowPlans(cd.RowPlan, {(tuple(plan),): cost for plan, cost in zip(every.tolist(), costs, strict=True)})
