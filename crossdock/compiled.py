"""Numba kernels: three decorators, with a cache that notices a change in any kernel that is called."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numba.core import event
from numba.extending import register_jitable

from crossdock.fingerprint import source_digest
from crossdock.monitor import COMPILING

_Function = TypeVar("_Function", bound=Callable[..., Any])


# Without Numba's runtime a kernel cannot allocate, and pays for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: _Function) -> _Function:
    """A function for kernels to call. It compiles far faster than a kernel, and Python runs it uncompiled."""
    registered: _Function = register_jitable(forceinline=True, **_OPTIONS)(function)
    return registered


def outlined(function: _Function) -> _Function:
    """An `inner` function that is large and called from several places, so that copies would compile slowly."""
    registered: _Function = register_jitable(**_OPTIONS)(function)
    return registered


def kernel(function: _Function) -> _Function:
    """A compiled function for Python to call. It releases the interpreter lock."""
    # Numba names cache files after this, and by itself would only watch the function's own file.
    # The types count, since a kernel is compiled for the fields of a NamedTuple that it may name only in annotations.
    function.__qualname__ += "_" + source_digest(function.__module__, with_types=True)[:8]
    try:
        compiled: _Function = njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the package's folder nor the user's cache can be written, as on some clusters
        compiled = njit(nogil=True, **_OPTIONS)(function)
    return compiled


class _Timer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        COMPILING.start()

    def on_end(self, _: object) -> None:
        COMPILING.stop()


class _Announcer(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            _Announcer.said = True
            logging.getLogger(__name__).info("compiling a method on its first use; that is kept for later runs")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compiler_lock", _Timer())
event.register("numba:compile", _Announcer())
