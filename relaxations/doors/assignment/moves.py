"""The bound for a dock on which only a few trucks may move.

Set out from today's plan. A truck at another door changes the cost by what it would if it moved alone, plus a joint
term for each partner that moves too. Only a few partners can, so the most favourable of those terms give a bound for
each truck and door. That leaves a transportation problem for each side, with a limit on its moves. The bound is the
least over all ways to divide the moves between the two sides.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.moves import MoveLimit
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.transport import Transport
from crossdock.relaxations.doors.measures import Measures

_MOST_DIVISIONS = 11
"""With more ways to divide the moves, neighbouring ones are bounded together."""
_INBOUND_PARTS = (0.5, 1.0, 0.0)
"""A joint term belongs to an origin and a destination. The origin is charged each of these parts of it in turn."""
_MOST_PAIRS = 1_000_000
"""A side with more pairs of a truck and a door would need too much memory."""
_SECONDS_A_TERM = 2e-8
"""Roughly the work for each flow and each door of one of its trucks."""
_ROUNDING = 1e-12
"""What is taken off the bound, as a share of what the dearest plan could cost."""


def bound_near_today(problem: DoorProblem, limit: MoveLimit, measures: Measures, job: Job) -> float:
    """A lower bound on every plan within the limit on moves, or minus infinity if the dock is too large.

    Args:
        problem: The instance.
        limit: Its limit on moves.
        measures: By side, the limits on its doors.
        job: If its time runs out among the transportation problems, the bound is weaker, but still proved.

    Raises:
        OutOfTimeError: The time ran out before them.
    """
    M, N, I, J = problem.shape
    if max(M * I, N * J) > _MOST_PAIRS:
        return -math.inf
    terms = np.count_nonzero(problem.flows) * (I + J) + (M + N) * I * J
    checkpoint = begin_set_up(job, "costing the moves", _SECONDS_A_TERM * terms)
    divisions = _divisions(limit.most)
    alone = [_changes_alone(problem, limit, own) for own in (0, 1)]
    joint = [
        _joint_terms(problem, limit, own, [division[1 - own] for division in divisions], checkpoint) for own in (0, 1)
    ]

    def least_change(division: int, inbound_part: float) -> float:
        change = 0.0
        for own, part in enumerate((inbound_part, 1 - inbound_part)):
            costs = alone[own] + part * joint[own][division]
            transport = Transport.of(costs, problem.sides[own].allowed, measures[own])
            step = job.step(job.seconds_left / (2 * (len(divisions) - division) * len(_INBOUND_PARTS)))
            change += transport.bound_with_moves(limit.is_move[own], divisions[division][own], step)
        return change

    least = math.inf
    for division in range(len(divisions)):
        best = -math.inf
        for inbound_part in _INBOUND_PARTS:
            best = max(best, least_change(division, inbound_part))
            if best >= least or job.halted():
                break
        least = min(least, best)
    rounding = _ROUNDING * problem.total_flow * float(problem.distances.max())
    return problem.evaluate(limit.today).cost + least - rounding


def _divisions(max_moves: int) -> list[tuple[int, int]]:
    """Pairs of the most inbound and the most outbound moves. Every plan keeps to one of them."""
    edges = np.linspace(0, max_moves + 1, min(max_moves + 1, _MOST_DIVISIONS) + 1).round().astype(np.int64)
    return [(end - 1, max_moves - first) for first, end in pairwise(edges.tolist())]


def _changes_alone(problem: DoorProblem, limit: MoveLimit, own: int) -> Floats:
    """By truck and door of the side `own`, what it adds to today's cost if that truck alone goes there."""
    side = problem.sides[own]
    doors, other_doors = limit.today.sides[own], limit.today.sides[1 - own]
    costs = side.flows @ side.distances.take(other_doors, axis=1).T
    changes: Floats = costs - costs[np.arange(side.trucks), doors][:, None]
    return changes


def _joint_terms(
    problem: DoorProblem, limit: MoveLimit, own: int, partner_moves: Sequence[int], checkpoint: Checkpoint
) -> Floats:
    """By entry of `partner_moves`, truck and door of the side `own`, the least sum of the truck's joint terms there.

    If a truck goes from door i to k, and a partner from j to l, their joint term is their flow times
    (d[k, l] - d[i, l]) - (d[k, j] - d[i, j]). The partner is given the l that makes it least, so it is never positive.
    """
    side = problem.sides[own]
    other_doors = np.array(limit.today.sides[1 - own])
    has_a_free_choice = (~limit.is_move[1 - own]).sum(axis=1) > 1
    sums = np.zeros((len(partner_moves), side.trucks, side.doors))
    for truck, door in enumerate(limit.today.sides[own]):
        checkpoint()
        partners = np.flatnonzero(side.flows[truck])
        further = side.distances - side.distances[door]
        terms = side.flows[truck, partners] * (further.min(axis=1, keepdims=True) - further[:, other_doors[partners]])
        is_free = has_a_free_choice[partners]
        best_first = np.sort(terms[:, ~is_free], axis=1)
        by_count = np.column_stack([terms[:, is_free].sum(axis=1), best_first]).cumsum(axis=1)
        sums[:, truck] = by_count[:, np.minimum(partner_moves, best_first.shape[1])].T
    return sums
