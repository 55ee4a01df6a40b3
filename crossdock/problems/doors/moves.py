"""A limit on the trucks that change their doors, for a dock that is in use."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Bools
from crossdock.problems.doors.any_dock import DoorsByTruck
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.side import Side

_ROUNDING = 1e-12
"""A load that is added up in another order than the evaluator's may differ from that by this share."""


class MoveLimit(NamedTuple):
    """At most so many trucks stand at a door that they do not have today."""

    today: DoorPlan
    """A plan without any move, from which the search and the bounds set out. It may break rules."""
    most: int
    """The most trucks that move, on both sides together."""
    is_move: tuple[Bools, ...]
    """By side, truck and door, whether it is a move to put the truck there."""

    @classmethod
    def of(cls, sides: Sequence[Side], today: DoorPlan, most: int, doors: Sequence[DoorsByTruck]) -> "MoveLimit":
        """The limit for a dock.

        Args:
            sides: The dock's.
            today: A door for every truck.
            most: The most moves.
            doors: By side, the doors that each truck really has. A truck with several stays by keeping any of them,
                and a truck with none is free.
        """
        return cls(today, most, tuple(map(_is_move, sides, doors)))

    @property
    def movable(self) -> int:
        """How many trucks could move. A limit of so many moves is none."""
        return sum(int(is_move.any(axis=1).sum()) for is_move in self.is_move)

    def moves(self, plan: DoorPlan) -> int:
        """How many trucks a `plan` moves."""
        by_side = zip(self.is_move, plan.sides, strict=True)
        return sum(int(is_move[np.arange(len(doors)), doors].sum()) for is_move, doors in by_side)

    def violations(self, plan: DoorPlan) -> tuple[str, ...]:
        """The rule in words, if a `plan` breaks it."""
        moves = self.moves(plan)
        return (f"the plan has {moves} moves, and the limit is {self.most}",) if moves > self.most else ()

    def why_too_few(self, sides: Sequence[Side]) -> str | None:
        """A simple proof in words that the moves cannot mend what today's plan breaks on these `sides`, or None."""
        needed = sum(map(_fewest_moves, sides, self.is_move))
        if needed <= self.most:
            return None
        return f"today's plan breaks rules, and to mend that takes more moves than {self.most}: at least {needed}"


def _is_move(side: Side, doors_today: DoorsByTruck) -> Bools:
    is_move = np.zeros((side.trucks, side.doors), dtype=np.bool_)
    for truck, doors in enumerate(doors_today):
        if doors:
            is_move[truck] = True
            is_move[truck, list(doors)] = False
    return is_move


def _fewest_moves(side: Side, is_move: Bools) -> int:
    """A lower bound on the moves of one side: the trucks that the rules send away, and those that overfill a door."""
    can_stay = side.allowed & ~is_move
    choices = can_stay.sum(axis=1)
    moves = int(np.count_nonzero(choices == 0))
    is_bound_to_one_door = (choices == 1) & is_move.any(axis=1)
    for door in range(side.doors):
        smallest_first = np.sort(side.volumes[is_bound_to_one_door & can_stay[:, door]])
        fitting = np.count_nonzero(smallest_first.cumsum() <= side.limit[door] * (1 + _ROUNDING))
        moves += len(smallest_first) - min(int(fitting), int(side.places[door]))
    return moves
