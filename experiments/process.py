"""A process that does one call at a time, so that a crash or a hang costs that call alone.

Nothing heavy is imported here: a cluster's own processes load this file, and only their children load the solvers.
"""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from typing import NamedTuple

import psutil

from crossdock.errors import InputError
from crossdock.machine.blas import default_to_one_thread
from crossdock.machine.garbage import collect_rarely

_NAME = "crossdock worker"
_NO_MAIN_GUARD = 86
"""The exit code of a worker in which the driver's script has started the experiment again."""
_SAFE_PATH = "PYTHONSAFEPATH"


class Call(NamedTuple):
    """A function with its arguments. It stays pickled on its way, so that only the worker loads what it needs."""

    pickled: bytes
    """A function that takes no more arguments."""
    kill_after: float
    """The seconds after which the call counts as hung."""

    @classmethod
    def of(cls, function: Callable[..., object], *arguments: object, kill_after: float) -> "Call":
        """The call of `function` with these `arguments`, which may take `kill_after` seconds."""
        return cls(pickle.dumps(partial(function, *arguments)), kill_after)


class Answer(NamedTuple):
    """What came of a call."""

    value: object = None
    """What the function returned."""
    error: str = ""
    """Why there is no value. The process has then ended."""


class WorkerProcess:
    """A child process, started at once. `give` it a call, `collect` the answer, and at last `end` it.

    A library's pool would end only a hung worker, and leave the solver that it started running.
    """

    _call: Call
    _deadline: float

    def __init__(self) -> None:
        # Spawned, because Pyomo with HiGHS can hang after a fork.
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,), name=_NAME, daemon=True)
        with _without_the_working_folder():
            self._process.start()
        theirs.close()

    def give(self, call: Call) -> None:
        """Start `call`. The answer to the one before must have been collected."""
        self._call = call
        self._deadline = time.monotonic() + call.kill_after
        try:
            self.connection.send_bytes(call.pickled)
        except OSError:
            self._process.kill()  # `collect` reports it

    def collect(self, patience: float = 0.0) -> Answer | None:
        """The answer, or None if the call still runs after `patience` seconds. A hung call ends the process.

        Raises:
            InputError: The process could not start, as the driver's script lacks its main guard.
        """
        if self.connection.poll(patience):
            try:
                return Answer(self.connection.recv())
            except (EOFError, OSError):
                self._process.join(1)  # its own exit code says more than that of a kill
                self.end()
                if self._process.exitcode == _NO_MAIN_GUARD:
                    raise InputError(
                        'the workers import your script, so it must run the experiment under if __name__ == "__main__":'
                    ) from None
                return Answer(error=f"the worker died with exit code {self._process.exitcode}")
        if time.monotonic() < self._deadline:
            return None
        self.end()
        return Answer(error=f"hung: no answer after {self._call.kill_after:g} s")

    def end(self) -> None:
        """End the process, and any solver that it has started as a program."""
        if self._process.is_alive():
            _kill_children_of(self._process.pid)
        self._process.kill()
        self._process.join()
        self.connection.close()


def leave_if_starting() -> None:
    """End this process if it is a worker that is still importing the driver's script. The driver then says why."""
    if multiprocessing.current_process().name == _NAME and multiprocessing.parent_process() is None:
        os._exit(_NO_MAIN_GUARD)


@contextmanager
def _without_the_working_folder() -> Iterator[None]:
    """A spawned Python would look there first for its own modules, such as `signal`, until it has the driver's path."""
    before = os.environ.get(_SAFE_PATH, "")  # empty is the same as unset
    os.environ[_SAFE_PATH] = before or _NAME
    try:
        yield
    finally:
        os.environ[_SAFE_PATH] = before


def _serve(connection: Connection) -> None:
    """The child's whole life: it answers calls until the `connection` closes."""
    # Ctrl-C is the driver's business: half a run must never be saved as a whole one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.environ.get(_SAFE_PATH) == _NAME:  # a Python program that a user's method starts needs its own folder
        del os.environ[_SAFE_PATH]
    # A parent such as `python -m dask worker` hands down the working folder. No file there may hide a library.
    sys.path.sort(key=lambda folder: os.path.realpath(folder) == os.path.realpath(os.curdir))
    default_to_one_thread()
    collect_rarely()
    if "fork" in multiprocessing.get_all_start_methods():
        # Nothing is forked. Pyomo makes a lock, which would otherwise be reported as leaked when we are killed.
        multiprocessing.set_start_method("fork", force=True)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    while True:
        try:
            pickled = connection.recv_bytes()
        except (EOFError, OSError):
            return
        function = pickle.loads(pickled)
        connection.send(function())


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        _kill_children_of(os.getpid())
        os._exit(1)


def _kill_children_of(pid: int | None) -> None:
    with suppress(psutil.Error):  # they have just ended
        for child in psutil.Process(pid).children(recursive=True):
            child.kill()
