"""A table from a file or a DataFrame, and the user's word on how to read it."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from crossdock.errors import InputError, choose
from crossdock.io.files import as_path
from crossdock.io.tables.delimited import read_delimited
from crossdock.io.tables.header import Columns, Synonyms, word
from crossdock.io.tables.sheet import Sheet, cell_of

Source = Any
"""A path or a pandas DataFrame."""

WORKBOOKS = (".xlsx", ".xlsm")
TABLES = (".csv", ".tsv", ".tab", ".xls", ".ods", *WORKBOOKS)
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


@dataclass(frozen=True)
class Dialect:
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None

    @classmethod
    def of(
        cls, fields: Sequence[str], columns: Mapping[str, str] | str | None, decimal: str | None, encoding: str | None
    ) -> "Dialect":
        """`columns` maps our fields to the user's headings, or is written `origin=Shipper,quantity=Pallets`."""
        if isinstance(columns, str):
            pairs = [part.partition("=") for part in columns.split(",") if part.strip()]
            if not all(equals for _, equals, _ in pairs):
                raise InputError(f"--columns {columns}: write FIELD=HEADING, as in origin=Shipper,quantity=Pallets")
            columns = {ours: theirs for ours, _, theirs in pairs}
        given = {}
        for ours, theirs in (map(str, pair) for pair in (columns or {}).items()):
            if ours.strip().lower() not in fields and theirs.strip().lower() in fields:  # written as pandas renames
                ours, theirs = theirs, ours
            given[choose(ours, fields, "field")] = theirs.strip()
        return cls(given, decimal and _DECIMALS[choose(decimal, _DECIMALS, "decimal mark")], encoding)

    def columns_for(self, synonyms: Synonyms) -> Columns:
        return Columns(synonyms, self.columns)


def load(source: Source, names: Sequence[str], columns: Columns, encoding: str | None) -> dict[str, Sheet]:
    """The table called `names[0]`, and from a workbook also the sheets of the other names that it has."""
    known = {word(name) for field, others in columns.synonyms.items() for name in (field, *others.split(","))}
    known |= set(map(word, columns.given.values()))
    known.discard("")
    if not isinstance(source, str | os.PathLike):
        return {names[0]: _from_frame(source, names[0], lambda text: word(text) in known)}
    path = as_path(source)
    if path.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path}: save it as .xlsx or .csv")
    if path.suffix.lower() in WORKBOOKS:
        from crossdock.io.tables.workbook import read_workbook

        return read_workbook(path, names)
    return {names[0]: read_delimited(path, encoding, lambda text: word(text) in known)}


def _from_frame(frame: Any, name: str, known_column: Callable[[str], bool]) -> Sheet:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"the {name} must be a path or a DataFrame, not {type(frame).__name__}")
    sheet = Sheet(f"the {name} DataFrame")
    keep_index = _index_holds_names(frame, known_column)
    index_names = list(frame.index.names) if keep_index else []
    sheet.add(1, [cell_of(heading) for heading in [*index_names, *frame.columns]])
    cells = frame.astype(object).where(frame.notna(), None)
    for number, (label, *row) in enumerate(cells.itertuples(name=None), 2):
        labels = (label if frame.index.nlevels > 1 else [label]) if keep_index else []
        sheet.add(number, [cell_of(value) for value in (*labels, *row)])
    return sheet


def _index_holds_names(frame: Any, known_column: Callable[[str], bool]) -> bool:
    """An unnamed index of numbers does not, if the first column or a list's header has the names."""
    import pandas as pd

    if not frame.size:
        return False
    corner = str(frame.columns[0])
    is_corner = corner.startswith("Unnamed: ") or not corner.strip() or known_column(corner)
    if isinstance(frame.index, pd.RangeIndex) and is_corner:  # a matrix that pandas read without `index_col`
        return False
    if frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index):
        return True
    is_list = sum(known_column(str(heading)) for heading in frame.columns) >= 2
    return all(map(pd.api.types.is_numeric_dtype, frame.dtypes)) and not is_list
