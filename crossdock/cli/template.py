import shlex
from pathlib import Path
from typing import Annotated

import typer

from crossdock.errors import choose

_ARGUMENTS = {
    "doors": ("{0} --start {0}", "{} --doors {} --rules {} --start {}"),
    "trucks": ("{}", "{} --flows {} --docks {}"),
}
"""For one workbook, and for CSV files."""


def template(
    target: Annotated[Path | None, typer.Argument(help="A folder for CSV files, or a workbook FILE.xlsx.")] = None,
    out: Annotated[Path, typer.Option(help="The same, as a flag.")] = Path(),
    problem: Annotated[str, typer.Option(help="doors, or trucks with time windows.")] = "doors",
) -> None:
    """Write a small dock's tables, to fill in with your own."""
    from crossdock.io.template import write_template

    problem = choose(problem, _ARGUMENTS, "problem")
    paths = [shlex.quote(str(path)) for path in write_template(target or out, problem)]
    tables = _ARGUMENTS[problem][len(paths) > 1].format(*paths)
    print(f"Wrote {', '.join(paths)}. Try:\n  crossdock solve {tables} --report plan.html")
