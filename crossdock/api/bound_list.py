"""The bounds that `gaps` is asked for, each with its own parameters and a label that shows them."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from crossdock.api.labels import label_of
from crossdock.api.lookup import Found, MethodLike, find_bound
from crossdock.errors import InputError, at
from crossdock.formulations.doors.formulation import Formulation
from crossdock.io.settings import name_and_settings, split_list
from crossdock.job import Parameters
from crossdock.methods.method import Method
from crossdock.stopping import Stop

BoundLike = MethodLike | tuple[MethodLike, Mapping[str, object]]
"""A bound; or one with its own parameters, as a pair or as a text such as `lagrangian(update=thesis)`."""
Bounds = BoundLike | Iterable[BoundLike]

_COUNTS = ("iterations", "no_improvement")
"""These stop rules may stand among a bound's parameters."""


class Asked(NamedTuple):
    """One row of the table that is to come."""

    label: str
    """The bound's name, with the parameters that it was given."""
    found: Found
    """The bound itself."""
    parameters: Parameters
    """Its own parameters, checked."""
    stop: Stop
    """The counts that stood among those parameters. The time limit is added when it runs."""

    @property
    def takes(self) -> frozenset[str]:
        """The settings that the bound honours with its parameters."""
        return self.found.method.takes_with(self.parameters)


def bound_list(bounds: Bounds, shared: Mapping[str, object], kind: str) -> list[Asked]:
    """The bounds, checked and without repeats.

    Args:
        bounds: One bound or several. A text may list several with commas.
        shared: Parameters, each for the bounds that have it. A bound's own override them.
        kind: The kind of problem.

    Raises:
        InputError: A bound is unknown, a parameter is wrong, or none of the bounds has one that is shared.
    """
    listed: dict[str, Asked] = {}
    unused = set(shared)
    for wanted, own in map(_with_own_parameters, _each(bounds)):
        found = find_bound(wanted, kind)
        accepted = {name: value for name, value in shared.items() if _accepts(found.method, name)}
        unused -= accepted.keys()
        asked = _asked(found, accepted | own)
        # A plain name that comes twice is a repeat. Two objects or lists may differ, and only look alike in words.
        is_a_plain_name = isinstance(wanted, str) and not own
        if asked.label in listed and not is_a_plain_name:
            asked = asked._replace(label=f"{asked.label} #{len(listed) + 1}")
        listed[asked.label] = asked
    if unused:
        raise InputError(f"unknown parameter {min(unused)!r}: none of {', '.join(listed)} has it")
    return list(listed.values())


def _accepts(method: Method, name: str) -> bool:
    return method.has_parameter(name) or (name in _COUNTS and name in method.takes)


def _each(bounds: Bounds) -> list[BoundLike]:
    """The bounds one by one, however they were written."""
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
    """Part what was `given` into stop rules and parameters. A count that the bound declares itself is a parameter."""
    method = found.method
    stop_rules = method.takes.intersection(_COUNTS).difference(method.parameters.model_fields)
    counts = {name: value for name, value in given.items() if name in stop_rules}
    others = {name: value for name, value in given.items() if name not in stop_rules}
    with at(found.name):
        stop = Stop(**counts)  # type: ignore[arg-type]  # it checks them itself
        parameters = method.parse(others)
    return Asked(label_of(found.name, given), found, parameters, stop)
