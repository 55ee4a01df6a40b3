"""`crossdock report`: write an experiment's report, and print its headlines."""

from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli.options import switch
from crossdock.errors import printable


def report(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="The folder in which `crossdock run` saved the runs.")
    ],
    trust: Annotated[bool, switch(None, "--trust", "Run the report function that the folder names, if any.")] = False,
    force: Annotated[bool, switch(None, "--force", "Replace files of your own, and those that you edited.")] = False,
) -> None:
    """Rebuild an experiment's tables and figures from its saved runs."""
    from crossdock.cli.screen import print_table
    from crossdock.experiments.reports import write_report

    follows_a_sentence = False
    for item in write_report(folder, trust=trust, force=force).headlines:
        if isinstance(item, str):
            print(printable(item) if follows_a_sentence else f"\n{printable(item)}")
        else:
            print("\n" + "\n".join(printable(line) for line in (item.title, item.warning) if line))
            print_table(item.header, item.cells, item.numeric)
        follows_a_sentence = isinstance(item, str)
    print(f"\nThe full report is {folder / 'report.md'}")
