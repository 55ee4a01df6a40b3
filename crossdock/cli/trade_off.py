"""`crossdock trade-off`: travel against one parameter of a variant."""

from dataclasses import replace
from functools import partial
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.cli.options import flag
from crossdock.cli.topics import METHOD, OUTPUT
from crossdock.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from crossdock.experiments.tables import Table


@takes_instance
def trade_off(
    instance: Instance,
    sweep: Annotated[
        str, flag(METHOD, "NAME=A,B,...", "Solve with each of these values of a parameter of the --variant.")
    ],
    method: options.Method = "auto",
    solver: options.Solver = None,
    time_limit: Annotated[
        float | None, flag(METHOD, "SECONDS", "Give each value this time. The default is 20.")
    ] = None,
    iterations: Annotated[int | None, flag(METHOD, "N", "Give each value this many iterations.")] = None,
    seed: options.Seed = 0,
    threads: options.Threads = 1,
    settings: options.Settings = None,
    plot: Annotated[Path | None, flag(OUTPUT, "FILE.png", "Draw the curve in this file.")] = None,
    json: options.Json = False,
    out: Annotated[Path | None, flag(OUTPUT, "FILE", "Save the table as .csv, .md or .tex.")] = None,
    force: options.Force = False,
) -> None:
    """Sweep one parameter of a variant, and show what each value costs in travel."""
    import crossdock as cd
    from crossdock.cli.outputs import check_outputs, check_table_name, rescuing
    from crossdock.cli.screen import print_table, working
    from crossdock.io.settings import parse_settings
    from crossdock.plots.style import picture_path, save

    name, equals, values = sweep.partition("=")
    if not equals or not instance.variants:
        raise InputError(
            "name a variant and the values of one parameter, as in --variant balanced --sweep spread=0.1,0.2"
        )
    check_table_name(out)
    plot = plot and picture_path(plot)
    problem = replace(instance, variants=()).read()
    check_outputs([out, plot], force, [method, *instance.variants])
    with working():
        table = cd.trade_off(
            problem,
            instance.variants,
            parse_settings([f"{name}=[{values.strip().removeprefix('[').removesuffix(']')}]"]),  # type: ignore[arg-type]
            method=method,
            solver=solver,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            parameters=parse_settings(settings),
        )
    try:
        if json:
            print(dumps(table.astype(object).where(table.notna(), None).to_dict("records"), indent=2))
        else:
            shown = _for_reading(table, problem.name)
            print_table(shown.header, shown.cells, shown.numeric)
    finally:  # a reader such as `head`, which closes the output early, must not lose the files
        with rescuing("trade-off.csv", partial(_save, table, problem.name)):
            if out:
                _save(table, problem.name, out, force)
            if plot:
                from crossdock.plots import plot_trade_off

                save(plot_trade_off(table), plot, force=force)
    if table.attrs["interrupted"]:
        raise typer.Exit(options.INTERRUPTED)
    if table["cost"].isna().all():
        raise typer.Exit(options.NOTHING_FOUND)


def _for_reading(table: "DataFrame", instance: str) -> "Table":
    from crossdock.experiments.tables import Table

    title = f"Travel against {table.columns[0]} on {instance}, with {' and '.join(table.attrs['variants'])}"
    is_all_travel = table.columns[2] == "cost"
    figures = table.drop(columns="cost") if is_all_travel else table
    figures = figures.astype({table.columns[0]: str})
    costs = dict.fromkeys(figures.columns[1:-3], ".8g")
    return Table(title, figures, formats=costs | {"gap": ".2%", "seconds": ".2f"})


def _save(table: "DataFrame", instance: str, path: Path, force: bool = False) -> None:
    from crossdock.cli.outputs import save_table
    from crossdock.experiments.tables import Table

    save_table(Table("", table) if path.suffix.lower() == ".csv" else _for_reading(table, instance), path, force)
