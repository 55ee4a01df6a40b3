"""Reading text however it was saved, and writing files whole or not at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crossdock.errors import InputError
from crossdock.io.encodings import decode

MAX_FILE_BYTES = 256 * 2**20

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    """With `~` expanded. `Path.expanduser` would raise on a name such as ~$dock.xlsx."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def exists(path: Path) -> bool:
    """False also for a name that no file could have."""
    try:
        return path.exists()
    except OSError:
        return False


def is_file(path: Path) -> bool:
    return exists(path) and path.is_file()


def read_text(path: Path, otherwise: str | None = None) -> str:
    """The file's text with plain line ends. Errors do not name the file: wrap the call in `at(path)`.

    `otherwise` is the encoding to fall back on, for a format in which only ASCII counts.
    """
    try:
        return read_with_encoding(path, None)[0]
    except InputError:
        if otherwise is None:
            raise
        return read_with_encoding(path, otherwise)[0]


def read_with_encoding(path: Path, encoding: str | None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    try:
        with path.open("rb") as file:
            data = (
                b""
                if (size := os.fstat(file.fileno()).st_size) > MAX_FILE_BYTES
                else file.read(size or MAX_FILE_BYTES + 1)
            )
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    except ValueError:
        raise InputError("is no name that a file can have") from None
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError(f"is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    if b"\0\0\0\0" in data[:10_000] or data.startswith(b"PK\x03\x04"):
        raise InputError("is not a text file")
    text, guessed = decode(data, encoding)
    if "\0" in text:
        raise InputError("is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), guessed


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is complete."""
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
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="backslashreplace", newline="\n")
