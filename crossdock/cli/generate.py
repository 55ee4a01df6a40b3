"""`crossdock generate`: a random instance."""

from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli.options import flag, switch


def generate(
    size: Annotated[
        str,
        typer.Argument(
            metavar="SIZE",
            help="The size, whose form also picks the problem: 20x10S5 or terminalL_60x45 for doors, "
            "rows_24x3 for a row layout, 50x10 for trucks with time windows, schedule_30x6 for trucks that may wait, "
            "or small_4x4P3 for routing.",
        ),
    ],
    seed: Annotated[int, flag(None, "N", "Draw the instance with this seed.")] = 0,
    density: Annotated[
        float | None, flag(None, "SHARE", "For a size like 20x10S5, give this share of all pairs a flow, and not 0.25.")
    ] = None,
    out: Annotated[
        Path | None, flag(None, "FILE", "Save the instance as .json, .txt or .cf, instead of printing it.")
    ] = None,
    force: Annotated[bool, switch(None, "--force", "Replace a read-only file.")] = False,
) -> None:
    """Draw an instance by the papers' recipe."""
    import crossdock as cd
    from crossdock.io.instances import as_json
    from crossdock.kind import kind_of

    problem = cd.generate(size, seed, density=density)
    if out:
        cd.write(problem, out, force=force)
    else:
        print(kind_of(problem).as_text(problem) or as_json(problem), end="")
