"""Proving a Lagrangian's highest value, or as much of it as the time allows.

A subproblem that is cut short has a value, which steers the ascent, and a far lower bound. To prove a level in between
takes a time that grows exponentially with the level. It is longest at the best multipliers, and shortest at the first.
The Lagrangian is concave, so a share of the way from the first to the best has at least that share of the gain. So we
prove rising levels, each at multipliers that are only as far along that way as it needs.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.relaxations.cutoffs import LAST_STRETCH, next_rise
from crossdock.relaxations.relaxation import Relaxation, Solved
from crossdock.stopping import Stop

_FIRST_SHARE = 0.03
"""The share of the time for trying the highest value at once. Any later attempt may take as much."""
_FIRST_PASSES = 30
"""The first rise would reach the highest value in so many passes."""
_GROWTH = 3.0
"""Each pass aims at this many times the seconds of the last, so that all but the last cost little."""
_MOST_GROWTH = 12.0
"""A pass that takes longer than this beside the last is given up, and tried again with a smaller rise."""
_LAST_SHARE = 0.8
"""The last pass aims at this share of the time that is left, since one that is cut short proves nothing."""
_LAST_PASSES = 1.6
"""With time for fewer full rises than these, one pass makes them all."""
_HEADROOM = 1.3
"""The multipliers for a level go this many times as far as it needs. A proof is shorter with some room above it."""
_GRAVE_MISS = 0.2
"""The ascent has gone astray if a solution that it missed takes back more than this share of its gain."""
_SHARES_AFTER_A_MISS = (0.8, 0.6, 0.4, 0.2)
"""The highest value is then looked for at these shares of the way."""
_TELLING_SECONDS = 0.3
"""A shorter pass says little about what longer ones would gain."""


class _Point(NamedTuple):
    """Multipliers, and the value of the best solution that is known for them."""

    multipliers: Floats
    value: float


class Best:
    """The highest proved bound and the highest value, which differ while subproblems are cut short.

    Args:
        relaxation: It solves the subproblems.
        multipliers: The first.
        bound: What those are known to prove, or minus infinity.

    Attributes:
        bound: The highest proved bound.
        multipliers: Those that proved it.
        is_unproved: Whether the highest value comes from a search that was cut short.
    """

    def __init__(self, relaxation: Relaxation, multipliers: Floats, bound: float) -> None:
        self.bound, self.multipliers = bound, multipliers
        self.is_unproved = False
        self._relaxation = relaxation
        self._first = self._highest = _Point(multipliers, -math.inf)
        self._rise = self._pass_seconds = 0.0

    @property
    def value(self) -> float:
        """The highest value."""
        return self._highest.value

    def offer(self, multipliers: Floats, solved: Solved, job: Job) -> bool:
        """Take note that `multipliers` gave `solved`, and tell `job`. Returns whether its value is the highest yet."""
        self._note_bound(multipliers, solved, job)
        if solved.value <= self.value:
            return False
        if self._first.value == -math.inf:
            self._first = _Point(multipliers, solved.value)
        self._highest = _Point(multipliers, solved.value)
        self.is_unproved = not solved.exact and solved.value > self.bound
        return True

    def prove(self, job: Job, share: float, least_gain: float) -> str:
        """Raise the bound towards the highest value.

        Args:
            job: The ascent's.
            share: The share of its time left that this may take.
            least_gain: The work ends once all of the job's time is expected to gain less than this.

        Returns:
            `solved` if nothing is left to prove of the highest value, and otherwise `no_improvement` or `time`.
        """
        step = job.step(share * job.seconds_left)
        least_seconds = _FIRST_SHARE * step.seconds_left
        if math.isinf(self.bound):  # there is no level to rise from
            self._attempt(self.value, step)
            return "time" if self.is_unproved else "solved"
        if not self._rise:
            self._attempt(self.value, step.step(least_seconds))
            self._rise = (self.value - self.bound) / _FIRST_PASSES

        while self.is_unproved and not step.halted():
            stride = _stride(step, self._pass_seconds)
            if stride <= 0:
                return "time"
            is_nearly_there = self.value - self.bound < LAST_STRETCH * self._rise * stride
            level = self.value if is_nearly_there else self.bound + self._rise * stride
            attempt = step.step(max(least_seconds, _MOST_GROWTH * self._pass_seconds))
            began = job.monitor.seconds
            is_reached = self._attempt(level, attempt)
            seconds = job.monitor.seconds - began
            if not is_reached and not attempt.halted():  # the subproblem has a limit of its own
                self.is_unproved = False

            growth = seconds / self._pass_seconds if self._pass_seconds else 1.0
            self._rise = next_rise(self._rise * stride, growth, _GROWTH) if is_reached else self._rise / _GROWTH
            self._pass_seconds = seconds
            is_telling = is_reached and self.is_unproved and seconds > _TELLING_SECONDS
            if is_telling and self._rise * _passes_in(job, seconds) < least_gain:
                return "no_improvement" if _passes_in(job, seconds) > 0 else "time"
        return "time" if self.is_unproved else "solved"

    def _attempt(self, level: float, job: Job) -> bool:
        """Try to prove a `level` in the time of `job`. Returns whether the subproblem got as far as it was asked to."""
        first, highest = self._first, self._highest
        gain, needed = highest.value - first.value, _HEADROOM * (level - first.value)
        share = 1.0 if level >= highest.value or needed >= gain else max(0.0, needed) / (gain or 1.0)
        multipliers = highest.multipliers if share == 1 else self._on_the_way(highest.multipliers, share)
        aimed = replace(job, stop=job.stop | Stop(target=level)) if level < highest.value else job
        solved = self._relaxation.solve(multipliers, aimed, thorough=True)
        self._note_bound(multipliers, solved, job)

        # A value below the level shows that a search had missed that solution: the first one, or else the highest.
        is_the_highest = share == 1 or highest.multipliers is first.multipliers
        if solved.exact and (share == 0 or highest.multipliers is first.multipliers):
            self._first = _Point(first.multipliers, solved.value)
        is_settled = solved.exact and (is_the_highest or (share > 0 and solved.value < level))
        if is_settled or self.bound >= highest.value:
            self._highest = _Point(self.multipliers, self.bound)
            self.is_unproved = False
        if is_settled and gain > 0 and level - solved.value > _GRAVE_MISS * (level - first.value):
            for nearer in _SHARES_AFTER_A_MISS:
                trial = self._on_the_way(multipliers, nearer)
                self.offer(trial, self._relaxation.solve(trial, job), job)
        return solved.exact or solved.bound >= level

    def _on_the_way(self, multipliers: Floats, share: float) -> Floats:
        return self._first.multipliers + share * (multipliers - self._first.multipliers)

    def _note_bound(self, multipliers: Floats, solved: Solved, job: Job) -> None:
        if solved.bound > self.bound:
            self.bound, self.multipliers = solved.bound, multipliers
            if math.isfinite(solved.bound):
                job.monitor.report(bound=solved.bound)


def _passes_in(job: Job, seconds: float) -> float:
    """How many full rises could follow a pass of so many `seconds`, if one last pass had the time of `job` for them."""
    if not seconds:
        return math.inf
    return math.log(max(1.0, _LAST_SHARE * job.seconds_left / seconds), _GROWTH)


def _stride(job: Job, seconds: float) -> float:
    """The number of rises for the pass after one of so many `seconds`: 1, or what makes it the last that fits `job`."""
    passes = _passes_in(job, seconds)
    return passes if passes < _LAST_PASSES else 1.0
