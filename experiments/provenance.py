"""The code that a run depends on. A saved run is reused only while its digest stays the same."""

import inspect
import textwrap
from collections.abc import Iterable
from functools import partial
from types import FunctionType

from crossdock.faults import SCRIPT_PACKAGE
from crossdock.fingerprint import code_digest, digest, source_digest
from crossdock.job import Family
from crossdock.methods import Method
from crossdock.solvers.lookup import SOLVERS

_SHARED_MODULES = ("crossdock.api.scoring", "crossdock.job", "crossdock.result")
"""Every method is handed a job and is scored, whether or not it imports these."""


def code_of_run(problem_type: type, methods: Iterable[Method], families: Iterable[Family], solver: str | None) -> str:
    """A digest of all our code behind a run. A user's files have digests of their own.

    `problem_type` is the instance's class. `methods` are the run's method, and its start if that is a method.
    `families` are its inequalities, and `solver` is None if it uses none. A method's summary is only prose, and
    does not count.
    """
    parts: list[object] = [source_digest(module) for module in (*_SHARED_MODULES, problem_type.__module__)]
    parts += [[_describe(method.run), _describe(method.parameters)] for method in methods]
    parts.append([_describe(family) for family in families])
    if solver is not None:
        parts.append(_code_of_backends())
    return digest(parts)


def code_for_scripts(code: str) -> str:
    """The `code` of a run that has a user's script, which may call any of our methods on any solver."""
    return digest([code, source_digest("crossdock.api.solve"), _code_of_backends()])


def _code_of_backends() -> str:
    """They are loaded by their names, so no method's imports lead to them."""
    return digest([source_digest(f"crossdock.solvers.{name}") for name in SOLVERS])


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
    if item.__module__.startswith(SCRIPT_PACKAGE):
        return item.__qualname__
    return [item.__qualname__, _own_source(item)]


def _own_source(item: FunctionType | type) -> str:
    """A digest of a function or class that a script has put into one of our tables, if its source can be had."""
    try:
        return code_digest(textwrap.dedent(inspect.getsource(item)))
    except (OSError, TypeError, SyntaxError):
        return ""
