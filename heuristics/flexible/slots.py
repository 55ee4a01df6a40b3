"""A flexible dock as plain ones, in which each door of a destination is a truck of its own."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.heuristics.doors.search.dock import Pair
from crossdock.heuristics.doors.search.run import Candidate
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.flexible.pieces import Pieces, share_out
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.flexible.sharing import cheapest_shares

UNUSED = -1
"""The door of a slot that its destination does not need. To the crossover it is as good as any door."""


class Slots:
    """The slots of a `problem`. The search sees a plan as a door for each origin, and one for each slot.

    A destination's first slots are held at the doors at which the rules fix it.

    Attributes:
        problem: The instance.
        destination: By slot, in ascending order.
        plain: The dock in which all slots are in use, and share their destination's flows equally.
    """

    def __init__(self, problem: FlexibleProblem) -> None:
        self.problem = problem
        side = problem.outbound
        self.destination: Ints = np.repeat(np.arange(side.trucks), side.most)
        self._first = np.append(0, side.most.cumsum())
        self._can_split = np.flatnonzero(side.can_split).tolist()
        every_slot = np.arange(len(self.destination))
        self.plain = problem.dock
        if problem.split:
            self.plain = self.dock_of(every_slot, (problem.flows / side.most)[:, self.destination])

    def dock_of(self, slots: Ints, flows: Floats) -> DoorProblem:
        """The plain dock whose destinations are these `slots`, with these `flows` by origin and slot."""
        problem = self.problem
        outbound = replace(
            problem.dock.outbound,
            flows=flows.T,
            capacity=problem.outbound.limit if problem.outbound.is_exact else problem.outbound.capacity,
            truck_names=tuple(map(str, range(len(slots)))),
            rules=tuple(self._rules(slots)),
        )
        return DoorProblem._of_sides(replace(problem.inbound, flows=flows), outbound)

    def dock_at(self, inbound: Ints, slots: Ints, doors: Ints) -> DoorProblem:
        """The plain dock of the `slots` in use, with the cheapest shares for their `doors` and the `inbound` doors."""
        if not self._can_split:
            return self.plain
        problem, side = self.problem, self.problem.outbound
        pieces = Pieces(self.destination[slots], doors, problem.flows[:, self.destination[slots]])
        is_shared = pieces.is_shared
        share_out(side, inbound, pieces, is_shared)
        if is_shared.any() and (pieces.loads(side.doors) > side.limit)[doors[is_shared]].any():
            # The excess could lie anywhere. Pieces that each fit a door of this size are easier to place.
            destinations, own_doors = pieces.destination[is_shared], doors[is_shared]
            distances = problem.distances[np.ix_(inbound, own_doors)]
            own_bins = np.arange(len(own_doors))
            room = self._in_proportion(destinations, side.limit[own_doors])
            pieces.flows[:, is_shared] = cheapest_shares(problem.flows, distances, destinations, own_bins, room)
        return self.dock_of(slots, pieces.flows)

    def needed(self, doors: Ints) -> Ints:
        """Some `doors` by slot, with the slots unused that are left over once a destination's volume is held."""
        doors = doors.copy()
        side = self.problem.outbound
        for destination in self._can_split:
            own = doors[self._first[destination] : self._first[destination + 1]]
            fixed = np.flatnonzero(side.required[destination])
            own[: len(fixed)] = fixed
            kept = own.tolist()
            while len(kept) > side.fewest[destination] and side.holds(destination, kept[:-1]):
                kept.pop()
            own[:] = self._without_spare_doors(destination, kept)
        return doors

    def trimmed(self, doors: Ints, is_chosen: Bools) -> Ints:
        """The `doors` by slot, with only the fewest slots in use for each destination that `is_chosen`."""
        rank = np.arange(len(doors)) - self._first[self.destination]
        is_extra = rank >= self.problem.outbound.fewest[self.destination]
        return np.where(is_extra & is_chosen[self.destination], UNUSED, doors)

    def candidate(self, inbound: Ints, doors: Ints) -> Candidate:
        """The plan with these `inbound` doors and `doors` by slot, less any spare door, at the evaluator's cost."""
        doors = doors.copy()
        for destination in self._can_split:
            own = doors[self._first[destination] : self._first[destination + 1]]
            distinct = list(dict.fromkeys(own[own != UNUSED].tolist()))
            own[:] = self._without_spare_doors(destination, distinct)
        evaluation = self.problem.evaluate(self.plan_of((inbound, doors)))
        return Candidate(evaluation.cost if evaluation.feasible else math.inf, (inbound, doors))

    def plan_of(self, doors: Pair) -> FlexiblePlan:
        """The plan, still without its freight, that has these `doors` by origin and by slot."""
        inbound, by_slot = (own.tolist() for own in doors)
        outbound: list[list[int]] = [[] for _ in range(self.problem.outbound.trucks)]
        for destination, door in zip(self.destination.tolist(), by_slot, strict=True):
            if door != UNUSED:
                outbound[destination].append(door)
        return FlexiblePlan(inbound, outbound)

    def doors_of(self, plan: FlexiblePlan) -> Pair:
        """The doors of a feasible `plan`, by origin and by slot."""
        by_slot = np.full(len(self.destination), UNUSED)
        for destination, doors in enumerate(plan.outbound):
            is_free = ~self.problem.outbound.required[destination]
            first = self._first[destination]
            by_slot[first : first + len(doors)] = sorted(doors, key=is_free.item)
        return np.array(plan.inbound), by_slot

    def _without_spare_doors(self, destination: int, doors: list[int]) -> list[int]:
        """A door for each of the destination's slots: those of these doors that it needs, and then `UNUSED`."""
        side = self.problem.outbound
        while len(doors) > side.fewest[destination] and (spare := side.spare_door(destination, doors)) is not None:
            doors.remove(spare)
        return doors + [UNUSED] * (side.most[destination] - len(doors))

    def _in_proportion(self, destinations: Ints, limits: Floats) -> Floats:
        """By piece, the `limits` of their doors, all raised alike for a destination that they do not hold."""
        volumes = self.problem.outbound.volumes[destinations]
        limits = np.where(limits > 0, limits, volumes / 2)
        together = np.bincount(destinations, limits)[destinations]
        scales = np.divide(volumes, together, out=np.ones_like(limits), where=together < volumes)
        return np.asarray(limits * scales)

    def _rules(self, slots: Ints) -> Iterator[DoorRule]:
        """The destinations' rules as rules on these slots, which are numbered by their place among them."""
        side = self.problem.outbound
        if not side.rules:
            return
        for truck, slot in enumerate(slots.tolist()):
            destination = self.destination[slot]
            fixed = np.flatnonzero(side.required[destination])
            rank = slot - self._first[destination]
            if rank < len(fixed):
                yield DoorRule(side.name, truck, int(fixed[rank]), "fixed")
            for rules in side.rule_groups(destination):
                yield from (replace(rule, truck=truck) for rule in rules if rule.kind != "fixed")
