"""The flags that several commands share, and the exit codes."""

from pathlib import Path
from typing import Annotated

import typer
from typer.models import OptionInfo

from crossdock.cli.topics import DOORS, METHOD, MODELS, OUTPUT

NOTHING_FOUND = 1
"""The exit code when there is no plan or no bound, or when a check or a run fails."""
BAD_INPUT = 2
"""The exit code for a wrong file or argument."""
INTERRUPTED = 130
"""The exit code after Ctrl-C, as shells have it, and after SIGTERM."""


def flag(topic: str | None, metavar: str, text: str, least: int | None = None) -> OptionInfo:
    """A flag that takes a value and is named after its parameter.

    Args:
        topic: The heading under which the help lists it. None suits a command with few flags.
        metavar: What stands for the value in the help.
        text: What the help says of it.
        least: The smallest number that it accepts.
    """
    option: OptionInfo = typer.Option(metavar=metavar, help=text, min=least, rich_help_panel=topic)
    return option


def switch(topic: str | None, name: str, text: str) -> OptionInfo:
    """A flag of this `name` that takes no value. The help lists it under a `topic`, and says this `text` of it."""
    option: OptionInfo = typer.Option(name, help=text, rich_help_panel=topic)
    return option


Method = Annotated[str, flag(METHOD, "METHOD", "Run this method: a name from `crossdock list`, or FILE.py:NAME.")]
Variants = Annotated[
    list[str] | None,
    flag(
        DOORS,
        "VARIANT",
        "Change the problem: balanced, congested, robust or FILE.py:NAME. It may have parameters, as in "
        "'balanced(spread=0.1)'. Repeat the flag for several.",
    ),
]
Solver = Annotated[
    str | None,
    flag(METHOD, "NAME", "Use this solver: highs (the default), scip, gurobi, cplex, cbc or another that Pyomo knows."),
]
Seed = Annotated[int, flag(METHOD, "N", "Seed the random numbers with this.")]
Threads = Annotated[int, flag(METHOD, "N", "Use this many threads, where a method can use several.")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Set a parameter; `crossdock list METHOD` explains each. Repeat the flag for several.",
        rich_help_panel=METHOD,
    ),
]
BinaryZ = Annotated[bool, switch(MODELS, "--binary-z", "Make a door model's z binary instead of continuous.")]
Inequalities = Annotated[
    list[str] | None,
    flag(
        MODELS,
        "FAMILY",
        "Add a family of valid inequalities: a name from `crossdock list`, or FILE.py:NAME. "
        "It may have parameters, as in 'cuts.py:covers(size=2)'. Repeat the flag for several.",
    ),
]
Json = Annotated[bool, switch(OUTPUT, "--json", "Print JSON, and nothing else, on standard output.")]
Force = Annotated[
    bool, switch(OUTPUT, "--force", "Replace a file although work would be lost with it. An input is never replaced.")
]
Solution = Annotated[
    Path, typer.Argument(metavar="SOLUTION", help="A result that was saved as .json, or a table of a plan.")
]


def split_commas(values: list[str] | None) -> list[str]:
    """The names in the `values` of a repeated flag, each of which may list several with commas."""
    return [part.strip() for value in values or [] for part in value.split(",") if part.strip()]
