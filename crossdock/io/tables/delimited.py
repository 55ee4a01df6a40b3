"""CSV and its kin."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path

from crossdock.errors import at
from crossdock.io.files import UNICODE, decoded, read_bytes
from crossdock.io.tables.header import TITLE_ROWS
from crossdock.io.tables.sheet import Sheet, Watch, stripped

_DELIMITERS = "\t;,|"
"""The likeliest first where several split a file. A comma comes late, as it may be a decimal mark."""
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[^\n]*\n', re.IGNORECASE)
"""A first line such as `sep=;`, which Excel understands."""
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 200
_SAMPLE_COLUMNS = 100
"""The delimiter is told from no more of a file than this."""
_CHARACTERS_AT_ONCE = 2**20
"""About so much of the text is handed to the CSV reader at a time."""
_FORMULA = re.compile(r"'*[=+\-@]")
"""The beginning of a text that a spreadsheet would run, or of one that looks as if it had been escaped."""


def read_delimited(path: Path, encoding: str | None, known_column: Callable[[str], bool], watch: Watch | None) -> Sheet:
    """Read a text table.

    Args:
        path: The file.
        encoding: Its encoding, if the user has given one.
        known_column: Whether a text is a heading that we know, which helps to tell the delimiter.
        watch: What stops the reading at a limit.

    Raises:
        InputError: The file cannot be read, is past a limit, or has a quote that is not closed.
    """
    with at(path):
        text, found = decoded(read_bytes(path), encoding)
    first_line = 1
    if declared := _DECLARED_DELIMITER.match(text):
        delimiter = declared[1]
        text = text[declared.end() :]
        first_line = 2
    else:
        delimiter = _delimiter(text, known_column)
    sheet = Sheet(str(path), delimiter=delimiter, watch=watch)
    if not encoding and found not in UNICODE:
        sheet.note(f"is not UTF-8 and was read as {found}; if names look wrong, set --encoding")
    line_ends = text.count("\n")
    # A delimiter between quotes ends no cell, so cells can be counted ahead only in a text without quotes.
    cells = 0 if '"' in text else line_ends + text.count(delimiter)
    sheet.check_size(line_ends, cells)
    _add_rows(sheet, text, first_line)
    return sheet


def _add_rows(sheet: Sheet, text: str, first_line: int) -> None:
    """Each row gets the number of the line on which it begins."""
    lines = chain.from_iterable(map(io.StringIO, _pieces(text, sheet.delimiter)))
    reader = csv.reader(lines, delimiter=sheet.delimiter, skipinitialspace=True, strict=True)
    number = first_line
    try:
        for row in reader:
            next_number = first_line + reader.line_num
            if next_number > number + 1 and _has_swallowed_rows(sheet, row):
                cause = f"a quote joins the rows {number} to {next_number - 1} into one: remove it, or double it"
                raise sheet.error(f"row {number}: {cause}")
            sheet.add(number, list(map(stripped, row)))
            number = next_number
    except csv.Error as error:
        raise sheet.error(f"row {number}: a quote is not closed, or text follows it ({error})") from None


def _has_swallowed_rows(sheet: Sheet, row: list[str]) -> bool:
    """Whether most lines of a `row` have as many cells as the row above. Those of a long remark have not."""
    lines = sheet.delimiter.join(row).split("\n")
    least = max(2, sheet.widths[-1] if sheet.widths else 0)
    return sum(line.count(sheet.delimiter) + 1 >= least for line in lines) > len(lines) / 2


def _pieces(text: str, delimiter: str) -> Iterator[str]:
    """The text in pieces of whole lines, so that no work is spent on what lies past a limit."""
    start = 0
    while start < len(text):
        line_end = text.find("\n", start + _CHARACTERS_AT_ONCE)
        end = len(text) if line_end < 0 else line_end + 1
        piece = text[start:end]
        if '" ' in piece:  # the strict reader refuses spaces after a closing quote
            piece = re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|$)', '"', piece, flags=re.MULTILINE)
        yield piece
        start = end


def _delimiter(text: str, known_column: Callable[[str], bool]) -> str:
    """The one that shows two headings that we know; or else the one that splits the most lines alike."""
    lines = text[:_SAMPLE_CHARACTERS].split("\n")
    lines_split, headings_shown = {}, {}
    for delimiter in _DELIMITERS:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        rows = list(islice(reader, _SAMPLE_ROWS))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        lines_split[delimiter] = max(widths.values(), default=0)
        known = [sum(map(known_column, row[:_SAMPLE_COLUMNS])) for row in rows[:TITLE_ROWS]]
        headings_shown[delimiter] = max(known, default=0)
    best = max(_DELIMITERS, key=lambda delimiter: headings_shown[delimiter])
    return best if headings_shown[best] >= 2 else max(_DELIMITERS, key=lambda delimiter: lines_split[delimiter])


def escaped(text: str) -> str:
    """The `text`, with an apostrophe in front if a spreadsheet would otherwise run it as a formula."""
    return "'" + text if _FORMULA.match(text.lstrip()) else text


def unescaped(text: str) -> str:
    """The `text` without the apostrophe that `escaped` may have given it."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text[1:]) else text


def spellings(name: str, is_escaped: bool) -> tuple[str, str]:
    """What a `name` in a plan may stand for, the likelier first. It `is_escaped` if it comes from a CSV file."""
    return (unescaped(name), name) if is_escaped else (name, unescaped(name))
