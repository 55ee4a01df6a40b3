from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli.instance import Instance, takes_instance
from crossdock.errors import InputError, choose


@takes_instance
def plot(
    instance: Instance,
    solution: Annotated[Path, typer.Argument(help="A saved result, or a table side, truck, door.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .png, .svg or .pdf file.")],
    kind: Annotated[str, typer.Option(help="dock, loads or progress.")] = "dock",
) -> None:
    """Draw the dock from above, the doors' loads, or cost and bound over time."""
    import crossdock as cd
    from crossdock import plots

    kind = choose(kind, ("dock", "loads", "progress"), "kind of picture")
    problem = instance.read()
    if kind != "progress":
        draw = plots.plot_dock if kind == "dock" else plots.plot_loads
        plots.save(draw(problem, instance.read_plan(problem, solution)), out)
    elif solution.suffix.lower() == ".json":
        plots.save(plots.plot_progress(cd.read_result(solution)), out)
    else:
        raise InputError(f"{solution}: only a result saved as .json holds the progress of its run")
