"""What an ascent asks of a Lagrangian relaxation."""

from typing import NamedTuple, Protocol

from crossdock.arrays import Bools, Floats
from crossdock.job import Job


class Solved(NamedTuple):
    """The subproblem's answer for one set of multipliers.

    Args:
        bound: A proved lower bound on the subproblem's optimum, and so on the cost of every plan.
        value: The priced cost of the best solution that was found.
        subgradient: By multiplier, how far that solution breaks the priced row.
        exact: Whether that solution is proved optimal.
        x: For doors, the x of that solution.
        y: Its y.
    """

    bound: float
    """A proved lower bound on the subproblem's optimum. Only this is ever reported."""
    value: float
    """The priced cost of the best solution found. It only steers, and lies above `bound` after a search cut short."""
    subgradient: Floats
    """By multiplier, the left side of its row less the right side, at that solution."""
    exact: bool = True
    """False if the search was cut short."""
    x: Floats | None = None
    """For doors, the x of that solution by origin and inbound door. It may overload a door, or break any priced row."""
    y: Floats | None = None
    """Likewise by destination and outbound door."""


class Relaxation(Protocol):
    """A problem with some rows priced into its cost, as `ascend` needs it."""

    @property
    def nonnegative(self) -> Bools:
        """By multiplier: true for an inequality, false for an equation."""

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """Solve the subproblem.

        Args:
            multipliers: The prices of the priced rows.
            job: Its time limit and Ctrl-C must end the search. If it has a target, a bound that high is enough.
            thorough: Whether to give the best bound that the job's time allows, and lift any limit of its own.
        """
