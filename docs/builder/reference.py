"""The parts of the reference that are made from the code."""

import inspect
import os
import subprocess
import sys
from collections.abc import Callable
from importlib import import_module

import typer

from crossdock.cli.main import app
from crossdock.experiments.tables import escape_markdown
from crossdock.methods import METHODS, bounds, methods
from crossdock.methods.descriptions import ParameterDescription, describe_parameters
from tests.compatibility.interface import IN_THE_MANUAL, WHOLE_MODULES, members

_TERMINAL_COLUMNS = 80


def _api() -> str:
    """Every name that later releases keep, with its docstring."""
    names = {module: import_module(module).__all__ for module in WHOLE_MODULES} | IN_THE_MANUAL
    parts = []
    for module, own in names.items():
        parts.append(f"## {module}")
        for name in own:
            parts.append(f"```{{eval-rst}}\n{_directive(module, name)}\n```")
    return "\n\n".join(parts)


def _directive(module: str, name: str) -> str:
    item = getattr(import_module(module), name)
    if inspect.isclass(item):
        is_shown_elsewhere = module != "crossdock" and name in import_module("crossdock").__all__
        shown = f":members: {', '.join(members(item))}" if members(item) else ":no-members:"
        return f".. autoclass:: {module}.{name}\n   {shown}" + "\n   :no-index:" * is_shown_elsewhere
    if callable(item):
        return f".. autofunction:: {module}.{name}"
    # A docstring under a constant is only found in the module that defines it.
    return f".. py:data:: {module}.{name}\n\n   {_CONSTANTS[name]}"


_CONSTANTS = {
    "FORMULATIONS": "The blocks of each model for doors, by the model's name.",
    "THESIS_MODELS": "The names of the thesis's eleven linear models.",
    "VOUCHED": "By solver, the options under which its bound still counts. Each entry has their `names`.",
}


def _methods() -> str:
    """Each method's parameters. Methods that have the same parameters share a table."""
    parts = []
    for problem in METHODS:
        parts.append(f"## {problem.capitalize()}")
        by_table: dict[str, dict[str, str]] = {}
        for name, method in (methods(problem) | bounds(problem)).items():
            by_table.setdefault(_parameter_table(describe_parameters(method)), {})[name] = method.summary
        for table, summaries in by_table.items():
            parts.append(f"### {_heading(list(summaries))}")
            parts.append("\n".join(f"- `{name}`: {escape_markdown(summary)}" for name, summary in summaries.items()))
            parts.append(table)
    return "\n\n".join(parts)


def _heading(names: list[str]) -> str:
    most_named = 6
    if len(names) > most_named:
        return f"{names[0]} to {names[-1]}"
    return ", ".join(names)


def _parameter_table(parameters: list[ParameterDescription]) -> str:
    if not parameters:
        return "There are no parameters."
    rows = ["| Parameter | Default | Meaning |", "|---|---|---|"]
    for parameter in parameters:
        meaning = " ".join(parameter.meaning.split()).replace("|", r"\|")
        if parameter.choices:
            meaning += f" The choices are {', '.join(f'`{choice}`' for choice in parameter.choices)}."
        rows.append(f"| `{parameter.name}` | `{parameter.default}` | {meaning} |")
    return "\n".join(rows)


def _commands() -> str:
    """What `--help` prints for each command."""
    environment = os.environ | {"COLUMNS": str(_TERMINAL_COLUMNS), "NO_COLOR": "1", "PYTHONUTF8": "1"}
    parts = []
    for words in _command_lines(typer.main.get_command(app), []):
        arguments = [sys.executable, "-m", "crossdock", *words, "--help"]
        printed = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=True, env=environment).stdout
        parts.append(f"## {' '.join(['crossdock', *words])}\n\n```text\n{printed.strip()}\n```")
    return "\n\n".join(parts)


def _command_lines(command: object, words: list[str]) -> list[list[str]]:
    lines = [words]
    for name, child in getattr(command, "commands", {}).items():
        lines += _command_lines(child, [*words, name])
    return lines


GENERATED: dict[str, Callable[[], str]] = {"api": _api, "methods": _methods, "commands": _commands}
"""By the name in a page's mark `<!-- generated: NAME -->`, the function that writes the Markdown for that place."""
