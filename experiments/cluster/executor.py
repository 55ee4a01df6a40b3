"""The driver's side. It deals out the tasks itself, since only checked workers may get one."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any

from crossdock.errors import InputError
from crossdock.experiments.cluster.waiting import WaitingTasks
from crossdock.experiments.executor import record_of
from crossdock.experiments.process import Answer, Call
from crossdock.experiments.task import Record, Task, execute

try:
    from distributed import Client, KilledWorker

    from crossdock.experiments.cluster.remote import answer
    from crossdock.experiments.cluster.roster import Roster
except ModuleNotFoundError:
    raise InputError("a scheduler needs Dask: install the extra cluster, or pip install distributed") from None

_CONNECT_SECONDS = 10.0
_POLL_SECONDS = 0.25
_ATTEMPTS = 3
"""A run that is lost with its worker so often may be what kills them."""


@dataclass(frozen=True)
class DaskExecutor:
    """One task on each thread of each worker, and with `workers` at most so many at a time."""

    scheduler: str
    workers: int | None = None
    work: Callable[[Task], Record] = execute

    def run(self, tasks: Sequence[Task]) -> Generator[Record, None, None]:
        if not tasks:
            return
        with _connected(self.scheduler) as client:
            dealer = _Dealer(client, tasks, self.workers or len(tasks), self.work)
            while dealer.waiting or dealer.running:
                yield from dealer.step()


@contextmanager
def _connected(address: str) -> Iterator[Any]:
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
    def __init__(self, client: Any, tasks: Sequence[Task], most: int, work: Callable[[Task], Record]) -> None:
        self._client, self._most, self._work = client, most, work
        self.waiting = WaitingTasks(tasks)
        self.running: dict[Any, tuple[str, Task]] = {}
        """The worker's address and the task, by future."""
        self._roster = Roster(client)
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._losses: Counter[str] = Counter()
        self._next_poll = 0.0

    def step(self) -> Iterator[Record]:
        if time.monotonic() >= self._next_poll:
            self._roster.update()
            self._next_poll = time.monotonic() + _POLL_SECONDS
            for future, (address, _) in list(self.running.items()):
                if address not in self._roster.present:
                    future.cancel()
                    yield from self._lost(self.running.pop(future)[1])
        self._deal()
        try:
            future = self._ended.get(timeout=_POLL_SECONDS)
        except Empty:
            return
        if future in self.running:
            if future.status == "finished":
                self._deal(done=future)  # the next run starts while this answer is fetched and saved
            yield from self._collect(future)

    def _deal(self, done: Any = None) -> None:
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

    def _collect(self, future: Any) -> Iterator[Record]:
        try:
            found = future.result(timeout=_CONNECT_SECONDS)
        except TimeoutError:  # slow, or its worker has just died: the roster tells which
            self._ended.put(future)
            return
        except (KilledWorker, CancelledError):
            yield from self._lost(self.running.pop(future)[1])
            return
        except Exception as error:
            found = Answer(error=f"{type(error).__name__}: {error}")
        yield record_of(self.running.pop(future)[1], found)

    def _lost(self, task: Task) -> Iterator[Record]:
        self._losses[task.key] += 1
        if self._losses[task.key] < _ATTEMPTS:
            self.waiting.put_back(task)
        else:
            yield task.record(error=f"lost with its worker {_ATTEMPTS} times")
