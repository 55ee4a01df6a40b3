from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options


def generate(
    size: Annotated[str, typer.Argument(help="Trucks, doors and percent slack, as in 20x10S5.")],
    seed: options.Seed = 0,
    out: Annotated[Path | None, typer.Option(help="A .json or text file. Without it, text is printed.")] = None,
) -> None:
    """Draw an instance by the papers' recipe."""
    import crossdock as cd
    from crossdock.io import doors_text

    problem = cd.generate(size, seed)
    if out:
        cd.write(problem, out)
    else:
        print(doors_text.dump(problem), end="")
