"""A schedule when its trucks come late.

Each truck is late by a time of its own, which is exponentially distributed. Each door keeps its trucks and their order.
A truck starts at its planned start, or as soon after that as it is there and its door is free. It then holds on for
planned freight that is still to come, if that saves more than its own lateness costs. It never holds on so long that
it, or a later truck at its door, would miss its latest departure. A truck that misses that all the same is still
served.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from numbers import Integral
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import InputError, printable
from crossdock.problems import checks
from crossdock.problems.base import Delays, Evaluation, JsonObject
from crossdock.problems.counts import counted
from crossdock.problems.schedule.arguments import MAX_DURATION
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.schedule.timing import MINUTE, Timetable, milliseconds

_MOST_REPLAYS = 1_000_000
_NUMBERS_A_BATCH = 1_000_000
"""So many starts or transfers are held at a time."""
_PERCENTILES = (5, 50, 95)
_RISKS_SHOWN = 10


class Risk(NamedTuple):
    """A transfer that a plan makes, and that late trucks can break."""

    source: str
    """The name of the truck that brings the freight."""
    target: str
    """The name of the truck that takes it."""
    share: float
    """The share of the replays in which it is missed."""
    penalty: float
    """What it then costs."""


@dataclass(frozen=True, kw_only=True)
class Replay(Evaluation):
    """The evaluator's verdict on a schedule as planned, and how the schedule fares when its trucks come late."""

    delay: float
    """The mean of the minutes by which a truck comes late."""
    mean_cost: float
    """The mean of the `costs`."""
    spread: float
    """Their standard deviation."""
    overrun_share: float
    """The share of the replays in which some truck leaves after its latest departure."""
    at_risk: tuple[Risk, ...] = field(repr=False)
    """Each planned transfer that any replay misses. That with the highest share times penalty is first."""
    costs: tuple[float, ...] = field(repr=False)
    """The cost of each replay."""

    @property
    def percentiles(self) -> dict[int, float]:
        """The 5th, 50th and 95th percentiles of the `costs`."""
        return dict(zip(_PERCENTILES, np.percentile(self.costs, _PERCENTILES).tolist(), strict=True))

    def to_dict(self) -> JsonObject:
        """The verdict as `crossdock check --json` prints it, with the figures of the replays under `replay`."""
        figures = {key: getattr(self, key) for key in ("delay", "mean_cost", "spread", "percentiles", "overrun_share")}
        risks = [risk._asdict() for risk in self.at_risk]
        return super().to_dict() | {"replay": {"replays": len(self.costs), **figures, "at_risk": risks}}

    def further_lines(self) -> list[str]:
        """The replays in a few lines, with the transfers that are most at risk."""
        low, _, high = self.percentiles.values()
        lines = [
            f"with trucks {self.delay:g} minutes late on average, in {counted(len(self.costs), 'replay')}:",
            f"mean cost {self.mean_cost:,.1f}, standard deviation {self.spread:,.1f}; "
            f"90% lie from {low:,.1f} to {high:,.1f}",
        ]
        if self.overrun_share:
            lines.append(f"in {self.overrun_share:.1%} a truck leaves after its latest departure")
        for source, target, share, penalty in self.at_risk[:_RISKS_SHOWN]:
            lines.append(
                printable(f"at risk: {source} -> {target} is missed in {share:.1%}, and then costs {penalty:,.12g}")
            )
        if len(self.at_risk) > _RISKS_SHOWN:
            lines.append(f"and {len(self.at_risk) - _RISKS_SHOWN:,} more, which --json lists")
        return lines


def replayed(problem: ScheduleProblem, planned: Timetable, verdict: Evaluation, delays: Delays) -> Replay:
    """The `verdict` on the `planned` timetable of `problem`, with its replays under these `delays`.

    Raises:
        InputError: The mean, the number of replays or the seed is out of its range.
    """
    _require_sound(delays)
    timing, rng = problem.timing, np.random.default_rng(delays.seed)
    made = problem.transfers.among(timing.is_made(problem.transfers, planned))
    costs: list[float] = []
    misses, overruns = np.zeros(len(made.source)), 0
    batch = max(1, _NUMBERS_A_BATCH // max(len(problem.trucks), len(made.source)))
    while len(costs) < delays.replays:
        late_by = rng.exponential(delays.mean, (min(batch, delays.replays - len(costs)), len(problem.trucks)))
        actual = delayed(problem, planned, timing.arrival + milliseconds(late_by))
        costs += [sum(problem.cost_parts(Timetable(actual.doors, starts)).values()) for starts in actual.starts]
        misses += (~timing.is_made(made, actual)).sum(axis=0)
        overruns += int((actual.is_served & (actual.starts > timing.last_start)).any(axis=1).sum())
    shares = misses / delays.replays
    risks = (
        Risk(
            problem.trucks[made.source[each]],
            problem.trucks[made.target[each]],
            float(shares[each]),
            float(made.penalty[each]),
        )
        for each in np.argsort(-shares * made.penalty, kind="stable")
        if shares[each]
    )
    return Replay(
        **vars(verdict),
        delay=float(delays.mean),
        mean_cost=float(np.mean(costs)),
        spread=float(np.std(costs)),
        overrun_share=overruns / delays.replays,
        at_risk=tuple(risks),
        costs=tuple(costs),
    )


def delayed(problem: ScheduleProblem, planned: Timetable, arrivals: Floats) -> Timetable:
    """What becomes of the `planned` timetable of `problem`, for each row of the trucks' real `arrivals`."""
    timing, transfers = problem.timing, problem.transfers
    made = transfers.among(timing.is_made(transfers, planned))
    actual = Timetable(planned.doors, np.maximum(planned.starts, arrivals))
    limits, leaders = timing.last_start.copy(), {}
    for queue in planned.queues():
        for leader, follower in reversed(list(pairwise(queue))):
            limits[leader], leaders[follower] = min(limits[leader], limits[follower] - timing.hold[leader]), leader
    for truck in planned.in_order():
        starts = actual.starts[:, truck]
        if truck in leaders:
            starts = np.maximum(starts, actual.starts[:, leaders[truck]] + timing.hold[leaders[truck]])
        own = made.among(made.target == truck)
        ready = timing.ready(own, actual)
        actual.starts[:, truck] = _best_starts(starts, ready, own.penalty, timing.due_start[truck], limits[truck])
    return actual


def _best_starts(earliest: Floats, ready: Floats, penalties: Floats, due_start: float, limit: float) -> Floats:
    """By replay, one truck's cheapest start: the earliest, or one within the limit at which freight is ready."""
    in_order = np.argsort(ready, axis=1)
    starts = np.maximum(earliest[:, None], np.pad(np.take_along_axis(ready, in_order, axis=1), ((0, 0), (1, 0))))
    saved = np.pad(np.cumsum(penalties[in_order], axis=1), ((0, 0), (1, 0)))
    costs = np.maximum(starts - due_start, 0.0) / MINUTE - saved
    costs[starts > np.maximum(limit, earliest)[:, None]] = np.inf
    best: Floats = starts[np.arange(len(starts)), costs.argmin(axis=1)]
    return best


def _require_sound(delays: Delays) -> None:
    checks.number(delays.mean, "the delay", MAX_DURATION)
    if not (isinstance(delays.replays, Integral) and 1 <= delays.replays <= _MOST_REPLAYS):
        raise InputError(f"the replays must be a whole number from 1 to {_MOST_REPLAYS:,}, not {delays.replays!r}")
    if not (isinstance(delays.seed, Integral) and delays.seed >= 0):
        raise InputError(f"the seed must be a whole number from 0, not {delays.seed!r}")
