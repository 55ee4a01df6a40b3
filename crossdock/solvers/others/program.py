"""Stopping a solver that Pyomo runs as a program of its own."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from crossdock.solvers.matrix import PyomoPart

_GRACE_SHARE = 0.1
"""By this share a program may overrun its time limit before it is ended."""
_LEAST_GRACE_SECONDS = 2.0
"""It always gets this much, to start and to write its answer."""


class Program:
    """The process that Pyomo's solver object `interface` starts. For a solver that is a library, nothing is done."""

    def __init__(self, interface: PyomoPart) -> None:
        self._interface = interface
        self.was_killed = False

    def interrupt(self) -> None:
        """Ask it to stop, as Ctrl-C in a terminal does."""
        for process in self._processes():
            with suppress(psutil.Error, ValueError):  # it has just ended, or Windows lacks the signal
                process.send_signal(signal.SIGINT)

    @contextmanager
    def killed_if_late(self, seconds: float) -> Iterator[None]:
        """A context that ends the program if it runs well past these `seconds`. CBC does so in its first LP."""
        grace = max(_LEAST_GRACE_SECONDS, _GRACE_SHARE * seconds)
        timer = threading.Timer(min(seconds + grace, threading.TIMEOUT_MAX), self._kill)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def _kill(self) -> None:
        for process in self._processes():
            self.was_killed = True
            with suppress(psutil.Error):
                process.kill()

    def _processes(self) -> list[psutil.Process]:
        """Our children with its command line, which names this solve's own files."""
        command = getattr(self._interface, "_command", None)
        if command is None:
            return []
        found = []
        for child in psutil.Process().children():
            with suppress(psutil.Error):
                if child.cmdline()[-len(command.cmd) :] == list(command.cmd):
                    found.append(child)
        return found
