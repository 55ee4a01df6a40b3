"""Arguments that several commands share."""

import tomllib
from typing import Annotated, Any

import typer

from crossdock.errors import InputError

Solver = Annotated[str | None, typer.Option(help="highs (the default) or scip.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", help="Building and compiling come on top.")]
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


def parse_settings(settings: list[str] | None) -> dict[str, Any]:
    """`gap=0.01` sets a parameter, and `options.presolve=off` an entry of one."""
    parsed: dict[str, Any] = {}
    for setting in settings or []:
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set {setting}: write NAME=VALUE")
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except ValueError:
            value = text
        name, dot, entry = name.partition(".")
        earlier = parsed.get(name)
        parsed[name] = (earlier if isinstance(earlier, dict) else {}) | {entry: value} if dot else value
    return parsed


def split_commas(values: list[str] | None) -> list[str]:
    return [part.strip() for value in values or [] for part in value.split(",") if part.strip()]
