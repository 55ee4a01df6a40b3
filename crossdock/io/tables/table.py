"""What one kind of table is like, such as the flows or the doors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from crossdock.io.tables.columns import Columns
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Synonyms
from crossdock.io.tables.sheet import MAX_ROWS, Sheet


@dataclass(frozen=True)
class Table:
    """A kind of table. Each method takes the `dialect` with the user's own headings."""

    name: str
    """As the flags and the sheets of a workbook call it."""
    synonyms: Synonyms
    """The fields that it may have as a list."""
    needed: Sequence[str]
    """Those that it must have. The first holds names."""
    most: int = MAX_ROWS
    """The most different names in one column."""
    what: str = "rows"
    """What the names stand for, in the plural."""
    has_pairs: bool = False
    """Whether it needs two names and a number, so that it may also be a matrix."""
    is_countable: bool = False
    """Whether that number is a quantity, so that a list may count its rows instead."""
    shown_by: Sequence[Sequence[str]] = ()
    """Sets of fields, any of which shows that a sheet holds it. By default the `needed` ones do."""

    def columns(self, dialect: Dialect) -> Columns:
        """What finds the fields of the list."""
        return Columns(self.synonyms, dialect.columns, self.needed[-1] if self.is_countable else None)

    def needed_columns(self, dialect: Dialect) -> Columns:
        """What finds the needed fields alone."""
        return replace(self.columns(dialect), synonyms={field: self.synonyms[field] for field in self.needed})

    def is_in(self, dialect: Dialect, sheet: Sheet) -> bool:
        """Whether the first rows of a `sheet` have the headings of such a list."""
        return any(self.columns(dialect).are_in(sheet, fields) for fields in self.shown_by or [self.needed])
