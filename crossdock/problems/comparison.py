"""Plans by name, and what one changes against another."""

from dataclasses import dataclass
from typing import NamedTuple

from crossdock.problems.base import Placement


class Move(NamedTuple):
    """A truck that has another door in the new plan than in the old one."""

    side: str
    """`inbound` or `outbound`."""
    truck: str
    """The name of the origin or destination."""
    old_door: str
    """The name of the door that it leaves."""
    new_door: str
    """The name of the door that it goes to."""

    def __str__(self) -> str:
        return f"{self.side} {self.truck}: {self.old_door} -> {self.new_door}"


class Assignment(NamedTuple):
    """One truck of a `DoorPlan`, by name."""

    side: str
    """`inbound` or `outbound`."""
    truck: str
    """The name of the origin or destination."""
    door: str
    """The name of its door."""

    def move_to(self, new: "Assignment") -> Move:
        """The move from this door to that of the same truck's `new` assignment."""
        return Move(self.side, self.truck, self.door, new.door)


class Freight(NamedTuple):
    """The part of one flow that goes to one door of a destination that has several, by name."""

    origin: str
    """Where the flow comes from."""
    destination: str
    """Where it goes."""
    door: str
    """One of the destination's doors."""
    quantity: float
    """How much of the flow is taken there."""


class DockMove(NamedTuple):
    """A truck with a time window that has another dock in the new plan than in the old one."""

    truck: str
    """The truck's name."""
    old_dock: str | None
    """The name of the dock that it leaves, or None if it was turned away."""
    new_dock: str | None
    """The name of the dock that it goes to, or None if it is now turned away."""

    def __str__(self) -> str:
        return f"{self.truck}: {self.old_dock or 'turned away'} -> {self.new_dock or 'turned away'}"


class Docking(NamedTuple):
    """One truck of a `TruckPlan`, by name."""

    truck: str
    """The truck's name."""
    dock: str | None
    """The name of its dock, or None if it is turned away."""

    def move_to(self, new: "Docking") -> DockMove:
        """The move from this dock to that of the same truck's `new` docking."""
        return DockMove(self.truck, self.dock, new.dock)


class PositionMove(NamedTuple):
    """A truck of a row layout that has another position in the new plan than in the old one."""

    truck: str
    """The truck's name."""
    old_position: int
    """The position that it leaves."""
    new_position: int
    """The position that it goes to."""

    def __str__(self) -> str:
        return f"{self.truck}: {self.old_position} -> {self.new_position}"


class Placing(NamedTuple):
    """One truck of a `RowPlan`, by name."""

    truck: str
    """The truck's name."""
    position: int
    """Its position along the dock."""

    def move_to(self, new: "Placing") -> PositionMove:
        """The move from this position to that of the same truck's `new` placing."""
        return PositionMove(self.truck, self.position, new.position)


class Unsettled(NamedTuple):
    """A truck that has no door in today's plan, or several, by name."""

    side: str
    """`inbound` or `outbound`."""
    truck: str
    """The name of the origin or destination."""
    doors: tuple[str, ...]
    """The doors that it has. It does not move by keeping any of them, and without any it does not move at all."""
    costed_at: str
    """The door at which it stands in today's cost."""


@dataclass(frozen=True)
class Comparison:
    """A start, such as today's plan, against the plan that was found."""

    objective: float
    """The start's cost, also if it breaks a rule."""
    violations: tuple[str, ...]
    """Every rule that the start breaks, in words."""
    saving: float | None
    """The start's cost less the new plan's, or None without one. It can be negative if the start breaks a rule."""
    moves: tuple[Placement, ...]
    """The trucks that change their door, dock, position or start. It is empty for routing."""
    max_moves: int | None = None
    """The most moves that the run allowed, if it had a limit. Its bound and status are then for that question."""
    unsettled: tuple[Unsettled, ...] = ()
    """The trucks that the start leaves open."""
