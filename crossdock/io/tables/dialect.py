"""The user's word on how to read tables: the flags of `options`, checked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from crossdock.errors import InputError, choose
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.dates import ORDERS
from crossdock.io.tables.header import Synonyms
from crossdock.io.tables.options import GivenNames, TableOptions
from crossdock.io.tables.sheet import Condition
from crossdock.io.tables.where import conditions_in

LIST = "list"
MATRIX = "matrix"

_KEEP_OR_SKIP = ("keep", "skip")
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class Layouts:
    """Which tables are lists and which are matrices, as far as the user has said."""

    by_table: Mapping[str, str] = field(default_factory=dict)
    """From `--layout distances=matrix`. It holds whatever the table looks like."""
    general: str | None = None
    """From `--layout matrix`. Among several tables, it holds only for those that leave their layout open."""
    single: bool = False
    """Whether the run has only one table that can have either layout."""

    @classmethod
    def of(cls, layout: GivenNames | None, tables: Sequence[str]) -> "Layouts":
        """Understand `--layout`.

        Args:
            layout: `list` or `matrix`; or one of them for each table, as a mapping or as `flows=list,docks=matrix`.
            tables: The names of the problem's tables that can have either layout.
        """
        if isinstance(layout, Mapping):
            layout = ",".join(f"{table}={own}" for table, own in layout.items())
        by_table, general = {}, None
        for part in filter(str.strip, str(layout or "").split(",")):
            table, equals, own = part.rpartition("=")
            own = choose(own, (LIST, MATRIX), "layout")
            if equals:
                by_table[choose(table, tables, "table")] = own
            else:
                general = own
        return cls(by_table, general)

    def binding(self, table: str) -> str | None:
        """The layout in which `table` must be read, if there is one."""
        if self.single:
            return self.wanted(table)
        return self.by_table.get(table)

    def wanted(self, table: str) -> str | None:
        """The layout in which `table` is read if it leaves that open."""
        return self.by_table.get(table, self.general)

    def flag(self, table: str, layout: str) -> str:
        """The flag that gives `table` this `layout`, and keeps what was said of the others."""
        if self.single:
            return f"--layout {layout}"
        parts = [f"{name}={own}" for name, own in {**self.by_table, table: layout}.items()]
        if self.general:
            parts.insert(0, self.general)
        return f"--layout {','.join(parts)}"


@dataclass(frozen=True)
class Dialect:
    """How all the tables of one run are read."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The user's own headings, by field."""
    decimal: str | None = None
    """The decimal mark, a point or a comma, if the user has given one."""
    encoding: str | None = None
    """That of text files, if the user has given one."""
    layouts: Layouts = field(default_factory=Layouts)
    """Which tables are lists and which are matrices."""
    dates: str | None = None
    """`dmy` or `mdy`, if the user has given the order of day and month."""
    where: tuple[Condition, ...] = ()
    """What the rows of lists must hold."""
    hidden: str | None = None
    """`keep` or `skip`, if the user has said what to do with hidden rows."""
    totals: str | None = None
    """The same for the rows and columns that may be totals."""

    @classmethod
    def of(
        cls, options: TableOptions, fields: Sequence[str], tables: Collection[str], with_pairs: Sequence[str]
    ) -> "Dialect":
        """Check the `options` for some `tables` with these `fields`. Those `with_pairs` can have either layout."""
        return cls(
            _headings(fields, options.columns),
            options.decimal and _DECIMALS[choose(options.decimal, _DECIMALS, "decimal mark")],
            options.encoding,
            Layouts.of(options.layout, with_pairs),
            options.dates and choose(options.dates, ORDERS, "order of dates"),
            conditions_in(options.where, tables),
            options.hidden and choose(options.hidden, _KEEP_OR_SKIP, "value of --hidden"),
            options.totals and choose(options.totals, _KEEP_OR_SKIP, "value of --totals"),
        )

    def columns_for(self, synonyms: Synonyms) -> Columns:
        """What finds the fields of `synonyms` in a table, by their usual headings or the user's."""
        return Columns(synonyms, self.columns)


def _headings(fields: Sequence[str], columns: GivenNames | None) -> dict[str, str]:
    if isinstance(columns, str):
        pairs = [part.partition("=") for part in columns.split(",") if part.strip()]
        if not all(equals for _, equals, _ in pairs):
            raise InputError(f"--columns {columns}: write FIELD=HEADING, as in origin=Shipper,quantity=Pallets")
        columns = {ours: theirs for ours, _, theirs in pairs}
    given = {}
    for key, value in (columns or {}).items():
        ours, theirs = str(key), str(value)
        if ours.strip().lower() not in fields and theirs.strip().lower() in fields:  # written as pandas renames
            ours, theirs = theirs, ours
        given[choose(ours, fields, "field")] = theirs.strip()
    return given
