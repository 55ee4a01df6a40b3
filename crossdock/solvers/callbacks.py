"""What goes on while a solver searches its tree: rows are added, and plans and bounds are shown."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import Context, copy_context
from dataclasses import dataclass, field
from typing import TypeVar

from crossdock.arrays import Floats
from crossdock.solvers.matrix import Row

_Given = TypeVar("_Given")
_Value = TypeVar("_Value")

RowFinder = Callable[[Floats], list[Row]]
"""From a value for each column to rows that those values break."""


@dataclass(frozen=True)
class Callbacks:
    """What a solver asks for more rows. It must then make no reduction that relies on knowing all the rows."""

    cuts: RowFinder | None = None
    """It is shown the LP solution of each node below the root, once. The solver may do without its rows."""
    lazy: RowFinder | None = None
    """It is shown each solution that the solver would accept, which is rejected if there is any row."""


@dataclass(frozen=True)
class Watcher:
    """What a solver tells of its progress on a MIP. It is called on the solver's thread."""

    solution: Callable[[Floats], None]
    """It is shown each better solution, by column."""
    bound: Callable[[float], None] | None
    """It is shown the solver's bound, as often as that is at hand. None if no bound of this run counts."""


@dataclass
class Guard:
    """Carries a fault out of a callback. A solver would swallow it, and search on as if there had been no rows."""

    cancel: Callable[[], object]
    """Asks the solver to stop."""
    fault: BaseException | None = None
    """The first that a callback has met."""
    _context: Context = field(default_factory=copy_context)
    """The solver calls from a thread of its own, which would not know which scripts are trusted and watched."""

    def rows(self, find: RowFinder, values: Floats) -> list[Row]:
        """What `find` gives for these `values`. After a fault there are no rows."""
        return self.call(find, values) or []

    def call(self, function: Callable[[_Given], _Value], given: _Given) -> _Value | None:
        """What the `function` makes of what it is `given`. After a fault, the solver is only asked to stop."""
        if self.fault is None:
            try:
                return self._context.run(function, given)
            except BaseException as fault:
                self.fault = fault
        self.cancel()
        return None


@contextmanager
def guarding(cancel: Callable[[], object]) -> Iterator[Guard]:
    """A context for one solve that `cancel` can stop. A fault in a callback is raised at its end."""
    guard = Guard(cancel)
    try:
        yield guard
    finally:
        if guard.fault is not None:
            raise guard.fault
