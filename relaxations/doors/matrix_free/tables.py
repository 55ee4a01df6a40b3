"""From an LP's families of rows to the kernel's tables, and from the kernel's duals back to the families'.

The mean of a solution and its mirror image is as good as either. So a variable and its image become one column, and a
row and its image one row, each of which is their sum. With half the step, the method then does what it would do on the
whole LP, in half the time.

The rows with z are scaled to the length 1 in z. Those of one family share no z, so k families have a norm of at most
the root of k. Each x and y is in many more rows than a z, and its step is shortened to match.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.machine.lanes import padded
from crossdock.problems.doors.mirror import mirror_of
from crossdock.relaxations.doors.matrix_free.blocks import ArrayLp
from crossdock.relaxations.doors.matrix_free.iteration import (
    MEASURES,
    Iterate,
    Paths,
    RowLines,
    Sides,
    SingleRows,
    Terms,
    Vector,
)
from crossdock.relaxations.doors.matrix_free.rows import AXES, VARIABLES, Rows, along, shape_of, summed_to

_CHOICE_WEIGHT = 1.5
"""The squared length of a column of x or y in the rows with z, once it is scaled by its step."""
_CHOICE_WEIGHT_UNDER_BOUNDS = 15.0
"""The same where each z has rows of its own. Few of those bind, so the length is far from what holds x and y back."""
_SINGLE_WEIGHT = 0.3
"""The squared length to which a row without z is scaled."""
_BYTES_A_NUMBER = np.float32().itemsize
_BYTES_A_LINE = 400
"""For the tables of a line of z, and for making them."""


class _Orbits(NamedTuple):
    """The entries of an array, where an entry and its mirror image count as one."""

    number: Ints
    """In the shape of the array, the orbit of each entry."""
    first: Ints
    """By orbit, the place of its first entry in the flat array."""
    size: Ints
    """By orbit, 1 or 2."""

    def sums(self, values: Floats | float) -> Float32s:
        """By orbit, the sum of these `values`, which broadcast to the array and are equal within an orbit."""
        return np.array(self.size * np.broadcast_to(values, self.number.shape).flat[self.first], dtype=np.float32)

    def places(self, by_entry: Ints | int) -> Ints:
        """By orbit, what its first entry has among these places `by_entry`, which broadcast to the array."""
        return np.broadcast_to(by_entry, self.number.shape).flat[self.first]

    @property
    def steps(self) -> Float32s:
        """By orbit, its share of a step."""
        return (1 / self.size).astype(np.float32)


class _Placed(NamedTuple):
    """A family of rows within the kernel's duals."""

    rows: Rows
    orbits: _Orbits
    """Of its lines if it has lines, and else of its rows."""
    places: Ints
    """By entry of `orbits.number`, where that line starts or that row is."""
    scale: Floats | float
    """The factor of each row."""


def bytes_needed(lp: ArrayLp, parts: int) -> int:
    """Roughly the most memory that the method takes for `lp` with so many `parts`, if it has no mirror."""
    M, I, J, N = lp.sizes
    sizes = (M, I, J, padded(N))
    rows = sum(family.count(sizes) for family in lp.families)
    return _BYTES_A_NUMBER * (3 * math.prod(sizes) + (parts + 6) * rows) + _BYTES_A_LINE * M * I * J


def _has_lines(rows: Rows) -> bool:
    return "z" in rows.coefficients and "n" in rows.indices


