"""A table as floats to paste into a paper. None is wider than the line or longer than a page."""

from itertools import groupby, product, takewhile, zip_longest
from typing import TYPE_CHECKING, NamedTuple

from crossdock.experiments.latex.fitting import column_pieces, line_pieces, needs_both_columns, wrapped, wrapped_heading
from crossdock.experiments.latex.text import caption, escape, number, paragraph, prose

if TYPE_CHECKING:
    from crossdock.experiments.tables import Table

_NEEDS = r"% Needs \usepackage{booktabs,graphicx}."
_USERS_COLUMNS = ("instance", "settings", "variant", "notes")
"""An instance that a user has named M20 is no model."""


class _Column(NamedTuple):
    """One column, ready to be set in any piece of its table."""

    group: str
    """The heading that it shares with its neighbours, if any."""
    heading: list[str]
    """The lines of its own heading, as LaTeX."""
    cells: list[list[str]]
    """The lines of each row's cell, as LaTeX."""
    letters: int
    """Its width."""
    alignment: str
    """Its letter in the preamble of `tabular`."""


def as_floats(table: "Table") -> str:
    """The LaTeX of `table`. Its later pieces keep the number of the first."""
    columns = [_column(table, place) for place in range(len(table.header))]
    lines, block_lines = _lines(table, columns)
    block_starts = {sum(block_lines[:block]) for block in range(len(block_lines))}
    labels = len(list(takewhile(lambda is_numeric: not is_numeric, table.numeric)))
    across = column_pieces([column.letters for column in columns], labels)

    floats: list[str] = []
    for chosen, down in product(across, line_pieces(block_lines)):
        body = []
        for line in down:
            if line in block_starts and line != down.start:
                body.append(r"\addlinespace[2pt]")
            body.append(_row([lines[line][place] for place in chosen]))
        floats.append(_float(table, [columns[place] for place in chosen], body, is_continued=bool(floats)))
    return "\n".join([_NEEDS, *floats]) + "\n"


def _groups(table: "Table") -> dict[str, str]:
    """The heading over each column that has one. One group alone says nothing, as when there is no published column."""
    groups: dict[str, str] = {}
    for heading, names in table.layout.groups.items():
        for name in set(names).intersection(table.header):
            groups.setdefault(name, heading)
    return groups if len(set(groups.values())) > 1 else {}


def _column(table: "Table", place: int) -> _Column:
    name, is_numeric = table.header[place], table.numeric[place]
    texts = [wrapped(row[place]) for row in table.cells]
    letters = max((len(line) for lines in texts for line in lines), default=0)
    group = _groups(table).get(name, "")
    heading = wrapped_heading(name.removeprefix(f"{group} "), letters)

    def typeset(line: str, row: int) -> str:
        if (row, place) in table.bold:
            return rf"\textbf{{{number(line)}}}"
        if is_numeric:
            return number(line)
        if name in _USERS_COLUMNS:
            return escape(line)
        return prose(line, table.layout.continuous_z)

    return _Column(
        group=group,
        heading=[prose(line, table.layout.continuous_z) for line in heading],
        cells=[[typeset(line, row) for line in lines] for row, lines in enumerate(texts)],
        letters=max(letters, *map(len, heading)),
        alignment="r" if is_numeric else "l",
    )


def _lines(table: "Table", columns: list[_Column]) -> tuple[list[tuple[str, ...]], list[int]]:
    """The lines of the body, in which a row with a long cell has several, and how many lines each block has."""
    lines: list[tuple[str, ...]] = []
    block_lines = []
    for block in table.blocks:
        before = len(lines)
        for row in block:
            lines += zip_longest(*(column.cells[row] for column in columns), fillvalue="")
        block_lines.append(len(lines) - before)
    return lines, block_lines


def _float(table: "Table", columns: list[_Column], body: list[str], is_continued: bool) -> str:
    continuous_z = table.layout.continuous_z
    title = caption(table.title, continuous_z) + (", continued." if is_continued else ".")
    alignments = "".join(column.alignment for column in columns)
    environment = "table*" if needs_both_columns([column.letters for column in columns]) else "table"
    lines = [
        rf"\begin{{{environment}}}",
        r"\addtocounter{table}{-1}" if is_continued else "",
        rf"\caption{{{' '.join([title, paragraph(table.warning)]).strip()}}}",
        rf"\label{{tab:{table.label}}}" if table.label and not is_continued else "",
        r"\smallskip\centering\footnotesize\setlength{\tabcolsep}{4pt}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignments}}}",
        r"\toprule",
        *_group_headings(columns),
        *_column_headings(columns),
        r"\midrule",
        *body,
        r"\bottomrule",
        r"\end{tabular}}",
        table.note and rf"\par\smallskip\parbox{{\linewidth}}{{{paragraph(table.note, continuous_z)}}}",
        rf"\end{{{environment}}}",
    ]
    return "\n".join(filter(None, lines))


def _group_headings(columns: list[_Column]) -> list[str]:
    """A line of headings and a line of rules. Even one group needs them, as its columns' names have lost its own."""
    if not any(column.group for column in columns):
        return []
    headings, rules = [], []
    first = 1
    for group, members in groupby(columns, lambda column: column.group):
        count = len(list(members))
        headings.append(rf"\multicolumn{{{count}}}{{c}}{{{escape(group)}}}")
        if group:
            rules.append(rf"\cmidrule(lr){{{first}-{first + count - 1}}}")
        first += count
    return [_row(headings), " ".join(rules)]


def _column_headings(columns: list[_Column]) -> list[str]:
    """Headings of fewer lines stand at the bottom."""
    height = max(len(column.heading) for column in columns)
    padded = [[""] * (height - len(column.heading)) + column.heading for column in columns]
    return [_row(list(line)) for line in zip(*padded, strict=True)]


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
