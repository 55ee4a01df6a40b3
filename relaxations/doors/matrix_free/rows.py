"""A family of rows as an operation on arrays."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from crossdock.arrays import Floats

AXES = "mijn"
"""The indices of z, in the order of every array's axes."""
VARIABLES = {"x": "mi", "y": "jn", "z": AXES}
"""The indices of each variable."""

Shape = tuple[int, ...]
_Number = TypeVar("_Number", bound=np.generic)


def shape_of(indices: str, sizes: Shape) -> Shape:
    """The shape of an array that depends on these `indices`, if z has these `sizes`."""
    return tuple(size if axis in indices else 1 for axis, size in zip(AXES, sizes, strict=True))


def along(indices: str, values: NDArray[_Number]) -> NDArray[_Number]:
    """These `values`, whose axes are the `indices` in the order of `AXES`, with a length of 1 along the others."""
    return np.expand_dims(values, [place for place, axis in enumerate(AXES) if axis not in indices])


def summed_to(shape: Shape, values: Floats) -> Floats:
    """The `values` added up along each axis on which `shape` has the length 1."""
    sums: Floats = values.sum(axis=tuple(np.flatnonzero(np.array(shape) == 1)), keepdims=True)
    return sums


@dataclass(frozen=True)
class Rows:
    """One row for each value of some indices: the sum over the other indices of coefficient x variable <= limit.

    A variable is only summed over indices that it has. So with the indices `mni`, the coefficient 1 for z and -1 for x
    give the sum over j of z[m, i, j, n], less x[m, i].
    """

    name: str
    """That of the model's component with the same rows."""
    indices: str
    """Those of the rows, in the order that the component has them in."""
    coefficients: dict[str, Floats | float]
    """For each variable that the rows have, its coefficients. They broadcast to the shape of z."""
    limit: Floats | float = 0.0
    """The right-hand sides, which broadcast to the shape of the rows."""
    is_equation: bool = False
    """Whether the rows hold with equality."""

    def excess(self, point: dict[str, Floats]) -> Floats:
        """By row, its left side less its limit at a `point`, which has the values of x, y and z by those names."""
        shape = shape_of(self.indices, point["z"].shape)
        excess = np.zeros(shape) - self.limit
        for variable, coefficients in self.coefficients.items():
            excess += summed_to(shape, coefficients * point[variable])
        return excess

    def prices(self, variable: str, duals: Floats, origins: slice = slice(None)) -> Floats:
        """What these rows add to the costs of a `variable` at their `duals`. It broadcasts to the variable's shape.

        For z, which is large, that can be had for only some `origins`.
        """
        terms = of_origins(origins, self.coefficients[variable]) * of_origins(origins, duals)
        return terms if variable == "z" else summed_to(shape_of(VARIABLES[variable], terms.shape), terms)

    def largest_terms(self, sizes: Shape) -> float:
        """No row's terms and limit add up to more than this in size, if z has these `sizes`."""
        largest = float(np.abs(self.limit).max())
        for variable, coefficients in self.coefficients.items():
            summed = "".join(set(VARIABLES[variable]) - set(self.indices))
            largest += math.prod(shape_of(summed, sizes)) * float(np.abs(coefficients).max())
        return largest

    def as_in_the_model(self, values: Floats) -> Floats:
        """These `values`, one for each row, with the component's indices as their axes."""
        absent = tuple(place for place, axis in enumerate(AXES) if axis not in self.indices)
        present = [axis for axis in AXES if axis in self.indices]
        return values.squeeze(absent).transpose([present.index(axis) for axis in self.indices])

    def count(self, sizes: Shape) -> int:
        """How many rows there are if z has these `sizes`."""
        return math.prod(shape_of(self.indices, sizes))


def of_origins(origins: slice, values: Floats | float) -> Floats:
    """The part of these `values` that belongs to some `origins`. That is all of them if they are the same for all."""
    array = np.asarray(values)
    return array[origins] if array.ndim and len(array) > 1 else array
