"""What the commands show. Progress goes to standard error, and no text is read as markup."""

import logging
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from crossdock.errors import printable
from crossdock.monitor import TracePoint

_SECONDS_BETWEEN_LINES = 0.5


def tell(message: str) -> None:
    print("\n".join(map(printable, message.splitlines())), file=sys.stderr, flush=True)


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool] = ()) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(header):
        right = index < len(numeric) and numeric[index]
        table.add_column(Text(name.replace(" ", "\n", 1) if right else name), justify="right" if right else "left")
    for row in rows:
        table.add_row(*map(Text, row))
    # Wide enough never to cut a number short.
    with (console := Console(width=400, highlight=False)).capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


@contextmanager
def working() -> Iterator[Callable[[TracePoint], None]]:
    """Show the library's notices, keep a script's prints off standard output, and offer a progress table."""
    shown = 0.0

    def progress(point: TracePoint) -> None:
        nonlocal shown
        if time.monotonic() - shown < _SECONDS_BETWEEN_LINES and shown:
            return
        if not shown:
            tell(f"{'seconds':>9} {'cost':>14} {'bound':>14} {'gap':>9}")
        shown = time.monotonic()
        cost, bound = ("" if value is None else f"{value:.10g}" for value in point[1:])
        gap = f"{1 - point.bound / point.objective:.3%}" if point.objective and point.bound is not None else ""
        tell(f"{point.seconds:9.2f} {cost:>14} {bound:>14} {gap:>9}".rstrip())

    logger, handler = logging.getLogger("crossdock"), logging.StreamHandler(sys.stderr)
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with redirect_stdout(sys.stderr):
            yield progress
    finally:
        logger.removeHandler(handler)
