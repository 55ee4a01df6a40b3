"""The bounds that `gaps` is asked for, each with its own parameters and a label that shows them."""

import json
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from crossdock.errors import InputError, at
from crossdock.faults import name_of
from crossdock.formulations.doors.formulation import Formulation
from crossdock.io.settings import name_and_settings, split_list
from crossdock.job import Parameters
from crossdock.methods import Method
from crossdock.methods.lookup import Found, MethodLike, find_bound
from crossdock.stopping import Stop

BoundLike = MethodLike | tuple[MethodLike, Mapping[str, object]]
"""A bound; or one with its own parameters, as a pair or as a text such as `lagrangian(update=thesis)`."""
Bounds = BoundLike | Iterable[BoundLike]

_COUNTS = ("iterations", "no_improvement")
"""These stop rules may stand among a bound's parameters."""
_MOST_SHOWN = 6
"""A longer list, such as one of multipliers, is not spelt out in a label."""


class Asked(NamedTuple):
    """One row of the table that is to come."""

    label: str
    found: Found
    parameters: Parameters
    stop: Stop

    @property
    def takes(self) -> frozenset[str]:
        """The settings that the bound honours with its parameters."""
        return self.found.method.takes_with(self.parameters)


def bound_list(bounds: Bounds, shared: Mapping[str, object], kind: str) -> list[Asked]:
    """The bounds, checked and without repeats.

    Args:
        bounds: One bound or several. A text may list several with commas.
        shared: Parameters, each for the bounds that have it. A bound's own go first.
        kind: The kind of problem.
    """
    listed: dict[str, Asked] = {}
    unused = set(shared)
    for wanted, own in map(_with_own_parameters, _each(bounds)):
        found = find_bound(wanted, kind)
        accepted = {*filter(found.method.has_parameter, shared), *found.method.takes.intersection(_COUNTS)}
        unused -= accepted
        asked = _asked(found, {name: value for name, value in shared.items() if name in accepted} | own)
        if asked.label in listed and (own or not isinstance(wanted, str)):  # two objects may look alike in words
            asked = asked._replace(label=f"{asked.label} #{len(listed) + 1}")
        listed[asked.label] = asked
    if unused:
        raise InputError(f"unknown parameter {min(unused)!r}: none of {', '.join(listed)} has it")
    return list(listed.values())


def _each(bounds: Bounds) -> list[BoundLike]:
    if isinstance(bounds, str):
        return list(split_list(bounds))
    if isinstance(bounds, Method | Formulation) or callable(bounds):
        return [bounds]
    listed: list[BoundLike] = list(bounds)  # type: ignore[arg-type]  # a pair is told apart below
    if len(listed) == 2 and isinstance(listed[1], Mapping):
        return [(listed[0], listed[1])]
    return listed


def _with_own_parameters(bound: BoundLike) -> tuple[MethodLike, dict[str, object]]:
    if isinstance(bound, str):
        return name_and_settings(bound)
    if isinstance(bound, Method | Formulation) or not isinstance(bound, tuple | list):
        return bound, {}
    if len(bound) != 2 or not isinstance(bound[1], Mapping):
        raise InputError('a bound with its own parameters is a pair, such as ("lagrangian", {"update": "thesis"})')
    return bound[0], dict(bound[1])


def _asked(found: Found, given: Mapping[str, object]) -> Asked:
    fields = found.method.parameters.model_fields
    counts = {name: given[name] for name in _COUNTS if name in given and name in found.method.takes - set(fields)}
    with at(found.name):
        stop = Stop(**counts)  # type: ignore[arg-type]  # it checks them itself
        parameters = found.method.parse({name: value for name, value in given.items() if name not in counts})
    words = ", ".join(f"{name}={_in_words(value)}" for name, value in given.items())
    return Asked(f"{found.name}({words})" if words else found.name, found, parameters, stop)


def _in_words(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Formulation):
        return value.name
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        items = list(value)
        return f"[{len(items)} values]" if len(items) > _MOST_SHOWN else f"[{', '.join(map(_in_words, items))}]"
    return name_of(value) if callable(value) else json.dumps(value, default=str)
