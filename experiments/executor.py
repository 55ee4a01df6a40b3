"""Where tasks run. An executor only has to turn tasks into records, in any order."""

import multiprocessing
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Protocol

from crossdock.experiments.task import Record, Task, execute


class Executor(Protocol):
    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        """One record a task, as each ends. A crashed or hung task gives a record with an `error`."""


@dataclass(frozen=True)
class LocalExecutor:
    """Worker processes on this machine, one task at a time in each."""

    workers: int
    work: Callable[[Task], Record] = execute

    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        waiting = deque(tasks)
        busy: list[_Worker] = []
        try:
            while waiting or busy:
                while waiting and len(busy) < self.workers:
                    busy.append(_Worker(self.work))
                    busy[-1].give(waiting.popleft())
                wait([worker.connection for worker in busy], timeout=0.2)
                for worker in list(busy):
                    if (record := worker.collect()) is None:
                        continue
                    yield record
                    if waiting and worker.process.is_alive():
                        worker.give(waiting.popleft())
                    else:
                        worker.end()
                        busy.remove(worker)
        finally:
            for worker in busy:
                worker.end()


class _Worker:
    task: Task
    deadline: float

    def __init__(self, work: Callable[[Task], Record]) -> None:
        # Spawned, because Pyomo with HiGHS can hang after a fork.
        context = multiprocessing.get_context("spawn")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs, work), daemon=True)
        self.process.start()
        theirs.close()

    def give(self, task: Task) -> None:
        self.task, self.deadline = task, time.monotonic() + task.kill_after
        try:
            self.connection.send(task)
        except OSError:
            self.process.kill()  # `collect` reports it

    def collect(self) -> Record | None:
        if self.connection.poll():
            try:
                record: Record = self.connection.recv()
            except (EOFError, OSError):
                self.end()
                return self.task.record(error=f"the worker died with exit code {self.process.exitcode}")
            return record
        if time.monotonic() < self.deadline:
            return None
        self.end()
        return self.task.record(error=f"hung: no answer after {self.task.kill_after:g} s")

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


def _serve(connection: Connection, work: Callable[[Task], Record]) -> None:
    # Ctrl-C is the driver's business: half a run must never be saved as a whole one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_driver, daemon=True).start()
    while True:
        try:
            task = connection.recv()
        except EOFError:
            return
        connection.send(work(task))


def _exit_with_driver() -> None:
    if driver := multiprocessing.parent_process():
        driver.join()
        os._exit(1)
