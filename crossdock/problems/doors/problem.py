"""The data of a door assignment problem, and its one evaluator."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from crossdock.arrays import Floats, is_whole
from crossdock.errors import InputError
from crossdock.problems import checks
from crossdock.problems.base import Evaluation, Problem
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.plan import SIDES, DoorPlan
from crossdock.problems.doors.rules import KINDS, DoorRule
from crossdock.problems.doors.side import Side

MAX_TRUCKS = 5_000
MAX_DOORS = 2_000

Names = Iterable[object] | None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class DoorProblem(Problem[DoorPlan]):
    """Give each origin an inbound door and each destination an outbound one, at the least flow x distance.

    `flows` is origins by destinations, and `distances` inbound by outbound doors. A capacity or a most-trucks
    count is one number for each door, or one for all; `math.inf` means no limit.
    """

    kind: ClassVar[str] = "doors"
    sides: tuple[Side, Side]
    floor: Floor | None
    """Where the doors stand, for pictures."""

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
        self._set(sides=sides, name=name, named=named, floor=floor, notes=tuple(notes))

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
        return is_whole(self.flows) and is_whole(self.distances)

    @cached_property
    def digest(self) -> str:
        rules = [array for side in self.sides if self.ruled for array in (side.allowed, side.places)]
        return self._digest_of([self.flows, self.distances, self.inbound_capacity, self.outbound_capacity, *rules])

    def plan(self, value: object) -> DoorPlan:
        return DoorPlan.of(value)

    def evaluate(self, plan: Mapping[str, Any]) -> Evaluation:
        doors = DoorPlan.of(plan).sides
        violations = tuple(text for side, own in zip(self.sides, doors, strict=True) for text in side.violations(own))
        # One axis at a time and in place, which is several times faster on a large dock.
        costs = self.distances.take(doors[1], axis=1).take(doors[0], axis=0)
        costs *= self.flows
        return Evaluation(float(costs.sum()), violations)

    def assignments(self, plan: Mapping[str, Any]) -> tuple[Assignment, ...]:
        return tuple(
            Assignment(side.name, truck, side.door_names[door])
            for side, doors in zip(self.sides, DoorPlan.of(plan).sides, strict=True)
            for truck, door in zip(side.truck_names, doors, strict=True)
        )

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
