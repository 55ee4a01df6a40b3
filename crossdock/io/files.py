"""Reading text however it was saved, and writing files whole or not at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crossdock.errors import InputError
from crossdock.io.encodings import decode

MAX_FILE_BYTES = 256 * 2**20
"""No larger file is read."""
_FIRST_BYTES = 10_000
"""So much of a file is searched for a run of zeros, which no text has in any encoding."""
_ZIP_MARK = b"PK\x03\x04"
"""How a zip file begins, and so a workbook that has been given another ending."""
_BYTE_ORDER_MARK = "\ufeff"
_DOS_END_OF_FILE = "\x1a"

PathLike = str | os.PathLike[str]
"""The name of a file, as text or as a `Path`."""


def as_path(path: PathLike) -> Path:
    """The `path` with `~` expanded. `Path.expanduser` would raise on a name such as ~$dock.xlsx."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def exists(path: Path) -> bool:
    """Whether there is anything at `path`. It is False, and no error, for a name that no file could have."""
    try:
        return path.exists()
    except OSError:
        return False


def is_file(path: Path) -> bool:
    """Whether there is a file at `path`, and not a folder or nothing."""
    return exists(path) and path.is_file()


def read_text(path: Path, otherwise: str | None = None) -> str:
    """A file's text, with plain line ends.

    Args:
        path: The file.
        otherwise: The encoding to fall back on, for a format in which only ASCII counts.

    Raises:
        InputError: It cannot be read, is too large, or is no text. The message does not name the file, so wrap the
            call in `at(path)`.
    """
    try:
        return read_with_encoding(path, None)[0]
    except InputError:
        if otherwise is None:
            raise
        return read_with_encoding(path, otherwise)[0]


def read_with_encoding(path: Path, encoding: str | None) -> tuple[str, str | None]:
    """As `read_text` for `path` in this `encoding`, if one is given. Also returns the code page if it was guessed."""
    data = _read_bytes(path)
    if b"\0\0\0\0" in data[:_FIRST_BYTES] or data.startswith(_ZIP_MARK):
        raise InputError("is not a text file")
    text, guessed = decode(data, encoding)
    if "\0" in text:
        raise InputError("is not a text file")
    text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n"), guessed


def _read_bytes(path: Path) -> bytes:
    data = b""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size <= MAX_FILE_BYTES:
                # A pipe has the size zero, and only reading shows whether it holds too much.
                data = file.read(size or MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError("is no name that a file can have") from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return data


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A context with a scratch file, which takes the place of `path` once it is complete. Missing folders are made.

    Raises:
        InputError: The file cannot be written.
    """
    scratch = path.parent / f".{uuid.uuid4().hex}{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    """Save `text` as the UTF-8 file `path`, whole or not at all. Raises an `InputError` if that fails."""
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")
