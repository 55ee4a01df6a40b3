"""`crossdock solve`: run one method on one instance."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.cli.options import flag
from crossdock.cli.topics import METHOD, MODELS, OUTPUT
from crossdock.errors import InputError

if TYPE_CHECKING:
    from crossdock.api.solve import PlanLike
    from crossdock.problems.base import Problem
    from crossdock.result import Result


@takes_instance
def solve(
    instance: Instance,
    method: options.Method = "auto",
    solver: options.Solver = None,
    time_limit: Annotated[
        float | None, flag(METHOD, "SECONDS", "Stop after this time. Compiling, and a little building, come on top.")
    ] = None,
    iterations: Annotated[int | None, flag(METHOD, "N", "Stop a heuristic after this many iterations.")] = None,
    no_improvement: Annotated[
        int | None, flag(METHOD, "N", "Stop a heuristic after this many iterations without a better plan.")
    ] = None,
    target: Annotated[float | None, flag(METHOD, "COST", "Stop a heuristic once it has reached this cost.")] = None,
    seed: options.Seed = 0,
    threads: options.Threads = 1,
    start: Annotated[
        str | None, flag(METHOD, "METHOD|FILE", "Start from the plan in this file, or from one that this method finds.")
    ] = None,
    max_moves: Annotated[
        int | None, flag(METHOD, "N", "Give at most this many trucks another door than they have in the start.")
    ] = None,
    binary_z: options.BinaryZ = False,
    inequalities: options.Inequalities = None,
    separate: Annotated[
        str | None, flag(MODELS, "root|tree", "Call separators only before the branching, or also at the nodes.")
    ] = None,
    lazy: Annotated[
        list[str] | None,
        flag(MODELS, "FAMILY", "Add this family's rows once a solution breaks them. Repeat for several."),
    ] = None,
    settings: options.Settings = None,
    out: Annotated[
        Path | None, flag(OUTPUT, "FILE", "Save the plan as .csv or .xlsx, or the whole result as .json.")
    ] = None,
    report: Annotated[Path | None, flag(OUTPUT, "FILE.html", "Write a page with the plan and its pictures.")] = None,
    json: options.Json = False,
    force: options.Force = False,
) -> None:
    """Find a plan, and a bound where the method has one."""
    import crossdock as cd
    from crossdock.cli.outputs import check_outputs
    from crossdock.cli.screen import working
    from crossdock.io.files import as_path
    from crossdock.io.plans import check_plan_file
    from crossdock.io.settings import parse_settings
    from crossdock.io.versioned import dump_json
    from crossdock.scripts.references import is_reference

    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{report}: the name of a report must end in .html")
    problem = instance.read()
    plan_or_method: PlanLike | str | None = start
    if start and Path(start).suffix and not is_reference(start):
        plan_or_method = instance.read_today(problem, Path(start))
    check_outputs([report], force, [method, start, *(inequalities or ()), *(lazy or ())])
    if out:
        check_plan_file(problem, as_path(out), force)
    flags = {"binary_z": binary_z, "separate": separate, "lazy": lazy}
    parameters = parse_settings(settings) | {name: value for name, value in flags.items() if value}

    with working() as progress:
        result = cd.solve(
            problem,
            method,
            solver=solver,
            stop=cd.Stop(time_limit, iterations, no_improvement, target),
            seed=seed,
            threads=threads,
            start=plan_or_method,
            max_moves=max_moves,
            inequalities=inequalities or (),
            parameters=parameters,
            progress=progress,
        )

    # Printed first, so that a file that cannot be written does not lose the answer.
    try:
        print(dump_json(result.to_dict()).rstrip() if json else result, flush=True)
    finally:  # nor does a reader such as `head`, which closes the output early, lose the files
        _save(problem, result, out, report, force)
    if result.stop == "interrupted":
        raise typer.Exit(options.INTERRUPTED)
    if result.solution is None:
        raise typer.Exit(options.NOTHING_FOUND)


def _save(problem: "Problem", result: "Result", out: Path | None, report: Path | None, force: bool) -> None:
    """Write both files. One that is refused does not cost the other."""
    import crossdock as cd
    from crossdock.cli.outputs import rescuing
    from crossdock.cli.screen import tell

    with rescuing("result.json", partial(cd.write_result, result) if result.solution else None):
        try:
            if out and (result.solution or out.suffix.lower() == ".json"):
                cd.write_plan(problem, result, out, force=force)
            elif out:
                tell(f"there is no plan, so nothing was written to {out}")
        finally:
            if report:
                from crossdock.plots.report import write_report

                write_report(problem, result, report, force=force)
