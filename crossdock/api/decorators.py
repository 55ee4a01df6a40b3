"""`@heuristic` and `@lower_bound`, which make a researcher's function a method like any of ours."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any, get_type_hints, overload

from pydantic import ConfigDict, create_model

from crossdock.api.users_function import Function, follow
from crossdock.errors import InputError, NotApplicableError
from crossdock.faults import globals_of, name_of
from crossdock.job import Job, Outcome, Parameters
from crossdock.kind import kind_named, kind_of
from crossdock.methods.method import HEURISTIC, ITERATIVE_BOUND, Method
from crossdock.problems.base import Problem

Decorator = Callable[[Function], "UsersMethod"]
FieldDefinition = Any
"""A pair of a type and a default, for pydantic's `create_model`, whose own signature has no better type for it."""


@dataclass(frozen=True, kw_only=True)
class UsersMethod(Method):
    """A decorated function. It can still be called as it was written."""

    function: Function = field(repr=False)
    """The function as the user wrote it."""
    is_bound: bool
    """True under `@lower_bound`, and false under `@heuristic`."""
    problem: str | None
    """The only kind of problem that it takes, if it said so."""

    def __call__(self, *arguments: object, **keywords: object) -> object:
        return self.function(*arguments, **keywords)

    @property
    def __wrapped__(self) -> Function:
        return self.function

    def __reduce__(self) -> tuple[Callable[[str, str], object], tuple[str, str]]:
        """It is pickled by its name, as a plain function is."""
        return _from_module, (self.function.__module__, name_of(self.function))


def _from_module(module: str, name: str) -> object:
    return getattr(import_module(module), name)


@overload
def heuristic(function: Function, /) -> UsersMethod: ...
@overload
def heuristic(*, problem: str | None = None) -> Decorator: ...
def heuristic(function: Function | None = None, /, *, problem: str | None = None) -> UsersMethod | Decorator:
    """Make a function `f(problem, job, ...)` a heuristic that goes wherever the name of one of ours goes.

    The function yields plans as it finds them, or returns one. The evaluator scores each, and the best feasible one
    counts. Each `yield` is an iteration, at which the stop rules and Ctrl-C take effect; yield None to count one that
    has no plan. Without a time limit or an iteration count it gets 60 seconds. In place of a plan it may give an
    `Answer`, which also has a bound and counters.

    The `job` has random numbers in `job.rng`, and any plan to start from in `job.start`. Further arguments are the
    heuristic's own parameters, which are checked by their annotations. One that is named like a setting of `solve`,
    such as `iterations` or `seed`, gets that setting's value.

    Args:
        function: The function, where the decorator is used without parentheses.
        problem: A kind such as `doors` or `trucks`, if it takes only that one. Others are then refused by name.

    Returns:
        A method for `solve`, `check_method` and experiments. It can still be called as the function that it was.

    Raises:
        InputError: The function does not take a problem and a job, or the kind of problem is unknown.

    Example:
        >>> @cd.heuristic(problem="doors")
        ... def random_plans(problem, job, tries: int = 20):
        ...     for _ in range(tries):
        ...         inbound, outbound = (job.rng.integers(side.doors, size=side.trucks) for side in problem.sides)
        ...         yield cd.DoorPlan(inbound, outbound)
        >>> result = cd.solve(cd.generate("4x2S50"), random_plans, tries=100)
        >>> result.method, result.status, result.details["iterations"]
        ('random_plans', 'feasible', 100)
    """
    decorate = partial(_as_method, is_bound=False, problem=problem)
    return decorate if function is None else decorate(function)


@overload
def lower_bound(function: Function, /) -> UsersMethod: ...
@overload
def lower_bound(*, problem: str | None = None) -> Decorator: ...
def lower_bound(function: Function | None = None, /, *, problem: str | None = None) -> UsersMethod | Decorator:
    """Make a function `f(problem, job, ...)` a lower bound that goes wherever the name of one of ours goes.

    The function returns a number, or yields numbers as they rise. Infinity claims that no plan exists. Stop rules and
    parameters are as for a `heuristic`. A bound above a known plan is dropped with a note.

    Args:
        function: The function, where the decorator is used without parentheses.
        problem: A kind such as `doors` or `trucks`, if it takes only that one. Others are then refused by name.

    Returns:
        A bound for `bound`, `gaps`, `check_method` and experiments. It can still be called as the function that it was.

    Raises:
        InputError: The function does not take a problem and a job, or the kind of problem is unknown.

    Example:
        >>> @cd.lower_bound
        ... def shortest(problem, job):
        ...     return problem.flows.sum() * problem.distances.min()
        >>> problem = cd.DoorProblem([[20, 5], [0, 30]], [[8, 9], [9, 8]], 35, 35)
        >>> cd.bound(problem, shortest).bound
        440.0
    """
    decorate = partial(_as_method, is_bound=True, problem=problem)
    return decorate if function is None else decorate(function)


