"""A run's clock, its trace of costs and bounds, and Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple


class TracePoint(NamedTuple):
    """The best cost and bound known at a moment of a run."""

    seconds: float
    objective: float | None
    bound: float | None


class Stopwatch:
    """Adds up the time between `start` and `stop`, which may nest. `now` tells the time in seconds."""

    def __init__(self, now: Callable[[], float] = time.perf_counter) -> None:
        self._now = now
        self._total = 0.0
        self._depth = 0
        self._since = 0.0
        self._lock = threading.Lock()

    def start(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = self._now()
            self._depth += 1

    def stop(self) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += self._now() - self._since

    @contextmanager
    def running(self) -> Iterator[None]:
        self.start()
        try:
            yield
        finally:
            self.stop()

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._total + (self._now() - self._since if self._depth else 0.0)


COMPILING = Stopwatch()
"""The time that this process has spent compiling kernels or loading them from the cache."""


def _time_without_compiling() -> float:
    return time.perf_counter() - COMPILING.seconds


class Monitor:
    """Follows one run. Its clock stands still while kernels are compiled, and for a while as models are built.

    Args:
        progress: Called with each new point of the trace.
        free_building: The seconds of building that are off the clock. Any more count like other work.
    """

    def __init__(self, progress: Callable[[TracePoint], None] | None = None, free_building: float = math.inf) -> None:
        self.trace: list[TracePoint] = []
        self.notes: list[str] = []
        self.interrupted = False
        self._progress = progress
        self._free_building = free_building
        self._building = Stopwatch(_time_without_compiling)
        self._paused = Stopwatch(_time_without_compiling)
        self._compiled_before = COMPILING.seconds
        self._started = _time_without_compiling()

    @property
    def compile_seconds(self) -> float:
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

    def note(self, text: str) -> None:
        """Add `text` to the result's notes, once however often it comes."""
        if text not in self.notes:
            self.notes.append(text)

    def report(self, objective: float | None = None, bound: float | None = None) -> None:
        """Note a plan's cost or a proved bound. Only improvements enter the trace."""
        _, *known = self.trace[-1] if self.trace else (0.0, None, None)
        best = [
            min((value for value in (known[0], objective) if value is not None), default=None),
            max((value for value in (known[1], bound) if value is not None), default=None),
        ]
        if best != known:
            self.trace.append(TracePoint(self.seconds, *(None if v is None else float(v) for v in best)))
            if self._progress:
                self._progress(self.trace[-1])

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Turn the first Ctrl-C into `interrupted`. A second one raises, for code that does not look."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return

        def on_interrupt(*_: object) -> None:
            if self.interrupted:
                raise KeyboardInterrupt
            self.interrupted = True

        signal.signal(signal.SIGINT, on_interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
