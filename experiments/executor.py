"""Where tasks run. An executor only has to turn tasks into records, in any order."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Protocol

from crossdock.errors import InputError
from crossdock.experiments.process import Answer, Call, WorkerProcess
from crossdock.experiments.task import Record, Task, execute


class Executor(Protocol):
    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        """One record a task, as each ends. A crashed or hung task gives a record with an `error`."""


@dataclass(frozen=True)
class LocalExecutor:
    """Worker processes on this machine, one task at a time in each."""

    workers: int
    work: Callable[[Task], Record] = execute

    def __post_init__(self) -> None:
        if self.workers < 1:
            raise InputError(f"there must be at least one worker, not {self.workers}")

    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        waiting = deque(tasks)
        busy: dict[WorkerProcess, Task] = {}

        def give_next(process: WorkerProcess) -> None:
            task = busy[process] = waiting.popleft()
            process.give(Call.of(self.work, task, kill_after=task.kill_after))

        try:
            while waiting or busy:
                while waiting and len(busy) < self.workers:
                    give_next(WorkerProcess())
                wait([process.connection for process in busy], timeout=0.2)
                for process, task in list(busy.items()):
                    if (answer := process.collect()) is None:
                        continue
                    yield record_of(task, answer)
                    if waiting and not answer.error:
                        give_next(process)
                    else:
                        process.end()
                        del busy[process]
        finally:
            for process in busy:
                process.end()


def record_of(task: Task, answer: Answer) -> Record:
    record: Record = task.record(error=answer.error) if answer.error else answer.value
    return record
