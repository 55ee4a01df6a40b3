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

_BETWEEN_NAMES = re.compile(r",|(?<=\w)\s*\+(?=\s*\w)")
"""A comma, or a plus between two words. One in a path such as C++/mine.py is none."""


def _as_list(value: object) -> object:
    """One block, or a text such as `one_door_each+door_capacity`, stands for a list."""
    if isinstance(value, str):
        return [part.strip() for part in _BETWEEN_NAMES.split(value)]
    return [value] if callable(value) else value


def _update(value: object) -> str | Function:
    if callable(value):
        return value
    return str(value) if is_reference(value) else choose(str(value), ("volume", "thesis"), "update")


def _start(value: object) -> str | tuple[float, ...]:
    if isinstance(value, str):
        return choose(value, ("duals", "zero"), "start for the multipliers")
    try:
        numbers = np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if numbers.ndim != 1 or not np.isfinite(numbers).all():
        raise ValueError("it must be duals, zero, or a list of finite numbers such as an earlier result's multipliers")
    return tuple(numbers.tolist())


class LagrangianParameters(Parameters):
    """Without `model` and `dualise`, the relaxation is the one that `relaxation` names."""

    model: InstanceOf[Formulation] | str | None = None
    """The formulation to relax; M21 if only `dualise` is given."""
    dualise: Annotated[Sequence[str | Function], BeforeValidator(_as_list)] = ()
    """The blocks, rows or families of inequalities to price; `lifted_capacity` if only `model` is given."""
    relaxation: Literal["thesis", "nassief"] = "thesis"
    subproblem: Literal["auto", "solver"] = "auto"
    """`auto` takes a compiled subproblem where there is one."""
    update: Annotated[str | Function, PlainValidator(_update)] = "volume"
    """`volume`, `thesis`, or a user's own rule: a function of the multipliers and a `Solved`, or a class of such."""
    multipliers: Annotated[str | Sequence[float], PlainValidator(_start)] = "duals"
    """Where they start: `duals`, `zero`, or a list of numbers."""
    upper: Literal["pts1", "greedy"] | NonNegativeFloat = "pts1"
    """The cost that steps aim at, or the heuristic that finds it."""
    patience: int = Field(default=50, ge=1)
    """N_max of the thesis's update."""
    nodes: int | None = Field(default=None, ge=1, lt=2**62)
    """After so many a subproblem is cut short. By default that is fitted to the time limit."""

    @model_validator(mode="after")
    def _one_way_to_choose(self) -> "LagrangianParameters":
        if self.relaxation != "thesis" and (self.model is not None or self.dualise):
            raise ValueError("give either relaxation, or model and dualise")
        return self

    @property
    def is_built_in(self) -> bool:
        """Whether these ask for one of the two compiled relaxations by name, which need no solver."""
        return self.model is None and not self.dualise and self.subproblem == "auto"
