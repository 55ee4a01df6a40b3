"""What the manual offers its users, one a line. `python -m tests.compatibility.interface` adds the new ones."""

import dataclasses
import inspect
import re
from functools import cache
from importlib import import_module
from pathlib import Path

import typer
from pydantic import BaseModel

import crossdock
from crossdock.cli.main import app
from crossdock.experiments.config import Config, Group, shipped
from crossdock.experiments.reports import REPORTS
from crossdock.io.doors.tables import DockOptions
from crossdock.io.rows.tables import RowOptions
from crossdock.io.trucks.shift import ShiftOptions
from crossdock.methods import FAMILIES, METHODS, bounds, methods

LISTED = Path(__file__).with_name("interface.txt")
WHOLE_MODULES = ["crossdock", "crossdock.formulations", "crossdock.plots"]
IN_THE_MANUAL = {
    "crossdock.api.checking.findings": ["Counterexample", "MethodCheck"],
    "crossdock.api.lp": ["LpSolution"],
    "crossdock.experiments.document": ["Document"],
    "crossdock.experiments.cluster.executor": ["DaskExecutor"],
    "crossdock.experiments.executor": ["LocalExecutor"],
    "crossdock.experiments.reports": ["write_report"],
    "crossdock.experiments.runner": ["Experiment"],
    "crossdock.formulations.doors.blocks": [
        *("door_capacity", "lifted_capacity", "linear_cost", "one_door_each", "one_path_each", "quadratic_cost"),
        *("z_above_x_plus_y", "z_below_x_and_y", "z_sums_to_x_and_y"),
    ],
    "crossdock.formulations.doors.polytope.faces": ["Polytope"],
    "crossdock.job": ["Job"],
    "crossdock.problems.base": ["Evaluation"],
    "crossdock.problems.comparison": ["Comparison"],
    "crossdock.problems.routing.timetable": ["Timetable", "Trip", "Visit"],
    "crossdock.problems.schedule.replay": ["Replay"],
    "crossdock.relaxations.subgradient": ["Solved", "ascend"],
    "crossdock.solvers.run": ["run_solver"],
    "crossdock.solvers.vouched": ["VOUCHED"],
}
ONLY_RETURNED = {"Comparison", "Counterexample", "Document", "Evaluation", "Experiment", "Job", "LpSolution"}
ONLY_RETURNED |= {"MethodCheck", "Polytope", "Replay", "Result", "Timetable", "Trip", "Visit"}
"""Users are handed these, and make none."""


@cache
def _words_of_the_manual():
    """Those in its code, and in the examples of the docstrings. The page for contributors does not count."""
    root = Path(__file__).parents[2]
    pages = [root / "README.md", *(page for page in root.glob("docs/*.md") if page.name != "architecture.md")]
    texts = [page.read_text(encoding="utf-8") for page in pages]
    code = [piece for text in texts for piece in re.findall(r"```python.*?```|`[^`\n]+`", text, re.DOTALL)]
    code += [path.read_text(encoding="utf-8") for path in root.glob("examples/*.py")]
    docstrings = [getattr(crossdock, name).__doc__ for name in crossdock.__all__]
    code += [line for text in docstrings for line in text.splitlines() if ">>>" in line]
    return set(re.findall(r"\w+", " ".join(code)))


def members(owner):
    """The fields, properties and methods of a class that the manual names."""
    names = [field.name for field in dataclasses.fields(owner)] if dataclasses.is_dataclass(owner) else []
    for base in (base for base in owner.__mro__ if base.__module__.startswith("crossdock")):
        names += [*vars(base), *vars(base).get("__annotations__", ())]
    is_made_by_users = owner.__name__ not in ONLY_RETURNED and not issubclass(owner, Exception)
    arguments = inspect.signature(owner).parameters if is_made_by_users else ()
    offered = _words_of_the_manual().union(arguments)
    return [name for name in dict.fromkeys(names) if name in offered and not name.startswith("_")]


def interface():
    modules = {name: import_module(name).__all__ for name in WHOLE_MODULES} | IN_THE_MANUAL
    lines = {line for module, names in modules.items() for name in names for line in _python(module, name)}
    return lines | {*_names(), *_command("crossdock", typer.main.get_command(app))}


def _python(module, name):
    item, path = getattr(import_module(module), name), f"{module}.{name}"
    if not callable(item) or (inspect.isclass(item) and issubclass(item, Exception | BaseModel)):
        yield path
        return
    yield path if name in ONLY_RETURNED else _signature(path, item)
    for key in members(item) if inspect.isclass(item) else ():
        member = getattr(item, key, None)
        yield _signature(f"{path}.{key}", member) if inspect.isroutine(member) and callable(member) else f"{path}.{key}"


def _signature(path, function):
    signature = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty, default=... if callable(parameter.default) else parameter.default)
        if parameter.default is not parameter.empty
        else parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    return f"{path}{inspect.Signature(bare)}"


def _names():
    for kind in METHODS:
        for name, method in (methods(kind) | bounds(kind)).items():
            yield f"{kind} {name}({', '.join(sorted({*method.takes, *method.parameters.model_fields}))})"
    yield from (f"inequalities {name}" for name in FAMILIES)
    yield from (f"report {name}" for name in REPORTS)
    yield from (f"profile {name} {profile}" for name, profiles in shipped().items() for profile in profiles)
    yield from (f"config {key}" for key in Config.model_fields)
    yield from (f"config runs.{key}" for key in Group.model_fields)
    options = DockOptions, ShiftOptions, RowOptions
    yield from (f"read {field.name}=" for kind in options for field in dataclasses.fields(kind))


def _command(path, command):
    words = [parameter.opts[0] for parameter in command.params]
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    for given in (arguments, [argument for argument in arguments if argument.required]):
        yield " ".join([path, *(argument.opts[0].upper() for argument in given)])
    yield from (f"{path} {word}" for word in words if word.startswith("-"))
    for name, child in getattr(command, "commands", {}).items():
        yield from _command(f"{path} {name}", child)


def listed():
    return set(LISTED.read_text().splitlines())


if __name__ == "__main__":
    LISTED.write_text("".join(f"{line}\n" for line in sorted(listed() | interface())))
