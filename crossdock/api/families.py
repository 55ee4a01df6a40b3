"""Families of valid inequalities: functions, built-in names, or `FILE.py:NAME`."""

from collections.abc import Iterable

from crossdock.errors import choose
from crossdock.job import Family
from crossdock.kind import KINDS
from crossdock.scripts.references import is_reference, load_function

Inequalities = Family | str | Iterable[Family | str]


def resolve(inequalities: Inequalities) -> tuple[Family, ...]:
    """The `inequalities`, which are one family or several in any of their spellings, as functions.

    Raises:
        InputError: A name is unknown, or a file cannot be run.
    """
    if callable(inequalities) or isinstance(inequalities, str):
        inequalities = [inequalities]
    return tuple(item if callable(item) else _named(str(item)) for item in inequalities)


def names_a_file(name: str) -> bool:
    """Whether a family of this `name` comes from a user's file, whose name need not end in .py."""
    return ":" in name or is_reference(name)


def _named(name: str) -> Family:
    if names_a_file(name):
        return load_function(name)
    families = {name: family for kind in KINDS.values() for name, family in kind.families.items()}
    return families[choose(name, families, "family of inequalities")]
