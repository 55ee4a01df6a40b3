from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options


def check_inequalities(
    inequalities: Annotated[list[str], typer.Argument(metavar="FILE.py:NAME...", help="Or built-in families.")],
    instances: Annotated[int, typer.Option(min=1, help="How many small instances to draw.")] = 200,
    model: Annotated[str, typer.Option(help="The model that the families are given.")] = "M20",
    seed: options.Seed = 0,
    out: Annotated[Path | None, typer.Option(help="Save the counterexample's instance.")] = None,
) -> None:
    """Test inequalities against every plan of many small instances."""
    import crossdock as cd
    from crossdock.cli.screen import working

    with working():
        validity = cd.check_inequalities(inequalities, instances=instances, model=model, seed=seed)
    print(validity)
    if out and validity.counterexample:
        cd.write(validity.counterexample.problem, out)
    if validity.verdict == "invalid":
        raise typer.Exit(options.NOTHING_FOUND)
