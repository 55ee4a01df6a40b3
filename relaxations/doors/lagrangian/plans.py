"""Plans from the subproblems' solutions: repaired, and then improved by the tabu search, as the thesis proposes."""

import math
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from crossdock.arrays import Floats, Ints
from crossdock.faults import users_code
from crossdock.heuristics.doors.greedy import greedy_plan
from crossdock.heuristics.doors.layout import door_costs
from crossdock.heuristics.doors.pts.construction import fill
from crossdock.heuristics.doors.pts.method import Pts1Parameters, pts
from crossdock.heuristics.doors.search.method import quick_plan
from crossdock.job import Job
from crossdock.methods.optimality import least_proof
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.relaxations.doors.lagrangian.parameters import Function
from crossdock.relaxations.relaxation import Solved
from crossdock.scripts.references import load_function

_SEARCH_SHARE = 0.1
"""The most of the time left that any one search may take."""
_ITERATIONS_A_TRUCK = 100
"""The tabu search from a repaired plan has so many iterations for each truck of both sides."""
_SPACING = 1.2
"""A solution is repaired if the iterations have grown by this factor since the last. Neighbours are much alike."""


def repaired(problem: DoorProblem, x: Floats, y: Floats) -> DoorPlan:
    """Our rule for making a plan for `problem` from the `x` and `y` of a subproblem. It may still overload a door.

    The largest truck goes first. Each keeps its door if that has room, and else takes the cheapest that has.
    """
    inbound = _kept_where_they_fit(problem.inbound, x, y.argmax(axis=1))
    return DoorPlan(inbound, _kept_where_they_fit(problem.outbound, y, inbound))


def _kept_where_they_fit(side: Side, chosen: Floats, other_doors: Ints) -> Ints:
    costs = door_costs(side, other_doors)

    def best(truck: int, doors: Ints) -> int:
        return int(doors[np.lexsort((costs[truck, doors], -chosen[truck, doors], ~side.allowed[truck, doors]))[0]])

    return fill(side, best)


class Plans:
    """Keeps the best plan of one Lagrangian run.

    Args:
        problem: The instance.
        job: The run's.
        repair: `capacities` for `repaired`, `none`, or a user's function of the same form or its `FILE.py:NAME`.

    Attributes:
        best: The best feasible plan so far, or None.
        cost: Its cost, or infinity.
        repairs: How many solutions were repaired.
    """

    def __init__(self, problem: DoorProblem, job: Job, repair: str | Function) -> None:
        self.best: DoorPlan | None = None
        self.cost = math.inf
        self.repairs = 0
        self._problem, self._job = problem, job
        ours: dict[str, Function | None] = {"capacities": repaired, "none": None}
        if isinstance(repair, str):
            self._repair = ours[repair] if repair in ours else load_function(repair)
        else:
            self._repair = repair
        self._seen = self._repaired_at = 0

    def find_first(self, heuristic: str) -> None:
        """Run the `heuristic`, which is `greedy` or `pts1`. If the greedy plan overloads a door, PTS1 steps in."""
        if heuristic == "greedy":
            self._offer(greedy_plan(self._problem))
        if self.best is None:
            self._search(None, None)

    def watch(self, solved: Solved) -> float:
        """Make a plan from `solved` if one is due. Returns the least bound that would prove the best plan optimal."""
        self._seen += 1
        is_due = self._seen >= _SPACING * self._repaired_at and not self._job.halted()
        if is_due and self._repair and solved.x is not None and solved.y is not None:
            self._repaired_at = self._seen
            self.repairs += 1
            with users_code(self._repair):
                made = self._repair(self._problem, solved.x.copy(), solved.y.copy())
                plan = None if made is None else self._problem.plan(made)
                is_feasible = self._offer(plan)
            if plan is not None and (is_feasible or not self._problem.ruled):
                self._search(plan, _ITERATIONS_A_TRUCK * sum(self._problem.flows.shape))
        return least_proof(self._problem, self.cost)

    def _search(self, start: DoorPlan | None, iterations: int | None) -> None:
        """PTS1 mends a start that overloads a door. It cannot honour door rules, and `search` then takes its place.

        Neither knows any variants, so their plan counts only if it happens to keep those.
        """
        job = replace(self._job, start=start, seed=self._job.seed + self.repairs)
        seconds = _SEARCH_SHARE * job.seconds_left
        plain = self._problem.plain
        with job.monitor.muted() if self._problem.variation else nullcontext():
            if plain.ruled:
                plan = quick_plan(plain, job, seconds)
            else:
                plan = pts(1, plain, job.step(seconds, iterations), Pts1Parameters()).plan
        self._offer(plan)

    def _offer(self, plan: DoorPlan | None) -> bool:
        """Keep the `plan` if it is the best so far. Returns whether it is feasible."""
        if plan is None:
            return False
        evaluation = self._problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < self.cost:
            self.best, self.cost = plan, evaluation.cost
            self._job.monitor.report(self.cost)
        return evaluation.feasible
