"""Today's plan as a planner has it, which need not match the flows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crossdock.problems.base import Draft
from crossdock.problems.comparison import Assignment
from crossdock.problems.doors.any_dock import DoorsByTruck
from crossdock.problems.doors.side import Side


@dataclass(frozen=True)
class LoosePlan(Draft):
    """A plan for a dock in which a truck may have no door, or several. `read_today` gives one.

    `solve` takes it as its start, and `check` scores it. Both cost each truck that it leaves open at a door that suits
    that truck, while all other trucks stay where they are.

    Args:
        inbound: For each origin, the numbers of its doors. A new truck has none.
        outbound: The same for each destination.
        notes: What did not match the instance.
        idle: The trucks that the instance lacks, as they have no freight, but that hold a place at a door.
    """

    inbound: DoorsByTruck
    """The doors of each origin."""
    outbound: DoorsByTruck
    """The doors of each destination."""
    notes: tuple[str, ...] = ()
    """What did not match the instance, in words."""
    idle: tuple[Assignment, ...] = ()
    """The side, name and door of each truck without freight that holds a place."""

    @property
    def sides(self) -> tuple[DoorsByTruck, DoorsByTruck]:
        """The inbound and the outbound doors, in the order of `DoorProblem.sides`."""
        return self.inbound, self.outbound

    def with_idle_trucks(self, sides: Sequence[Side]) -> "LoosePlan":
        """The same plan for the `sides` of a dock that has gained its idle trucks."""
        by_side = []
        for side, doors in zip(sides, self.sides, strict=True):
            for name in side.truck_names[len(doors) :]:
                held = [each.door for each in self.idle if (each.side, each.truck) == (side.name, name)]
                doors += (tuple(map(side.door_names.index, held)),)
            by_side.append(doors)
        inbound, outbound = by_side
        return LoosePlan(inbound, outbound, self.notes)


def open_trucks(side: Side, doors: DoorsByTruck, may_split: bool) -> Iterator[int]:
    """The trucks of a `side` whose `doors` are none, or several unless they are destinations that `may_split`."""
    is_one_too_many = not (may_split and side.name == "outbound")
    for truck, own in enumerate(doors):
        if not own or (len(own) > 1 and is_one_too_many):
            yield truck


def why_open(side: Side, truck: str, doors: tuple[int, ...]) -> str:
    """In words, what is wrong with the `doors` of one of the `open_trucks`, whose name on its `side` is `truck`."""
    if not doors:
        return f"{side.truck} {truck} has no door"
    first, second = (side.door_names[door] for door in doors[:2])
    cause = f"{side.truck} {truck} is at both {first} and {second}"
    return f"{cause}, which only --split allows" if side.name == "outbound" else cause
