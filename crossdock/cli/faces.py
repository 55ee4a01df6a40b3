"""`crossdock faces`: which rows of a family are facets of an instance's polytope."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.cli.options import flag
from crossdock.cli.topics import MODELS, OUTPUT
from crossdock.errors import InputError, printable

if TYPE_CHECKING:
    from pandas import DataFrame


@takes_instance
def faces(
    instance: Instance,
    inequalities: options.Inequalities = None,
    model: Annotated[str, flag(MODELS, "MODEL", "Give the families this model.")] = "M20",
    most: Annotated[int | None, flag(MODELS, "N", "Look at this many rows, spread evenly over all.", least=1)] = None,
    seed: options.Seed = 0,
    out: Annotated[Path | None, flag(OUTPUT, "FILE", "Save the table as .csv, .md or .tex.")] = None,
    force: options.Force = False,
) -> None:
    """Count a small dock's plans and dimension, and say which rows of some families are valid, and which are facets."""
    import crossdock as cd
    from crossdock.cli.outputs import check_outputs, check_table_name, rescuing, save_table
    from crossdock.cli.screen import working
    from crossdock.experiments.tables import Table
    from crossdock.problems.counts import counted

    check_table_name(out)
    if out and not inequalities:
        raise InputError("the table has a line for each row, so give a family with --inequalities")
    problem = instance.read()
    check_outputs([out], force, [model, *(inequalities or ())])
    polytope = cd.polytope(problem)
    print(printable(f"{problem.name} has {counted(polytope.size, 'plan')}, of dimension {polytope.dimension:,}."))
    if not inequalities:
        return
    with working():
        table = polytope.faces(inequalities, model=model, most=most, seed=seed)
    try:
        _print_faces(table)
    finally:  # a reader such as `head`, which closes the output early, must not lose the file
        if out:
            shown = Table("Faces of the polytope", table.astype(object).where(table.notna(), None))
            with rescuing("faces.csv", partial(save_table, shown)):
                save_table(shown, out, force)
    if table.empty or not table["valid"].all():
        raise typer.Exit(options.NOTHING_FOUND)


def _print_faces(table: "DataFrame") -> None:
    """A line for each row, whose text comes last as it can be long, and then a sentence for each family."""
    from crossdock.problems.counts import counted

    if table.empty:
        print("No row was yielded.")
        return
    print(f"{'valid':>5} {'tight':>16} {'dimension':>9} {'facet':>5}  row")
    for line in table.itertuples():
        valid, facet = ("yes" if flag else "no" for flag in (line.valid, line.facet))
        print(f"{valid:>5} {line.tight:>16,} {line.dimension if line.valid else '':>9} {facet:>5}  {line.row}")
    for family, own in table.groupby("family", sort=False):
        verdicts = f"{own['valid'].sum():,} valid and {own['facet'].sum():,} facet-defining"
        print(printable(f"{family}: {counted(len(own), 'row')}, {verdicts}."))
    if table.attrs["rows"] > len(table):
        print(f"These are a sample of {table.attrs['rows']:,} rows.")
