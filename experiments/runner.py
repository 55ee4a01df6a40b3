"""Running a config: what is already saved is skipped, and each new run is saved as it ends."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from crossdock.errors import InputError, at, choose
from crossdock.experiments.commit import commit
from crossdock.experiments.config import Config, load, locate, resized
from crossdock.experiments.executor import Executor, LocalExecutor
from crossdock.experiments.grid import Part, expand, without_repeats
from crossdock.experiments.instances import Instances
from crossdock.experiments.reports import REPORTS, own_report
from crossdock.experiments.store import Manifest, SavedPart, Store
from crossdock.experiments.task import Record, Task
from crossdock.fingerprint import digest
from crossdock.io.datasets import data_folder
from crossdock.io.files import PathLike, as_path
from crossdock.scripts.references import is_reference, split

_REQUEST = ("digest", "method", "solver", "seed", "threads", "stop", "start", "inequalities", "parameters")
"""The keys of a record that a config decides. `digest` is the instance's."""


@dataclass(frozen=True)
class Experiment:
    """A checked config and the folder of its runs. Get one from `prepare`, and then call `run`.

    Example:
        >>> from crossdock.experiments.runner import Experiment
        >>> experiment = Experiment.prepare("table4", out="study", only=["quadratic"], instances=["Gen_5x3S30"])
        >>> [task.method for task in experiment.pending()]  # `experiment.run()` would do these
        ['Q']
    """

    config: Config
    """The config's file as it was read, with the changes that `prepare` was given."""
    parts: list[Part]
    """What is to be run: the tasks of each chosen group on each solver."""
    definitions: dict[str, str]
    """A digest of each of the config's groups, by name and in order. It tells which saved runs still belong."""
    lookalikes: bool
    """Whether generated instances stand in for published ones that are not on this machine."""
    store: Store
    """The saved runs. Its `folder` is where they are."""

    @classmethod
    def prepare(
        cls,
        config: PathLike,
        profile: str = "default",
        out: PathLike | None = None,
        solvers: Sequence[str] = (),
        only: Sequence[str] = (),
        time_limit: float | None = None,
        instances: Sequence[str] = (),
    ) -> "Experiment":
        """Read a config and check all of it.

        Args:
            config: Its path, or the name of one that ships.
            profile: The profile `long` of `study.toml` is the file `study.long.toml`.
            out: The folder for the runs. By default it is `results/local/NAME`.
            solvers: They replace the config's, but not those that a group names for itself.
            only: The names of the groups to run. By default all run.
            time_limit: The seconds for every run, in place of the config's.
            instances: Names, patterns or paths that every group runs on, in place of its own. Paths count from the
                working folder.

        Returns:
            The experiment. Nothing has been run or written yet.

        Raises:
            InputError: The config, an instance or a script is wrong, or generated look-alikes would replace the
                folder's runs on the published instances.
        """
        path = locate(config, profile)
        if isinstance(instances, str):
            instances = [instances]
        loaded = resized(load(path), time_limit, instances)
        with at(path):
            if is_reference(loaded.report):
                own_report(loaded.report, path.parent)  # a wrong name shows now, and not after the runs
            else:
                loaded = loaded.model_copy(update={"report": choose(loaded.report, REPORTS, "report")})
            reader = Instances(loaded, Path() if instances else path.parent)
            parts = expand(loaded, path.parent, reader, solvers)
        definitions = {part.group: part.definition for part in parts}
        groups = [choose(name, definitions, "group") for name in only] or definitions
        store = Store(as_path(out) if out else Path("results", "local", loaded.name))
        if reader.lookalikes and any(run["source"] == "published" for run in store.records().values()):
            raise InputError(
                f"{store.folder}: holds runs on the published instances, which are not in {data_folder()}: "
                "set CROSSDOCK_DATA, or choose another folder with --out"
            )
        if is_reference(loaded.report):
            loaded = loaded.model_copy(update={"report": _seen_from(store.folder, loaded.report, path.parent)})
        chosen = [part for part in parts if part.group in groups]
        return cls(loaded, chosen, definitions, reader.lookalikes, store)

    @property
    def tasks(self) -> list[Task]:
        """All the runs that are asked for, whether done or not. One that two groups share is there once."""
        return without_repeats(task for part in self.parts for task in part.tasks)

    def pending(self) -> list[Task]:
        """The tasks that have not run, or that failed or were declined, perhaps for lack of memory.

        They come instance by instance, so that a stopped experiment has whole instances to compare. Digests are as
        good as random: the instances so far are a fair sample of the rest, and a slow hour hits all methods alike.
        """
        saved = self.store.records()
        pending = [task for task in self.tasks if "result" not in saved.get(task.key, {})]
        return sorted(pending, key=lambda task: (task.problem.digest, task.key))

    def outdated(self) -> list[Task]:
        """The pending tasks that did finish once, but with other code, another script or another solver version."""
        finished = {_request(record) for record in self.store.records().values() if "result" in record}
        return [task for task in self.pending() if _request(task.settings) in finished]

    def run(self, executor: Executor | None = None, on_record: Callable[[Record], None] | None = None) -> list[Record]:
        """Run what is pending, and save each run as it ends. After Ctrl-C or a crash, calling it again resumes.

        Args:
            executor: Where the runs go: a `LocalExecutor` or a `DaskExecutor`. By default they run on this machine,
                with the config's number of workers.
            on_record: It is called with each run's record, once that is saved.

        Returns:
            The records of the runs that failed. Each has its reason under `error`.

        Raises:
            InputError: The folder cannot be written, another run is using it, or the cluster is lost.
        """
        executor = executor or LocalExecutor(self.config.workers)
        failed = []
        made_with = commit()  # workers have the driver's source code, but may lack its git history
        with self.store.locked():
            self.store.save_manifest(self._manifest())
            with closing(executor.run(self.pending())) as records:
                for record in records:
                    record["commit"] = made_with
                    self.store.append(record)
                    if "error" in record:
                        failed.append(record)
                    if on_record:
                        on_record(record)
        return failed

    def _manifest(self) -> Manifest:
        """These parts, the earlier ones of groups that do not run now, and those of other solvers that still apply."""
        before = self.store.manifest()
        earlier = before.parts if before else []
        resting = self.definitions.keys() - {part.group for part in self.parts}
        parts = {
            (saved.group, saved.solver): saved
            for saved in earlier
            if saved.group in resting or self.definitions.get(saved.group) == saved.definition
        }
        for part in self.parts:
            keys = [task.key for task in part.tasks]
            parts[part.group, part.solver] = SavedPart(
                group=part.group, solver=part.solver, definition=part.definition, keys=keys
            )
        order = list(self.definitions)
        return Manifest(
            name=self.config.name,
            description=self.config.description,
            report=self.config.report,
            parts=sorted(parts.values(), key=lambda part: (order.index(part.group), part.solver or "")),
        )


def _seen_from(folder: Path, reference: str, config_folder: Path) -> str:
    """A config's `FILE.py:NAME` with its path from the `folder` of runs, which finds it also once both have moved."""
    file, name = split(reference)
    relative = os.path.relpath((config_folder / as_path(file)).resolve(), folder.resolve())
    return f"{Path(relative).as_posix()}:{name}"


def _request(record: Record) -> str:
    """A digest of what the config asked for, whichever code then ran it."""
    return digest([record.get(key) for key in _REQUEST])
