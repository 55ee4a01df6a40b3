"""`crossdock template`: example tables for a planner."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli.options import flag, switch
from crossdock.errors import choose


def template(
    target: Annotated[
        Path | None,
        typer.Argument(
            metavar="TARGET", help="A folder for CSV files, or a workbook FILE.xlsx. The default is this folder."
        ),
    ] = None,
    out: Annotated[Path, flag(None, "TARGET", "Give the target as a flag, as for the other commands.")] = Path(),
    problem: Annotated[
        str,
        flag(None, "KIND", "Write the tables for doors, trucks with time windows, a schedule, or a whole terminal."),
    ] = "doors",
    force: Annotated[bool, switch(None, "--force", "Replace files that exist.")] = False,
) -> None:
    """Write a small dock's tables, to fill in with your own."""
    from crossdock.io.files import as_path
    from crossdock.kind import KINDS

    templates = {name: each for kind in KINDS.values() for name, each in kind.templates().items()}
    chosen = templates[choose(problem, templates, "problem")]
    paths = [shlex.quote(str(path)) for path in chosen.write(as_path(target or out), force)]
    tables = (chosen.solve_a_workbook if len(paths) == 1 else chosen.solve_csv_files).format(*paths)
    print(f"Wrote {', '.join(paths)}. Try:\n  crossdock solve {tables} --report plan.html")
