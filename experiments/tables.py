"""A table as Markdown, CSV and LaTeX. Names from users' files stay plain text in all three."""

import csv
import io
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from numbers import Real

import pandas as pd

from crossdock.experiments.frame import Frame
from crossdock.io.tables.delimited import escaped

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}


@dataclass(frozen=True)
class Table:
    title: str
    frame: Frame
    note: str = ""
    formats: Mapping[str, str] = field(default_factory=dict)
    """Format specifications by a word of the column's name. The first that matches counts."""
    warning: str = ""
    """Shown with the table in every form."""

    @property
    def header(self) -> list[str]:
        return [str(name) for name in self.frame.columns]

    @property
    def numeric(self) -> list[bool]:
        return [pd.api.types.is_numeric_dtype(dtype) for dtype in self.frame.dtypes]

    @cached_property
    def cells(self) -> list[list[str]]:
        specs = [self._format_of(name) for name in self.header]
        rows = self.frame.itertuples(index=False)
        return [[_text(value, spec) for value, spec in zip(row, specs, strict=True)] for row in rows]

    def _format_of(self, column: str) -> str:
        name = re.sub(r"\(.*\)", "", column)  # a label's settings, such as (gap=0.1), say nothing about the values
        return next((spec for word, spec in self.formats.items() if word in name), ".10g")

    def markdown(self) -> str:
        rule = "|" + "|".join("--:" if numeric else "---" for numeric in self.numeric) + "|"
        lines = ["| " + " | ".join(map(escape_markdown, row)) + " |" for row in [self.header, *self.cells]]
        parts = [
            f"### {escape_markdown(self.title)}",
            self.warning and f"**{self.warning}**",
            "\n".join([lines[0], rule, *lines[1:]]),
            escape_markdown(self.note),
        ]
        return "\n\n".join(filter(None, parts)) + "\n"

    def csv(self) -> str:
        frame = self.frame.assign(warning=self.warning) if self.warning else self.frame
        text = io.StringIO()
        rows = [frame.columns, *frame.itertuples(index=False)]
        csv.writer(text, lineterminator="\n").writerows([_csv_cell(value) for value in row] for row in rows)
        return text.getvalue()

    def latex(self) -> str:
        head, *body = (" & ".join(map(_latex, row)) + r" \\" for row in [self.header, *self.cells])
        columns = "".join("r" if numeric else "l" for numeric in self.numeric)
        caption = _latex(" ".join(filter(None, [self.title + ".", self.warning])))
        lines = [
            r"% Needs \usepackage{booktabs,longtable}.",
            rf"\begin{{longtable}}{{{columns}}}",
            rf"\caption{{{caption}}} \\",
            *(r"\toprule", head, r"\midrule", r"\endhead", *body, r"\bottomrule"),
            r"\end{longtable}",
        ]
        return "\n".join(lines) + "\n"


@lru_cache(maxsize=1024)  # most cells of a long table repeat
def escape_markdown(text: str) -> str:
    # An underscore inside a word is no emphasis, and instance names are full of them.
    return re.sub(r"([\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", " ".join(text.split()))


def _text(value: object, spec: str) -> str:
    if type(value) is str:
        return value
    if type(value) is float:  # the general checks below are slow
        return "" if math.isnan(value) else format(value, spec)
    if pd.isna(value):
        return ""
    return format(value, spec) if isinstance(value, Real) and not isinstance(value, bool) else str(value)


def _csv_cell(value: object) -> str:
    return escaped(value) if isinstance(value, str) else _text(value, ".10g")


@lru_cache(maxsize=1024)
def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))
