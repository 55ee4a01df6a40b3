"""The code that a run depends on. A saved run is reused only while its digest stays the same."""

import inspect
from collections.abc import Iterable
from functools import partial

from crossdock.fingerprint import digest, package_digest, source_digest
from crossdock.job import Family
from crossdock.methods.method import Method
from crossdock.solvers.lookup import SOLVERS

_SHARED_MODULES = ("crossdock.api.scoring", "crossdock.job", "crossdock.result")
"""Every method is handed a job and is scored, whether or not it imports these."""


def code_of_run(problem_type: type, methods: Iterable[Method], families: Iterable[Family], solver: str | None) -> str:
    """A digest of all our code behind a run. A user's files have digests of their own.

    `problem_type` is the instance's class. `methods` are the run's method, and its start if that is a method.
    `families` are its inequalities, and `solver` is None if it uses none.
    """
    parts: list[object] = [source_digest(module) for module in (*_SHARED_MODULES, problem_type.__module__)]
    parts += [[_describe(method.run), _describe(method.parameters)] for method in methods]
    parts.append([_describe(family) for family in families])
    if solver is not None:  # the back ends are loaded by their names, so no method's imports lead to them
        parts += [source_digest(f"crossdock.solvers.{name}") for name in SOLVERS]
    return digest(parts)


def code_for_scripts(code: str) -> str:
    """The `code` of a run that has a user's script or a variant, which may lead to any of our methods and solvers."""
    return digest([code, package_digest()])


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
    return item.__qualname__
