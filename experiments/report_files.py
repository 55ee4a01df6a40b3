"""The files of a report in its folder. The index `.written` tells them from a user's own."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from crossdock.errors import InputError, at
from crossdock.io import guard
from crossdock.io.files import exists, read_text, write_text
from crossdock.scripts.reads import content_digest

_KIND = "report"
_PAGES = ("report.md", "report.tex")


class ReportFiles:
    """What earlier reports have written into a `folder`. Only files that match a pattern of `passing` are removed."""

    def __init__(self, folder: Path, passing: Sequence[str] = ("tables/*", "figures/*")) -> None:
        self._passing = passing
        self._folder = folder
        self._index = folder / ".written"
        with at(self._index):
            lines = read_text(self._index).splitlines() if exists(self._index) else []
        self._digests = {name: content for name, _, content in (line.partition("\t") for line in lines)}
        """Of each file as it was written, by its name. They are empty in the index of an earlier release."""

    def check_pages(self, force: bool) -> None:
        """Raise an `InputError` if the files that every report has could not be written with this `force`."""
        guard.check([self._folder / name for name in _PAGES], force, _KIND, self._loss)

    def replace(self, writers: Mapping[str, Callable[[Path], None]], force: bool, keep: bool) -> None:
        """Write a new report, or nothing if the guard refuses one of its files.

        Args:
            writers: By its name in the folder, what writes each file.
            force: Whether a user's own or edited file may be replaced.
            keep: Whether the earlier tables and figures stay which the new report lacks.
        """
        for name in writers:
            if ".." in Path(name).parts:  # a name may come from the runs of a folder that was received
                raise InputError(f"{self._folder}: {name} is no name for a file of a report")
        with guard.guarded([self._folder / name for name in writers], force, _KIND, self._loss):
            try:
                for name, write in writers.items():
                    write(self._folder / name)
                    self._digests[name] = content_digest(self._folder / name) or ""
                if not keep:
                    self._remove_all_but(writers)
            finally:  # after Ctrl-C, too, the files so far are ours
                write_text(self._index, "".join(f"{name}\t{self._digests[name]}\n" for name in sorted(self._digests)))

    def _remove_all_but(self, names: Mapping[str, object]) -> None:
        for path in [path for pattern in self._passing for path in self._folder.glob(pattern)]:
            name = self._name(path)
            if name in self._digests and name not in names and self._may_go(path):
                path.unlink()
        self._digests = {name: self._digests[name] for name in names}

    def _may_go(self, path: Path) -> bool:
        try:
            guard.check([path], kind=_KIND, loss=self._loss)
        except InputError:
            return False
        return True

    def _loss(self, path: Path) -> str:
        written = self._digests.get(self._name(path))
        if written is None:
            return "was not written by crossdock"
        if written and written != content_digest(path):
            return "has been edited since crossdock wrote it"
        return ""

    def _name(self, path: Path) -> str:
        return path.relative_to(self._folder).as_posix()
