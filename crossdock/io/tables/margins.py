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
_LARGE_SERIES = 20
"""More names of one pattern than this belong to trucks, like the branches of a chain that is called Total Wine."""
_CONVINCING_VALUES = 3
"""So many values that match a figure are no chance."""
_CONVINCING_LAST_VALUES = 2
"""Fewer suffice in the last line, where figures are usual."""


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


def without_figures(sheet: Sheet, rows: Lines, columns: Lines, keep_flag: str | None) -> tuple[list[int], list[int]]:
    """The rows and the columns that stand for trucks or doors.

    A line is left out, with a note, if both its name and its values show a figure. If only one of them does, the
    user is asked.

    Args:
        sheet: The table, for notes and errors.
        rows: The matrix by rows.
        columns: The same matrix by columns.
        keep_flag: The flag that keeps a doubtful line. None if it was given.

    Raises:
        InputError: A line is doubtful, or is called a total and does not add up.
    """
    by_row, by_column = _Margin(sheet, rows, columns, keep_flag), _Margin(sheet, columns, rows, keep_flag)
    both_end_in_totals = by_row.ends_in_totals and by_column.ends_in_totals
    return by_row.kept(both_end_in_totals), by_column.kept(both_end_in_totals)


class _Margin:
    """Sorts the lines of one direction into names and figures."""

    def __init__(self, sheet: Sheet, lines: Lines, across: Lines, keep_flag: str | None) -> None:
        self._sheet, self._lines, self._keep_flag = sheet, lines, keep_flag
        # Where two figures meet, the cell is often empty, or is no figure of its own line.
        self._values = lines.values[:, across.plain]
        self._figures: set[int] = set()
        self._last = len(lines.names) - 1
        self.ends_in_totals = self._last > 1 and self._is_total(self._last) and self._evidence(self._last) > 0

    def kept(self, both_end_in_totals: bool) -> list[int]:
        """The lines that are names. If the last row and column `both_end_in_totals`, that is no chance."""
        names = self._lines.names
        candidates = [line for line, name in enumerate(names) if name not in self._lines.known]
        patterns = Counter(map(pattern, names))
        for line in candidates:
            # Demand 1, Demand 2 and so on are names, whatever their first word suggests.
            is_in_series = patterns[pattern(names[line])] > min(_LARGE_SERIES, len(names) / 2)
            if says_total(names[line]):
                self._sort_total(line)
            elif line == self._last and self.ends_in_totals and (both_end_in_totals or not names[line]):
                self._leave_out(line, "totals")
            elif says_figure(names[line]) or (suggests_figure(names[line]) and not is_in_series):
                self._sort_named(line)
            elif names[line] and (line == 0 or line > self._last - _LAST_LINES):
                self._sort_unknown(line)
        return [line for line in range(len(names)) if line not in self._figures]

    def _sort_total(self, line: int) -> None:
        """For a line that is called no more than Total or the like. Amid the names it may be one of them."""
        name = self._lines.names[line]
        is_amid_names = 0 < line < max(self._lines.plain, default=0)
        if self._is_total(line) or self._is_subtotal(line):
            self._leave_out(line, "totals")
        elif is_amid_names and "sub" not in name.casefold():
            self._sheet.note(f"{self._label(line)} is not the sum of the others, so it was read as a name")
        else:
            cause = f"{self._label(line)} is not the sum of the others: correct, remove or rename it"
            raise self._sheet.error(cause, *self._lines.places[line])

    def _sort_named(self, line: int) -> None:
        """For a line whose name says a figure, or has a word that suggests one."""
        figure = figure_in(self._values[line], self._values[self._others(line)], named=True)
        if says_figure(self._lines.names[line]):
            if figure:
                self._leave_out(line, figure)
            elif self._is_subtotal(line):
                self._leave_out(line, "totals")
            else:
                self._ask(line, "is named like a total, an average or another such figure")
        elif figure == "totals" or self._is_subtotal(line):
            self._leave_out(line, "totals")
        elif figure and self._evidence(line) >= _CONVINCING_VALUES:
            self._ask(line, f"equals the {figure} of the others")

    def _sort_unknown(self, line: int) -> None:
        """For a line at either end whose name tells nothing, so that only its values can show a figure."""
        others = self._others(line)
        if line > 0:
            others = [other for other in others if other < line]
        figure = figure_in(self._values[line], self._values[others], named=False)
        if figure is None:
            return
        names = self._lines.names
        # Codes such as ATL and GES share a pattern by chance, but D3 surely belongs with D1 and D2.
        is_numbered = len(names[line]) == 1 or any(map(str.isdigit, names[line]))
        is_one_of_them = is_numbered and pattern(names[line]) in (pattern(names[other]) for other in others)
        needed = _CONVINCING_VALUES
        if line == self._last:
            needed = _CONVINCING_LAST_VALUES
        if self._evidence(line) >= needed and not is_one_of_them:
            self._ask(line, f"equals the {figure} of the others")
        elif line == self._last and figure == "totals":
            self._sheet.note(f"{self._label(line)} equals the sum of the others; remove it if it holds totals")

    def _others(self, line: int) -> list[int]:
        """The lines that this one could be worked out from."""
        return [other for other in self._lines.plain if other != line and other not in self._figures]

    def _is_total(self, line: int) -> bool:
        return self._adds_up(line, self._others(line))

    def _is_subtotal(self, line: int) -> bool:
        """Whether it adds up the lines since the figure before it."""
        start = max((figure for figure in self._figures if figure < line), default=-1)
        block = [other for other in self._others(line) if start < other < line]
        is_enough = len(block) > 1 or start >= 0
        return is_enough and self._evidence(line) > 0 and self._adds_up(line, block)

    def _adds_up(self, line: int, parts: list[int]) -> bool:
        totals, values = np.nan_to_num(self._values[line]), np.nan_to_num(self._values[parts])
        return bool(parts) and all(map(is_sum, totals, values.T))

    def _evidence(self, line: int) -> int:
        """How many of its values are above zero. Zeros match any figure of zeros, and so show nothing."""
        return int(np.count_nonzero(self._values[line] > 0))

    def _leave_out(self, line: int, figure: str) -> None:
        self._figures.add(line)
        self._sheet.note(f"{self._label(line)} holds {figure} and was left out")

    def _ask(self, line: int, sign: str) -> None:
        """Stop at a doubtful line, unless the user has already said to keep such lines."""
        if self._keep_flag is None:
            self._sheet.note(f"{self._label(line)} {sign}, and was read as a name because of --layout")
            return
        cause = f"{self._label(line)} {sign}: remove it if it is one, or give {self._keep_flag} if it is a name"
        raise self._sheet.error(cause, *self._lines.places[line])

    def _label(self, line: int) -> str:
        return f"the {self._lines.kind} {self._lines.names[line]!r}"
