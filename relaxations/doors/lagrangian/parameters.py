"""What a user can choose about the Lagrangian bound."""

import re
from collections.abc import Callable, Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import BeforeValidator, Field, InstanceOf, NonNegativeFloat, PlainValidator, model_validator

from crossdock.errors import choose
from crossdock.formulations.doors.formulation import Formulation
from crossdock.job import Parameters
from crossdock.scripts.references import is_reference

Function = Callable[..., object]
"""A block of a formulation, a family of inequalities, or an update rule."""

_BETWEEN_NAMES = re.compile(r",|(?<=\w)\s*\+(?=\s*\w)")
"""A comma, or a plus between two words. One in a path such as C++/mine.py is none."""


def _as_list(value: object) -> object:
    """One block, or a text such as `one_door_each+door_capacity`, stands for a list."""
    if isinstance(value, str):
        return [part.strip() for part in _BETWEEN_NAMES.split(value)]
    return [value] if callable(value) else value


def _rule(value: object, ours: Sequence[str], what: str) -> str | Function:
    """A user's function or its `FILE.py:NAME`, or else the name of one of `ours`."""
    if callable(value):
        return value
    if is_reference(value):
        return str(value)
    return choose(str(value), ours, what)


def _update(value: object) -> str | Function:
    return _rule(value, ("volume", "thesis"), "update")


def _repair(value: object) -> str | Function:
    return _rule(value, ("capacities", "none"), "repair")


def _start(value: object) -> str | tuple[float, ...]:
    """The name of a start, or the multipliers themselves."""
    if isinstance(value, str):
        return choose(value, ("duals", "zero"), "start for the multipliers")
    try:
        numbers = np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)  # which is refused below
    if numbers.ndim != 1 or not np.isfinite(numbers).all():
        raise ValueError("it must be duals, zero, or a list of finite numbers such as an earlier result's multipliers")
    return tuple(numbers.tolist())


class LagrangianParameters(Parameters):
    """The parameters of `lagrangian`. Without `model` and `dualise`, `relaxation` says what is priced."""

    model: InstanceOf[Formulation] | str | None = None
    """The formulation to relax: its name, `FILE.py:NAME` or a `Formulation`. Without one, it is M21."""
    dualise: Annotated[Sequence[str | Function], BeforeValidator(_as_list)] = ()
    """What to move from the model's rows into its cost: blocks, components or families of inequalities.

    Each is a name, a function or `FILE.py:NAME`. Without any, it is `lifted_capacity`.
    """
    relaxation: Literal["thesis", "nassief", "knapsacks"] = "thesis"
    """A ready-made choice in place of `model` and `dualise`.

    `thesis` prices the lifted capacities of M21. `nassief` prices those of M301, and its rows that tie z to x and y.
    `knapsacks` prices each door's whole knapsack in place of its capacity row, and is the strongest.
    """
    subproblem: Literal["auto", "solver"] = "auto"
    """What solves the relaxed model: `auto` takes compiled code where it can, and `solver` always a MIP solver."""
    update: Annotated[str | Function, PlainValidator(_update)] = "volume"
    """How the multipliers move: `volume` along an average of subgradients, or `thesis` along the latest.

    Your own rule is a function of the multipliers and a `Solved` that returns the next multipliers, or a class whose
    objects are such functions. It may be given as `FILE.py:NAME`.
    """
    multipliers: Annotated[str | Sequence[float], PlainValidator(_start)] = "duals"
    """The first multipliers: the `duals` of the LP relaxation, `zero`, or a list such as an earlier result's."""
    upper: Literal["pts1", "greedy"] | NonNegativeFloat = "pts1"
    """The cost of a known plan, which sets the length of the steps, or the heuristic that is to find one.

    `pts1` is a short tabu search, and `greedy` builds a single plan. The ascent ends if it reaches this cost.
    """
    repair: Annotated[str | Function, PlainValidator(_repair)] = "capacities"
    """How the subproblem's solutions become plans, which the tabu search then improves: `capacities`, or `none`.

    `capacities` moves the trucks that do not fit to their cheapest doors with room. Your own rule is a function of the
    problem and the arrays x and y that returns a plan or None. It may be given as `FILE.py:NAME`.
    """
    tail: float | None = Field(default=None, ge=0, lt=1)
    """The run ends once further work closes less than this share of the gap. Zero lets it go on.

    By default it is 0.01 with `update=volume`, unless you count the iterations, and else zero.
    """
    patience: int = Field(default=50, ge=1)
    """With `update=thesis`, the steps get shorter after so many iterations without a gain."""
    nodes: int | None = Field(default=None, ge=1, lt=2**62)
    """The most branch-and-bound nodes for one iteration. Fewer make it quicker and rougher, and never the bound wrong.

    Without a number, `thesis` and `knapsacks` fit it to the time limit, `nassief` takes 100,000 for each door, and a
    solver is limited only by time.
    """

    @model_validator(mode="after")
    def _one_way_to_choose(self) -> "LagrangianParameters":
        if self.relaxation != "thesis" and (self.model is not None or self.dualise):
            raise ValueError("give either relaxation, or model and dualise")
        if self.relaxation == "knapsacks" and self.subproblem == "solver":
            raise ValueError("the knapsacks are no rows of a model, so their subproblem cannot go to a solver")
        return self

    @property
    def is_built_in(self) -> bool:
        """Whether these ask for one of the compiled relaxations by name, which need no solver."""
        return self.model is None and not self.dualise and self.subproblem == "auto"
