"""What is known of a schedule before any search: how long each truck may wait, and which transfers are decided."""

import math

import numpy as np

from crossdock.arrays import Bools, Floats, Ints, distinct_rows
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.schedule.timing import MINUTE, Transfers

_ROUNDING = 1e-9
"""A share of a known cost, which is added to it before it limits any truck's waiting."""


class Outlook:
    """The starts among which an optimal plan lies, and the transfers that they leave open.

    Args:
        problem: The instance.
        known_cost: The cost of a feasible plan. No truck need be so late that it alone would cost more.

    Attributes:
        problem: The instance.
        last: By truck, its last start that matters, in milliseconds. It is finite, and never before its arrival.
        can_be_served: By truck, whether it has a door and the time for its duration.
        must_be_served: By truck, whether it may not be turned away.
        is_lost: For each of the problem's transfers, whether it never succeeds.
        lost: What those cost.
        transfers: The others that have a penalty.
        least_lag: For each of those, the least time from its source's start until the freight is at its target's door.
        most_lag: The greatest such time.
        always_succeeds: For each of those, whether it does so whenever both its trucks are served.
    """

    def __init__(self, problem: ScheduleProblem, known_cost: float = math.inf) -> None:
        timing, transfers = problem.timing, problem.transfers
        self.problem = problem
        self.can_be_served: Bools = problem.allowed.any(axis=1) & (timing.arrival <= timing.last_start)
        self.must_be_served: Bools = np.isinf(problem.truck_penalties)
        nearest, farthest = _trips_between_doors(problem, transfers)
        least_lag = timing.duration[transfers.source] + transfers.trips * nearest
        most_lag = timing.duration[transfers.source] + transfers.trips * farthest
        has_both_trucks = self.can_be_served[transfers.source] & self.can_be_served[transfers.target]
        first_ready = np.where(has_both_trucks, timing.arrival[transfers.source] + least_lag, np.inf)

        last = np.minimum(timing.last_start, _horizon(problem, np.where(has_both_trucks, most_lag, 0.0)))
        lost = math.fsum(transfers.penalty[first_ready > last[transfers.target]])
        affordable = np.ceil(MINUTE * (known_cost * (1 + _ROUNDING) - lost))
        self.last: Floats = np.maximum(timing.arrival, np.minimum(last, timing.due_start + affordable))

        self.is_lost: Bools = first_ready > self.last[transfers.target]
        self.lost = math.fsum(transfers.penalty[self.is_lost])
        is_open = ~self.is_lost & (transfers.penalty > 0)
        self.transfers = transfers.among(is_open)
        self.least_lag: Floats = least_lag[is_open]
        self.most_lag: Floats = most_lag[is_open]
        last_ready = self.last[self.transfers.source] + self.most_lag
        self.always_succeeds: Bools = last_ready <= timing.arrival[self.transfers.target]

    @property
    def first_ready(self) -> Floats:
        """For each of the `transfers`, the first time at which its freight can be at its target's door."""
        ready: Floats = self.problem.timing.arrival[self.transfers.source] + self.least_lag
        return ready

    @property
    def unavoidable(self) -> float:
        """What every plan pays: the transfers that are `lost`, and for each truck that is late on arrival."""
        timing = self.problem.timing
        on_arrival = np.maximum(timing.arrival - timing.due_start, 0.0) / MINUTE
        least = np.minimum(np.where(self.can_be_served, on_arrival, np.inf), self.problem.truck_penalties)
        return self.lost + math.fsum(least)

    def rivals(self) -> Ints:
        """A row for each pair of trucks that have a door in common, and could want it at the same time."""
        timing, allowed = self.problem.timing, self.problem.allowed.astype(np.float32)
        may_block = timing.arrival < (self.last + timing.hold)[:, None]
        may_clash = may_block & may_block.T & (allowed @ allowed.T > 0)
        may_clash &= self.can_be_served & self.can_be_served[:, None]
        return np.argwhere(np.triu(may_clash, 1))


def _trips_between_doors(problem: ScheduleProblem, transfers: Transfers) -> tuple[Floats, Floats]:
    """For each of the `transfers`, the shortest and the longest trip between doors that its trucks may use."""
    travel = problem.timing.travel
    door_sets, set_of = distinct_rows(problem.allowed)
    of_source, of_target = set_of[transfers.source], set_of[transfers.target]
    nearest, farthest = np.zeros((2, len(of_source)))
    for own in np.unique(of_source):
        sent, from_own = of_source == own, travel[door_sets[own]]
        to_each_door = from_own.min(axis=0, initial=np.inf), from_own.max(axis=0, initial=0.0)
        nearest[sent] = np.where(door_sets, to_each_door[0], np.inf).min(axis=1)[of_target[sent]]
        farthest[sent] = np.where(door_sets, to_each_door[1], 0.0).max(axis=1)[of_target[sent]]
    return nearest, farthest


def _horizon(problem: ScheduleProblem, most_lag: Floats) -> float:
    """A time by which all trucks have started, if each waits only for its door or for freight.

    A start is then an arrival and a chain of trucks, each of which adds its hold on a door or the lag of a transfer.
    """
    step = problem.timing.hold.copy()
    np.maximum.at(step, problem.transfers.source, most_lag)
    return float(problem.timing.arrival.max() + step.sum())


def why_no_plan(problem: ScheduleProblem) -> str | None:
    """A proof in words that `problem` has no plan, where one truck alone shows it."""
    timing = problem.timing
    for truck in np.flatnonzero(np.isinf(problem.truck_penalties)):
        if not problem.allowed[truck].any():
            return f"truck {problem.trucks[truck]} must be served, and no door fits it"
        if timing.arrival[truck] > timing.last_start[truck]:
            end, latest = (
                problem.when(own[truck] + timing.duration[truck]) for own in (timing.arrival, timing.last_start)
            )
            return f"truck {problem.trucks[truck]} must be served by {latest}, and cannot end before {end}"
    return None
