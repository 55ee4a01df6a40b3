"""Finding the cuts in a matrix of distances.

Take two neighbouring doors of one side, and subtract their distances to the other side's doors. If just one cut parts
the two, the difference has one value for the doors on the near side of that cut, and another for those on the far side.
So a spanning tree of neighbours proposes the cuts, and least squares gives them their weights. The tree misses some
cuts at corners, so where the doors' positions are known, the cuts along the two axes are tried too. The distances need
not be a sum of cuts: whatever is left over is kept, and is never negative.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from crossdock.arrays import Bools, Floats
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.line import Line, find_line
from crossdock.problems.doors.problem import DoorProblem

_NOISE = 1e-9
"""Distances that differ by less than this share of the largest are taken to be equal."""
_LEAST_WEIGHT = 1e-3
"""A cut that is lighter than this share of the heaviest is not worth a relaxation."""
_SECONDS_A_CUBE = 1.5e-9
"""Roughly the time to propose and fit the cuts, for each unit of the cube of the number of all doors."""
_SECONDS_A_CUBE_ON_A_LINE = 2e-11
"""The same where the cuts are those of a line."""


class Split(NamedTuple):
    """The distance from inbound door i to outbound door j, as a sum of four terms.

    They are `linear[0][i]`, `linear[1][j]`, `rest[i, j]`, and the weights of the cuts that part the two doors.
    """

    weights: Floats
    """By cut. All are positive."""
    near: tuple[Bools, Bools]
    """By side, cut and door, whether the door is near. Each cut has near and far doors on both sides."""
    linear: tuple[Floats, Floats]
    """By side and door. These may be negative."""
    rest: Floats
    """By inbound and outbound door. It is never negative."""


def split_distances(problem: DoorProblem, job: Job) -> Split:
    """Split the distances of a `problem`. Raises `OutOfTimeError` if the `job` has too little time for that."""
    line = find_line(problem)
    doors = problem.inbound.doors + problem.outbound.doors
    seconds = (_SECONDS_A_CUBE if line is None else _SECONDS_A_CUBE_ON_A_LINE) * doors**3
    checkpoint = begin_set_up(job, "finding the cuts", seconds)
    if line is None:
        weights, near = _fitted_cuts(problem, checkpoint)
    else:
        weights, near = _cuts_of_a_line(line)

    inbound, outbound = near
    is_kept = _parts_both_sides(inbound, outbound) & (weights > _LEAST_WEIGHT * weights.max(initial=0.0))
    return with_cuts(problem.distances, weights[is_kept], (inbound[is_kept], outbound[is_kept]))


def with_cuts(distances: Floats, weights: Floats, near: tuple[Bools, Bools]) -> Split:
    """The split of some `distances` that has the cuts with these `weights` and `near` doors.

    A distance that no plan pays may be NaN, as long as each door has one that is not.
    """
    inbound, outbound = near
    left = distances - (weights * inbound.T) @ ~outbound - (weights * ~inbound.T) @ outbound

    # The linear terms begin as the means, which are right if nothing else is left, and are then made to fit from below.
    by_inbound = np.nanmin(left - np.nanmean(left, axis=0), axis=1)
    by_outbound = np.nanmin(left - by_inbound[:, None], axis=0)
    rest = np.fmax(0.0, left - by_inbound[:, None] - by_outbound)
    rest[rest < _NOISE * np.nanmax(distances)] = 0.0
    return Split(weights, near, (by_inbound, by_outbound), rest)


def _cuts_of_a_line(line: Line) -> tuple[Floats, tuple[Bools, Bools]]:
    stations = np.arange(len(line.gaps))[:, None]
    return line.gaps, (line.station_of(0) <= stations, line.station_of(1) <= stations)


def _parts_both_sides(inbound: Bools, outbound: Bools) -> Bools:
    """By cut. One that leaves all doors of a side together is a linear term."""
    parts_inbound, parts_outbound = (near.any(axis=1) & ~near.all(axis=1) for near in (inbound, outbound))
    return np.asarray(parts_inbound & parts_outbound)


def _fitted_cuts(problem: DoorProblem, checkpoint: Checkpoint) -> tuple[Floats, tuple[Bools, Bools]]:
    """The cuts of the floor's two axes, or those that the distances propose: whichever fit the distances better."""
    distances = problem.distances
    from_inbound = [np.append(own, other) for own, other in _proposed_cuts(distances, checkpoint)]
    from_outbound = [np.append(other, own) for own, other in _proposed_cuts(distances.T, checkpoint)]
    choices = [from_inbound + from_outbound]
    if problem.floor is not None:
        axes = np.array(problem.floor.inbound + problem.floor.outbound).T
        choices.append([axis <= place for axis in axes for place in np.unique(axis)[:-1]])

    fits = []
    for cuts in choices:
        checkpoint()
        fits.append(_fit(np.array(cuts, dtype=bool).reshape(-1, sum(distances.shape)), distances))
    _, weights, near = max(fits, key=lambda fit: fit[0])
    return weights, near


