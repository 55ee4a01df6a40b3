"""The mirror image of a dock, in which each door changes places with the one as far from the other end."""

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.problems.doors.line import NO_DOOR, find_line
from crossdock.problems.doors.problem import DoorProblem

Mirror = tuple[Ints, Ints]
"""By side and door, that door's image."""


def reversed_doors(problem: DoorProblem) -> Mirror:
    """The doors of `problem` from the other end: along the line if there is one, and else in the list."""
    line = find_line(problem)
    reversals = []
    for own, side in enumerate(problem.sides):
        order = np.arange(side.doors) if line is None else line.doors[own][line.doors[own] != NO_DOOR]
        reversals.append(order[::-1][np.argsort(order)])
    return reversals[0], reversals[1]


def mirror_of(problem: DoorProblem) -> Mirror:
    """The reversed doors if they keep every distance, limit and rule of `problem`. Otherwise each door is its own."""
    images = reversed_doors(problem)
    is_symmetric = np.array_equal(problem.distances[np.ix_(*images)], problem.distances)
    for own, image in enumerate(images):
        traits = door_traits(problem, own)
        is_symmetric &= np.array_equal(traits[image], traits)
    return images if is_symmetric else (np.arange(len(images[0])), np.arange(len(images[1])))


def door_traits(problem: DoorProblem, own: int) -> Floats:
    """By door of the side `own` of `problem`, a row of all that tells it from other doors, its distances aside."""
    side = problem.sides[own]
    traits = [side.capacity.clip(max=side.volumes.sum()), side.places, *side.allowed]
    if problem.move_limit:
        traits += list(problem.move_limit.is_move[own])
    if problem.variation:
        traits += list(problem.door_costs.by_side[own])
    return np.column_stack(traits)
