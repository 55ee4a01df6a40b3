from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options


def generate(
    size: Annotated[str, typer.Argument(help="Doors: 20x10S5. Trucks with time windows: 50x10. Routing: small_4x4P3.")],
    seed: options.Seed = 0,
    out: Annotated[Path | None, typer.Option(help="A .json, .txt or .cf file. Without it, it is printed.")] = None,
) -> None:
    """Draw an instance by the papers' recipe."""
    import crossdock as cd
    from crossdock.io.doors import text as doors_text
    from crossdock.io.instances import as_json

    problem = cd.generate(size, seed)
    if out:
        cd.write(problem, out)
    else:
        print(doors_text.dump(problem) if problem.kind == "doors" else as_json(problem), end="")
