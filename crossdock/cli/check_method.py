"""`crossdock check-method`: look for an instance on which a user's method is wrong."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.options import flag
from crossdock.cli.topics import METHOD, OUTPUT

_INSTANCES = "The instances"
_COUNTEREXAMPLE = Path("counterexample.json")


def check_method(
    method: Annotated[str, typer.Argument(metavar="FILE.py:NAME", help="The formulation, heuristic or bound to test.")],
    problem: Annotated[
        str | None,
        flag(
            _INSTANCES,
            "KIND",
            "Test on doors, flexible, rows, trucks, schedule or routing. The default is the method's own, or doors.",
        ),
    ] = None,
    instances: Annotated[int, flag(_INSTANCES, "N", "Draw this many small instances.", least=1)] = 100,
    variant: options.Variants = None,
    seed: options.Seed = 0,
    solver: options.Solver = None,
    time_limit: Annotated[float | None, flag(METHOD, "SECONDS", "Stop after this time on each instance.")] = None,
    iterations: Annotated[int | None, flag(METHOD, "N", "Stop after this many iterations on each instance.")] = None,
    settings: options.Settings = None,
    out: Annotated[
        Path | None, flag(OUTPUT, "FILE.json", f"Save the instance of a counterexample here, not as {_COUNTEREXAMPLE}.")
    ] = None,
    force: options.Force = False,
) -> None:
    """Test a method of your own against exhaustive search on many small instances."""
    import crossdock as cd
    from crossdock.cli.outputs import check_outputs, rescuing
    from crossdock.cli.screen import tell, working
    from crossdock.io.settings import parse_settings

    check_outputs([out], force, [method, *(variant or ())])
    with working():
        checked = cd.check_method(
            method,
            problem=problem,
            instances=instances,
            variants=variant or (),
            seed=seed,
            solver=solver,
            time_limit=time_limit,
            iterations=iterations,
            parameters=parse_settings(settings),
        )
    print(checked)
    if checked.counterexample:
        save = partial(cd.write, checked.counterexample.problem.plain, force=force)
        with rescuing(_COUNTEREXAMPLE.name, save):
            save(out or _COUNTEREXAMPLE)
        tell(f"wrote the instance to {out or _COUNTEREXAMPLE}" + (", without its variants" if variant else ""))
    if checked.verdict == "invalid":
        raise typer.Exit(options.NOTHING_FOUND)
