"""The data of a truck-to-dock problem, and its one evaluator."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Bools, Floats, Ints, frozen, is_whole
from crossdock.errors import InputError, choose
from crossdock.problems import checks, display
from crossdock.problems.base import Evaluation, PlanMapping, Problem
from crossdock.problems.comparison import Docking
from crossdock.problems.trucks.clock import clock
from crossdock.problems.trucks.links import SLIVER, Links, checked_flows, link
from crossdock.problems.trucks.plan import AWAY, TransferPlan, TruckPlan
from crossdock.problems.trucks.rules import (
    BUFFER,
    OPTIONAL_TRANSFERS,
    TYPES_OR_RULES,
    DockRule,
    allowed_by_rules,
    checked_fits,
    checked_rules,
    checked_types,
    fitting_types,
)
from crossdock.problems.trucks.violations import barred_docks, late_transfers, overflows, shared_docks

MAX_TRUCKS = 5_000
MAX_DOCKS = 1_000
MAX_MINUTES = 1e8
"""The latest departure, about 190 years after the first midnight."""
OBJECTIVES = ("daquin", "miao", "gelareh")

_MAX_TRUCKS_FOR_MIAO = 1_000
"""That objective has a link for every pair of trucks."""
_STORAGE_ROUNDING = 1e-12
"""Fractional pallets may pass the capacity by this share of all pallets."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class TruckProblem(Problem[TruckPlan]):
    """Trucks with time windows: give each truck a dock for its whole stay, or turn it away (Daquin et al. 2021).

    Two trucks may share a dock if their windows at most touch. A flow is served if both its trucks are docked. It then
    costs the minutes between their docks times the cost a minute, however many pallets it has. It must reach its target
    before that leaves, and its pallets are in the storage from the source's arrival to the target's departure. A flow
    that is not served costs its penalty for each pallet. A truck that is turned away may also have one of its own.

    An instance cannot be changed, and equals any other with the same numbers. No number may be negative.

    Args:
        windows: A row (arrival, departure) in minutes for each truck. There are up to 5,000 trucks.
        flows: Rows (from, to, pallets, penalty a pallet), with the trucks counted from 0. Rows for the same pair are
            added up. A flow from a truck to itself is dropped with a note, except under Gelareh's objective.
        transfer_times: A matrix of the minutes from each dock to each dock. There are up to 1,000 docks.
        transfer_costs: The cost of a minute of transfer, as one number or as a matrix of docks by docks.
        capacity: The most pallets in the storage at any moment.
        name: What results and reports call the instance.
        trucks: A name for each truck. Trucks and docks without names go by their numbers, from 0.
        docks: A name for each dock.
        objective: `daquin` pays a transfer for each flow that is served. `miao` pays one for each ordered pair of
            docked trucks, with a flow or not, and takes up to 1,000 trucks. `gelareh` is like `daquin`, but a transfer
            between docked trucks may be left out at its penalty, and must end before its target leaves.
        first_day: The day at whose midnight the minutes start. Only pictures and messages use it.
        notes: What a user of the instance should know, such as what was assumed when it was read.
        truck_penalties: The cost of turning a truck away, on top of its flows' penalties, as one number or one for
            each truck. By default it is 0, and 1 if no flow has pallets, so that the most trucks are served.
        truck_types: A text for each truck, which then needs a dock of that type. An empty one fits all docks.
        dock_types: The same for each dock. A text may list several types, with commas between them.
        rules: Each `DockRule` fixes a truck at a dock, allows it a dock, or forbids it one.
        fits: A matrix of trucks by docks, which is false where a dock does not fit a truck, as by its size.
        buffer: The minutes for which a dock stays empty between two trucks.

    Raises:
        InputError: A number is negative, not finite or too large, the sizes do not agree, a departure is not after its
            arrival, a flow or a rule names a truck or dock that does not exist, a name is empty or repeated, or the
            objective is unknown.

    Example:
        >>> problem = cd.TruckProblem(
        ...     windows=[[0, 60], [10, 70], [20, 80]],
        ...     flows=[[0, 1, 10, 8], [1, 2, 5, 8]],
        ...     transfer_times=[[0, 3], [3, 0]],
        ...     transfer_costs=2,
        ... )
        >>> problem.evaluate(cd.TruckPlan([0, 1, None])).parts
        {'transfers': 6.0, 'penalties': 40.0}
    """

    kind: ClassVar[str] = "trucks"
    windows: Floats
    """A row (arrival, departure) in minutes for each truck."""
    flows: Floats
    """Rows (from, to, pallets, penalty a pallet) as they were given, less any that were dropped."""
    transfer_times: Floats
    """The minutes from each dock to each dock."""
    transfer_costs: Floats
    """The cost of a minute, from each dock to each dock."""
    capacity: float
    """The most pallets in the storage."""
    objective: str
    """Which pairs of trucks pay for a transfer: `daquin`, `miao` or `gelareh`."""
    trucks: tuple[str, ...]
    """The trucks' names."""
    docks: tuple[str, ...]
    """The docks' names."""
    first_day: date | None
    """The day at whose midnight the minutes start, if it is known."""
    truck_penalties: Floats
    """By truck, what it costs to turn it away, beside the penalties of its flows."""
    truck_types: tuple[str, ...]
    """By truck, the type of dock that it needs, or empty."""
    dock_types: tuple[str, ...]
    """By dock, the types of truck that it takes, or empty."""
    rules: tuple[DockRule, ...]
    """The rules on the trucks' docks, without repeats."""
    fits: Bools
    """By truck and dock, whether the two fit each other, types and rules aside."""
    buffer: float
    """The minutes between two trucks at a dock."""
    given_flows: Floats
    """The same as `flows`, with those from a truck to itself, which another objective may count. Files hold these."""
    _notes_given: tuple[str, ...]
    """The notes, without that on flows that were dropped."""

    def __init__(
        self,
        windows: ArrayLike,
        flows: ArrayLike,
        transfer_times: ArrayLike,
        transfer_costs: ArrayLike = 1.0,
        capacity: float = math.inf,
        name: str = "",
        *,
        trucks: Iterable[object] | None = None,
        docks: Iterable[object] | None = None,
        objective: str = "daquin",
        first_day: date | None = None,
        notes: Iterable[str] = (),
        truck_penalties: ArrayLike | None = None,
        truck_types: Iterable[str | None] | None = None,
        dock_types: Iterable[str | None] | None = None,
        rules: Iterable[DockRule] = (),
        fits: ArrayLike | None = None,
        buffer: float = 0.0,
    ) -> None:
        windows = _windows(windows)
        transfer_times = checks.matrix(transfer_times, "transfer_times", MAX_DOCKS)
        truck_count, dock_count = len(windows), len(transfer_times)
        square = (dock_count, dock_count)
        if np.isscalar(transfer_costs):
            transfer_costs = np.full(square, transfer_costs)
        flows = checked_flows(flows, truck_count)
        if truck_penalties is None:
            truck_penalties = 0.0 if flows[:, 2].any() else 1.0
        objective, notes = choose(objective, OBJECTIVES, "objective"), tuple(notes)
        self._set(given_flows=frozen(flows), _notes_given=notes)
        to_itself = (flows[:, 0] == flows[:, 1]) & (objective != "gelareh")
        if to_itself.any():
            count, pallets = to_itself.sum(), flows[to_itself, 2].sum()
            notes = (*notes, f"flows from a truck to itself were dropped: {count}, with {pallets:.12g} pallets")
        self._set(
            windows=windows,
            flows=frozen(flows[~to_itself]),
            transfer_times=checks.shaped(transfer_times, "transfer_times", square, "docks by docks"),
            transfer_costs=checks.shaped(transfer_costs, "transfer_costs", square, "docks by docks"),
            capacity=checks.number(capacity, "capacity", math.inf),
            objective=objective,
            trucks=checks.names(trucks, "trucks", truck_count),
            docks=checks.names(docks, "docks", dock_count),
            first_day=first_day,
            name=name,
            named=trucks is not None or docks is not None,
            notes=notes,
            truck_penalties=checks.for_each(truck_penalties, "truck_penalties", truck_count, "there are {} trucks"),
            truck_types=checked_types(truck_types, "truck_types", truck_count),
            dock_types=checked_types(dock_types, "dock_types", dock_count),
            rules=checked_rules(rules, truck_count, dock_count),
            fits=checked_fits(fits, truck_count, dock_count),
            buffer=checks.number(buffer, "buffer", MAX_MINUTES),
        )
        if self.objective == "miao" and truck_count > _MAX_TRUCKS_FOR_MIAO:
            raise InputError(f"Miao's objective charges all pairs, so it takes up to {_MAX_TRUCKS_FOR_MIAO:,} trucks")

    def with_objective(self, objective: str) -> "TruckProblem":
        """The same instance under another objective.

        Args:
            objective: `daquin`, `miao` or `gelareh`.

        Raises:
            InputError: The objective is unknown, or there are too many trucks for `miao`.
        """
        return self._rebuilt(np.arange(len(self.trucks)), objective, self.capacity, self.buffer)

    def with_capacity(self, capacity: float) -> "TruckProblem":
        """The same instance with another storage.

        Args:
            capacity: The most pallets in it. `math.inf` means no limit.
        """
        return self._rebuilt(np.arange(len(self.trucks)), self.objective, capacity, self.buffer)

    def with_buffer(self, buffer: float) -> "TruckProblem":
        """The same instance with another time between two trucks at a dock.

        Args:
            buffer: In minutes.
        """
        return self._rebuilt(np.arange(len(self.trucks)), self.objective, self.capacity, buffer)

    def part(self, trucks: Ints) -> "TruckProblem":
        """The instance of some trucks and of the flows among them, with the same docks and storage.

        Args:
            trucks: Their numbers. They are numbered anew in this order.
        """
        return self._rebuilt(np.asarray(trucks), self.objective, self.capacity, self.buffer)

    def _rebuilt(self, trucks: Ints, objective: str, capacity: float, buffer: float) -> "TruckProblem":
        place_of = np.full(len(self.trucks), AWAY)
        place_of[trucks] = np.arange(len(trucks))
        flows = self.given_flows.copy()
        flows[:, :2] = place_of[flows[:, :2].astype(np.int64)]
        return TruckProblem(
            self.windows[trucks],
            flows[(flows[:, :2] != AWAY).all(axis=1)],
            self.transfer_times,
            self.transfer_costs,
            capacity,
            self.name,
            trucks=[self.trucks[truck] for truck in trucks] if self.named else None,
            docks=self.docks if self.named else None,
            objective=objective,
            first_day=self.first_day,
            notes=self._notes_given,
            truck_penalties=self.truck_penalties[trucks],
            truck_types=[self.truck_types[truck] for truck in trucks],
            dock_types=self.dock_types,
            rules=[replace(rule, truck=place_of[rule.truck]) for rule in self.rules if place_of[rule.truck] != AWAY],
            fits=self.fits[trucks],
            buffer=buffer,
        )

    @property
    def arrivals(self) -> Floats:
        """The minute at which each truck comes."""
        return self.windows[:, 0]

    @property
    def departures(self) -> Floats:
        """The minute at which each truck leaves."""
        return self.windows[:, 1]

    @cached_property
    def releases(self) -> Floats:
        """The minute from which the next truck may have each truck's dock: its departure, and then any buffer."""
        return self.departures + max(0.0, self.buffer - SLIVER)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of trucks and of docks."""
        return len(self.windows), len(self.transfer_times)

    @cached_property
    def links(self) -> Links:
        """The ordered pairs of trucks that pay for a transfer when both are docked.

        The arrays `source`, `target`, `pallets`, `penalty` and `slack` have one entry for each such link.
        """
        return link(self.flows, self.windows, self.objective)

    @property
    def has_optional_transfers(self) -> bool:
        """Whether a transfer between docked trucks may be left out at its penalty, as under Gelareh's objective."""
        return self.objective == "gelareh"

    @cached_property
    def allowed(self) -> Bools:
        """By truck and dock, whether the two fit, and the types and the rules allow the pair."""
        return self.fits & fitting_types(self.truck_types, self.dock_types) & allowed_by_rules(self.rules, *self.shape)

    @cached_property
    def is_fixed(self) -> Bools:
        """By truck, whether a rule fixes it at a dock, so that it cannot be turned away."""
        return np.isin(np.arange(len(self.trucks)), [rule.truck for rule in self.rules if rule.kind == "fixed"])

    @property
    def rules_in_force(self) -> frozenset[str]:
        """Which it has of types or rules that restrict a truck, of optional transfers and of a buffer."""
        has = {TYPES_OR_RULES: self.ruled, BUFFER: self.buffer > 0, OPTIONAL_TRANSFERS: self.has_optional_transfers}
        return frozenset(filter(has.get, has))

    @cached_property
    def ruled(self) -> bool:
        """Whether types, rules or `fits` restrict any truck."""
        return bool(self.rules) or not self.fits.all() or (any(self.truck_types) and not self.allowed.all())

    @cached_property
    def prices(self) -> Floats:
        """What one transfer costs from dock to dock, however many pallets it moves."""
        return frozen(self.transfer_costs * self.transfer_times)

    @cached_property
    def stakes(self) -> Floats:
        """By truck, its own penalty and those of all its flows, in and out."""
        source, target, penalty = self.links.source, self.links.target, self.links.penalty
        sent = np.bincount(source, penalty, len(self.trucks))
        received = np.bincount(target, np.where(source == target, 0.0, penalty), len(self.trucks))
        return frozen(self.truck_penalties + sent + received)

    @cached_property
    def storage_limit(self) -> float:
        """The most pallets that the evaluator accepts in store: the capacity, with room for rounding of fractions."""
        pallets = self.flows[:, 2]
        if is_whole(pallets):
            return self.capacity
        return self.capacity + _STORAGE_ROUNDING * float(pallets.sum())

    @cached_property
    def whole_costs(self) -> bool:
        """Whether all transfers and penalties cost whole numbers, so that a bound may be rounded up."""
        return is_whole(self.prices) and is_whole(self.links.penalty) and is_whole(self.truck_penalties)

    @cached_property
    def digest(self) -> str:
        """A short text that is equal for equal numbers, rules and objectives, whatever the names or the file format."""
        links = (self.links.source, self.links.target, self.links.pallets, self.links.penalty)
        settings = [self.capacity, OBJECTIVES.index(self.objective)]
        arrays: list[ArrayLike] = [self.windows, *links, self.transfer_times, self.transfer_costs, settings]
        if self.ruled or self.truck_penalties.any():
            arrays += [self.truck_penalties, self.allowed, self.is_fixed]
        if self.buffer:
            arrays.append([self.buffer])
        return self._digest_of(arrays)

    def plan(self, value: object) -> TruckPlan:
        """Make a `TruckPlan` for this instance.

        Args:
            value: A plan, or a mapping with the list `docks`.

        Raises:
            InputError: It is no such mapping, has the wrong number of trucks, or names a dock that does not exist.
                Or it leaves out transfers, which only Gelareh's objective allows.
        """
        plan = TruckPlan.of(value)
        if len(plan.docks) != len(self.trucks):
            raise InputError(f"docks has {len(plan.docks)} entries, and there are {len(self.trucks)} trucks")
        for truck, dock in enumerate(plan.docks):
            if dock is not None and not 0 <= dock < len(self.docks):
                raise InputError(f"docks[{truck}] is {dock}, and the docks are 0 to {len(self.docks) - 1}, or null")
        if isinstance(plan, TransferPlan):
            if not self.has_optional_transfers:
                raise InputError("the plan leaves out transfers, which only --objective gelareh allows")
            if not all(truck in range(len(self.trucks)) for pair in plan.left_out for truck in pair):
                raise InputError(
                    f"left_out names a truck that does not exist; the trucks are 0 to {len(self.trucks) - 1}"
                )
        return plan

    def evaluate(self, plan: PlanMapping) -> Evaluation:
        """Cost a plan, and test it for shared docks, types and rules, late transfers and an overfull storage.

        Args:
            plan: A `TruckPlan`, or a mapping of the same list.

        Returns:
            Its cost with the parts `transfers` and `penalties`, and every rule that it breaks.

        Raises:
            InputError: The plan has the wrong number of trucks, or a dock that does not exist.
        """
        checked = self.plan(plan)
        docks, served = checked.array(), self.transferred(checked)
        from_docks = docks[self.links.source[served]]
        to_docks = docks[self.links.target[served]]
        transfers = math.fsum(self.prices[from_docks, to_docks])
        penalties = math.fsum(np.append(self.links.penalty[~served], self.truck_penalties[docks == AWAY]))
        late = () if self.has_optional_transfers else late_transfers(self, docks)
        violations = (*shared_docks(self, docks), *barred_docks(self, docks), *late, *overflows(self, served))
        return Evaluation(transfers + penalties, violations, {"transfers": transfers, "penalties": penalties})

    def assignments(self, plan: PlanMapping) -> tuple[Docking, ...]:
        """A plan by name.

        Args:
            plan: A plan for this instance.

        Returns:
            A named tuple (truck, dock) for each truck. The dock is None if the truck is turned away.
        """
        pairs = zip(self.trucks, self.plan(plan).docks, strict=True)
        return tuple(Docking(truck, None if dock is None else self.docks[dock]) for truck, dock in pairs)

    def served(self, docks: Ints) -> Bools:
        """For each of the `links`, whether both its trucks are docked.

        Args:
            docks: A plan as `TruckPlan.array` gives it.
        """
        both: Bools = (docks[self.links.source] != AWAY) & (docks[self.links.target] != AWAY)
        return both

    def transferred(self, plan: TruckPlan) -> Bools:
        """For each of the `links`, whether its transfer takes place.

        That is whenever both its trucks are docked, but for Gelareh's objective. That leaves out those that would be
        late or no cheaper than their penalty, and those that the plan lists.

        Args:
            plan: A plan for this instance.
        """
        docks, links = plan.array(), self.links
        served = self.served(docks)
        if self.has_optional_transfers:
            served &= ~self.late(docks) & (self.prices[docks[links.source], docks[links.target]] < links.penalty)
        if isinstance(plan, TransferPlan):
            listed = [source * len(docks) + target for source, target in plan.left_out]
            served &= ~np.isin(links.source * len(docks) + links.target, listed)
        return served

    def late(self, docks: Ints) -> Bools:
        """For each of the `links`, whether it is served by a transfer that ends after its target has left.

        Args:
            docks: A plan as `TruckPlan.array` gives it.
        """
        minutes = self.transfer_times[docks[self.links.source], docks[self.links.target]]
        return self.served(docks) & (minutes > self.links.slack)

    def storage(self, served: Bools) -> tuple[Floats, Floats]:
        """How full the storage is over time.

        Args:
            served: For each of the `links`, whether it is served.

        Returns:
            The rising times at which a truck comes or goes, and the pallets in store from each of them to the next.
        """
        times = np.unique(self.windows)
        comes = np.searchsorted(times, self.arrivals)[self.links.source]
        goes = np.searchsorted(times, self.departures)[self.links.target]
        goes = np.maximum(comes, goes)  # pallets whose target has already left are never in store
        pallets = np.where(served, self.links.pallets, 0.0)
        changes = np.bincount(comes, pallets, len(times)) - np.bincount(goes, pallets, len(times))
        return times, np.cumsum(changes, dtype=np.float64)

    def __repr__(self) -> str:
        return "TruckProblem({!r}, {} trucks, {} docks)".format(self.name, *self.shape)

    def _tables(self) -> list[display.Html]:
        size = [
            ("trucks", len(self.trucks)),
            ("docks", len(self.docks)),
            ("flows", len(self.flows)),
            ("pallets", self.flows[:, 2].sum()),
            ("storage capacity", self.capacity),
            ("objective", self.objective),
        ]
        windows = (
            (truck, clock(arrival, self.first_day), clock(departure, self.first_day))
            for truck, (arrival, departure) in zip(self.trucks, self.windows, strict=True)
        )
        flows = (
            (self.trucks[int(source)], self.trucks[int(target)], pallets, penalty)
            for source, target, pallets, penalty in self.flows
        )
        return [
            display.facts(size, "Size"),
            display.table("Windows", ("truck", "arrival", "departure"), windows, len(self.trucks)),
            display.table("Flows", ("from", "to", "pallets", "penalty"), flows, len(self.flows)),
            display.matrix("Minutes from dock to dock", self.transfer_times, self.docks, self.docks),
        ]


def _windows(windows: ArrayLike) -> Floats:
    spans = checks.matrix(windows, "windows", MAX_TRUCKS)
    checks.shaped(spans, "windows", (len(spans), 2), "an arrival and a departure for each truck")
    checks.numbers(spans, "windows", MAX_MINUTES)
    for truck, (arrival, departure) in enumerate(spans.tolist()):
        if departure <= arrival:
            raise InputError(f"windows[{truck}]: the departure {departure:g} is not after the arrival {arrival:g}")
    return spans
