"""Numba kernels: three decorators, with a cache that notices a change in any function that a kernel calls."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numba
from numba.core import event
from numba.extending import register_jitable

from crossdock.fingerprint import text_digest
from crossdock.machine.kernel_cache import HealingCache
from crossdock.machine.linking import LinkingOnly
from crossdock.monitor import COMPILING

_Function = TypeVar("_Function", bound=Callable[..., object])


# Without Numba's runtime a kernel cannot allocate, and pays for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: _Function) -> _Function:
    """Let kernels call `function`. It compiles far faster than a kernel, and Python runs it uncompiled."""
    registered: _Function = register_jitable(forceinline=True, pipeline_class=LinkingOnly, **_OPTIONS)(function)
    return registered


def outlined(function: _Function) -> _Function:
    """Like `inner`, for a large `function` that is called from several places, whose copies would compile slowly."""
    registered: _Function = register_jitable(pipeline_class=LinkingOnly, **_OPTIONS)(function)
    return registered


def kernel(function: _Function) -> _Function:
    """Compile `function` for Python to call, on its first use. It releases the interpreter lock and cannot allocate."""
    # Numba names cache files after this, and by itself would only watch the function's own file.
    function.__qualname__ += "_" + text_digest(function.__module__)[:8]
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    # On some clusters neither the package's folder nor the user's cache can be written. Then nothing is cached.
    with suppress(RuntimeError):
        dispatcher._cache = HealingCache(function)  # where `cache=True` would put Numba's own
    compiled: _Function = dispatcher
    return compiled


class _Timer(event.Listener):  # type: ignore[misc]
    """Keeps compiling, and loading from the cache, off the clock of every run."""

    def on_start(self, _: object) -> None:
        COMPILING.start()

    def on_end(self, _: object) -> None:
        COMPILING.stop()


class _Announcer(event.Listener):  # type: ignore[misc]
    """Logs once in a process why a first call is slow."""

    said = False

    def on_start(self, _: object) -> None:
        if not self.said:
            _Announcer.said = True
            logging.getLogger(__name__).info("compiling a method on its first use; that is kept for later runs")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compiler_lock", _Timer())
event.register("numba:compile", _Announcer())
