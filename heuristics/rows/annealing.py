"""Simulated annealing on a row layout: a truck takes a free door, or changes places with another truck.

Gap k lies between the positions k and k + 1. A truck's pull at a gap is its flow to the trucks before the gap, less its
flow to those after it. That is what the truck adds to the cost by crossing the gap forwards, so a move is priced from
the gaps that it crosses, and changes only their pulls. Costs here are in units of the spacing.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.heuristics.randomness import Stream, bits, scale_bits, threshold
from crossdock.machine.compiled import inner, kernel

COST = 0
"""The entry of `Layout.costs` for the present plan."""
BEST = 1
"""The entry for the cheapest plan of the run so far."""

_NOBODY = -1
"""The truck at a free door."""
_ANYWHERE = 0
"""In place of a step: the truck changes places with a random other one. That is how trucks change ends."""
_STEPS = np.array([_ANYWHERE] * 12 + [1, -1] * 7 + [2, -2] * 2 + [3, -3])
"""How many positions a trial moves a truck. There are 32 entries, so that five random bits pick one."""
_NOISE = 1e-10
"""A plan is only better if it gains more than this share of the cost. With fractional data, less may be rounding."""


class Layout(NamedTuple):
    """A plan during a run. `position`, `door`, `trucks` and `pull` always describe the same plan."""

    between: Floats
    """By truck and truck, their flow."""
    position: Ints
    """By truck."""
    door: Ints
    """By truck, which of its position's doors it has."""
    trucks: Ints
    """By position and door, the truck that stands there, or `_NOBODY`."""
    pull: Floats
    """By gap and truck."""
    costs: Floats
    """The two numbers `COST` and `BEST`."""
    best: Ints
    """By truck, its position in the plan that costs `costs[BEST]`."""


def lay_out(between: Floats, position: Ints, positions: int, rows: int) -> Layout:
    """The layout of a feasible plan.

    Args:
        between: By truck and truck, their flow.
        position: By truck.
        positions: The length of the dock.
        rows: The doors at each position.
    """
    order = np.argsort(position, kind="stable")
    door = np.empty_like(position)
    door[order] = np.arange(len(order)) - np.searchsorted(position[order], position[order])
    trucks = np.full((positions, rows), _NOBODY)
    trucks[position, door] = np.arange(len(position))

    flow_from_the_first = np.vstack([np.zeros(len(order)), between[order].cumsum(axis=0)])
    trucks_before = np.searchsorted(position[order], np.arange(positions - 1), side="right")
    pull = 2 * flow_from_the_first[trucks_before] - flow_from_the_first[-1]
    cost = float((between * np.abs(position[:, None] - position)).sum()) / 2
    return Layout(between, position.copy(), door, trucks, pull, np.array([cost, cost]), position.copy())


@kernel
def anneal(layout: Layout, sweeps: int, temperature: float, stream: Stream) -> None:
    """Offer each truck of the `layout` a random door, for so many `sweeps` at one `temperature`.

    A trial needs one draw from the `stream`: the lowest five bits choose the step, and the upper 32 the door.
    """
    positions, rows = layout.trucks.shape
    for _ in range(sweeps):
        for truck in range(len(layout.position)):
            random = bits(stream)
            home = layout.position[truck]
            step = _STEPS[random & np.uint64(len(_STEPS) - 1)]
            if step == _ANYWHERE:
                other = scale_bits(random, len(layout.position))
                target, door = layout.position[other], layout.door[other]
            else:
                target, door = home + step, scale_bits(random, rows)
            if target == home or target < 0 or target >= positions:
                continue
            partner = layout.trucks[target, door]
            change = _change(layout, truck, partner, home, target)
            if change < temperature * threshold(random):
                _move(layout, truck, partner, target, door)
                _record(layout, change)


@inner
def _change(layout: Layout, truck: int, partner: int, home: int, target: int) -> float:
    """What it adds to the cost if the truck goes from `home` to `target`, and its `partner`, if any, the other way."""
    first, end = min(home, target), max(home, target)
    forwards = 0.0
    if partner == _NOBODY:
        for gap in range(first, end):
            forwards += layout.pull[gap, truck]
        return forwards if target > home else -forwards
    for gap in range(first, end):
        forwards += layout.pull[gap, truck] - layout.pull[gap, partner]
    # Each of the two pulls counts on meeting the other truck, but they stay as far apart as they were.
    return float((forwards if target > home else -forwards) + 2 * (end - first) * layout.between[truck, partner])


@inner
def _move(layout: Layout, truck: int, partner: int, target: int, door: int) -> None:
    """Put the truck at this door of the `target`, and its `partner`, if any, at the door that it leaves."""
    home, home_door = layout.position[truck], layout.door[truck]
    layout.trucks[home, home_door], layout.trucks[target, door] = partner, truck
    layout.position[truck], layout.door[truck] = target, door
    factor = -2.0 if target > home else 2.0
    for gap in range(min(home, target), max(home, target)):
        _add(layout.pull[gap], factor, layout.between[truck])
        if partner != _NOBODY:
            _add(layout.pull[gap], -factor, layout.between[partner])
    if partner != _NOBODY:
        layout.position[partner], layout.door[partner] = home, home_door


@inner
def _add(row: Floats, factor: float, values: Floats) -> None:
    for place in range(len(row)):
        row[place] += factor * values[place]


@inner
def _record(layout: Layout, change: float) -> None:
    """Add a move's change to the cost, and keep the plan if it is the best so far."""
    layout.costs[COST] += change
    if layout.costs[COST] < layout.costs[BEST] * (1 - _NOISE):
        layout.costs[BEST] = layout.costs[COST]
        for truck in range(len(layout.best)):
            layout.best[truck] = layout.position[truck]
