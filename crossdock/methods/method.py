"""What the tables of names hold. A researcher's own method is the same kind of thing."""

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
AUTO = START | {"solver", "iterations", "target"}
MOVES = frozenset({"max_moves"})
ITERATIVE_BOUND = frozenset({"iterations", "no_improvement"})


def _no_count(problem: OwnProblem, seconds: float) -> int | None:
    """By default a method that runs as a start has no iteration count, whatever the `problem` and the `seconds`."""
    return None


def _declines_nothing(parameters: OwnParameters) -> frozenset[str]:
    """By default a method honours all of `takes`, whatever its `parameters`."""
    return frozenset()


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
    """Which it honours of `solver`, `start`, `max_moves`, `inequalities` and the stop rules other than time.

    `solve` refuses the others, so that no setting is silently ignored.
    """
    brief: Callable[[OwnProblem, float], int | None] = _no_count
    """`brief(problem, seconds)` gives its iterations as a start, if it would otherwise use all of those seconds."""
    declines: Callable[[OwnParameters], frozenset[str]] = _declines_nothing
    """`declines(parameters)` gives those of `takes` that it has no use for with these parameters."""

    @property
    def module(self) -> str:
        """The dotted name of the module in which `run` is written, also if that is a `functools.partial`."""
        function = getattr(self.run, "func", self.run)
        return str(function.__module__)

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
        """The settings that the method honours in one run: `takes`, less what it `declines`.

        Args:
            parameters: Those of the run, as `parse` gives them.
        """
        return self.takes - self.declines(parameters)
