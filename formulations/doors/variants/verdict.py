"""The evaluator's part for variants. It finds the cheapest values of their own variables under a plan."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from crossdock.arrays import Bools, Floats, Ints
from crossdock.errors import InputError
from crossdock.formulations.doors.variants.variation import ONE, Variation
from crossdock.job import Job
from crossdock.problems.doors.plan import DoorPlan
from crossdock.solvers.backend import Answer, Settings
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.rows import extremes_by_column, largest_by_row
from crossdock.solvers.run import solve_matrix
from crossdock.stopping import Stop

MOST_SECONDS = 10.0
"""For the own variables under one plan."""

_SOLVER_TOLERANCE = 1e-5
"""A solver's values miss no row by this share of the sizes of its terms, unless they are not really whole."""
_ROUNDING = 1e-12
"""A row may be missed by this share of the sizes of its terms, so that 0.1 + 0.2 keeps a limit of 0.3."""
_WIDEST_RANGE = 2.0**20
"""Of the constants of rows, for which one unit of a variable can suit them all."""


class Verdict(NamedTuple):
    """What a variation makes of a plan."""

    values: Floats
    """By column of the variation."""
    parts: dict[str, float]
    """What the plan pays, by name."""
    broken: Ints
    """The places of the rows that it breaks."""
    violations: tuple[str, ...]
    """The same in words."""


@lru_cache(maxsize=8)  # a search asks about its present plan again and again
def verdict_on(variation: Variation, plan: DoorPlan) -> Verdict:
    """Judge a `plan` by the rows and costs of a `variation`.

    Raises:
        InputError: The own variables can make the cost fall for ever, their bounds leave them no value, or they are
            beyond the solver.
    """
    products = variation.products_under(plan)
    own, is_kept = np.zeros(0), True
    if variation.variables:
        own, is_kept = _own_values(variation, products)
    values = np.append(products, own)

    excess = excesses(variation, values)
    if is_kept:  # the solver has judged the rows with own variables, by its own tolerance
        _require_whole_values_to_hold(variation, values, excess)
        excess[_has_own_variables(variation)] = 0.0
    elif not excess.any():
        excess[np.flatnonzero(_has_own_variables(variation))[-1]] = math.ulp(0.0)
    broken = np.flatnonzero(excess)
    violations = tuple(
        f"the row {variation.row_names[row].row} of {variation.row_names[row].variant} is broken by {excess[row]:.6g}"
        for row in broken.tolist()
    )
    parts = dict.fromkeys(variation.cost_names, 0.0)
    for name, term in zip(variation.cost_names, (variation.costs @ values).tolist(), strict=True):
        parts[name] += term
    return Verdict(values, parts, broken, violations)


def excesses(variation: Variation, values: Floats) -> Floats:
    """By row of a `variation`, by how much these `values` of its columns break it, or zero if rounding may be all."""
    sums = variation.rows @ values
    excess = np.maximum(sums - variation.row_upper, variation.row_lower - sums)
    return np.where(excess > _ROUNDING * (abs(variation.rows) @ np.abs(values)), excess, 0.0)


def _require_whole_values_to_hold(variation: Variation, values: Floats, excess: Floats) -> None:
    """A solver takes 1e-7 for a binary of 0, which beside a huge coefficient lets a row pass that the 0 breaks."""
    is_integer = np.append(np.zeros(len(variation.products)), [own.is_integer for own in variation.variables])
    for row in np.flatnonzero(excess).tolist() if is_integer.any() else ():
        coefficients = abs(variation.rows[[row]])
        size = max((coefficients @ np.abs(values)).item(), coefficients.data.min(initial=math.inf))
        if (coefficients @ is_integer).item() and excess[row] > _SOLVER_TOLERANCE * size:
            variant, name = variation.row_names[row]
            raise InputError(
                f"the row {name} of {variant} has the coefficient {coefficients.data.max():g}, beside which the solver "
                "cannot tell its whole variables from fractions: use a smaller big M"
            )


def _has_own_variables(variation: Variation) -> Bools:
    """By row."""
    found: Bools = np.diff(variation.rows[:, len(variation.products) :].indptr) > 0
    return found


