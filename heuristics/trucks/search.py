"""`search` for trucks: annealing runs that grow longer, each from the best plan so far.

Hot and warm runs take turns. A hot one can afford a penalty, and so chooses the trucks anew. A warm one can only afford
a few transfers, so it keeps the trucks and looks for better docks.
"""

from functools import partial

import numpy as np

from crossdock.heuristics.islands import ReheatingIsland, if_they_fit, run_islands
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.trucks.annealing import (
    BEST,
    COOLING,
    COST,
    FIGURES,
    LEFT_OUT,
    STIFFENING,
    SURCHARGE,
    TEMPERATURE,
    Annealer,
    anneal,
)
from crossdock.heuristics.trucks.construction import first_come_first_served
from crossdock.heuristics.trucks.optional import plan_of
from crossdock.heuristics.trucks.yard import LATE, empty_yard, has_slow_moves
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.set_up import with_grace
from crossdock.methods.threads import run_haltable
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import EVERY_RULE
from crossdock.problems.trucks.seating import why_no_plan

# An instance's size is its trucks squared, times its docks.
_ITERATIONS_A_SIZE = 4
"""A search without limits has so many iterations for each unit of size."""
_FEWEST_ITERATIONS, _MOST_ITERATIONS = 1_000, 300_000
"""The range of a search without limits."""
_GROWTH = 1.25
"""Each run has so many times the iterations of the last, starting from half the number of trucks."""
_LONGEST_RUN_BASE, _SIZE_AN_ITERATION = 10, 6
"""The runs stop growing at so many iterations, plus one for every so many units of size."""
_OPENING_RUNS, _SHARE_OF_A_LONG_RUN = 2, 0.8
"""If the effort is less than one such run, each run after so many gets this share of all that is left."""

_WARM = 3
"""The first temperature of a warm run, as a multiple of a typical transfer's cost."""
_COLD = 0.08
"""The last temperature of every run, as such a multiple too."""
_LAST_SURCHARGE = 10
"""The surcharge for a late transfer starts at a typical transfer's cost. It ends at this multiple of that cost plus the
most that any truck has at stake, so that by then turning a truck away is always the lesser evil."""


def default_iterations(problem: TruckProblem) -> int:
    """The iterations for a `problem` if the job sets no limit."""
    return min(_MOST_ITERATIONS, max(_FEWEST_ITERATIONS, _ITERATIONS_A_SIZE * _size(problem)))


def brief(problem: TruckProblem, seconds: float) -> int | None:
    """The iterations of a search of the `problem` as one step of a method, or None if they may not fit `seconds`."""
    return if_they_fit(default_iterations(problem), seconds)


def search(problem: TruckProblem, job: Job, parameters: Parameters) -> Outcome:
    """Anneal until a stop rule holds, and return the best plan of all islands.

    There always is one, unless trucks that are fixed at docks clash.

    Args:
        problem: The instance.
        job: The search begins at its start, or else at first come, first served.
        parameters: The method has none.
    """
    if reason := why_no_plan(problem):  # the kernels rely on a first plan in which no rivals share a dock
        return Outcome("solved", infeasible=True, notes=(reason,))
    job = job.or_else(default_iterations(problem))
    islands, stop, iterations = run_islands(job, partial(_Island, problem, job))
    winner = min(islands, key=lambda island: island.annealer.figures[BEST])
    return Outcome(stop, winner.back_to_the_best(), details={"iterations": iterations})


def _size(problem: TruckProblem) -> int:
    trucks, docks = problem.shape
    return trucks**2 * docks


def _typical_costs(problem: TruckProblem) -> tuple[float, float]:
    """The mean cost of a transfer and the mean penalty, leaving out zeros.

    The smaller of the two counts as the transfer. If there is only one, it stands for both.
    """
    penalties = np.append(problem.links.penalty, problem.truck_penalties)
    means = [values[values > 0].mean() for values in (problem.prices, penalties) if values.any()]
    return min(means, default=1.0), max(means, default=1.0)


class _Island(ReheatingIsland):
    """One yard, annealed hot and warm by turns."""

    def __init__(self, problem: TruckProblem, job: Job, rng: np.random.Generator) -> None:
        super().__init__(job)
        self._problem = problem
        self._yard = empty_yard(problem)
        if job.start is None:
            first_come_first_served(problem, self._yard, with_grace(job), in_time=True)
        else:
            self._yard.docks[:] = job.start.array()
        choices = np.argsort(~problem.allowed, axis=1, kind="stable")
        counts = np.maximum(1, problem.allowed.sum(axis=1))
        self.annealer = Annealer(np.zeros(FIGURES), self._yard.docks.copy(), stream_from(rng), choices, counts)
        self._transfer, self._penalty = _typical_costs(problem)
        self._runs = 0
        self._length = len(problem.trucks) / 2
        self._end_run()  # which scores the first plan

    @property
    def best_cost(self) -> float:
        return self._best_cost

    def _begin_run(self) -> int:
        longest = _LONGEST_RUN_BASE + _size(self._problem) / _SIZE_AN_ITERATION
        self._length = min(self._length * _GROWTH, longest)
        left = self.total - self.done
        iterations = max(1, int(min(self._length, left)))
        if longest > self.total and self._runs >= _OPENING_RUNS:
            iterations = max(iterations, int(_SHARE_OF_A_LONG_RUN * left))

        self._runs += 1
        is_hot = self._runs % 2 == 1
        hottest = self._penalty if is_hot else _WARM * self._transfer
        coldest = _COLD * self._transfer
        surcharge_growth = _LAST_SURCHARGE + _LAST_SURCHARGE * self._problem.stakes.max() / self._transfer
        figures = self.annealer.figures
        figures[TEMPERATURE] = hottest
        figures[COOLING] = (coldest / hottest) ** (1 / iterations)
        figures[SURCHARGE] = self._transfer
        figures[STIFFENING] = surcharge_growth ** (1 / iterations)
        return iterations

    def _anneal(self, iterations: int) -> None:
        trials = partial(anneal, self._yard, self.annealer, iterations)
        run_haltable(self.job, trials, watch=has_slow_moves(self._problem))

    def back_to_the_best(self) -> TruckPlan:
        """Give the yard the best plan so far, and return that."""
        self._yard.docks[:] = self.annealer.best
        self._yard.tally[LATE] = 0
        plan, self.annealer.figures[LEFT_OUT] = plan_of(self._problem, self._yard)
        return plan

    def _end_run(self) -> None:
        """Go back to the best plan, and score it anew, free of the rounding that sums of changes gather."""
        self._best_cost = self._problem.evaluate(self.back_to_the_best()).cost
        self.annealer.figures[[COST, BEST]] = self._best_cost


SEARCH = Method(
    search, "annealing with Kempe chains; our best heuristic", takes=HEURISTIC, brief=brief, honours=EVERY_RULE
)
