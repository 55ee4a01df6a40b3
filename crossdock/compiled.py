"""Numba kernels: one decorator, with a cache that notices a change in any kernel that is called."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

from numba import njit
from numba.core import event

from crossdock.fingerprint import source_digest
from crossdock.monitor import COMPILING

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile a function that allocates nothing, and so needs no reference counts, which would halve its speed."""
    return _compile(function, _nrt=False)


def allocating_kernel(function: _Function) -> _Function:
    """Compile a function that makes arrays."""
    return _compile(function, _nrt=True)


def _compile(function: _Function, **options: object) -> _Function:
    # Numba names cache files after this, and by itself would only watch the function's own file.
    function.__qualname__ += "_" + source_digest(function.__module__)[:8]
    compiled: _Function = njit(cache=True, nogil=True, error_model="numpy", **options)(function)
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
            self.said = True
            logging.getLogger(__name__).info("compiling, once: later runs start at once")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compiler_lock", _Timer())
event.register("numba:compile", _Announcer())
