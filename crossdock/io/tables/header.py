"""Finding a list's header row, and its columns by their usual names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from crossdock.errors import InputError
from crossdock.io.tables.sheet import Sheet, text_of

TITLE_ROWS = 50
"""How far down a header is looked for."""
_HEADINGS_SHOWN = 12
"""An error lists no more of a table's headings than this."""

Synonyms = Mapping[str, str]
"""For each field, the other names that it goes by, separated by commas."""


def top_rows(sheet: Sheet) -> range:
    """The rows of `sheet` in which its header may be."""
    return range(min(TITLE_ROWS, len(sheet.rows)))


def word(text: str) -> str:
    """The `text` of a heading or keyword without its case, punctuation and bracketed unit."""
    return re.sub(r"(?<=.)[(\[].*[)\]]|[\W_]", "", text.casefold())


@dataclass(frozen=True)
class Header:
    """Where the fields of a list are. Each method takes the `sheet` in which they were found."""

    row: int
    """The row with the headings."""
    columns: Mapping[str, int]
    """The column of each field that the table has."""

    def body(self, sheet: Sheet) -> list[int]:
        """The rows below the header, without its repeats at page breaks.

        Raises:
            InputError: A comma that lacks its quotes has given a row too many cells.
        """
        headings = sheet.rows[self.row]
        rows = [row for row in range(self.row + 1, len(sheet.rows)) if sheet.rows[row] != headings]
        if sheet.delimiter == ",":
            self._refuse_stray_commas(sheet, rows)
        return rows

    def _refuse_stray_commas(self, sheet: Sheet, rows: list[int]) -> None:
        """Cells past the header's are harmless only if they are empty, as where each row ends in a comma."""
        header_width = sheet.widths[self.row]
        wide_rows = [row for row in rows if sheet.widths[row] > header_width]
        if not wide_rows:
            return
        narrowest = min((sheet.widths[row] for row in rows if len(sheet.rows[row]) > 1), default=0)
        for row in wide_rows:
            cells = sheet.rows[row]
            # If the last column is empty, 1,200 pushes nothing past it. The row is then only wider than the others.
            has_split_number = any(str(left).isdigit() and str(right).isdigit() for left, right in pairwise(cells))
            if len(cells) > header_width or (has_split_number and sheet.widths[row] > narrowest):
                raise sheet.error("has more cells than the header: a comma in a number or name needs quotes", row)

    def filled(self, sheet: Sheet) -> list[int]:
        """The rows of the body that have anything in our columns."""
        columns = self.columns.values()
        return [row for row in self.body(sheet) if any(sheet.cell(row, column) != "" for column in columns)]

    def describe(self, sheet: Sheet) -> str:
        """The columns that were taken, as in `'Shipper' as origin`. A field that has its own name stands alone."""
        parts = []
        for field, column in self.columns.items():
            heading = sheet.text(self.row, column)
            parts.append(field if heading.casefold() == field else f"{heading!r} as {field}")
        return ", ".join(parts)

    def note_unread(self, sheet: Sheet) -> None:
        """Name the other columns in a note, for tables in which a limit or a cost under such a heading would vanish."""
        unread = []
        for column, cell in enumerate(sheet.rows[self.row]):
            if cell != "" and column not in self.columns.values():
                unread.append(text_of(cell))
        if unread:
            sheet.note(f"these columns were not read: {', '.join(unread)}")


@dataclass(frozen=True)
class Columns:
    """Finds the fields of one kind of table by their headings."""

    synonyms: Synonyms
    """The fields, each with its usual other names."""
    given: Mapping[str, str]
    """The user's own names for fields."""

    def names_of(self, field: str) -> set[str]:
        """The own name of `field` and its synonyms, each as a `word`."""
        return {word(name) for name in (field, *self.synonyms[field].split(","))}

    def fields_in(self, sheet: Sheet, row: int) -> dict[str, list[int]]:
        """For each field that this `row` of `sheet` names, the columns that do so.

        A name that the user gave goes before a field's own, and that before its synonyms.
        """
        texts = [text_of(cell) for cell in sheet.rows[row]]
        words = list(map(word, texts))

        def headed(names: set[str]) -> list[int]:
            return [column for column, text in enumerate(words) if text and text in names]

        found: dict[str, list[int]] = {}
        for field in self.synonyms:
            if name := self.given.get(field):
                exact = [column for column, text in enumerate(texts) if text.casefold() == name.casefold()]
                found[field] = exact or headed({word(name)})
        taken = {column for columns in found.values() for column in columns}
        for field in self.synonyms:
            for names in ({word(field)}, self.names_of(field)):
                if not found.get(field):
                    found[field] = [column for column in headed(names) if column not in taken]
        return {field: columns for field, columns in found.items() if columns}

    def find(self, sheet: Sheet, required: Sequence[str]) -> Header | None:
        """The first row of `sheet` that names all the `required` fields, or None if none near the top does.

        Raises:
            InputError: That row has two columns for one field.
        """
        for row in top_rows(sheet):
            found = self.fields_in(sheet, row)
            if not all(field in found for field in required):
                continue
            for field, columns in found.items():
                if len(columns) > 1:
                    names = " and ".join(repr(sheet.text(row, column)) for column in columns)
                    raise sheet.error(f"{names} could each be the {field}: choose with --columns {field}=NAME", row)
            return Header(row, {field: columns[0] for field, columns in found.items()})
        return None

    def require(self, sheet: Sheet, required: Sequence[str]) -> Header:
        """As `find`, but it is an `InputError` if no row of `sheet` names all the `required` fields."""
        header = self.find(sheet, required)
        if header is None:
            raise self.missing(sheet, required)
        return header

    def missing(self, sheet: Sheet, required: Sequence[str]) -> InputError:
        """The error that says which of the `required` fields the likeliest header of `sheet` lacks."""
        if not sheet.rows:
            return sheet.error("is empty")
        row = max(top_rows(sheet), key=lambda row: (len(self.fields_in(sheet, row)), len(sheet.rows[row])))
        absent = [field for field in required if field not in self.fields_in(sheet, row)]
        names = ", ".join(repr(text_of(cell)[:30]) for cell in sheet.rows[row][:_HEADINGS_SHOWN])
        flag = ",".join(f"{field}=NAME" for field in absent)
        cause = f"no column for {', '.join(absent)} among {names}: name it with --columns {flag}"
        if len(absent) == len(required):
            cause += f", or add the headings {', '.join(required)} if they are missing"
        return sheet.error(cause, row)
