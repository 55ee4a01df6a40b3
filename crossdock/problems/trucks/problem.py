"""The data of a truck-to-dock problem, and its one evaluator."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import Bools, Floats, Ints, frozen, is_whole
from crossdock.errors import InputError, choose
from crossdock.problems import checks
from crossdock.problems.base import Evaluation, Problem
from crossdock.problems.comparison import Docking
from crossdock.problems.trucks.clock import clock
from crossdock.problems.trucks.links import Links, link
from crossdock.problems.trucks.plan import AWAY, TruckPlan

MAX_TRUCKS = 5_000
MAX_DOCKS = 1_000
MAX_MINUTES = 1e8
OBJECTIVES = ("daquin", "miao")
_MAX_TRUCKS_FOR_MIAO = 1_000


@dataclass(frozen=True, init=False, eq=False, repr=False)
class TruckProblem(Problem[TruckPlan]):
    """Give each truck a dock for its whole window, or turn it away, at the least transfer cost plus penalties.

    `windows` has a row (arrival, departure) in minutes for each truck, and `flows` the rows (from, to, pallets,
    penalty a pallet) with 0-based trucks. `transfer_times` and `transfer_costs` (a minute) are docks by docks.
    """

    kind: ClassVar[str] = "trucks"
    windows: Floats
    flows: Floats
    transfer_times: Floats
    transfer_costs: Floats
    capacity: float
    """Of the storage, in pallets."""
    objective: str
    """daquin: a transfer is paid for each flow. miao: for each ordered pair of docked trucks, with a flow or not."""
    trucks: tuple[str, ...]
    docks: tuple[str, ...]
    first_day: date | None
    """The day at whose midnight the minutes start, for pictures and messages."""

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
    ) -> None:
        spans, times = _windows(windows), checks.matrix(transfer_times, "transfer_times", MAX_DOCKS)
        square = (len(times), len(times))
        costs = np.full(square, transfer_costs) if np.isscalar(transfer_costs) else transfer_costs
        rows = _flows(flows, len(spans))
        own = rows[:, 0] == rows[:, 1]
        dropped = f"flows from a truck to itself were dropped: {own.sum()}, with {rows[own, 2].sum():.12g} pallets"
        self._set(
            windows=spans,
            flows=frozen(rows[~own]),
            transfer_times=checks.shaped(times, "transfer_times", square, "docks by docks"),
            transfer_costs=checks.shaped(costs, "transfer_costs", square, "docks by docks"),
            capacity=checks.number(capacity, "capacity", math.inf),
            objective=choose(objective, OBJECTIVES, "objective"),
            trucks=checks.names(trucks, "trucks", len(spans)),
            docks=checks.names(docks, "docks", len(times)),
            first_day=first_day,
            name=name,
            named=trucks is not None or docks is not None,
            notes=(*notes, *[dropped] * bool(own.any())),
        )
        if self.objective == "miao" and len(spans) > _MAX_TRUCKS_FOR_MIAO:
            raise InputError(f"Miao's objective charges all pairs, so it takes up to {_MAX_TRUCKS_FOR_MIAO:,} trucks")

    def with_objective(self, objective: str) -> "TruckProblem":
        names: dict[str, Any] = {"trucks": self.trucks, "docks": self.docks} if self.named else {}
        numbers = (self.windows, self.flows, self.transfer_times, self.transfer_costs, self.capacity, self.name)
        return TruckProblem(*numbers, **names, objective=objective, first_day=self.first_day, notes=self.notes)

    @property
    def arrivals(self) -> Floats:
        return self.windows[:, 0]

    @property
    def departures(self) -> Floats:
        return self.windows[:, 1]

    @property
    def shape(self) -> tuple[int, int]:
        """n, m: the numbers of trucks and docks."""
        return len(self.windows), len(self.transfer_times)

    @cached_property
    def links(self) -> Links:
        return link(self.flows, self.windows, every_pair=self.objective == "miao")

    @cached_property
    def prices(self) -> Floats:
        """What one transfer costs from dock to dock, however many pallets it moves."""
        return frozen(self.transfer_costs * self.transfer_times)

    @cached_property
    def stakes(self) -> Floats:
        """By truck, the penalties of all its flows."""
        ends = np.append(self.links.source, self.links.target)
        return np.bincount(ends, np.tile(self.links.penalty, 2), len(self.trucks)).astype(np.float64)

    @cached_property
    def storage_limit(self) -> float:
        """The capacity, with room for the rounding of fractional pallets."""
        pallets = self.flows[:, 2]
        return self.capacity if is_whole(pallets) else self.capacity + 1e-12 * float(pallets.sum())

    @cached_property
    def whole_costs(self) -> bool:
        return is_whole(self.prices) and is_whole(self.links.penalty)

    @cached_property
    def digest(self) -> str:
        settings = [self.capacity, OBJECTIVES.index(self.objective)]
        return self._digest_of([self.windows, *self.links[:4], self.transfer_times, self.transfer_costs, settings])

    def plan(self, value: object) -> TruckPlan:
        plan = TruckPlan.of(value)
        if len(plan.docks) != len(self.trucks):
            raise InputError(f"docks has {len(plan.docks)} entries, and there are {len(self.trucks)} trucks")
        for truck, dock in enumerate(plan.docks):
            if dock is not None and not 0 <= dock < len(self.docks):
                raise InputError(f"docks[{truck}] is {dock}, and the docks are 0 to {len(self.docks) - 1}, or null")
        return plan

    def evaluate(self, plan: Mapping[str, Any]) -> Evaluation:
        docks, links = self.plan(plan).array(), self.links
        served = self.served(docks)
        transfers = math.fsum(self.prices[docks[links.source[served]], docks[links.target[served]]])
        penalties = math.fsum(links.penalty[~served])
        violations = (*self._shared_docks(docks), *self._late_transfers(docks), *self._overflows(served))
        return Evaluation(transfers + penalties, violations, {"transfers": transfers, "penalties": penalties})

    def assignments(self, plan: Mapping[str, Any]) -> tuple[Docking, ...]:
        pairs = zip(self.trucks, self.plan(plan).docks, strict=True)
        return tuple(Docking(truck, None if dock is None else self.docks[dock]) for truck, dock in pairs)

    def served(self, docks: Ints) -> Bools:
        """By link: whether both its trucks are docked."""
        both: Bools = (docks[self.links.source] != AWAY) & (docks[self.links.target] != AWAY)
        return both

    def late(self, docks: Ints) -> Bools:
        """By link: whether it is served, and its transfer too slow."""
        minutes = self.transfer_times[docks[self.links.source], docks[self.links.target]]
        return self.served(docks) & (minutes > self.links.slack)

    def storage(self, served: Bools) -> tuple[Floats, Floats]:
        """The times at which a truck comes or goes, and the pallets in store from each of them on."""
        times = np.unique(self.windows)
        first = np.searchsorted(times, self.arrivals)[self.links.source]
        last = np.maximum(first, np.searchsorted(times, self.departures)[self.links.target])
        pallets = self.links.pallets * served
        changes = np.bincount(first, pallets, len(times)) - np.bincount(last, pallets, len(times))
        return times, np.cumsum(changes, dtype=np.float64)

    def _shared_docks(self, docks: Ints) -> Iterator[str]:
        for dock in np.unique(docks[docks != AWAY]):
            present: list[int] = []
            for truck in sorted(np.flatnonzero(docks == dock).tolist(), key=lambda truck: self.arrivals[truck]):
                present = [other for other in present if self.departures[other] > self.arrivals[truck]]
                if present:
                    others = ", ".join(self.trucks[other] for other in present[:5]) + ", ..." * (len(present) > 5)
                    when = clock(self.arrivals[truck], self.first_day)
                    yield f"truck {self.trucks[truck]} arrives at {when} at dock {self.docks[dock]}, taken by {others}"
                present.append(truck)

    def _late_transfers(self, docks: Ints) -> Iterator[str]:
        late = self.late(docks)
        for source, target in zip(self.links.source[late], self.links.target[late], strict=True):
            ready = clock(self.arrivals[source] + self.transfer_times[docks[source], docks[target]], self.first_day)
            yield (
                f"the transfer from truck {self.trucks[source]} reaches truck {self.trucks[target]} at {ready}, "
                f"and it leaves at {clock(self.departures[target], self.first_day)}"
            )

    def _overflows(self, served: Bools) -> Iterator[str]:
        times, loads = self.storage(served)
        turns = np.flatnonzero(np.diff(loads > self.storage_limit, prepend=False, append=False))
        for first, end in turns.reshape(-1, 2):
            start, until = (clock(times[min(moment, len(times) - 1)], self.first_day) for moment in (first, end))
            yield (
                f"the storage holds up to {loads[first:end].max():.12g} pallets from {start} to {until}, "
                f"and its capacity is {self.capacity:.12g}"
            )

    def __repr__(self) -> str:
        return "TruckProblem({!r}, {} trucks, {} docks)".format(self.name, *self.shape)


def _windows(windows: ArrayLike) -> Floats:
    spans = checks.matrix(windows, "windows", MAX_TRUCKS)
    checks.shaped(spans, "windows", (len(spans), 2), "an arrival and a departure for each truck")
    checks.numbers(spans, "windows", MAX_MINUTES)
    for truck in np.flatnonzero(spans[:, 1] <= spans[:, 0])[:1]:
        raise InputError(
            "windows[{0}]: the departure {2:g} is not after the arrival {1:g}".format(truck, *spans[truck])
        )
    return spans


def _flows(flows: ArrayLike, trucks: int) -> Floats:
    rows = checks.numbers(flows, "flows")
    if rows.shape in ((0,), (0, 4)):
        return rows.reshape(0, 4)
    if rows.ndim != 2 or rows.shape[1] != 4:
        raise InputError("flows must be rows of four numbers: from, to, pallets and penalty a pallet")
    ends = rows[:, :2]
    for row, end in np.argwhere((ends >= trucks) | (ends != np.floor(ends)))[:1]:
        raise InputError(f"flows[{row}]: there is no truck {ends[row, end]:g}; the trucks are 0 to {trucks - 1}")
    return rows
