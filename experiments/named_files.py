"""The user's scripts that a config names."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from crossdock.api.lookup import without_lp
from crossdock.experiments.config import Group
from crossdock.io.files import as_path
from crossdock.io.settings import name_and_settings
from crossdock.scripts.families import reference_in
from crossdock.scripts.references import is_reference, split
from crossdock.scripts.script import Script


def scripts_of(group: Group, folder: Path) -> dict[str, Script]:
    """All that a `group` names, by their spelling there. Their paths count from `folder`."""
    named: list[object] = [group.methods, group.start, list(group.parameters.values())]
    files = files_in(named, [*group.inequalities, *group.variants])
    return {file: Script.read(folder / as_path(file)) for file in files}


def files_in(values: list[object], functions: Iterable[Sequence[str]]) -> list[str]:
    """The files that the `values` of some settings name, and these sets of `functions`, families or variants."""
    references = list(references_in(values))
    references += filter(None, map(reference_in, chain.from_iterable(functions)))
    return list(dict.fromkeys(split(reference)[0] for reference in references))


def references_in(value: object) -> Iterator[str]:
    """Each `FILE.py:NAME` in a `value`, or in lists of values."""
    if isinstance(value, list):
        for item in value:
            yield from references_in(item)
    elif isinstance(value, str) and is_reference(value) and not value.strip().lower().endswith(".py"):
        yield without_lp(name_and_settings(value)[0])
