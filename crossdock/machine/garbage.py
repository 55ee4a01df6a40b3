"""Python's collector of cycles, which by default runs too often for a program that makes many lasting objects."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def collect_rarely() -> None:
    """For a process of our own. Sweeping the objects that the libraries make as they load takes a fifth of a start."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


@contextmanager
def without_collections() -> Iterator[None]:
    """Python would search a long table's millions of objects for cycles again and again, and find none."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
