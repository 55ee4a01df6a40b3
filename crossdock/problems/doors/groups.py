"""The changes from one plan to another, in groups that do not depend on each other."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem


class Group(NamedTuple):
    """Trucks of one side that change their doors, and share neither an old nor a new door with any other such truck.

    So each of those doors has its old load or its new one, whichever groups are carried out and in whatever order.
    """

    side: int
    """0 for inbound, and 1 for outbound."""
    trucks: tuple[int, ...]
    """Their numbers."""

    def taken_from(self, source: DoorPlan, plan: DoorPlan) -> DoorPlan:
        """The `plan`, but with this group's trucks at the doors that they have in the `source`."""
        sides = [list(doors) for doors in plan.sides]
        for truck in self.trucks:
            sides[self.side][truck] = source.sides[self.side][truck]
        return DoorPlan(*sides)


def groups_of(problem: DoorProblem, old: DoorPlan, new: DoorPlan) -> list[Group]:
    """The smallest groups that the changes from the `old` plan for `problem` to the `new` one fall into."""
    groups = []
    for own, side in enumerate(problem.sides):
        old_doors, new_doors = np.array(old.sides[own]), np.array(new.sides[own])
        trucks = np.flatnonzero(old_doors != new_doors)
        links = (np.ones(len(trucks)), (old_doors[trucks], new_doors[trucks]))
        _, component = connected_components(sparse.coo_array(links, shape=(side.doors, side.doors)), directed=False)
        of_truck = component[old_doors[trucks]]
        groups += [Group(own, tuple(trucks[of_truck == label].tolist())) for label in np.unique(of_truck)]
    return groups
