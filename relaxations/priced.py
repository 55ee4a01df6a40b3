"""Any Lagrangian relaxation of any linear model: some rows are priced, and a solver takes the rest."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.job import Job
from crossdock.relaxations.relaxation import Solved
from crossdock.solvers.backend import Answer, Settings
from crossdock.solvers.matrix import SUM_ERROR, Matrix, PyomoPart
from crossdock.solvers.run import solve_matrix

_SHARE_OF_THE_TIME = 0.05
"""What one subproblem may use of the time that is left, unless it is to be solved thoroughly."""
_LEAST_COST_SHARE = 1e-7
"""Prices leave costs that are all but zero. Below this share of the largest they would only upset the solver."""
_MOST_NODES = 2**31 - 1
"""The largest limit on nodes that every solver accepts."""


class PricedRows:
    """Rows as `sides x - limits`, which is at most zero for an inequality and zero for an equation.

    A row of the form >= is turned round, and one with two different sides counts twice. So an inequality's multiplier
    is never negative, and each multiplier times its row is added to the cost.

    Args:
        matrix: The whole model.
        rows: The model's rows to price, in the order of their multipliers.

    Attributes:
        sides: A sparse matrix by multiplier and column, with the rows' coefficients.
        limits: By multiplier, the right-hand side.
        places: By multiplier, the number of its row in `matrix`.
        signs: By multiplier, -1 where that row was turned round, and else 1.
        nonnegative: By multiplier, whether it belongs to an inequality.
    """

    def __init__(self, matrix: Matrix, rows: Sequence[PyomoPart]) -> None:
        place_of = {id(row): place for place, row in enumerate(matrix.rows)}
        self.sides, self.limits, is_equation, self.places, self.signs, _ = matrix.one_sided_rows(
            place_of[id(row)] for row in rows
        )
        self.nonnegative = ~is_equation

    def multipliers_from(self, duals: Floats) -> Floats:
        """The multipliers that an LP's `duals`, one for each row of the matrix, stand for."""
        multipliers = -self.signs * duals[self.places]
        return np.where(self.nonnegative, np.maximum(multipliers, 0.0), multipliers)


class SolverRelaxation:
    """A `Relaxation` whose subproblem, the model without its priced rows, goes to a MIP solver.

    The subproblem is translated once. Each solve only changes its costs, and starts from the last solution.

    Args:
        matrix: The whole model.
        priced: Its rows that are priced.
        nodes: After so many a subproblem is cut short, unless it is to be solved thoroughly. None means no limit.
        reach: A size that no variable needs to pass. It only serves to steer out of an unbounded subproblem.
        choices: The columns of x and of y, in the shapes of those.

    Attributes:
        nonnegative: By multiplier, whether it belongs to an inequality.
    """

    def __init__(
        self, matrix: Matrix, priced: PricedRows, nodes: int | None, reach: float, choices: tuple[Ints, Ints]
    ) -> None:
        self._choices = choices
        self._priced = priced
        self._nodes = nodes
        self._reach = reach
        self.nonnegative = priced.nonnegative
        kept = np.setdiff1d(np.arange(len(matrix.rows)), priced.places)
        self._subproblem = replace(
            matrix,
            rows=[matrix.rows[place] for place in kept],
            coefficients=matrix.coefficients[kept],
            row_lower=matrix.row_lower[kept],
            row_upper=matrix.row_upper[kept],
        )
        # By column, the largest absolute value that it can have, which scales the rounding error of its cost.
        self._sizes = np.minimum(np.maximum(np.abs(matrix.lower), np.abs(matrix.upper)), reach)
        self._last_point: Floats | None = None

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """Solve the subproblem, of which only the solver's proved bound counts.

        Args:
            multipliers: The prices of the priced rows.
            job: It has the solver and the time limit.
            thorough: Whether to take all the time that is left, with no limit on nodes.

        Returns:
            The answer. Its bound is infinite if even the subproblem has no solution, and minus infinity if the solver
            proved nothing.
        """
        subproblem, rounding = self._with_prices(multipliers)
        answer = self._answer(subproblem, job, thorough)
        if answer.stop == "infeasible":
            return Solved(math.inf, math.inf, np.zeros_like(multipliers))
        if answer.stop == "failed":
            return self._steering_only(subproblem, job)
        bound = -math.inf if answer.bound is None else answer.bound - rounding
        if answer.values is None:
            return Solved(bound, bound, np.zeros_like(multipliers), exact=False)
        self._last_point = answer.values
        value = subproblem.objective(answer.values)
        return self._solved(bound, value, answer.values, exact=answer.stop == "solved")

    def _with_prices(self, multipliers: Floats) -> tuple[Matrix, float]:
        """The subproblem at these multipliers, and by how much rounding can have raised its optimum."""
        base, priced = self._subproblem, self._priced
        costs = base.costs + priced.sides.T @ multipliers
        constant = base.constant - math.fsum(multipliers * priced.limits)
        term_sizes = np.abs(base.costs) + abs(priced.sides.T) @ np.abs(multipliers)
        rounding = SUM_ERROR * float(term_sizes @ self._sizes + np.abs(multipliers) @ np.abs(priced.limits))

        # A tiny cost is dropped, and the constant takes the least that its term can be, so the bound still holds.
        is_bounded = np.isfinite(base.lower) & np.isfinite(base.upper)
        is_tiny = is_bounded & (np.abs(costs) < _LEAST_COST_SHARE * np.abs(costs).max(initial=0.0))
        tiny = costs[is_tiny]
        constant += math.fsum(np.minimum(tiny * base.lower[is_tiny], tiny * base.upper[is_tiny]))
        return replace(base, costs=np.where(is_tiny, 0.0, costs), constant=constant), rounding

    def _answer(self, subproblem: Matrix, job: Job, thorough: bool) -> Answer:
        settings = Settings(0.0, {}, self._last_point)
        if not thorough:
            job = job.step(_SHARE_OF_THE_TIME * job.seconds_left)
            if self._nodes is not None:
                settings = replace(settings, nodes=min(self._nodes, _MOST_NODES))
        return solve_matrix(subproblem, settings, job, loosen=True)

    def _steering_only(self, subproblem: Matrix, job: Job) -> Solved:
        """An unbounded subproblem proves nothing, but its solution within a box shows which prices must change."""
        lower = np.maximum(subproblem.lower, -self._reach)
        upper = np.minimum(subproblem.upper, self._reach)
        values = self._answer(replace(subproblem, lower=lower, upper=upper), job, thorough=False).values
        if values is None:
            return Solved(-math.inf, -math.inf, np.zeros(len(self.nonnegative)), exact=False)
        return self._solved(-math.inf, subproblem.objective(values), values, exact=False)

    def _solved(self, bound: float, value: float, values: Floats, exact: bool) -> Solved:
        """The answer whose solution has these `values` of the columns."""
        x, y = (values[columns].round() for columns in self._choices)
        return Solved(bound, value, self._priced.sides @ values - self._priced.limits, exact, x, y)
