"""The spectral bound for docks on a line.

A plan costs the dock's width times the total flow F plus, for each gap between stations, its length times the flow that
crosses it. Let the trucks before a gap have the share t of all volume, and let l_1 <= l_2 <= ... be the eigenvalues of
the flow graph's normalised Laplacian, without its first zero. There are three lower bounds:

1. The flow across the gap is at least 2F l_1 t (1 - t), which is a parabola in t.
2. `shifts` finds other parabolas, each higher for some t.
3. All gaps together cost at least 2F times the sum of l_i c_i, where c_1 >= c_2 >= ... are the eigenvalues of the
   covariance of the nested sets.

Each is minimised over all the shares that the capacities allow. A spread is such a bound divided by 2F.
"""

import math
from collections.abc import Sequence

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import OutOfTimeError
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import Method
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.doors.line import Line, require_line_for_cuts
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.shares import EDGES, by_cell, cheapest_chain
from crossdock.relaxations.doors.shifts import Parabola, shifted_parabolas

DEFAULT_SECONDS = 60.0
"""The time limit of a job that has none."""

_ROUNDING = 1e-9
"""Eigenvalues and spreads are lowered by this, and capacities raised, so that rounding cannot lift the bound."""
_MOST_DOORS_FOR_ALL_EIGENVALUES = 400
"""The third bound is left out if the trucks need more full doors than this, as its time grows with their 4th power."""
_SVD_STEPS_A_SECOND = 2e9
"""Roughly the speed of a singular value decomposition, which takes m * m * n steps for m rows and n >= m columns."""


def spectral_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Bound the cost by the best of the three spectral bounds.

    Args:
        problem: The instance. Its door rules are ignored, which leaves the bound valid.
        job: It has the time limit. If the time runs out, the bound is weaker, but still proved.
        parameters: There are none.

    Raises:
        NotApplicableError: The dock is not on a line, or its trucks have volumes of their own.
    """
    line = require_line_for_cuts(problem)
    if job.stop.seconds is None:
        job = job.step(DEFAULT_SECONDS)
    eigenvalues, bound = first_bound(problem, line, job)
    parabolas = shifted_parabolas(problem, eigenvalues[0], job)
    if parabolas:
        bound = max(bound, _bound_from(problem, line, eigenvalues, job, parabolas))
    return Outcome(job.ending(), bound=bound)


def first_bound(problem: DoorProblem, line: Line, job: Job) -> tuple[Floats, float]:
    """The quick bound from the eigenvalues alone, with which every method for a line begins.

    Args:
        problem: The instance.
        line: Its stations.
        job: It has the time limit, and its monitor is told the bound.

    Returns:
        The `laplacian_eigenvalues`, and the bound.
    """
    eigenvalues = laplacian_eigenvalues(problem, job)
    bound = _bound_from(problem, line, eigenvalues, job)
    job.monitor.report(bound=bound)
    return eigenvalues, bound


def trucks_with_flow(problem: DoorProblem) -> list[int]:
    """How many origins and how many destinations of `problem` have any flow. They are the nodes of the flow graph."""
    return [int(np.count_nonzero(side.freight)) for side in problem.sides]


def laplacian_eigenvalues(problem: DoorProblem, job: Job) -> Floats:
    """Lower bounds on the eigenvalues of the flow graph's normalised Laplacian, ascending and without the first zero.

    If `problem` has no flow, or `job` has no time for them, a single zero stands for them all.
    """
    fewer, more = sorted(trucks_with_flow(problem))
    if not fewer:
        return np.zeros(1)
    try:  # an SVD cannot be interrupted, so it is only begun if it fits
        begin_set_up(job, "finding the eigenvalues", fewer**2 * more / _SVD_STEPS_A_SECOND)
    except OutOfTimeError:
        return np.zeros(1)
    origins, destinations = (side.freight for side in problem.sides)
    flows = problem.flows[np.ix_(origins > 0, destinations > 0)]
    scaled = flows / np.sqrt(origins[origins > 0])[:, None] / np.sqrt(destinations[destinations > 0])

    # The graph is bipartite, so each singular value s gives the eigenvalues 1 - s and 1 + s, and all others are 1.
    singular = np.linalg.svd(scaled, compute_uv=False)
    eigenvalues: Floats = np.concatenate([1 - singular[1:], np.ones(more - fewer), 1 + singular[::-1]])
    return np.maximum(0.0, eigenvalues - _ROUNDING)


def _bound_from(
    problem: DoorProblem, line: Line, eigenvalues: Floats, job: Job, parabolas: Sequence[Parabola] = ()
) -> float:
    """The best of the bounds that these eigenvalues and any further parabolas give."""
    flow = problem.total_flow
    if flow == 0:
        return 0.0
    # Stations that stand together count as one, with the share of all volume that they can hold.
    places = np.concatenate([[0], np.cumsum(line.gaps > 0)])
    shares = np.bincount(places, line.limits.sum(axis=0)) / (2 * flow) * (1 + _ROUNDING)
    gaps = line.gaps[line.gaps > 0]
    unshifted = Parabola(height=eigenvalues[0], curvature=eigenvalues[0])
    try:
        spread = _spread_by_parabolas(shares, gaps, [unshifted, *parabolas], job)
    except OutOfTimeError:
        spread = 0.0
    spread = max(spread, _spread_by_all_eigenvalues(shares, gaps, eigenvalues, job))
    return float(line.width * flow + 2 * flow * spread * (1 - _ROUNDING))


def _spread_by_parabolas(shares: Floats, gaps: Floats, parabolas: Sequence[Parabola], job: Job) -> float:
    """The least sum of each gap times the highest parabola, over all chains of shares, on a grid that errs low."""
    # The middle is an edge, so each parabola is least at an edge of every cell.
    spread = by_cell(np.array([parabola.at(EDGES) for parabola in parabolas])).max(axis=0)
    if not spread.any():
        return 0.0
    return cheapest_chain(shares, (gap * spread for gap in gaps), job)


def _spread_by_all_eigenvalues(shares: Floats, gaps: Floats, eigenvalues: Floats, job: Job) -> float:
    """The third bound, for a dock whose doors are all the largest and whose gaps are all the shortest.

    It is concave in the doors' shares, so it is least where every door in use is full but one.
    """
    share = float(shares.max())
    if not len(gaps) or not 1 / _MOST_DOORS_FOR_ALL_EIGENVALUES < share < 1:
        return 0.0
    full_doors = int(1 / share)
    remainder = 1 - full_doors * share
    weights = np.pad(eigenvalues, (0, full_doors), mode="edge")[:full_doors]
    least = math.inf
    for place_of_remainder in range(full_doors // 2 + 1):  # the other places are mirror images
        if job.halted():
            return 0.0
        loads = np.insert(np.full(full_doors, share), place_of_remainder, remainder)
        before_gaps = loads.cumsum()[:-1]
        covariance = np.minimum.outer(before_gaps, before_gaps) - np.outer(before_gaps, before_gaps)
        least = min(least, float(weights @ np.linalg.eigvalsh(covariance)[::-1]))
    return float(gaps.min() * least)


SPECTRAL = Method(spectral_bound, "from the flows' singular values; docks on a line")
