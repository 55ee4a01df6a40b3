"""`crossdock check-inequalities`: look for a plan that a family of inequalities cuts off."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.options import flag, switch


def check_inequalities(
    inequalities: Annotated[
        list[str],
        typer.Argument(metavar="FAMILY...", help="The families to test: FILE.py:NAME, or names from `crossdock list`."),
    ],
    instances: Annotated[int, flag(None, "N", "Draw this many small instances.", least=1)] = 200,
    model: Annotated[str, flag(None, "MODEL", "Add the inequalities to this model.")] = "M20",
    seed: Annotated[int, flag(None, "N", "Draw the instances with this seed.")] = 0,
    out: Annotated[Path | None, flag(None, "FILE", "Save the instance of a counterexample here.")] = None,
    force: Annotated[bool, switch(None, "--force", "Replace a read-only file.")] = False,
) -> None:
    """Test inequalities against every plan of many small instances."""
    import crossdock as cd
    from crossdock.cli.outputs import check_outputs, rescuing
    from crossdock.cli.screen import working

    check_outputs([out], force, [*inequalities, model])
    with working():
        validity = cd.check_inequalities(inequalities, instances=instances, model=model, seed=seed)
    print(validity)
    if out and validity.counterexample:
        save = partial(cd.write, validity.counterexample.problem, force=force)
        with rescuing("counterexample.json", save):
            save(out)
    if validity.verdict in ("invalid", "untested"):
        raise typer.Exit(options.NOTHING_FOUND)
