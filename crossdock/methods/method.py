"""What a kind's tables of names hold. Each method declares one, beside its function."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from crossdock.errors import InputError, from_validation
from crossdock.job import Job, Outcome, Parameters

OwnProblem = Any
"""The kind of problem that one method is for. A table holds methods for different kinds."""
OwnParameters = Any
"""The subclass of `Parameters` that one method declares."""

# The usual values of `Method.takes`.
START = frozenset({"start"})
MIP = START | {"solver", "inequalities"}
HEURISTIC = START | {"iterations", "no_improvement", "target"}
STEPWISE = START | {"solver", "iterations", "target"}
ITERATIVE_BOUND = frozenset({"iterations", "no_improvement"})
BOUND_ON_A_SOLVER = MIP - START

LP = "lp:"
"""In front of a formulation's name, this asks for its LP relaxation."""
AUTO_SUMMARY = "the default: search, a bound, and a proof if one is in reach"


def _no_count(problem: OwnProblem, seconds: float) -> int | None:
    """By default a method that runs as a start has no iteration count, whatever the `problem` and the `seconds`."""
    return None


def _declines_nothing(parameters: OwnParameters) -> frozenset[str]:
    """By default a method uses all of `takes`, whatever its `parameters`."""
    return frozenset()


def _needs_no_time(problem: OwnProblem) -> float:
    """By default a bound gives something useful on any `problem`, however short the time."""
    return 0.0


@dataclass(frozen=True)
class Method:
    """A way to find a plan or a bound, with what `solve` needs to know to call it."""

    run: Callable[[OwnProblem, Job, OwnParameters], Outcome]
    """The function `run(problem, job, parameters)` that carries it out."""
    summary: str
    """One line for `crossdock list`."""
    parameters: type[Parameters] = Parameters
    """The class of its own parameters. By default it has none."""
    takes: frozenset[str] = frozenset()
    """Which it uses of `solver`, `start`, `inequalities` and the stop rules other than time.

    `solve` refuses the others, so that no setting is silently ignored.
    """
    brief: Callable[[OwnProblem, float], int | None] = _no_count
    """`brief(problem, seconds)` gives its iterations as a start, if it would otherwise use all of those seconds."""
    declines: Callable[[OwnParameters], frozenset[str]] = _declines_nothing
    """`declines(parameters)` gives those of `takes` that it has no use for with these parameters."""
    honours: frozenset[str] | None = None
    """Which it keeps of an instance's `rules_in_force`. It is refused an instance with any other.

    A bound needs none, since a rule only takes plans away. But unless it states variants, it is run without those,
    and its value is corrected. A user's method states none, and gets its kind's `rules`.
    """
    mends: bool = False
    """Whether it sets out from a start that only breaks the rows of variants, which is the job's `broken_start`."""
    needs_seconds: Callable[[OwnProblem], float] = _needs_no_time
    """`needs_seconds(problem)` gives the time without which a bound is not worth running by default."""

    def parse(self, given: Parameters | Mapping[str, object] | None, **more: object) -> Parameters:
        """The method's parameters, checked and with their defaults.

        Args:
            given: Values by name, or an object of which only the values that were set count, or None.
            **more: Further values, which override those.

        Raises:
            InputError: A name is unknown, or a value is wrong. The message lists the method's parameters.
        """
        if isinstance(given, Parameters):
            given = {name: getattr(given, name) for name in given.model_fields_set}
        try:
            return self.parameters.model_validate({**(given or {}), **more})
        except ValidationError as error:
            known = ", ".join(self.parameters.model_fields) or "none"
            raise InputError(f"{from_validation(error, 'parameter')} (its parameters: {known})") from None

    def has_parameter(self, name: str) -> bool:
        """Whether the method has a certain parameter. A user's function that takes any keywords has them all.

        Args:
            name: The parameter's name.
        """
        return name in self.parameters.model_fields or self.parameters.model_config.get("extra") == "allow"

    def takes_with(self, parameters: Parameters) -> frozenset[str]:
        """The settings that the method uses in one run: `takes`, less what it `declines`.

        Args:
            parameters: Those of the run, as `parse` gives them.
        """
        return self.takes - self.declines(parameters)
