"""Which sheet of a workbook holds which table: by the flag --sheet, by its name, or by what it holds."""

import re
import shlex
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache

from crossdock.errors import InputError, choose
from crossdock.io.tables.options import NONE
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.workbooks.book import Book

_OURS = ("plan", "moves", "summary")
"""The sheets of a plan, which may share a workbook with the tables that it was made from."""
_FLAGS_OFFERED = 5

Recogniser = Callable[[Sheet], bool]
"""Whether the first rows of a sheet have the headings of one kind of table."""


@dataclass(frozen=True)
class SheetSearch:
    """How the tables of one run are found on sheets that are not named after them."""

    given: Mapping[str, str] = field(default_factory=dict)
    """By table, the sheet that the user has named."""
    main: str = ""
    """The table that `--sheet NAME` is about."""
    recognisers: Mapping[str, Recogniser] = field(default_factory=dict)
    """By table, the test of its headings."""
    sought: Collection[str] = ()
    """The tables that are looked for by their headings. Any other is read only from a sheet that is named for it."""

    def flag(self, table: str, title: str) -> str:
        """The flag that reads `table` from the sheet with this `title`, and keeps what was said of the others."""
        titles = {**self.given, table: title}
        if list(titles) == [self.main]:
            return f"--sheet {shlex.quote(title)}"
        return "--sheet " + shlex.quote(",".join(f"{name}={own}" for name, own in titles.items()))


def given_sheets(sheet: Mapping[str, str] | str | None, in_workbooks: Mapping[str, bool], main: str) -> dict[str, str]:
    """Understand `--sheet`.

    Args:
        sheet: A title; or one for each of some tables, as a mapping or as `flows=Week 1,doors=Layout`.
        in_workbooks: For each table of the problem, whether it would be read from a workbook.
        main: The table that a title alone is about.

    Returns:
        The titles by table.

    Raises:
        InputError: A table is unknown, or is in no workbook.
    """
    if sheet is None:
        return {}
    if not isinstance(sheet, Mapping):
        # A title may have commas and equals signs, so only the name of a table begins a new part.
        start = rf"(?:^|,)\s*({'|'.join(in_workbooks)})\s*="
        alone, *parts = re.split(start, str(sheet), flags=re.IGNORECASE)
        sheet = dict(zip(parts[::2], parts[1::2], strict=True))
        if alone or not parts:
            sheet = {main: alone, **sheet}
    titles = {choose(table, in_workbooks, "table"): str(title).strip() for table, title in sheet.items()}
    for table, title in titles.items():
        if not in_workbooks[table] and title.lower() != NONE:
            raise InputError(f"--sheet names a sheet for the {table}, which do not come from a workbook")
    return titles


def choose_sheets(
    book: Book, wanted: Sequence[str], search: SheetSearch, preview: Callable[[str], Sheet]
) -> tuple[dict[str, str], list[str]]:
    """Decide which sheets to read. A hidden one is read only if the user names it.

    Args:
        book: The workbook.
        wanted: The names of the tables. The first must be found.
        search: What the user has said, and what tells the tables apart.
        preview: Gives the first rows of the sheet with a title.

    Returns:
        By table, the title of its sheet; and the titles of the other sheets that hold anything.

    Raises:
        InputError: A sheet that the user named is not there, or the first table could be on no sheet or on several.
    """
    first = wanted[0]
    without = {name for name in wanted[1:] if search.given.get(name, "").lower() == NONE}
    wanted = [name for name in wanted if name not in without]
    chosen = {name: _spelt(search.given[name], book.titles) for name in wanted if name in search.given}
    titles = [title for title in book.titles if title not in chosen.values()]
    by_name = {title.strip().lower(): title for title in titles if title not in book.hidden}
    chosen = {name: by_name[name] for name in wanted if name in by_name} | chosen
    unread = [title for title in titles if title.strip().lower() not in _OURS and title not in chosen.values()]
    unread = [title for title in unread if preview(title).rows]
    others = [title for name, title in by_name.items() if title in unread and name not in search.recognisers]

    @cache
    def kinds(title: str) -> list[str]:
        return [name for name, recognises in search.recognisers.items() if recognises(preview(title))]

    if first not in chosen:
        candidates = others
        if len(candidates) > 1:
            candidates = [title for title in others if first in kinds(title)]
        if not candidates:  # a matrix has no headings to go by
            candidates = [title for title in others if _holds_a_table(preview(title)) and not kinds(title)]
        if len(candidates) != 1:
            raise _which_sheet(first, candidates, book.titles, search)
        chosen[first] = candidates[0]
    for name in wanted:
        if name in search.sought and name not in chosen:
            candidates = [title for title in others if title not in chosen.values() and name in kinds(title)]
            if len(candidates) > 1:
                raise _which_sheet(name, candidates, book.titles, search)
            if candidates:
                chosen[name] = candidates[0]
    return chosen, [title for title in unread if title not in chosen.values()]


def _spelt(title: str, titles: list[str]) -> str:
    """The title as the workbook has it."""
    by_stripped = {own.strip(): own for own in titles}
    return by_stripped[choose(title, by_stripped, "sheet")]


def _holds_a_table(sheet: Sheet) -> bool:
    return sum(len(row) - row.count("") > 1 for row in sheet.rows) > 1


def _which_sheet(table: str, candidates: list[str], titles: list[str], search: SheetSearch) -> InputError:
    if not candidates:
        cause = f"none of the sheets {', '.join(map(repr, titles))} is visible and looks like the {table}"
    else:
        cause = f"the sheets {', '.join(map(repr, candidates))} could each hold the {table}"
    if table in _OURS:  # the flag is for the tables of the instance
        return InputError(f"{cause}: rename one to {table!r}")
    flags = [search.flag(table, title) for title in candidates[:_FLAGS_OFFERED] or ["NAME"]]
    return InputError(f"{cause}: choose with {' or '.join(flags)}")
