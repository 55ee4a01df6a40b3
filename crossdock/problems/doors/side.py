"""One side of a dock: its trucks, its doors, and what they must keep to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools, Floats, Ints, frozen, is_whole
from crossdock.errors import InputError
from crossdock.problems.doors.rules import DoorRule, allowed_doors

CAPACITY_TOLERANCE = 1e-9
"""Fractional loads may pass a capacity by this share, so that 0.1 + 0.2 fits a door of 0.3."""

EXACT_SUMS = 2**53
"""Below this, sums of whole floats have no rounding."""
_VERBS = {"fixed": "is fixed at", "allowed": "is allowed only", "forbidden": "is forbidden"}


class DoorCosts(NamedTuple):
    """Costs that each depend on the door of only one truck."""

    fixed: float
    """What every plan pays."""
    by_side: tuple[Floats, Floats]
    """By side, truck and door, what comes on top. None of it is negative."""


@dataclass(frozen=True, eq=False, repr=False)
class Side:
    """The problem as seen from the inbound or the outbound side, so that code is written once for both."""

    name: str
    """`inbound` or `outbound`."""
    truck: str
    """What a truck of this side is called: `origin` or `destination`."""
    flows: Floats
    """This side's trucks by the other side's."""
    distances: Floats
    """This side's doors by the other side's."""
    capacity: Floats
    """By door, the volume that it takes, as it was given. Methods use `limit`."""
    max_trucks: Floats
    """By door, the most trucks, as they were given. Methods use `places`."""
    truck_names: tuple[str, ...]
    """Trucks without names of their own go by their numbers, from 0."""
    door_names: tuple[str, ...]
    """Doors without names of their own go by their numbers, from 0."""
    rules: tuple[DoorRule, ...]
    """The door rules on this side's trucks."""
    own_volumes: Floats | None = field(default=None, kw_only=True)
    """By truck, its volume, if those are not the sums of the flows. Methods use `volumes`."""

    @property
    def trucks(self) -> int:
        """How many trucks the side has."""
        return len(self.flows)

    @property
    def doors(self) -> int:
        """How many doors the side has."""
        return len(self.capacity)

    @cached_property
    def freight(self) -> Floats:
        """By truck, the sum of its flows, which is what travels."""
        return frozen(self.flows.sum(axis=1))

    @property
    def volumes(self) -> Floats:
        """By truck, what it takes of a door's capacity. That is its `freight`, unless the instance says otherwise."""
        return self.freight if self.own_volumes is None else self.own_volumes

    @cached_property
    def limit(self) -> Floats:
        """By door, the greatest load that the evaluator accepts. It is always finite."""
        capacity = np.minimum(self.capacity, self.volumes.sum())
        if is_whole(self.volumes) and self.volumes.sum() < EXACT_SUMS:
            return frozen(np.floor(capacity + CAPACITY_TOLERANCE))
        return frozen(capacity * (1 + CAPACITY_TOLERANCE))

    @cached_property
    def places(self) -> Ints:
        """By door, the most trucks. It is never more than the side has."""
        return np.minimum(self.max_trucks, self.trucks).astype(np.int64)

    @cached_property
    def allowed(self) -> Bools:
        """By truck and door, whether the door rules allow the pair."""
        return allowed_doors(self.rules, self.trucks, self.doors)

    @cached_property
    def ruled(self) -> bool:
        """Whether anything but the capacities restricts this side."""
        return bool(self.rules) or bool((self.places < self.trucks).any())

    def numbers_of(self, names: Sequence[str]) -> list[int]:
        """The numbers of the trucks with these `names`. One that the side lacks gets the number after the last."""
        numbers = {name: truck for truck, name in enumerate(self.truck_names)}
        return [numbers.get(name, self.trucks) for name in names]

    def with_trucks(self, names: Sequence[str], flows: Floats) -> "Side":
        """These doors for the trucks of other `names`, which have these `flows`. Each keeps its rules."""
        numbers = self.numbers_of(names)
        new_numbers = {old: new for new, old in enumerate(numbers)}
        rules = [replace(rule, truck=new_numbers[rule.truck]) for rule in self.rules if rule.truck in new_numbers]
        volumes = None if self.own_volumes is None else frozen(np.append(self.own_volumes, 0.0)[numbers])
        return replace(self, flows=flows, truck_names=tuple(names), rules=tuple(rules), own_volumes=volumes)

    def loads(self, doors: Sequence[int] | Ints) -> Floats:
        """The volume at each door, when the trucks are at these `doors`."""
        return np.bincount(doors, weights=self.volumes, minlength=self.doors).astype(np.float64)

    def violations(self, doors: Sequence[int]) -> Iterator[str]:
        """In words, each rule that is broken when the trucks are at these `doors`.

        Raises:
            InputError: They are not one existing door for each truck.
        """
        self.check_shape(doors)
        yield from self.overloads(self.loads(doors), np.bincount(doors, minlength=self.doors))
        if self.rules:
            is_allowed = self.allowed[np.arange(self.trucks), doors]
            for truck in np.flatnonzero(~is_allowed).tolist():
                yield from self._broken_rules(truck, doors[truck])

    def overloads(self, loads: Floats, counts: Ints) -> Iterator[str]:
        """In words, each door that is too full with these `loads`, or with these `counts` of trucks."""
        for door in np.flatnonzero(loads > self.limit):
            yield f"{self.door_label(door)} holds {loads[door]:.12g} and has room for {self.capacity[door]:.12g}"
        for door in np.flatnonzero(counts > self.places):
            yield f"{self.door_label(door)} has {counts[door]} trucks and takes at most {self.places[door]}"

    def _broken_rules(self, truck: int, door: int) -> Iterator[str]:
        for rules in self.rule_groups(truck):
            # As the rules of a side with one truck, they need one row instead of a whole matrix.
            as_only_truck = [replace(rule, truck=0) for rule in rules]
            if not allowed_doors(as_only_truck, 1, self.doors)[0, door]:
                yield f"{self.describe(rules)}, but is at door {self.door_names[door]}"

    def rule_groups(self, truck: int | np.integer) -> list[list[DoorRule]]:
        """The rules on a `truck`, each alone, but for its allowed doors, which only make sense together."""
        own = self._rules_by_truck[truck]
        groups = [[rule] for rule in own if rule.kind != "allowed"]
        allowed = [rule for rule in own if rule.kind == "allowed"]
        if allowed:
            groups.append(allowed)
        return groups

    @cached_property
    def _rules_by_truck(self) -> list[list[DoorRule]]:
        by_truck: list[list[DoorRule]] = [[] for _ in range(self.trucks)]
        for rule in self.rules:
            by_truck[rule.truck].append(rule)
        return by_truck

    def describe(self, rules: Sequence[DoorRule]) -> str:
        """One group of `rules` from `rule_groups` in words, such as "origin 3 is allowed only doors 1, 2"."""
        first = rules[0]
        noun = "doors" if len(rules) > 1 else "door"
        doors = ", ".join(self.door_names[rule.door] for rule in rules)
        return f"{self.truck_label(first.truck)} {_VERBS[first.kind]} {noun} {doors}"

    def truck_label(self, truck: int | np.integer) -> str:
        """What a message calls the `truck` of this number, such as "origin Leeds"."""
        return f"{self.truck} {self.truck_names[truck]}"

    def door_label(self, door: int | np.integer) -> str:
        """What a message calls the `door` of this number, such as "inbound door A1"."""
        return f"{self.name} door {self.door_names[door]}"

    def check_shape(self, doors: Sequence[int]) -> None:
        """Raise an `InputError` unless the `doors` are one existing door for each truck."""
        if len(doors) != self.trucks:
            raise InputError(f"the plan has {len(doors)} {self.truck}s and the instance {self.trucks}")
        for truck, door in enumerate(doors):
            if not 0 <= door < self.doors:
                raise InputError(
                    f"the plan puts {self.truck_label(truck)} at door {door}, "
                    f"but the {self.name} doors are 0 to {self.doors - 1}"
                )

    def __repr__(self) -> str:
        return f"Side({self.name!r}, {self.trucks} {self.truck}s, {self.doors} doors)"
