"""Changing the door problem by a function of the user's."""

from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from crossdock.api.labels import label_of
from crossdock.errors import InputError, at
from crossdock.faults import is_ours, name_of
from crossdock.io.settings import name_and_settings
from crossdock.job import Family
from crossdock.kind import kind_of
from crossdock.problems.base import Problem
from crossdock.problems.doors.problem import DoorProblem
from crossdock.scripts.families import one_by_one, takes_parameter, variant_named

Variants = Family | str | Iterable[Family | str]
"""One variant or several. Each is a function, a built-in name or `FILE.py:NAME`, and a text may have parameters."""


class Variant(NamedTuple):
    """A variant that is ready to be run."""

    name: str
    """What results call it, without its parameters."""
    function: Family
    """`function(model, problem, **parameters)`."""
    parameters: Mapping[str, object]
    """Those that it was given."""

    def with_defaults(self, parameters: Mapping[str, object]) -> "Variant":
        """The variant with those of the `parameters` that it takes and does not have yet."""
        return self._replace(parameters={**self.taken_of(parameters), **self.parameters})

    def taken_of(self, parameters: Mapping[str, object]) -> dict[str, object]:
        """Those of the `parameters` that its function has."""
        return {name: value for name, value in parameters.items() if takes_parameter(self.function, name)}


def vary(problem: Problem, variant: Variants, **parameters: object) -> DoorProblem:
    """Change the door problem: add rows that a plan must keep, and terms that it must pay.

    A variant is a function `variant(model, problem, ...)`. The model has the 0-based sets `M`, `N`, `I` and `J`, and
    the variables `x[m, i]`, `y[n, j]` and their product `z[m, i, n, j]`. The function may add variables of its own. It
    yields linear rows, each alone or as a pair of a name and the row, and a `Cost` for each term of the cost.

    It is run once, here. The evaluator, the models and the checks then follow from what it has added.

    Args:
        problem: A plain dock. It may have variants already, and keeps them.
        variant: The function; or `balanced`, `congested` or `robust`; or `FILE.py:NAME`; or a list of several. A text
            may have parameters, as in `"balanced(spread=0.1)"`.
        **parameters: Each goes to the variants that have a keyword argument of its name.

    Returns:
        A problem like any other, with the same plans. Its `variants` are the names, and its `plain` is the dock
        without them.

    Raises:
        InputError: The problem is no plain dock, a name or a parameter is unknown, or your function fails or adds
            something that is not linear.

    Example:
        >>> def apart(model, problem, first=0, second=1):
        ...     for i in model.I:
        ...         yield f"door {i}", model.x[first, i] + model.x[second, i] <= 1
        >>> varied = cd.vary(cd.generate("5x3S30"), apart, second=2)
        >>> result = cd.solve(varied)
        >>> result.status, result.variants
        ('optimal', ('apart(second=2)',))
        >>> cd.check(varied, cd.DoorPlan([0, 1, 0, 2, 2], result.solution.outbound)).violations[-1]
        "the row 'door 0' of apart is broken by 1"
    """
    return varied(problem, variants_with(variant, parameters))


def variants_with(wanted: Variants, parameters: Mapping[str, object]) -> list[Variant]:
    """The variants that are `wanted`, each with its own parameters and those of the shared `parameters` that it takes.

    Raises:
        InputError: A name is unknown, a file cannot be run, or no variant has one of the parameters.
    """
    variants = [_variant(item, parameters) for item in one_by_one(wanted)]
    for name in parameters.keys() - {name for variant in variants for name in variant.parameters}:
        raise InputError(f"unknown parameter {name!r}: no variant has it")
    return variants


def varied(problem: Problem, variants: Iterable[Variant]) -> DoorProblem:
    """What `vary` gives for a `problem` and these `variants`."""
    from crossdock.formulations.doors.variants.recording import record  # only now: Pyomo is slow to load

    if not isinstance(problem, DoorProblem):
        raise InputError(f"variants are for a plain dock, and this is {kind_of(problem).in_words}")
    for name, function, parameters in variants:
        if unknown := [key for key in parameters if not takes_parameter(function, key)]:
            raise InputError(f"{name} has no parameter {unknown[0]!r}")
        with at(name) if is_ours(function) else nullcontext():  # a user's fault is shown at its line
            added = record(partial(function, **parameters), problem.plain, label_of(name, parameters))
        added = replace(added, minds_only_freight=is_ours(function))
        problem = problem.with_variation(problem.variation.beside(added) if problem.variation else added)
    return problem


def _variant(item: Family | str, shared: Mapping[str, object]) -> Variant:
    if isinstance(item, partial) and not item.args:
        name, function, own = name_of(item), item.func, dict(item.keywords)
    elif callable(item):
        name, function, own = name_of(item), item, {}
    else:
        function, own = variant_named(str(item))
        name = name_of(function) if is_ours(function) else name_and_settings(str(item))[0]
    variant = Variant(name, function, own)
    return variant._replace(parameters=own | variant.taken_of(shared))
