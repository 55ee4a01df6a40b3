"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from crossdock.errors import InputError, at
from crossdock.io.files import read_with_encoding, write_text
from crossdock.io.tables.sheet import Sheet, Watch, stripped

_DELIMITERS = "\t;,|"
_CHARACTERS_AT_ONCE = 2**20
_FORMULA = re.compile(r"'*[=+\-@]")


def read_delimited(path: Path, encoding: str | None, known_column: Callable[[str], bool], watch: Watch | None) -> Sheet:
    """Read a text table.

    Args:
        path: The file.
        encoding: Its encoding, if the user has given one.
        known_column: Whether a text is a heading that we know, which helps to tell the delimiter.
        watch: What stops the reading at a limit.
    """
    with at(path):
        text, guessed = read_with_encoding(path, encoding)
    first_line = 1
    if declared := re.match(r'"?sep=(.)"?[^\n]*\n', text, re.IGNORECASE):
        text, first_line = text[declared.end() :], 2
    sheet = Sheet(str(path), delimiter=declared[1] if declared else _delimiter(text, known_column), watch=watch)
    if guessed:
        sheet.note(f"is not UTF-8 and was read as {guessed}; if names look wrong, set --encoding")
    line_ends = text.count("\n")
    # A delimiter between quotes ends no cell, so cells can be counted ahead only in a text without quotes.
    cells = 0 if '"' in text else line_ends + text.count(sheet.delimiter)
    sheet.check_size(line_ends, cells)
    lines = chain.from_iterable(map(io.StringIO, _pieces(text, sheet.delimiter)))
    reader = csv.reader(lines, delimiter=sheet.delimiter, skipinitialspace=True, strict=True)
    number = first_line
    try:
        for row in reader:
            if first_line + reader.line_num > number + 1 and any(
                "\n" in cell and sheet.delimiter in cell for cell in row
            ):
                last = first_line + reader.line_num - 1
                sheet.note(f"the rows {number} to {last} were read as one, because a quote spans them")
            sheet.add(number, list(map(stripped, row)))
            number = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(f"{path}: row {number}: a quote is not closed, or text follows it ({error})") from None
    return sheet


def _pieces(text: str, delimiter: str) -> Iterator[str]:
    """The text in pieces of whole lines, so that no work is spent on what lies past a limit."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHARACTERS_AT_ONCE) + 1 or len(text)
        piece = text[start:end]
        if '" ' in piece:  # the strict reader refuses spaces after a closing quote
            piece = re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|$)', '"', piece, flags=re.MULTILINE)
        yield piece
        start = end


def _delimiter(text: str, known_column: Callable[[str], bool]) -> str:
    """The one that shows a header that we know; else the first that splits most lines. Commas may be decimal."""
    splits, headers = {}, {}
    for delimiter in _DELIMITERS:
        reader = csv.reader(text[:100_000].split("\n"), delimiter=delimiter, skipinitialspace=True)
        rows = list(islice(reader, 200))
        splits[delimiter] = sum(len(row) > 1 for row in rows)
        headers[delimiter] = max((sum(map(known_column, row)) for row in rows[:50]), default=0)
    if max(headers.values()) >= 2:
        return max(headers, key=headers.__getitem__)
    return next(delimiter for delimiter, count in splits.items() if count >= 0.5 * max(splits.values()))


def write_csv(path: Path, rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [escaped(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    # Without the mark, Excel takes UTF-8 for a Windows code page.
    write_text(path, ("" if text.getvalue().isascii() else "\ufeff") + text.getvalue())


def escaped(text: str) -> str:
    """With the apostrophe that keeps a spreadsheet from running the text as a formula."""
    return "'" + text if _FORMULA.match(text.lstrip()) else text


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text
