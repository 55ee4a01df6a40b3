"""A table of names whose entries are imported when they are first used, so that a run loads only what it needs."""

from collections.abc import Iterator, MutableMapping
from pkgutil import resolve_name
from typing import TypeVar

_Entry = TypeVar("_Entry")


class LazyTable(MutableMapping[str, _Entry]):
    """It reads and changes like a dict. Each keyword is a name, and its value the entry's place as `MODULE:NAME`."""

    def __init__(self, **places: str) -> None:
        self._entries: dict[str, _Entry | str] = dict(places)

    def __getitem__(self, name: str) -> _Entry:
        entry = self._entries[name]
        return resolve_name(entry) if isinstance(entry, str) else entry

    def __setitem__(self, name: str, entry: _Entry) -> None:
        self._entries[name] = entry

    def __delitem__(self, name: str) -> None:
        del self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)
