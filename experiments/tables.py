"""A table as Markdown, CSV and LaTeX. Names from users' files stay plain text in all three."""

import csv
import io
import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from numbers import Real

import pandas as pd
from pandas import DataFrame

from crossdock.experiments.latex.floats import as_floats
from crossdock.io.tables.delimited import escaped

_FULL_PRECISION = ".10g"
_MARKDOWN_MARKUP = re.compile(r"([\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_]))")
"""An underscore inside a word is no emphasis, and instance names are full of them."""


@dataclass(frozen=True)
class Layout:
    """How a table is set for a paper. Columns that the table lacks are passed over."""

    groups: Mapping[str, Collection[str]] = field(default_factory=dict)
    """Headings, each with the columns under it. A column's name that starts with its heading loses that start."""
    highest: Collection[str] = ()
    """The columns whose highest value is the best, and so bold."""
    lowest: Collection[str] = ()
    """Those whose lowest value is."""
    within: str | None = None
    """Neighbouring rows that agree in this column form a block, which has its own best values."""
    continuous_z: bool = False
    """Whether the models are written as the thesis writes them with continuous z."""
    counts: str = "runs"
    """The column that says over how many runs a row's means are. Where a block's rows differ in it, none is best."""
    contenders: Mapping[str, Sequence[bool]] = field(default_factory=dict)
    """For some columns, whether each row's value can be the best. A time without a proof, for one, cannot."""


@dataclass(frozen=True)
class Table:
    """A table with its caption, which can be written in each of the three forms."""

    title: str
    """The caption."""
    frame: DataFrame
    """The cells. The index is not shown."""
    note: str = ""
    """Plain text under the table."""
    formats: Mapping[str, str] = field(default_factory=dict)
    """Format specifications by a word of the column's name. The first that matches counts."""
    warning: str = ""
    """Shown with the table in every form."""
    layout: Layout = Layout()
    """How it is set for a paper."""
    label: str = ""
    """Its name for LaTeX's references, in letters, digits, hyphens and underscores."""

    @property
    def header(self) -> list[str]:
        """The columns' names."""
        return [str(name) for name in self.frame.columns]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers."""
        return [pd.api.types.is_numeric_dtype(dtype) for dtype in self.frame.dtypes]

    @cached_property
    def cells(self) -> list[list[str]]:
        """The rows as text, with the numbers formatted and a missing value empty."""
        specs = [self._format_of(name) for name in self.header]
        rows = self.frame.itertuples(index=False)
        return [[_text(value, spec) for value, spec in zip(row, specs, strict=True)] for row in rows]

    def _format_of(self, column: str) -> str:
        name = re.sub(r"\(.*\)", "", column)  # a label's settings, such as (gap=0.1), say nothing about the values
        for word, spec in self.formats.items():
            if word in name:
                return spec
        return _FULL_PRECISION

    @cached_property
    def blocks(self) -> list[range]:
        """The rows of each block of the layout. Without blocks, all the rows are one."""
        if self.layout.within not in self.frame:
            return [range(len(self.frame))]
        values = self.frame[self.layout.within].tolist()
        starts = [row for row in range(len(values)) if row == 0 or values[row] != values[row - 1]]
        return [range(start, end) for start, end in pairwise([*starts, len(values)])]

    @cached_property
    def bold(self) -> set[tuple[int, int]]:
        """The row and column of each best value. Values that print alike are tied, and if all are, none is best."""
        found: set[tuple[int, int]] = set()
        for column, name in enumerate(self.header):
            if name not in (*self.layout.highest, *self.layout.lowest):
                continue
            best_of = max if name in self.layout.highest else min
            contends = self.layout.contenders.get(name, [True] * len(self.frame))
            for block in filter(self._is_comparable, self.blocks):
                texts = {row: self.cells[row][column] for row in block}
                values = {row: float(text.removesuffix("%")) for row, text in texts.items() if text}
                contending = {row: value for row, value in values.items() if contends[row]}
                if contending and len(set(values.values())) > 1:
                    best = best_of(contending.values())
                    found |= {(row, column) for row, value in contending.items() if value == best}
        return found

    def _is_comparable(self, block: range) -> bool:
        return self.layout.counts not in self.frame or self.frame[self.layout.counts].iloc[block].nunique() == 1

    def markdown(self) -> str:
        """The title, the table and the note."""
        rule = "|" + "|".join("--:" if numeric else "---" for numeric in self.numeric) + "|"
        header, *body = (list(map(escape_markdown, row)) for row in [self.header, *self.cells])
        for row, column in self.bold:
            body[row][column] = f"**{body[row][column]}**"
        lines = ["| " + " | ".join(row) + " |" for row in [header, *body]]
        parts = [
            f"### {escape_markdown(self.title)}",
            self.warning and f"**{self.warning}**",
            "\n".join([lines[0], rule, *lines[1:]]),
            escape_markdown(self.note),
        ]
        return "\n\n".join(filter(None, parts)) + "\n"

    def csv(self) -> str:
        """The cells with ten digits, and any warning in a column of its own. No cell is a formula to a spreadsheet."""
        frame = self.frame.assign(warning=self.warning) if self.warning else self.frame
        text = io.StringIO()
        rows = [frame.columns, *frame.itertuples(index=False)]
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(map(_csv_cell, row) for row in rows)
        return text.getvalue()

    def latex(self) -> str:
        """One float, or several if the table would not fit a page."""
        return as_floats(self)


@lru_cache(maxsize=1024)  # most cells of a long table repeat
def escape_markdown(text: str) -> str:
    """The `text` on one line, with nothing in it that Markdown would act on."""
    return _MARKDOWN_MARKUP.sub(r"\\\1", " ".join(text.split()))


def _text(value: object, spec: str) -> str:
    if type(value) is str:
        return value
    if type(value) is float:  # the general checks below are slow
        return "" if math.isnan(value) else format(value, spec)
    if pd.isna(value):
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        return format(value, spec)
    return str(value)


def _csv_cell(value: object) -> str:
    return escaped(value) if isinstance(value, str) else _text(value, _FULL_PRECISION)
