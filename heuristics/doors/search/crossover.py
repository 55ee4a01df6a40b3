"""Mixing two plans. On a line, one is first mirrored and shifted to lie as close to the other as it can."""

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.doors.search.dock import Pair
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.problem import DoorProblem


class Crossover:
    def __init__(self, problem: DoorProblem) -> None:
        line = find_line(problem)
        self._on_line = line is not None
        self._origins = problem.inbound.trucks
        self._station = [line.station_of(s) if line else np.arange(problem.sides[s].doors) for s in (0, 1)]
        self._stations = line.stations if line else max(problem.shape[2:])
        self._nearest_door = [abs(np.arange(self._stations)[:, None] - own).argmin(axis=1) for own in self._station]

    def child(self, first: Pair, second: Pair, rng: np.random.Generator) -> Pair:
        """Each truck takes its door from one parent or the other."""
        _, aligned = self._align(first, second)
        mixed = np.where(rng.random(len(aligned)) < 0.5, self._places(first), aligned)
        return self._nearest_door[0][mixed[: self._origins]], self._nearest_door[1][mixed[self._origins :]]

    def distance(self, first: Pair, second: Pair) -> float:
        """How far apart the plans put a truck on average, as a share of the dock."""
        return self._align(first, second)[0]

    def _places(self, plan: Pair) -> Ints:
        return np.concatenate([self._station[side][plan[side]] for side in (0, 1)])

    def _align(self, first: Pair, second: Pair) -> tuple[float, Ints]:
        goal, places = self._places(first), self._places(second)
        if not self._on_line:
            return float((goal != places).mean()) / 3, places  # two random places on a line are a third apart
        images = [np.clip(image + round((goal - image).mean()), 0, self._stations - 1) for image in (places, -places)]
        return min(((float(abs(goal - image).mean()) / self._stations, image) for image in images), key=lambda p: p[0])
