from json import dumps
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instances
from crossdock.errors import printable

_FORMATS = {"gap": ".2%", "seconds": ".2f", "bound": ".2f"}
_BOUNDS_HELP = "By default, those that fit. Each may have parameters, as in 'lagrangian(update=thesis)'."


@takes_instances
def gaps(
    instance: list[Instance],
    bounds: Annotated[list[str] | None, typer.Option(metavar="A,B,...", help=_BOUNDS_HELP)] = None,
    upper: Annotated[float | None, typer.Option(metavar="COST", help="By default a heuristic finds one.")] = None,
    inequalities: options.Inequalities = None,
    solver: options.Solver = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For all the bounds of an instance; 60 by default.")
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = 1,
    settings: options.Settings = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png", help="Draw the bounds over time.")] = None,
    json: options.Json = False,
) -> None:
    """Compute lower bounds and their gaps to an upper bound, for one instance or several."""
    import crossdock as cd
    from crossdock.cli.screen import print_table, working
    from crossdock.experiments.tables import Table
    from crossdock.io.settings import parse_settings

    problems = [each.read() for each in instance]
    is_one = len(instance) == 1 and not instance[0].is_from_a_pattern
    with working():
        table = cd.gaps(
            problems[0] if is_one else problems,
            ",".join(bounds or []) or None,
            upper=upper,
            inequalities=inequalities or (),
            solver=solver,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            parameters=parse_settings(settings),
        )
    if json:
        print(dumps(table.astype(object).where(table.notna(), None).to_dict("records"), indent=2))
    else:
        shown = Table("", table.drop(columns="note").rename(columns=lambda name: name.replace("_", " ")), "", _FORMATS)
        print_table(shown.header, shown.cells, shown.numeric)
        for row in table[table["note"] != ""].itertuples():
            print(printable(f"{row.name}: {row.note}" if is_one else f"{row.instance}, {row.name}: {row.note}"))
    if plot:
        from crossdock.plots import plot_convergence, save

        save(plot_convergence(table), plot)
    if table.attrs["interrupted"]:
        raise typer.Exit(options.INTERRUPTED)
    if table.attrs["infeasible"] or table["bound"].isna().all():
        raise typer.Exit(options.NOTHING_FOUND)
