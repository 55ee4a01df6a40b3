"""The spectral bound for docks on a line. docs/bounds.md has the argument."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import minimum_filter1d

from crossdock.arrays import Floats
from crossdock.errors import OutOfTimeError
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.doors.line import Line, require_line
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.shifts import Parabola, shifted_parabolas
from crossdock.set_up import begin_set_up

DEFAULT_SECONDS = 60.0
_ROUNDING = 1e-9
_CELLS = 2**16
_MOST_DOORS_FOR_ALL_EIGENVALUES = 400
_SVD_STEPS_A_SECOND = 2e9
_SECONDS_A_STATION = 5e-4


def spectral_bound(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    line = require_line(problem)
    job = job if job.stop.seconds is not None else job.step(DEFAULT_SECONDS)
    eigenvalues = laplacian_eigenvalues(problem, job)
    bound = bound_from(problem, line, eigenvalues, job)
    job.monitor.report(bound=bound)
    if parabolas := shifted_parabolas(problem, eigenvalues[0], job):
        bound = max(bound, bound_from(problem, line, eigenvalues, job, parabolas))
    return Outcome(job.halted() or "solved", bound=bound)


def laplacian_eigenvalues(problem: DoorProblem, job: Job) -> Floats:
    """Lower bounds on the flow graph's normalised Laplacian eigenvalues, ascending, without the first zero."""
    origins, destinations = (side.volumes for side in problem.sides)
    fewer, more = sorted(int(np.count_nonzero(volumes)) for volumes in (origins, destinations))
    if not fewer:
        return np.zeros(1)
    try:  # an SVD cannot be interrupted, so it is only begun if it fits
        begin_set_up(job, "finding the eigenvalues", fewer**2 * more / _SVD_STEPS_A_SECOND)
    except OutOfTimeError:
        return np.zeros(1)
    flows = problem.flows[np.ix_(origins > 0, destinations > 0)]
    scaled = flows / np.sqrt(origins[origins > 0])[:, None] / np.sqrt(destinations[destinations > 0])
    singular = np.linalg.svd(scaled, compute_uv=False)
    eigenvalues: Floats = np.concatenate(
        [1 - singular[1:], np.ones(abs(np.subtract(*flows.shape))), 1 + singular[::-1]]
    )
    return np.maximum(0.0, eigenvalues - _ROUNDING)


def bound_from(
    problem: DoorProblem, line: Line, eigenvalues: Floats, job: Job, parabolas: Sequence[Parabola] = ()
) -> float:
    flow = problem.total_flow
    if flow == 0:
        return 0.0
    # Stations that stand together count as one, with the share of all volume that they can hold.
    places = np.concatenate([[0], np.cumsum(line.gaps > 0)])
    shares = np.bincount(places, line.limits.sum(axis=0)) / (2 * flow) * (1 + _ROUNDING)
    gaps = line.gaps[line.gaps > 0]
    try:
        spread = _least_spread(shares, gaps, [Parabola(eigenvalues[0], eigenvalues[0]), *parabolas], job)
    except OutOfTimeError:
        spread = 0.0
    spread = max(spread, _least_weighted_spread(shares, gaps, eigenvalues, job))
    return float(line.width * flow + 2 * flow * spread * (1 - _ROUNDING))


def _least_spread(shares: Floats, gaps: Floats, parabolas: Sequence[Parabola], job: Job) -> float:
    """The least sum of gap x the highest parabola over all chains of shares, on a grid that errs low."""
    heights = np.array([parabola.at(np.linspace(0, 1, _CELLS + 1)) for parabola in parabolas])
    # The middle is an edge, so each parabola is least at an edge of every cell.
    spread = np.minimum(heights[:, :-1], heights[:, 1:]).max(axis=0)
    if not spread.any():
        return 0.0
    checkpoint = begin_set_up(job, "chaining the stations", _SECONDS_A_STATION * len(shares))
    costs = np.where(np.arange(_CELLS) == 0, 0.0, np.inf)
    for share, gap in zip(shares, [*gaps, 0.0], strict=True):
        checkpoint()
        reach = min(int(share * _CELLS) + 1, _CELLS - 1)
        costs = minimum_filter1d(costs, reach + 1, mode="constant", cval=np.inf, origin=reach // 2) + gap * spread
    return float(costs[-1]) if math.isfinite(costs[-1]) else 0.0


def _least_weighted_spread(shares: Floats, gaps: Floats, eigenvalues: Floats, job: Job) -> float:
    """The bound from all eigenvalues, for a dock whose doors are all the largest and gaps all the shortest.

    It is concave in the doors' shares, so it is least where every door in use is full but one.
    """
    share = float(shares.max())
    if not len(gaps) or not 1 / _MOST_DOORS_FOR_ALL_EIGENVALUES < share < 1:
        return 0.0
    full = int(1 / share)
    weights = np.pad(eigenvalues, (0, full), mode="edge")[:full]
    least = math.inf
    for partial in range(full // 2 + 1):
        if job.halted():
            return 0.0
        filled = np.insert(np.full(full, share), partial, 1 - full * share).cumsum()[:-1]
        covariance = np.minimum.outer(filled, filled) - np.outer(filled, filled)
        least = min(least, float(weights @ np.linalg.eigvalsh(covariance)[::-1]))
    return float(gaps.min() * least)
