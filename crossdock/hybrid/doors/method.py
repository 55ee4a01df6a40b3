"""`lns` as a method: the hybrid of the tabu search and the exact methods that Nduwayo's thesis asks for."""

import math
from contextlib import suppress
from dataclasses import replace

from pydantic import InstanceOf

from crossdock.errors import OutOfTimeError
from crossdock.exact.doors.method import ExactParameters, exact
from crossdock.faults import name_of
from crossdock.formulations.doors.factory import formulation_for, rests_on
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.mip import MipParameters, solve_mip
from crossdock.heuristics.doors.pts.method import Pts1Parameters, pts
from crossdock.heuristics.doors.search.method import quick_plan
from crossdock.hybrid.doors.mending import with_fines
from crossdock.hybrid.doors.neighbourhoods import drawn_from, new_neighbourhoods
from crossdock.hybrid.doors.restriction import Restriction, restricted
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.problems.doors.any_dock import EVERY_VARIANT
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
import os
DEFAULT_SECONDS = 30.0
"""The time limit of a job that has no limit."""

_FIRST_PLAN_SHARE = 0.2
"""The most of the time left that a tabu search may take."""
_EASY_SECONDS = float(os.environ.get("EASY",.3))
"""A step that takes longer was hard."""
_MOST_SECONDS = 4*_EASY_SECONDS
"""No step takes longer, unless the job counts iterations."""
_EASY_NODES = {"exact": 2_000, "mip": 5}
"""If it does, the clock must not matter, and a step with more nodes than these was hard."""
_PATIENCE = int(os.environ.get("PAT",60))
"""After so many steps without a gain, the search sets out from a new plan."""
_BRIEF_STEPS = 30


class LnsParameters(Parameters):
    """The parameters of `lns`."""

    model: InstanceOf[Formulation] | str | None = None
    """The formulation that solves each small problem, such as `M20` or `M30`.

    Without one, `exact` solves them on a plain dock, and M20s with variants or a named solver.
    """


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
        self._neighbourhoods = new_neighbourhoods()
        self._best: DoorPlan | None = None
        self._best_cost = math.inf
        self._steps = self._best_at = self._starts = 0
        self._proof = Outcome("")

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
        return replace(self._proof, stop=stop, plan=self._best, details=details)

    def _new_plan(self) -> DoorPlan | None:
        """A plan for the plain dock. PTS1 cannot honour door rules, and `search` then takes its place."""
        plain, job = self._problem.plain, replace(self._job, start=None, seed=self._job.seed + self._starts)
        seconds = _FIRST_PLAN_SHARE * job.seconds_left
        with job.monitor.muted():
            plan: DoorPlan | None = None if plain.ruled else pts(1, plain, job.step(seconds), Pts1Parameters()).plan
            return plan or quick_plan(plain, job, seconds)

    def _descend(self, plan: DoorPlan) -> None:
        """Mend the `plan` if it needs that, and improve it until the steps have long gained nothing."""
        self._starts += 1
        is_feasible = self._offer(plan)
        began = gained_at = self._steps
        while not self._reason_to_stop() and self._steps - gained_at < _PATIENCE:
            problem = self._problem if is_feasible else with_fines(self._problem, self._steps - began)
            neighbourhood = drawn_from(self._neighbourhoods, self._job.rng)
            windows = neighbourhood.windows(problem, plan, self._job.rng)
            is_whole = all(len(own.trucks) == side.trucks for own, side in zip(windows, problem.sides, strict=True))
            small = restricted(self._problem if is_whole else problem, plan, windows)
            outcome, was_hard = self._solve(small, is_feasible or not is_whole)
            self._steps += 1
            if is_whole and outcome.stop == "solved":
                self._proof = Outcome("solved", None, outcome.bound, outcome.infeasible, rests_on=outcome.rests_on)

            found = plan if outcome.plan is None else small.whole_plan(outcome.plan)
            has_gained = False
            if found != plan:
                before, after = problem.evaluate(plan).cost, problem.evaluate(found)
                if after.feasible and (after.cost <= before or is_whole and not is_feasible):
                    has_gained = after.cost < before - FRACTIONAL_TOLERANCE * abs(before)
                    plan, is_feasible = found, self._offer(found)
            if os.environ.get("V"): print(f"{self._job.monitor.seconds:.2f}",name_of(neighbourhood.choice),small.shape,outcome.details.get("nodes"),has_gained,is_feasible,problem.evaluate(plan).cost)
            neighbourhood.learn(has_gained, was_hard)
            if has_gained:
                gained_at = self._steps

    def _solve(self, small: Restriction, has_a_start: bool) -> tuple[Outcome, bool]:
        """The outcome of a `small` problem, and whether that was hard."""
        monitor, is_counted = self._job.monitor, self._job.stop.iterations is not None
        job = replace(self._job.step(math.inf if is_counted else _MOST_SECONDS), start=small.start if has_a_start else None)
        began = monitor.seconds + monitor.build_seconds
        outcome = Outcome("time")
        with monitor.muted(), suppress(OutOfTimeError):
            if self._formulation is None:
                outcome = exact(small, job, ExactParameters(upper="none"))
            else:
                outcome = solve_mip(self._formulation, small, job, MipParameters(options=eval(os.environ.get("OPT","{}"))))
        if is_counted:
            return outcome, (outcome.details.get("nodes") or 0) > _EASY_NODES["mip" if self._formulation else "exact"]
        return outcome, monitor.seconds + monitor.build_seconds - began > _EASY_SECONDS

    def _offer(self, plan: DoorPlan) -> bool:
        """Keep the `plan` if it is the best so far. Returns whether it is feasible."""
        evaluation = self._problem.evaluate(plan)
        if evaluation.feasible and evaluation.cost < self._best_cost:
            self._best, self._best_cost, self._best_at = plan, evaluation.cost, self._steps
            self._job.monitor.report(evaluation.cost)
        return evaluation.feasible

    def _reason_to_stop(self) -> str | None:
        job = self._job
        return self._proof.stop or job.stop.reason(0.0, self._steps, self._steps - self._best_at, self._best_cost) or job.halted()


LNS = Method(
    lns,
    "tabu search, then the best doors for a few trucks at a time; takes variants",
    LnsParameters,
    HEURISTIC | {"solver"},
    honours=EVERY_VARIANT,
    mends=True,
)
