from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli.instance import Instance, takes_instance
from crossdock.errors import InputError, choose


@takes_instance
def plot(
    instance: Instance,
    solution: Annotated[Path, typer.Argument(help="A saved result, or a table of a plan.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .png, .svg or .pdf file.")],
    kind: Annotated[
        str | None, typer.Option(help="Doors: dock, loads. Trucks: gantt, storage. Routing: gantt. All: progress.")
    ] = None,
) -> None:
    """Draw a plan, or its run's cost and bound over time."""
    import crossdock as cd
    from crossdock import plots
    from crossdock.plots.report import PICTURES

    problem = instance.read()
    pictures = PICTURES[problem.kind]
    kind = choose(kind or next(iter(pictures)), [*pictures, "progress"], "kind of picture")
    if kind != "progress":
        plots.save(pictures[kind].draw(problem, instance.read_plan(problem, solution)), out)
    elif solution.suffix.lower() == ".json":
        plots.save(plots.plot_progress(cd.read_result(solution)), out)
    else:
        raise InputError(f"{solution}: only a result saved as .json holds the progress of its run")
