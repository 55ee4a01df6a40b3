"""Where tasks run. An executor only has to turn tasks into records, in any order."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Protocol, cast

from crossdock.errors import InputError
from crossdock.experiments.process import Answer, Call, WorkerProcess
from crossdock.experiments.task import Record, Task, execute

_POLL_SECONDS = 0.2
"""How often the driver looks for a hung run."""


class Executor(Protocol):
    """What `Experiment.run` needs of a place to run."""

    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        """Yield a record for each of the `tasks`, as it ends. A crashed or hung one gives a record with an `error`."""


@dataclass(frozen=True)
class LocalExecutor:
    """Runs an experiment in worker processes on this machine, one task at a time in each.

    The workers import your main script, so start them under `if __name__ == "__main__":`.

    Args:
        workers: How many runs go at a time.
        work: What a worker does with a task. Only a test needs another.

    Raises:
        InputError: There is no worker.
    """

    workers: int
    """How many runs go at a time."""
    work: Callable[[Task], Record] = execute
    """Turns a task into its record. It must be a function that can be pickled."""

    def __post_init__(self) -> None:
        if self.workers < 1:
            raise InputError(f"there must be at least one worker, not {self.workers}")

    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        """Run the tasks. Closing the generator ends the workers.

        Args:
            tasks: They start in this order.

        Yields:
            Each task's record, as it ends. A crashed or hung task gives a record with an `error`.
        """
        waiting = deque(tasks)
        busy: dict[WorkerProcess, Task] = {}

        def give_next(process: WorkerProcess) -> None:
            task = waiting.popleft()
            busy[process] = task
            process.give(Call.of(self.work, task, kill_after=task.kill_after))

        try:
            while waiting or busy:
                while waiting and len(busy) < self.workers:
                    give_next(WorkerProcess())
                wait([process.connection for process in busy], timeout=_POLL_SECONDS)
                for process, task in list(busy.items()):
                    answer = process.collect()
                    if answer is None:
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
    """The record of `task`, from its worker's `answer`."""
    if answer.error:
        return task.record(error=answer.error)
    return cast(Record, answer.value)
