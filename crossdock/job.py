"""What every method is given, and what it hands back."""

import json
import math
import threading
from collections.abc import Callable, Hashable, Mapping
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

OwnPlan = Any
"""A plan of the kind that the problem at hand has, or None. One `Job` and one `Outcome` serve all kinds."""

Details = Mapping[str, Any]
"""A method's own figures by name. The values are whatever JSON can hold, and differ from method to method."""


class Parameters(BaseModel):
    """The base of each method's own parameters.

    A subclass declares them as pydantic fields with defaults. Unknown names, infinity and NaN are refused, and the
    values cannot be changed afterwards.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, arbitrary_types_allowed=True, use_attribute_docstrings=True
    )

    def as_json(self) -> dict[str, object]:
        """The values as JSON holds them. A function or another object is given by its name."""
        values: dict[str, object] = json.loads(json.dumps(dict(self), default=name_of))
        return values


@dataclass(frozen=True)
class Job:
    """The settings that all methods share, and the clock of their run.

    `solve` makes one from its arguments and hands it to the method. A heuristic of your own mostly needs `rng`,
    `start` and `halted`.
    """

    stop: Stop = field(default_factory=Stop)
    """The stop rules. Their `seconds` are a moment on the monitor's clock."""
    seed: int = 0
    """Decides all the random numbers of the run."""
    threads: int = 1
    """How many threads the method may use."""
    solver: str | None = None
    """The name of the solver that was asked for, or None to leave the choice to the method."""
    start: OwnPlan = None
    """A feasible plan to start from, of the problem's own kind, or None."""
    inequalities: tuple[Family, ...] = ()
    """The families of valid inequalities that go into any model that is built."""
    monitor: Monitor = field(default_factory=Monitor)
    """Has the run's clock and its trace, and knows whether Ctrl-C was pressed."""
    haste: threading.Event = field(default_factory=threading.Event, repr=False)
    """Set once this job, or any step of it, has left work undone for lack of time."""
    handed_on: dict[Hashable, object] = field(default_factory=dict, repr=False, compare=False)
    """What one bound of a table of gaps leaves for the next, such as an LP's duals."""
    broken_start: OwnPlan = None
    """In place of `start`, a plan that breaks the rows of a variant and nothing else, for a method that mends it."""

    @property
    def seconds_left(self) -> float:
        """The time until the limit. It is never negative, and is infinite without a limit."""
        if self.stop.seconds is None:
            return math.inf
        return max(0.0, self.stop.seconds - self.monitor.seconds)

    @cached_property
    def rng(self) -> np.random.Generator:
        """Random numbers that the seed decides. Each use continues the same stream."""
        return np.random.default_rng(self.seed)

    def halted(self) -> str | None:
        """Why work must end now. A method should ask this several times a second.

        Returns:
            `"interrupted"` after Ctrl-C, `"time"` once the time limit has passed, `"solved"` if other threads have
            settled the answer, and None if work may go on.
        """
        if self.monitor.interrupted:
            return "interrupted"
        if self.seconds_left <= 0:
            self.haste.set()
            return "time"
        if self.monitor.is_settled is not None and self.monitor.is_settled():
            return "solved"
        return None

    def ending(self) -> str:
        """Why a method ended that has come to its last step, and whose value depends on all of its steps.

        Returns:
            The reason for which the job is `halted`; or else `"time"` if an earlier step was cut short or left out for
            lack of time, and `"solved"` if none was.
        """
        return self.halted() or ("time" if self.haste.is_set() else "solved")

    def afresh(self, monitor: Monitor) -> "Job":
        """This job's settings for another run.

        Args:
            monitor: It has that run's clock.
        """
        return replace(self, monitor=monitor, haste=threading.Event())

    def require_time(self, work: str, seconds: float = 0.0) -> None:
        """Give up the building of a model if it cannot end in time, or Ctrl-C has interrupted it.

        Args:
            work: What is being done, such as "building M20".
            seconds: How long the rest of it is expected to take.

        Raises:
            OutOfTimeError: There is not so much time, even with the building that is off the clock. `solve` catches
                this, and ends the run with a note.
        """
        require_seconds(self, work, seconds, self.seconds_left + self.monitor.free_building_left)

    def step(self, seconds: float = math.inf, iterations: int | None = None) -> "Job":
        """A job for one step of this one. It shares the clock and the trace, and has stop rules of its own.

        Args:
            seconds: The most time for the step, counted from now. It never outlasts this job's own limit.
            iterations: The most iterations for the step, or None for any number.
        """
        deadline = self.monitor.seconds + min(seconds, self.seconds_left)
        return replace(self, stop=Stop(seconds=deadline, iterations=iterations))

    def or_else(self, iterations: int | None = None, seconds: float | None = None) -> "Job":
        """This job if it limits its time or its iterations, and else one with a method's default limits.

        Args:
            iterations: The default for the most iterations.
            seconds: The default for the time limit, as a moment on the monitor's clock.
        """
        if self.stop.seconds is not None or self.stop.iterations is not None:
            return self
        return replace(self, stop=self.stop | Stop(seconds, iterations))


def require_seconds(job: Job, work: str, needed: float, available: float) -> None:
    """Refuse a piece of work that does not fit. Both `Job.require_time` and `begin_set_up` come here.

    Args:
        job: It knows whether Ctrl-C was pressed, and is told if the time is too short.
        work: What the message calls the work.
        needed: The seconds that it is expected to take, or zero if that is not known.
        available: The seconds that it may take.

    Raises:
        OutOfTimeError: The run was interrupted, or the work needs all that is available or more.
    """
    if job.monitor.interrupted:
        raise OutOfTimeError(f"{work} was interrupted")
    if needed < available:
        return
    job.haste.set()
    if needed:
        raise OutOfTimeError(f"{work} would take about {needed:.2g} s, which the time limit does not leave")
    raise OutOfTimeError(f"the time ran out while {work}")


@dataclass(frozen=True)
class Outcome:
    """A method's answer. It holds no cost and no status, since `solve` works those out with the evaluator."""

    stop: str
    """Why the method ended: `solved` if it ran to its end, and else a reason such as `time` or `iterations`."""
    plan: OwnPlan = None
    """The best plan that it found, or None."""
    bound: float | None = None
    """A lower bound on the optimum that it proved, or None."""
    infeasible: bool = False
    """True only if it proved that no plan exists."""
    notes: tuple[str, ...] = ()
    """Sentences for the reader, which go into the result's notes."""
    details: Details = field(default_factory=dict)
    """The method's own figures, such as `nodes` or `iterations`."""
    rests_on: tuple[str, ...] = ()
    """The user's own formulations or bounds that the bound, or the claim of infeasibility, is only as good as."""

    def with_details(self, **more: object) -> "Outcome":
        """A copy with further details.

        Args:
            **more: The figures to add. They replace any of the same name.
        """
        return replace(self, details={**self.details, **more})