class Tables:
    """An LP as the kernel holds it, at its first point: x and y spread evenly, and all duals zero.

    Args:
        lp: The LP.
        parts: Among how many threads the work is divided.

    Attributes:
        state: What the kernel works on.
        cost_unit: A cost of 1 in the kernel is this much in the LP, above `lp.width` for each unit of flow.
        norm: The scaled rows have no larger norm, so the product of the two steps must stay below 1 / norm ** 2.
        first_weight: A guess at the length of the optimal duals, divided by that of the optimal values.
    """

    def __init__(self, lp: ArrayLp, parts: int) -> None:
        M, I, J, N = lp.sizes
        self._lp, self._width = lp, padded(N)
        self._mirror = mirror_of(lp.problem)
        flows, distances = lp.problem.flows, lp.problem.distances - lp.width
        flow_unit, distance_unit = float(flows.max()) or 1.0, float(distances.max()) or 1.0
        flows, distances = flows / flow_unit, distances / distance_unit
        self.cost_unit = flow_unit * distance_unit

        # The lines of y come first among the choices. Those of mirror images are left over, and never used.
        self._orbits_of = {"x": self._orbits("mi"), "y": self._orbits("j")}
        x, y = self._orbits_of.values()
        self._choices: dict[str, Ints] = {
            "x": J * self._width + x.number,
            "y": y.number * self._width + along("n", np.arange(N)),
        }
        has_bounds = any(len(rows.indices) == len(AXES) for rows in lp.families)
        self._choice_weight = _CHOICE_WEIGHT_UNDER_BOUNDS if has_bounds else _CHOICE_WEIGHT
        self._choice_steps = {variable: self._choice_step(variable) for variable in "xy"}
        self._families, rows = self._placed()

        self.norm = _norm(lp.families, self._choice_weight)
        self.first_weight = float(np.linalg.norm(flows) * np.linalg.norm(distances)) / math.sqrt(M * N / I) or 1.0

        evenly = {name: own / own.sum(axis=(1, 2), keepdims=True).clip(min=1) for name, own in lp.allowed.items()}
        choices = self._by_choice(evenly)
        routes = self._orbits("mij")
        z = np.tile(self._lines(np.full(N, lp.has_one_path / (I * J))), len(routes.size))
        copies = {name: own.size[own.number] for name, own in self._orbits_of.items()}
        steps = self._by_choice({name: self._choice_steps[name] / copies[name] for name in "xy"})
        self.state = Iterate(
            paths=self._paths(routes, distances, spare_row=rows),
            row_lines=self._row_lines(),
            singles=self._single_rows(len(choices), rows),
            flows=self._lines(flows),
            volumes=self._lines(lp.problem.outbound.volumes / (lp.problem.outbound.volumes.max() or 1.0)),
            is_real=self._lines(np.ones(N)),
            choice_limit=self._by_choice(lp.allowed),
            choice_step=np.where(steps > 0, steps, np.float32(1)),
            z=Vector(z, z.copy()),
            choices=Vector(choices, choices.copy()),
            duals=Vector(*np.zeros((2, rows + 1), dtype=np.float32)),
            reflected=np.zeros_like(choices),
            sums=np.zeros((parts, rows + 1), dtype=np.float32),
            prices=np.zeros((parts, len(choices)), dtype=np.float32),
            measures=np.zeros((parts, MEASURES)),
        )

    def duals(self) -> dict[str, Floats]:
        """By the name of each family, its duals in the LP's own units. Those of inequalities are not negative."""
        now, N = self.state.duals.now, self._lp.sizes[-1]
        duals = {}
        for rows, _, places, scale in self._families:
            own = now[places + np.arange(N) if _has_lines(rows) else places]
            signed = own if rows.is_equation else own.clip(min=0)
            duals[rows.name] = np.multiply(signed, self.cost_unit * scale, dtype=np.float64)
        return duals

    def _orbits(self, indices: str) -> _Orbits:
        shape = shape_of(indices, self._lp.sizes)
        entries = images = np.arange(math.prod(shape)).reshape(shape)
        for axis, (index, doors) in enumerate(zip("ij", self._mirror, strict=True), start=1):
            if index in indices:
                images = images.take(doors, axis=axis)
        first, number, size = np.unique(np.minimum(entries, images), return_inverse=True, return_counts=True)
        return _Orbits(number.reshape(shape), first, size)

    def _lines(self, values: Floats) -> Float32s:
        """These `values`, whose last axis is the destinations, as padded lines in a flat array."""
        lines = np.zeros((*values.shape[:-1], self._width), dtype=np.float32)
        lines[..., : values.shape[-1]] = values
        return lines.ravel()

    def _by_choice(self, values: dict[str, Floats]) -> Float32s:
        """The `values` of x and y in one array, with zeros in its unused places."""
        joined = np.zeros(self._choices["x"].max() + 1, dtype=np.float32)
        for variable, places in self._choices.items():
            joined[places] = values[variable]
        return joined

    def _z_scale(self, rows: Rows) -> float:
        """The factor that gives each of these `rows` the length 1 in z."""
        terms = math.prod(self._lp.sizes) / rows.count(self._lp.sizes)
        return 1 / (math.sqrt(terms * np.mean(np.square(rows.coefficients["z"]))) or 1.0)

    def _choice_step(self, variable: str) -> Floats:
        """For each x or y, the step that gives its column the squared length that is wanted."""
        sizes = self._lp.sizes
        shape = shape_of(VARIABLES[variable], sizes)
        squared_length = np.zeros(shape)
        for rows in self._lp.families:
            if {"z", variable} <= rows.coefficients.keys():
                squares = np.square(self._z_scale(rows) * rows.coefficients[variable])
                squared_length += summed_to(shape, np.broadcast_to(squares, shape_of(rows.indices, sizes)))
        steps: Floats = self._choice_weight / squared_length.clip(min=1)
        return steps

    def _single_scale(self, rows: Rows) -> Floats:
        """For `rows` without z, the factor that gives each the squared length `_SINGLE_WEIGHT`."""
        shape = shape_of(rows.indices, self._lp.sizes)
        squared_length = np.zeros(shape)
        for variable, coefficients in rows.coefficients.items():
            squared_length += summed_to(shape, np.square(coefficients) * self._choice_steps[variable])
        return np.sqrt(_SINGLE_WEIGHT / np.where(squared_length > 0, squared_length, 1))

    def _placed(self) -> tuple[list[_Placed], int]:
        """The families, those with lines first, and the number of all their duals."""
        placed, count = [], 0
        for rows in sorted(self._lp.families, key=_has_lines, reverse=True):
            length = self._width if _has_lines(rows) else 1
            orbits = self._orbits(rows.indices.replace("n", "") if _has_lines(rows) else rows.indices)
            scale = self._z_scale(rows) if "z" in rows.coefficients else self._single_scale(rows)
            placed.append(_Placed(rows, orbits, count + length * orbits.number, scale))
            count += length * len(orbits.size)
        return placed, count

    def _paths(self, routes: _Orbits, distances: Floats, spare_row: int) -> Paths:
        """The table for the lines of z, which are these `routes`. Without a single row, they are in the `spare_row`."""
        with_lines = [family for family in self._families if _has_lines(family.rows)]
        lines = np.zeros((len(routes.size), len(with_lines)), dtype=np.int64)
        coefficients = np.zeros(lines.shape, dtype=np.float32)
        for column, (rows, _, places, scale) in enumerate(with_lines):
            lines[:, column] = routes.places(places)
            coefficients[:, column] = routes.sums(scale * rows.coefficients["z"])

        single, single_coefficient = routes.places(spare_row), routes.sums(0.0)
        for rows, _, places, scale in self._families:
            if "z" in rows.coefficients and not _has_lines(rows):  # only the lifted outbound capacities are such
                single = routes.places(places)
                single_coefficient = routes.sums(scale * np.max(rows.coefficients["z"]))

        flows = routes.places(along("m", np.arange(self._lp.sizes[0])) * self._width)
        distance = routes.sums(along("ij", distances))
        return Paths(flows, distance, routes.steps, lines, coefficients, single, single_coefficient)

    def _row_lines(self) -> RowLines:
        families = [family for family in self._families if _has_lines(family.rows)]
        terms = []
        for variable, choices in self._choices.items():
            places, coefficients = [], []
            for rows, orbits, _, scale in families:
                places.append(orbits.places(choices[..., :1] if variable in rows.coefficients else 0))
                coefficients.append(orbits.sums(scale * rows.coefficients.get(variable, 0.0)))
            terms.append(Terms(_joined(places).astype(np.int64), _joined(coefficients).astype(np.float32)))
        return RowLines(terms[0], terms[1], _sides(families))

    def _single_rows(self, choices: int, all_rows: int) -> SingleRows:
        """The table for the rows without lines, with so many `choices`, and with `all_rows` duals in all."""
        families = [family for family in self._families if not _has_lines(family.rows)]
        first = all_rows - sum(len(family.orbits.size) for family in families)
        matrix = sparse.csr_array((all_rows - first, choices))
        for rows, _, places, scale in families:
            for variable in sorted(rows.coefficients.keys() - {"z"}):
                terms = np.broadcast_arrays(scale * rows.coefficients[variable], places, self._choices[variable])
                values, in_rows, in_columns = map(np.ravel, terms)
                matrix += sparse.csr_array((values, (in_rows - first, in_columns)), shape=matrix.shape)
        starts, columns = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64)
        return SingleRows(starts, columns, matrix.data.astype(np.float32), _sides(families))


def _sides(families: list[_Placed]) -> Sides:
    limits = [orbits.sums(scale * rows.limit) for rows, orbits, _, scale in families]
    least_duals = [orbits.sums(-math.inf if rows.is_equation else 0.0) for rows, orbits, _, _ in families]
    steps = [family.orbits.steps for family in families]
    return Sides(*(_joined(parts).astype(np.float32) for parts in (limits, least_duals, steps)))


def _joined(parts: Sequence[ArrayLike]) -> Floats:
    """The `parts`, of which there may be none, in one array."""
    return np.concatenate([[], *parts])


def _norm(families: list[Rows], choice_weight: float) -> float:
    """A bound on the norm of the scaled rows, from those of three parts: in z, beside z, and without z."""
    with_z = [rows.coefficients.keys() for rows in families if "z" in rows.coefficients]
    beside_z = choice_weight * max((len(variables) - 1 for variables in with_z), default=0)
    without_z = _SINGLE_WEIGHT * (len(families) - len(with_z))
    return float(np.linalg.norm(np.sqrt([[len(with_z), beside_z], [0, without_z]]), 2)) or 1.0
