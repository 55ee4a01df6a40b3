"""Costs in the words of whoever made the instance."""

from typing import NamedTuple

from crossdock.problems.base import Problem
from crossdock.problems.units import UNKNOWN_UNITS, Units

_PLURALS = {"foot": "feet", "inch": "inches"}
"""The units of distance that do not just gain an s."""


class Terms(NamedTuple):
    """How the costs of one instance are worded. The defaults give bare numbers."""

    units: Units = UNKNOWN_UNITS
    """Those of its flows and distances."""
    total_flow: float = 0.0
    """Of a dock, on which a cost divided by this is a mean distance. It is zero for the other problems."""
    has_separators: bool = False
    """Whether thousands are set off. A benchmark, which has no names, gets its digits as the literature has them."""

    @classmethod
    def of(cls, problem: Problem) -> "Terms":
        """The terms of a `problem`."""
        return cls(problem.units, problem.travelling_flow, problem.named)

    def number(self, value: float) -> str:
        """A `value` with all the digits that count."""
        return f"{value:,.12g}" if self.has_separators else f"{value:.12g}"

    @property
    def distances(self) -> str:
        """The unit of distance in the plural, or empty."""
        unit = self.units.distance
        return _PLURALS.get(unit, f"{unit}s") if unit else ""

    @property
    def cost_unit(self) -> str:
        """Such as `pallet-feet`. It is empty unless both units are known."""
        return f"{self.units.quantity}-{self.distances}" if all(self.units) else ""

    def cost(self, value: float) -> str:
        """A cost of this `value`, with its unit."""
        return f"{self.number(value)} {self.cost_unit}".rstrip()

    def mean_distance(self, cost: float) -> str:
        """How far a unit of freight goes on average in a plan of this `cost`. The dock must have some flow."""
        mean = cost / self.total_flow
        digits = f"{mean:,.1f}" if mean >= 10 else f"{mean:.3g}"
        return f"{digits} {self.distances}".rstrip()

    def travel(self, cost: float, before: float | None = None) -> str:
        """The mean distance at this `cost` as a sentence, with that at the cost `before`. It is empty without flow."""
        if not self.total_flow:
            return ""
        text = f"the mean distance for a {self.units.quantity or 'unit'} is {self.mean_distance(cost)}"
        return text if before is None else f"{text}, against {self.mean_distance(before)} before"
