"""A fault in a user's own code, told as one line that names their file and line and nothing of ours."""

import inspect
import logging
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import CodeType

from crossdock.errors import InputError, NotApplicableError, OutOfTimeError

SCRIPT_PACKAGE = "crossdock_script_"
"""How the name of every module that was loaded through `FILE.py:NAME` begins."""


class ScriptError(InputError):
    """A user's code failed, or gave something that it must not. The message names the place."""


def name_of(function: object) -> str:
    """What to call `function`, which is a function, a `functools.partial` of one, or another callable object."""
    inner = _unwrapped(function)
    return str(getattr(inner, "__name__", type(inner).__name__))


def is_ours(function: object) -> bool:
    """Whether `function` is part of this package."""
    return str(getattr(_unwrapped(function), "__module__", "")).startswith("crossdock.")


class Watch:
    """Keeps what a user's function returned. If that is a generator, a fault in what it yields is at its `yield`."""

    produced: object = None
    """The caller of the function stores its return value here."""


@contextmanager
def users_code(function: object = None) -> Iterator[Watch]:
    """Turn any fault inside into a `ScriptError` at the user's line. Checks of what their code gave belong inside too.

    Args:
        function: The user's function that is called. Without one, a whole script is being run.

    Yields:
        Where to keep what the function returns.
    """
    watch = Watch()
    pyomo_logger = logging.getLogger("pyomo.core")

    # Pyomo would log the same fault at length. Each call has a filter of its own, since calls may nest.
    def quiet(record: logging.LogRecord) -> bool:
        return record.levelno < logging.ERROR

    pyomo_logger.addFilter(quiet)
    try:
        yield watch
    except (ScriptError, NotApplicableError, OutOfTimeError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        if function is not None and is_ours(function):
            raise
        where = [_place(function, watch.produced, error)]
        if function is not None:
            where.append(f"in {name_of(function)}")
        raise ScriptError(f"{', '.join(filter(None, where))}: {_cause(error)}") from error
    finally:
        pyomo_logger.removeFilter(quiet)


def _cause(error: BaseException) -> str:
    """The error on one line. Our own messages need no type in front of them."""
    message = " ".join(str(error).split())
    if isinstance(error, InputError):
        return message
    return f"{type(error).__name__}: {message}".removesuffix(": ")


def _place(function: object, produced: object, error: BaseException) -> str:
    """The innermost of the user's lines that was running, or else the `yield` that waits, or else the `def`."""
    code: CodeType | None = getattr(_routine_of(function), "__code__", None)
    innermost_first = reversed(list(traceback.walk_tb(error.__traceback__)))
    for frame, line in innermost_first:
        file = frame.f_code.co_filename
        in_a_script = str(frame.f_globals.get("__name__")).startswith(SCRIPT_PACKAGE)
        in_the_function_s_file = code is not None and file == code.co_filename
        if in_a_script or in_the_function_s_file:
            return f"{file}, line {line}"
    waiting = getattr(produced, "gi_frame", None)
    if waiting is not None:
        return f"{waiting.f_code.co_filename}, line {waiting.f_lineno}"
    if code is None:
        return ""
    return f"{code.co_filename}, line {code.co_firstlineno}"


def globals_of(function: object) -> dict[str, object]:
    """The names of the module in which `function`, or a callable object's class, was written."""
    return getattr(_routine_of(function), "__globals__", {})


def _routine_of(function: object) -> object:
    """What runs when `function` is called: itself, or the `__call__` of its class."""
    inner = _unwrapped(function)
    if inner is None or inspect.isroutine(inner):
        return inner
    return getattr(type(inner), "__call__", None)  # noqa: B004


def _unwrapped(function: object) -> object:
    """The function under any `functools.partial` and any decorators."""
    while isinstance(function, partial):
        function = function.func
    return inspect.unwrap(function) if callable(function) else function
