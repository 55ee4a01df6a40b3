"""From a built-in name, a user's object or `FILE.py:NAME` to a method. Everything that takes a method comes here."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from crossdock.errors import InputError, NotApplicableError, choose
from crossdock.faults import name_of
from crossdock.formulations.doors.formulation import Formulation
from crossdock.methods.doors import lp_of, mip_of
from crossdock.methods.method import Method
from crossdock.methods.outside import OutsideMethod, with_arguments
from crossdock.methods.tables import bounds, methods
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.kinds import VARIANTS_OF_DOORS, in_words
from crossdock.scripts.references import is_reference, load

MethodLike = str | Method | Formulation
"""A built-in name, `FILE.py:NAME`, a `Formulation`, or a function under `@heuristic` or `@lower_bound`."""

LP = "lp:"
"""In front of a formulation's name, this asks for its LP relaxation."""


class Found(NamedTuple):
    """A method with the name under which its results go."""

    name: str
    """A built-in name in its proper spelling, the reference as it was written, or the name of the user's object."""
    method: Method
    """What is run."""
    is_bound: bool
    """Whether it is meant to give a bound, and not a plan."""
    formulation: Formulation | None = None
    """A user's formulation, if the method is its MIP or its LP."""


def find(wanted: MethodLike, kind: str) -> Found:
    """A method or a bound, whichever is `wanted`, for this `kind` of problem. A formulation stands for its MIP.

    Raises:
        InputError: The name is unknown, the file cannot be run, or the object is no method.
    """
    if not isinstance(wanted, str) or is_reference(wanted):
        return _outside(wanted, kind)
    known_bounds = bounds(kind)
    table = methods(kind) | known_bounds
    name = _choose(wanted, table, "method", kind)
    return Found(name, table[name], name in known_bounds)


def find_method(wanted: MethodLike, kind: str) -> Found:
    """Like `find` of `wanted` and `kind`, for what `solve` takes. A bound is refused."""
    if isinstance(wanted, str) and not is_reference(wanted):
        wanted = _choose(wanted, methods(kind), "method", kind)
    found = find(wanted, kind)
    if found.is_bound:
        raise InputError(f"{found.name} is a lower bound, and finds no plan: give it to bound or gaps")
    return found


def find_bound(wanted: MethodLike, kind: str) -> Found:
    """Like `find` of `wanted` and `kind`, for what `bound` takes. A formulation stands for its LP relaxation."""
    if isinstance(wanted, str) and not is_reference(wanted):
        if not bounds(kind):
            raise InputError(f"the named bounds are for doors; for {kind}, solve reports a bound and its gap")
        wanted = _choose(wanted, bounds(kind), "bound", kind)
    found = find(wanted, kind)
    if found.formulation is not None:
        return _lp(found.formulation)
    if isinstance(found.method, OutsideMethod) and not found.is_bound:
        raise InputError(f"{found.name} is a heuristic, and proves no bound: give it to solve")
    return found._replace(is_bound=True)


def without_lp(name: str) -> str:
    """The `name` without the `lp:` that asks for a formulation's LP relaxation."""
    name = name.strip()
    return name[len(LP) :] if name.lower().startswith(LP) else name


def _choose(wanted: str, known: Collection[str], what: str, kind: str) -> str:
    """As `choose`. But a name that only plain docks have is no slip on a variant of them, so the error says why."""
    if kind in VARIANTS_OF_DOORS:
        plain = methods(DoorProblem.kind) | bounds(DoorProblem.kind)
        for name in plain.keys() - methods(kind).keys() - bounds(kind).keys():
            if name.lower() == wanted.strip().lower():
                raise NotApplicableError(
                    f"{name} cannot take {VARIANTS_OF_DOORS[kind]}; choose from {', '.join(known)}"
                )
    return choose(wanted, known, what)


def _outside(wanted: MethodLike, kind: str) -> Found:
    """A user's object, or a reference to one. A reference is also the name, and an object brings its own."""
    item: object = wanted
    name = ""
    as_lp = False
    if isinstance(wanted, str):
        name = without_lp(wanted)
        as_lp = name != wanted.strip()
        item = load(name)

    if isinstance(item, Formulation):
        formulation = Formulation(*item, name=name or item.name)
        if kind != "doors":
            raise NotApplicableError(f"{formulation.name} is a formulation for doors, and this is {in_words(kind)}")
        if as_lp:
            return _lp(formulation)
        return Found(formulation.name, mip_of(formulation), is_bound=False, formulation=formulation)
    if as_lp:
        raise InputError(f"{LP} goes before a formulation, and {name} is none")
    if isinstance(item, partial) and isinstance(item.func, OutsideMethod):
        item = with_arguments(item.func, item)
    if isinstance(item, OutsideMethod):
        return Found(name or name_of(item.function), item, item.is_bound)
    if isinstance(item, Method):
        return Found(name or name_of(item.run), item, is_bound=False)
    raise InputError(
        f"{name or name_of(item)} is no method: put @crossdock.heuristic or @crossdock.lower_bound above a function, "
        "or make a crossdock.Formulation of blocks"
    )


def _lp(formulation: Formulation) -> Found:
    return Found(LP + formulation.name, lp_of(formulation), is_bound=True, formulation=formulation)
