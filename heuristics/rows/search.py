"""`search` for row layouts: many annealing runs, from random layouts and from the best one regrouped.

The constants were chosen on generated instances.
"""

import math
from functools import partial

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.islands import ReheatingIsland, if_they_fit, run_islands
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.rows.annealing import anneal, lay_out
from crossdock.heuristics.rows.regrouping import cheapest_grouping, filled, order_of
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.problems.rows.images import nearest_image
from crossdock.problems.rows.problem import RowProblem

_TRIALS_AN_ITERATION = 2_000
"""An iteration is about so many trial moves, and at least one for each truck."""
_ITERATIONS_A_PAIR = 5
"""A search without limits has so many iterations for each pair of trucks."""
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 200, 200_000
"""The range of a search without limits."""
_BRIEF_SHARE = 0.25
"""The share of those iterations that a search gets as one step of another method."""

_RUN_ITERATIONS_A_PAIR = 0.1
"""A run has so many iterations for each pair of trucks, if the effort allows."""
_FEWEST_RUN_ITERATIONS = 10
"""It has at least these."""
_MOST_OF_THE_EFFORT = 0.2
"""No run takes a larger share of the effort."""
_FRESH_SHARE = 0.5
"""The share of the runs that begin from a random layout."""
_HOT = 2.0
"""The first temperature of such a run, as a multiple of the mean Euclidean norm of a truck's flows."""
_WARM = (0.2, 1.0)
"""The range from which the first temperature of the other runs is drawn."""
_COLD = 0.05
"""The last temperature of every run."""


def default_iterations(problem: RowProblem) -> int:
    """The iterations for a `problem` if the job sets no limit. They take from milliseconds to some seconds."""
    return min(_MOST_ITERATIONS, max(_FEWEST_ITERATIONS, _ITERATIONS_A_PAIR * len(problem.trucks) ** 2))


def brief(problem: RowProblem, seconds: float) -> int | None:
    """The iterations of a short search of the `problem`, or None if they may take more than `seconds`."""
    return if_they_fit(int(_BRIEF_SHARE * default_iterations(problem)), seconds)


def search(problem: RowProblem, job: Job, parameters: Parameters) -> Outcome:
    """Anneal until a stop rule holds.

    Args:
        problem: The instance.
        job: The search scales itself to the job's iterations, or else to its time.
        parameters: The method has none.

    Returns:
        The best plan of all islands, which is mirrored and shifted to lie as near to any start as it can.
    """
    job = job.or_else(default_iterations(problem))
    islands, stop, iterations = run_islands(job, partial(_Island, problem, job))
    for island in islands:
        island.keep_the_best_of_the_run()
    best = min(islands, key=lambda island: island.best_cost)
    return Outcome(stop, nearest_image(best.position, job.start), details={"iterations": iterations})


class _Island(ReheatingIsland):
    """One sequence of runs.

    Attributes:
        position: By truck, its position in the best plan so far.
    """

    def __init__(self, problem: RowProblem, job: Job, rng: np.random.Generator) -> None:
        super().__init__(job)
        self._problem, self._rng, self._stream = problem, rng, stream_from(rng)
        trucks = len(problem.trucks)
        self._rows = min(problem.rows, trucks)
        # Two neighbouring positions that fit into one are merged at no cost, so no plan needs a longer dock than this.
        self._positions = 2 * trucks // (self._rows + 1) + 2
        self._sweeps = max(1, _TRIALS_AN_ITERATION // trucks)
        norms = np.linalg.norm(problem.between, axis=1)
        self._flow_scale = float(norms[norms > 0].mean()) if norms.any() else 1.0

        self.position = filled(np.arange(trucks), self._rows, 0) if job.start is None else np.array(job.start.positions)
        self._cost = self._cost_of(self.position)
        self._run_best: Ints | None = None
        self._runs = 0

    @property
    def best_cost(self) -> float:
        return self._cost

    def keep_the_best_of_the_run(self) -> None:
        """Regroup the best plan of the present run, if there is one, and keep it unless it is dearer than the best."""
        if self._run_best is None:
            return
        between = self._problem.between
        position = cheapest_grouping(between, order_of(between, self._run_best), self._rows)
        cost = self._cost_of(position)
        if cost <= self._cost:
            self.position, self._cost = position, cost
        self._run_best = None

    def _begin_run(self) -> int:
        between, rng = self._problem.between, self._rng
        if self._runs == 0 or rng.random() < _FRESH_SHARE:
            order, heat = rng.permutation(len(between)), _HOT
        else:
            order, heat = order_of(between, self.position), rng.uniform(*_WARM)
        position = filled(order, self._rows, free_doors=int(rng.integers(self._rows)))
        position += (self._positions - 1 - position.max()) // 2
        self._layout = lay_out(between, position, self._positions, self._rows)
        self._run_best = self._layout.best
        self._runs += 1

        wanted = min(_RUN_ITERATIONS_A_PAIR * len(between) ** 2, _MOST_OF_THE_EFFORT * self.total)
        iterations = max(_FEWEST_RUN_ITERATIONS, math.ceil(wanted))
        self._temperatures = iter((self._flow_scale * np.geomspace(heat, _COLD, iterations)).tolist())
        return iterations

    def _anneal(self, iterations: int) -> None:
        for _ in range(iterations):
            anneal(self._layout, self._sweeps, next(self._temperatures), self._stream)

    def _end_run(self) -> None:
        self.keep_the_best_of_the_run()

    def _cost_of(self, position: Ints) -> float:
        return self._problem.evaluate({"positions": position.tolist()}).cost


SEARCH = Method(search, "annealing, with the positions regrouped between runs", takes=HEURISTIC, brief=brief)
