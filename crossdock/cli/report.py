"""`crossdock report`: write an experiment's report, and print its headlines."""

from pathlib import Path
from typing import Annotated

import typer

from crossdock.errors import printable


def report(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="The folder in which `crossdock run` saved the runs.")
    ],
) -> None:
    """Rebuild an experiment's tables and figures from its saved runs."""
    from crossdock.cli.screen import print_table
    from crossdock.experiments.reports import write_report

    for item in write_report(folder).headlines:
        if isinstance(item, str):
            print(f"\n{printable(item)}")
            continue
        print("\n" + "\n".join(printable(line) for line in (item.title, item.warning) if line))
        print_table(item.header, item.cells, item.numeric)
    print(f"\nThe full report is {folder / 'report.md'}")