def _own_values(variation: Variation, products: Floats) -> tuple[Floats, bool]:
    """The cheapest values of the own variables at these `products`, and whether they keep the rows that hold them.

    If no values do, those are taken that break the rows least. Later rows are broken first, as the earlier ones mostly
    say what the variables mean.
    """
    left = _with_fixed_products(variation, products)
    answer = _solved(left)
    if answer.stop == "solved" and answer.values is not None:
        return answer.values[1:], True

    count = len(left.row_names)
    prices = np.linspace(2, 1, count) / largest_by_row(left.rows[:, 1:])
    without_costs = replace(left, costs=left.costs[:0], cost_names=())
    nearest = _solved(without_costs.softened(prices, "broken")).values
    if nearest is None:
        raise InputError(f"{_named(variation)}: the bounds of a variable leave it no value")
    nearest = nearest[: 1 + len(variation.variables)]
    if answer.stop != "infeasible" and not excesses(left, nearest).any():
        raise InputError(f"{_named(variation)}: the cost has no least value; give the variables in it bounds or rows")

    sums = left.rows @ nearest
    widened = replace(left, row_lower=np.minimum(left.row_lower, sums), row_upper=np.maximum(left.row_upper, sums))
    cheapest = _solved(widened).values if left.total_costs.any() else None
    return (nearest if cheapest is None else cheapest)[1:], False


def _with_fixed_products(variation: Variation, products: Floats) -> Variation:
    """The rows with own variables, and the costs of those. All that the `products` add is in the first column."""
    rows = variation.with_only_rows(np.flatnonzero(_has_own_variables(variation)))
    count = len(products)
    constants = sparse.csr_array((rows.rows[:, :count] @ products)[:, None])
    return replace(
        rows,
        products=np.array([ONE]),
        rows=sparse.hstack([constants, rows.rows[:, count:]], format="csr"),
        costs=sparse.csr_array(np.append(0.0, variation.total_costs[count:])[None, :]),
        cost_names=("own",),
    )


def as_matrix(variation: Variation) -> Matrix:
    """The rows and the whole cost of a `variation` for a solver. Each product is a column from 0 to 1."""
    lower, upper = variation.ranges
    is_integer = [False] * len(variation.products) + [variable.is_integer for variable in variation.variables]
    return Matrix(
        variables=[None] * len(lower),
        rows=[None] * len(variation.row_names),
        costs=variation.total_costs,
        constant=0.0,
        products=[],
        coefficients=variation.rows,
        row_lower=variation.row_lower,
        row_upper=variation.row_upper,
        lower=lower,
        upper=upper,
        integer=np.array(is_integer, dtype=np.bool_),
    )


def _without_wide_constants(variation: Variation) -> Variation:
    """The same rows, with the constants of the first column in their bounds if a variable meets very different ones.

    As a column, the constants give each variable its unit. But beside a huge one, a solver would drop the variables.
    """
    constants, own = variation.rows[:, [0]].toarray().ravel(), variation.rows[:, 1:]
    entries = own.tocoo()
    is_present = (constants[entries.row] != 0) & (entries.data != 0)
    sizes = np.abs(constants[entries.row][is_present] / entries.data[is_present])
    least, most = extremes_by_column(entries.col[is_present], sizes, own.shape[1])
    if (most <= _WIDEST_RANGE * np.maximum(1.0, least)).all():
        return variation
    return replace(
        variation,
        rows=sparse.hstack([sparse.csr_array((len(constants), 1)), own], format="csr"),
        row_lower=variation.row_lower - constants,
        row_upper=variation.row_upper - constants,
    )


def _solved(variation: Variation) -> Answer:
    """Always on HiGHS, so that a plan has one cost whichever solver has found it."""
    matrix = as_matrix(_without_wide_constants(variation))
    answer = solve_matrix(matrix, Settings(0.0, {}, None), Job(Stop(MOST_SECONDS), solver="highs"))
    if answer.stop == "time":
        raise InputError(
            f"{_named(variation)}: the best values of its own variables for one plan were not found in "
            f"{MOST_SECONDS:g} s, and every plan needs them: make its whole variables fewer"
        )
    return answer


def _named(variation: Variation) -> str:
    return " and ".join(variation.names)