def _fit(cuts: Bools, distances: Floats) -> tuple[float, Floats, tuple[Bools, Bools]]:
    """Weigh the `cuts`, which are by cut and door with the inbound doors first, by least squares.

    Returns:
        How far they lower the sum of squared errors, their weights, and their near doors on each side.
    """
    cuts = np.unique(cuts ^ cuts[:, :1], axis=0)  # a cut and its complement are the same
    inbound, outbound = np.split(cuts, [len(distances)], axis=1)
    if not len(cuts):
        return 0.0, np.zeros(0), (inbound, outbound)

    # Up to linear terms, a cut is -2 times the product of its two sides' centred indicators.
    rows, columns = (near - near.mean(axis=1, keepdims=True) for near in (inbound, outbound))
    products = 4 * (rows @ rows.T) * (columns @ columns.T)
    unit = distances.max()
    matches = -2 * ((rows @ (distances / unit)) * columns).sum(axis=1)
    weights = _least_squares(products, matches)
    return float(weights @ matches), unit * weights, (inbound, outbound)


def _proposed_cuts(distances: Floats, checkpoint: Checkpoint) -> list[tuple[Bools, Bools]]:
    """Cuts from a tree over the rows' doors, each as its near doors among the rows and among the columns."""
    doors = len(distances)
    scaled = distances / distances.max()
    apart = np.zeros((doors, doors))  # twice the weight of the cuts that part two doors
    for door in range(doors):
        checkpoint()
        apart[door, :door] = np.ptp(scaled[:door] - scaled[door], axis=1) + 1  # to SciPy, a zero is no edge
    order, parents = breadth_first_order(minimum_spanning_tree(apart), 0, directed=False)
    is_below = np.eye(doors, dtype=bool)  # by door, the doors that the tree reaches through it
    for door in reversed(order[1:]):
        is_below[parents[door]] |= is_below[door]

    # Where doors stand on two walls, the tree crosses a cut once on each. Both crossings name the same columns.
    pull: dict[bytes, Floats] = {}  # by those columns, how much nearer each row's door is to them than to the others
    for door in order[1:]:
        change = scaled[door] - scaled[parents[door]]
        if np.ptp(change) > _NOISE:
            is_nearer = change < (change.min() + change.max()) / 2
            sign = -1 if is_nearer[0] else 1
            columns = (is_nearer ^ is_nearer[0]).tobytes()
            pull[columns] = pull.get(columns, 0) + sign * np.ptp(change) * is_below[door]

    cuts = []
    for columns, by_row in pull.items():
        levels = np.unique(np.round(by_row / _NOISE))
        for lower, upper in pairwise(levels):
            cuts.append((by_row / _NOISE > (lower + upper) / 2, np.frombuffer(columns, dtype=bool)))
    return cuts


def _least_squares(products: Floats, matches: Floats) -> Floats:
    """The weights w >= 0 that minimise w' `products` w - 2 w' `matches`."""
    values, vectors = np.linalg.eigh(products)
    counts = values > _NOISE * values.max()
    roots, rows = np.sqrt(values[counts]), vectors[:, counts].T
    if not len(roots):
        return np.zeros(len(matches))
    try:
        weights: Floats = nnls(roots[:, None] * rows, rows @ matches / roots)[0]
    except RuntimeError:  # it did not converge, and no cuts are as valid as any
        return np.zeros(len(matches))
    return weights
