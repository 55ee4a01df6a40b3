"""The runs that wait for a worker. Those of one instance go to one kind of machine, so that their times compare."""

from collections import deque
from collections.abc import Collection, Iterable

from crossdock.experiments.task import Task


class WaitingTasks:
    """The `tasks` in their order, instance by instance. The first machine to get a run of an instance keeps it."""

    def __init__(self, tasks: Iterable[Task]) -> None:
        self._by_instance: dict[str, deque[Task]] = {}
        self._machine_of: dict[str, str] = {}
        for task in tasks:
            self._by_instance.setdefault(task.problem.digest, deque()).append(task)

    def __bool__(self) -> bool:
        return bool(self._by_instance)

    def take(self, machine: str, present: Collection[str]) -> Task | None:
        """The next task for a worker on this kind of `machine`, or None if the others are to do all that is left.

        An instance passes to another kind once its own is no longer among those `present`.
        """
        for instance, tasks in self._by_instance.items():
            keeper = self._machine_of.get(instance)
            if keeper != machine and keeper in present:
                continue
            self._machine_of[instance] = machine
            task = tasks.popleft()
            if not tasks:
                del self._by_instance[instance]
            return task
        return None

    def put_back(self, task: Task) -> None:
        """Have `task` done again, before the other runs of its instance."""
        self._by_instance.setdefault(task.problem.digest, deque()).appendleft(task)
