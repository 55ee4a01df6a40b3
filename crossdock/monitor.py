"""A run's clock, its trace of costs and bounds, and Ctrl-C."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class TracePoint(NamedTuple):
    """The best cost and bound known at a moment of a run."""

    seconds: float
    objective: float | None
    bound: float | None


class Stopwatch:
    """Adds up the time between `start` and `stop`, which may nest."""

    def __init__(self) -> None:
        self._total = 0.0
        self._depth = 0
        self._since = 0.0
        self._lock = threading.Lock()

    def start(self) -> None:
        with self._lock:
            if self._depth == 0:
                self._since = time.perf_counter()
            self._depth += 1

    def stop(self) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                self._total += time.perf_counter() - self._since

    @property
    def seconds(self) -> float:
        with self._lock:
            return self._total + (time.perf_counter() - self._since if self._depth else 0.0)


COMPILING = Stopwatch()
"""The time that this process has spent compiling kernels or loading them from the cache."""


class Monitor:
    """Follows one run. Its clock stands still while models are built and kernels compiled."""

    def __init__(self, progress: Callable[[TracePoint], None] | None = None) -> None:
        self.trace: list[TracePoint] = []
        self.interrupted = False
        self.build_seconds = 0.0
        self._progress = progress
        self._compiled_before = COMPILING.seconds
        self._started = time.perf_counter()

    @property
    def compile_seconds(self) -> float:
        return COMPILING.seconds - self._compiled_before

    @property
    def seconds(self) -> float:
        return max(0.0, time.perf_counter() - self._started - self.build_seconds - self.compile_seconds)

    @contextmanager
    def building(self) -> Iterator[None]:
        before = self.seconds
        try:
            yield
        finally:
            self.build_seconds += self.seconds - before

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
