"""A small problem in which only some trucks of a plan may move."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from crossdock.arrays import Floats, Ints, frozen
from crossdock.errors import InputError, choose
from crossdock.formulations.doors.variants.variation import ABSENT, ONE, Variation
from crossdock.formulations.doors.variants.verdict import excesses
from crossdock.kind import kind_of
from crossdock.problems import checks
from crossdock.problems.base import PlanMapping, Problem
from crossdock.problems.doors.moves import MoveLimit
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.rules import DoorRule
from crossdock.problems.doors.side import Side
from crossdock.result import Result

_KEYS = (("origins", "inbound_doors"), ("destinations", "outbound_doors"))
"""By side, what `free` calls its trucks and its doors."""
_FIXED = "fixed trucks"
"""The name of the costs that the trucks which stay bring with them."""


class Window(NamedTuple):
    """The part of one side that is free."""

    trucks: Ints
    """Those that may move, in ascending order. There is at least one."""
    doors: Ints
    """Those that they may take, in ascending order. All that they have are among them."""


class Restriction(DoorProblem):
    """What `restrict` returns: a dock that has only the free trucks and their doors, numbered from 0.

    Each of its plans costs what the whole plan costs that it stands for, and keeps the rules if that does.
    """

    windows: tuple[Window, Window]
    """By side, the numbers that its `trucks` and its `doors` have on the whole dock."""
    start: DoorPlan
    """The plan of this dock in which nothing moves."""
    _before: DoorPlan
    _FIELDS = (*DoorProblem._FIELDS, "windows", "start", "_before")

    def whole_plan(self, plan: Result | PlanMapping) -> DoorPlan:
        """The plan for the whole dock.

        Args:
            plan: One for this dock, or a result that has one.

        Raises:
            InputError: It is none for this dock.
        """
        small = _plan_in(self, plan)
        sides = [np.array(doors) for doors in self._before.sides]
        for doors, window, own in zip(sides, self.windows, small.sides, strict=True):
            doors[window.trucks] = window.doors[list(own)]
        return DoorPlan(*sides)


def restrict(problem: Problem, plan: Result | PlanMapping, free: Mapping[str, Iterable[int]]) -> Restriction:
    """Hold most trucks of a plan where they are, and make a small problem of the others. It is one step of `lns`.

    Args:
        problem: A plain dock, with any rules and variants.
        plan: A plan for it, or a result that has one. It may break rules, which the free trucks must then mend.
        free: What may change, by numbers from 0. With `inbound_doors` or `outbound_doors`, the trucks at those doors
            may move among them. With `origins` or `destinations`, those trucks may go to any door. With both keys of a
            side, those trucks may move among those doors and their own.

    Returns:
        A dock with only those trucks and doors, which `solve`, `bound` and the models take like any other. Its costs
        are those of the whole plans, its `start` is the present plan, and its `whole_plan` turns a plan or a result
        back into a plan for `problem`. A side on which nothing is free keeps one truck at its door.

    Raises:
        InputError: The problem is no plain dock, the plan is not one for it, a number does not exist, or the trucks
            that stay already break a rule that no free truck can mend.

    Example:
        >>> problem = cd.generate("20x10S30")
        >>> plan = cd.solve(problem, "pts1", iterations=10).solution
        >>> small = cd.restrict(problem, plan, {"inbound_doors": [3, 4, 5], "outbound_doors": [3, 4, 5]})
        >>> small.shape[2:]
        (3, 3)
        >>> result = cd.solve(small, "M20", start=small.start)
        >>> cd.check(problem, small.whole_plan(result)).cost == result.objective
        True
    """
    if not isinstance(problem, DoorProblem):
        raise InputError(f"only a plain dock can be restricted, and this is {kind_of(problem).in_words}")
    if not isinstance(free, Mapping):
        raise InputError('free must be a mapping, such as {"inbound_doors": [2, 3], "destinations": [0, 5, 6]}')
    plan = _plan_in(problem, plan)
    given = {choose(key, [*_KEYS[0], *_KEYS[1]], "key of free"): numbers for key, numbers in free.items()}
    windows = []
    for side, doors, (of_trucks, of_doors) in zip(problem.sides, plan.sides, _KEYS, strict=True):
        trucks = _numbers(given, of_trucks, "truck", side.trucks)
        open_doors = _numbers(given, of_doors, "door", side.doors)
        if trucks is None:
            trucks = np.flatnonzero(np.isin(doors, [] if open_doors is None else open_doors))
        windows.append(window_of(side, np.array(doors), trucks, open_doors))
        _require_sound_rest(side, np.array(doors), windows[-1])
    small = restricted(problem, plan, (windows[0], windows[1]))
    if small.move_limit and small.move_limit.most < 0:
        raise InputError("the trucks that stay have already made more moves than the limit allows")
    return small


def window_of(side: Side, doors: Ints, trucks: Ints, open_doors: Ints | None) -> Window:
    """The window of a `side` whose trucks are at these `doors`, if these `trucks` may go to any `open_doors`.

    Without those, they may go wherever there is room.
    """
    if not len(trucks):
        return Window(np.zeros(1, dtype=np.int64), doors[:1])
    trucks = np.unique(trucks)
    if open_doors is None:
        loads, _ = _left_at_doors(side, doors, trucks)
        open_doors = np.flatnonzero(loads + side.volumes[trucks].min() <= side.limit)
    return Window(trucks, np.union1d(open_doors, doors[trucks]).astype(np.int64))


def restricted(problem: DoorProblem, plan: DoorPlan, windows: tuple[Window, Window]) -> Restriction:
    """What `restrict` gives for a `problem`, a `plan` whose trucks that stay break no rule, and these `windows`."""
    doors = [np.array(own) for own in plan.sides]
    flows = frozen(problem.flows[np.ix_(windows[0].trucks, windows[1].trucks)])
    distances = frozen(problem.distances[np.ix_(windows[0].doors, windows[1].doors)])
    inbound = _side_within(problem.inbound, doors[0], windows[0], flows, distances)
    outbound = _side_within(problem.outbound, doors[1], windows[1], flows.T, distances.T)

    variation = _costs_of_fixed_trucks(problem, doors, windows)
    if problem.variation:
        variation = _variation_within(problem.variation, doors, windows).beside(variation)
    small = Restriction._of_sides(inbound, outbound)
    small._set(
        name=problem.name,
        named=problem.named,
        units=problem.units,
        variation=variation,
        windows=windows,
        start=_plan_within(plan, windows),
        move_limit=problem.move_limit and _limit_within(problem.move_limit, plan, windows),
        _before=plan,
    )
    return cast(Restriction, small)


def _plan_in(problem: DoorProblem, plan: Result | PlanMapping) -> DoorPlan:
    value = plan.solution if isinstance(plan, Result) else plan
    if value is None:
        raise InputError("this result has no plan")
    found = problem.plan(value)
    for side, doors in zip(problem.sides, found.sides, strict=True):
        side.check_shape(doors)
    return found


def _numbers(given: Mapping[str, Iterable[int]], key: str, what: str, count: int) -> Ints | None:
    if key not in given:
        return None
    numbers = checks.indices(given[key], key, what)
    if wrong := [number for number in numbers if not 0 <= number < count]:
        raise InputError(f"{key} has the {what} {wrong[0]}, and they are numbered from 0 to {count - 1}")
    return np.array(numbers, dtype=np.int64)


def _left_at_doors(side: Side, doors: Ints, free: Ints) -> tuple[Floats, Ints]:
    """By door of a `side` whose trucks are at these `doors`, the volume and the number of those that are not `free`."""
    their_doors = np.delete(doors, free)
    loads = np.bincount(their_doors, np.delete(side.volumes, free), side.doors).astype(np.float64)
    return loads, np.bincount(their_doors, minlength=side.doors)


def _require_sound_rest(side: Side, doors: Ints, window: Window) -> None:
    staying = np.delete(np.arange(side.trucks), window.trucks)
    faults = list(side.overloads(*_left_at_doors(side, doors, window.trucks)))
    faults += [
        f"{side.truck_label(truck)} breaks a door rule" for truck in staying[~side.allowed[staying, doors[staying]]]
    ]
    if faults:
        raise InputError(f"without the free trucks, {faults[0]}: free more of them")


def _side_within(side: Side, doors: Ints, window: Window, flows: Floats, distances: Floats) -> Side:
    """The `window` of a `side` whose trucks are at these `doors`. It has these `flows` and `distances`."""
    loads, counts = _left_at_doors(side, doors, window.trucks)
    room, places = side.limit - loads, side.max_trucks - counts
    barred = np.argwhere(~side.allowed[np.ix_(window.trucks, window.doors)]).tolist()
    return replace(
        side,
        flows=flows,
        distances=distances,
        capacity=frozen(room[window.doors].clip(min=0)),
        max_trucks=frozen(places[window.doors]),
        truck_names=tuple(side.truck_names[truck] for truck in window.trucks),
        door_names=tuple(side.door_names[door] for door in window.doors),
        rules=tuple(DoorRule(side.name, truck, door, "forbidden") for truck, door in barred),
        own_volumes=frozen(side.volumes[window.trucks]),
    )


def _costs_of_fixed_trucks(problem: DoorProblem, doors: list[Ints], windows: tuple[Window, Window]) -> Variation:
    """What the flows cost that have a truck which stays at its door among these `doors`."""
    staying = [np.delete(np.arange(len(own)), window.trucks) for own, window in zip(doors, windows, strict=True)]
    their_doors = [own[trucks] for own, trucks in zip(doors, staying, strict=True)]
    products = [np.array([ONE])]
    costs = [np.array([(problem.flows[np.ix_(*staying)] * problem.distances[np.ix_(*their_doors)]).sum()])]
    for own, (side, window) in enumerate(zip(problem.sides, windows, strict=True)):
        flows = side.flows[np.ix_(window.trucks, staying[1 - own])]
        by_truck_and_door = flows @ side.distances[np.ix_(window.doors, their_doors[1 - own])].T
        choices = np.full((by_truck_and_door.size, 4), ABSENT)
        choices[:, 2 * own : 2 * own + 2] = np.indices(by_truck_and_door.shape).reshape(2, -1).T
        products.append(choices)
        costs.append(by_truck_and_door.ravel())
    return Variation.of_costs(_FIXED, np.vstack(products), np.concatenate(costs))


def _variation_within(variation: Variation, doors: list[Ints], windows: tuple[Window, Window]) -> Variation:
    """The `variation` once the trucks outside the `windows` are at their `doors`, less the rows that this settles."""
    factors, stays = [], np.ones(len(variation.products), dtype=np.bool_)
    for (truck, door), own, window in zip(variation.products.T.reshape(2, 2, -1), doors, windows, strict=True):
        is_free = np.isin(truck, window.trucks)
        stays &= np.where(is_free, np.isin(door, window.doors), (truck == ABSENT) | (own[truck] == door))
        factors.append(np.where(is_free, np.searchsorted(window.trucks, truck), ABSENT))
        factors.append(np.where(is_free, np.searchsorted(window.doors, door), ABSENT))
    within = variation.with_products(np.column_stack(factors), stays).tidied()

    is_open = np.less(*within.ranges) | (np.arange(within.rows.shape[1]) >= len(within.products))
    has_a_choice = abs(within.rows) @ is_open.astype(np.float64) > 0
    is_broken = excesses(within, (~is_open).astype(np.float64)) > 0
    return within.with_only_rows(np.flatnonzero(has_a_choice | is_broken))


def _plan_within(plan: DoorPlan, windows: tuple[Window, Window]) -> DoorPlan:
    """A `plan` in the numbers of its `windows`."""
    sides = zip(plan.sides, windows, strict=True)
    return DoorPlan(*(np.searchsorted(window.doors, np.array(doors)[window.trucks]) for doors, window in sides))


def _limit_within(limit: MoveLimit, plan: DoorPlan, windows: tuple[Window, Window]) -> MoveLimit:
    """What is left of a `limit`. A free truck that cannot go back to its door of today has made its move already."""
    is_move = [own[np.ix_(*window)] for own, window in zip(limit.is_move, windows, strict=True)]
    is_move = [own & ~own.all(axis=1, keepdims=True) for own in is_move]
    within = MoveLimit(DoorPlan(*(own.argmin(axis=1) for own in is_move)), 0, tuple(is_move))
    made = limit.moves(plan) - within.moves(_plan_within(plan, windows))
    return within._replace(most=limit.most - made)
