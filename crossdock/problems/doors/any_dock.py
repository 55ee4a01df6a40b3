"""What plain and flexible docks have in common."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Self

from crossdock.arrays import Floats
from crossdock.problems.base import VARIANT, PlanMapping, PlanT, Problem
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.floor import Floor
from crossdock.problems.doors.side import Side

if TYPE_CHECKING:
    from crossdock.problems.doors.problem import DoorProblem

DoorsByTruck = tuple[tuple[int, ...], ...]
"""For each truck of one side, the doors that it has."""

DOOR_RULES, TRUCK_COUNTS, MOVE_LIMIT = "door rules", "most-trucks counts", "a limit on moves"
"""The rules that a dock may have beside its capacities. A method says which of them it `honours`."""
RULES_OF_FILES = frozenset({DOOR_RULES, TRUCK_COUNTS})
EVERY_RULE = RULES_OF_FILES | {MOVE_LIMIT}
DOOR_COSTS = "a cost for each truck at each door"
"""It stands in place of `VARIANT` for one that adds nothing else, as a restricted plain dock has."""
EVERY_VARIANT = EVERY_RULE | {DOOR_COSTS, VARIANT}


class AnyDock(Problem[PlanT]):
    """Origins at inbound doors, destinations at outbound doors, and a cost of flow times distance."""

    sides: tuple[Side, Side]
    """The inbound and the outbound side, for code that treats the two alike."""
    floor: Floor | None
    """Where the doors stand, if that is known. No cost depends on it."""
    either: tuple[tuple[int, int], ...] = ()
    """The inbound and the outbound number of each door for either direction, in ascending order."""
    split: bool = False
    """Whether a destination may have several doors."""

    @property
    @abstractmethod
    def dock(self) -> "DoorProblem":
        """The same trucks and doors, with one direction for each door and one door for each truck."""

    @abstractmethod
    def with_dock(self, dock: "DoorProblem") -> Self:
        """The problem with the same freedoms on another plain `dock`."""

    @abstractmethod
    def plan_with(self, inbound: DoorsByTruck, outbound: DoorsByTruck) -> PlanT:
        """The plan in which the origins have these `inbound` doors, and the destinations these `outbound` doors."""

    @abstractmethod
    def doors_in(self, plan: PlanMapping) -> tuple[DoorsByTruck, DoorsByTruck]:
        """By side and truck, its doors in a `plan`."""

    @property
    def inbound(self) -> Side:
        """The origins and the inbound doors, with their `volumes`, `capacity`, names and rules."""
        return self.sides[0]

    @property
    def outbound(self) -> Side:
        """The destinations and the outbound doors. Its `flows` and `distances` are the problem's, transposed."""
        return self.sides[1]

    @property
    def flows(self) -> Floats:
        """How much goes from each origin to each destination, as a read-only matrix."""
        return self.inbound.flows

    @property
    def distances(self) -> Floats:
        """The cost of moving one unit from each inbound to each outbound door, as a read-only matrix."""
        return self.inbound.distances

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """M, N, I, J: the numbers of origins, destinations, inbound doors and outbound doors."""
        return self.inbound.trucks, self.outbound.trucks, self.inbound.doors, self.outbound.doors

    @cached_property
    def total_flow(self) -> float:
        """The sum of all flows."""
        return float(self.flows.sum())

    @property
    def travelling_flow(self) -> float:
        """All of it, since a cost is flow times distance."""
        return self.total_flow

    @property
    def rules_in_force(self) -> frozenset[str]:
        """Which it has of door rules, most-trucks counts that can bind, a limit on moves, and variants."""
        sides, variation = self.dock.sides, self.dock.variation
        has = {
            DOOR_RULES: any(side.rules for side in sides),
            TRUCK_COUNTS: any((side.places < side.trucks).any() for side in sides),
            MOVE_LIMIT: self.dock.move_limit is not None,
            DOOR_COSTS if variation and variation.has_only_door_costs else VARIANT: variation is not None,
        }
        return frozenset(filter(has.get, has))

    def assignments(self, plan: PlanMapping) -> tuple[Assignment, ...]:
        """A plan by name.

        Args:
            plan: A plan for this instance.

        Returns:
            A named tuple (side, truck, door) for each origin, and then for each door of each destination.
        """
        return tuple(
            Assignment(side.name, truck, side.door_names[door])
            for side, by_truck in zip(self.sides, self.doors_in(plan), strict=True)
            for truck, doors in zip(side.truck_names, by_truck, strict=True)
            for door in doors
        )

    def with_idle_trucks(self, idle: Sequence[Assignment]) -> Self:
        """The same dock with those of the `idle` trucks that it lacks, after its own."""
        if not idle:
            return self

        def names(side: Side) -> Iterable[str]:
            return dict.fromkeys([*side.truck_names, *(each.truck for each in idle if each.side == side.name)])

        return self.with_dock(self.dock.with_trucks(list(names(self.inbound)), list(names(self.outbound))))

    def without_idle_trucks(self, plan: PlanMapping) -> PlanT:
        """The plan for this dock in a `plan` for one that `with_idle_trucks` gave."""
        own = {side.name: plan[side.name][: side.trucks] for side in self.sides}
        return self.plan({**plan, **own})
