"""When a method should stop."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TypeVar

from crossdock.errors import InputError

_Number = TypeVar("_Number", int, float)


@dataclass(frozen=True)
class Stop:
    """Stop rules: the first that holds ends the run. `Stop(seconds=5) | Stop(target=5174)` has both."""

    seconds: float | None = None
    iterations: int | None = None
    no_improvement: int | None = None
    """Iterations since the best plan last improved."""
    target: float | None = None
    """A cost that is good enough."""

    def __post_init__(self) -> None:
        if self.seconds is not None and not (isinstance(self.seconds, Real) and self.seconds >= 0):
            raise InputError(f"the time limit must be zero or more seconds, not {self.seconds!r}")
        if self.seconds == math.inf:
            object.__setattr__(self, "seconds", None)
        for name in ("iterations", "no_improvement"):
            count = getattr(self, name)
            if count is not None and not (isinstance(count, Integral) and 0 <= int(count) < 2**62):
                raise InputError(f"{name} must be a whole number from 0 to 2^62, not {count!r}")
        if self.target is not None and not (isinstance(self.target, Real) and math.isfinite(self.target)):
            raise InputError(f"the target must be a finite cost, not {self.target!r}")

    def __or__(self, other: "Stop") -> "Stop":
        targets = [target for target in (self.target, other.target) if target is not None]
        return Stop(
            _least(self.seconds, other.seconds),
            _least(self.iterations, other.iterations),
            _least(self.no_improvement, other.no_improvement),
            max(targets, default=None),
        )

    def reason(self, seconds: float, iterations: int, since_improvement: int, cost: float) -> str | None:
        """The rule that holds now, or None to go on."""
        if self.target is not None and cost <= self.target:
            return "target"
        if self.iterations is not None and iterations >= self.iterations:
            return "iterations"
        if self.no_improvement is not None and since_improvement >= self.no_improvement:
            return "no_improvement"
        if self.seconds is not None and seconds >= self.seconds:
            return "time"
        return None

    def allowance(self, iterations: int, since_improvement: int) -> int:
        """How many iterations may run before a counting rule has to be asked again."""
        limits = ((self.iterations, iterations), (self.no_improvement, since_improvement))
        return min((limit - used for limit, used in limits if limit is not None), default=2**62)


def _least(first: _Number | None, second: _Number | None) -> _Number | None:
    return min((value for value in (first, second) if value is not None), default=None)
