"""Checking a formulation, a heuristic or a bound before trusting it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from statistics import fmean

from crossdock.api.checking.findings import Counterexample, MethodCheck
from crossdock.api.checking.instances import Optimum, awkward_problems, optimum_of
from crossdock.api.checking.trials import Trial, judge_formulation, judge_outcome
from crossdock.api.solve import checked_parameters, make_job, require_problem
from crossdock.errors import InputError, NotApplicableError, choose
from crossdock.faults import ScriptError
from crossdock.formulations.doors.validity import Verdict
from crossdock.io.files import PathLike
from crossdock.io.instances import write
from crossdock.job import Job, Parameters
from crossdock.methods.lookup import Found, MethodLike, find
from crossdock.methods.outside import PROBLEMS, OutsideMethod
from crossdock.monitor import Monitor
from crossdock.problems.base import Problem
from crossdock.problems.doors.problem import DoorProblem
from crossdock.stopping import Stop

_SECONDS_FOR_A_SOLVER = 20.0
_SECONDS_FOR_OTHERS = 0.3
_ITERATIONS = 200
_SAME_COST = 1e-6


def check_method(
    method: MethodLike,
    *,
    problem: str | None = None,
    instances: int | Problem | Iterable[Problem] = 100,
    seed: int = 0,
    solver: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    out: PathLike | None = None,
    parameters: Mapping[str, object] | None = None,
    **settings: object,
) -> MethodCheck:
    """Test a method against exhaustive search on many small, awkward instances. Passing is evidence, not proof.

    A formulation must have the true optimum, allow no infeasible plan and price none too low. A heuristic must give
    feasible plans only. A bound must never pass the optimum. A fault in your code on some instance counts too.

    Args:
        method: A `Formulation`, a `@heuristic`, a `@lower_bound`, `FILE.py:NAME` of one, or a built-in name.
        problem: `doors`, `trucks` or `routing`. By default it is the one that the decorator names, or else doors.
        instances: How many to draw, or small problems of your own. The smallest are tried first.
        seed: For the instances and the method.
        solver: For a method that uses one.
        time_limit: The seconds for each instance: by default 20 with a solver, and else 0.3.
        iterations: For each instance. By default a heuristic gets 200, and a bound as many as its time allows.
        out: A `.json` file for the counterexample's instance, which `solve` reads.
        parameters: The method's own parameters.
        **settings: More of them.

    Raises:
        InputError: Your code fails on the very first instance, or the method answers on none.
    """
    own_problems = None if isinstance(instances, int) else _own(instances)
    found, kind = _found(method, problem, own_problems)
    job = make_job(_stop_for(found, time_limit, iterations), seed, 1, solver, ())
    parsed = checked_parameters(found, job, None, parameters, settings)
    if isinstance(instances, int):
        # Door rules only remove plans, so they concern every bound and formulation. A heuristic need not know them.
        with_rules = found.is_bound or "solver" in found.method.takes
        own_problems = awkward_problems(kind, instances, seed, with_rules)
    checked = _check(found, own_problems or [], job, parsed)
    if out is not None and checked.counterexample is not None:
        write(checked.counterexample.problem, out)
    return checked


def _own(instances: Problem | Iterable[Problem]) -> list[Problem]:
    problems = list(instances) if isinstance(instances, Iterable) else [instances]
    for problem in problems:
        require_problem(problem)
    if len({problem.kind for problem in problems}) != 1:
        raise InputError("give at least one instance, and all of one kind of problem")
    return sorted(problems, key=lambda problem: sum(problem.shape))


def _found(method: MethodLike, problem: str | None, own_problems: list[Problem] | None) -> tuple[Found, str]:
    """The method, and the kind of problem to check it on."""
    kind = own_problems[0].kind if own_problems else choose(problem or "doors", PROBLEMS, "problem")
    found = find(method, kind)
    if isinstance(found.method, OutsideMethod) and found.method.problem and not (problem or own_problems):
        kind = found.method.problem
    return found, kind


def _stop_for(found: Found, time_limit: float | None, iterations: int | None) -> Stop:
    if time_limit is not None or iterations is not None:
        return Stop(time_limit, iterations)
    if "iterations" in found.method.takes:
        return Stop(_SECONDS_FOR_OTHERS, None if found.is_bound else _ITERATIONS)
    return Stop(_SECONDS_FOR_A_SOLVER if "solver" in found.method.takes else _SECONDS_FOR_OTHERS)


def _check(found: Found, problems: list[Problem], job: Job, parameters: Parameters) -> MethodCheck:
    counterexample = None
    gaps: list[float] = []
    ran, cut_short, refusals = 0, 0, []
    for problem in problems:
        optimum = optimum_of(problem)
        try:
            trial = _trial(found, problem, optimum, replace(job, monitor=Monitor()), parameters)
        except NotApplicableError as error:
            refusals.append(str(error))
            continue
        except ScriptError as error:
            if not ran:  # it fails on anything, so there is nothing to learn from this instance
                raise
            trial = Trial(None, Counterexample(problem, str(error)))
        ran += 1
        cut_short += trial.is_cut_short
        if trial.answer is not None and optimum.plan is not None:
            gaps.append(abs(trial.answer - optimum.cost) / (max(trial.answer, optimum.cost) or 1.0))
        if trial.fault is not None and not trial.fault.is_harmless:
            counterexample = trial.fault
            break
        counterexample = counterexample or trial.fault

    verdict: Verdict = "valid"
    if counterexample is not None:
        verdict = "keeps-an-optimum" if counterexample.is_harmless else "invalid"
    if verdict != "invalid" and not gaps:
        why = f": {refusals[0]}" if refusals else ""
        raise InputError(f"{found.name} answered on none of the {len(problems)} instances, so nothing was tested{why}")
    optimal = sum(math.isclose(gap, 0, abs_tol=_SAME_COST) for gap in gaps)
    mean_gap = fmean(gaps) if gaps else None
    return MethodCheck(verdict, counterexample, found.name, ran, cut_short, len(refusals), len(gaps), optimal, mean_gap)


def _trial(found: Found, problem: Problem, optimum: Optimum, job: Job, parameters: Parameters) -> Trial:
    if found.formulation is not None and not found.is_bound and isinstance(problem, DoorProblem):
        return judge_formulation(problem, optimum, found.formulation, getattr(parameters, "binary_z", False), job)
    outcome = found.method.run(problem, job, parameters)
    if job.monitor.interrupted:
        raise KeyboardInterrupt
    trial = judge_outcome(problem, optimum, outcome, found.is_bound)
    return trial._replace(is_cut_short=outcome.stop in ("time", "iterations"))
