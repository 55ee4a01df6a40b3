"""The code that a run depends on. A saved run is reused only while its digest stays the same."""

import inspect
import textwrap
from collections.abc import Iterable
from functools import partial
from types import FunctionType

from crossdock.fingerprint import code_digest, digest, source_digest
from crossdock.formulations.doors.factory import FORMULATIONS
from crossdock.job import Family
from crossdock.methods import Method

_SHARED_MODULES = ("crossdock.api.scoring", "crossdock.job", "crossdock.result")
"""Every method is handed a job and is scored, whether or not it imports these."""


def code_of_run(problem_type: type, methods: dict[str, Method], families: Iterable[Family]) -> str:
    """A digest of all the code behind a run.

    `problem_type` is the instance's class. `methods` holds the run's method, and its start if that is a method, by
    name. `families` are its built-in inequalities. A method's summary is only prose, and does not count.
    """
    parts: list[object] = [source_digest(module) for module in (*_SHARED_MODULES, problem_type.__module__)]
    for name, method in methods.items():
        blocks = FORMULATIONS.get(name.removeprefix("lp:"), ())
        parts.append([_describe(item) for item in (method.run, method.parameters, *blocks)])
    parts.append([_describe(family) for family in families])
    return digest(parts)


def _describe(item: object) -> object:
    """A function, a class, or an argument that is bound to a function, in a form that JSON can hold."""
    if isinstance(item, partial):
        keywords = {name: _describe(value) for name, value in item.keywords.items()}
        return [_describe(item.func), [_describe(value) for value in item.args], keywords]
    if isinstance(item, str | int | float | None):
        return item
    if isinstance(item, tuple | list):
        return [_describe(value) for value in item]
    if not (inspect.isfunction(item) or inspect.isclass(item)):
        return _describe(type(item))
    if item.__module__.startswith("crossdock."):
        return [item.__qualname__, source_digest(item.__module__)]
    return [item.__qualname__, _own_source(item)]


def _own_source(item: FunctionType | type) -> str:
    """A digest of a function or class that a script has put into one of our tables, if its source can be had."""
    try:
        return code_digest(textwrap.dedent(inspect.getsource(item)))
    except (OSError, TypeError, SyntaxError):
        return ""
