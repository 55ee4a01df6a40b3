"""From a built-in name, a user's object or `FILE.py:NAME` to a method. Everything that takes a method comes here."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from crossdock.api.decorators import UsersMethod, with_arguments
from crossdock.errors import InputError, NotApplicableError, choose
from crossdock.faults import name_of
from crossdock.formulations.doors.formulation import Formulation
from crossdock.job import Job, Outcome, Parameters
from crossdock.kind import KINDS, kind_of
from crossdock.methods.method import LP, Method
from crossdock.problems.base import VARIANT, Problem
from crossdock.scripts.references import is_reference, load

MethodLike = str | Method | Formulation
"""A built-in name, `FILE.py:NAME`, a `Formulation`, or a function under `@heuristic` or `@lower_bound`."""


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

    def run(self, problem: Problem, job: Job, parameters: Parameters) -> Outcome:
        """Call the method on `problem`, with its `job` and `parameters`.

        Raises:
            NotApplicableError: The instance has a rule that the method does not honour.
        """
        kind = kind_of(problem)

        if self.is_bound:
            # A user's bound is given the variants, and answers for them.
            knows_variants = isinstance(self.method, UsersMethod) or VARIANT in (self.method.honours or ())
            if problem.variants and not knows_variants:
                return kind.bound_with_variants(
                    problem, job, lambda plain, own: self.method.run(plain, own, parameters)
                )
        elif rules := unhonoured(self.method, problem):
            others = [name for name, method in kind.methods.items() if not unhonoured(method, problem)]
            others += ["the MIPs"] if kind.formulations() else []
            words = [f"the variant {' and '.join(problem.variants)}" if rule == VARIANT else rule for rule in rules]
            raise NotApplicableError(
                f"{self.name} does not honour {' or '.join(sorted(words))}; choose one that does: {', '.join(others)}"
            )
        return self.method.run(problem, job, parameters)


def unhonoured(method: Method, problem: Problem) -> frozenset[str]:
    """The rules of a `problem` that a `method` would not keep."""
    return problem.rules_in_force - (kind_of(problem).rules if method.honours is None else method.honours)


def find(wanted: MethodLike, kind: str) -> Found:
    """A method or a bound, whichever is `wanted`, for this `kind` of problem. A formulation stands for its MIP.

    Raises:
        InputError: The name is unknown, the file cannot be run, or the object is no method.
    """
    return _find(wanted, kind, "method", (False, True))


def find_method(wanted: MethodLike, kind: str) -> Found:
    """Like `find` of `wanted` and `kind`, for what `solve` takes. A bound is refused."""
    found = _find(wanted, kind, "method", (False,))
    if found.is_bound:
        raise InputError(f"{found.name} is a lower bound, and finds no plan: give it to bound or gaps")
    return found


def find_bound(wanted: MethodLike, kind: str) -> Found:
    """Like `find` of `wanted` and `kind`, for what `bound` takes. A formulation stands for its LP relaxation."""
    found = _find(wanted, kind, "bound", (True,))
    if found.formulation is not None:
        return _of_formulation(found.formulation, kind, is_lp=True)
    if isinstance(found.method, UsersMethod) and not found.is_bound:
        raise InputError(f"{found.name} is a heuristic, and proves no bound: give it to solve")
    return found._replace(is_bound=True)


def names_of(kind: str, is_bound: bool) -> list[str]:
    """The built-in names of a `kind` for `solve`, or for `bound` if `is_bound`."""
    own = KINDS[kind]
    if is_bound:
        return [*(LP + name for name in own.formulations()), *own.bounds]
    return [*own.methods, *own.formulations()]


def without_lp(name: str) -> str:
    """The `name` without the `lp:` that asks for a formulation's LP relaxation."""
    name = name.strip()
    return name[len(LP) :] if name.lower().startswith(LP) else name


def _find(wanted: MethodLike, kind: str, what: str, roles: tuple[bool, ...]) -> Found:
    """The `roles` are the values of `is_bound` that a built-in name may have. A message calls it `what`."""
    if not isinstance(wanted, str) or is_reference(wanted):
        return _users_own(wanted, kind)
    own = KINDS[kind]
    for is_bound in roles:  # before the formulations, which would load Pyomo
        table: Mapping[str, Method] = own.bounds if is_bound else own.methods
        for name in table:
            if name.lower() == wanted.strip().lower():
                return Found(name, table[name], is_bound)
    name = _choose(wanted, [name for is_bound in roles for name in names_of(kind, is_bound)], what, kind)
    is_lp = name.startswith(LP)
    return Found(name, own.method_of(own.formulations()[without_lp(name)], is_lp), is_lp)


def _choose(wanted: str, known: list[str], what: str, kind: str) -> str:
    """As `choose`. But a name that only the plain problem has is no slip on a variant of it, so the error says why."""
    if not known:
        raise InputError(f"there are no named bounds for {kind}; solve reports a bound and its gap")
    if plain := KINDS[kind].variant_of:
        own = {*names_of(kind, False), *names_of(kind, True)}
        for name in {*names_of(plain, False), *names_of(plain, True)} - own:
            if name.lower() == wanted.strip().lower():
                raise NotApplicableError(f"{name} cannot take {KINDS[kind].in_words}; choose from {', '.join(known)}")
    return choose(wanted, known, what)


def _users_own(wanted: MethodLike, kind: str) -> Found:
    """A user's object, or a reference to one. A reference is also the name, and an object brings its own."""
    item: object = wanted
    name = ""
    as_lp = False
    if isinstance(wanted, str):
        name = without_lp(wanted)
        as_lp = name != wanted.strip()
        item = load(name)

    if isinstance(item, Formulation):
        return _of_formulation(Formulation(*item, name=name or item.name), kind, as_lp)
    if as_lp:
        raise InputError(f"{LP} goes before a formulation, and {name} is none")
    if isinstance(item, partial) and isinstance(item.func, UsersMethod):
        item = with_arguments(item.func, item)
    if isinstance(item, UsersMethod):
        return Found(name or name_of(item.function), item, item.is_bound)
    if isinstance(item, Method):
        return Found(name or name_of(item.run), item, is_bound=False)
    raise InputError(
        f"{name or name_of(item)} is no method: put @crossdock.heuristic or @crossdock.lower_bound above a function, "
        "or make a crossdock.Formulation of blocks"
    )


def _of_formulation(formulation: Formulation, kind: str, is_lp: bool) -> Found:
    name = LP + formulation.name if is_lp else formulation.name
    return Found(name, KINDS[kind].method_of(formulation, is_lp), is_lp, formulation)
