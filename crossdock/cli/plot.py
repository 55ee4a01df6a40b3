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
            "routing. The default is the problem's first. A saved result also has progress, and for doors with a "
            "start change and savings.",
        ),
    ] = None,
    force: options.Force = False,
) -> None:
    """Draw a plan, or its run's cost and bound over time."""
    import crossdock as cd
    from crossdock import plots
    from crossdock.api.completion import completed
    from crossdock.cli.screen import tell
    from crossdock.plots.report import PICTURES, pictures_of_a_run
    from crossdock.problems.doors.idle import as_it_stands
    from crossdock.problems.doors.loose import LoosePlan

    problem = instance.read()
    pictures = PICTURES[problem.kind]
    of_a_run = pictures_of_a_run(problem)
    kind = choose(kind or next(iter(pictures)), [*pictures, *of_a_run], "kind of picture")
    if kind in pictures:
        plan = instance.read_today(problem, solution)
        if isinstance(plan, LoosePlan):
            for note in plan.notes:
                tell(f"note: {note}")
            problem, plan = as_it_stands(problem, plan)
            plan, _ = completed(problem, plan)
        for violation in problem.evaluate(plan).violations[:_MOST_RULES_NAMED]:
            tell(f"note: the plan breaks a rule: {violation}")
        plots.save(pictures[kind].draw(problem, plan), out, force=force)
    elif solution.suffix.lower() == ".json":
        plots.save(of_a_run[kind](cd.read_result(solution)), out, force=force)
    else:
        raise InputError(f"{solution}: only a result saved as .json holds the progress of its run, and its start")
