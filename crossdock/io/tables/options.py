"""The flags on how tables are read, as the user gives them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

NONE = "none"
"""In place of a heading or a sheet, it says that there is none for that field or table."""

GivenNames = Mapping[str, str] | str
"""What the user says of some fields or tables: a mapping, or a text such as `origin=Shipper,quantity=Pallets`."""
GivenConditions = Mapping[str, object] | Sequence[str] | str
"""Texts such as `status=confirmed`, or by a column's heading its value or a list of values."""


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """What goes with the tables of any problem. Each is a keyword of `crossdock.read`, and is None if not given."""

    columns: GivenNames | None = None
    """The user's own headings, by field. `none` says that no column holds the field."""
    sheet: GivenNames | None = None
    """A workbook's sheet; or one for each table, as in `flows=Week 1,doors=Layout`."""
    layout: GivenNames | None = None
    """`list` or `matrix`; or one for each table, as in `flows=list,distances=matrix`."""
    where: GivenConditions | None = None
    """What a row of a list must have to be read."""
    hidden: str | None = None
    """`keep` or `skip`, for the hidden rows of a workbook."""
    totals: str | None = None
    """`keep` or `skip`, for the rows and columns that may or may not be totals or other such figures."""
    decimal: str | None = None
    """`point` or `comma`."""
    dates: str | None = None
    """`dmy` if the day comes before the month, and `mdy` if after it."""
    encoding: str | None = None
    """That of the text files, such as `cp1250`."""
