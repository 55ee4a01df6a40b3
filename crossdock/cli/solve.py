from pathlib import Path
from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.errors import InputError


@takes_instance
def solve(
    instance: Instance,
    method: Annotated[str, typer.Option(help="A name from `crossdock list`, or FILE.py:NAME.")] = "auto",
    solver: options.Solver = None,
    time_limit: options.TimeLimit = None,
    iterations: Annotated[int | None, typer.Option(help="Stop a heuristic after so many.")] = None,
    no_improvement: Annotated[int | None, typer.Option(help="Stop after so many iterations without one.")] = None,
    target: Annotated[float | None, typer.Option(metavar="COST", help="Stop a heuristic at this cost.")] = None,
    seed: options.Seed = 0,
    threads: options.Threads = 1,
    start: Annotated[
        str | None, typer.Option(metavar="METHOD|FILE", help="A plan to start from, or a method that finds one.")
    ] = None,
    binary_z: options.BinaryZ = False,
    inequalities: options.Inequalities = None,
    settings: options.Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the plan as .csv or .xlsx, or the result as .json.")
    ] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a page with pictures.")] = None,
    json: options.Json = False,
) -> None:
    """Find a plan, and a bound where the method has one."""
    import crossdock as cd
    from crossdock.cli.screen import working
    from crossdock.io.plans import plan_suffix
    from crossdock.io.settings import parse_settings
    from crossdock.io.versioned import dump_json
    from crossdock.scripts.references import is_reference

    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{report}: the name of a report must end in .html")
    instance.protect(start, out, report)
    problem = instance.read()
    if out:
        plan_suffix(problem, out)
    is_a_plan = start and Path(start).suffix and not is_reference(start)
    with working() as progress:
        result = cd.solve(
            problem,
            method,
            solver=solver,
            stop=cd.Stop(time_limit, iterations, no_improvement, target),
            seed=seed,
            threads=threads,
            start=instance.read_plan(problem, Path(start)) if start and is_a_plan else start,
            inequalities=inequalities or (),
            parameters=parse_settings(settings) | ({"binary_z": True} if binary_z else {}),
            progress=progress,
        )
    # Printed first, so that a file that cannot be written does not lose the answer.
    print(dump_json(result.to_dict()).rstrip() if json else result)
    if out and (result.solution or plan_suffix(problem, out) == ".json"):
        cd.write_plan(problem, result, out)
    if report:
        from crossdock.plots.report import write_report

        write_report(problem, result, report)
    if result.stop == "interrupted":
        raise typer.Exit(options.INTERRUPTED)
    if result.solution is None:
        raise typer.Exit(options.NOTHING_FOUND)
