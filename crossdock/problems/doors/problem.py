"""The data of a door assignment problem, and its one evaluator."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Floats, frozen, is_whole
from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Evaluation, PlanMapping
from crossdock.problems.doors.any_dock import AnyDock, DoorsByTruck
from crossdock.problems.doors.floor import SPACINGS_CLEAR, SPACINGS_WIDE, Floor, shaped_dock
from crossdock.problems.doors.moves import MoveLimit
from crossdock.problems.doors.plan import SIDES, DoorPlan
from crossdock.problems.doors.rules import KINDS, DoorRule
from crossdock.problems.doors.side import DoorCosts, Side
from crossdock.problems.units import UNKNOWN_UNITS, Units

if TYPE_CHECKING:
    from crossdock.formulations.doors.variants.variation import Variation

TRAVEL = "travel"
"""The name of flow times distance, where a cost has other parts too."""
MAX_TRUCKS = 5_000
"""On each side."""
MAX_DOORS = 2_000
"""On each side."""

Names = Iterable[object] | None


@dataclass(frozen=True, init=False, eq=False, repr=False)
class DoorProblem(AnyDock[DoorPlan]):
    """The door assignment problem: give each origin an inbound door, and each destination an outbound door.

    Origins are the inbound trucks, and destinations the outbound ones. A plan costs the sum, over all pairs of the two,
    of their flow times the distance between their doors. Several trucks may share a door, as long as their volumes fit
    its capacity. A truck's volume is the sum of its flows, unless you give another.

    An instance cannot be changed, and equals any other with the same numbers and rules. No number may be negative.

    Args:
        flows: A matrix of origins by destinations: how much goes from each to each. A side has up to 5,000 trucks.
        distances: A matrix of inbound by outbound doors: the cost of moving one unit. A side has up to 2,000 doors.
        inbound_capacity: The volume that an inbound door takes, as one number for all doors or one for each.
            `math.inf` means no limit.
        outbound_capacity: The same for the outbound doors.
        name: What results and reports call the instance.
        origins: A name for each origin. Trucks and doors without names go by their numbers, from 0.
        destinations: A name for each destination.
        inbound_doors: A name for each inbound door.
        outbound_doors: A name for each outbound door.
        inbound_max_trucks: The most origins at an inbound door, as one whole number for all doors or one for each.
        outbound_max_trucks: The most destinations at an outbound door, likewise.
        inbound_volumes: What each origin takes of a door's capacity, such as its handling time. One with flow must take
            something. The bounds `cuts` and `spectral` and flexible docks need the default.
        outbound_volumes: The same for the destinations.
        scenarios: Matrices like `flows`, such as those of single days, whose mean `flows` should be. They change
            nothing by themselves, and the variant `robust` reads them.
        rules: Each `DoorRule` fixes a truck at a door, allows it a door, or forbids it one.
        floor: Where the doors stand. Pictures show it, and the bound `decomposition` looks for cuts along its axes.
        notes: What a user of the instance should know, such as what was assumed when it was read.
        units: What the flows and distances are counted in, for the wording of answers.

    Raises:
        InputError: A number is negative, not finite or above 1e15, the sizes do not agree, a name is empty or repeated,
            or a rule names a truck or door that does not exist. An instance that merely has no plan is no error.

    Example:
        >>> problem = cd.DoorProblem(
        ...     flows=[[20, 5], [0, 30]], distances=[[8, 9], [9, 8]], inbound_capacity=35, outbound_capacity=35
        ... )
        >>> problem.inbound.volumes
        array([25., 30.])
        >>> problem.evaluate(cd.DoorPlan(inbound=[0, 1], outbound=[0, 1])).cost
        445.0
    """

    kind: ClassVar[str] = "doors"
    _FIELDS: ClassVar[tuple[str, ...]] = (
        "name",
        "named",
        "floor",
        "notes",
        "units",
        "whole",
        "scenarios",
        "move_limit",
        "variation",
    )
    """What it holds beside its sides."""
    move_limit: MoveLimit | None = None
    """The most trucks that may leave the doors that they have today, if `with_move_limit` has set that."""
    whole: "DoorProblem | None" = None
    """The dock with every truck of its table, if this one was made from that by `with_trucks`."""
    scenarios: Floats | None = None
    """By scenario, origin and destination, the flows, if any were given."""
    variation: "Variation | None" = None
    """The further rows and costs, if `vary` has added any."""

    def __init__(
        self,
        flows: ArrayLike,
        distances: ArrayLike,
        inbound_capacity: ArrayLike,
        outbound_capacity: ArrayLike,
        name: str = "",
        *,
        origins: Names = None,
        destinations: Names = None,
        inbound_doors: Names = None,
        outbound_doors: Names = None,
        inbound_max_trucks: ArrayLike = math.inf,
        outbound_max_trucks: ArrayLike = math.inf,
        inbound_volumes: ArrayLike | None = None,
        outbound_volumes: ArrayLike | None = None,
        scenarios: ArrayLike | None = None,
        rules: Iterable[DoorRule] = (),
        floor: Floor | None = None,
        notes: Iterable[str] = (),
        units: Units = UNKNOWN_UNITS,
    ) -> None:
        flows = checks.matrix(flows, "flows", MAX_TRUCKS)
        distances = checks.matrix(distances, "distances", MAX_DOORS)
        rules = tuple(dict.fromkeys(rules))  # without repeats, in their order
        inbound = _checked_side(
            name="inbound",
            truck="origin",
            flows=flows,
            distances=distances,
            capacity=inbound_capacity,
            max_trucks=inbound_max_trucks,
            volumes=inbound_volumes,
            truck_names=origins,
            door_names=inbound_doors,
            rules=rules,
        )
        outbound = _checked_side(
            name="outbound",
            truck="destination",
            flows=flows.T,
            distances=distances.T,
            capacity=outbound_capacity,
            max_trucks=outbound_max_trucks,
            volumes=outbound_volumes,
            truck_names=destinations,
            door_names=outbound_doors,
            rules=rules,
        )
        if floor is not None and (len(floor.inbound), len(floor.outbound)) != distances.shape:
            raise InputError("the floor must have one position for each door")
        named = any(names is not None for names in (origins, destinations, inbound_doors, outbound_doors))
        self._set(sides=(inbound, outbound), name=name, named=named, floor=floor, notes=tuple(notes), units=units)
        if scenarios is not None:
            self._set(scenarios=checked_scenarios(scenarios, flows))

    @classmethod
    def _of_sides(cls, inbound: Side, outbound: Side) -> "DoorProblem":
        """The dock with these two sides, unchecked, for a search that needs many. They must have the same flows."""
        problem = cls.__new__(cls)
        problem._set(sides=(inbound, outbound), name="", floor=None)
        return problem

    def with_trucks(self, origins: Sequence[str], destinations: Sequence[str]) -> "DoorProblem":
        """The same dock with other trucks. Each keeps its flows and rules, and one that is new has none.

        Args:
            origins: Their names.
            destinations: Their names.

        Raises:
            InputError: The dock has variants, which were not made for these trucks.
        """
        for side, names in zip(self.sides, (origins, destinations), strict=True) if self.variation else ():
            if tuple(names[: side.trucks]) != side.truck_names:
                raise InputError("choose the trucks first, and then vary the dock")
            if len(names) > side.trucks and self.variation and not self.variation.minds_only_freight:
                raise InputError(
                    f"{side.truck} {names[side.trucks]} has no freight, so the variants were made without it, and "
                    "might forbid its door: take it out of the plan, or fix it at its door by a rule"
                )
        whole = self.whole or self
        rows, columns = whole.inbound.numbers_of(origins), whole.outbound.numbers_of(destinations)

        def of_these_trucks(matrix: Floats) -> Floats:
            with_a_new_truck = np.pad(matrix, (0, 1))
            return frozen(with_a_new_truck[np.ix_(rows, columns)])

        flows = of_these_trucks(whole.flows)
        inbound, outbound = whole.inbound.with_trucks(origins, flows), whole.outbound.with_trucks(destinations, flows.T)
        scenarios = None if whole.scenarios is None else frozen(np.array(list(map(of_these_trucks, whole.scenarios))))
        return self._with(sides=(inbound, outbound), whole=whole, scenarios=scenarios, move_limit=None)

    def with_shape(self, shape: str, spacing: float = 1.0, width: float | None = None) -> "DoorProblem":
        """The same trucks and doors on another floor, as an instance with the shape at the end of its name.

        Four spacings on each side of an inner corner have no door, as the trailers would meet there. Without that, an
        L or a U would have just the distances of an I.

        Args:
            shape: The letter that the dock looks like from above: I, L, U or T.
            spacing: The distance between two neighbouring doors.
            width: The distance from the inbound wall to the outbound wall. It is eight spacings by default.

        Raises:
            InputError: The shape is unknown, a length is not above zero, or the dock has variants.
        """
        if self.variation:
            raise InputError("lay the dock out first, and then vary it")
        width = SPACINGS_WIDE * spacing if width is None else width
        floor, distances = shaped_dock(
            shape, self.inbound.doors, self.outbound.doors, spacing, width, clearance=SPACINGS_CLEAR * spacing
        )
        distances = checks.matrix(distances, "distances", MAX_DOORS)
        return self._with(
            sides=(replace(self.inbound, distances=distances), replace(self.outbound, distances=distances.T)),
            name=f"{self.name}_{shape.strip().upper()}",
            floor=floor,
            units=self.units._replace(distance=""),
            whole=self.whole and self.whole.with_shape(shape, spacing, width),
        )

    def with_move_limit(self, limit: MoveLimit) -> "DoorProblem":
        """The same dock with one more rule. Any bound for this dock also holds for that.

        Args:
            limit: Today's doors, and how many trucks may leave them.
        """
        return self._with(move_limit=limit)

    def with_variation(self, variation: "Variation | None") -> "DoorProblem":
        """The same dock with other further rows and costs. `vary` makes those from a function.

        Args:
            variation: It takes the place of any that the dock has.
        """
        return self._with(variation=variation)

    @cached_property
    def plain(self) -> "DoorProblem":
        """The dock without its variants. It keeps its door rules and any limit on moves."""
        return self.with_variation(None) if self.variation else self

    @property
    def variants(self) -> tuple[str, ...]:
        """Their names, each with the parameters that it was given."""
        return self.variation.names if self.variation else ()

    @property
    def least_cost(self) -> float:
        """Zero, unless its variants may take more off a plan's cost than the travel adds."""
        if not self.variation:
            return 0.0
        return min(0.0, self.total_flow * float(self.distances.min()) + self.variation.least_cost)

    @cached_property
    def door_costs(self) -> DoorCosts:
        """What its variants cost, if that is only something for each truck at each door."""
        if self.variation:
            return self.variation.door_costs(self.shape)
        M, N, I, J = self.shape
        return DoorCosts(0.0, (np.zeros((M, I)), np.zeros((N, J))))

    @property
    def travelling_flow(self) -> float:
        """All of it, unless a cost has other parts than flow times distance."""
        return 0.0 if self.variation and self.variation.cost_names else self.total_flow

    def _with(self, **changes: object) -> "DoorProblem":
        """A copy with these `changes` to its fields, and without what was worked out from them."""
        dock = self._of_sides(*self.sides)
        dock._set(**{field: getattr(self, field) for field in self._FIELDS} | changes)
        return dock

    @property
    def dock(self) -> "DoorProblem":
        """The dock itself, as it has no freedoms."""
        return self

    def with_dock(self, dock: "DoorProblem") -> "DoorProblem":
        """That `dock` itself."""
        return dock

    def plan_with(self, inbound: DoorsByTruck, outbound: DoorsByTruck) -> DoorPlan:
        """The plan with the first of each truck's `inbound` or `outbound` doors."""
        return DoorPlan((doors[0] for doors in inbound), (doors[0] for doors in outbound))

    def doors_in(self, plan: PlanMapping) -> tuple[DoorsByTruck, DoorsByTruck]:
        """By side and truck, its one door in a `plan`."""
        inbound, outbound = DoorPlan.of(plan).sides
        return tuple(zip(inbound)), tuple(zip(outbound))

    @property
    def inbound_capacity(self) -> Floats:
        """The volume that each inbound door takes."""
        return self.inbound.capacity

    @property
    def outbound_capacity(self) -> Floats:
        """The volume that each outbound door takes."""
        return self.outbound.capacity

    @property
    def rules(self) -> tuple[DoorRule, ...]:
        """The door rules without repeats, those of the inbound side first."""
        return self.inbound.rules + self.outbound.rules

    @property
    def has_own_volumes(self) -> bool:
        """Whether the volume of any truck is not the sum of its flows."""
        return any(side.own_volumes is not None for side in self.sides)

    @cached_property
    def ruled(self) -> bool:
        """Whether it has any rule beside its capacities, and so may tell equal doors apart."""
        return bool(self.rules_in_force)

    @cached_property
    def whole_costs(self) -> bool:
        """Whether all flows, distances and further costs are whole, so that a bound may be rounded up."""
        return is_whole(self.flows) and is_whole(self.distances) and (not self.variation or self.variation.whole_costs)

    @cached_property
    def digest(self) -> str:
        """A short text that is equal for equal numbers and rules, whatever the names or the file format."""
        arrays: list[ArrayLike] = [self.flows, self.distances, self.inbound_capacity, self.outbound_capacity]
        if self.ruled:
            for side in self.sides:
                arrays += [side.allowed, side.places]
        if self.move_limit:
            arrays += [*self.move_limit.is_move, self.move_limit.most]
        if self.has_own_volumes:
            arrays += [side.volumes for side in self.sides]
        if self.variation:
            arrays += self.variation.numbers()
        return self._digest_of(arrays)

    def plan(self, value: object) -> DoorPlan:
        """Make a `DoorPlan` from a mapping. Whether it fits this instance is left to `evaluate`.

        Args:
            value: A mapping with the lists `inbound` and `outbound`. They may also have the doors of the trucks
                without flow that were left out when the instance was read.

        Raises:
            InputError: It is no such mapping.
        """
        plan = DoorPlan.of(value)
        if self.whole is None:
            return plan
        sides = []
        for side, listed, doors in zip(self.sides, self.whole.sides, plan.sides, strict=True):
            if len(doors) == listed.trucks != side.trucks:
                doors = tuple(doors[truck] for truck in listed.numbers_of(side.truck_names))
            sides.append(doors)
        return DoorPlan(*sides)

    def evaluate(self, plan: PlanMapping) -> Evaluation:
        """Cost a plan, and test it against the capacities, the most trucks at a door, and all rules and variants.

        Args:
            plan: A `DoorPlan`, or a mapping of the same lists.

        Returns:
            Its cost, also if it is infeasible, and every rule that it breaks. It has `parts` if a variant adds any.

        Raises:
            InputError: The plan has the wrong number of trucks, or a door that does not exist.
        """
        plan = DoorPlan.of(plan)
        inbound, outbound = plan.sides
        violations = (*self.inbound.violations(inbound), *self.outbound.violations(outbound))
        if self.move_limit:
            violations += self.move_limit.violations(plan)
        # One axis at a time and in place, which is several times faster on a large dock.
        costs = self.distances.take(outbound, axis=1).take(inbound, axis=0)
        costs *= self.flows
        travel = float(costs.sum())
        if not self.variation:
            return Evaluation(travel, violations)
        verdict = self.variation.verdict(plan)
        parts = {TRAVEL: travel, **verdict.parts} if verdict.parts else {}
        return Evaluation(travel + sum(verdict.parts.values()), violations + verdict.violations, parts)

    def __repr__(self) -> str:
        size = "{} origins, {} destinations, {} + {} doors".format(*self.shape)
        return f"{type(self).__name__}({', '.join([repr(self.name), size, *self.variants])})"

    def _tables(self) -> list[display.Html]:
        inbound, outbound = self.sides
        by_side = [
            ("trucks", inbound.trucks, outbound.trucks),
            ("doors", inbound.doors, outbound.doors),
            ("total volume" if self.has_own_volumes else "total flow", inbound.volumes.sum(), outbound.volumes.sum()),
            ("total capacity", inbound.capacity.sum(), outbound.capacity.sum()),
            ("door rules", len(inbound.rules), len(outbound.rules)),
        ]
        return [
            display.table("Size", ("", *SIDES), by_side, len(by_side)),
            display.sentences("Variants", self.variants),
            display.matrix("Flows, origins by destinations", self.flows, inbound.truck_names, outbound.truck_names),
            display.matrix("Distances, inbound by outbound", self.distances, inbound.door_names, outbound.door_names),
        ]


