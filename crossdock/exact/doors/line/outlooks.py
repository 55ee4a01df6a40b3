"""Each station's tables of bounds on the cost that is still to come, from the chain of least cuts."""

import math

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.exact.doors.line.state import INBOUND, OUTBOUND, STRIP, Outlook, Step
from crossdock.job import Job
from crossdock.problems.doors.line import Line
from crossdock.relaxations.doors.cuts.chain import Chain, Link
from crossdock.relaxations.doors.cuts.grid import Grid
from crossdock.relaxations.doors.cuts.least import FLOAT32_ROUNDING

_NO_TABLE = np.zeros((1, 1), dtype=np.float32)
"""Stands in where rule 2 does not hold, so that the kernel always gets the same types."""


def steps_and_root(line: Line, chain: Chain, slopes: Ints, job: Job) -> tuple[list[Step], float] | None:
    """The kernel's data for each station, and the chain's bound on what the cuts of any plan cost.

    Args:
        line: The stations.
        chain: The least cuts, from which the bounds are chained.
        slopes: The prices on weight, in scaled flow.
        job: It is asked before each station whether to stop. If it is halted, the answer is None.
    """
    grid = chain.grid
    half_share, half_up_to = _half_shares(grid)
    whole_share = np.ones_like(half_share)
    half_links = chain.links(half_share)
    steps: list[Step] = []
    root = 0.0
    for link in chain.links():  # from the last station to the first
        if job.halted():
            return None
        station = link.station
        gap = float(line.gaps[station]) if station < len(line.gaps) else 0.0
        whole = _outlook(chain, link, gap, whole_share, slopes)
        half_link = next(half_links) if line.mirrored else None
        half = None
        if half_link is not None and grid.low[:, station].sum() <= half_up_to:
            half = _outlook(chain, half_link, gap, half_share, slopes)

        step = Step(
            limits=tuple(line.limits[:, station].tolist()),
            gap=gap,
            low=tuple(grid.low[:, station + 1].tolist()),
            high=tuple(grid.high[:, station + 1].tolist()),
            low_before=int(grid.low[OUTBOUND, station]),
            destination_step=int(grid.steps[OUTBOUND, station]),
            unit=chain.unit,
            whole=whole,
            half=half or whole._replace(ahead=_NO_TABLE, through=_NO_TABLE),
            half_up_to=half_up_to if half else -1,
            may_stay_empty=not line.even,
        )
        steps.insert(0, step)
        if station == 0:
            root = chain.bound_from(link)
    return steps, root


def _half_shares(grid: Grid) -> tuple[Floats, int]:
    """How much a cut counts in rule 2, by its set's weight, and the greatest weight at which it counts in full.

    The share falls from 1 to 0 on a ramp around half of all weight, which is as wide as the largest station. So the
    shares of a set and of its complement add up to 1.
    """
    total = sum(grid.totals)
    half_width = max(1.0, float(grid.steps.sum(axis=0).max()) / 2)
    below_the_middle = total / 2 - np.arange(total + 1)
    shares = np.clip(0.5 + below_the_middle / (2 * half_width), 0, 1)
    return shares, math.floor(total / 2 - half_width)


def _outlook(chain: Chain, link: Link, gap: float, share: Floats, slopes: Ints) -> Outlook:
    """The bounds at the station of a `link`, where the new set's cut is paid by its `share` of this `gap`.

    A cut is its tilted cut plus slope * B. So whatever B is, the second term and the later cuts together cost at least
    their least sum over B.
    """
    low, high = chain.grid.low[:, link.station + 1], chain.grid.high[:, link.station + 1]
    origin_weights = np.arange(low[INBOUND], high[INBOUND] + 1)
    price = gap * chain.least.unit * share[origin_weights + high[OUTBOUND]]  # shares fall with the weight

    firsts = np.arange(0, link.ahead.shape[1], STRIP)
    ahead = np.minimum.reduceat(link.ahead, firsts, axis=1).astype(np.float64) * (1 - FLOAT32_ROUNDING)
    lightest = low[OUTBOUND] + firsts
    heaviest = np.minimum(high[OUTBOUND], lightest + STRIP - 1)

    tilted = np.empty((*ahead.shape, len(slopes)), dtype=np.float32)
    for place, slope in enumerate(slopes):
        least_tilts = slope * (lightest if slope >= 0 else heaviest)
        rounded_down = least_tilts - FLOAT32_ROUNDING * np.abs(least_tilts)
        tilted[:, :, place] = np.minimum.accumulate(ahead + np.outer(price / chain.unit, rounded_down), axis=1)
    return Outlook(link.ahead, link.through, share, price, tilted)
