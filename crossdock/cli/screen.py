"""What the commands show. Progress goes to standard error, and no text is read as markup."""

import logging
import sys
import textwrap
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout

from crossdock.errors import printable
from crossdock.monitor import TracePoint

_SECONDS_BETWEEN_LINES = 0.5
"""The table of progress passes over points that come faster."""
_DIGITS = 7
"""A bound in that table has so many digits, or all those before its point."""
_TEXT_WIDTH = 79
"""Prose is wrapped to fit a terminal of 80 columns."""
_TABLE_WIDTH = 400
"""Wide enough never to cut a number short."""


def tell(message: str) -> None:
    """Print `message` on standard error, without anything that a terminal would act on."""
    print("\n".join(map(printable, message.splitlines())), file=sys.stderr, flush=True)


def print_wrapped(text: str, indent: int = 0) -> None:
    """Print `text` as a paragraph that fits the terminal, with `indent` spaces before each line."""
    _print_hanging(" " * indent, text)


def print_definitions(heading: str, definitions: Mapping[str, str]) -> None:
    """Print a `heading`, and under it each name in `definitions` with its text wrapped beside it."""
    print(f"{heading}:")
    width = max(map(len, definitions), default=0)
    for name, text in definitions.items():
        _print_hanging(f"  {name:<{width}}  ", text)


def _print_hanging(start: str, text: str) -> None:
    """Print `start` and then the `text`, whose later lines begin under its first."""
    lines = textwrap.wrap(printable(text), max(_TEXT_WIDTH - len(start), 1), break_on_hyphens=False)
    print(printable(start) + ("\n" + " " * len(start)).join(lines))


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> None:
    """Print a table on standard output, as wide as its cells need.

    Args:
        header: The columns' names.
        rows: The cells, as text.
        numeric: For each column, whether it holds numbers. Those stand at the right, under a name on two lines.
    """
    from rich import box  # only now: most commands print no table
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for name, is_numeric in zip(header, numeric, strict=True):
        if is_numeric:
            table.add_column(Text(name.replace(" ", "\n", 1)), justify="right")
        else:
            table.add_column(Text(name), justify="left")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=_TABLE_WIDTH, highlight=False)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def working() -> Iterator[Callable[[TracePoint], None]]:
    """Within this context, show the library's notices, and keep a script's prints off standard output.

    Yields:
        A function for the `progress` of `solve`, which prints a table of the cost and the bound over time.
    """
    last_shown: float | None = None

    def progress(point: TracePoint) -> None:
        nonlocal last_shown
        if last_shown is None:
            tell(f"{'seconds':>9} {'cost':>14} {'bound':>14} {'gap':>9}")
        elif time.monotonic() - last_shown < _SECONDS_BETWEEN_LINES:
            return
        last_shown = time.monotonic()
        tell(_progress_line(point))

    logger = logging.getLogger("crossdock")
    handler = logging.StreamHandler(sys.stderr)
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with redirect_stdout(sys.stderr):
            yield progress
    finally:
        logger.removeHandler(handler)


def _progress_line(point: TracePoint) -> str:
    cost = bound = gap = ""
    if point.objective is not None:
        cost = f"{point.objective:,.10g}"
    if point.bound is not None:
        bound = f"{point.bound:,.{max(_DIGITS, len(str(int(point.bound))))}g}"
        if point.objective:
            gap = f"{1 - point.bound / point.objective:.3%}"
    return f"{point.seconds:9.2f} {cost:>14} {bound:>14} {gap:>9}".rstrip()
