"""Which truck may use which dock: by their types, and by rules."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Bools
from crossdock.errors import InputError
from crossdock.problems import checks
from crossdock.problems.doors.rules import KINDS, DoorRule, Kind, allowed_doors

TYPES_OR_RULES, OPTIONAL_TRANSFERS, BUFFER = "types or rules", "Gelareh's objective", "a buffer"
"""What a shift may have beyond the paper's problem. A method says which of them it `honours`."""
EVERY_RULE = frozenset({TYPES_OR_RULES, OPTIONAL_TRANSFERS, BUFFER})

_BETWEEN_TYPES = re.compile(r"[,;|]")


@dataclass(frozen=True)
class DockRule:
    """A rule on one truck and one dock, for the `rules` of a `TruckProblem`, which checks it. All rules hold together.

    Args:
        truck: The truck's number, from 0.
        dock: The dock's number, from 0.
        kind: `fixed` if the truck must have the dock, and so cannot be turned away, or `forbidden` if it must not. A
            truck with `allowed` rules has the dock of one of them, or none.

    Example:
        >>> problem = cd.TruckProblem([[0, 60]], [], [[0, 1], [1, 0]], rules=[cd.DockRule(0, 1, "fixed")])
        >>> cd.check(problem, cd.TruckPlan([None])).violations
        ('truck 0 is fixed at dock 1, but is turned away',)
    """

    truck: int
    """The truck's number."""
    dock: int
    """The dock's number."""
    kind: Kind
    """`fixed`, `allowed` or `forbidden`."""


def checked_rules(rules: Iterable[DockRule], trucks: int, docks: int) -> tuple[DockRule, ...]:
    """The `rules` without repeats. Raises an `InputError` unless each is for one of so many `trucks` and `docks`."""
    checked = []
    for rule in rules:
        is_a_rule = isinstance(rule, DockRule) and rule.kind in KINDS
        if not (is_a_rule and _is_below(rule.truck, trucks) and _is_below(rule.dock, docks)):
            raise InputError(f"{rule} names a truck, dock or kind of rule that does not exist")
        checked.append(DockRule(int(rule.truck), int(rule.dock), rule.kind))
    return tuple(dict.fromkeys(checked))


def _is_below(number: object, count: int) -> bool:
    return isinstance(number, Integral) and 0 <= int(number) < count


def checked_types(given: Iterable[str | None] | None, name: str, count: int) -> tuple[str, ...]:
    """`count` texts from the types that are `given` for the argument `name`. An empty one fits all."""
    if given is None:
        return ("",) * count
    # pandas has NaN for an empty cell.
    texts = ("" if own is None or (isinstance(own, float) and math.isnan(own)) else str(own) for own in given)
    types = tuple(" ".join(text.split()) for text in texts)
    if isinstance(given, str) or len(types) != count:
        raise InputError(f"{name} must be a list of {count} texts")
    return types


def checked_fits(fits: ArrayLike | None, trucks: int, docks: int) -> Bools:
    """The matrix `fits` of so many `trucks` by so many `docks`. If it is None, all fit."""
    if fits is None:
        return np.broadcast_to(np.True_, (trucks, docks))
    checked: Bools = checks.shaped(fits, "fits", (trucks, docks), "trucks by docks") != 0
    checked.flags.writeable = False
    return checked


def allowed_by_rules(rules: Iterable[DockRule], trucks: int, docks: int) -> Bools:
    """A matrix of so many `trucks` by so many `docks`: whether the `rules` allow the pair."""
    return allowed_doors((DoorRule("", rule.truck, rule.dock, rule.kind) for rule in rules), trucks, docks)


def fitting_types(truck_types: Sequence[str], dock_types: Sequence[str]) -> Bools:
    """By truck and dock, whether the `truck_types` and the `dock_types` fit.

    They do if either is empty, or if the two share a type in any letter case. One text may list several.
    """
    of_trucks, truck_kinds = np.unique(truck_types, return_inverse=True)
    of_docks, dock_kinds = np.unique(dock_types, return_inverse=True)
    offered = list(map(_listed_in, of_docks))
    fits = np.array(
        [[not (needs and own) or bool(needs & own) for own in offered] for needs in map(_listed_in, of_trucks)]
    )
    return fits[np.ix_(truck_kinds, dock_kinds)]


def _listed_in(text: str) -> set[str]:
    parts = _BETWEEN_TYPES.split(unicodedata.normalize("NFKC", text))
    return {part.strip(" .").casefold() for part in parts} - {""}
