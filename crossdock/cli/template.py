"""`crossdock template`: example tables for a planner."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli.options import flag, switch
from crossdock.errors import choose

_SOLVE_A_WORKBOOK = {"doors": "{0} --start {0}", "trucks": "{0}", "terminal": "{0} --start {0} --max-moves 10"}
"""For each problem, the arguments of `crossdock solve`, with a place for the workbook's path."""
_SOLVE_CSV_FILES = {
    "doors": "{} --doors {} --rules {} --start {}",
    "trucks": "{} --flows {} --docks {}",
    "terminal": "{} --doors {} --start {} --max-moves 10",
}
"""The same with a place for each file, in the order in which they are written."""


def template(
    target: Annotated[
        Path | None,
        typer.Argument(
            metavar="TARGET", help="A folder for CSV files, or a workbook FILE.xlsx. The default is this folder."
        ),
    ] = None,
    out: Annotated[Path, flag(None, "TARGET", "Give the target as a flag, as for the other commands.")] = Path(),
    problem: Annotated[
        str, flag(None, "KIND", "Write the tables for doors, for trucks with time windows, or of a whole terminal.")
    ] = "doors",
    force: Annotated[bool, switch(None, "--force", "Replace files that exist.")] = False,
) -> None:
    """Write a small dock's tables, to fill in with your own."""
    from crossdock.io.files import as_path
    from crossdock.io.template import write_template

    problem = choose(problem, _SOLVE_A_WORKBOOK, "problem")
    paths = [shlex.quote(str(path)) for path in write_template(as_path(target or out), problem, force=force)]
    arguments = _SOLVE_A_WORKBOOK if len(paths) == 1 else _SOLVE_CSV_FILES
    tables = arguments[problem].format(*paths)
    print(f"Wrote {', '.join(paths)}. Try:\n  crossdock solve {tables} --report plan.html")
