"""Rules on which truck may use which door."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from crossdock.arrays import Bools

Kind = Literal["fixed", "allowed", "forbidden"]
KINDS: tuple[Kind, ...] = ("fixed", "allowed", "forbidden")


@dataclass(frozen=True)
class DoorRule:
    """A rule on one truck and one door, for the `rules` of a `DoorProblem`, which checks it. All rules hold together.

    Args:
        side: `inbound` for an origin and an inbound door, or `outbound` for a destination and an outbound door.
        truck: The truck's number on its side, from 0.
        door: The door's number on its side, from 0.
        kind: `fixed` if the truck must use the door, or `forbidden` if it must not. A truck with `allowed` rules must
            use the door of one of them.

    Example:
        >>> rule = cd.DoorRule("inbound", truck=0, door=1, kind="fixed")
        >>> problem = cd.DoorProblem([[20, 5], [0, 30]], [[8, 9], [9, 8]], 35, 35, rules=[rule])
        >>> cd.check(problem, cd.DoorPlan([0, 1], [0, 1])).violations
        ('origin 0 is fixed at door 1, but is at door 0',)
    """

    side: str
    """`inbound` or `outbound`."""
    truck: int
    """The truck's number on that side."""
    door: int
    """The door's number on that side."""
    kind: Kind
    """`fixed`, `allowed` or `forbidden`."""


def allowed_doors(rules: Iterable[DoorRule], trucks: int, doors: int) -> Bools:
    """A matrix of so many `trucks` by so many `doors`: whether all of one side's `rules` allow the pair."""
    allowed = np.ones((trucks, doors), dtype=np.bool_)
    listed = np.zeros((trucks, doors), dtype=np.bool_)
    for rule in rules:
        if rule.kind == "allowed":
            listed[rule.truck, rule.door] = True
        elif rule.kind == "forbidden":
            allowed[rule.truck, rule.door] = False
        else:
            allowed[rule.truck] &= np.arange(doors) == rule.door
    has_a_list = listed.any(axis=1, keepdims=True)
    allowed &= listed | ~has_a_list
    return allowed
