"""One side of a dock: its trucks, its doors, and what they must keep to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crossdock.arrays import Bools, Floats, Ints, frozen, is_whole
from crossdock.errors import InputError
from crossdock.problems.doors.rules import DoorRule, allowed_doors

CAPACITY_TOLERANCE = 1e-9
"""Fractional loads may pass a capacity by this share, so that 0.1 + 0.2 fits a door of 0.3."""


@dataclass(frozen=True, eq=False)
class Side:
    """The problem as seen from the inbound or the outbound side, so that code is written once for both."""

    name: str
    truck: str
    """What a truck of this side is called: origin or destination."""
    flows: Floats
    """This side's trucks by the other side's."""
    distances: Floats
    """This side's doors by the other side's."""
    capacity: Floats
    max_trucks: Floats
    truck_names: tuple[str, ...]
    door_names: tuple[str, ...]
    """Without names of their own, trucks and doors go by their 0-based numbers."""
    rules: tuple[DoorRule, ...]

    @property
    def trucks(self) -> int:
        return len(self.flows)

    @property
    def doors(self) -> int:
        return len(self.capacity)

    @cached_property
    def volumes(self) -> Floats:
        return frozen(self.flows.sum(axis=1))

    @cached_property
    def limit(self) -> Floats:
        """The greatest load that the evaluator accepts at each door. Always finite."""
        capacity = np.minimum(self.capacity, self.volumes.sum())
        if is_whole(self.volumes) and self.volumes.sum() < 2**53:
            return frozen(np.floor(capacity + CAPACITY_TOLERANCE))
        return frozen(capacity * (1 + CAPACITY_TOLERANCE))

    @cached_property
    def places(self) -> Ints:
        """The most trucks at each door. Always finite."""
        return np.minimum(self.max_trucks, self.trucks).astype(np.int64)

    @cached_property
    def allowed(self) -> Bools:
        """By truck and door."""
        return allowed_doors(self.rules, self.trucks, self.doors)

    @cached_property
    def ruled(self) -> bool:
        """Whether anything but the capacities restricts this side."""
        return bool(self.rules) or bool((self.places < self.trucks).any())

    def loads(self, doors: Sequence[int] | Ints) -> Floats:
        return np.bincount(doors, weights=self.volumes, minlength=self.doors).astype(np.float64)

    def violations(self, doors: Sequence[int]) -> Iterator[str]:
        self._check_shape(doors)
        loads, counts = self.loads(doors), np.bincount(doors, minlength=self.doors)
        for door in np.flatnonzero(loads > self.limit):
            yield f"{self.door_label(door)} holds {loads[door]:.12g} and has room for {self.capacity[door]:.12g}"
        for door in np.flatnonzero(counts > self.places):
            yield f"{self.door_label(door)} has {counts[door]} trucks and takes at most {self.places[door]}"
        for truck in np.flatnonzero(~self.allowed[np.arange(self.trucks), doors]).tolist() if self.rules else ():
            for rules in self.rule_groups(truck):
                as_only_truck = [replace(rule, truck=0) for rule in rules]
                if not allowed_doors(as_only_truck, 1, self.doors)[0, doors[truck]]:
                    yield f"{self.describe(rules)}, but is at door {self.door_names[doors[truck]]}"

    def rule_groups(self, truck: int | np.integer) -> list[list[DoorRule]]:
        """The truck's rules, each alone, but for its allowed doors, which only make sense together."""
        own = self._rules_by_truck[truck]
        groups = [[rule] for rule in own if rule.kind != "allowed"] + [[rule for rule in own if rule.kind == "allowed"]]
        return [group for group in groups if group]

    @cached_property
    def _rules_by_truck(self) -> list[list[DoorRule]]:
        by_truck: list[list[DoorRule]] = [[] for _ in range(self.trucks)]
        for rule in self.rules:
            by_truck[rule.truck].append(rule)
        return by_truck

    def describe(self, rules: Sequence[DoorRule]) -> str:
        verb = {"fixed": "is fixed at", "allowed": "is allowed only", "forbidden": "is forbidden"}[rules[0].kind]
        doors = ", ".join(self.door_names[rule.door] for rule in rules)
        return f"{self.truck_label(rules[0].truck)} {verb} door{'s' * (len(rules) > 1)} {doors}"

    def truck_label(self, truck: int | np.integer) -> str:
        return f"{self.truck} {self.truck_names[truck]}"

    def door_label(self, door: int | np.integer) -> str:
        return f"{self.name} door {self.door_names[door]}"

    def _check_shape(self, doors: Sequence[int]) -> None:
        if len(doors) != self.trucks:
            raise InputError(f"the plan has {len(doors)} {self.truck}s and the instance {self.trucks}")
        for truck, door in enumerate(doors):
            if not 0 <= door < self.doors:
                raise InputError(
                    f"the plan puts {self.truck_label(truck)} at door {door}, "
                    f"but the {self.name} doors are 0 to {self.doors - 1}"
                )
