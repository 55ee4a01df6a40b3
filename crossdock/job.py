"""What every method is given, and what it hands back."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict

from crossdock.errors import OutOfTimeError
from crossdock.faults import name_of
from crossdock.monitor import Monitor
from crossdock.stopping import Stop

Family = Callable[..., object]
"""Valid inequalities: `family(model, problem)`, or a separator `family(model, problem, lp)`."""


class Parameters(BaseModel):
    """The base of each method's own parameters."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, arbitrary_types_allowed=True)

    def as_json(self) -> dict[str, object]:
        """The values as JSON holds them. A function or another object is given by its name."""
        values: dict[str, object] = json.loads(json.dumps(dict(self), default=name_of))
        return values


@dataclass(frozen=True)
class Job:
    """The settings that all methods share. `stop.seconds` is read off the monitor's clock."""

    stop: Stop = field(default_factory=Stop)
    seed: int = 0
    threads: int = 1
    solver: str | None = None
    start: Any = None
    """A feasible plan of the problem's own kind, or None."""
    inequalities: tuple[Family, ...] = ()
    monitor: Monitor = field(default_factory=Monitor)

    @property
    def seconds_left(self) -> float:
        return math.inf if self.stop.seconds is None else max(0.0, self.stop.seconds - self.monitor.seconds)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Random numbers that the seed decides."""
        return np.random.default_rng(self.seed)

    def halted(self) -> str | None:
        """Why work must end now, if it must."""
        if self.monitor.interrupted:
            return "interrupted"
        return "time" if self.seconds_left <= 0 else None

    def require_time(self, work: str, seconds: float = 0.0) -> None:
        """Give up a piece of set-up that cannot end in time, or that Ctrl-C has interrupted.

        Args:
            work: What is being done, such as "building M20".
            seconds: How long the rest of it is expected to take.

        Raises:
            OutOfTimeError: There is not so much time, even with the building that is off the clock.
        """
        if self.monitor.interrupted:
            raise OutOfTimeError(f"{work} was interrupted")
        if seconds < self.seconds_left + self.monitor.free_building_left:
            return
        if seconds:
            raise OutOfTimeError(f"{work} would take about {seconds:.2g} s, which the time limit does not leave")
        raise OutOfTimeError(f"the time ran out while {work}")

    def step(self, seconds: float = math.inf, iterations: int | None = None) -> "Job":
        """A job for one step of this one: same clock and deadline, limits of its own."""
        deadline = self.monitor.seconds + min(seconds, self.seconds_left)
        return replace(self, stop=Stop(seconds=deadline, iterations=iterations))

    def or_else(self, iterations: int | None = None, seconds: float | None = None) -> "Job":
        """This job if it limits its time or its iterations, and else one with these limits."""
        if self.stop.seconds is not None or self.stop.iterations is not None:
            return self
        return replace(self, stop=self.stop | Stop(seconds, iterations))


@dataclass(frozen=True)
class Outcome:
    """A method's answer. It holds no cost: the evaluator scores the plan."""

    stop: str
    plan: Any = None
    bound: float | None = None
    infeasible: bool = False
    """True only with a proof."""
    notes: tuple[str, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    rests_on: tuple[str, ...] = ()
    """The user's own formulations or bounds that the bound, or the claim of infeasibility, is only as good as."""

    def with_details(self, **more: Any) -> "Outcome":
        return replace(self, details={**self.details, **more})
