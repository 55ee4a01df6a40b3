"""A table from a file or a DataFrame."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Union

from crossdock.errors import InputError
from crossdock.io.files import WORKBOOKS, PathLike, as_path
from crossdock.io.tables.delimited import read_delimited
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.sheet import Sheet, Watch, cell_of
from crossdock.io.tables.workbooks.choice import SheetSearch

if TYPE_CHECKING:
    from pandas import DataFrame

Source = Union[PathLike, "DataFrame"]
"""Where a table comes from. The name DataFrame is quoted, since pandas is only loaded once one is given."""

_FRAME_CELLS_AT_ONCE = 100_000
"""A DataFrame is converted in slices of about this size, so that one past a limit is not converted whole."""


def is_workbook(source: Source) -> bool:
    """Whether `source` is the path of a workbook, which can hold several tables."""
    return isinstance(source, str | os.PathLike) and as_path(source).suffix.lower() in WORKBOOKS


def name_of_source(source: Source) -> str:
    """The name for an instance that is read from `source`: a file's own without its ending. A DataFrame gives none."""
    return Path(source).stem if isinstance(source, str | os.PathLike) else ""


def sheets_in(
    source: Source,
    names: Sequence[str],
    knows: Callable[[str], bool],
    dialect: Dialect,
    watches: Mapping[str, Watch],
    search: SheetSearch,
) -> dict[str, Sheet]:
    """The table called `names[0]`, and from a workbook also the sheets of the other names that it has.

    Args:
        source: A path or a DataFrame.
        names: The tables to look for.
        knows: Whether a text is a heading of the first, which tells a text file's delimiter and a DataFrame's names.
        dialect: The user's flags.
        watches: By a table's name, what stops its reading at a limit.
        search: How a workbook's tables are found on sheets that are not named after them.
    """
    if not isinstance(source, str | os.PathLike):
        return {names[0]: _from_frame(source, names[0], knows, watches.get(names[0]))}
    if is_workbook(source):
        from crossdock.io.tables.workbook import read_workbook

        return read_workbook(as_path(source), names, watches, search, dialect.hidden)
    return {names[0]: read_delimited(as_path(source), dialect.encoding, knows, watches.get(names[0]))}


def _from_frame(frame: "DataFrame", name: str, known_column: Callable[[str], bool], watch: Watch | None) -> Sheet:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"the {name} must be a path or a DataFrame, not {type(frame).__name__}")
    sheet = Sheet(f"the {name} DataFrame", watch=watch)
    sheet.check_size(len(frame), frame.size)
    keep_index = _index_holds_names(frame, known_column)
    index_names = _labels_of(frame) if keep_index else []
    sheet.add(1, [cell_of(heading) for heading in [*index_names, *frame.columns]])
    step = 1 + _FRAME_CELLS_AT_ONCE // max(1, len(frame.columns))
    for start in range(0, len(frame), step):
        part = frame.iloc[start : start + step].astype(object)
        part = part.where(part.notna(), None)
        first_number = start + 2  # as in a file, where the headings are row 1
        for number, (label, *values) in enumerate(part.itertuples(name=None), first_number):
            if keep_index:
                labels = label if frame.index.nlevels > 1 else [label]
                values = [*labels, *values]
            sheet.add(number, list(map(cell_of, values)))
    return sheet


def _labels_of(frame: "DataFrame") -> list[object]:
    """The headings of the index. For a matrix that is its corner, which also has any label of the columns."""
    import pandas as pd

    if frame.index.nlevels == 1 and frame.index.name and frame.columns.name:
        return [f"{frame.index.name}/{frame.columns.name}"]
    if frame.index.equals(pd.RangeIndex(len(frame))) and frame.columns.inferred_type == "string":
        return [frame.index.name or "index"]  # it only numbers the rows, so its empty corner would show no matrix
    return list(frame.index.names)


def _index_holds_names(frame: "DataFrame", known_column: Callable[[str], bool]) -> bool:
    """Whether the index is part of the table. Unnamed numbers are not, if the columns already hold the names."""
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
