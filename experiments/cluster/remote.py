"""What runs on a Dask worker. Each of its threads hands its call to a child process, which can be killed."""

import multiprocessing
import threading

from distributed import get_worker

from crossdock.experiments.environment import machine, version_of, versions
from crossdock.experiments.process import Answer, Call, WorkerProcess
from crossdock.fingerprint import package_digest

_IDLE_SECONDS = 3.0
"""A child is kept this long for the next call, which then need not load the solvers again."""
_POLL_SECONDS = 0.2
"""How often a thread looks whether its call has been cancelled."""

_idle: dict[WorkerProcess, threading.Timer] = {}
"""The children without a call, each with the timer that will end it."""
_lock = threading.Lock()


def software() -> dict[str, str]:
    """What a worker must have in common with the driver."""
    return versions() | {
        "python": versions()["python"].rpartition(".")[0],
        "distributed": version_of("distributed"),
        "crossdock's source code": package_digest(),
    }


def introduction() -> dict[str, str]:
    """What a worker tells the driver of itself: its `software`, and its kind of machine."""
    return software() | {"machine": machine()}


def answer(call: Call) -> Answer:
    """Carry out `call` in a child process, and wait for it. This is the function that Dask is given."""
    worker = get_worker()
    process = _take()
    state = worker.state.tasks[worker.get_current_task()]
    process.give(call)
    while (found := process.collect(patience=_POLL_SECONDS)) is None:
        # Dask cannot stop a thread. It only marks the task, once the driver has let go of it or has died.
        if state.state != "executing":
            process.end()
            return Answer(error="cancelled")
    if not found.error:
        _keep(process)
    return found


def _take() -> WorkerProcess:
    """An idle child, or else a new one."""
    with _lock:
        if _idle:
            process, timer = _idle.popitem()
            timer.cancel()
            return process
        # Python denies children to a daemon, as Dask's workers are, for fear of orphans. Ours end with their parent.
        multiprocessing.current_process().daemon = False
        return WorkerProcess()


def _keep(process: WorkerProcess) -> None:
    timer = threading.Timer(_IDLE_SECONDS, _dismiss, [process])
    timer.daemon = True
    with _lock:
        _idle[process] = timer
        timer.start()


def _dismiss(process: WorkerProcess) -> None:
    with _lock:
        if _idle.pop(process, None):
            process.end()
