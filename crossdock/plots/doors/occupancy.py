"""What stands at each door under a plan, in one form for plain and flexible docks."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.plans import PlanSource, read_plan
from crossdock.problems.base import Plan
from crossdock.problems.doors.any_dock import AnyDock
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.problems.flexible.pieces import Pieces
from crossdock.problems.flexible.problem import NO_TWIN, FlexibleProblem

_TrucksByDoor = list[list[tuple[str, str]]]
"""Each truck with its name, and with what is shown for it."""

UNUSED = "unused"
"""The direction of a door that may serve either, and has no truck."""


class DoorUse(NamedTuple):
    """One door under a plan."""

    number: int
    """Its number on the side on which it is shown."""
    name: str
    """What the planner calls it."""
    direction: str
    """`inbound`, `outbound` or `UNUSED`."""
    trucks: list[str]
    """Their names. A destination with several doors also has its share here, as in "York (60%)"."""
    load: float
    """The volume that goes through it."""
    truck_names: list[str]
    """The same as `trucks`, without any shares."""


class Occupancy(NamedTuple):
    """A whole dock under a plan."""

    dock: DoorProblem
    """The plain dock, which has the doors' places and distances."""
    sides: tuple[Side, Side]
    """Its two sides, with the limits that hold under this plan."""
    doors: tuple[list[DoorUse], list[DoorUse]]
    """By side. A door for either direction is on the side that has it, and among the inbound doors if none does."""
    between: Floats
    """By inbound and outbound door, the freight that goes that way."""


def occupancy(problem: AnyDock, plan: PlanSource) -> Occupancy:
    """The doors of a `problem` under a `plan`. Raises an `InputError` if that cannot be read, or is not for it."""
    if isinstance(problem, FlexibleProblem):
        return _of_a_flexible_dock(problem, read_plan(problem, plan))
    dock, doors = problem.dock, DoorPlan.of(read_plan(problem, plan))
    between = np.zeros(dock.distances.shape)
    np.add.at(between, np.ix_(*map(np.array, doors.sides)), dock.flows)
    inbound, outbound = map(_doors_of_a_plain_side, dock.sides, doors.sides)
    return Occupancy(dock, dock.sides, (inbound, outbound), between)


def _doors_of_a_plain_side(side: Side, doors: Sequence[int]) -> list[DoorUse]:
    trucks: list[list[str]] = [[] for _ in range(side.doors)]
    for name, door in zip(side.truck_names, doors, strict=True):
        trucks[door].append(name)
    loads = side.loads(doors).tolist()
    return [DoorUse(door, side.door_names[door], side.name, own, loads[door], own) for door, own in enumerate(trucks)]


def _of_a_flexible_dock(flexible: FlexibleProblem, plan: Plan) -> Occupancy:
    doors = flexible.plan(plan)
    pieces = flexible.pieces(doors)
    between = np.zeros(flexible.distances.shape)
    np.add.at(between, np.ix_(np.array(doors.inbound), pieces.door), pieces.flows)

    inbound, outbound = flexible.sides
    origins: _TrucksByDoor = [[] for _ in range(inbound.doors)]
    for name, door in zip(inbound.truck_names, doors.inbound, strict=True):
        origins[door].append((name, name))
    destinations: _TrucksByDoor = [[] for _ in range(outbound.doors)]
    for names, door in zip(_names_of(pieces, outbound), pieces.door, strict=True):
        destinations[door].append(names)

    trucks, loads = (origins, destinations), (inbound.loads(doors.inbound), pieces.loads(outbound.doors))
    shown = [list(_doors_of_a_side(flexible, own, trucks, loads[own])) for own in (0, 1)]
    return Occupancy(flexible.dock, flexible.sides, (shown[0], shown[1]), between)


def _names_of(pieces: Pieces, side: Side) -> Iterator[tuple[str, str]]:
    for destination, load, is_shared in zip(
        pieces.destination, pieces.flows.sum(axis=0), pieces.is_shared, strict=True
    ):
        name, volume = side.truck_names[destination], side.volumes[destination]
        yield name, f"{name} ({load / volume:.0%})" if is_shared and volume else name


def _doors_of_a_side(
    problem: FlexibleProblem, own: int, trucks: tuple[_TrucksByDoor, _TrucksByDoor], loads: Floats
) -> Iterator[DoorUse]:
    side = problem.sides[own]
    for door, twin in enumerate(problem.twins[own].tolist()):
        if twin == NO_TWIN or trucks[own][door]:
            names, texts = [name for name, _ in trucks[own][door]], [text for _, text in trucks[own][door]]
            yield DoorUse(door, side.door_names[door], side.name, texts, float(loads[door]), names)
        elif side is problem.inbound and not trucks[1][twin]:
            yield DoorUse(door, side.door_names[door], UNUSED, [], 0.0, [])