def _as_method(function: Function, is_bound: bool, problem: str | None) -> UsersMethod:
    if not callable(function):
        raise InputError(f"expected a function, not {function!r}; a kind of problem is given as problem=...")
    kind = None if problem is None else kind_named(problem).name
    return UsersMethod(
        run=partial(_run, function, is_bound, kind),
        summary=(inspect.getdoc(function) or "").partition("\n")[0],
        parameters=_parameters_of(function),
        takes=ITERATIVE_BOUND if is_bound else HEURISTIC,
        function=function,
        is_bound=is_bound,
        problem=kind,
    )


def _run(
    function: Function, is_bound: bool, kind: str | None, problem: Problem, job: Job, parameters: Parameters
) -> Outcome:
    if kind not in (None, problem.kind):
        raise NotApplicableError(f"{name_of(function)} is for {kind}, and this is {kind_of(problem).in_words}")
    return follow(function, is_bound, problem, job, dict(parameters) | _settings_as_parameters(job, parameters))


def _settings_as_parameters(job: Job, parameters: Parameters) -> dict[str, object]:
    """A parameter such as `iterations` or `seed` gets the job's setting of that name, unless it was set itself."""
    settings = {
        "seed": job.seed,
        "threads": job.threads,
        "start": job.start,
        "time_limit": job.stop.seconds,
        "iterations": job.stop.iterations,
        "no_improvement": job.stop.no_improvement,
        "target": job.stop.target,
    }
    unset = type(parameters).model_fields.keys() - parameters.model_fields_set
    return {name: value for name, value in settings.items() if name in unset and value is not None}


def with_arguments(method: UsersMethod, bound: partial[object]) -> UsersMethod:
    """The method that `bound`, a `functools.partial` of the decorated `method`, stands for."""
    return _as_method(partial(method.function, *bound.args, **bound.keywords), method.is_bound, method.problem)


def _parameters_of(function: Function) -> type[Parameters]:
    """The arguments after the problem and the job, checked by their annotations where they have any."""
    arguments = list(inspect.signature(function).parameters.values())
    positional = [item for item in arguments if item.kind in (item.POSITIONAL_ONLY, item.POSITIONAL_OR_KEYWORD)]
    if len(positional) < 2:
        raise InputError(
            f"{name_of(function)} must take the problem and the job: def {name_of(function)}(problem, job)"
        )
    fields: dict[str, FieldDefinition] = {}
    for item in arguments[2:]:
        if item.kind in (item.POSITIONAL_OR_KEYWORD, item.KEYWORD_ONLY):
            default = ... if item.default is item.empty else item.default  # pydantic reads ... as required
            fields[item.name] = (_type_of(item, function), default)
    takes_any = any(item.kind is item.VAR_KEYWORD for item in arguments)
    return create_model("OwnParameters", __base__=_AnyParameters if takes_any else _FromArguments, **fields)


class _FromArguments(Parameters):
    """The base for a function's arguments. They have no docstrings, and pydantic takes long to look for those."""

    model_config = ConfigDict(use_attribute_docstrings=False)


class _AnyParameters(_FromArguments):
    """The base for a function that takes any keywords."""

    model_config = ConfigDict(extra="allow")


def _type_of(argument: inspect.Parameter, function: Function) -> object:
    """The argument's annotation. Without a usable one, a truth value must stay one, and anything else goes."""
    annotation = argument.annotation
    if isinstance(annotation, str):  # as under `from __future__ import annotations`
        holder = SimpleNamespace(__annotations__={"it": annotation})
        try:
            return get_type_hints(holder, globals_of(function), include_extras=True)["it"]
        except (NameError, AttributeError):  # a name that is only imported for type checkers
            annotation = argument.empty
    if annotation is not argument.empty:
        return annotation
    return bool if isinstance(argument.default, bool) else object
