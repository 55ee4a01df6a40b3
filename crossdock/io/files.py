"""Reading text however it was saved, and writing files whole or not at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crossdock.errors import InputError
from crossdock.io.guard import note_input

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
"""The endings of workbooks."""
TABLES = (".csv", ".tsv", ".tab", *WORKBOOKS)
"""The endings that mark a file as a table."""
MAX_FILE_BYTES = 256 * 2**20
"""No larger file is read."""
UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
"""The encodings that a file's bytes show beyond doubt."""
_CODE_PAGES = ("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030", "cp949")
"""The usual ones of Windows. With more to choose from, a few names are more often taken for the wrong one."""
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


def read_text(path: Path) -> str:
    """The text of the file at `path`, with plain line ends.

    Raises:
        InputError: It cannot be read, is too large, or is no text. The message does not name the file, so wrap the
            call in `at(path)`.
    """
    text, _ = decoded(read_bytes(path), None)
    return text


def decoded(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text in a file's `data`, with plain line ends, and its `encoding`, which is detected if none is given.

    Raises:
        InputError: It is no text, or none in the given encoding.
    """
    import chardet

    encoding = encoding or chardet.detect(
        data, include_encodings=(*UNICODE, *_CODE_PAGES), max_bytes=len(data) + 1, compat_names=False
    ).get("encoding")
    if encoding is None:
        raise InputError("is not a text file")
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, cp1252 or cp1250") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not valid {encoding}") from None
    text = text.lstrip(_BYTE_ORDER_MARK).rstrip(_DOS_END_OF_FILE)
    return text.replace("\r\n", "\n").replace("\r", "\n"), encoding


def read_bytes(path: Path) -> bytes:
    """All that the file at `path` holds. Every input is read through here. Errors are as in `read_text`."""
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
    note_input(path)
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
