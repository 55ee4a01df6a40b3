"""`crossdock plot`: one picture of a plan or of a run."""

from pathlib import Path
from typing import Annotated

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.cli.options import flag
from crossdock.cli.topics import OUTPUT
from crossdock.errors import InputError, choose

_MOST_RULES_NAMED = 5
"""`crossdock check` lists them all."""


@takes_instance
def plot(
    instance: Instance,
    solution: options.Solution,
    out: Annotated[Path, flag(OUTPUT, "FILE", "Save the picture in this .png, .svg or .pdf file.")],
    kind: Annotated[
        str | None,
        flag(
            OUTPUT,
            "PICTURE",
            "Draw this picture: dock or loads for doors, dock for rows, gantt or storage for trucks, or gantt for "
            "a schedule and routing. The default is the problem's first. A saved result also has progress, and "
            "for doors with a start change and savings.",
        ),
    ] = None,
    force: options.Force = False,
) -> None:
    """Draw a plan, or its run's cost and bound over time."""
    import crossdock as cd
    from crossdock import plots
    from crossdock.api.solve import made_whole
    from crossdock.cli.screen import tell
    from crossdock.kind import kind_of
    from crossdock.plots.page import Page

    problem = instance.read()
    page = kind_of(problem).page() or Page()
    of_a_run = {"progress": lambda _, result: plots.plot_progress(result), **page.views_of_a_run}
    kinds = [*page.views, *of_a_run]
    kind = choose(kind or kinds[0], kinds, "kind of picture")
    if kind in page.views:
        today = made_whole(problem, instance.read_today(problem, solution))
        for note in today.notes:
            tell(f"note: {note}")
        for violation in today.evaluation.violations[:_MOST_RULES_NAMED]:
            tell(f"note: the plan breaks a rule: {violation}")
        plots.save(page.views[kind].draw(today.problem, today.plan), out, force=force)
    elif solution.suffix.lower() == ".json":
        plots.save(of_a_run[kind](problem, cd.read_result(solution)), out, force=force)
    else:
        raise InputError(f"{solution}: only a result saved as .json holds the progress of its run, and its start")
