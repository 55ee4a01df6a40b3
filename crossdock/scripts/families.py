"""Families of valid inequalities, and variants: functions, built-in names, or `FILE.py:NAME`, with any parameters."""

import inspect
import json
from collections.abc import Iterable, Mapping
from functools import partial

from crossdock.errors import InputError, choose
from crossdock.io.settings import name_and_settings
from crossdock.job import Family
from crossdock.kind import KINDS
from crossdock.scripts.references import defines, is_reference, load_function, split

Inequalities = Family | str | Iterable[Family | str]

FOUND = "found"
"""The name of the family in a file that `discover` writes."""


def resolve(inequalities: Inequalities) -> tuple[Family, ...]:
    """The `inequalities`, which are one family or several in any of their spellings, as functions.

    Raises:
        InputError: A name is unknown, or a file cannot be run.
    """
    return tuple(item if callable(item) else _family_named(str(item)) for item in one_by_one(inequalities))


def one_by_one(functions: Inequalities) -> list[Family | str]:
    """The `functions`, which are one or several, as a list."""
    return [functions] if callable(functions) or isinstance(functions, str) else list(functions)


def variant_named(name: str) -> tuple[Family, dict[str, object]]:
    """The function that a variant's `name` stands for, and the parameters that the name gives.

    Raises:
        InputError: The name is unknown, or its file cannot be run.
    """
    bare, parameters = name_and_settings(name)
    if ":" in bare or is_reference(bare):
        return load_function(bare), parameters
    variants = {name: variant for kind in KINDS.values() for name, variant in kind.variants.items()}
    return variants[choose(bare, variants, "variant")], parameters


def takes_parameter(variant: Family, name: str) -> bool:
    """Whether a `variant` has the parameter of this `name`. Those are its arguments after the model and the problem."""
    arguments = list(inspect.signature(variant).parameters.values())
    takes_any = any(each.kind == each.VAR_KEYWORD for each in arguments)
    return takes_any or name in [each.name for each in arguments[2:]]


def reference_in(name: str) -> str | None:
    """The `FILE.py:NAME` in a family's `name`, if it comes from a user's file, whose name need not end in .py."""
    bare, _ = name_and_settings(name)
    if ":" in bare or is_reference(bare):
        return f"{bare}:{FOUND}" if bare.lower().endswith(".py") else bare
    return None


def parameters_of(family: Family) -> list[str]:
    """The names of the parameters of a `family`: its arguments that have a default, or can only be keywords."""
    arguments = inspect.signature(family).parameters.values()
    return [each.name for each in arguments if each.default is not each.empty or each.kind == each.KEYWORD_ONLY]


def with_parameters(name: str, parameters: Mapping[str, object]) -> str:
    """The `name` of a family with these `parameters`, as far as it does not set them itself."""
    bare, own = name_and_settings(name)
    words = [f"{key}={json.dumps(value)}" for key, value in (dict(parameters) | own).items()]
    return f"{bare}({', '.join(words)})" if parameters else name


def _family_named(name: str) -> Family:
    bare, parameters = name_and_settings(name)
    family: Family
    if reference := reference_in(name):
        family = _loaded(reference, bare)
    else:
        families = {name: family for kind in KINDS.values() for name, family in kind.families.items()}
        family = families[choose(bare, families, "family of inequalities")]
    if not parameters:
        return family
    try:
        inspect.signature(family).bind_partial(*_positions(family), **parameters)
    except TypeError as error:
        known = ", ".join(parameters_of(family)) or "none"
        raise InputError(f"{bare} {error} (its parameters: {known})") from None
    return partial(family, **parameters)


def _positions(family: Family) -> list[None]:
    """One stand-in each for the model, the problem and any LP solution, which no parameter may replace."""
    return [None] * (3 if "lp" in inspect.signature(family).parameters and "lp" not in parameters_of(family) else 2)


def _loaded(reference: str, as_written: str) -> Family:
    """Only a file from `discover` may be named alone. Any other gets the error for a missing name."""
    if reference != as_written and not defines(reference):
        split(as_written)
    return load_function(reference)
