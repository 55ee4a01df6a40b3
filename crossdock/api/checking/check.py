"""Checking a formulation, a heuristic or a bound before trusting it."""

from collections.abc import Iterable, Mapping

from crossdock.api.checking.findings import Counterexample, MethodCheck
from crossdock.api.checking.instances import Optimum, awkward_problems, optimum_of
from crossdock.api.checking.tally import Tally
from crossdock.api.checking.trials import Trial, judge_outcome
from crossdock.api.decorators import UsersMethod
from crossdock.api.doors.trials import judge_formulation
from crossdock.api.doors.variants import Variant, Variants, variants_with, varied
from crossdock.api.lookup import Found, MethodLike, find
from crossdock.api.solve import checked_parameters, make_job
from crossdock.errors import InputError, NotApplicableError
from crossdock.faults import ScriptError
from crossdock.io.files import PathLike
from crossdock.io.instances import write
from crossdock.job import Job, Parameters
from crossdock.kind import DEFAULT_KIND, AnyProblem, kind_named, kind_of
from crossdock.monitor import Monitor
from crossdock.problems.base import Problem
from crossdock.stopping import Stop

_SECONDS_FOR_A_SOLVER = 20.0
"""The default limit for each instance. It is long, since only a finished solve tests a model."""
_SECONDS_FOR_OTHERS = 0.3
"""The same for a heuristic or a bound, which may well use all the time that it gets."""
_ITERATIONS = 200
"""A heuristic's default for each instance."""


def check_method(
    method: MethodLike,
    *,
    problem: str | None = None,
    instances: int | Problem | Iterable[Problem] = 100,
    variants: Variants = (),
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
        problem: A kind, such as `doors` or `trucks`. By default it is the one that the decorator names, or else doors.
        instances: How many to draw, or one or several small problems of your own. The smallest are tried first.
        variants: One or several, as in `vary`, for each instance. One that a variant declines is left out.
        seed: A whole number from 0, which decides the instances and the method's random numbers.
        solver: For a method that uses one, as in `solve`.
        time_limit: The seconds for each instance. Without it or `iterations`, they are 20 for a model and else 0.3.
        iterations: The most for each instance. Without it or `time_limit`, a heuristic gets 200, and a bound as many
            as its time allows.
        out: A `.json` file to which a counterexample's instance is written, without any variants.
        parameters: The method's own parameters, by name.
        **settings: The method's own parameters as keywords. They override `parameters`.

    Returns:
        A `MethodCheck`, which prints as a short report. Its `verdict` is `valid`, `invalid`, or for a formulation that
        loses plans but never the optimum `keeps-an-optimum`. Its `counterexample` is the smallest that was found.

    Raises:
        InputError: An argument is wrong, an instance of your own has too many plans to try them all, your code fails on
            the very first instance, or the method answers on none.

    Example:
        >>> @cd.lower_bound
        ... def shortest(problem, job):
        ...     return problem.flows.sum() * problem.distances.min()
        >>> cd.check_method(shortest, instances=20).verdict
        'valid'
        >>> @cd.lower_bound
        ... def typical(problem, job):
        ...     return problem.flows.sum() * problem.distances.mean()
        >>> cd.check_method(typical, instances=20).verdict
        'invalid'
    """
    problems = [] if isinstance(instances, int) else _own(instances)
    found, kind = _method_and_kind(method, problem, problems)
    job = make_job(_stop_for(found, time_limit, iterations), seed, 1, solver, ())
    parsed = checked_parameters(found, job, None, parameters, settings)
    if isinstance(instances, int):
        # Door rules only remove plans, so they concern every bound and formulation. A heuristic need not know them.
        with_rules = found.is_bound or "solver" in found.method.takes
        problems = awkward_problems(kind, instances, seed, with_rules)
    if variants:
        problems = _varied(problems, variants_with(variants, {}))
    checked = _check(found, problems, job, parsed)
    if out is not None and checked.counterexample is not None:
        write(checked.counterexample.problem.plain, out)
    return checked


def _own(instances: Problem | Iterable[Problem]) -> list[Problem]:
    problems = list(instances) if isinstance(instances, Iterable) else [instances]
    if len({kind_of(problem).name for problem in problems}) != 1:
        raise InputError("give at least one instance, and all of one kind of problem")
    return sorted(problems, key=lambda problem: sum(problem.shape))


def _varied(problems: list[Problem], variants: list[Variant]) -> list[Problem]:
    changed: list[Problem] = []
    refusal = None
    for problem in problems:
        try:
            changed.append(varied(problem, variants))
        except NotApplicableError as error:
            refusal = error
    if refusal and not changed:
        raise refusal
    return changed


def _method_and_kind(method: MethodLike, problem: str | None, own_problems: list[Problem]) -> tuple[Found, str]:
    """The kind of problem is that of the caller's instances, or the one asked for, or the decorator's, or doors."""
    if own_problems:
        kind = own_problems[0].kind
        return find(method, kind), kind
    kind = kind_named(problem or DEFAULT_KIND).name
    found = find(method, kind)
    if not problem and isinstance(found.method, UsersMethod) and found.method.problem:
        kind = found.method.problem
    return found, kind


def _stop_for(found: Found, time_limit: float | None, iterations: int | None) -> Stop:
    if time_limit is not None or iterations is not None:
        return Stop(time_limit, iterations)
    counts_iterations = "iterations" in found.method.takes
    if counts_iterations and not found.is_bound:
        return Stop(_SECONDS_FOR_OTHERS, _ITERATIONS)
    if "solver" in found.method.takes and not counts_iterations:
        return Stop(_SECONDS_FOR_A_SOLVER)
    return Stop(_SECONDS_FOR_OTHERS)


def _check(found: Found, problems: list[Problem], job: Job, parameters: Parameters) -> MethodCheck:
    """Try the method on each problem in turn, up to the first that shows it to be invalid."""
    tally = Tally()
    for problem in problems:
        optimum = optimum_of(problem)
        try:
            trial = _trial(found, problem, optimum, job.afresh(Monitor()), parameters)
        except NotApplicableError as error:
            tally.refusals.append(str(error))
            continue
        except ScriptError as error:
            if not tally.ran:  # it fails on anything, so there is nothing to learn from this instance
                raise
            trial = Trial(None, Counterexample(problem, str(error)))
        tally.add(trial, optimum)
        if tally.verdict == "invalid":
            break
    return tally.findings(found.name)


def _trial(found: Found, problem: AnyProblem, optimum: Optimum, job: Job, parameters: Parameters) -> Trial:
    if found.formulation is not None and not found.is_bound:
        binary_z = getattr(parameters, "binary_z", False)
        return judge_formulation(problem, optimum, found.formulation, binary_z, job)
    outcome = found.run(problem, job, parameters)
    if job.monitor.interrupted:
        raise KeyboardInterrupt  # the run took Ctrl-C for itself, and it must end the whole check
    trial = judge_outcome(problem, optimum, outcome, found.is_bound)
    return trial._replace(is_cut_short=outcome.stop in ("time", "iterations", "rounds", "memory"))
