"""When a method should stop."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TypeVar

from crossdock.errors import InputError

_Number = TypeVar("_Number", int, float)

ENDLESS = 2**62
"""More iterations than any run does. Twice as many would overflow a kernel's counter."""


@dataclass(frozen=True)
class Stop:
    """Stop rules. The first that holds ends the run, and one that is None never holds.

    `first | second` has the rules of both, and ends a run as soon as either would. Every method keeps to `seconds`.
    A method that cannot honour one of the other rules refuses it.

    Args:
        seconds: The time limit. Infinity is the same as None.
        iterations: The most iterations. What counts as one depends on the method.
        no_improvement: The most iterations in a row that do not improve the best plan, or for a bound its value.
        target: A cost that is good enough. The run ends at the first plan that costs this or less.

    Raises:
        InputError: The time or a count is negative, a count is not whole, or the target is not finite.

    Example:
        >>> cd.Stop(seconds=5) | cd.Stop(seconds=60, target=5174)
        Stop(seconds=5, iterations=None, no_improvement=None, target=5174)
    """

    seconds: float | None = None
    """The time limit."""
    iterations: int | None = None
    """The most iterations in all."""
    no_improvement: int | None = None
    """The most iterations since the best plan last improved."""
    target: float | None = None
    """A cost that is good enough."""

    def __post_init__(self) -> None:
        if self.seconds is not None and not (isinstance(self.seconds, Real) and self.seconds >= 0):
            raise InputError(f"the time limit must be zero or more seconds, not {self.seconds!r}")
        if self.seconds == math.inf:
            object.__setattr__(self, "seconds", None)
        for name in ("iterations", "no_improvement"):
            count = getattr(self, name)
            if count is not None and not (isinstance(count, Integral) and 0 <= int(count) < ENDLESS):
                raise InputError(f"{name} must be a whole number from 0 to 2^62, not {count!r}")
        if self.target is not None and not (isinstance(self.target, Real) and math.isfinite(self.target)):
            raise InputError(f"the target must be a finite cost, not {self.target!r}")

    def __or__(self, other: "Stop") -> "Stop":
        # Of two limits the lower is reached first, and of two targets the higher.
        targets = [target for target in (self.target, other.target) if target is not None]
        return Stop(
            _least(self.seconds, other.seconds),
            _least(self.iterations, other.iterations),
            _least(self.no_improvement, other.no_improvement),
            max(targets, default=None),
        )

    def reason(self, seconds: float, iterations: int, since_improvement: int, cost: float) -> str | None:
        """The rule that holds at this point of a run.

        Args:
            seconds: The time on the run's clock.
            iterations: How many have been done.
            since_improvement: How many of them came after the last improvement.
            cost: That of the best plan so far, or infinity without one.

        Returns:
            The first that holds of `"target"`, `"iterations"`, `"no_improvement"` and `"time"`, or None to go on.
        """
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
        """How many more iterations may run before a rule that counts them has to be asked again.

        Args:
            iterations: How many have been done.
            since_improvement: How many of them came after the last improvement.

        Returns:
            The number, which is 2^62 if no rule counts iterations.
        """
        remaining = []
        if self.iterations is not None:
            remaining.append(self.iterations - iterations)
        if self.no_improvement is not None:
            remaining.append(self.no_improvement - since_improvement)
        return min(remaining, default=ENDLESS)


def _least(first: _Number | None, second: _Number | None) -> _Number | None:
    return min((value for value in (first, second) if value is not None), default=None)
