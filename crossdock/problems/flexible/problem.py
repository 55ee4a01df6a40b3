"""A flexible dock, and its one evaluator."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from crossdock.arrays import Ints, is_whole
from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Evaluation, PlanMapping
from crossdock.problems.comparison import Assignment, Freight
from crossdock.problems.doors.any_dock import AnyDock, DoorsByTruck
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side
from crossdock.problems.flexible.pieces import ROUNDING, Pieces, pieces_of
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.splitting import SplitSide

NO_TWIN = -1
"""The twin of a door that has only one direction."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class FlexibleProblem(AnyDock[FlexiblePlan]):
    """Door assignment in which a destination may take several doors, and a door may serve either direction.

    It gives a plain dock one of these freedoms or both. The costs, capacities and door rules are that dock's.

    Args:
        dock: The trucks, flows and doors. A door for either direction is one of its inbound doors and also one of its
            outbound doors, and may have other limits in each direction. Its distance to itself is never paid.
        either: For each such door, its number among the inbound doors and its number among the outbound doors. It
            serves origins or destinations, but never both.
        split: Whether a destination gets as many doors as its volume needs. Its doors must then hold its volume with
            none of them to spare, and each origin's flow to it may be shared among them in any parts. A door at which
            a rule fixes it is one of those doors.

    Raises:
        InputError: The dock is no `DoorProblem`, or a door in `either` does not exist or is there twice.

    Example:
        >>> dock = cd.DoorProblem([[30], [20]], [[1, 4], [3, 2]], 50, 25, inbound_max_trucks=1)
        >>> problem = cd.FlexibleProblem(dock, split=True)
        >>> plan = problem.plan({"inbound": [0, 1], "outbound": [[0, 1]]})
        >>> [tuple(share) for share in plan.freight]
        [(0, 0, 0, 25.0), (0, 0, 1, 5.0), (1, 0, 1, 20.0)]
        >>> problem.evaluate(plan).cost
        85.0
    """

    kind: ClassVar[str] = "flexible"
    _dock: DoorProblem
    sides: tuple[Side, SplitSide]
    """The inbound and the outbound side."""

    def __init__(self, dock: DoorProblem, *, either: Iterable[Iterable[int]] = (), split: bool = False) -> None:
        if not isinstance(dock, DoorProblem):
            raise InputError(f"the dock must be a DoorProblem, not {type(dock).__name__}")
        if dock.variation:
            raise InputError("a flexible dock cannot have variants")
        if dock.has_own_volumes:
            raise InputError("a flexible dock needs trucks whose volumes are the sums of their flows")
        self._set(
            _dock=dock,
            floor=dock.floor,
            either=_checked_pairs(either, dock.sides),
            split=bool(split),
            sides=(dock.inbound, SplitSide.of(dock.outbound, bool(split))),
            name=dock.name,
            named=dock.named,
            notes=dock.notes,
            units=dock.units,
        )

    @property
    def dock(self) -> DoorProblem:
        """The same trucks and doors without the two freedoms."""
        return self._dock

    def with_dock(self, dock: DoorProblem) -> "FlexibleProblem":
        """The problem with the same freedoms on another plain `dock`."""
        return FlexibleProblem(dock, either=self.either, split=self.split)

    def plan_with(self, inbound: DoorsByTruck, outbound: DoorsByTruck) -> FlexiblePlan:
        """The plan with the first of each origin's `inbound` doors, and all of each destination's `outbound` doors."""
        return self.plan(FlexiblePlan((doors[0] for doors in inbound), outbound))

    def doors_in(self, plan: PlanMapping) -> tuple[DoorsByTruck, DoorsByTruck]:
        """By side and truck, its doors in a `plan`."""
        plan = FlexiblePlan.of(plan)
        return tuple(zip(plan.inbound)), plan.outbound

    @property
    def outbound(self) -> SplitSide:
        """The destinations, and the doors that may be outbound. `fewest` and `most` say how many doors each has."""
        return self.sides[1]

    @cached_property
    def twins(self) -> tuple[Ints, Ints]:
        """By side and door, the same door's number on the other side, or -1 if it has only this direction."""
        of_inbound, of_outbound = (np.full(side.doors, NO_TWIN) for side in self.sides)
        for inbound, outbound in self.either:
            of_inbound[inbound], of_outbound[outbound] = outbound, inbound
        return of_inbound, of_outbound

    @cached_property
    def plain_sides(self) -> tuple[Side, ...]:
        """Those of the dock's own sides whose limits and rules hold unchanged: both, unless splitting changes any."""
        own, plain = self.outbound, self.dock.outbound
        is_alike = np.array_equal(own.limit, plain.limit) and np.array_equal(own.allowed, plain.allowed)
        return self.dock.sides if is_alike and not own.can_split.any() else (self.inbound,)

    @cached_property
    def whole_costs(self) -> bool:
        """Whether any choice of doors costs a whole number at its cheapest, so that a bound may be rounded up."""
        return self.dock.whole_costs and (self.outbound.is_exact or not self.outbound.can_split.any())

    @cached_property
    def digest(self) -> str:
        """A short text that is equal for equal numbers, rules and freedoms, whatever the names or the file format."""
        dock = list(self.dock.digest.encode())
        return self._digest_of([dock, self.twins[0], self.split, self.outbound.allowed, self.outbound.required])

    def plan(self, value: object) -> FlexiblePlan:
        """Make a `FlexiblePlan` from a mapping, and share any freight that it does not list at least cost.

        Args:
            value: A mapping with the lists `inbound` and `outbound`, and perhaps `freight`.

        Raises:
            InputError: It is no such mapping, or has a truck or a door that does not exist.
        """
        plan = FlexiblePlan.of(value)
        listed = {share.destination for share in plan.freight}
        unlisted = [share for share in self.pieces(plan).shares() if share.destination not in listed]
        return FlexiblePlan(plan.inbound, plan.outbound, [*plan.freight, *unlisted])

    def pieces(self, plan: PlanMapping) -> Pieces:
        """A plan's freight by origin and piece, where a piece is one destination at one of its doors.

        Args:
            plan: A plan for this instance.

        Returns:
            A named tuple of arrays: the `destination` and the `door` of each piece, and the matrix of `flows`.

        Raises:
            InputError: The plan has the wrong number of trucks, or a truck or a door that does not exist.
        """
        plan = FlexiblePlan.of(plan)
        self.inbound.check_shape(plan.inbound)
        for lowest_or_highest in (0, -1):
            self.outbound.check_shape([doors[lowest_or_highest] for doors in plan.outbound])
        return pieces_of(self.outbound, plan)

    def evaluate(self, plan: PlanMapping) -> Evaluation:
        """Cost a plan, and test it against the dock's limits and rules, the doors' directions and the flows.

        Args:
            plan: A `FlexiblePlan`, or a mapping of the same lists.

        Returns:
            Its cost, also if it is infeasible, and every rule that it breaks.

        Raises:
            InputError: The plan has the wrong number of trucks, or a truck or a door that does not exist.
        """
        plan = FlexiblePlan.of(plan)
        pieces = self.pieces(plan)
        violations = (
            *self.inbound.violations(plan.inbound),
            *self._outbound_violations(plan, pieces),
            *self._doors_in_both_directions(plan),
        )
        return Evaluation(pieces.cost(self.distances, plan.inbound), violations)

    def placements(self, plan: PlanMapping) -> tuple[Assignment, ...]:
        """A plan by name with one entry for each truck, whose doors are joined as in "12 + 40".

        Args:
            plan: A plan for this instance.
        """
        doors: dict[tuple[str, str], list[str]] = {}
        for side, truck, door in self.assignments(plan):
            doors.setdefault((side, truck), []).append(door)
        return tuple(Assignment(side, truck, " + ".join(names)) for (side, truck), names in doors.items())

    def freight(self, plan: PlanMapping) -> tuple[Freight, ...]:
        """Which freight goes to which door of the destinations that have several, by name.

        Args:
            plan: A plan for this instance.

        Returns:
            Named tuples (origin, destination, door, quantity), by destination and door.
        """
        origins, side = self.inbound.truck_names, self.outbound
        return tuple(
            Freight(origins[origin], side.truck_names[destination], side.door_names[door], quantity)
            for origin, destination, door, quantity in self.pieces(plan).shares()
        )

    def directions(self, plan: PlanMapping) -> dict[str, str]:
        """The direction of each door that may serve either: `inbound`, `outbound` or `unused`.

        Args:
            plan: A plan for this instance. If it is infeasible, a door may also have the direction `both`.

        Returns:
            The directions by the doors' names, as the inbound side has them.
        """
        in_use = {(side, door) for side, _, door in FlexiblePlan.of(plan).stands}
        words = {(True, False): "inbound", (False, True): "outbound", (False, False): "unused", (True, True): "both"}
        return {
            self.inbound.door_names[inbound]: words[("inbound", inbound) in in_use, ("outbound", outbound) in in_use]
            for inbound, outbound in self.either
        }

    def _doors_in_both_directions(self, plan: FlexiblePlan) -> Iterator[str]:
        for door, direction in self.directions(plan).items():
            if direction == "both":
                yield f"door {door} has both origins and destinations, and serves one direction at a time"

    def _outbound_violations(self, plan: FlexiblePlan, pieces: Pieces) -> Iterator[str]:
        side = self.outbound
        loads = pieces.loads(side.doors)
        if side.is_exact and plan.freight and not is_whole(pieces.flows):
            loads *= 1 - ROUNDING
        yield from side.overloads(loads, np.bincount(pieces.door, minlength=side.doors))
        for destination, doors in enumerate(plan.outbound):
            yield from side.wrong_doors(destination, doors)
        for destination in sorted({share.destination for share in plan.freight}):
            moved, flows = pieces.flows[:, pieces.destination == destination].sum(axis=1), side.flows[destination]
            for origin in np.flatnonzero(np.abs(moved - flows) > ROUNDING * flows)[:1]:
                yield (
                    f"the plan moves {moved[origin]:.15g} from {self.inbound.truck_label(origin)} to "
                    f"{side.truck_label(destination)}, and their flow is {flows[origin]:.15g}"
                )

    def __repr__(self) -> str:
        M, N, I, J = self.shape
        doors = f"{I + J - len(self.either)} doors, {len(self.either)} for either direction"
        return f"FlexibleProblem({self.name!r}, {M} origins, {N} destinations, {doors}, split={self.split})"

    def _tables(self) -> list[display.Html]:
        freedoms = [("doors for either direction", len(self.either)), ("destinations may split", self.split)]
        return [display.facts(freedoms, "Freedoms"), *self.dock._tables()]


def _checked_pairs(either: Iterable[Iterable[int]], sides: Sequence[Side]) -> tuple[tuple[int, int], ...]:
    pairs = []
    for place, given in enumerate(checks.listed(either, "either", "pairs of door numbers")):
        pair = checks.indices(given, f"either[{place}]", "door")
        if len(pair) != len(sides) or not all(0 <= door < side.doors for door, side in zip(pair, sides, strict=True)):
            raise InputError(f"either[{place}] is {list(pair)}, which is no pair of an inbound and an outbound door")
        pairs.append((pair[0], pair[1]))
    for numbers, side in zip(zip(*pairs, strict=True), sides, strict=False):
        if len(set(numbers)) < len(numbers):
            raise InputError(f"either has one of the {side.name} doors twice")
    return tuple(sorted(pairs))
