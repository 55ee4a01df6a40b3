"""The rows and columns of a matrix that hold totals, averages and the like, and stand for no truck or door."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables.names import pattern
from crossdock.io.tables.sheet import Place, Sheet
from crossdock.io.tables.totals import figure_in, is_sum, says_figure, says_total, suggests_figure

_LAST_LINES = 3
"""How many lines at the end are tested for figures under unknown names."""
_CONVINCING_VALUES = 2
"""So many values that match a figure may be no chance."""


@dataclass(frozen=True)
class Lines:
    """The rows of a matrix, or its columns."""

    kind: str
    """What messages call one of them: row or column."""
    places: list[Place]
    """The cells of the names."""
    names: list[str]
    """The texts of those cells."""
    values: Floats
    """These lines by the lines across them. An empty cell is not a number."""
    known: Collection[str]
    """Names that another table has given to trucks or doors."""

    @cached_property
    def plain(self) -> list[int]:
        """The lines whose names give no reason to take them for figures."""
        return [
            line
            for line, name in enumerate(self.names)
            if name in self.known or (name and not says_total(name) and not says_figure(name))
        ]


def without_figures(sheet: Sheet, lines: Lines, across: Lines) -> list[int]:
    """The lines that stand for trucks or doors.

    A line is left out, with a note, if both its name and its values show a figure. If only one of them does, the
    user is asked.

    Args:
        sheet: The table, for notes and errors.
        lines: The matrix by rows, or by columns.
        across: The same matrix the other way round.
    """
    # Where two figures meet, the cell is often empty, or is no figure of its own line.
    values = lines.values[:, across.plain]
    patterns = Counter(map(pattern, lines.names))
    figures: list[int] = []
    for line, name in enumerate(lines.names):
        is_named = not name or says_total(name) or says_figure(name)
        # D3 belongs with D1 and D2, and Demand 3 with Demand 1 and Demand 2, whatever it holds.
        is_numbered = (len(name) == 1 or any(map(str.isdigit, name))) and patterns[pattern(name)] > 1
        is_at_an_end = line == 0 or line >= len(lines.names) - _LAST_LINES
        is_suspect = is_named or (not is_numbered and (suggests_figure(name) or is_at_an_end))
        if name in lines.known or not is_suspect:
            continue
        others = [other for other in lines.plain if other != line and other not in figures]
        figure = _figure(values, line, others, max(figures, default=-1), is_named or suggests_figure(name))
        subject = f"the {lines.kind} {name!r}"
        is_convincing = figure and np.count_nonzero(values[line] > 0) >= _CONVINCING_VALUES
        if (figure and is_named) or (is_convincing and figure == "totals" and suggests_figure(name)):
            sheet.note(f"{subject} holds {figure} and was left out")
            figures.append(line)
        elif name and (is_named or is_convincing):
            doubt = (
                f"equals the {figure} of the others"
                if figure
                else "is named like a total or another figure, but its values are not"
            )
            if not sheet.keeps_figure(f"{subject} {doubt}", *lines.places[line]):
                figures.append(line)
    return [line for line in range(len(lines.names)) if line not in figures]


def _figure(values: Floats, line: int, others: list[int], last_figure: int, has_a_name: bool) -> str | None:
    """What this `line` of the `values` holds, if it is worked out from the `others`.

    If it `has_a_name` that suggests a figure, it may also add up only the lines since the `last_figure`.
    """
    if not has_a_name:
        before = [other for other in others if other < line or line == 0]
        return figure_in(values[line], values[before], named=False)
    for parts in (others, [other for other in others if last_figure < other < line]):
        if parts and all(map(is_sum, np.nan_to_num(values[line]), np.nan_to_num(values[parts]).T)):
            return "totals"
    return figure_in(values[line], values[others], named=True)
