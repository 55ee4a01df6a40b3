"""A run's clock, its trace of costs and bounds, and Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple

_ECHO_SECONDS = 1.0
"""A SIGTERM that follows so soon is the same request: `timeout` sends one to the process and one to its group."""


class TracePoint(NamedTuple):
    """The best cost and bound known at a moment of a run."""

    seconds: float
    """The moment, on the run's clock."""
    objective: float | None
    """The cost of the best plan so far, or None before the first."""
    bound: float | None
    """The highest lower bound so far, or None before the first."""


class Stopwatch:
    """Adds up the time between `start` and `stop`, which may nest. `now` tells the time in seconds."""

    def __init__(self, now: Callable[[], float] = time.perf_counter) -> None:
        self._now = now
        self._total = 0.0
        self._depth = 0
        self._since = 0.0
        self._lock = threading.Lock()

    def start(self) -> None:
        """Let the watch run, until each `start` has had its `stop`."""
        with self._lock:
            if self._depth == 0:
                self._since = self._now()
            self._depth += 1

    def stop(self) -> None:
        """End what the last `start` began."""
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += self._now() - self._since

    @contextmanager
    def running(self) -> Iterator[None]:
        """A context in which the watch runs."""
        self.start()
        try:
            yield
        finally:
            self.stop()

    @property
    def seconds(self) -> float:
        """The time so far, also while the watch runs."""
        with self._lock:
            if self._depth == 0:
                return self._total
            return self._total + (self._now() - self._since)


COMPILING = Stopwatch()
"""The time that this process has spent compiling kernels, loading them from the cache, and `loading`."""
loading = COMPILING.running
"""A context for an import that waits until a run needs it. Like compiling, it is off the clock."""


def _time_without_compiling() -> float:
    return time.perf_counter() - COMPILING.seconds


class Monitor:
    """Follows one run. Its clock stands still while kernels are compiled, and for a while as models are built.

    Args:
        progress: Called with each new point of the trace.
        free_building: The seconds of building that are off the clock. Any more count like other work.

    Attributes:
        trace: A point for each improvement of the cost or the bound.
        notes: Sentences for the result, from code that has no outcome to put them in.
        interrupted: Whether Ctrl-C was pressed.
        is_muted: Whether the work at hand is `muted`.
        is_settled: While two steps run side by side, a function that says whether both can end. Otherwise None.
    """

    def __init__(self, progress: Callable[[TracePoint], None] | None = None, free_building: float = math.inf) -> None:
        self.trace: list[TracePoint] = []
        self.notes: list[str] = []
        self.interrupted = False
        self.is_settled: Callable[[], bool] | None = None
        self._progress = progress
        self.is_muted = False
        self._reporting = threading.Lock()
        self._free_building = free_building
        self._building = Stopwatch(_time_without_compiling)
        self._paused = Stopwatch(_time_without_compiling)
        self._compiled_before = COMPILING.seconds
        self._started = _time_without_compiling()

    @property
    def compile_seconds(self) -> float:
        """The time that this run has spent compiling kernels or loading them."""
        return COMPILING.seconds - self._compiled_before

    @property
    def build_seconds(self) -> float:
        """The time that was off the clock, compiling aside."""
        return min(self._building.seconds, self._free_building) + self._paused.seconds

    @property
    def free_building_left(self) -> float:
        """How much more building would be off the clock."""
        return max(0.0, self._free_building - self._building.seconds)

    @property
    def seconds(self) -> float:
        """The run's clock, to which its time limit applies."""
        return max(0.0, _time_without_compiling() - self._started - self.build_seconds)

    def building(self) -> AbstractContextManager[None]:
        """A context in which a model is built or handed to a solver."""
        return self._building.running()

    def paused(self) -> AbstractContextManager[None]:
        """A context for work that is no part of the method, such as checking its answer."""
        return self._paused.running()

    @contextmanager
    def muted(self) -> Iterator[None]:
        """A context for work on another instance, such as a part of this one, whose costs must not enter the trace."""
        was_muted, self.is_muted = self.is_muted, True
        try:
            yield
        finally:
            self.is_muted = was_muted

    def note(self, text: str) -> None:
        """Add `text` to the result's notes, once however often it comes."""
        if text not in self.notes:
            self.notes.append(text)

    def report(self, objective: float | None = None, bound: float | None = None) -> None:
        """Note a plan's cost as `objective`, a proved `bound`, or both. Only improvements enter the trace."""
        if self.is_muted:
            return
        with self._reporting:  # a bound and a search may run side by side
            last = self.trace[-1] if self.trace else TracePoint(0.0, None, None)
            best_objective = min(_given(last.objective, objective), default=None)
            best_bound = max(_given(last.bound, bound), default=None)
            if (best_objective, best_bound) == (last.objective, last.bound):
                return
            point = TracePoint(self.seconds, best_objective, best_bound)
            self.trace.append(point)
            if self._progress:
                self._progress(point)

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Turn the first Ctrl-C into `interrupted`. A second one raises, for code that does not look.

        SIGTERM counts as Ctrl-C in a program that has given it the same handler, as the command line has.
        """
        # Only the main thread may set a handler, and an outer run's or the caller's own must stay.
        in_main_thread = threading.current_thread() is threading.main_thread()
        numbers = [signal.SIGINT, signal.SIGTERM] if in_main_thread else []
        caught = [number for number in numbers if signal.getsignal(number) is signal.default_int_handler]
        first = -math.inf

        def on_interrupt(number: int, _: object) -> None:
            nonlocal first
            if not self.interrupted:
                self.interrupted, first = True, time.monotonic()
            elif number == signal.SIGINT or time.monotonic() - first > _ECHO_SECONDS:
                raise KeyboardInterrupt

        for number in caught:
            signal.signal(number, on_interrupt)
        try:
            yield
        finally:
            for number in caught:
                signal.signal(number, signal.default_int_handler)


def _given(*values: float | None) -> list[float]:
    """The values that are not None, as Python's own floats."""
    return [float(value) for value in values if value is not None]
