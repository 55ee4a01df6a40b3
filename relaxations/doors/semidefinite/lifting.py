"""A plan as a vector of nodes in groups, where each group is not negative and adds up to 1.

The first group is the constant 1. Then each truck is a group, with a node for each door that it can use. Last, each
measure's spare room is a group: it is like a truck that fills what the others leave free, and that can be split.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.problems.doors.mirror import reversed_doors
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.transport import usable_doors
from crossdock.relaxations.doors.measures import Measures

_SAME_DISTANCE = 1e-9
"""Mirrored distances may differ by this share. That cannot make a bound wrong, since the proof reads the real ones."""


@dataclass(frozen=True)
class Lifting:
    """The nodes of an instance. Doors are numbered through both sides, the inbound ones first."""

    problem: DoorProblem
    """The instance."""
    weights: Floats
    """By measure of either side and group, what the group weighs."""
    room: Floats
    """By measure and door. It is zero on the other side."""
    is_usable: Bools
    """By group and door, whether there is such a node. The constant stands at an extra, last door."""

    @classmethod
    def of(cls, problem: DoorProblem, measures: Measures) -> "Lifting":
        """The nodes of a `problem` whose two sides have these `measures`."""
        trucks, spare_rooms = sum(problem.flows.shape), sum(map(len, measures))
        is_usable = np.zeros((1 + trucks + spare_rooms, sum(problem.distances.shape) + 1), dtype=bool)
        is_usable[0, -1] = True
        weights = np.zeros((spare_rooms, is_usable.shape[0]))
        room = np.zeros((spare_rooms, is_usable.shape[1]))

        first_truck, first_door, row = 1, 0, 0
        for side, own_measures in zip(problem.sides, measures, strict=True):
            groups, doors = slice(first_truck, first_truck + side.trucks), slice(first_door, first_door + side.doors)
            is_usable[groups, doors] = usable_doors(side.allowed, own_measures)
            for measure in own_measures:
                spare_group = 1 + trucks + row
                is_usable[spare_group, doors] = True
                weights[row, groups], weights[row, spare_group] = measure.weights, max(0.0, measure.spare)
                room[row, doors] = measure.room
                row += 1
            first_truck, first_door = groups.stop, doors.stop
        return cls(problem, weights, room, is_usable)

    @cached_property
    def groups(self) -> Ints:
        """By node, its group. They ascend."""
        return np.nonzero(self.is_usable)[0]

    @cached_property
    def doors(self) -> Ints:
        """By node, its door."""
        return np.nonzero(self.is_usable)[1]

    @cached_property
    def starts(self) -> Ints:
        """By group, its first node. An extra entry has the number of all nodes."""
        return np.append(0, self.is_usable.sum(axis=1).cumsum())

    @property
    def trucks(self) -> slice:
        """The groups that are trucks, origins first."""
        return slice(1, 1 + sum(self.problem.flows.shape))

    def costs(self) -> Floats:
        """The symmetric matrix C for which a plan costs v' C v."""
        origins, inbound_doors = self.problem.inbound.trucks, self.problem.inbound.doors
        first, second, end = self.starts[[1, 1 + origins, self.trucks.stop]]
        rows, columns = slice(first, second), slice(second, end)
        flows = self.problem.flows[np.ix_(self.groups[rows] - 1, self.groups[columns] - 1 - origins)]
        distances = self.problem.distances[np.ix_(self.doors[rows], self.doors[columns] - inbound_doors)]
        costs = np.zeros((len(self.groups), len(self.groups)))
        costs[rows, columns] = flows * distances / 2
        costs[columns, rows] = costs[rows, columns].T
        return costs

    def equations(self) -> Floats:
        """Rows that are orthogonal to the v of every plan: each group adds up to 1, and each door's room is filled."""
        sums = (np.arange(1, len(self.is_usable))[:, None] == self.groups).astype(np.float64)
        sums[:, 0] = -1
        equations = [sums]
        for weights, room in zip(self.weights, self.room, strict=True):
            loads = (np.arange(len(room))[:, None] == self.doors) * weights[self.groups]
            loads[:, 0] = -room
            equations.append(loads[loads.any(axis=1)])
        return np.vstack(equations)

    def conflicts(self) -> Bools:
        """By two nodes, whether no plan has both: one truck at two doors, or two trucks at too small a door."""
        is_truck = (self.trucks.start <= self.groups) & (self.groups < self.trucks.stop)
        same_group = self.groups[:, None] == self.groups
        same_door = self.doors[:, None] == self.doors
        too_large = np.zeros_like(same_door)
        for weights, room in zip(self.weights[:, self.groups], self.room[:, self.doors], strict=True):
            too_large |= weights[:, None] + weights > room
        conflicts: Bools = np.where(same_group, ~same_door, same_door & too_large) & is_truck[:, None] & is_truck
        return conflicts

    def mirror(self) -> Ints:
        """By node, its mirror image. Where the dock has none, each node is its own."""
        problem = self.problem
        inbound, outbound = reversed_doors(problem)
        doors = np.concatenate([inbound, len(inbound) + outbound, [len(inbound) + len(outbound)]])
        distances = problem.distances
        is_symmetric = (
            np.allclose(distances[np.ix_(inbound, outbound)], distances, rtol=_SAME_DISTANCE, atol=0)
            and np.array_equal(self.room[:, doors], self.room)
            and np.array_equal(self.is_usable[:, doors], self.is_usable)
        )
        if not is_symmetric:
            return np.arange(len(self.groups))
        nodes = self.is_usable.cumsum().reshape(self.is_usable.shape) - 1
        images: Ints = nodes[self.groups, doors[self.doors]]
        return images
