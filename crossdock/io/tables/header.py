"""A list's header, and the rows below it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise

from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.summaries import holds_units, without_totals
from crossdock.io.tables.units import is_unit
from crossdock.io.tables.where import chosen_rows

TITLE_ROWS = 50
"""How far down a header is looked for."""

Synonyms = Mapping[str, str]
"""For each field, the other names that it goes by, separated by commas."""


def top_rows(sheet: Sheet) -> range:
    """The rows of `sheet` in which its header may be."""
    return range(min(TITLE_ROWS, len(sheet.rows)))


@dataclass(frozen=True)
class Header:
    """Where the fields of a list are. Each method takes the `sheet` in which they were found."""

    row: int
    """The row with the headings."""
    columns: Mapping[str, int]
    """The column of each field that the table has."""
    counts_rows: bool = False
    """Whether each row counts as one, so that `columns` has no quantity."""

    def heading(self, sheet: Sheet, field: str) -> str:
        """The heading of `field`, with any unit from the row below it. It is empty if the table lacks the field."""
        column = self.columns.get(field)
        heading = sheet.text(self.row, column)
        if self._has_units(sheet) and is_unit(unit := sheet.text(self.row + 1, column)):
            return f"{heading} ({unit.strip('()[]')})"
        return heading

    def _has_units(self, sheet: Sheet) -> bool:
        return self.row + 1 < len(sheet.rows) and holds_units(sheet, self.row + 1, self.columns)

    def body(self, sheet: Sheet) -> list[int]:
        """The rows below the header, without a row of units and without the repeats of both at page breaks.

        Raises:
            InputError: A comma that lacks its quotes has given a row too many cells.
        """
        headings = [sheet.rows[self.row]]
        if self._has_units(sheet):
            sheet.note("holds units, and was read as a part of the headings", self.row + 1)
            headings.append(sheet.rows[self.row + 1])
        rows = [row for row in range(self.row + 1, len(sheet.rows)) if sheet.rows[row] not in headings]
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

    def filled(self, sheet: Sheet, known: Collection[str] = ()) -> list[int]:
        """The rows of the body that have anything in our columns, that `--where` chooses, and that are no totals.

        A `known` name is never the label of a total.
        """
        columns = self.columns.values()
        rows = [row for row in self.body(sheet) if any(sheet.cell(row, column) != "" for column in columns)]
        return without_totals(sheet, chosen_rows(sheet, self.row, rows), self.columns, known)

    def describe(self, sheet: Sheet) -> str:
        """The columns that were taken, as in `'Shipper' as origin`. A field that has its own name stands alone."""
        parts = []
        for field, column in self.columns.items():
            heading = sheet.text(self.row, column)
            parts.append(field if heading.casefold() == field else f"{heading!r} as {field}")
        if self.counts_rows:
            parts.append("each row counted as 1")
        return ", ".join(parts)
