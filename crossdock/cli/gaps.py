from json import dumps
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.errors import printable

_FORMATS = {"gap": ".2%", "seconds": ".2f", "bound": ".2f"}


@takes_instance
def gaps(
    instance: Instance,
    bounds: Annotated[list[str] | None, typer.Option(metavar="A,B,...", help="By default, those that fit.")] = None,
    upper: Annotated[float | None, typer.Option(metavar="COST", help="By default a heuristic finds one.")] = None,
    inequalities: options.Inequalities = None,
    solver: options.Solver = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="For all bounds; 60 by default.")] = None,
    seed: options.Seed = 0,
    threads: options.Threads = 1,
    json: options.Json = False,
) -> None:
    """Compute lower bounds and their gaps to an upper bound."""
    import crossdock as cd
    from crossdock.cli.screen import print_table, working
    from crossdock.experiments.tables import Table

    problem = instance.read()
    with working():
        table = cd.gaps(
            problem,
            options.split_commas(bounds) or None,
            upper=upper,
            inequalities=inequalities or (),
            solver=solver,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
        )
    if json:
        print(dumps(table.astype(object).where(table.notna(), None).to_dict("records"), indent=2))
    else:
        shown = Table("", table.drop(columns="note").rename(columns=lambda name: name.replace("_", " ")), "", _FORMATS)
        print_table(shown.header, shown.cells, shown.numeric)
        for row in table[table["note"] != ""].itertuples():
            print(printable(f"{row.name}: {row.note}"))
    if table.attrs["interrupted"]:
        raise typer.Exit(options.INTERRUPTED)
    if table.attrs["infeasible"] or table["bound"].isna().all():
        raise typer.Exit(options.NOTHING_FOUND)
