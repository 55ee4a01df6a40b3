"""`search` for schedules: annealing runs over all trucks, and short ones over those that are there at about one time.

The constants were chosen on generated instances, and the temperatures also on TDSP20_3_20_3_X.
"""

import math
from functools import partial

import numpy as np

from crossdock.arrays import Ints
from crossdock.heuristics.islands import ReheatingIsland, if_they_fit, run_islands
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.schedule.annealing import anneal, annealer_for
from crossdock.heuristics.schedule.board import board_of, timetable_in
from crossdock.heuristics.schedule.fcfs import in_order_of_arrival
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.plan import SchedulePlan
from crossdock.problems.schedule.problem import EVERY_RULE, ScheduleProblem
from crossdock.problems.schedule.timing import MINUTE

_ITERATIONS_A_PAIR = 10
"""A search without limits has so many iterations for each pair of trucks."""
_MOST_ITERATIONS = 100_000
"""It has no more than these."""
_BRIEF_SHARE = 0.1
"""The share of those iterations that a search gets as one step of another method."""

_WHOLE_RUN_ITERATIONS = 300
"""A run over all trucks has so many iterations for each, if the effort allows."""
_MOST_OF_THE_EFFORT = 0.3
"""No run takes a larger share of the effort."""
_WHOLE_SHARE = 0.8
"""The share of the effort for those runs."""
_TRUCKS_A_WINDOW = (8, 40)
"""The range from which the number of trucks in a short run is drawn."""
_WINDOW_RUN_ITERATIONS = 10
"""Such a run has so many iterations for each of them."""
_HOT_A_PENALTY, _HOT_A_HOLD = 0.55, 0.15
"""The first temperature of a whole run is so many usual penalties, or so many usual holds if that is more."""
_COLD, _WARMEST_END = 0.02, 0.25
"""The last of every run is this share of the usual hold, or of the usual penalty if that is less, up to this cost."""
_KNEES, _KNEE_SHARE = (0.35, 0.55), 0.9
"""A run settles the freight while hot. In this share of its time it cools only to such a share of its heat."""
_LEAST_HEAT = 0.3
"""A short run begins at least this far up from the last temperature to the first, on a logarithmic scale."""


def default_iterations(problem: ScheduleProblem) -> int:
    """The iterations for a `problem` if the job sets no limit. They take from milliseconds to some seconds."""
    return min(_MOST_ITERATIONS, _ITERATIONS_A_PAIR * len(problem.trucks) ** 2)


def brief(problem: ScheduleProblem, seconds: float) -> int | None:
    """The iterations of a short search of the `problem`, or None if they may take more than `seconds`."""
    return if_they_fit(math.ceil(_BRIEF_SHARE * default_iterations(problem)), seconds)


def brief_plan(problem: ScheduleProblem, job: Job, share: float) -> SchedulePlan | None:
    """The plan of a short search of the `problem`, which takes at most this `share` of the time left to the `job`."""
    seconds = share * job.seconds_left
    with job.monitor.muted():
        plan: SchedulePlan | None = search(problem, job.step(seconds, brief(problem, seconds)), Parameters()).plan
    return plan


def search(problem: ScheduleProblem, job: Job, parameters: Parameters) -> Outcome:
    """Anneal until a stop rule holds.

    Args:
        problem: The instance.
        job: The search scales itself to the job's iterations, or else to its time.
        parameters: The method has none.

    Returns:
        The best plan of all islands, if one of them has served all the trucks that must be.
    """
    job = job.or_else(default_iterations(problem))
    islands, stop, iterations = run_islands(job, partial(_Island, Outlook(problem), job))
    for island in islands:
        island.keep_the_best_of_the_run()
    best = min(islands, key=lambda island: island.best_cost)
    return Outcome(stop, best.plan, details={"iterations": iterations})