def _checked_side(
    *,
    name: str,
    truck: str,
    flows: Floats,
    distances: Floats,
    capacity: ArrayLike,
    max_trucks: ArrayLike,
    volumes: ArrayLike | None,
    truck_names: Names,
    door_names: Names,
    rules: tuple[DoorRule, ...],
) -> Side:
    """One side from the caller's arguments. Of the `rules` of both sides, it keeps its own."""
    trucks, doors = len(flows), len(distances)
    most = checks.by_door(max_trucks, f"{name}_max_trucks", doors)
    if not is_whole(most):
        raise InputError(f"{name}_max_trucks must be whole numbers")
    own_rules = []
    for rule in rules:
        is_own = rule.side == name
        out_of_range = is_own and not (rule.truck in range(trucks) and rule.door in range(doors))
        if rule.side not in SIDES or rule.kind not in KINDS or out_of_range:
            raise InputError(f"{rule} names a side, truck, door or kind of rule that does not exist")
        if is_own:
            own_rules.append(DoorRule(name, int(rule.truck), int(rule.door), rule.kind))
    return Side(
        name=name,
        truck=truck,
        flows=flows,
        distances=distances,
        capacity=checks.by_door(capacity, f"{name}_capacity", doors),
        max_trucks=most,
        truck_names=checks.names(truck_names, f"{truck}s", trucks),
        door_names=checks.names(door_names, f"{name}_doors", doors),
        rules=tuple(own_rules),
        own_volumes=None if volumes is None else _own_volumes(volumes, f"{name}_volumes", flows, truck),
    )


def _own_volumes(given: ArrayLike, name: str, flows: Floats, truck: str) -> Floats | None:
    """The `given` volumes, or None if they are just the sums of the `flows`."""
    volumes = checks.shaped(given, name, (len(flows),), f"one for each {truck}")
    freight = flows.sum(axis=1)
    # The lifted capacities of M11p tie a path to its trucks only through their volumes.
    weightless = np.flatnonzero((volumes == 0) & (freight > 0))
    if len(weightless):
        raise InputError(f"{name}[{weightless[0]}] is 0, but that {truck} has flow, and so must take some room")
    return None if np.array_equal(volumes, freight) else volumes


def checked_scenarios(given: ArrayLike, flows: Floats) -> Floats:
    """The `given` scenarios as a read-only array. Raises an `InputError` unless each has the shape of the `flows`."""
    scenarios = checks.numbers(given, "scenarios")
    if scenarios.shape[1:] != flows.shape or not len(scenarios):
        raise InputError("scenarios must be a list of matrices, each {} x {} like the flows".format(*flows.shape))
    return frozen(scenarios)
