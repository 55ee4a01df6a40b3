"""An iteration of the reflected Halpern primal-dual hybrid gradient method (Lu and Yang 2024).

For the LP of minimising c v with A v <= b, one plain step from the values v and the duals u is

    v' = v - primal step x (c + A'u), brought within its bounds,
    u' = u + dual step x (A (2 v' - v) - b), and at least zero for an inequality.

The k-th iteration after a restart reflects (v, u) in (v', u'), and then moves the share 1 / (k + 1) of the way back to
the anchor, which is the point of that restart.

A line is the N numbers of all destinations, padded to a multiple of eight. z has a line for each origin and each route,
which is a pair of doors. A family of rows with the index n has lines too, and each line of z is in one of them. All
other rows are single. x and y together are the choices.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.machine.compiled import inner, kernel
from crossdock.machine.lanes import LANES, Lanes, load, maximum, minimum, spread, store, total

# The entries of a part's `measures`. The moves are squared lengths, in the norm that the steps give.
PRIMAL_MOVE, DUAL_MOVE, COST, PRICED_EXCESS = range(4)
MEASURES = 16
"""With this many for each part, two threads do not write to one line of the cache."""

# What an iteration keeps.
HALPERN = 0
"""The mix of the reflected point and the anchor."""
PLAIN = 1
"""The point (v', u'), which keeps its bounds."""
UNMOVED = 2
"""The point as it was. The primal step is left out, so that the measures are those of v itself."""


class Vector(NamedTuple):
    """Some of the variables, or the duals."""

    now: Float32s
    """Their values."""
    anchor: Float32s
    """Their values at the last restart."""


class Paths(NamedTuple):
    """By line of z, its place in the LP."""

    flows: Ints
    """Where the line of its origin's flows starts in `Iterate.flows`."""
    distance: Float32s
    """The cost of a unit of flow."""
    step: Float32s
    """Its share of the primal step."""
    lines: Ints
    """By family with lines, where the line of rows that it is in starts."""
    coefficients: Float32s
    """By such family, its coefficient there."""
    single: Ints
    """The single row that it is in, where the destinations count by their `Iterate.volumes`."""
    single_coefficient: Float32s
    """The factor of those volumes, which is zero if there is no such row."""


class Sides(NamedTuple):
    """By line of rows, or by single row, what does not depend on the variables."""

    limit: Float32s
    """The right-hand side."""
    least_dual: Float32s
    """Zero for inequalities, and minus infinity for equations."""
    step: Float32s
    """Its share of the dual step."""


class Terms(NamedTuple):
    """By line of rows, its term in x or that in y."""

    choice: Ints
    """The one x that all its rows have, or where its line of y starts."""
    coefficient: Float32s
    """Zero if it has no such term."""


class RowLines(NamedTuple):
    """The lines of rows, apart from their terms in z."""

    x: Terms
    y: Terms
    sides: Sides


class SingleRows(NamedTuple):
    """The single rows, apart from their terms in z. Their duals follow those of the lines."""

    starts: Ints
    """By row, where its terms begin in the next two arrays. An extra entry ends the last row."""
    choices: Ints
    """By term, its x or y."""
    coefficients: Float32s
    """By term, its coefficient."""
    sides: Sides


class Iterate(NamedTuple):
    """The LP and the state of the method. The lines and rows are divided among some parts, one for each thread."""

    paths: Paths
    row_lines: RowLines
    singles: SingleRows
    flows: Float32s
    """A line for each origin."""
    volumes: Float32s
    """One line."""
    is_real: Float32s
    """One line, with 1 for each destination and 0 for the padding."""
    choice_limit: Float32s
    """By choice, its upper bound."""
    choice_step: Float32s
    """By choice, its share of the primal step."""
    z: Vector
    choices: Vector
    duals: Vector
    reflected: Float32s
    """By choice, 2 v' - v. The rows need it after the primal step."""
    sums: Float32s
    """By part and row, the part's terms of A (2 v' - v) in z. The dual step clears them."""
    prices: Float32s
    """By part and choice, the part's terms of A'u. The primal step clears them."""
    measures: Floats
    """By part, what it has measured in the last iteration."""


class Mix(NamedTuple):
    """The weights of the old point, of the point after a plain step, and of the anchor."""

    old: np.float32
    new: np.float32
    anchor: np.float32


