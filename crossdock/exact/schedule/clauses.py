"""A schedule on a grid as clauses, and its cost as weights on literals.

The variables say that a truck is served, that it is at a door, that it starts at or after a step, and that a transfer
is made. Further ones say that two trucks share a door, which of them is first, and that a transfer takes at least so
long.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np

from crossdock.arrays import Ints
from crossdock.problems.schedule.grid import Grid
from crossdock.problems.schedule.timing import AWAY, MINUTE, Timetable

TRUE = 1
"""A variable that holds. As usual, a literal is a variable's number, with a minus for its negation."""
UNIT = MINUTE << 80
"""The weight of a cost of 1. Weights are whole numbers, so that their sums and differences are exact."""

Clause = list[int]


def count_clauses(grid: Grid, rivals: int) -> float:
    """About how many clauses the `grid` has, if so many pairs of its trucks are `rivals`."""
    outlook = grid.outlook
    starts, doors = grid.last - grid.first + 1.0, outlook.problem.allowed.sum(axis=1)
    transfers = outlook.transfers.among(~outlook.always_succeeds)
    door_pairs = doors[transfers.source] * doors[transfers.target]
    lags = np.minimum(door_pairs, len(np.unique(outlook.problem.distances)))
    for_transfers = (door_pairs + lags * starts[transfers.source] / 2).sum()
    return float(starts.sum() + doors @ doors / 2 + rivals * (starts.mean() + doors.mean()) + for_transfers)


class Encoding:
    """The variables for a `grid`.

    Attributes:
        variables: How many there are so far.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid, self._outlook = grid, grid.outlook
        self._first: list[int] = grid.first.tolist()
        self._last: list[int] = grid.last.tolist()
        self.variables = TRUE
        allowed = self._outlook.problem.allowed & self._outlook.can_be_served[:, None]
        self._at = [{door: self._new() for door in np.flatnonzero(doors).tolist()} for doors in allowed]
        self._served = [self._new() for _ in allowed]
        self._made = [self._new() for _ in self._outlook.transfers.source]
        self._later = [
            [self._new() for _ in range(first, last)] for first, last in zip(self._first, self._last, strict=True)
        ]

    def _new(self) -> int:
        self.variables += 1
        return self.variables

    def _from(self, truck: int, step: int) -> int:
        """The literal that says that a truck starts at or after a step."""
        if step <= self._first[truck]:
            return TRUE
        return -TRUE if step > self._last[truck] else self._later[truck][step - self._first[truck] - 1]

    def clauses(self, rivals: Sequence[tuple[int, int]], checkpoint: Callable[[], None]) -> Iterator[Clause]:
        """All that a plan must satisfy, where these pairs of trucks are `rivals`. It calls the `checkpoint` often."""
        yield [TRUE]
        for truck in range(len(self._at)):
            checkpoint()
            yield from self._of_a_truck(truck)
        for pair in rivals:
            checkpoint()
            yield from self._of_rivals(*pair)
        for transfer in range(len(self._made)):
            checkpoint()
            yield from self._of_a_transfer(transfer)

    def _of_a_truck(self, truck: int) -> Iterator[Clause]:
        served, at = self._served[truck], self._at[truck].values()
        if self._outlook.must_be_served[truck]:
            yield [served]
        yield [-served, *at]
        yield from ([-at_one, served] for at_one in at)
        yield from ([-at_one, -at_another] for at_one, at_another in combinations(at, 2))
        for step in range(self._first[truck] + 2, self._last[truck] + 1):
            yield [-self._from(truck, step), self._from(truck, step - 1)]

    def _of_rivals(self, one: int, other: int) -> Iterator[Clause]:
        together, one_first, other_first = self._new(), self._new(), self._new()
        for door in self._at[one].keys() & self._at[other].keys():
            yield [-self._at[one][door], -self._at[other][door], together]
        yield [-together, one_first, other_first]
        yield from self._lag(one_first, one, other, int(self._grid.hold[one]))
        yield from self._lag(other_first, other, one, int(self._grid.hold[other]))

    def _of_a_transfer(self, transfer: int) -> Iterator[Clause]:
        made, transfers, timing = self._made[transfer], self._outlook.transfers, self._outlook.problem.timing
        source, target = int(transfers.source[transfer]), int(transfers.target[transfer])
        yield [-made, self._served[source]]
        yield [-made, self._served[target]]
        if self._outlook.always_succeeds[transfer]:
            return
        travel = timing.travel[np.ix_(list(self._at[source]), list(self._at[target]))]
        lags = self._grid.steps_in(timing.duration[source] + transfers.trips[transfer] * travel)
        # All lags that are too short to matter are alike, and so are all that are too long.
        lags = lags.clip(self._first[target] - self._last[source], self._last[target] - self._first[source] + 1)
        shortest, *longer = np.unique(lags).tolist()
        takes = {shortest: made}
        yield from self._lag(made, source, target, shortest)
        for shorter, lag in zip([shortest, *longer], longer, strict=False):
            takes[lag] = self._new()
            yield [-takes[lag], takes[shorter]]
            yield from self._lag(takes[lag], source, target, lag)
        for at_source, row in zip(self._at[source].values(), lags.tolist(), strict=True):
            for at_target, lag in zip(self._at[target].values(), row, strict=True):
                if lag != shortest:
                    yield [-made, -at_source, -at_target, takes[lag]]

    def _lag(self, condition: int, leader: int, follower: int, steps: int) -> Iterator[Clause]:
        """Under a condition, the follower starts at least so many steps after the leader."""
        first = max(self._first[leader], self._first[follower] - steps + 1)
        last = min(self._last[leader], max(first, self._last[follower] - steps + 1))
        for start in range(first, last + 1):
            yield [-condition, -self._from(leader, start), self._from(follower, start + steps)]

    def wishes(self) -> dict[int, int]:
        """By literal, what a plan pays if it is false. The transfers that never succeed come on top."""
        outlook = self._outlook
        wishes = dict(zip(self._made, map(weight_of, outlook.transfers.penalty.tolist()), strict=True))
        for truck, served in enumerate(self._served):
            starts: Ints = np.arange(self._first[truck], self._last[truck] + 1)
            rises = np.diff(self._grid.lateness(truck, starts), prepend=0.0).tolist()
            for literal, rise in zip([served, *self._later[truck]], rises, strict=True):
                wishes[-literal] = int(rise) * UNIT // MINUTE
            if not outlook.must_be_served[truck]:
                wishes[served] = weight_of(float(outlook.problem.truck_penalties[truck]))
        return {literal: weight for literal, weight in wishes.items() if weight}

    def timetable(self, model: Sequence[int]) -> Timetable:
        """The plan in a `model`, which has a literal of each variable. It may break rules if the grid is not exact."""
        true = {literal for literal in model[: self.variables] if literal > 0}
        doors = np.array([next((door for door, at in own.items() if at in true), AWAY) for own in self._at])
        steps = self._grid.first + [len(true.intersection(later)) for later in self._later]
        is_made = np.array([made in true for made in self._made], dtype=bool)
        rough = Timetable(doors, steps.astype(np.float64))
        return self._outlook.problem.timing.earliest(rough, self._outlook.transfers.among(is_made))


def weight_of(cost: float) -> int:
    """The greatest weight that is no more than a `cost`."""
    return int(Fraction(cost) * UNIT)
