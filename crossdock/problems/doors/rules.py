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
    """A truck must use the door (`fixed`), one of its `allowed` doors, or any but a `forbidden` one."""

    side: str
    truck: int
    door: int
    kind: Kind


def allowed_doors(rules: Iterable[DoorRule], trucks: int, doors: int) -> Bools:
    """By truck and door, whether all of one side's rules allow the pair."""
    allowed, listed = np.ones((trucks, doors), dtype=np.bool_), np.zeros((trucks, doors), dtype=np.bool_)
    for rule in rules:
        if rule.kind == "allowed":
            listed[rule.truck, rule.door] = True
        elif rule.kind == "forbidden":
            allowed[rule.truck, rule.door] = False
        else:
            allowed[rule.truck] &= np.arange(doors) == rule.door
    allowed &= listed | ~listed.any(axis=1, keepdims=True)
    return allowed
