"""Numba's cache of machine code, made safe against damaged and misplaced files."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress

import numba
from numba.core import serialize
from numba.core.caching import FunctionCache, IndexDataCacheFile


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


class HealingCache(FunctionCache):  # type: ignore[misc]
    """Takes a damaged or misplaced file for a missing one, so that Numba compiles the kernel again and rewrites it."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        source_stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, source_stamp)

    def load_overload(self, signature: object, context: object) -> object:
        try:
            # Numba's own method first loads all that it needs for compiling, which takes longer than many a run.
            return self._load_overload(signature, context)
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
