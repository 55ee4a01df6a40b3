"""`crossdock list`: all that can be named, or one method in full."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated

import typer

from crossdock.cli.options import flag
from crossdock.errors import InputError, choose

if TYPE_CHECKING:
    from crossdock.api.lookup import Found
    from crossdock.methods.descriptions import ParameterDescription
    from crossdock.methods.method import Method

_SETTINGS_OF_ALL = ("time_limit", "seed", "threads")
"""No method refuses these, so `Method.takes` does not list them."""


def listing(
    method: Annotated[
        str | None,
        typer.Argument(
            metavar="METHOD", help="A method or bound to explain, such as pts1, lp:M21 or your own FILE.py:NAME."
        ),
    ] = None,
    problem: Annotated[
        str | None,
        flag(
            None, "KIND", "Show only the methods for this problem: doors, flexible, rows, trucks, schedule or routing."
        ),
    ] = None,
) -> None:
    """Show the methods, bounds, inequalities, variants, configs and solvers, or explain one method."""
    from crossdock.kind import KINDS, kind_named

    kinds = list(KINDS) if problem is None else [kind_named(problem).name]
    if method is None:
        _list_all(kinds)
    else:
        _explain(method, kinds)


def _list_all(kinds: list[str]) -> None:
    from crossdock.cli.screen import print_definitions, print_wrapped
    from crossdock.experiments.config import shipped
    from crossdock.kind import KINDS
    from crossdock.methods import methods
    from crossdock.solvers.lookup import SOLVERS, version_of_solver

    sections = {f"Methods for {kind}": _summaries(methods(kind)) for kind in kinds}
    for kind in kinds:
        own = KINDS[kind]
        lps = {"lp:MODEL": "the LP relaxation of any model but Q"} if own.formulations() else {}
        sections[f"Bounds for {kind}"] = lps | _summaries(own.bounds)
        for heading, functions in (("Inequalities", own.families), ("Variants", own.variants)):
            first_lines = {name: (function.__doc__ or "").partition("\n")[0] for name, function in functions.items()}
            sections[f"{heading} for {kind}"] = first_lines
    sections["Your own, wherever a name goes"] = {
        "FILE.py:NAME": "a Formulation, @heuristic, @lower_bound, variant or family of inequalities in your file"
    }
    sections["Configs, with their profiles"] = {name: ", ".join(profiles) for name, profiles in shipped().items()}
    sections["Solvers, with their versions"] = {name: version_of_solver(name) or "not installed" for name in SOLVERS}
    for heading, definitions in sections.items():
        if definitions:
            print_definitions(heading, definitions)
            print()
    print_wrapped("`crossdock list METHOD` explains the parameters of a method or a bound.")


def _summaries(table: "Mapping[str, Method]") -> dict[str, str]:
    return {name: method.summary for name, method in table.items()}


def _explain(wanted: str, kinds: list[str]) -> None:
    """Explain what goes by the name `wanted`, for each of these `kinds` of problem that has it."""
    from crossdock.cli.screen import print_wrapped, working
    from crossdock.scripts.references import is_reference

    if is_reference(wanted):
        with working():
            matches = _users_own(wanted, kinds)
    else:
        matches = _built_in(wanted, kinds)
    for number, (kind, found) in enumerate(matches.items()):
        if number > 0:
            print()
        _print_method(found, kind)
    if len(matches) > 1:
        print()
        print_wrapped(f"To see only one of these, add --problem and one of {', '.join(matches)}.")


def _built_in(wanted: str, kinds: list[str]) -> "dict[str, Found]":
    """The methods or bounds of this name, by their kind of problem."""
    from crossdock.api.lookup import find, names_of

    names_by_kind = {kind: [*names_of(kind, is_bound=False), *names_of(kind, is_bound=True)] for kind in kinds}
    name = choose(wanted, [name for names in names_by_kind.values() for name in names], "method")
    if name == "lp:Q":
        raise InputError("Q is not convex once relaxed, so lp:Q is no bound: use lp:M21")
    return {kind: find(name, kind) for kind, names in names_by_kind.items() if name in names}


def _users_own(reference: str, kinds: list[str]) -> "dict[str, Found]":
    """The one method that `FILE.py:NAME` stands for, under the words for the problems that it takes."""
    from crossdock.api.decorators import UsersMethod
    from crossdock.api.lookup import find

    found = find(reference, kinds[0])
    if found.formulation is not None:
        return {kinds[0]: found}
    if not isinstance(found.method, UsersMethod) or found.method.problem is None:
        return {"any problem": found}
    if found.method.problem not in kinds:
        raise InputError(f"{found.name} is for {found.method.problem}, and not for {kinds[0]}")
    return {found.method.problem: found}


def _print_method(found: "Found", kind: str) -> None:
    from crossdock.cli.screen import print_wrapped
    from crossdock.methods.descriptions import describe_parameters

    print_wrapped(f"{found.name}, a {'lower bound' if found.is_bound else 'method'} for {kind}")
    if found.method.summary:
        print_wrapped(found.method.summary, indent=2)

    print("\nShared settings that it takes:")
    for line in _shared_settings(found.method):
        print_wrapped(line, indent=2)
    if found.method.honours:
        print_wrapped(f"It honours {', '.join(sorted(found.method.honours))}.", indent=2)

    parameters = describe_parameters(found.method)
    if not parameters:
        print("\nIt has no parameters of its own.")
        return
    print("\nParameters, for --set NAME=VALUE:")
    for parameter in parameters:
        print_wrapped(_headline(parameter), indent=2)
        if parameter.meaning:
            print_wrapped(parameter.meaning, indent=6)


def _shared_settings(method: "Method") -> list[str]:
    """A line of the settings that it takes by default, and one of those that only other parameters give a use."""
    by_default = method.takes_with(method.parameters.model_construct())
    lines = [", ".join([*_SETTINGS_OF_ALL, *sorted(by_default)])]
    if others := method.takes - by_default:
        lines.append(f"with some parameters also {', '.join(sorted(others))}")
    return lines


def _headline(parameter: "ParameterDescription") -> str:
    """Such as `strategy (default: best; choices: best, first)`."""
    from crossdock.methods.descriptions import REQUIRED

    facts = [REQUIRED if parameter.default == REQUIRED else f"default: {parameter.default}"]
    if parameter.choices:
        facts.append(f"choices: {', '.join(parameter.choices)}")
    return f"{parameter.name} ({'; '.join(facts)})"