class _Island(ReheatingIsland):
    """One sequence of runs.

    Attributes:
        plan: The best feasible plan so far, or None.
    """

    def __init__(self, outlook: Outlook, job: Job, rng: np.random.Generator) -> None:
        super().__init__(job)
        problem = outlook.problem
        self._problem, self._rng, self._stream = problem, rng, stream_from(rng)
        timetable, patience = in_order_of_arrival(problem), np.full(len(problem.trucks), np.inf)
        if job.start is not None:
            timetable = problem.tightened(job.start)
            patience = timetable.starts
        self._board = board_of(outlook, timetable, patience, _stranding_cost(outlook))
        self._annealer = annealer_for(self._board)
        self._movable = np.flatnonzero(outlook.can_be_served)

        hold = float(np.median(problem.timing.hold)) / MINUTE
        penalty = float(np.median(outlook.transfers.penalty)) if len(outlook.transfers.penalty) else 0.0
        self._hot = max(_HOT_A_PENALTY * penalty, _HOT_A_HOLD * hold)
        self._cold = min(_COLD * min(hold, penalty or hold), _WARMEST_END)
        self._in_whole_runs = 0

        self.plan: SchedulePlan | None = None
        self._cost = self._board_cost = math.inf
        self._entries = self._board.now.copy()
        self._take_note()

    @property
    def best_cost(self) -> float:
        return self._cost

    def keep_the_best_of_the_run(self) -> None:
        """Go on from the best plan of the present run, unless it is dearer than the best of all."""
        cost = float(self._annealer.best_cost[0])
        if cost > self._board_cost or math.isinf(cost):
            return
        is_better = cost < self._board_cost
        self._entries, self._board_cost = self._annealer.best.copy(), cost
        if is_better:
            self._take_note()

    def _take_note(self) -> None:
        plan = self._problem.plan_of(timetable_in(self._entries, len(self._problem.trucks)))
        evaluation = self._problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < self._cost:
            self.plan, self._cost = plan, evaluation.cost

    def _begin_run(self) -> int:
        self._board.now[:] = self._board.saved[:] = self._entries
        self._annealer.best_cost[0] = math.inf
        # The first run is a short one, and measures the speed.
        if self._in_whole_runs < _WHOLE_SHARE * self.done:
            self._trucks, heat = self._movable, self._hot
            iterations = math.ceil(
                min(_WHOLE_RUN_ITERATIONS * len(self._trucks), _MOST_OF_THE_EFFORT * (self.total - self.done))
            )
            self._in_whole_runs += iterations
        else:
            self._trucks = self._some_window()
            heat = self._cold * (self._hot / self._cold) ** self._rng.uniform(_LEAST_HEAT, 1)
            iterations = _WINDOW_RUN_ITERATIONS * len(self._trucks)
        iterations = max(1, iterations)
        corners = np.log([heat, max(self._cold, self._rng.uniform(*_KNEES) * heat), self._cold])
        self._temperatures = np.exp(np.interp(np.linspace(0, 1, iterations), [0, _KNEE_SHARE, 1], corners))
        return iterations

    def _some_window(self) -> Ints:
        """Some trucks that start at about the same time in the best plan."""
        trucks = self._movable
        starts = self._entries["start"][trucks]
        starts = np.where(np.isinf(starts), self._board.arrival[trucks], starts)
        middle = self._rng.choice(starts) if len(trucks) else 0.0
        return trucks[np.argsort(np.abs(starts - middle), kind="stable")[: self._rng.integers(*_TRUCKS_A_WINDOW)]]

    def _anneal(self, iterations: int) -> None:
        due, self._temperatures = np.split(self._temperatures, [iterations])
        if len(self._trucks):
            anneal(self._board, self._annealer, self._trucks, due, self._stream)

    def _end_run(self) -> None:
        self.keep_the_best_of_the_run()


def _stranding_cost(outlook: Outlook) -> float:
    """More than any feasible plan costs. The search pays it for each truck that must be served and has no door."""
    problem = outlook.problem
    lateness = np.maximum(outlook.last - problem.timing.due_start, 0.0).sum() / MINUTE
    return float(
        1 + lateness + outlook.transfers.penalty.sum() + problem.truck_penalties[~outlook.must_be_served].sum()
    )


SEARCH = Method(search, "annealing over the doors' queues", takes=HEURISTIC, brief=brief, honours=EVERY_RULE)
