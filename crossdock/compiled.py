"""Numba kernels: three decorators, with a cache that notices a change in any kernel that is called, and heals."""

import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numba
from numba.core import event, serialize
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.extending import register_jitable

from crossdock.fingerprint import source_digest
from crossdock.monitor import COMPILING

_Function = TypeVar("_Function", bound=Callable[..., object])


# Without Numba's runtime a kernel cannot allocate, and pays for no reference counts.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: _Function) -> _Function:
    """Let kernels call `function`. It compiles far faster than a kernel, and Python runs it uncompiled."""
    registered: _Function = register_jitable(forceinline=True, **_OPTIONS)(function)
    return registered


def outlined(function: _Function) -> _Function:
    """Like `inner`, for a large `function` that is called from several places, whose copies would compile slowly."""
    registered: _Function = register_jitable(**_OPTIONS)(function)
    return registered


def kernel(function: _Function) -> _Function:
    """Compile `function` for Python to call, on its first use. It releases the interpreter lock and cannot allocate."""
    # Numba names cache files after this, and by itself would only watch the function's own file.
    # The types count, since a kernel is compiled for the fields of a NamedTuple that it may name only in annotations.
    function.__qualname__ += "_" + source_digest(function.__module__, with_types=True)[:8]
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    # On some clusters neither the package's folder nor the user's cache can be written. Then nothing is cached.
    with suppress(RuntimeError):
        dispatcher._cache = _HealingCache(function)  # where `cache=True` would put Numba's own
    compiled: _Function = dispatcher
    return compiled


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Saves machine code with its key and a checksum, since wrong code would crash the process instead of raising.

    The key names the types of the arguments and the processor. Numba numbers its files without a lock, so of two
    processes that save at once, one can leave its code in the file that the index lists under the other's key.
    """

    def save(self, key: object, code: object) -> None:
        data = serialize.dumps((numba.__version__, key, code))
        super().save(key, (hashlib.sha256(data).digest(), data))

    def load(self, key: object) -> object:
        entry = super().load(key)
        if entry is None:
            return None
        checksum, data = entry
        if hashlib.sha256(data).digest() != checksum:
            raise ValueError("the checksum of a cached kernel is wrong")
        version, saved_key, code = pickle.loads(data)
        if (version, saved_key) != (numba.__version__, key):
            raise ValueError("a cached kernel was compiled for other types, another processor or another Numba")
        return code


class _HealingCache(FunctionCache):  # type: ignore[misc]
    """Takes a damaged or misplaced file for a missing one, so that Numba compiles the kernel again and rewrites it."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        source_stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, source_stamp)

    def load_overload(self, signature: object, context: object) -> object:
        try:
            return super().load_overload(signature, context)
        except Exception:  # unpickling arbitrary bytes can raise nearly anything
            self._start_afresh()
            return None

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):  # a full disk must not stop a kernel that is ready to run
            super().save_overload(signature, compiled)

    def _start_afresh(self) -> None:
        """Saving reads the index first, so a damaged one must be emptied, or else left alone for good."""
        try:
            self.flush()
        except OSError:
            self.disable()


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
