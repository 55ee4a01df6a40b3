"""A plain dock as one whose doors may all serve either direction."""

from dataclasses import replace

import numpy as np

from crossdock.errors import InputError
from crossdock.problems.doors.problem import MAX_DOORS, DoorProblem
from crossdock.problems.flexible.problem import FlexibleProblem


def with_free_doors(dock: DoorProblem, split: bool) -> FlexibleProblem:
    """The same trucks, rules and doors, each of which keeps its limits in both directions.

    Args:
        dock: Its floor gives the distances between two doors of one side. The inbound doors come first on both sides.
        split: Whether destinations may also split.

    Raises:
        InputError: Those distances are not known, or the dock has too many doors, or two with one name.
    """
    if dock.floor is None or not np.allclose(dock.floor.rectilinear(), dock.distances, rtol=1e-9, atol=0):
        raise InputError(
            "--either needs the distances between all doors, and this dock has no open floor to measure them on: "
            "give it as tables or by its shape"
        )
    inbound, outbound = dock.sides
    doors = inbound.doors + outbound.doors
    require_few_doors(doors)
    floor = dock.floor.for_either_direction()
    distances = floor.rectilinear()
    distances[: inbound.doors, inbound.doors :] = dock.distances  # without the floor's rounding
    capacity = np.concatenate([inbound.capacity, outbound.capacity])
    max_trucks = np.concatenate([inbound.max_trucks, outbound.max_trucks])
    names = inbound.door_names + outbound.door_names if dock.named else None
    freed = DoorProblem(
        dock.flows,
        distances,
        capacity,
        capacity,
        dock.name,
        origins=inbound.truck_names if dock.named else None,
        destinations=outbound.truck_names if dock.named else None,
        inbound_doors=names,
        outbound_doors=names,
        inbound_max_trucks=max_trucks,
        outbound_max_trucks=max_trucks,
        rules=[*inbound.rules, *(replace(rule, door=inbound.doors + rule.door) for rule in outbound.rules)],
        floor=floor,
        notes=dock.notes,
        units=dock.units,
    )
    return FlexibleProblem(freed, either=[(door, door) for door in range(doors)], split=split)


def require_few_doors(doors: int) -> None:
    """Raise an `InputError` if so many `doors` are too many to be on both sides."""
    if doors > MAX_DOORS:
        raise InputError(f"--either takes a dock of at most {MAX_DOORS:,} doors in all")
