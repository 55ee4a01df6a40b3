"""The outbound side of a dock on which a destination gets as many doors as its volume needs.

A destination's doors must hold its volume, and none of them may be spare: without any one of them, the others would be
too small. Only a door at which a rule fixes the destination is never spare. With equal doors of capacity D, that is the
thesis's equation (3.5c), by which a volume r has r / D doors, rounded up.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from crossdock.arrays import Bools, Floats, Ints, frozen, is_whole
from crossdock.problems.doors.rules import allowed_doors
from crossdock.problems.doors.side import CAPACITY_TOLERANCE, EXACT_SUMS, Side


@dataclass(frozen=True, eq=False, repr=False)
class SplitSide(Side):
    """The destinations and the outbound doors of a flexible dock."""

    may_split: bool
    """Whether a destination may have several doors. If not, the side is just that of a plain dock."""

    @classmethod
    def of(cls, side: Side, may_split: bool) -> "SplitSide":
        """The outbound `side` of a plain dock, whose destinations `may_split` or not."""
        return cls(**{item.name: getattr(side, item.name) for item in fields(Side)}, may_split=may_split)

    @cached_property
    def is_exact(self) -> bool:
        """Whether flows and capacities are whole, so that the cheapest shares are whole too, and need no tolerance."""
        total = self.volumes.sum()
        return bool(is_whole(self.flows) and is_whole(np.minimum(self.capacity, total)) and total < EXACT_SUMS)

    @cached_property
    def limit(self) -> Floats:
        """By door, the greatest load that the evaluator accepts. Shared freight can fill a capacity's fraction too."""
        if not self.may_split or self.is_exact:
            return super().limit
        return frozen(np.minimum(self.capacity, self.volumes.sum()) * (1 + CAPACITY_TOLERANCE))

    @cached_property
    def required(self) -> Bools:
        """By destination and door, whether a rule fixes it there."""
        required = np.zeros((self.trucks, self.doors), dtype=np.bool_)
        for rule in self.rules:
            required[rule.truck, rule.door] |= rule.kind == "fixed"
        return required

    @cached_property
    def unplaced(self) -> Floats:
        """By destination, the volume that its fixed doors do not hold. It may be negative."""
        return self.volumes - self.required @ self.limit

    @cached_property
    def allowed(self) -> Bools:
        """By destination and door, whether the rules let it be one of the destination's doors."""
        if not self.may_split:
            return super().allowed
        allowed = allowed_doors([rule for rule in self.rules if rule.kind != "fixed"], self.trucks, self.doors)
        needs_no_more = self.required.any(axis=1) & (self.unplaced <= 0)
        allowed[needs_no_more] &= self.required[needs_no_more]
        return allowed

    @property
    def fewest(self) -> Ints:
        """By destination, a number of doors that it has at least."""
        return self._door_counts[0]

    @property
    def most(self) -> Ints:
        """By destination, a number of doors that it has at most."""
        return self._door_counts[1]

    @property
    def can_split(self) -> Bools:
        """By destination, whether some plan may give it several doors."""
        return self.most > 1

    @cached_property
    def _door_counts(self) -> tuple[Ints, Ints]:
        fewest, most = np.ones((2, self.trucks), dtype=np.int64)
        if not self.may_split:
            return fewest, most
        fixed = self.required.sum(axis=1)
        smallest_door = self.limit[self.limit > 0].min(initial=np.inf)
        for truck in np.flatnonzero((self.volumes > smallest_door) | (fixed > 0)):
            limits = self.limit[self.allowed[truck] & ~self.required[truck] & (self.places > 0) & (self.limit > 0)]
            counts = fixed[truck] + np.array(_fewest_and_most(np.sort(limits), self.unplaced[truck]))
            fewest[truck], most[truck] = np.maximum(1, counts)
        return fewest, most

    def holds(self, truck: int, doors: Sequence[int]) -> bool:
        """Whether these `doors` together are large enough for a `truck` that has them to itself."""
        return bool(math.fsum(self.limit[door] for door in doors) >= self.volumes[truck])

    def spare_door(self, truck: int, doors: Sequence[int]) -> int | None:
        """The smallest of a `truck`'s `doors` that it can do without, or None if it needs them all."""
        free = [door for door in doors if not self.required[truck, door]]
        if len(doors) == 1 or not free:
            return None
        smallest = min(free, key=self.limit.__getitem__)
        others = list(doors)
        others.remove(smallest)
        return smallest if self.holds(truck, others) else None

    def wrong_doors(self, truck: int, doors: Sequence[int]) -> Iterator[str]:
        """In words, each rule that a `truck` breaks by having these `doors`, whatever the other trucks do."""
        if len(doors) == 1 and not self.rules:
            return
        names = ", ".join(self.door_names[door] for door in doors)
        if len(doors) > 1 and not self.may_split:
            yield f"{self.truck_label(truck)} is at doors {names}, and only --split allows more than one"
        elif (spare := self.spare_door(truck, doors)) is not None:
            yield f"{self.truck_label(truck)} is at doors {names}, and does not need door {self.door_names[spare]}"
        for rules in self.rule_groups(truck):
            named = {rule.door for rule in rules}
            is_kept = {"fixed": named <= {*doors}, "allowed": {*doors} <= named, "forbidden": named.isdisjoint(doors)}
            if not is_kept[rules[0].kind]:
                yield f"{self.describe(rules)}, but is at {'doors' if len(doors) > 1 else 'door'} {names}"


def _fewest_and_most(ascending: Floats, volume: float) -> tuple[int, int]:
    """How many doors with limits from `ascending` can hold a `volume` with none to spare. If none can, all of them."""
    if volume <= 0:
        return 0, 0
    fewest = min(len(ascending), 1 + int(np.searchsorted(ascending[::-1].cumsum(), volume)))
    # A door that holds the volume alone makes any other spare.
    too_small = ascending[ascending < volume].cumsum()
    if not len(too_small) or too_small[-1] < volume:
        return fewest, fewest
    return fewest, 1 + int(np.searchsorted(too_small, volume))
