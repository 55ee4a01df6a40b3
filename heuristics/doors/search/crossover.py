"""Mixing two plans. On a line, one is first mirrored and shifted to lie as close to the other as it can."""

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.doors.search.dock import Pair
from crossdock.problems.doors.line import find_line
from crossdock.problems.doors.problem import DoorProblem


class Crossover:
    """Mixes and compares plans of the `problem`.

    It sees a plan as the station of each truck, origins first. On an I-shaped dock the stations are the positions along
    the line. On any other dock a station is just a door's number.
    """

    def __init__(self, problem: DoorProblem) -> None:
        line = find_line(problem)
        self._on_line = line is not None
        self._origins = problem.inbound.trucks
        if line is None:
            self._station_count = max(side.doors for side in problem.sides)
            self._station_of_door = [np.arange(side.doors) for side in problem.sides]
        else:
            self._station_count = line.stations
            self._station_of_door = [line.station_of(side) for side in (0, 1)]
        # A station need not have a door on both sides.
        stations = np.arange(self._station_count)[:, None]
        self._nearest_door = [abs(stations - own).argmin(axis=1) for own in self._station_of_door]

    def child(self, first: Pair, second: Pair, rng: np.random.Generator) -> Pair:
        """A plan in which each truck has its door from the `first` or the `second` parent, as `rng` decides.

        The child may overflow, and may break door rules.
        """
        _, aligned = self._align(first, second)
        from_first = rng.random(len(aligned)) < 0.5
        stations = np.where(from_first, self._stations(first), aligned)
        origins, destinations = stations[: self._origins], stations[self._origins :]
        return self._nearest_door[0][origins], self._nearest_door[1][destinations]

    def distance(self, first: Pair, second: Pair) -> float:
        """How far apart the `first` and the `second` plan put a truck on average, as a share of the dock."""
        distance, _ = self._align(first, second)
        return distance

    def _stations(self, plan: Pair) -> Ints:
        return np.concatenate([self._station_of_door[side][plan[side]] for side in (0, 1)])

    def _align(self, first: Pair, second: Pair) -> tuple[float, Ints]:
        """The distance between the plans, and the second one's stations once it is aligned with the first."""
        goal, stations = self._stations(first), self._stations(second)
        if not self._on_line:
            # Two random places on a line are a third of it apart, so any other door counts as that far away.
            return float((goal != stations).mean()) / 3, stations
        alignments = []
        for image in (stations, -stations):
            shift = round((goal - image).mean())
            shifted = np.clip(image + shift, 0, self._station_count - 1)
            distance = float(abs(goal - shifted).mean()) / self._station_count
            alignments.append((distance, shifted))
        return min(alignments, key=lambda alignment: alignment[0])
