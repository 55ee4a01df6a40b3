"""Which trucks a step frees. Each neighbourhood learns how many it can afford, and how often it is worth a turn."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.hybrid.doors.restriction import Window, window_of
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

Choice = Callable[[DoorProblem, DoorPlan, int, np.random.Generator], Ints]
"""`choice(problem, plan, count, rng)` gives about so many trucks. Destinations are numbered after the origins."""

_FIRST_SIZE, _LEAST_SIZE = 12.0, 4.0
"""In trucks of both sides."""
_GROWTH, _SHRINKING = 1.08, 0.85
"""A size is multiplied by the first after an easy step without a gain, and by the second after a hard one."""
_MEMORY = 0.8
"""The share of a neighbourhood's score that outlasts a step."""
_LEAST_WEIGHT = 0.1
"""Each gets at least this share of the turns of the best."""
_MOST_EMPTY_DOORS = 1
"""A side of a window has up to so many doors that no truck has."""
_JITTER = 0.5
"""Doors are ranked by their distance, which is blurred by up to this share so that a window has many shapes."""


def _doors_in_order(problem: DoorProblem, centres: int, rng: np.random.Generator) -> Ints:
    """All doors, the outbound after the inbound, from those nearest to so many random `centres` to the farthest.

    Two doors of a side are near if they are about equally far from each door of the other. A door of the other side
    ranks as that door of this one does which it is nearest to.
    """
    own = int(rng.integers(2))
    distances = problem.sides[own].distances
    chosen = rng.choice(len(distances), min(centres, len(distances)), replace=False)
    apart = np.abs(distances[:, None] - distances[chosen]).max(axis=2).min(axis=1)
    of_the_other_side = (distances[chosen] - distances[chosen].min(axis=1, keepdims=True)).min(axis=0)
    remoteness = np.concatenate([of_the_other_side, apart] if own else [apart, of_the_other_side])
    blurred = remoteness * rng.uniform(1, 1 + _JITTER, len(remoteness))
    return np.lexsort((rng.random(len(blurred)), blurred))


def _at_the_first(doors: Ints, problem: DoorProblem, plan: DoorPlan, count: int, rng: np.random.Generator) -> Ints:
    """So many trucks of a `plan`: all of those at the first of the `doors`, and some of those at the next."""
    rank = np.full(problem.inbound.doors + problem.outbound.doors, np.inf)
    rank[doors] = np.arange(len(doors))
    by_truck = rank[np.append(plan.inbound, np.add(plan.outbound, problem.inbound.doors))]
    order = np.lexsort((rng.random(len(by_truck)), by_truck))[:count]
    trucks: Ints = order[np.isfinite(by_truck[order])]
    return trucks


def one_window(problem: DoorProblem, plan: DoorPlan, count: int, rng: np.random.Generator) -> Ints:
    """The trucks at some doors that stand together, on both sides. The arguments are those of a `Choice`."""
    return _at_the_first(_doors_in_order(problem, 1, rng), problem, plan, count, rng)


def two_windows(problem: DoorProblem, plan: DoorPlan, count: int, rng: np.random.Generator) -> Ints:
    """The trucks at two such places, which may be far apart. The arguments are those of a `Choice`."""
    return _at_the_first(_doors_in_order(problem, 2, rng), problem, plan, count, rng)


def one_side(problem: DoorProblem, plan: DoorPlan, count: int, rng: np.random.Generator) -> Ints:
    """The trucks at some doors of just one side, whose costs are then linear. The arguments are those of a `Choice`."""
    doors = _doors_in_order(problem, int(rng.integers(1, 3)), rng)
    is_inbound = doors < problem.inbound.doors
    return _at_the_first(doors[is_inbound if rng.random() < 0.5 else ~is_inbound], problem, plan, count, rng)


def partners(problem: DoorProblem, plan: DoorPlan, count: int, rng: np.random.Generator) -> Ints:
    """Trucks with much flow between them, wherever they stand. The arguments are those of a `Choice`."""
    origins = problem.inbound.trucks
    pull = np.zeros(origins + problem.outbound.trucks)
    chosen = [int(rng.integers(len(pull)))]
    while len(chosen) < min(count, len(pull)):
        if chosen[-1] < origins:
            pull[origins:] += problem.flows[chosen[-1]]
        else:
            pull[:origins] += problem.flows[:, chosen[-1] - origins]
        pull[chosen[-1]] = -np.inf
        chosen.append(int(np.argmax(pull * rng.uniform(_JITTER, 1, len(pull)))))
    return np.array(chosen)


@dataclass
class Neighbourhood:
    """One way to choose trucks, with what the search has learnt of it."""

    choice: Choice
    """It chooses the trucks."""
    size: float = _FIRST_SIZE
    """How many it frees."""
    score: float = 1.0
    """The share of its latest steps that gained, where each counts less than the one after it."""
    steps: int = 0
    """How many it has made."""
    gains: int = 0
    """How many of those found a better plan."""

    def windows(self, problem: DoorProblem, plan: DoorPlan, rng: np.random.Generator) -> tuple[Window, Window]:
        """The free part of a `plan` for `problem` in its next step, drawn by `rng`.

        The trucks may take each other's doors, and now and then one without any truck. Once it has grown to the
        whole dock, all trucks are free.
        """
        origins, all_trucks = problem.inbound.trucks, sum(problem.flows.shape)
        trucks = np.arange(all_trucks) if self.size >= all_trucks else self.choice(problem, plan, int(self.size), rng)
        by_side = trucks[trucks < origins], trucks[trucks >= origins] - origins
        windows = []
        for side, doors, own in zip(problem.sides, map(np.array, plan.sides), by_side, strict=True):
            empty = rng.permutation(np.setdiff1d(np.arange(side.doors), doors))
            windows.append(
                window_of(
                    side, doors, own, empty if len(own) == side.trucks else empty[: rng.integers(_MOST_EMPTY_DOORS + 1)]
                )
            )
        return windows[0], windows[1]

    def learn(self, has_gained: bool, was_hard: bool) -> None:
        """Take note of a step: whether it `has_gained`, and whether its problem `was_hard`."""
        self.steps += 1
        self.gains += has_gained
        self.score = _MEMORY * self.score + (1 - _MEMORY) * has_gained
        if was_hard:
            self.size = max(_LEAST_SIZE, self.size * _SHRINKING)
        elif not has_gained:
            self.size *= _GROWTH


def new_neighbourhoods() -> list[Neighbourhood]:
    """All of them, before any step."""
    return [Neighbourhood(choice) for choice in (one_window, two_windows, one_side, partners)]


def drawn_from(neighbourhoods: list[Neighbourhood], rng: np.random.Generator) -> Neighbourhood:
    """One of the `neighbourhoods`, drawn by `rng`. Those that have gained lately are more likely."""
    scores: Floats = np.array([each.score for each in neighbourhoods])
    weights = np.maximum(scores, max(_LEAST_WEIGHT * scores.max(), np.finfo(np.float64).tiny))
    return neighbourhoods[rng.choice(len(weights), p=weights / weights.sum())]
