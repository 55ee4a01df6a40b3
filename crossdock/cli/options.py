"""Arguments that several commands share."""

from typing import Annotated

import typer

Solver = Annotated[
    str | None, typer.Option(help="highs (the default), scip, gurobi, cplex, cbc, or another that Pyomo knows.")
]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Compiling, and a little building, come on top.")
]
Seed = Annotated[int, typer.Option(help="Of the random numbers.")]
Threads = Annotated[int, typer.Option(help="For methods that can use several.")]
BinaryZ = Annotated[bool, typer.Option("--binary-z", help="Make z binary instead of continuous.")]
Inequalities = Annotated[
    list[str] | None, typer.Option(metavar="FILE.py:NAME", help="Valid inequalities, or a built-in family. Repeatable.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, and nothing else, on standard output.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter of the method. Repeatable.")
]

NOTHING_FOUND = 1
INTERRUPTED = 130


def split_commas(values: list[str] | None) -> list[str]:
    return [part.strip() for value in values or [] for part in value.split(",") if part.strip()]
