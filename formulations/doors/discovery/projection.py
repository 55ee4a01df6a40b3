"""A facet of the polytope's projection onto a few variables, which a point breaks.

Seen from a point c inside the projection, each facet is a row a (v - c) <= 1, and is a vertex of the set of all a for
which every plan v keeps that. So an LP over a finds the facet through which the line from c to the point leaves.
"""

import numpy as np
from scipy.optimize import linprog

from crossdock.arrays import Floats
from crossdock.formulations.doors.discovery.supports import Supports
from crossdock.formulations.doors.polytope.hull import Hull
from crossdock.formulations.doors.polytope.inequality import Inequality
from crossdock.formulations.doors.polytope.ranks import independent_columns, normal_of

LEAST_EXCESS = 1e-4
"""A row that the point breaks by less does not count."""
_MOST_ENTRIES = 1_000_000
"""A support whose LP would have more coefficients is passed over."""
_NUDGE = 1e-5
"""The point is moved about so far at random. Otherwise the LP's optimum could be a blend of several facets."""
_TIGHT = 1e-7
"""A plan so near to the LP's row lies on it."""
_LARGEST_COEFFICIENT = 10**6
"""A facet with a larger one is of no use to a reader or a solver."""
_COST_OF_A_CONSTANT, _COST_OF_X_OR_Y = 0.9, 0.99
"""Beside 1 for a z. They decide between forms with equally many terms, so that alike rows are written alike."""


def broken_facet(hull: Hull, supports: Supports, point: Floats, rng: np.random.Generator) -> Inequality | None:
    """A facet of the projection of a `hull` onto some `supports`, with whole coefficients, if the `point` breaks one.

    The `point` is from `as_matrix`, and `rng` nudges it.
    """
    patterns = hull.inbound.project(supports[0]).patterns, hull.outbound.project(supports[1]).patterns
    bases = [independent_columns(side) for side in patterns]
    inbound, outbound = (side[:, basis] for side, basis in zip(patterns, bases, strict=True))
    if not 1 < inbound.size * outbound.size <= _MOST_ENTRIES:
        return None
    target = point[np.ix_(*supports)][np.ix_(*bases)].ravel()
    normal = _normal_towards(np.kron(inbound, outbound).astype(np.float64), target, rng)
    if normal is None:
        return None

    plain = np.zeros([len(support) for support in supports])
    plain[np.ix_(*bases)] = normal.reshape(len(bases[0]), len(bases[1]))
    rows, columns = np.meshgrid(*supports, indexing="ij")
    # The model may lack an equation by which the two forms are the same, and its point then breaks only one.
    for weights in (_sparsest(plain, *patterns), plain):
        row = Inequality.of(rows.ravel(), columns.ravel(), weights.ravel())
        if row.excess(point) > LEAST_EXCESS:
            return row
    return None


def _normal_towards(points: Floats, target: Floats, rng: np.random.Generator) -> Floats | None:
    """The whole a of a facet a v <= 0 of the `points` that the `target` breaks. Their first coordinate is 1."""
    centre = points.mean(axis=0)
    offsets, direction = (points - centre)[:, 1:], (target - centre)[1:]
    nudged = direction + _NUDGE * rng.standard_normal(len(direction))
    options = {"presolve": False}
    solved = linprog(-nudged, offsets, np.ones(len(points)), bounds=(None, None), method="highs-ds", options=options)
    if not solved.success or solved.x @ direction < 1 + LEAST_EXCESS:
        return None
    # The LP only tells which plans are on the facet. Its coefficients follow from those without rounding.
    whole = normal_of(points[solved.slack < _TIGHT])
    if whole is None or max(map(abs, whole)) > _LARGEST_COEFFICIENT:
        return None
    normal = np.array(whole, dtype=np.float64)
    return normal if normal @ centre < 0 else -normal


def _sparsest(weights: Floats, inbound: Floats, outbound: Floats) -> Floats:
    """The smallest whole weights that give the same values as these `weights` on all pairs of two sides' patterns.

    They differ by equations such as that each truck has one door.
    """
    values = inbound @ weights @ outbound.T
    bases = [independent_columns(side) for side in (inbound, outbound)]
    if (len(bases[0]), len(bases[1])) == weights.shape:
        return weights
    # Each side's coordinates as sums of its independent ones.
    sums = [
        np.linalg.lstsq(side[:, basis], side)[0].round(9)
        for side, basis in zip((inbound, outbound), bases, strict=True)
    ]
    equations = np.kron(*sums)
    costs = np.ones(weights.shape)
    costs[0], costs[:, 0], costs[0, 0] = _COST_OF_X_OR_Y, _COST_OF_X_OR_Y, _COST_OF_A_CONSTANT
    # The variables are the positive parts of the weights, and then their negative parts.
    solved = linprog(
        np.tile(costs.ravel(), 2), A_eq=np.hstack([equations, -equations]), b_eq=equations @ weights.ravel()
    )
    if not solved.success:
        return weights
    sparse: Floats = np.subtract(*solved.x.reshape(2, *weights.shape)).round()
    return sparse if np.array_equal(inbound @ sparse @ outbound.T, values) else weights
