"""The data of a schedule of trucks that may wait, and its one evaluator."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Bools, Floats, Ints, is_whole
from crossdock.errors import InputError
from crossdock.problems import checks, display
from crossdock.problems.base import Evaluation, PlanMapping, Problem
from crossdock.problems.schedule import arguments
from crossdock.problems.schedule.plan import Booking, SchedulePlan
from crossdock.problems.schedule.timing import AWAY, MINUTE, SECOND, Timetable, Timing, Transfers, milliseconds
from crossdock.problems.schedule.violations import barred_doors, broken_windows, shared_doors
from crossdock.problems.trucks.clock import clock
from crossdock.problems.trucks.links import merged
from crossdock.problems.trucks.rules import BUFFER, checked_fits

LIMITED_DOORS, SHARED_DOORS, OWN_PENALTIES = "limits on a truck's doors", "shared doors", "trucks' own penalties"
EVERY_RULE = frozenset({LIMITED_DOORS, SHARED_DOORS, OWN_PENALTIES, BUFFER})
"""What a schedule may have beyond the benchmark's problem."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class ScheduleProblem(Problem[SchedulePlan]):
    """Trucks that may wait: give each truck a door and a start (Yang, Wang, Hao, Che and Punnen 2026).

    A truck starts at or after its arrival, stays for its duration, and must end by its latest departure. Trucks at one
    door may touch but not overlap. Each minute by which a truck ends after its expected departure costs 1. A flow is
    transferred if its source's end, plus its trips times the distance between the doors, is at most its target's start.
    Otherwise it costs its penalty for each pallet. An inbound truck may be turned away, and then misses all its flows.

    Times are minutes, and count to the millisecond. An instance cannot be changed, and equals any with the same
    numbers.

    Args:
        inbound: A row (arrival, expected departure, latest departure, duration) for each inbound truck. The latest
            departure may be `math.inf`.
        outbound: The same for the outbound trucks. One side may be empty, and both together have up to 5,000 trucks.
        flows: Rows (from, to, pallets, penalty a pallet). The trucks are counted from 0 through both sides, the inbound
            ones first. Rows for the same pair are added up.
        distances: The minutes of one trip, as a matrix of inbound doors by outbound doors, with up to 1,000 a side.
        trip_load: A flow of f pallets takes floor(f / trip_load) + 1 trips. By default each takes one.
        name: What results and reports call the instance.
        shared_doors: Whether both sides use the same doors. `distances` is then square, and any truck may have freight
            for any other.
        buffer: The minutes for which a door stays empty between two trucks.
        truck_penalties: The cost of turning each truck away, on top of its flows' penalties. One with `math.inf` must
            be served. By default it is 0 for the inbound trucks, and infinite for the outbound ones.
        fits: A matrix of trucks by doors, which is false where a truck may not use a door. The doors are counted
            through both sides, unless they are shared.
        trucks: A name for each truck. Without names they are `in0`, `in1`, and so on to `out0` and beyond.
        doors: A name for each door. Without names they go by their numbers, after their side unless they are shared.
        has_clock: Whether times are shown as on a clock, with minute 0 at midnight.
        first_day: The day that begins at that midnight. Only tables, pictures and messages use it.
        notes: What a user of the instance should know, such as what was assumed when it was read.

    Raises:
        InputError: A number is negative, not finite or too large, the sizes do not agree, a duration is zero, a flow
            names a truck that does not exist or goes the wrong way, or a name is empty or repeated.

    Example:
        >>> problem = cd.ScheduleProblem(
        ...     inbound=[[0, 30, 40, 10], [5, 35, 45, 10]],
        ...     outbound=[[10, 30, 35, 10]],
        ...     flows=[[0, 2, 8, 20], [1, 2, 30, 20]],
        ...     distances=[[3]],
        ...     trip_load=20,
        ... )
        >>> problem.evaluate(cd.SchedulePlan([0, 0], [0], [15, 5], [21])).parts
        {'lateness': 1.0, 'missed': 160.0}
    """

    kind: ClassVar[str] = "schedule"
    inbound: Floats
    """A row (arrival, expected departure, latest departure, duration) for each inbound truck."""
    outbound: Floats
    """The same for each outbound truck."""
    flows: Floats
    """Rows (from, to, pallets, penalty a pallet), as they were given."""
    distances: Floats
    """The minutes of one trip, from each inbound door to each outbound door."""
    trip_load: float
    """A flow takes one more trip for each whole multiple of this."""
    shared_doors: bool
    """Whether both sides use the same doors."""
    buffer: float
    """The minutes between two trucks at a door."""
    truck_penalties: Floats
    """By truck, what it costs to turn it away. It is infinite for one that must be served."""
    allowed: Bools
    """By truck and door, whether the door serves the truck's side and fits it."""
    trucks: tuple[str, ...]
    """The trucks' names, the inbound ones first."""
    doors: tuple[str, ...]
    """The doors' names, the inbound ones first unless they are shared."""
    has_clock: bool
    """Whether times are shown as on a clock."""
    first_day: date | None
    """The day at whose midnight the minutes start, if it is known."""

    def __init__(
        self,
        inbound: ArrayLike,
        outbound: ArrayLike,
        flows: ArrayLike,
        distances: ArrayLike,
        trip_load: float = math.inf,
        name: str = "",
        *,
        shared_doors: bool = False,
        buffer: float = 0.0,
        truck_penalties: ArrayLike | None = None,
        fits: ArrayLike | None = None,
        trucks: Iterable[object] | None = None,
        doors: Iterable[object] | None = None,
        has_clock: bool = False,
        first_day: date | None = None,
        notes: Iterable[str] = (),
    ) -> None:
        inbound, outbound = arguments.sides(inbound, outbound)
        distances = arguments.distances(distances, shared_doors)
        truck_names = arguments.numbered(len(inbound), len(outbound))
        door_names = list(map(str, range(len(distances)))) if shared_doors else arguments.numbered(*distances.shape)
        self._set(
            inbound=inbound,
            outbound=outbound,
            flows=arguments.flows(flows, len(inbound), len(outbound), shared_doors),
            distances=distances,
            trip_load=arguments.trip_load(trip_load),
            shared_doors=bool(shared_doors),
            buffer=float(milliseconds(checks.number(buffer, "buffer", arguments.MAX_DURATION))) / MINUTE,
            trucks=checks.names(truck_names if trucks is None else trucks, "trucks", len(truck_names)),
            doors=checks.names(door_names if doors is None else doors, "doors", len(door_names)),
            has_clock=bool(has_clock),
            first_day=first_day,
            name=name,
            named=trucks is not None or doors is not None,
            notes=tuple(notes),
        )
        penalties = self._usual_penalties if truck_penalties is None else truck_penalties
        self._set(
            truck_penalties=checks.for_each(
                penalties, "truck_penalties", len(self.trucks), "there are {} trucks", math.inf
            ),
            allowed=self.of_the_side & checked_fits(fits, len(self.trucks), len(self.doors)),
        )
        arguments.require_moderate_costs_and_trips(self.truck_penalties, self.transfers.trips, distances)

    def with_buffer(self, buffer: float) -> "ScheduleProblem":
        """The same instance with another time between two trucks at a door.

        Args:
            buffer: In minutes.
        """
        return ScheduleProblem(
            self.inbound,
            self.outbound,
            self.flows,
            self.distances,
            self.trip_load,
            self.name,
            shared_doors=self.shared_doors,
            buffer=buffer,
            truck_penalties=self.truck_penalties,
            fits=self.allowed,
            trucks=self.trucks if self.named else None,
            doors=self.doors if self.named else None,
            has_clock=self.has_clock,
            first_day=self.first_day,
            notes=self.notes,
        )

    @property
    def shape(self) -> tuple[int, int, int, int]:
        """The numbers of inbound trucks, outbound trucks, inbound doors and outbound doors."""
        return len(self.inbound), len(self.outbound), self.distances.shape[0], self.distances.shape[1]

    @cached_property
    def first_door(self) -> Ints:
        """By truck, the place among all `doors` of the one that its side counts as 0."""
        return np.repeat([0, len(self.doors) - self.distances.shape[1]], self.shape[:2])

    @property
    def of_the_side(self) -> Bools:
        """By truck and door, whether the door serves the truck's side."""
        within_side = np.arange(len(self.doors)) - self.first_door[:, None]
        return (within_side >= 0) & (within_side < np.repeat(self.shape[2:], self.shape[:2])[:, None])

    @property
    def _usual_penalties(self) -> Floats:
        return np.repeat([0.0, math.inf], self.shape[:2])

    @cached_property
    def transfers(self) -> Transfers:
        """The flows by ordered pair of trucks, as the arrays `source`, `target`, `pallets`, `penalty` and `trips`."""
        source, target, pallets, penalty = merged(self.flows, len(self.trucks))
        return Transfers(source, target, pallets, penalty, arguments.trips(pallets, self.trip_load))

    @cached_property
    def timing(self) -> Timing:
        """The times in whole milliseconds, by truck and by door, as the evaluator and the methods use them."""
        arrival, expected, latest, duration = milliseconds(np.vstack([self.inbound, self.outbound])).T.copy()
        inbound_doors, outbound_doors = self.distances.shape
        travel = np.zeros((len(self.doors), len(self.doors)))
        travel[:inbound_doors, -outbound_doors:] = milliseconds(self.distances)
        hold = duration + milliseconds(self.buffer)
        return Timing(arrival, expected - duration, latest - duration, duration, hold, travel)

    @cached_property
    def rules_in_force(self) -> frozenset[str]:
        """Which it has of limits on a truck's doors, shared doors, trucks' own penalties and a buffer."""
        has = {
            LIMITED_DOORS: not np.array_equal(self.allowed, self.of_the_side),
            SHARED_DOORS: self.shared_doors,
            OWN_PENALTIES: not np.array_equal(self.truck_penalties, self._usual_penalties),
            BUFFER: self.buffer > 0,
        }
        return frozenset(filter(has.get, has))

    @cached_property
    def whole_costs(self) -> bool:
        """Whether all times and penalties are whole. The optimum then is too, so that a bound may be rounded up."""
        times = self.inbound, self.outbound, self.distances, np.array(self.buffer)
        return all(map(is_whole, (*times, self.transfers.penalty, self.truck_penalties)))

    @cached_property
    def digest(self) -> str:
        """A short text that is equal for equal numbers and rules, whatever the names or the file format."""
        rules: list[ArrayLike] = [self.truck_penalties, self.allowed, [self.buffer, self.shared_doors]]
        return self._digest_of([self.inbound, self.outbound, self.distances, *self.transfers, *rules])

    def plan(self, value: object) -> SchedulePlan:
        """Make a `SchedulePlan` for this instance.

        Args:
            value: A plan, or a mapping with its four lists.

        Raises:
            InputError: It is no such mapping, has the wrong number of trucks, or names a door that does not exist.
        """
        plan = SchedulePlan.of(value)
        for side, trucks, door_count in zip(("inbound", "outbound"), self.shape[:2], self.shape[2:], strict=True):
            doors = getattr(plan, side)
            if len(doors) != trucks:
                raise InputError(f"{side} has {len(doors)} entries, and there are {trucks} such trucks")
            for truck, door in enumerate(doors):
                if door is not None and not 0 <= door < door_count:
                    raise InputError(f"{side}[{truck}] is {door}, and the doors are 0 to {door_count - 1}, or null")
        return plan

    def timetable(self, plan: PlanMapping) -> Timetable:
        """A plan as the arrays `doors` and `starts`, which count through both sides and in milliseconds.

        Args:
            plan: A plan for this instance.
        """
        checked = self.plan(plan)
        doors = np.array([AWAY if door is None else door for door in checked.inbound + checked.outbound])
        starts = [math.inf if start is None else start for start in checked.inbound_starts + checked.outbound_starts]
        return Timetable(np.where(doors == AWAY, AWAY, doors + self.first_door), milliseconds(starts))

    def plan_of(self, timetable: Timetable) -> SchedulePlan:
        """The reverse of `timetable`.

        Args:
            timetable: Each truck must have a door of its own side, or none.
        """
        doors = np.where(timetable.is_served, timetable.doors - self.first_door, np.array(None)).tolist()
        starts = np.where(timetable.is_served, timetable.starts / MINUTE, np.array(None)).tolist()
        split = len(self.inbound)
        return SchedulePlan(doors[:split], doors[split:], starts[:split], starts[split:])

    def tightened(self, plan: PlanMapping) -> Timetable:
        """A plan without any waiting that gains nothing. It has the same doors, order and transfers, and costs no more.

        Args:
            plan: A feasible plan for this instance.
        """
        timetable = self.timetable(plan)
        is_awaited = self.timing.is_made(self.transfers, timetable) & (self.transfers.penalty > 0)
        return self.timing.earliest(timetable, self.transfers.among(is_awaited))

    def evaluate(self, plan: PlanMapping) -> Evaluation:
        """Cost a plan, and test it for trucks outside their times, at a wrong door, or at one that is taken.

        Args:
            plan: A `SchedulePlan`, or a mapping of the same lists.

        Returns:
            Its cost with the parts `lateness` and `missed`, and `turned away` if any truck has a penalty for that. It
            also has every rule that the plan breaks.

        Raises:
            InputError: The plan has the wrong number of trucks, or a door that does not exist.
        """
        timetable = self.timetable(plan)
        parts = self.cost_parts(timetable)
        violations = (*broken_windows(self, timetable), *barred_doors(self, timetable), *shared_doors(self, timetable))
        return Evaluation(math.fsum(parts.values()), violations, parts)

    def cost_parts(self, timetable: Timetable) -> dict[str, float]:
        """What `evaluate` gives as the parts of the cost.

        Args:
            timetable: A plan as `timetable` gives it.
        """
        is_missed = ~self.timing.is_made(self.transfers, timetable)
        parts = {
            "lateness": math.fsum(self.timing.lateness(timetable)) / MINUTE,
            "missed": math.fsum(self.transfers.penalty[is_missed]),
        }
        penalties = np.where(np.isfinite(self.truck_penalties), self.truck_penalties, 0.0)
        if penalties.any():
            parts["turned away"] = math.fsum(penalties[~timetable.is_served])
        return parts

    def assignments(self, plan: PlanMapping) -> tuple[Booking, ...]:
        """A plan by name.

        Args:
            plan: A plan for this instance.

        Returns:
            A named tuple (truck, door, start) for each truck. The last two are None if the truck is turned away.
        """
        return tuple(
            Booking(truck, None, None) if door == AWAY else Booking(truck, self.doors[door], self.when(start))
            for truck, door, start in zip(self.trucks, *self.timetable(plan), strict=True)
        )

    def when(self, moment: float) -> str:
        """A time as this instance writes it: as on a clock if it has one that can show it, and else in minutes.

        Args:
            moment: In milliseconds.
        """
        if self.has_clock and moment >= 0 and moment % SECOND == 0:
            return clock(moment / MINUTE, self.first_day)
        return f"{moment / MINUTE:.6f}".rstrip("0").removesuffix(".") + (" min" if self.has_clock else "")

    def __repr__(self) -> str:
        doors = f"{len(self.doors)} doors" if self.shared_doors else "{} + {} doors".format(*self.shape[2:])
        return f"ScheduleProblem({self.name!r}, {len(self.inbound)} + {len(self.outbound)} trucks, {doors})"

    def _tables(self) -> list[display.Html]:
        size = [
            ("inbound trucks", len(self.inbound)),
            ("outbound trucks", len(self.outbound)),
            ("doors", len(self.doors)),
            ("flows", len(self.flows)),
            ("pallets", self.flows[:, 2].sum()),
        ]
        times = np.vstack([self.inbound, self.outbound])
        trucks = (
            (truck, *(self.when(moment) if moment < math.inf else "" for moment in milliseconds(row[:3])), row[3])
            for truck, row in zip(self.trucks, times, strict=True)
        )
        flows = ((self.trucks[int(row[0])], self.trucks[int(row[1])], *row[2:]) for row in self.flows)
        outbound_doors = self.doors[-self.distances.shape[1] :]
        return [
            display.facts(size, "Size"),
            display.table("Trucks", ("truck", "arrival", "expected", "latest", "duration"), trucks, len(self.trucks)),
            display.table("Flows", ("from", "to", "pallets", "penalty"), flows, len(self.flows)),
            display.matrix("Minutes a trip", self.distances, self.doors[: len(self.distances)], outbound_doors),
        ]
