"""What the search needs to know of a dock: which doors are near each other, and the scale of its costs."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from crossdock.arrays import Floats, Ints
from crossdock.errors import NotApplicableError
from crossdock.heuristics.doors.layout import Indices
from crossdock.heuristics.doors.search.annealing import TARGETS
from crossdock.problems.checkpoints import Checkpoint, row_blocks
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.seating import seat

Pair = tuple[Ints, Ints]
"""One array for each side."""

_SAMPLED_DOORS = 128


@dataclass(frozen=True)
class Dock:
    problem: DoorProblem
    apart: tuple[Floats, Floats]
    """By side, how differently two doors lie to the other side's. On a line, about their distance."""
    flow_scale: float
    """By how much a truck's cost typically changes over a unit of distance."""
    spacing: float
    checkpoint: Checkpoint
    """It ends the set-up of the search, or of any of its runs."""

    @classmethod
    def of(cls, problem: DoorProblem, checkpoint: Checkpoint) -> "Dock":
        first, second = (_apart(side.distances, checkpoint) for side in problem.sides)
        nearest = np.concatenate([np.where(apart > 0, apart, np.inf).min(axis=1) for apart in (first, second)])
        nearest = nearest[np.isfinite(nearest)]
        norms = np.concatenate([np.linalg.norm(side.flows, axis=1) for side in problem.sides])
        flow_scale = float(norms[norms > 0].mean()) if norms.any() else 1.0
        spacing = float(np.median(nearest)) if len(nearest) else 1.0
        return cls(problem, (first, second), flow_scale, spacing, checkpoint)

    def all_doors(self) -> Pair:
        return np.arange(self.problem.inbound.doors), np.arange(self.problem.outbound.doors)

    def within_rules(self, plan: Pair) -> Pair:
        """The plan, changed a little to keep the rules, which annealing then never breaks."""
        inbound, outbound = (
            seat(side, doors, apart, self.checkpoint) if side.ruled else doors
            for side, doors, apart in zip(self.problem.sides, plan, self.apart, strict=True)
        )
        if inbound is None or outbound is None:
            raise NotApplicableError("the door rules cannot all hold")
        return inbound, outbound

    def window(self, side: int, door: int, width: int, rng: np.random.Generator) -> Pair:
        """The doors nearest to one, and as large a share of the other side's, nearest to those."""
        apart, distances = self.apart[side][door], self.problem.sides[side].distances
        own = np.lexsort((rng.random(len(apart)), apart))[:width]
        across = distances[own].mean(axis=0)
        other = np.lexsort((rng.random(len(across)), across))[: max(2, round(width * len(across) / len(apart)))]
        return (other, own) if side else (own, other)

    def targets(self, side: int, doors: Ints, rng: np.random.Generator) -> Indices:
        """For each of these doors the others, by their place among them, each about 1 / rank times as often."""
        apart = self.apart[side][np.ix_(doors, doors)] - np.diag(np.full(len(doors), np.inf))
        ties = rng.random(apart.shape)
        blocks = row_blocks(len(doors), self.checkpoint)
        by_rank = np.concatenate([np.lexsort((ties[block], apart[block])) for block in blocks])
        if len(doors) == 1:
            return np.zeros((1, TARGETS), dtype=np.uint32)
        shares = np.cumsum(1 / (np.arange(1, len(doors)) + 0.5))
        draws = (np.arange(TARGETS) + rng.random((len(doors), 1))) / TARGETS * shares[-1]
        return np.take_along_axis(by_rank, 1 + np.searchsorted(shares[:-1], draws), axis=1).astype(np.uint32)


def _apart(distances: Floats, checkpoint: Checkpoint) -> Floats:
    """Door by door, the mean difference of their distances to a sample of the other side's doors."""
    sample = np.ascontiguousarray(distances[:, :: 1 + distances.shape[1] // _SAMPLED_DOORS])
    sums = [cdist(sample[block], sample, "cityblock") for block in row_blocks(len(sample), checkpoint)]
    means: Floats = np.concatenate(sums) / sample.shape[1]
    return means
