"""The variants that go by name. Each is written as a user's would be, and the manual has its mathematics."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyomo.core as pyo
from numpy.typing import ArrayLike

from crossdock.arrays import Floats
from crossdock.errors import InputError, choose, require_whole
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.variants.cost import Cost
from crossdock.formulations.doors.variants.recording import require_few_paths
from crossdock.problems import checks
from crossdock.problems.doors.line import require_line
from crossdock.problems.doors.problem import DoorProblem, checked_scenarios
from crossdock.problems.doors.side import Side

_DEVIATION = 0.2
"""By default, a flow of a drawn scenario differs from the instance's by up to this share."""
_ROUNDING = 1e-12
"""A mean flow that differs from the instance's by less than this share is the same."""


def balanced(model: DoorModel, problem: DoorProblem, spread: float = 0.25, sides: str = "both") -> Iterator[object]:
    """The loads of two doors of a side differ by at most `spread` times their mean.

    Args:
        model: It gains the variables `highest` and `lowest`, by side.
        problem: The dock. Its doors without any capacity do not count.
        spread: The share of the mean load.
        sides: Which are balanced: `both`, `inbound` or `outbound`.
    """
    spread = checks.number(spread, "spread")
    sides = choose(str(sides), ("both", "inbound", "outbound"), "choice of sides")
    names = [side.name for side in problem.sides if sides in ("both", side.name)]
    model.highest = pyo.Var(names, domain=pyo.NonNegativeReals)
    model.lowest = pyo.Var(names, domain=pyo.NonNegativeReals)
    for side, at in zip(problem.sides, (model.x, model.y), strict=True):
        doors = np.flatnonzero((side.capacity > 0) & (side.places > 0)).tolist()
        if side.name not in names or not doors:
            continue
        for door in doors:
            load = sum(volume * at[truck, door] for truck, volume in enumerate(side.volumes.tolist()))
            yield f"load of {side.door_label(door)} from above", load <= model.highest[side.name]
            yield f"load of {side.door_label(door)} from below", load >= model.lowest[side.name]
        most = spread * float(side.volumes.sum()) / len(doors)
        yield f"spread of the {side.name} loads", model.highest[side.name] - model.lowest[side.name] <= most


def congested(model: DoorModel, problem: DoorProblem, price: float = 1.0) -> Iterator[object]:
    """Each unit of the heaviest traffic past any point of a straight dock costs `price`.

    Args:
        model: It gains the variables `lane[i, j]`, for the flow between two doors, and `peak`.
        problem: The dock, whose distances must be those of a line.
        price: It is in the units of the distances: at 1, a unit of the peak costs as much as moving a unit by 1.
    """
    price = checks.number(price, "price")
    line = require_line(problem)
    flows = [(m, n, float(problem.flows[m, n])) for m, n in np.argwhere(problem.flows).tolist()]
    require_few_paths(len(flows) * problem.distances.size)
    model.lane = pyo.Var(model.I, model.J, domain=pyo.NonNegativeReals)
    model.peak = pyo.Var(domain=pyo.NonNegativeReals)
    for i, j in model.lane:
        yield f"lane from {i} to {j}", model.lane[i, j] == pyo.quicksum(f * model.z[m, i, n, j] for m, n, f in flows)
    for gap in np.flatnonzero(line.gaps).tolist():
        inbound_before, outbound_before = (line.station_of(side) <= gap for side in (0, 1))
        crossing = [lane for (i, j), lane in model.lane.items() if inbound_before[i] != outbound_before[j]]
        yield f"traffic past gap {gap}", pyo.quicksum(crossing) <= model.peak
    yield Cost(price * model.peak, "congestion")


def robust(
    model: DoorModel,
    problem: DoorProblem,
    scenarios: ArrayLike | None = None,
    weights: Sequence[float] | None = None,
    deviation: float | None = None,
    draws: int = 3,
    seed: int = 0,
) -> Iterator[object]:
    """The capacities hold in every scenario of the flows, and the cost is the expected one.

    Args:
        model: It gains only rows and costs.
        problem: The dock. Its own flows must fit too, as they do if they are the scenarios' mean.
        scenarios: Matrices like the flows. By default they are the dock's own, or are drawn if it has none.
        weights: How likely each scenario is, relatively. By default all are alike.
        deviation: If it is given, scenarios are drawn, in which each flow differs by up to this share. An instance
            without names and scenarios, such as a benchmark's, gets 0.2.
        draws: How many are drawn. Each also counts with its differences reversed, so that the mean is the dock's.
        seed: It decides them.
    """
    flows = _scenarios(problem, scenarios, deviation, draws, seed)
    for side, at, summed in zip(problem.sides, (model.x, model.y), (flows.sum(axis=2), flows.sum(axis=1)), strict=True):
        for scenario, freight in enumerate(summed):
            volumes = _volumes_with(side, freight)
            for door in np.flatnonzero(side.capacity < volumes.sum()).tolist():
                load = sum(volume * at[truck, door] for truck, volume in enumerate(volumes.tolist()))
                yield f"capacity of {side.door_label(door)} in scenario {scenario}", load <= side.capacity[door]

    if weights is not None and not checks.shaped(weights, "weights", (len(flows),), "one for each scenario").any():
        raise InputError("the weights must not all be zero")
    further = np.average(flows, axis=0, weights=weights) - problem.flows
    pairs = np.argwhere(np.abs(further) > _ROUNDING * problem.flows).tolist()
    if pairs:
        require_few_paths(len(pairs) * problem.distances.size)
        f, d = further.tolist(), problem.distances.tolist()
        terms = (f[m][n] * d[i][j] * model.z[m, i, n, j] for m, n in pairs for i in model.I for j in model.J)
        yield Cost(pyo.quicksum(terms), "expected change")


def _scenarios(problem: DoorProblem, given: ArrayLike | None, deviation: float | None, draws: int, seed: int) -> Floats:
    """The scenarios that `robust` is asked for. The arguments are its own."""
    if given is not None and deviation is not None:
        raise InputError("robust takes scenarios, or a deviation to draw them with, and not both")
    if given is not None:
        return checked_scenarios(given, problem.flows)
    if deviation is None and problem.scenarios is not None:
        return problem.scenarios
    if deviation is None and problem.named:
        raise InputError(
            "robust needs scenarios: read a dated list with --scenarios day or week, "
            "or have them drawn by 'robust(deviation=0.2)'"
        )
    deviation = checks.number(_DEVIATION if deviation is None else deviation, "deviation", most=1)
    require_whole("draws", draws, least=1)
    require_whole("seed", seed, least=0)
    changes = np.random.default_rng(seed).uniform(-deviation, deviation, (draws, *problem.flows.shape))
    return problem.flows * (1 + np.concatenate([changes, -changes]))


def _volumes_with(side: Side, freight: Floats) -> Floats:
    """The volumes of a `side`'s trucks if they have this `freight`. One of their own grows in proportion."""
    if side.own_volumes is None:
        return freight
    has_flow = side.freight > 0
    return np.where(has_flow, side.volumes * freight / np.where(has_flow, side.freight, 1.0), side.volumes + freight)
