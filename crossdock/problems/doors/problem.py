"""The data of a door assignment problem, and its one evaluator."""

import hashlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, is_whole
from crossdock.errors import InputError
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.evaluation import Evaluation

MAX_TRUCKS = 5_000
MAX_DOORS = 2_000
MAX_VALUE = 1e15
CAPACITY_TOLERANCE = 1e-9
"""Fractional loads may pass a capacity by this share, so that 0.1 + 0.2 fits a door of 0.3."""


@dataclass(frozen=True, eq=False)
class Side:
    """The problem as seen from the inbound or the outbound side, so that code is written once for both."""

    name: str
    truck: str
    """What a truck of this side is called: origin or destination."""
    flows: Floats
    """This side's trucks by the other side's."""
    distances: Floats
    """This side's doors by the other side's."""
    capacity: Floats

    @property
    def trucks(self) -> int:
        return len(self.flows)

    @property
    def doors(self) -> int:
        return len(self.capacity)

    @cached_property
    def volumes(self) -> Floats:
        return _frozen(self.flows.sum(axis=1))

    @cached_property
    def limit(self) -> Floats:
        """The greatest load that the evaluator accepts at each door. Always finite."""
        capacity = np.minimum(self.capacity, self.volumes.sum())
        if is_whole(self.volumes):
            return _frozen(np.floor(capacity + CAPACITY_TOLERANCE))
        return _frozen(capacity * (1 + CAPACITY_TOLERANCE))

    def loads(self, doors: Sequence[int]) -> Floats:
        return np.bincount(doors, weights=self.volumes, minlength=self.doors).astype(np.float64)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class DoorProblem:
    """Give each origin an inbound door and each destination an outbound one, at the least flow x distance.

    `flows` is origins by destinations, and `distances` inbound by outbound doors. A capacity is one
    number for each door, or one for all; `math.inf` means no limit.
    """

    flows: Floats
    distances: Floats
    inbound_capacity: Floats
    outbound_capacity: Floats
    name: str

    def __init__(
        self,
        flows: ArrayLike,
        distances: ArrayLike,
        inbound_capacity: ArrayLike,
        outbound_capacity: ArrayLike,
        name: str = "",
    ) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "flows", _matrix(flows, "flows", MAX_TRUCKS))
        object.__setattr__(self, "distances", _matrix(distances, "distances", MAX_DOORS))
        capacities = {"inbound_capacity": inbound_capacity, "outbound_capacity": outbound_capacity}
        for (key, values), doors in zip(capacities.items(), self.distances.shape, strict=True):
            object.__setattr__(self, key, _capacities(values, key, doors))

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        return (
            Side("inbound", "origin", self.flows, self.distances, self.inbound_capacity),
            Side("outbound", "destination", self.flows.T, self.distances.T, self.outbound_capacity),
        )

    @property
    def inbound(self) -> Side:
        return self.sides[0]

    @property
    def outbound(self) -> Side:
        return self.sides[1]

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """M, N, I, J: the numbers of origins, destinations, inbound doors and outbound doors."""
        return self.inbound.trucks, self.outbound.trucks, self.inbound.doors, self.outbound.doors

    @cached_property
    def total_flow(self) -> float:
        return float(self.flows.sum())

    @cached_property
    def whole_costs(self) -> bool:
        """Whether every plan costs a whole number, so that a bound may be rounded up."""
        return is_whole(self.flows) and is_whole(self.distances)

    @cached_property
    def digest(self) -> str:
        """Equal for equal numbers, whatever the name or the file format."""
        arrays = (self.flows, self.distances, self.inbound_capacity, self.outbound_capacity)
        data = repr(self.shape).encode() + b"".join(array.astype("<f8").tobytes() for array in arrays)
        return hashlib.sha256(data).hexdigest()[:16]

    def evaluate(self, plan: Mapping[str, Sequence[int]]) -> Evaluation:
        """The plan's cost and every capacity that it breaks."""
        doors = DoorPlan.of(plan).sides
        violations = []
        for side, assigned in zip(self.sides, doors, strict=True):
            _check_fits(side, assigned)
            loads = side.loads(assigned)
            violations += [
                f"{side.name} door {door} holds {loads[door]:.12g} and has room for {side.capacity[door]:.12g}"
                for door in np.flatnonzero(loads > side.limit)
            ]
        cost = float((self.flows * self.distances[np.ix_(*doors)]).sum())
        return Evaluation(cost, tuple(violations))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DoorProblem) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return "DoorProblem({!r}, {} origins, {} destinations, {} + {} doors)".format(self.name, *self.shape)


def _check_fits(side: Side, doors: Sequence[int]) -> None:
    if len(doors) != side.trucks:
        raise InputError(f"the plan has {len(doors)} {side.truck}s and the instance {side.trucks}")
    for truck, door in enumerate(doors):
        if not 0 <= door < side.doors:
            raise InputError(
                f"the plan puts {side.truck} {truck} at door {door}, "
                f"but the {side.name} doors are 0 to {side.doors - 1}"
            )


def _matrix(values: ArrayLike, name: str, most: int) -> Floats:
    array = _numbers(values, name, MAX_VALUE)
    if array.ndim != 2 or array.size == 0:
        raise InputError(f"{name} must be a matrix with at least one row and one column")
    if max(array.shape) > most:
        raise InputError(f"{name} is {array.shape[0]} x {array.shape[1]}, and the limit is {most} a side")
    return _frozen(array)


def _capacities(values: ArrayLike, name: str, doors: int) -> Floats:
    array = _numbers(values, name, math.inf)
    if array.shape not in ((), (doors,)):
        raise InputError(f"{name} has {array.size} values, and the distances have {doors} doors on that side")
    return _frozen(np.broadcast_to(array, doors).copy())


def _numbers(values: ArrayLike, name: str, most: float) -> Floats:
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length") from None
    wrong = np.argwhere(~((array >= 0) & (array <= most)))
    if len(wrong):
        value = array[tuple(wrong[0])]
        place = "".join(f"[{index}]" for index in wrong[0])
        cause = "negative" if value < 0 else f"above {most:g}" if math.isfinite(value) else "not finite"
        raise InputError(f"{name}{place} is {value:g}, which is {cause}")
    array += 0.0  # turns -0.0 into 0.0, for the digest
    return array


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array
