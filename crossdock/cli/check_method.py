from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options


def check_method(
    method: Annotated[str, typer.Argument(metavar="FILE.py:NAME", help="A formulation, a heuristic or a bound.")],
    problem: Annotated[str | None, typer.Option(help="doors (the default), trucks or routing.")] = None,
    instances: Annotated[int, typer.Option(min=1, help="How many small instances to draw.")] = 100,
    seed: options.Seed = 0,
    solver: options.Solver = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For each instance.")] = None,
    iterations: Annotated[int | None, typer.Option(help="For each instance.")] = None,
    settings: options.Settings = None,
    out: Annotated[Path, typer.Option(metavar="FILE.json", help="Where a counterexample's instance is saved.")] = Path(
        "counterexample.json"
    ),
) -> None:
    """Test a method of your own against exhaustive search on many small instances."""
    import crossdock as cd
    from crossdock.cli.screen import tell, working
    from crossdock.io.settings import parse_settings

    with working():
        checked = cd.check_method(
            method,
            problem=problem,
            instances=instances,
            seed=seed,
            solver=solver,
            time_limit=time_limit,
            iterations=iterations,
            parameters=parse_settings(settings),
        )
    print(checked)
    if checked.counterexample:
        cd.write(checked.counterexample.problem, out)
        tell(f"wrote the instance to {out}")
    if checked.verdict == "invalid":
        raise typer.Exit(options.NOTHING_FOUND)
