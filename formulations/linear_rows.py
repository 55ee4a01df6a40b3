"""The rows that a user's function yields, checked and taken apart."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from pyomo.core import value
from pyomo.core.expr import EqualityExpression, InequalityExpression, RangedExpression
from pyomo.repn import generate_standard_repn

from crossdock.faults import users_code
from crossdock.job import Family
from crossdock.solvers.matrix import PyomoPart, Row
from crossdock.solvers.translation import Columns

COMPARISONS = (EqualityExpression, InequalityExpression, RangedExpression)
"""The kinds of Pyomo expression that can be a row."""


class LinearRow(NamedTuple):
    """The row lower <= the sum of the coefficients times the variables <= upper."""

    expression: PyomoPart
    """The comparison as it was written, or False for one of two numbers that does not hold."""
    variables: list[PyomoPart]
    """Each once."""
    coefficients: list[float]
    """One for each variable."""
    lower: float
    """The least that the sum may be, or minus infinity."""
    upper: float
    """The most that it may be, or infinity."""

    @property
    def name(self) -> str:
        """What a message calls it."""
        return f"the row {str(self.expression)[:60]}"

    def excess(self) -> float:
        """By how much the variables' present values break it. A variable without a value counts as zero."""
        terms = zip(self.coefficients, self.variables, strict=True)
        total = sum(coefficient * (variable.value or 0.0) for coefficient, variable in terms)
        return float(max(self.lower - total, total - self.upper))

    def over(self, columns: Columns) -> Row:
        """It as a row of the matrix that has these `columns`."""
        places = np.array(columns.of(self.variables, self), dtype=np.int64)
        return Row(places, np.array(self.coefficients, dtype=np.float64), self.lower, self.upper)


_IMPOSSIBLE = LinearRow(False, [], [], 1.0, math.inf)


def rows_of(family: Family, *arguments: object) -> list[LinearRow]:
    """The rows that `family` yields for these `arguments`. A fault in it becomes an `InputError` at the user's line."""
    with users_code(family) as watch:
        watch.produced = family(*arguments)
        if watch.produced is None:
            raise TypeError("it must yield its rows, but returned None")
        return checked_rows(watch.produced)


def checked_rows(produced: object) -> list[LinearRow]:
    """The one row or the several that a function has `produced`. A true comparison of two numbers is left out.

    Raises:
        TypeError: One of them is no linear row, or is strict.
        ValueError: One of them holds a value that is not finite.
    """
    rows = []
    for row in produced if isinstance(produced, Iterable) else [produced]:
        if not isinstance(row, bool | np.bool_):
            rows.append(_taken_apart(row))
        elif not row:  # an empty sum was compared with a number
            rows.append(_IMPOSSIBLE)
    return rows


def _taken_apart(row: PyomoPart) -> LinearRow:
    if not isinstance(row, COMPARISONS):
        raise TypeError(f"it yielded {str(row)[:60]}, which is no comparison with <=, >= or ==")
    strict = getattr(row, "strict", False)
    if any(strict) if isinstance(strict, tuple) else strict:  # a row with two sides has a flag for each
        raise TypeError("a row cannot be strict: write <= or >=")
    # Pyomo holds every inequality as a chain a <= b, or a <= b <= c.
    parts = [terms_of(part) for part in row.args]
    if isinstance(row, RangedExpression):
        least, body, most = parts
        if least.linear_vars or most.linear_vars:
            raise TypeError("a row with two sides must have a number at each")
        lower, upper = least.constant - body.constant, most.constant - body.constant
        return LinearRow(row, list(body.linear_vars), list(body.linear_coefs), lower, upper)

    left, right = parts
    variables = {id(variable): variable for variable in (*left.linear_vars, *right.linear_vars)}
    coefficients = dict.fromkeys(variables, 0.0)
    for sign, part in ((1, left), (-1, right)):
        for variable, coefficient in zip(part.linear_vars, part.linear_coefs, strict=True):
            coefficients[id(variable)] += sign * coefficient
    upper = right.constant - left.constant
    lower = upper if isinstance(row, EqualityExpression) else -math.inf
    return LinearRow(row, list(variables.values()), list(coefficients.values()), lower, upper)


def terms_of(part: PyomoPart, whole: str = "row") -> PyomoPart:
    """Pyomo's linear form of a `part` of some `whole`. Raises a `TypeError` or a `ValueError` if it has none."""
    terms = generate_standard_repn(part, quadratic=False)
    if not terms.is_linear():
        raise TypeError(f"the {whole} is not linear: write z[m, i, n, j] for x[m, i] * y[n, j]")
    if math.isnan(value(terms.constant)) or not all(map(math.isfinite, terms.linear_coefs)):
        raise ValueError(f"the {whole} holds a value that is not finite")
    return terms
