"""Plans by name, and what one changes against another."""

from dataclasses import dataclass
from typing import NamedTuple

from crossdock.problems.base import Evaluation, Plan, Problem


class Move(NamedTuple):
    side: str
    truck: str
    old_door: str
    new_door: str

    def __str__(self) -> str:
        return f"{self.side} {self.truck}: {self.old_door} -> {self.new_door}"


class Assignment(NamedTuple):
    """A truck of a door plan."""

    side: str
    truck: str
    door: str

    def move_to(self, new: "Assignment") -> Move:
        return Move(*self, new.door)


class DockMove(NamedTuple):
    truck: str
    old_dock: str | None
    new_dock: str | None

    def __str__(self) -> str:
        return f"{self.truck}: {self.old_dock or 'turned away'} -> {self.new_dock or 'turned away'}"


class Docking(NamedTuple):
    """A truck of a dock plan. It has no dock if it is turned away."""

    truck: str
    dock: str | None

    def move_to(self, new: "Docking") -> DockMove:
        return DockMove(*self, new.dock)


@dataclass(frozen=True)
class Comparison:
    """A start, such as today's plan, against the plan that was found."""

    objective: float
    """The start's cost, also if it breaks a rule."""
    violations: tuple[str, ...]
    saving: float | None
    moves: tuple[Move | DockMove, ...]


def compare(problem: Problem, old: Plan, before: Evaluation, new: Plan | None, cost: float | None) -> Comparison:
    """The `old` plan, whose evaluation is `before`, against the `new` one of this `cost`, if there is one."""
    if new is None or cost is None:
        return Comparison(before.cost, before.violations, None, ())
    pairs = zip(problem.assignments(old), problem.assignments(new), strict=True)
    moves = tuple(was.move_to(now) for was, now in pairs if was != now)
    return Comparison(before.cost, before.violations, before.cost - cost, moves)
