"""The data of a row layout problem, and its one evaluator."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, frozen, is_whole
from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Evaluation, PlanMapping, Problem
from crossdock.problems.comparison import Placing
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.units import UNKNOWN_UNITS, Units

MAX_TRUCKS = 2_000
MAX_ROWS = MAX_TRUCKS
LAST_POSITION = 1_000_000
"""No plan has a truck further along the dock than this."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class RowProblem(Problem[RowPlan]):
    """The row layout problem: give each truck a position along a straight dock.

    Any truck may both bring and take freight. Each position has the same number of doors, and each door takes one
    truck. The dock is as long as the plan needs. A plan costs the sum, over all flows, of the flow times the distance
    between the positions of its two trucks. The literature calls this the multi-row equidistant facility layout
    problem.

    An instance cannot be changed, and equals any other with the same numbers.

    Args:
        flows: A square matrix: how much goes from each truck to each. Both directions count, so give a flow that has no
            direction only once, above the diagonal. There are up to 2,000 trucks.
        rows: The number of doors at each position. A dock with doors on both walls has 2.
        name: What results and reports call the instance.
        spacing: The distance between two neighbouring positions.
        trucks: A name for each truck. Trucks without names go by their numbers, from 0.
        notes: What a user of the instance should know, such as what was assumed when it was read.
        units: What the flows and distances are counted in, for the wording of answers.

    Raises:
        InputError: A number is negative, not finite or above 1e15, the matrix is not square, `rows` is no whole number
            from 1, `spacing` is zero, or a name is empty or repeated.

    Example:
        >>> problem = cd.RowProblem([[0, 5, 1], [2, 0, 0], [0, 3, 0]], rows=2)
        >>> problem.evaluate(cd.RowPlan([0, 0, 1])).cost
        4.0
    """

    kind: ClassVar[str] = "rows"
    flows: Floats
    """How much goes from each truck to each, as a read-only matrix."""
    rows: int
    """The number of doors at each position."""
    spacing: float
    """The distance between two neighbouring positions."""
    trucks: tuple[str, ...]
    """The trucks' names. Trucks without names of their own go by their numbers, from 0."""

    def __init__(
        self,
        flows: ArrayLike,
        rows: int,
        name: str = "",
        *,
        spacing: float = 1.0,
        trucks: Iterable[object] | None = None,
        notes: Iterable[str] = (),
        units: Units = UNKNOWN_UNITS,
    ) -> None:
        flows = checks.matrix(flows, "flows", MAX_TRUCKS)
        if flows.shape[0] != flows.shape[1]:
            raise InputError("flows must be square, trucks by trucks, but is {} x {}".format(*flows.shape))
        if not checks.number(spacing, "spacing"):
            raise InputError("the spacing must be above zero")
        self._set(
            flows=flows,
            rows=checked_rows(rows),
            name=name,
            spacing=float(spacing),
            trucks=checks.names(trucks, "trucks", len(flows)),
            named=trucks is not None,
            notes=tuple(notes),
            units=units,
        )

    @cached_property
    def between(self) -> Floats:
        """By truck and truck, their flow in both directions together. It is symmetric, with a diagonal of zeros."""
        between = self.flows + self.flows.T
        np.fill_diagonal(between, 0)
        return frozen(between)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of trucks and of rows."""
        return len(self.flows), self.rows

    @cached_property
    def total_flow(self) -> float:
        """The sum of all flows between two different trucks."""
        return float(self.between.sum()) / 2

    @cached_property
    def whole_costs(self) -> bool:
        """Whether all flows and the spacing are whole, so that a bound may be rounded up."""
        return is_whole(self.between) and self.spacing.is_integer()

    @cached_property
    def digest(self) -> str:
        """A short text that is equal for equal numbers, whatever the names or the file format."""
        return self._digest_of([self.between, self.spacing])

    def plan(self, value: object) -> RowPlan:
        """Make a `RowPlan` from a mapping. Whether it fits this instance is left to `evaluate`.

        Args:
            value: A mapping with the list `positions`.

        Raises:
            InputError: It is no such mapping.
        """
        return RowPlan.of(value)

    def evaluate(self, plan: PlanMapping) -> Evaluation:
        """Cost a plan, and test that no position has more trucks than doors.

        Args:
            plan: A `RowPlan`, or a mapping of the same list.

        Returns:
            Its cost, also if it is infeasible, and every position that is too full.

        Raises:
            InputError: The plan has the wrong number of trucks, or a position that does not exist.
        """
        positions = RowPlan.of(plan).positions
        if len(positions) != len(self.trucks):
            raise InputError(f"the plan has {len(positions)} trucks and the instance {len(self.trucks)}")
        for truck, position in zip(self.trucks, positions, strict=True):
            if not 0 <= position <= LAST_POSITION:
                raise InputError(
                    f"the plan puts truck {truck} at position {position}, but the positions are 0 to {LAST_POSITION:,}"
                )
        violations = tuple(
            f"position {position} has {count} trucks and takes at most {self.rows}"
            for position, count in sorted(Counter(positions).items())
            if count > self.rows
        )
        steps = np.abs(np.subtract.outer(positions, positions))
        return Evaluation(self.spacing * float((self.flows * steps).sum()), violations)

    def assignments(self, plan: PlanMapping) -> tuple[Placing, ...]:
        """A plan by name.

        Args:
            plan: A plan for this instance.

        Returns:
            A named tuple (truck, position) for each truck.
        """
        return tuple(map(Placing, self.trucks, RowPlan.of(plan).positions))

    def __repr__(self) -> str:
        return "RowProblem({!r}, {} trucks, {} rows)".format(self.name, *self.shape)

    def _tables(self) -> list[display.Html]:
        size = [
            ("trucks", len(self.trucks)),
            ("rows", self.rows),
            ("spacing", self.spacing),
            ("total flow", self.total_flow),
        ]
        return [display.facts(size, "Size"), display.matrix("Flows, from and to", self.flows, self.trucks, self.trucks)]


def checked_rows(rows: object) -> int:
    """The number of `rows`. Raises an `InputError` if it is no whole number within the limit."""
    if not isinstance(rows, Integral) or isinstance(rows, bool) or not 1 <= int(rows) <= MAX_ROWS:
        raise InputError(f"the rows must be a whole number from 1 to {MAX_ROWS:,}, not {rows!r}")
    return int(rows)
