"""A command's output files: the guard is asked before the time is spent, and a late refusal loses no answer."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp
from typing import TYPE_CHECKING

from crossdock.api.lookup import without_lp
from crossdock.errors import InputError
from crossdock.io import guard
from crossdock.io.files import as_path, is_file, write_text
from crossdock.scripts.families import reference_in
from crossdock.scripts.script import Script

if TYPE_CHECKING:
    from crossdock.experiments.tables import Table


def check_outputs(paths: Iterable[Path | None], force: bool, names: Iterable[str | None] = ()) -> None:
    """Raise an `InputError` if one of the `paths` cannot be written. Call it once the command's inputs are read.

    Args:
        paths: The outputs. Those that were not asked for are None.
        force: Whether `--force` was given.
        names: The command's methods, models and families. The scripts among them are inputs that it reads later.
    """
    for reference in filter(None, map(reference_in, filter(None, names))):
        script = as_path(without_lp(reference).rpartition(":")[0])
        if is_file(script):
            Script.read(script)
    guard.check([as_path(path) for path in paths if path], force)


def check_table_name(path: Path | None) -> None:
    """Raise an `InputError` if a table is asked for at a `path` whose ending `save_table` does not know."""
    if path and path.suffix.lower() not in (".csv", ".md", ".tex"):
        raise InputError(f"{path}: the name of a table must end in .csv, .md or .tex")


def save_table(table: "Table", path: Path, force: bool = False) -> None:
    """Write a `table` to `path`, in the form that its ending asks for. `force` is as for the guard."""
    path = as_path(path)
    guard.check([path], force)
    forms = {".csv": table.csv, ".md": table.markdown, ".tex": table.latex}
    write_text(path, forms[path.suffix.lower()]())


@contextmanager
def rescuing(name: str, save: Callable[[Path], object] | None) -> Iterator[None]:
    """A context for writing an answer. If that fails, any `save` puts it under this `name` in a temporary folder."""
    try:
        yield
    except InputError as error:
        if save is None:
            raise
        try:
            spare = Path(mkdtemp(prefix="crossdock-"), name)
            save(spare)
        except (InputError, OSError):
            raise error from None
        raise InputError(f"{error}. The answer is saved as {spare}") from None
