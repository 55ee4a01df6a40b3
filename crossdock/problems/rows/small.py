"""Small row layout problems, and all their plans."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import RowProblem


def awkward_problem(rng: np.random.Generator) -> RowProblem:
    """An instance that `rng` draws. By chance a truck has no flow, all fit one position, or numbers are fractional."""
    trucks = rng.integers(2, 6)
    has_flow = rng.random((trucks, trucks)) < rng.uniform(0.2, 0.9)
    flows = rng.integers(1, 30, (trucks, trucks)) * has_flow * rng.choice([1, 1, 1, 0.1])
    return RowProblem(flows, int(rng.integers(1, 4)), spacing=rng.choice([1, 1, 12]))


def count_plans(problem: RowProblem) -> int:
    """How many lists of positions `every_plan` looks at for `problem`."""
    trucks = len(problem.trucks)
    return int(trucks**trucks)


def every_plan(problem: RowProblem) -> Iterator[RowPlan]:
    """The plans for `problem` that begin at position 0 and skip none. No other is cheaper. Some may be infeasible."""
    trucks = len(problem.trucks)
    for positions in product(range(trucks), repeat=trucks):
        if len(set(positions)) == max(positions) + 1:
            yield RowPlan(positions)