@kernel
def advance(state: Iterate, steps: tuple[float, float], keep: int, first: int, end: int, part: int) -> None:
    """Do one part's share of some half steps, which are primal and dual in turn.

    Every part must have done a half step before any begins the next.

    Args:
        state: It is changed.
        steps: The lengths of the primal and the dual step.
        keep: `HALPERN`, `PLAIN` or `UNMOVED`.
        first: The number of the first half step, counted from 0 since the last restart.
        end: The number of the half step to stop before.
        part: Which share to do.
    """
    for half_step in range(first, end):
        mix = _mix(keep, half_step // 2 + 1)
        if half_step % 2 == 0:
            step = np.float32(steps[0] * (keep != UNMOVED))
            _step_paths(state, step, mix, part)
            if part == 0:
                _step_choices(state, step, mix)
        else:
            _step_row_lines(state, np.float32(steps[1]), mix, part)
            _step_single_rows(state, np.float32(steps[1]), mix, part)


@inner
def _mix(keep: int, iteration: int) -> Mix:
    old, new, anchor = 1.0, 0.0, 0.0
    if keep == PLAIN:
        old, new = 0.0, 1.0
    elif keep == HALPERN:
        anchor = 1 / (iteration + 1)
        old, new = anchor - 1, 2 - 2 * anchor
    return Mix(np.float32(old), np.float32(new), np.float32(anchor))


@inner
def _mixed(mix: Mix, old: Lanes, new: Lanes, anchor: Lanes) -> Lanes:
    return mix.old * old + mix.new * new + mix.anchor * anchor


@inner
def _share(count: int, state: Iterate, part: int) -> range:
    parts = len(state.sums)
    return range(count * part // parts, count * (part + 1) // parts)


@inner
def _step_paths(state: Iterate, step: np.float32, mix: Mix, part: int) -> None:
    """The primal step of z, which also adds the reflected z to the sums of its rows."""
    paths, z, duals, sums = state.paths, state.z, state.duals.now, state.sums[part]
    width, families = len(state.is_real), paths.lines.shape[1]
    zero = spread(np.float32(0))
    all_moves = all_costs = 0.0
    for line in _share(len(paths.step), state, part):
        flows, distance, own_step = paths.flows[line], paths.distance[line], step * paths.step[line]
        single = paths.single[line]
        single_price = paths.single_coefficient[line] * duals[single]
        loads = moves = costs = zero
        for lane in range(0, width, LANES):
            volumes = load(state.volumes, lane)
            cost = distance * load(state.flows, flows + lane)
            reduced = cost + single_price * volumes
            for family in range(families):
                reduced += paths.coefficients[line, family] * load(duals, paths.lines[line, family] + lane)

            place = line * width + lane
            old = load(z.now, place)
            new = minimum(maximum(old - own_step * reduced, zero), load(state.is_real, lane))
            store(z.now, place, _mixed(mix, old, new, load(z.anchor, place)))

            move = new - old
            reflected = new + move
            for family in range(families):
                row = paths.lines[line, family] + lane
                store(sums, row, load(sums, row) + paths.coefficients[line, family] * reflected)
            loads += volumes * reflected
            moves += move * move
            costs += cost * new
        sums[single] += paths.single_coefficient[line] * total(loads)
        all_moves += total(moves) / paths.step[line]
        all_costs += total(costs)
    state.measures[part, PRIMAL_MOVE] = all_moves
    state.measures[part, COST] = all_costs


@inner
def _step_choices(state: Iterate, step: np.float32, mix: Mix) -> None:
    """The primal step of x and y, which cost nothing of their own."""
    choices = state.choices
    moves = 0.0
    for choice in range(len(choices.now)):
        price = np.float32(0)
        for part in range(len(state.prices)):
            price += state.prices[part, choice]
            state.prices[part, choice] = 0
        old = choices.now[choice]
        new = min(max(old - step * state.choice_step[choice] * price, np.float32(0)), state.choice_limit[choice])
        choices.now[choice] = _mixed(mix, old, new, choices.anchor[choice])
        state.reflected[choice] = new + new - old
        moves += (new - old) ** 2 / state.choice_step[choice]
    state.measures[0, PRIMAL_MOVE] += moves


@inner
def _step_row_lines(state: Iterate, step: np.float32, mix: Mix, part: int) -> None:
    """The dual step of the lines of rows, which also adds the new duals to the prices of x and y."""
    rows, duals, prices = state.row_lines, state.duals, state.prices[part]
    width, all_rows = len(state.is_real), len(duals.now)
    zero = spread(np.float32(0))
    all_moves = all_priced = 0.0
    for line in _share(len(rows.sides.step), state, part):
        y, y_coefficient = rows.y.choice[line], rows.y.coefficient[line]
        x, x_coefficient = rows.x.choice[line], rows.x.coefficient[line]
        common = x_coefficient * state.reflected[x] - rows.sides.limit[line]
        own_step, least_dual = step * rows.sides.step[line], rows.sides.least_dual[line]
        moves = priced = kept_duals = zero
        for lane in range(0, width, LANES):
            place = line * width + lane
            excess = common * load(state.is_real, lane) + y_coefficient * load(state.reflected, y + lane)
            for other in range(len(state.sums)):
                excess += load(state.sums, other * all_rows + place)
                store(state.sums, other * all_rows + place, zero)

            old = load(duals.now, place)
            new = maximum(old + own_step * excess, least_dual)
            kept = _mixed(mix, old, new, load(duals.anchor, place))
            store(duals.now, place, kept)

            store(prices, y + lane, load(prices, y + lane) + y_coefficient * kept)
            kept_duals += kept
            moves += (new - old) * (new - old)
            priced += old * excess
        prices[x] += x_coefficient * total(kept_duals)
        all_moves += total(moves) / rows.sides.step[line]
        all_priced += total(priced)
    state.measures[part, DUAL_MOVE] = all_moves
    state.measures[part, PRICED_EXCESS] = all_priced


@inner
def _step_single_rows(state: Iterate, step: np.float32, mix: Mix, part: int) -> None:
    """The same for the single rows."""
    rows, duals, prices = state.singles, state.duals, state.prices[part]
    first = len(state.row_lines.sides.step) * len(state.is_real)
    moves = priced = 0.0
    for row in _share(len(rows.sides.step), state, part):
        place = first + row
        excess = -rows.sides.limit[row]
        for other in range(len(state.sums)):
            excess += state.sums[other, place]
            state.sums[other, place] = 0
        for term in range(rows.starts[row], rows.starts[row + 1]):
            excess += rows.coefficients[term] * state.reflected[rows.choices[term]]

        old = duals.now[place]
        new = max(old + step * rows.sides.step[row] * excess, rows.sides.least_dual[row])
        kept = _mixed(mix, old, new, duals.anchor[place])
        duals.now[place] = kept

        for term in range(rows.starts[row], rows.starts[row + 1]):
            prices[rows.choices[term]] += rows.coefficients[term] * kept
        moves += (new - old) ** 2 / rows.sides.step[row]
        priced += old * excess
    state.measures[part, DUAL_MOVE] += moves
    state.measures[part, PRICED_EXCESS] += priced
