"""What the tables of names hold."""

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


@dataclass(frozen=True)
class Method:
    run: Callable[[Any, Job, Any], Outcome]
    summary: str
    parameters: type[Parameters] = Parameters
    takes: frozenset[str] = frozenset()
    """Which it honours of solver, start, inequalities, iterations, no_improvement and target."""
    brief: Callable[[Any, float], int | None] = lambda problem, seconds: None
    """Its iterations as a start, for a method that would otherwise use all the time."""

    @property
    def module(self) -> str:
        return str(getattr(self.run, "func", self.run).__module__)

    def parse(self, given: Parameters | Mapping[str, Any] | None, **more: Any) -> Parameters:
        values = given.model_dump(exclude_unset=True) if isinstance(given, Parameters) else dict(given or {})
        try:
            return self.parameters.model_validate(values | more)
        except ValidationError as error:
            known = ", ".join(self.parameters.model_fields) or "none"
            raise InputError(f"{from_validation(error, 'parameter')} (its parameters: {known})") from None
