"""A dock that is in use, on which only a few trucks may change their doors."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from crossdock.arrays import Bools
from crossdock.problems.base import Evaluation, PlanMapping
from crossdock.problems.doors.loose import DoorsByTruck, LoosePlan
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

_ROUNDING = 1e-12
"""A load that is added up in another order than the evaluator's may differ from that by this share."""


class Replanning(DoorProblem):
    """The door problem with one more rule: at most so many trucks stand at a door that they do not have today.

    Every plan of it is a plan of the plain dock, so any bound for that dock also holds here.

    Args:
        dock: The plain dock.
        today: A door for every truck, from which the search and the bounds set out. It may break rules.
        max_moves: The most trucks that move, on both sides together.
        loose: The doors that each truck really has, if `today` was made from those. A truck with several stays by
            keeping any of them, and a truck with none is free.
    """

    today: DoorPlan
    """A plan without any move."""
    max_moves: int
    """The most trucks that move."""
    is_move: tuple[Bools, Bools]
    """By side, truck and door, whether it is a move to put the truck there."""

    def __init__(self, dock: DoorProblem, today: DoorPlan, max_moves: int, loose: LoosePlan | None = None) -> None:
        if loose is None:
            loose = LoosePlan(tuple((door,) for door in today.inbound), tuple((door,) for door in today.outbound))
        is_move = tuple(map(_is_move, dock.sides, loose.sides))
        self._set(sides=dock.sides, name=dock.name, named=dock.named, floor=dock.floor, units=dock.units)
        self._set(today=today, max_moves=max_moves, is_move=is_move)

    @property
    def ruled(self) -> bool:
        """True, since the limit on moves tells equal doors apart, as a door rule does."""
        return True

    @cached_property
    def digest(self) -> str:
        """A short text that is equal for equal numbers, rules and moves."""
        limits = [array for side in self.sides for array in (side.capacity, side.allowed, side.places)]
        return self._digest_of([self.flows, self.distances, *limits, *self.is_move, self.max_moves])

    @property
    def movable(self) -> int:
        """How many trucks could move. A limit of so many moves is none."""
        return sum(int(is_move.any(axis=1).sum()) for is_move in self.is_move)

    def moves(self, plan: DoorPlan) -> int:
        """How many trucks a `plan` moves."""
        by_side = zip(self.is_move, plan.sides, strict=True)
        return sum(int(is_move[np.arange(len(doors)), doors].sum()) for is_move, doors in by_side)

    def evaluate(self, plan: PlanMapping) -> Evaluation:
        """Cost a plan as on the plain dock, and also test its number of moves.

        Args:
            plan: A `DoorPlan`, or a mapping of the same lists.
        """
        evaluation = super().evaluate(plan)
        moves = self.moves(DoorPlan.of(plan))
        if moves <= self.max_moves:
            return evaluation
        violation = f"the plan has {moves} moves, and the limit is {self.max_moves}"
        return replace(evaluation, violations=(*evaluation.violations, violation))

    def why_too_few_moves(self) -> str | None:
        """A simple proof in words that the moves cannot mend all the rules that today's plan breaks, or None."""
        needed = sum(map(_fewest_moves, self.sides, self.is_move))
        if needed <= self.max_moves:
            return None
        return f"today's plan breaks rules, and to mend that takes more moves than {self.max_moves}: at least {needed}"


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
