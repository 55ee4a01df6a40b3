"""What the search needs to know of a dock: which doors are near each other, and the scale of its costs."""

from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.errors import NotApplicableError
from crossdock.heuristics.doors.layout import Indices
from crossdock.heuristics.doors.search.annealing import TARGETS
from crossdock.machine.compiled import kernel
from crossdock.problems.checkpoints import Checkpoint, row_blocks
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.seating import seat

Pair = tuple[Ints, Ints]
"""One array for the inbound side, and one for the outbound side."""

_SAMPLED_DOORS = 128
"""Two doors are compared by their distances to at most so many doors of the other side."""
_RANK_OFFSET = 0.8
"""The r-th nearest door is a target with the weight 1 / (r + this). More would spread the moves further."""


@dataclass(frozen=True)
class Dock:
    """An instance with its geometry, which all islands and runs share."""

    problem: DoorProblem
    """The instance, which may have rules."""
    apart: tuple[Floats, Floats]
    """By side, doors by doors: how differently two doors lie to the other side's. On a line, about their distance."""
    flow_scale: float
    """By how much a truck's cost typically changes over a unit of distance."""
    spacing: float
    """How far apart a door and its nearest neighbour typically are."""
    checkpoint: Checkpoint
    """It ends the set-up of the search, or of any of its runs."""

    @classmethod
    def of(cls, problem: DoorProblem, checkpoint: Checkpoint) -> "Dock":
        """Measure the dock of a `problem`. The `checkpoint` may end that with an `OutOfTimeError`."""
        inbound, outbound = (_apart(side.distances, checkpoint) for side in problem.sides)
        apart = inbound, outbound
        return cls(problem, apart, _flow_scale(problem), _spacing(apart), checkpoint)

    def all_doors(self) -> Pair:
        """The numbers of all inbound doors, and of all outbound doors."""
        return np.arange(self.problem.inbound.doors), np.arange(self.problem.outbound.doors)

    def within_rules(self, plan: Pair) -> Pair:
        """The `plan`, changed a little to keep the door rules and most-trucks counts, which annealing never breaks.

        Raises:
            NotApplicableError: No plan keeps them.
        """
        inbound, outbound = (
            seat(side, doors, apart, self.checkpoint) if side.ruled else doors
            for side, doors, apart in zip(self.problem.sides, plan, self.apart, strict=True)
        )
        if inbound is None or outbound is None:
            raise NotApplicableError("the door rules cannot all hold")
        return inbound, outbound

    def window(self, side: int, door: int, width: int, rng: np.random.Generator) -> Pair:
        """The doors nearest to one, and as large a share of the other side's, nearest to those.

        Args:
            side: The side of the door, 0 or 1.
            door: The middle of the window.
            width: How many doors of that side to take.
            rng: It breaks ties.
        """
        from_door = self.apart[side][door]
        own = _ascending(from_door, rng)[:width]
        from_own = self.problem.sides[side].distances[own].sum(axis=0)
        other_width = max(2, round(width * len(from_own) / len(from_door)))
        other = _ascending(from_own, rng)[:other_width]
        return (own, other) if side == 0 else (other, own)

    def targets(self, side: int, doors: Ints, rng: np.random.Generator) -> Indices:
        """For each door of a run, a list of `TARGETS` others, in which the r-th nearest is about 1 / r times as common.

        Args:
            side: The side of the doors, 0 or 1.
            doors: The doors of the run. The lists name them by their place in this array.
            rng: It breaks ties, and decides which of the far doors are listed at all.
        """
        count = len(doors)
        apart = self.apart[side].take(doors, axis=0).take(doors, axis=1)
        np.fill_diagonal(apart, -np.inf)  # each door is its own rank 0, even if another lies at the same spot
        ties = rng.random(apart.shape)
        blocks = row_blocks(count, self.checkpoint)
        by_rank = np.concatenate([np.lexsort((ties[block], apart[block])) for block in blocks])
        if count == 1:
            return np.zeros((1, TARGETS), dtype=np.uint32)

        # Systematic sampling: each door has evenly spaced draws, from a random offset.
        cumulative_weights = np.cumsum(1 / (np.arange(1, count) + _RANK_OFFSET))
        draws = (np.arange(TARGETS) + rng.random((count, 1))) / TARGETS * cumulative_weights[-1]
        ranks = 1 + np.searchsorted(cumulative_weights[:-1], draws)
        targets: Indices = by_rank[np.arange(count)[:, None], ranks].astype(np.uint32)
        return targets


def _ascending(values: Floats, rng: np.random.Generator) -> Ints:
    """The indices that sort the values, with ties in random order."""
    return np.lexsort((rng.random(len(values)), values))


def _apart(distances: Floats, checkpoint: Checkpoint) -> Floats:
    """Door by door, the mean difference of their distances to a sample of the other side's doors."""
    stride = 1 + distances.shape[1] // _SAMPLED_DOORS
    sample = distances[:, ::stride].T.copy()
    sums = np.zeros((len(distances), len(distances)))
    for block in row_blocks(len(distances), checkpoint):
        _add_differences(sample, block.start, sums[block])
    means: Floats = sums / len(sample)
    return means


@kernel
def _add_differences(sample: Floats, first: int, sums: Floats) -> None:
    """For the doors from `first` on, add up by how much each row of the `sample` differs at every other door."""
    for door in range(len(sums)):
        for row in range(len(sample)):
            own = sample[row, first + door]
            for other in range(sums.shape[1]):
                sums[door, other] += abs(own - sample[row, other])


def _flow_scale(problem: DoorProblem) -> float:
    """The mean Euclidean norm of a truck's flows, since a move lengthens some of them and shortens others."""
    norms = np.concatenate([np.linalg.norm(side.flows, axis=1) for side in problem.sides])
    if not norms.any():
        return 1.0
    return float(norms[norms > 0].mean())


def _spacing(apart: tuple[Floats, Floats]) -> float:
    """The median over the doors of how far it is to the nearest door that lies elsewhere."""
    nearest = np.concatenate([np.where(own > 0, own, np.inf).min(axis=1) for own in apart])
    nearest = nearest[np.isfinite(nearest)]
    if not len(nearest):
        return 1.0
    return float(np.median(nearest))
