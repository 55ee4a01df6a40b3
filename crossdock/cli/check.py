"""`crossdock check`: evaluate a given plan."""

from typing import Annotated

import typer

from crossdock.cli import options
from crossdock.cli.instance import Instance, takes_instance
from crossdock.cli.options import flag
from crossdock.errors import printable

_LATE = "Late trucks"


@takes_instance
def check(
    instance: Instance,
    solution: options.Solution,
    delay: Annotated[
        float | None, flag(_LATE, "MINUTES", "Also replay a schedule with trucks that come this late on average.")
    ] = None,
    replays: Annotated[int | None, flag(_LATE, "N", "Replay it this often. The default is 1,000.")] = None,
    seed: Annotated[int | None, flag(_LATE, "N", "Seed the delays with this.")] = None,
    json: options.Json = False,
) -> None:
    """Give a plan's cost and every rule that it breaks, and how a schedule fares with late trucks."""
    import crossdock as cd
    from crossdock.cli.screen import tell
    from crossdock.io.versioned import dump_json
    from crossdock.problems.terms import Terms
    from crossdock.result import cost_in_parts

    problem = instance.read()
    evaluation = cd.check(problem, instance.read_today(problem, solution), delay=delay, replays=replays, seed=seed)
    for note in evaluation.notes:
        tell(f"note: {note}")
    if json:
        print(dump_json(evaluation.to_dict()), end="")
    else:
        terms = Terms.of(problem)
        print("cost", cost_in_parts(evaluation.cost, evaluation.parts, terms))
        if terms.units.quantity and (travel := terms.travel(evaluation.cost)):
            print(travel)
        for violation in evaluation.violations:
            print(printable(f"broken: {violation}"))
        if not evaluation.violations:
            print("feasible")
        for line in evaluation.further_lines():
            print(line)
    if not evaluation.feasible:
        raise typer.Exit(options.NOTHING_FOUND)
