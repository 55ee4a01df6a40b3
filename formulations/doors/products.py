"""Multiplying a family's rows by the variables of the other side, as the thesis does with the capacities."""

import inspect
import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from crossdock.errors import InputError
from crossdock.faults import ScriptError, is_ours, name_of
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.values import LpPoint, require_all_paths, set_values
from crossdock.formulations.inequalities import is_separator
from crossdock.formulations.linear_rows import LinearRow, rows_of
from crossdock.job import Family
from crossdock.problems.doors.problem import DoorProblem
from crossdock.scripts.families import resolve
from crossdock.solvers.matrix import PyomoPart

_ZERO = 1e-6
"""A smaller value of a variable is rounding."""


def products(family: Family | str) -> Family:
    """A family with each row on x times each y, and each row on y times each x. A product of x and y is written as z.

    This is the step by which the thesis gets its lifted capacities from the plain ones. The products of valid rows are
    valid, since no variable is negative.

    The products of a separator are a separator. For each y[n, j] above zero, `family` is shown the x that the LP has
    if n is at j, which is z[:, :, n, j] / y[n, j], and its rows on x are multiplied by that y. The same goes for x.

    Args:
        family: A function, a built-in name, or `FILE.py:NAME`. Each of its rows must be on x alone or on y alone.

    Returns:
        A family with the same parameters, whose name is that of `family` with `_products` after it.

    Example:
        >>> problem = cd.generate("6x3S20")
        >>> plain = cd.bound(problem, "lp:M20", inequalities="conflicts")
        >>> plain.bound < cd.bound(problem, "lp:M20", inequalities=cd.products("conflicts")).bound
        True
    """
    if not (callable(family) or isinstance(family, str)):
        raise InputError(f"products takes one family, and not {type(family).__name__}")
    return _Products(*resolve(family))


class _Products:
    """What `products` returns. Unlike a closure it can be pickled."""

    def __init__(self, family: Family) -> None:
        self._family = family
        self.__name__ = f"{name_of(family)}_products"
        self.__signature__ = inspect.signature(family)
        if not is_ours(family):  # a bound then rests on a user's code, and its result must say so
            self.__module__ = getattr(family, "__module__", "")

    def __call__(self, model: DoorModel, problem: DoorProblem, *lp: LpPoint, **given: object) -> Iterator[PyomoPart]:
        require_all_paths(model, self.__name__)
        family = partial(self._family, **given)
        if is_separator(family):
            yield from self._separated(family, model, problem, *lp)
            return
        for row in rows_of(family, model, problem):
            others = model.y if self._side_of(row, model) is model.x else model.x
            for other in others.values():
                yield from _times(row, other, model)

    def _separated(self, family: Family, model: DoorModel, problem: DoorProblem, lp: LpPoint) -> Iterator[PyomoPart]:
        sides = [(model.x, lp.x, model.y, lp.y, lp.z), (model.y, lp.y, model.x, lp.x, lp.z.transpose(2, 3, 0, 1))]
        for variables, values, others, other_values, z in sides:
            for truck, door in np.argwhere(other_values > _ZERO).tolist():
                given_other = z[:, :, truck, door] / other_values[truck, door]
                x, y = (given_other, lp.y) if variables is model.x else (lp.x, given_other)
                set_values(variables, given_other)
                for row in rows_of(family, model, problem, LpPoint(x, y, np.multiply.outer(x, y))):
                    if self._side_of(row, model) is variables:
                        yield from _times(row, others[truck, door], model)
            set_values(variables, values)

    def _side_of(self, row: LinearRow, model: DoorModel) -> PyomoPart:
        """Which of x and y the `row` is on."""
        for variables in (model.x, model.y):
            if all(variable.parent_component() is variables for variable in row.variables):
                return variables
        raise ScriptError(f"{self.__name__} needs rows on x alone or on y alone, and {row.name} is neither")


def _times(row: LinearRow, other: PyomoPart, model: DoorModel) -> Iterator[PyomoPart]:
    """The `row` times a variable of the `other` side."""
    if other.parent_component() is model.y:
        paths = [model.z[variable.index() + other.index()] for variable in row.variables]
    else:
        paths = [model.z[other.index() + variable.index()] for variable in row.variables]
    total = sum(coefficient * path for coefficient, path in zip(row.coefficients, paths, strict=True))
    if row.lower == row.upper:
        yield total == row.upper * other
        return
    if math.isfinite(row.upper):
        yield total <= row.upper * other
    if math.isfinite(row.lower):
        yield total >= row.lower * other
