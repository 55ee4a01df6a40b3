"""Which saved runs a report has after a further run. None leaves it unasked, but for its own successor."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from crossdock.experiments import data_files
from crossdock.experiments.grid import Part
from crossdock.experiments.store import SavedPart
from crossdock.experiments.task import Record, Task
from crossdock.fingerprint import digest
from crossdock.problems.counts import counted
from crossdock.scripts.reads import content_digest

Records = Mapping[str, Record]
"""A folder's saved runs, by their keys."""

_REQUEST = ("instance", "digest", "method", "solver", "seed", "threads", "stop", "start", "inequalities", "parameters")
"""The keys of a record that a config decides. `digest` is the instance's."""


def request(record: Record) -> str:
    """A digest of what the config asked for in `record`, whichever code ran it. A run's successor has the same."""
    return digest([record.get(key) for key in _REQUEST])


def with_todays_files(parts: Sequence[Part], records: Records) -> list[Part]:
    """The `parts`, with a new key for each task whose run among the `records` read a file that has changed since."""
    digest_of = cache(content_digest)
    return [replace(part, tasks=[_revised(task, records, digest_of) for task in part.tasks]) for part in parts]


def _revised(task: Task, records: Records, digest_of: Callable[[Path], str | None]) -> Task:
    """The key follows from the changes, so a file that is changed back finds its earlier run again."""
    while task.scripts and "result" in (saved := records.get(task.key, {})):
        changes = None  # an earlier release did not list the files
        if "files" in saved:
            files = [data_files.DataFile(**file) for file in saved["files"]]
            changes = data_files.changes(files, task.scripts.values(), digest_of)
            if not changes:
                break
        task = replace(task, revision=digest([task.key, changes]))
    return task


def next_parts(
    earlier: Sequence[SavedPart], chosen: Sequence[Part], definitions: Mapping[str, str], records: Records, force: bool
) -> list[SavedPart]:
    """The parts of the report once the `chosen` ones have started.

    Args:
        earlier: The parts that it has now. Those of groups that do not run now stay, and so do those of other
            solvers whose group is unchanged, unless one of their instances has been edited.
        chosen: What is to be run.
        definitions: A digest of each of the config's groups, by name and in order.
        records: The folder's saved runs.
        force: Whether outdated runs leave at once. Otherwise each stays until its successor has a result.
    """
    resting = definitions.keys() - {part.group for part in chosen}
    instances = {task.settings["instance"]: task.settings["digest"] for part in chosen for task in part.tasks}
    parts = {}
    for saved in earlier:
        still_applies = saved.group in resting or definitions.get(saved.group) == saved.definition
        if still_applies and not any(_is_edited(run, instances) for run in _finished(saved, records)):
            parts[saved.group, saved.solver] = saved

    reported = {} if force else {request(run): run["key"] for saved in earlier for run in _finished(saved, records)}
    for part in chosen:
        to_do = [task for task in part.tasks if "result" not in records.get(task.key, {})]
        requests = {task.key: request(task.settings) for task in to_do} if reported else {}
        parts[part.group, part.solver] = SavedPart(
            group=part.group,
            solver=part.solver,
            definition=part.definition,
            keys=[task.key for task in part.tasks],
            predecessors={key: reported[asked] for key, asked in requests.items() if asked in reported},
        )
    order = list(definitions)
    return sorted(parts.values(), key=lambda part: (order.index(part.group), part.solver or ""))


def losses(
    earlier: Sequence[SavedPart], later: Sequence[SavedPart], records: Records, superseded: Collection[str]
) -> str:
    """In words, the finished runs that would leave a report without a successor. Empty if there are none.

    Args:
        earlier: The report's parts now.
        later: Its parts afterwards.
        records: The folder's saved runs.
        superseded: The digests of the instances whose runs may leave.
    """
    staying = {request(run) for part in later for run in _finished(part, records)}
    leaving = {}
    for part in earlier:
        for run in _finished(part, records):
            if request(run) not in staying and run.get("digest") not in superseded:
                leaving[run["key"]] = f"{part.group} on {part.solver}" if part.solver else part.group
    if not leaving:
        return ""
    by_part = ", ".join(f"{count} of the group {name}" for name, count in Counter(leaving.values()).items())
    return f"{counted(len(leaving), 'saved run')} ({by_part})"


def _finished(part: SavedPart, records: Records) -> list[Record]:
    return [run for run in part.reported(records) if "result" in run]


def _is_edited(run: Record, instances: Mapping[str, str]) -> bool:
    """Whether the name of the run's instance now stands for other data. A report would take the two for one."""
    return run["instance"] in instances and instances[run["instance"]] != run.get("digest")
