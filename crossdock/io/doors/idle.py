"""Trucks without flow. They need no door, so they must not take a place that a truck with freight needs."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import some
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.side import Side


def needed_trucks(side: Side, rules: Iterable[DoorRule], sheet: Sheet) -> list[int]:
    """The trucks of `side` that get a door. The others are named in a note on `sheet`, the table of flows.

    A truck without flow is in nobody's way unless the doors limit the number of trucks, so it stays where they do not.
    It also stays if one of the `rules` fixes it at a door, since that door is then taken.
    """
    if np.isinf(side.max_trucks).all():
        return list(range(side.trucks))
    needed = side.volumes > 0
    for rule in rules:
        if rule.side == side.name and rule.kind == "fixed":
            needed[rule.truck] = True
    if not needed.any():
        raise sheet.error("has no flow, so no truck needs a door")
    if idle := [side.truck_names[truck] for truck in np.flatnonzero(~needed)]:
        sheet.note(f"these {side.truck}s have no flow, need no door and were left out: {some(idle)}")
    return np.flatnonzero(needed).tolist()


class TrimmedProblem(DoorProblem):
    """A dock without some trucks of its table, which have no flow. A plan may give them doors, which are ignored.

    Args:
        whole: The dock with every truck of the table.
        needed: By side, the trucks that stay.
        rules: By the numbers of `whole`. Those for trucks that are left out go with them.
        notes: What the readers had to skip or assume.
    """

    listed: tuple[tuple[str, ...], ...]
    """By side, all the trucks of the table, in its order."""

    def __init__(
        self, whole: DoorProblem, needed: Sequence[list[int]], rules: Iterable[DoorRule], notes: Iterable[str]
    ) -> None:
        inbound, outbound = whole.sides
        origins, destinations = needed
        new_numbers = {
            (side.name, old): new
            for side, trucks in zip(whole.sides, needed, strict=True)
            for new, old in enumerate(trucks)
        }
        kept_rules = [rule for rule in rules if (rule.side, rule.truck) in new_numbers]
        super().__init__(
            whole.flows[np.ix_(origins, destinations)],
            whole.distances,
            inbound.capacity,
            outbound.capacity,
            whole.name,
            origins=[inbound.truck_names[truck] for truck in origins],
            destinations=[outbound.truck_names[truck] for truck in destinations],
            inbound_doors=inbound.door_names,
            outbound_doors=outbound.door_names,
            inbound_max_trucks=inbound.max_trucks,
            outbound_max_trucks=outbound.max_trucks,
            rules=[replace(rule, truck=new_numbers[rule.side, rule.truck]) for rule in kept_rules],
            floor=whole.floor,
            notes=notes,
            units=whole.units,
        )
        self._set(listed=(inbound.truck_names, outbound.truck_names))

    def plan(self, value: object) -> DoorPlan:
        """The plan in `value`, which has doors for the trucks of this problem or for all those of the table."""
        sides = []
        for side, listed, doors in zip(self.sides, self.listed, DoorPlan.of(value).sides, strict=True):
            if len(doors) == len(listed):
                by_name = dict(zip(listed, doors, strict=True))
                doors = tuple(by_name[name] for name in side.truck_names)
            sides.append(doors)
        return DoorPlan(*sides)


def listed_trucks(problem: DoorProblem) -> Sequence[Sequence[str]]:
    """By side, the names that a plan for `problem` may use."""
    if isinstance(problem, TrimmedProblem):
        return problem.listed
    return [side.truck_names for side in problem.sides]
