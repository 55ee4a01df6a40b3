"""`crossdock repeat`: run a study again from its folder alone."""

import math
from contextlib import chdir
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.options import flag, switch
from crossdock.cli.run import carry_out
from crossdock.errors import InputError, printable

_MOST_LISTED = 10
"""Of the runs that differ."""


def repeat(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="The folder in which `crossdock run` saved a study, or a copy.")
    ],
    out: Annotated[Path | None, flag(None, "FOLDER", "Save the new runs here, or resume a repetition.")] = None,
    workers: Annotated[int | None, flag(None, "N", "Do this many runs at a time.", least=1)] = None,
    trust: Annotated[bool, switch(None, "--trust", "Run the scripts that the folder carries.")] = False,
) -> None:
    """Repeat a study from the config, scripts and instances that its folder carries, and compare the costs."""
    from crossdock.cli.screen import tell
    from crossdock.experiments import inputs
    from crossdock.experiments.repetition import compared
    from crossdock.experiments.requirements import differences
    from crossdock.experiments.runner import Experiment
    from crossdock.io.files import as_path, is_file, read_text

    folder = as_path(folder).absolute()
    home, out = folder / inputs.FOLDER, as_path(out or _unused_in(folder)).absolute()
    if not is_file(home / inputs.CONFIG):
        raise InputError(f"{folder}: carries no config; running its study again with `crossdock run` adds one")
    if out.resolve() == folder.resolve():
        raise InputError(f"{out}: holds the study itself, and the repetition needs another folder")
    if not trust and (script := next(home.rglob("*.py"), None)):
        raise InputError(f"{script}: would have to be run for this; if you trust its code, give --trust")
    if other := differences(read_text(home / inputs.REQUIREMENTS)):
        tell(f"The study had {', '.join(other)}. `pip install -r {home / inputs.REQUIREMENTS}` gets its versions.")
    with chdir(home):  # where the scripts' data files are
        experiment = Experiment.prepare(inputs.CONFIG, out=out, trust=trust)
        earlier = len(experiment.tasks) - len(experiment.pending())
        carry_out(experiment, workers, trust=False)  # what a study's own report function reads is not carried

    runs = compared(folder, out)
    differing = runs[~runs["is_same"]]
    print(f"\n{runs['is_same'].sum()} of the study's {len(runs)} runs have the same cost or bound again.")
    if earlier:
        print(f"{earlier} of the new runs were in {out} already, and were not run now.")
    if timed := differing["is_timed"].sum():
        print(f"{timed} of the others ended at their time limit, so they depend on the machine.")
    unexplained = differing[~differing["is_timed"]]
    for instance, method, settings, _, seed, before, now, *_ in unexplained.head(_MOST_LISTED).itertuples(index=False):
        figures = " and now ".join("none" if math.isnan(figure) else f"{figure:.12g}" for figure in (before, now))
        print(printable(f"differs: {method} {settings} on {instance}, seed {seed}: {figures}"))
    if len(unexplained):
        raise typer.Exit(options.NOTHING_FOUND)


def _unused_in(folder: Path) -> Path:
    """A new folder for a repetition. One that came with the study would pass for done."""
    places = (folder / f"repeated_{number}" for number in count(1))
    return next(place for place in places if not place.exists())
