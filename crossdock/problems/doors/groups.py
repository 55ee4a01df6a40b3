"""The changes from one plan to another, in groups that do not depend on each other."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side


class Group(NamedTuple):
    """Trucks of one side that change their doors together."""

    side: int
    """0 for inbound, and 1 for outbound."""
    trucks: tuple[int, ...]
    """Their numbers. In a chain, each takes the door that the one before has left."""

    def taken_from(self, source: DoorPlan, plan: DoorPlan) -> DoorPlan:
        """The `plan`, but with this group's trucks at the doors that they have in the `source`."""
        sides = [list(doors) for doors in plan.sides]
        for truck in self.trucks:
            sides[self.side][truck] = source.sides[self.side][truck]
        return DoorPlan(*sides)


def groups_of(problem: DoorProblem, old: DoorPlan, new: DoorPlan) -> list[Group]:
    """The changes from the `old` plan for `problem` to the feasible `new` one, in small groups.

    Whichever of the groups are carried out, no door overflows that did not under the old plan.
    """
    groups = []
    for own, (side, old_doors, new_doors) in enumerate(zip(problem.sides, old.sides, new.sides, strict=True)):
        chains = list(_chains(old_doors, new_doors))
        groups += [Group(own, tuple(reversed(trucks))) for trucks in _joined(side, old_doors, new_doors, chains)]
    return groups


def _chains(old: Sequence[int], new: Sequence[int]) -> Iterator[list[int]]:
    """The trucks that change doors, as rings and chains in which each takes the door that the next one leaves."""
    leaving: dict[int, list[int]] = defaultdict(list)
    surplus: dict[int, int] = defaultdict(int)  # by door, the trucks that leave less those that come
    for truck, (before, after) in enumerate(zip(old, new, strict=True)):
        if before != after:
            leaving[before].append(truck)
            surplus[before] += 1
            surplus[after] -= 1

    # A chain that began at any other door than one with a surplus would be the tail of a longer one.
    for first in [*(door for door, count in surplus.items() for _ in range(count)), *list(leaving)]:
        chain: list[int] = []
        door = first
        while leaving[door]:
            chain.append(leaving[door].pop())
            door = new[chain[-1]]
            doors_so_far = [old[truck] for truck in chain]
            if door in doors_so_far:
                ring_start = doors_so_far.index(door)
                yield chain[ring_start:]
                del chain[ring_start:]
        if chain:
            yield chain


def _joined(side: Side, old: Sequence[int], new: Sequence[int], groups: list[list[int]]) -> list[list[int]]:
    """Join the `groups` that share a door, wherever that would overflow if only those were made that add to it."""
    old_doors, new_doors = np.array(old), np.array(new)
    limits = ((side.volumes, side.limit), (np.ones(side.trucks), side.places))
    is_joined = np.zeros(side.doors, dtype=np.bool_)
    while True:
        may_overflow = np.zeros(side.doors, dtype=np.bool_)
        for weights, room in limits:
            before = np.bincount(old_doors, weights, side.doors)
            fullest = before.copy()
            for trucks in groups:
                coming, going = (
                    np.bincount(own[trucks], weights[trucks], side.doors) for own in (new_doors, old_doors)
                )
                fullest += np.maximum(0.0, coming - going)
            may_overflow |= fullest > np.maximum(room, before)
        doors = np.flatnonzero(may_overflow & ~is_joined)
        if not len(doors):
            return groups
        for door in doors:
            touching = [trucks for trucks in groups if door in old_doors[trucks] or door in new_doors[trucks]]
            groups = [trucks for trucks in groups if trucks not in touching]
            groups.append([truck for trucks in touching for truck in trucks])
        is_joined[doors] = True
