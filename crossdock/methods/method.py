"""What the tables of names hold. A researcher's own method is the same kind of thing."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from crossdock.errors import InputError, from_validation
from crossdock.job import Job, Outcome, Parameters

START = frozenset({"start"})
MIP = START | {"solver", "inequalities"}
HEURISTIC = START | {"iterations", "no_improvement", "target"}
AUTO = START | {"solver", "iterations", "target"}
ITERATIVE_BOUND = frozenset({"iterations", "no_improvement"})


@dataclass(frozen=True)
class Method:
    """A way to find a plan or a bound. `run(problem, job, parameters)` carries it out."""

    run: Callable[[Any, Job, Any], Outcome]
    summary: str
    parameters: type[Parameters] = Parameters
    takes: frozenset[str] = frozenset()
    """Which it honours of solver, start, inequalities, iterations, no_improvement and target."""
    brief: Callable[[Any, float], int | None] = lambda problem, seconds: None
    """Its iterations as a start, for a method that would otherwise use all the time."""
    declines: Callable[[Any], frozenset[str]] = lambda parameters: frozenset()
    """Those of `takes` that it has no use for with certain parameters."""

    @property
    def module(self) -> str:
        return str(getattr(self.run, "func", self.run).__module__)

    def parse(self, given: Parameters | Mapping[str, object] | None, **more: object) -> Parameters:
        """The method's parameters, from those that are `given` and `more`. Raises an `InputError` at a wrong one."""
        if isinstance(given, Parameters):
            given = {name: getattr(given, name) for name in given.model_fields_set}
        try:
            return self.parameters.model_validate({**(given or {}), **more})
        except ValidationError as error:
            known = ", ".join(self.parameters.model_fields) or "none"
            raise InputError(f"{from_validation(error, 'parameter')} (its parameters: {known})") from None

    def has_parameter(self, name: str) -> bool:
        """A user's function with `**keywords` has any."""
        return name in self.parameters.model_fields or self.parameters.model_config.get("extra") == "allow"

    def takes_with(self, parameters: Parameters) -> frozenset[str]:
        """The settings that it honours with these parameters."""
        return self.takes - self.declines(parameters)
