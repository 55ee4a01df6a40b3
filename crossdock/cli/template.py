import shlex
from pathlib import Path
from typing import Annotated

import typer


def template(
    target: Annotated[Path | None, typer.Argument(help="A folder for CSV files, or a workbook FILE.xlsx.")] = None,
    out: Annotated[Path, typer.Option(help="The same, as a flag.")] = Path(),
) -> None:
    """Write a small dock's tables, to fill in with your own."""
    from crossdock.io.planner.template import write_template

    paths = [shlex.quote(str(path)) for path in write_template(target or out)]
    tables = (
        "{} --doors {} --rules {} --start {}".format(*paths) if len(paths) > 1 else "{0} --start {0}".format(*paths)
    )
    print(f"Wrote {', '.join(paths)}. Try:\n  crossdock solve {tables} --report plan.html")
