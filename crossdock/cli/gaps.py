"""`crossdock gaps`: lower bounds side by side."""

from functools import partial
from json import dumps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instances
from crossdock.cli.options import flag
from crossdock.cli.topics import METHOD, OUTPUT
from crossdock.errors import printable

if TYPE_CHECKING:
    from pandas import DataFrame

_FORMATS = {"gap": ".2%", "seconds": ".2f", "bound": ".2f"}
_STANDINGS = {
    "optimum": "The upper bound is the proved optimum.",
    "best found": "The upper bound is the best plan that was found, and is not proved optimal.",
    "given": "The upper bound was given, and is not proved optimal.",
}
"""By the column `upper_is`, what is said under a table whose rows agree on it."""


@takes_instances
def gaps(
    instance: list[Instance],
    bounds: Annotated[
        list[str] | None,
        flag(
            METHOD,
            "A,B,...",
            "Compute these bounds, and not all that fit the instance. "
            "Each may have parameters, as in 'lagrangian(update=thesis)'.",
        ),
    ] = None,
    upper: Annotated[
        float | None, flag(METHOD, "COST", "Measure the gaps to this cost. By default a heuristic finds one.")
    ] = None,
    inequalities: options.Inequalities = None,
    solver: options.Solver = None,
    time_limit: Annotated[
        float | None, flag(METHOD, "SECONDS", "Share this time among the bounds of an instance. The default is 60.")
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = 1,
    settings: options.Settings = None,
    plot: Annotated[Path | None, flag(OUTPUT, "FILE.png", "Draw the bounds over time in this file.")] = None,
    json: options.Json = False,
    out: Annotated[Path | None, flag(OUTPUT, "FILE", "Save the table as .csv, .md or .tex.")] = None,
    force: options.Force = False,
) -> None:
    """Compute lower bounds and their gaps to an upper bound, for one instance or several."""
    import crossdock as cd
    from crossdock.cli.outputs import check_outputs, check_table_name, rescuing
    from crossdock.cli.screen import working
    from crossdock.io.settings import parse_settings

    check_table_name(out)
    if plot:
        from crossdock.plots import plot_convergence, save
        from crossdock.plots.style import picture_path

        plot = picture_path(plot)
    problems = [each.read() for each in instance]
    check_outputs([out, plot], force, inequalities or ())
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
    try:
        if json:
            with_nulls = table.astype(object).where(table.notna(), None)  # JSON has no NaN
            print(dumps(with_nulls.to_dict("records"), indent=2))
        else:
            _print_gaps(table, is_one)
    finally:  # a reader such as `head`, which closes the output early, must not lose the files
        with rescuing("gaps.csv", partial(_save_gaps, table)):
            if out:
                _save_gaps(table, out, force)
            if plot:
                save(plot_convergence(table), plot, force=force)
    if table.attrs["interrupted"]:
        raise typer.Exit(options.INTERRUPTED)
    if table.attrs["infeasible"] or table["bound"].isna().all():
        raise typer.Exit(options.NOTHING_FOUND)


def _print_gaps(table: "DataFrame", is_one_instance: bool) -> None:
    """Print the table, and under it the notes, which are too long for a column."""
    from crossdock.cli.screen import print_table
    from crossdock.experiments.tables import Table

    shown = Table("", _figures(table), formats=_FORMATS)
    print_table(shown.header, shown.cells, shown.numeric)
    for row in table[table["note"] != ""].itertuples():
        subject = row.name if is_one_instance else f"{row.instance}, {row.name}"
        print(printable(f"{subject}: {row.note}"))
    for remark in _remarks(table):
        print(printable(remark))


def _save_gaps(table: "DataFrame", path: Path, force: bool = False) -> None:
    """CSV has every column in full. The forms for reading have the notes under the table, each once."""
    from crossdock.cli.outputs import save_table
    from crossdock.experiments.tables import Table

    notes = " ".join([*(f"Note: {note}." for note in table["note"].unique() if note), *_remarks(table)])
    for_reading = Table("Lower bounds and their gaps", _figures(table), notes, _FORMATS)
    save_table(Table("", table) if path.suffix.lower() == ".csv" else for_reading, path, force)


def _remarks(table: "DataFrame") -> list[str]:
    """Sentences on what the upper bound is, and on the bounds that have no row."""
    standings = table["upper_is"].dropna().unique()
    remarks = [_STANDINGS[standings[0]]] if len(standings) == 1 else []
    labels = table["name"] if "instance" not in table else table["instance"] + ": " + table["name"]
    left_out = table.attrs["left_out"]
    return remarks + [f"Left out {label}: {left_out[label]}." for label in left_out if label not in set(labels)]


def _figures(table: "DataFrame") -> "DataFrame":
    in_words = ["note", "upper_is"] if table["upper_is"].nunique() <= 1 else ["note"]
    return table.drop(columns=in_words).rename(columns=lambda name: name.replace("_", " "))
