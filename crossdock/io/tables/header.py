"""Finding a list's header row, and its columns by their usual names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from crossdock.errors import InputError
from crossdock.io.tables.sheet import Sheet, text_of

TITLE_ROWS = 50
"""How far down a header is looked for."""

Synonyms = Mapping[str, str]
"""For each field, the other names that it goes by, separated by commas."""


def word(text: str) -> str:
    """A heading or keyword without its case, punctuation and bracketed unit."""
    return re.sub(r"(?<=.)[(\[].*[)\]]|[\W_]", "", text.casefold())


@dataclass(frozen=True)
class Header:
    row: int
    columns: Mapping[str, int]

    def body(self, sheet: Sheet) -> list[int]:
        """The rows below the header, without its repeats at page breaks."""
        head = sheet.rows[self.row]
        rows = [row for row in range(self.row + 1, len(sheet.rows)) if sheet.rows[row] != head]
        width = sheet.widths[self.row]
        usual = max(width, min((sheet.widths[row] for row in rows if len(sheet.rows[row]) > 1), default=0))
        for row in (row for row in rows if sheet.delimiter == "," and sheet.widths[row] > width):
            split_number = any(str(a).isdigit() and str(b).isdigit() for a, b in pairwise(sheet.rows[row]))
            if len(sheet.rows[row]) > width or (split_number and sheet.widths[row] > usual):
                raise sheet.error("has more cells than the header: a comma in a number or name needs quotes", row)
        return rows

    def filled(self, sheet: Sheet) -> list[int]:
        """The rows of the body that have anything in our columns."""
        return [row for row in self.body(sheet) if any(sheet.cell(row, at) != "" for at in self.columns.values())]

    def describe(self, sheet: Sheet) -> str:
        """The columns that were taken, as in `'Shipper' as origin`. A field that has its own name stands alone."""
        parts = []
        for field, column in self.columns.items():
            heading = sheet.text(self.row, column)
            parts.append(field if heading.casefold() == field else f"{heading!r} as {field}")
        return ", ".join(parts)

    def note_unread(self, sheet: Sheet) -> None:
        """For tables in which a limit or a cost under an unknown heading would vanish."""
        cells = enumerate(sheet.rows[self.row])
        if unread := [text_of(cell) for column, cell in cells if cell != "" and column not in self.columns.values()]:
            sheet.note(f"these columns were not read: {', '.join(unread)}")


@dataclass(frozen=True)
class Columns:
    synonyms: Synonyms
    given: Mapping[str, str]
    """The user's own names for fields."""

    def names_of(self, field: str) -> set[str]:
        """The field's own name and its synonyms, each as a `word`."""
        return {word(name) for name in (field, *self.synonyms[field].split(","))}

    def fields_in(self, sheet: Sheet, row: int) -> dict[str, list[int]]:
        """A name that the user gave goes before a field's own, and that before its synonyms."""
        texts = [text_of(cell) for cell in sheet.rows[row]]
        words = list(map(word, texts))
        found: dict[str, list[int]] = {}
        for field in self.synonyms:
            if name := self.given.get(field):
                exact = [column for column, text in enumerate(texts) if text.casefold() == name.casefold()]
                found[field] = exact or [column for column, text in enumerate(words) if text and text == word(name)]
        taken = {column for columns in found.values() for column in columns}
        for field, others in self.synonyms.items():
            for names in ({word(field)}, set(map(word, others.split(",")))):
                free = [column for column, text in enumerate(words) if text and text in names and column not in taken]
                found[field] = found.get(field) or free
        return {field: columns for field, columns in found.items() if columns}

    def find(self, sheet: Sheet, required: Sequence[str]) -> Header | None:
        for row in range(min(TITLE_ROWS, len(sheet.rows))):
            found = self.fields_in(sheet, row)
            if all(field in found for field in required):
                for field, columns in found.items():
                    if len(columns) > 1:
                        names = " and ".join(repr(sheet.text(row, column)) for column in columns)
                        raise sheet.error(f"{names} could each be the {field}: choose with --columns {field}=NAME", row)
                return Header(row, {field: columns[0] for field, columns in found.items()})
        return None

    def require(self, sheet: Sheet, required: Sequence[str]) -> Header:
        if (header := self.find(sheet, required)) is None:
            raise self.missing(sheet, required)
        return header

    def missing(self, sheet: Sheet, required: Sequence[str]) -> InputError:
        if not sheet.rows:
            return sheet.error("is empty")
        rows = range(min(TITLE_ROWS, len(sheet.rows)))
        row = max(rows, key=lambda row: (len(self.fields_in(sheet, row)), len(sheet.rows[row])))
        absent = [field for field in required if field not in self.fields_in(sheet, row)]
        names = ", ".join(repr(text_of(cell)[:30]) for cell in sheet.rows[row][:12])
        flag = ",".join(f"{field}=NAME" for field in absent)
        cause = f"no column for {', '.join(absent)} among {names}: name it with --columns {flag}"
        if len(absent) == len(required):
            cause += f", or add the headings {', '.join(required)} if they are missing"
        return sheet.error(cause, row)
