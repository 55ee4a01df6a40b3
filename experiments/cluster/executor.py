"""The driver's side. It deals out the tasks itself, since only checked workers may get one."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from crossdock.errors import InputError
from crossdock.experiments.cluster.waiting import WaitingTasks
from crossdock.experiments.data_files import DataFile, differing_here
from crossdock.experiments.executor import record_of
from crossdock.experiments.process import Answer, Call
from crossdock.experiments.task import Record, Task, execute

try:
    from distributed import Client, Future, KilledWorker

    from crossdock.experiments.cluster.remote import answer
    from crossdock.experiments.cluster.roster import Roster
except ModuleNotFoundError:
    raise InputError("a scheduler needs Dask: install the extra cluster, or pip install distributed") from None

_CONNECT_SECONDS = 10.0
"""How long the scheduler may take to answer, and a worker to hand over a record."""
_POLL_SECONDS = 0.25
"""How often the driver looks for workers that have come or gone."""
_ATTEMPTS = 3
"""A run that is lost with its worker so often may be what kills them."""


@dataclass(frozen=True)
class DaskExecutor:
    """Runs an experiment on a Dask cluster, one task on each thread of each worker. It needs the extra `cluster`.

    Args:
        scheduler: The scheduler's address, such as `tcp://127.0.0.1:8786`.
        workers: The most runs at a time. By default every thread gets one.
        work: What a worker does with a task. Only a test needs another.
    """

    scheduler: str
    """The scheduler's address."""
    workers: int | None = None
    """The most runs at a time, or None for as many as the cluster has threads."""
    work: Callable[[Task], Record] = execute
    """Turns a task into its record. It must be a function that can be pickled."""

    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        """Run the tasks. One that is lost with its worker is tried again on another.

        Args:
            tasks: They start in this order, as far as the runs of an instance can stay on one kind of machine.

        Yields:
            Each task's record, as it ends. A crashed or hung task gives a record with an `error`.

        Raises:
            InputError: No scheduler answers, it is lost, or a worker that is there at the start has other software.
        """
        if not tasks:
            return
        with _connected(self.scheduler) as client:
            dealer = _Dealer(client, tasks, self.workers or len(tasks), self.work)
            while dealer.waiting or dealer.running:
                yield from dealer.step()


@contextmanager
def _connected(address: str) -> Iterator[Client]:
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
    try:
        yield client
    except (OSError, RuntimeError, CancelledError) as error:
        advice = "once it and its workers are back, running again resumes"
        raise InputError(f"the scheduler at {address} was lost: {advice}") from error
    finally:
        with suppress(OSError):
            client.close()


class _Dealer:
    """Keeps the workers busy with `tasks`, and at `most` so many at a time."""

    def __init__(self, client: Client, tasks: Sequence[Task], most: int, work: Callable[[Task], Record]) -> None:
        self._client = client
        self._most = most
        self._work = work
        self.waiting = WaitingTasks(tasks)
        self.running: dict[Future, tuple[str, Task]] = {}
        """The worker's address and the task, by future."""
        self._roster = Roster(client)
        self._ended: SimpleQueue[Future] = SimpleQueue()
        self._losses: Counter[str] = Counter()
        self._next_poll = 0.0

    def step(self) -> Iterator[Record]:
        """Deal out tasks, wait a moment for one to end, and yield the records that there are."""
        if time.monotonic() >= self._next_poll:
            yield from self._call_the_roll()
        self._deal()
        try:
            future = self._ended.get(timeout=_POLL_SECONDS)
        except Empty:
            return
        if future in self.running:
            if future.status == "finished":
                self._deal(done=future)  # the next run starts while this answer is fetched and saved
            yield from self._collect(future)

    def _call_the_roll(self) -> Iterator[Record]:
        """Note which workers have come, and take back the tasks of those that have gone."""
        self._roster.update()
        self._next_poll = time.monotonic() + _POLL_SECONDS
        for future, (address, _) in list(self.running.items()):
            if address not in self._roster.present:
                future.cancel()
                yield from self._lost(future)

    def _deal(self, done: Future | None = None) -> None:
        """Give a task to each free thread. That of the future which is `done` counts as free."""
        busy = Counter(address for future, (address, _) in self.running.items() if future is not done)
        free = Counter(self._roster.threads) - busy
        machines = {address: self._roster.machines[address] for address in self._roster.threads}
        present = set(machines.values())
        room = self._most - busy.total()
        for address in free.elements():
            if room <= 0:
                break
            task = self.waiting.take(machines[address], present)
            if task is None:
                continue
            room -= 1
            call = Call.of(self._work, task, kill_after=task.kill_after)
            future = self._client.submit(answer, call, workers=[address], pure=False)
            self.running[future] = address, task
            future.add_done_callback(self._ended.put)

    def _collect(self, future: Future) -> Iterator[Record]:
        try:
            found = future.result(timeout=_CONNECT_SECONDS)
        except TimeoutError:  # slow, or its worker has just died: the roster tells which
            self._ended.put(future)
            return
        except (KilledWorker, CancelledError):
            yield from self._lost(future)
            return
        except Exception as error:
            found = Answer(error=f"{type(error).__name__}: {error}")
        _, task = self.running.pop(future)
        record = record_of(task, found)
        if differing := differing_here([DataFile(**file) for file in record.get("files", ())]):
            record = task.record(error=f"the worker lacks this machine's version of {', '.join(differing)}")
        yield record

    def _lost(self, future: Future) -> Iterator[Record]:
        """Put the task of `future` back, or give it up with a record of the error."""
        _, task = self.running.pop(future)
        self._losses[task.key] += 1
        if self._losses[task.key] < _ATTEMPTS:
            self.waiting.put_back(task)
        else:
            yield task.record(error=f"lost with its worker {_ATTEMPTS} times")
