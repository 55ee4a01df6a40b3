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
from crossdock.experiments.grid import Part, expand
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
    config: Config
    parts: list[Part]
    """What is to be run."""
    definitions: dict[str, str]
    """Of all the config's groups, in order."""
    lookalikes: bool
    store: Store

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
        """
        path = locate(config, profile)
        if isinstance(instances, str):
            instances = [instances]
        loaded = resized(load(path), time_limit, instances)
        with at(path):
            if is_reference(loaded.report):
                own_report(loaded.report, path.parent)
            else:
                loaded = loaded.model_copy(update={"report": choose(loaded.report, REPORTS, "report")})
            named = Instances(loaded, Path() if instances else path.parent)
            parts = expand(loaded, path.parent, named, solvers)
        definitions = {part.group: part.definition for part in parts}
        groups = [choose(name, definitions, "group") for name in only] or definitions
        store = Store(as_path(out) if out else Path("results", "local", loaded.name))
        if named.lookalikes and any(run["source"] == "published" for run in store.records().values()):
            raise InputError(
                f"{store.folder}: holds runs on the published instances, which are not in {data_folder()}: "
                "set CROSSDOCK_DATA, or choose another folder with --out"
            )
        if is_reference(loaded.report):
            # Seen from the folder of runs, so that `crossdock report` finds the file, also once both have moved.
            file, name = split(loaded.report)
            relative = os.path.relpath((path.parent / as_path(file)).resolve(), store.folder.resolve())
            loaded = loaded.model_copy(update={"report": f"{Path(relative).as_posix()}:{name}"})
        return cls(loaded, [part for part in parts if part.group in groups], definitions, named.lookalikes, store)

    @property
    def tasks(self) -> list[Task]:
        return list({task.key: task for part in self.parts for task in part.tasks}.values())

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
        """Run what is pending, and return the records of the runs that failed."""
        failed = []
        made_with = commit()  # workers have the driver's source code, but may lack its git history
        with self.store.locked():
            self.store.save_manifest(self._manifest())
            with closing((executor or LocalExecutor(self.config.workers)).run(self.pending())) as records:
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


def _request(record: Record) -> str:
    return digest([record.get(key) for key in _REQUEST])
