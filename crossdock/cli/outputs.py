"""A command's output files: the guard is asked before the time is spent, and a late refusal loses no answer."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import mkdtemp

from crossdock.api.families import names_a_file
from crossdock.api.lookup import without_lp
from crossdock.errors import InputError
from crossdock.io import guard
from crossdock.io.files import as_path, is_file
from crossdock.scripts.script import Script


def check_outputs(paths: Iterable[Path | None], force: bool, names: Iterable[str | None] = ()) -> None:
    """Raise an `InputError` if one of the `paths` cannot be written. Call it once the command's inputs are read.

    Args:
        paths: The outputs. Those that were not asked for are None.
        force: Whether `--force` was given.
        names: The command's methods, models and families. The scripts among them are inputs that it reads later.
    """
    for name in filter(None, names):
        script = as_path(without_lp(name).rpartition(":")[0])
        if names_a_file(name) and is_file(script):
            Script.read(script)
    guard.check([as_path(path) for path in paths if path], force)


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
