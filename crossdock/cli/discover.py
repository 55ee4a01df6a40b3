"""`crossdock discover`: facets that cut off an LP's solution."""

from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.cli.options import flag
from crossdock.cli.topics import METHOD, MODELS, OUTPUT
from crossdock.errors import printable


@takes_instance
def discover(
    instance: Instance,
    model: Annotated[str, flag(MODELS, "MODEL", "Cut off the solution of this model's LP.")] = "M21",
    inequalities: options.Inequalities = None,
    most: Annotated[int, flag(METHOD, "N", "Find at most this many groups for each kind of support.", least=1)] = 6,
    time_limit: Annotated[float, flag(METHOD, "SECONDS", "Stop the search after this time.")] = 45.0,
    seed: options.Seed = 0,
    out: Annotated[Path | None, flag(OUTPUT, "FILE.py", "Save the facets as a file for --inequalities.")] = None,
    force: options.Force = False,
) -> None:
    """Find facets of a small dock's polytope that cut off an LP's solution, as a hint at new inequalities."""
    import crossdock as cd
    from crossdock.cli.outputs import check_outputs
    from crossdock.cli.screen import tell, working
    from crossdock.problems.counts import counted

    problem = instance.read()
    check_outputs([out], force, [model, *(inequalities or ())])
    with working():
        found = cd.discover(
            problem,
            model,
            inequalities=inequalities or (),
            most=most,
            time_limit=time_limit,
            seed=seed,
            out=out,
            force=force,
        )
    print(printable(f"The LP of {model} on {problem.name} has the value {found.attrs['bound_without']:.2f}."))
    for number, group in enumerate(found.itertuples(), 1):
        print(f"\n{number}. {group.row}")
        print(f"   {counted(group.rows, 'facet')} of this form, on {group.support}. The LP gains {group.gain:.2f}.")
    if found.empty:
        print("No facet was found that cuts its solution off" + (", and nothing was written." if out else "."))
    else:
        print(f"\nWith all {found['rows'].sum()} the value is {found.attrs['bound']:.2f}.")
        print(
            printable(
                f"They are proved to be facets for {problem.name} only, and may be invalid on any other instance."
            )
        )
    if found.attrs["stop"] == "time":
        print("The time limit cut the search short, so a longer one may find more.")
    if out and not found.empty:
        tell(f"wrote {out}; use it with --inequalities {out}")
    if found.attrs["stop"] == "interrupted":
        raise typer.Exit(options.INTERRUPTED)
    if found.empty:
        raise typer.Exit(options.NOTHING_FOUND)
