"""The data of a door assignment problem, and its one evaluator."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, is_whole
from crossdock.errors import InputError
from crossdock.problems.doors import checks
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.plan import SIDES, DoorPlan
from crossdock.problems.doors.rules import KINDS, DoorRule
from crossdock.problems.doors.side import Side
from crossdock.problems.evaluation import Evaluation

MAX_TRUCKS = 5_000
MAX_DOORS = 2_000

Names = Iterable[object] | None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class DoorProblem:
    """Give each origin an inbound door and each destination an outbound one, at the least flow x distance.

    `flows` is origins by destinations, and `distances` inbound by outbound doors. A capacity or a most-trucks
    count is one number for each door, or one for all; `math.inf` means no limit.
    """

    sides: tuple[Side, Side]
    name: str
    named: bool
    """Whether any truck or door has a name of its own."""
    floor: Floor | None
    """Where the doors stand, for pictures."""
    notes: tuple[str, ...]
    """What a reader had to skip or assume."""

    def __init__(
        self,
        flows: ArrayLike,
        distances: ArrayLike,
        inbound_capacity: ArrayLike,
        outbound_capacity: ArrayLike,
        name: str = "",
        *,
        origins: Names = None,
        destinations: Names = None,
        inbound_doors: Names = None,
        outbound_doors: Names = None,
        inbound_max_trucks: ArrayLike = math.inf,
        outbound_max_trucks: ArrayLike = math.inf,
        rules: Iterable[DoorRule] = (),
        floor: Floor | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        f, d = checks.matrix(flows, "flows", MAX_TRUCKS), checks.matrix(distances, "distances", MAX_DOORS)
        listed = tuple(dict.fromkeys(rules))
        sides = (
            _side("inbound", "origin", f, d, inbound_capacity, inbound_max_trucks, origins, inbound_doors, listed),
            _side(
                "outbound",
                "destination",
                f.T,
                d.T,
                outbound_capacity,
                outbound_max_trucks,
                destinations,
                outbound_doors,
                listed,
            ),
        )
        if floor is not None and (len(floor.inbound), len(floor.outbound)) != d.shape:
            raise InputError("the floor must have one position for each door")
        named = any(names is not None for names in (origins, destinations, inbound_doors, outbound_doors))
        for key, value in {"sides": sides, "name": name, "named": named, "floor": floor, "notes": tuple(notes)}.items():
            object.__setattr__(self, key, value)

    @property
    def inbound(self) -> Side:
        return self.sides[0]

    @property
    def outbound(self) -> Side:
        return self.sides[1]

    @property
    def flows(self) -> Floats:
        return self.inbound.flows

    @property
    def distances(self) -> Floats:
        return self.inbound.distances

    @property
    def inbound_capacity(self) -> Floats:
        return self.inbound.capacity

    @property
    def outbound_capacity(self) -> Floats:
        return self.outbound.capacity

    @property
    def rules(self) -> tuple[DoorRule, ...]:
        return self.inbound.rules + self.outbound.rules

    @property
    def ruled(self) -> bool:
        """Whether there are door rules or most-trucks counts."""
        return self.inbound.ruled or self.outbound.ruled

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
        """Equal for equal numbers and rules, whatever the names or the file format."""
        arrays = [self.flows, self.distances, self.inbound_capacity, self.outbound_capacity]
        arrays += [
            array.astype(np.float64) for side in self.sides if self.ruled for array in (side.allowed, side.places)
        ]
        data = repr(self.shape).encode() + b"".join(array.astype("<f8").tobytes() for array in arrays)
        return hashlib.sha256(data).hexdigest()[:16]

    def evaluate(self, plan: Mapping[str, Sequence[int]]) -> Evaluation:
        """The plan's cost and every capacity or rule that it breaks."""
        doors = DoorPlan.of(plan).sides
        violations = tuple(text for side, own in zip(self.sides, doors, strict=True) for text in side.violations(own))
        return Evaluation(float((self.flows * self.distances[np.ix_(*doors)]).sum()), violations)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DoorProblem) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return "DoorProblem({!r}, {} origins, {} destinations, {} + {} doors)".format(self.name, *self.shape)


def _side(
    name: str,
    truck: str,
    flows: Floats,
    distances: Floats,
    capacity: ArrayLike,
    max_trucks: ArrayLike,
    truck_names: Names,
    door_names: Names,
    rules: tuple[DoorRule, ...],
) -> Side:
    trucks, doors = len(flows), len(distances)
    most = checks.by_door(max_trucks, f"{name}_max_trucks", doors)
    if not is_whole(most):
        raise InputError(f"{name}_max_trucks must be whole numbers")
    for rule in rules:
        in_range = rule.side != name or (rule.truck in range(trucks) and rule.door in range(doors))
        if rule.side not in SIDES or rule.kind not in KINDS or not in_range:
            raise InputError(f"{rule} names a side, truck, door or kind of rule that does not exist")
    return Side(
        name,
        truck,
        flows,
        distances,
        checks.by_door(capacity, f"{name}_capacity", doors),
        most,
        checks.names(truck_names, f"{truck}s", trucks),
        checks.names(door_names, f"{name}_doors", doors),
        tuple(DoorRule(name, int(rule.truck), int(rule.door), rule.kind) for rule in rules if rule.side == name),
    )
