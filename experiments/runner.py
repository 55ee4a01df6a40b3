"""Running a config: what is already saved is skipped, and each new run is saved as it ends."""

import os
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from crossdock.errors import InputError, at, choose
from crossdock.experiments.commit import commit
from crossdock.experiments.config import Config, default_folder, load, locate, resized
from crossdock.experiments.executor import Executor, LocalExecutor
from crossdock.experiments.grid import Part, expand, without_repeats
from crossdock.experiments.inputs import Inputs
from crossdock.experiments.instances import Instances
from crossdock.experiments.process import leave_if_starting
from crossdock.experiments.reports import REPORTS, own_report
from crossdock.experiments.store import Manifest, Store
from crossdock.experiments.succession import losses, next_parts, request, with_todays_files
from crossdock.experiments.task import Record, Task
from crossdock.io.datasets import data_folder
from crossdock.io.files import PathLike, as_path
from crossdock.machine.cores import runs_at_a_time
from crossdock.scripts.reads import watching
from crossdock.scripts.references import is_reference, split, trusting
from crossdock.scripts.script import Script


@dataclass(frozen=True)
class Experiment:
    """A checked config and the folder of its runs. Get one from `prepare`, and then call `run`.

    Example:
        >>> from crossdock.experiments.runner import Experiment
        >>> experiment = Experiment.prepare("table4", out="study", only=["nassief"], instances=["Gen_5x3S30"])
        >>> [task.method for task in experiment.pending()]  # `experiment.run()` would do these
        ['lagrangian']
    """

    config: Config
    """The config's file as it was read, with the changes that `prepare` was given."""
    parts: list[Part]
    """What is to be run: the tasks of each chosen group on each solver."""
    definitions: dict[str, str]
    """A digest of each of the config's groups, by name and in order. It tells which saved runs still belong."""
    how_to_get_the_data: str
    """If the config's published instances are not on this machine, a sentence on how to get them."""
    store: Store
    """The saved runs. Its `folder` is where they are."""
    inputs: Inputs
    """What the folder gets to carry, so that the runs can be repeated from it alone."""
    force: bool = False
    """Whether saved runs may leave the report without a successor."""
    superseded: frozenset[str] = frozenset()
    """The digests of the look-alikes whose runs give way to those on the published instances."""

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
        *,
        force: bool = False,
        trust: bool = True,
    ) -> "Experiment":
        """Read a config and check all of it.

        Args:
            config: Its path, or the name of one that ships.
            profile: The profile `long` of `study.toml` is the file `study.long.toml`.
            out: The folder for the runs. By default it is `results/local/NAME`, or `NAME.PROFILE` there.
            solvers: They replace the config's, but not those that a group names for itself.
            only: The names of the groups to run. By default all run.
            time_limit: The seconds for every run, in place of the config's.
            instances: Names, patterns or paths that every group runs on, in place of its own. Paths count from the
                working folder.
            force: Whether `run` may take saved runs out of the folder's report. They stay in `runs.jsonl`.
            trust: Whether the config's scripts may be run, which checking a method of your own takes. To look at
                somebody else's config as `--dry-run` does, give False.

        Returns:
            The experiment. Nothing has been run or written yet.

        Raises:
            InputError: The config, an instance or a script is wrong, a script is needed and not trusted, or
                generated look-alikes would replace the folder's runs on the published instances.
        """
        path = locate(config, profile)
        if isinstance(instances, str):
            instances = [instances]
        loaded = resized(load(path), time_limit, instances)
        with at(path), trusting(trust):
            if not is_reference(loaded.report):
                loaded = loaded.model_copy(update={"report": choose(loaded.report, REPORTS, "report")})
            elif trust:
                own_report(loaded.report, path.parent)  # a wrong name shows now, and not after the runs
            else:
                Script.read(path.parent / as_path(split(loaded.report)[0]))  # so does a missing file
            reader = Instances(loaded, Path() if instances else path.parent)
            with watching(alone=True) as read_by_variants:
                parts = expand(loaded, path.parent, reader, solvers)
            inputs = Inputs(loaded, path.parent, reader, solvers)
            inputs.carry_data(read_by_variants)
        definitions = {part.group: part.definition for part in parts}
        groups = [choose(name, definitions, "group") for name in only] or definitions
        store = Store(as_path(out) if out else default_folder(loaded, path, profile))
        records = store.records()
        sources = {run["source"] for run in records.values()}
        if reader.lookalikes and "published" in sources:
            raise InputError(
                f"{store.folder}: holds runs on the published instances, which are not in {data_folder()}: "
                "set CROSSDOCK_DATA, or choose another folder with --out"
            )
        if is_reference(loaded.report):
            loaded = loaded.model_copy(update={"report": _seen_from(store.folder, loaded.report, path.parent)})
        chosen = with_todays_files([part for part in parts if part.group in groups], records)
        may_hold_lookalikes = loaded.lookalikes and "generated" in sources
        superseded = reader.lookalikes_of_the_published() if may_hold_lookalikes else frozenset()
        return cls(loaded, chosen, definitions, reader.how_to_get_them, store, inputs, force, superseded)

    @property
    def lookalikes(self) -> bool:
        """Whether generated instances stand in for published ones that are not on this machine."""
        return bool(self.how_to_get_the_data)

    @property
    def tasks(self) -> list[Task]:
        """All the runs that are asked for, whether done or not. One that two groups share is there once."""
        return without_repeats(task for part in self.parts for task in part.tasks)

    @property
    def workers(self) -> int:
        """How many runs go at a time on this machine, unless an executor says otherwise."""
        return self.config.workers or runs_at_a_time(max((task.threads for task in self.tasks), default=1))

    def pending(self) -> list[Task]:
        """The tasks that have not run, or that failed or were declined, perhaps for lack of memory.

        They come instance by instance, so that a stopped experiment has whole instances to compare. Digests are as
        good as random: the instances so far are a fair sample of the rest, and a slow hour hits all methods alike.
        """
        saved = self.store.records()
        pending = [task for task in self.tasks if "result" not in saved.get(task.key, {})]
        return sorted(pending, key=lambda task: (task.problem.digest, task.key))

    def outdated(self) -> list[Task]:
        """The pending tasks that did finish once, but with other code, other files or another solver version."""
        finished = {request(record) for record in self.store.records().values() if "result" in record}
        return [task for task in self.pending() if request(task.settings) in finished]

    def check(self) -> None:
        """Find out, without running or writing anything, whether `run` would be refused.

        Raises:
            InputError: The folder cannot be written. Or, without `force`, saved runs would leave its report that have
                no successor: a run of the same method, instance and settings.
        """
        self._next_manifest()

    def run(self, executor: Executor | None = None, on_record: Callable[[Record], None] | None = None) -> list[Record]:
        """Run what is pending, and save each run as it ends. After Ctrl-C or a crash, calling it again resumes.

        Args:
            executor: Where the runs go: a `LocalExecutor` or a `DaskExecutor`. By default they run on this machine,
                with the config's number of workers or else on all physical cores.
            on_record: It is called with each run's record, once that is saved.

        Returns:
            The records of the runs that failed. Each has its reason under `error`.

        Raises:
            InputError: `check` refuses, another run is using the folder, the cluster is lost, or your script calls this
                outside `if __name__ == "__main__":`.
        """
        leave_if_starting()
        executor = executor or LocalExecutor(self.workers)
        failed = []
        made_with = commit()  # workers have the driver's source code, but may lack its git history
        with self.store.locked():
            manifest = self._next_manifest()
            pending = self.pending()
            self._save_inputs(bool(pending))
            self.store.save_manifest(manifest)
            with closing(executor.run(pending)) as records:
                for record in records:
                    record["commit"] = made_with
                    self.store.append(record)
                    if "error" in record:
                        failed.append(record)
                    if on_record:
                        on_record(record)
            if pending:
                self._save_inputs(has_new_runs=True)  # now with the files that the scripts have read
        return failed

    def _save_inputs(self, has_new_runs: bool) -> None:
        records = self.store.records()
        own = [records[task.key] for task in self.tasks if task.key in records]
        self.inputs.carry_data({file["path"] for record in own for file in record.get("files", ())})
        self.inputs.save(self.store.folder, {part.group for part in self.parts}, has_new_runs, self.force)

    def _next_manifest(self) -> Manifest:
        """What `experiment.json` is to say. Raises an `InputError` if that loses work."""
        before = self.store.manifest()
        self.store.check(self.force)
        earlier = before.parts if before else []
        records = self.store.records()
        parts = next_parts(earlier, self.parts, self.definitions, records, self.force)
        if not self.force and (lost := losses(earlier, parts, records, self.superseded)):
            raise InputError(
                f"{self.store.folder}: this run would take {lost} out of the report; "
                "choose another folder with --out, or take them out with --force"
            )
        return Manifest(
            name=self.config.name, description=self.config.description, report=self.config.report, parts=parts
        )


def _seen_from(folder: Path, reference: str, config_folder: Path) -> str:
    """A config's `FILE.py:NAME` with its path from the `folder` of runs, which finds it also once both have moved."""
    file, name = split(reference)
    relative = os.path.relpath((config_folder / as_path(file)).resolve(), folder.resolve())
    return f"{Path(relative).as_posix()}:{name}"
