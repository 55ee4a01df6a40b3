"""The rows of each built-in block as operations on arrays, and a formulation's LP as a list of those."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats
from crossdock.formulations.doors import blocks, compact
from crossdock.formulations.doors.formulation import Block, Formulation
from crossdock.problems.doors.line import require_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.matrix_free.rows import Rows, Shape, along


def _one_door_each(problem: DoorProblem) -> Iterator[Rows]:
    yield Rows("origin_door", "m", {"x": 1}, limit=1, is_equation=True)
    yield Rows("destination_door", "n", {"y": 1}, limit=1, is_equation=True)


def _z_below_x_and_y(problem: DoorProblem) -> Iterator[Rows]:
    yield Rows("z_below_x", "minj", {"z": 1, "x": -1})
    yield Rows("z_below_y", "minj", {"z": 1, "y": -1})


def _z_above_x_plus_y(problem: DoorProblem) -> Iterator[Rows]:
    yield Rows("z_above_x_plus_y", "minj", {"z": -1, "x": 1, "y": 1}, limit=1)


def _one_path_each(problem: DoorProblem) -> Iterator[Rows]:
    yield Rows("one_path", "mn", {"z": 1}, limit=1, is_equation=True)


def _z_sums_to_x_and_y(problem: DoorProblem) -> Iterator[Rows]:
    yield Rows("z_sums_to_y", "mnj", {"z": 1, "y": -1}, is_equation=True)
    yield Rows("z_sums_to_x", "mni", {"z": 1, "x": -1}, is_equation=True)


def _door_capacity(problem: DoorProblem) -> Iterator[Rows]:
    s, S = _volumes_and_capacities(problem.inbound, "m", "i")
    r, R = _volumes_and_capacities(problem.outbound, "n", "j")
    yield Rows("inbound_capacity", "i", {"x": s}, limit=S)
    yield Rows("outbound_capacity", "j", {"y": r}, limit=R)


def _lifted_capacity(problem: DoorProblem) -> Iterator[Rows]:
    s, S = _volumes_and_capacities(problem.inbound, "m", "i")
    r, R = _volumes_and_capacities(problem.outbound, "n", "j")
    yield Rows("lifted_inbound", "inj", {"z": s, "y": -S})
    yield Rows("lifted_outbound", "jmi", {"z": r, "x": -R})


def _door_rules(problem: DoorProblem) -> Iterator[Rows]:
    """A door that a truck may not take is a bound on its variable, and no row."""
    for side, variable, door in zip(problem.sides, "xy", "ij", strict=True):
        if (side.places < side.trucks).any():
            yield Rows(
                f"{side.name}_max_trucks", door, {variable: 1}, limit=along(door, side.places.astype(np.float64))
            )


def _move_limit(problem: DoorProblem) -> Iterator[Rows]:
    if problem.move_limit:
        inbound, outbound = (is_move.astype(np.float64) for is_move in problem.move_limit.is_move)
        yield Rows("max_moves", "", {"x": along("mi", inbound), "y": along("jn", outbound.T)}, problem.move_limit.most)


def _volumes_and_capacities(side: Side, truck: str, door: str) -> tuple[Floats, Floats]:
    volumes, capacities = map(np.array, blocks.volumes_and_capacities(side))
    return along(truck, volumes), along(door, capacities)


ROWS_OF: dict[Block, Callable[[DoorProblem], Iterator[Rows]]] = {
    blocks.one_door_each: _one_door_each,
    blocks.z_below_x_and_y: _z_below_x_and_y,
    blocks.z_above_x_plus_y: _z_above_x_plus_y,
    blocks.one_path_each: _one_path_each,
    blocks.z_sums_to_x_and_y: _z_sums_to_x_and_y,
    blocks.door_capacity: _door_capacity,
    blocks.lifted_capacity: _lifted_capacity,
    blocks.door_rules: _door_rules,
    blocks.move_limit: _move_limit,
}
"""By block, the function that gives its rows for an instance."""

_RULES = (blocks.door_rules, blocks.move_limit)
"""Every model has these."""
_WITHOUT_Z = {blocks.one_door_each, blocks.door_capacity, *_RULES}
_COMPACT = (compact.paths_with_flow, compact.gap_crossings)


def blocks_with_rows(formulation: Formulation) -> list[Block] | None:
    """The blocks whose rows make the LP of `formulation`, or None if it has one that only Pyomo can build.

    Given x and y that add up to 1, both compact costs charge each pair of trucks the cheapest way from the one's doors
    to the other's. That is what `linear_cost` does with `z_sums_to_x_and_y`, so the LPs have the same value.
    """
    costs = [block for block in formulation if block not in ROWS_OF]
    others = list(dict.fromkeys([*(block for block in formulation if block in ROWS_OF), *_RULES]))
    if costs == [blocks.linear_cost]:
        return others
    if len(costs) == 1 and costs[0] in _COMPACT and blocks.one_door_each in others and _WITHOUT_Z.issuperset(others):
        return [blocks.z_sums_to_x_and_y, *others]
    return None


@dataclass(frozen=True)
class ArrayLp:
    """Minimise the sum of f[m, n] d[i, j] z[m, i, j, n] within some rows, with x, y and z between 0 and 1."""

    problem: DoorProblem
    """The instance. Its door rules hold some x and y at zero."""
    families: list[Rows]
    """All the rows."""
    has_one_door: bool
    """Whether the rows make each truck's x or y add up to 1."""
    has_one_path: bool
    """Whether they make the z of each pair of trucks add up to 1."""

    @classmethod
    def of(cls, formulation: Formulation, problem: DoorProblem) -> "ArrayLp":
        """The LP of a `formulation` for which `blocks_with_rows` has an answer, on `problem`."""
        if compact.gap_crossings in formulation:
            require_line(problem)
        chosen = blocks_with_rows(formulation) or []
        families = [rows for block in chosen for rows in ROWS_OF[block](problem)]
        one_door, one_path, sums = (
            block in chosen for block in (blocks.one_door_each, blocks.one_path_each, blocks.z_sums_to_x_and_y)
        )
        return cls(problem, families, one_door or (sums and one_path), one_path or (sums and one_door))

    @property
    def sizes(self) -> Shape:
        """The shape of z."""
        M, N, I, J = self.problem.shape
        return M, I, J, N

    @property
    def allowed(self) -> dict[str, Floats]:
        """The upper bounds of x and of y."""
        inbound, outbound = (side.allowed.astype(np.float64) for side in self.problem.sides)
        return {"x": along("mi", inbound), "y": along("jn", outbound.T)}

    @property
    def width(self) -> float:
        """The distance that every unit of flow is sure to be charged. The method only works on what is above it."""
        return float(self.problem.distances.min()) if self.has_one_path else 0.0
