"""`lns` as a method: the hybrid of the tabu search and the exact methods that Nduwayo's thesis asks for."""

import math
from dataclasses import replace
from typing import Literal

from pydantic import InstanceOf

from crossdock.faults import name_of
from crossdock.formulations.doors.factory import formulation_for
from crossdock.formulations.doors.formulation import Formulation
from crossdock.heuristics.doors.pts.method import Pts1Parameters, pts
from crossdock.heuristics.doors.search.method import default_iterations, search
from crossdock.heuristics.islands import if_they_fit
from crossdock.hybrid.doors.mending import with_fines
from crossdock.hybrid.doors.neighbourhoods import drawn_from, new_neighbourhoods
from crossdock.hybrid.doors.restriction import Window, restricted
from crossdock.hybrid.doors.solving import solve_small
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.problems.doors.any_dock import EVERY_VARIANT
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem

DEFAULT_SECONDS = 30.0
"""The time limit of a job that has no limit."""

_FIRST_PLAN_SHARE = 0.2
"""The most of the time left that the search for a new plan may take."""
_SEARCH_EFFORT = 4
"""`search` gets so many times its default iterations. The plan that a descent begins with decides most of its end."""
_PATIENCE = 40
"""After so many steps without a gain, the search sets out from a new plan."""
_BRIEF_STEPS = 30
"""The steps of a search that is the start of another method."""


class LnsParameters(Parameters):
    """The parameters of `lns`."""

    model: InstanceOf[Formulation] | str | None = None
    """The formulation that solves each small problem, such as `M20` or `M30`.

    Without one, `exact` solves them on a plain dock, and M20s with variants or a named solver.
    """
    first: Literal["pts1", "search"] = "pts1"
    """The heuristic for the plain dock from whose plans the steps set out. Under door rules it is always `search`."""


def lns(problem: DoorProblem, job: Job, parameters: LnsParameters) -> Outcome:
    """Free some trucks of a plan, find their best doors, and repeat.

    Args:
        problem: The instance, with any rules and variants.
        job: An iteration is one small problem. Its start may break the rows of variants.
        parameters: What solves the small problems.

    Returns:
        The best feasible plan. It comes with a bound only if a small problem has grown to be the whole one. The detail
        `neighbourhoods` has the steps, the gains and the last size of each.
    """
    job = job.or_else(seconds=job.monitor.seconds + DEFAULT_SECONDS)
    return _Search(problem, job, parameters).run()


class _Search:
    """One call of `lns`, whose arguments it has."""

    def __init__(self, problem: DoorProblem, job: Job, parameters: LnsParameters) -> None:
        self._problem, self._job = problem, job
        needs_a_model = job.solver or (problem.variation and not problem.variation.has_only_door_costs)
        wanted = parameters.model or ("M20s" if needs_a_model else None)
        self._formulation = None if wanted is None else formulation_for(wanted)
        self._first = "search" if problem.plain.ruled else parameters.first
        self._neighbourhoods = new_neighbourhoods()
        self._best: DoorPlan | None = None
        self._best_cost = math.inf
        self._steps = self._best_at = self._starts = 0
        self._proof: Outcome | None = None

    def run(self) -> Outcome:
        """Descend from the job's start, and then from one plan of the tabu search after another."""
        plan = self._job.start or self._job.broken_start or self._new_plan()
        while plan is not None:
            self._descend(plan)
            plan = None if self._reason_to_stop() else self._new_plan() or self._best
        neighbourhoods = {
            name_of(each.choice): {"steps": each.steps, "gains": each.gains, "size": int(each.size)}
            for each in self._neighbourhoods
        }
        details = {"iterations": self._steps, "starts": self._starts, "neighbourhoods": neighbourhoods}
        stop = self._reason_to_stop() or "no_improvement"
        return replace(self._proof or Outcome(stop), plan=self._best, details=details)

    def _new_plan(self) -> DoorPlan | None:
        """A plan for the plain dock. `search` also steps in where PTS1 finds none."""
        plain, job = self._problem.plain, replace(self._job, start=None, seed=self._job.seed + self._starts)
        seconds = _FIRST_PLAN_SHARE * job.seconds_left
        plan: DoorPlan | None = None
        with job.monitor.muted():
            if self._first == "pts1":
                plan = pts(1, plain, job.step(seconds), Pts1Parameters()).plan
            iterations = if_they_fit(_SEARCH_EFFORT * default_iterations(plain), seconds)
            return plan or search(plain, job.step(seconds, iterations), Parameters()).plan

    def _descend(self, plan: DoorPlan) -> None:
        """Mend the `plan` if it needs that, and improve it until the steps have long gained nothing."""
        self._starts += 1
        is_feasible = self._offer(plan)
        began = gained_at = self._steps
        while not self._reason_to_stop() and self._steps - gained_at < _PATIENCE:
            problem = self._problem if is_feasible else with_fines(self._problem, plan, self._steps - began)
            neighbourhood = drawn_from(self._neighbourhoods, self._job.rng)
            found, was_hard = self._step(problem, plan, neighbourhood.windows(problem, plan, self._job.rng))
            gain = _gain(problem, plan, found)
            has_gained = gain > FRACTIONAL_TOLERANCE
            neighbourhood.learn(has_gained, was_hard)
            if has_gained:
                gained_at = self._steps
            if gain >= 0 and found != plan:
                plan, is_feasible = found, self._offer(found)

    def _step(self, problem: DoorProblem, plan: DoorPlan, windows: tuple[Window, Window]) -> tuple[DoorPlan, bool]:
        """The best plan for `problem` that differs from `plan` only in the `windows`, and whether that was hard.

        If they hold the whole dock, the true problem is solved and not one with fines, and that ends the search.
        """
        self._steps += 1
        small = restricted(problem, plan, windows)
        is_whole, is_sound = small.shape == problem.shape, True
        if is_whole:
            small, is_sound = restricted(self._problem, plan, windows), problem is self._problem
        outcome, was_hard = solve_small(small, self._formulation, self._job, is_sound)
        found = plan if outcome.plan is None else small.whole_plan(outcome.plan)
        if is_whole:
            self._offer(found)
            if outcome.stop == "solved":
                self._proof = replace(outcome, notes=())
        return found, was_hard

    def _offer(self, plan: DoorPlan) -> bool:
        """Keep the `plan` if it is the best so far. Returns whether it is feasible."""
        evaluation = self._problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < self._best_cost:
            self._best, self._best_cost, self._best_at = plan, evaluation.cost, self._steps
            self._job.monitor.report(evaluation.cost)
        return evaluation.feasible

    def _reason_to_stop(self) -> str | None:
        if self._proof:
            return "solved"
        job, since_the_best = self._job, self._steps - self._best_at
        return job.stop.reason(0.0, self._steps, since_the_best, self._best_cost) or job.halted()


def _gain(problem: DoorProblem, plan: DoorPlan, found: DoorPlan) -> float:
    """The share of a `plan`'s cost that the plan which was `found` saves, or minus infinity if that is infeasible."""
    if found == plan:
        return 0.0
    before, after = problem.evaluate(plan).cost, problem.evaluate(found)
    return (before - after.cost) / (abs(before) or 1.0) if after.feasible else -math.inf


def brief(problem: DoorProblem, seconds: float) -> int:
    """The steps of a short search, whatever the `problem` and the `seconds`."""
    return _BRIEF_STEPS


LNS = Method(
    lns,
    "tabu search, then the best doors for a few trucks at a time; takes variants",
    LnsParameters,
    HEURISTIC | {"solver"},
    brief=brief,
    honours=EVERY_VARIANT,
    mends=True,
)
