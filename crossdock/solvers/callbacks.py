"""Rows that are added while a solver searches its tree."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass, field

from crossdock.arrays import Floats
from crossdock.solvers.matrix import Row

RowFinder = Callable[[Floats], list[Row]]
"""From a value for each column to rows that those values break."""


@dataclass(frozen=True)
class Callbacks:
    """What a solver asks for more rows. It must then make no reduction that relies on knowing all the rows."""

    cuts: RowFinder | None = None
    """It is shown the LP solution of each node below the root, once. The solver may do without its rows."""
    lazy: RowFinder | None = None
    """It is shown each solution that the solver would accept, which is rejected if there is any row."""


@dataclass
class Guard:
    """Carries a fault out of a callback. A solver would swallow it, and search on as if there had been no rows."""

    cancel: Callable[[], object]
    """Asks the solver to stop."""
    fault: BaseException | None = None
    """The first that a callback has met."""
    _run: Callable[..., list[Row]] = field(default_factory=lambda: copy_context().run)
    """The solver calls from a thread of its own, which would not know which scripts are trusted and watched."""

    def rows(self, find: RowFinder, values: Floats) -> list[Row]:
        """What `find` gives for these `values`. After a fault there are no rows, and the solver is asked to stop."""
        if self.fault is None:
            try:
                return self._run(find, values)
            except BaseException as fault:
                self.fault = fault
        self.cancel()
        return []


@contextmanager
def guarding(cancel: Callable[[], object]) -> Iterator[Guard]:
    """A context for one solve that `cancel` can stop. A fault in a callback is raised at its end."""
    guard = Guard(cancel)
    try:
        yield guard
    finally:
        if guard.fault is not None:
            raise guard.fault
