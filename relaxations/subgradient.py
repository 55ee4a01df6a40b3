"""Maximising a Lagrangian dual. Nothing here knows the problem: plug in any relaxation and any update."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.job import Job


class Solved(NamedTuple):
    """The subproblem's answer for one set of multipliers."""

    bound: float
    """Proved. Only this is ever reported."""
    value: float
    """Of the best solution found. It lies above `bound` if the search was cut short, and only steers."""
    subgradient: Floats
    exact: bool = True


class Relaxation(Protocol):
    @property
    def nonnegative(self) -> Bools:
        """By multiplier: true for an inequality, false for an equation."""

    def solve(self, multipliers: Floats, job: Job, thorough: bool = False) -> Solved:
        """`thorough` asks for the best bound that the job's time allows, and lifts any limit of its own."""


class Update(Protocol):
    def __call__(self, multipliers: Floats, solved: Solved) -> Floats:
        """The next multipliers. `ascend` clips those that must not be negative."""


@dataclass
class ThesisUpdate:
    """Algorithm 4.1: Polyak's step, shrunk by a random factor when the bound stalls."""

    upper: float
    rng: np.random.Generator
    patience: int = 50
    """The thesis's N_max, for which it gives no value."""
    scale: float = field(default=2.0, init=False)
    best: float = field(default=-math.inf, init=False)
    stalled: int = field(default=0, init=False)

    def __call__(self, multipliers: Floats, solved: Solved) -> Floats:
        self.stalled = 0 if solved.value > self.best else self.stalled + 1
        self.best = max(self.best, solved.value)
        step = self.scale * (self.upper - solved.value) / float(solved.subgradient @ solved.subgradient)
        if self.stalled >= self.patience:
            self.scale *= self.rng.random()
            self.scale, self.stalled = 2.0 if self.scale <= 1e-5 else self.scale, 0
        return multipliers + step * solved.subgradient


@dataclass
class VolumeUpdate:
    """The volume algorithm (Barahona and Anbil 2000): from the best point, along an average of subgradients."""

    upper: float
    nonnegative: Bools
    scale: float = 0.1
    weight: float = 0.1
    """The most that a new subgradient counts in the average."""
    best: float = field(default=-math.inf, init=False)
    stalled: int = field(default=0, init=False)
    centre: Floats = field(init=False)
    average: Floats = field(init=False)

    def __call__(self, multipliers: Floats, solved: Solved) -> Floats:
        latest = solved.subgradient
        if self.best == -math.inf:
            self.centre, self.average = multipliers, latest
        if solved.value > self.best:
            if latest @ self._usable(self.average) >= 0:
                self.scale = min(2.0, 1.1 * self.scale)
            self.best, self.centre, self.stalled = solved.value, multipliers, 0
        else:
            self.stalled += 1
            if self.stalled % 20 == 0:
                self.scale *= 0.66
        blocked = self._usable(self.average) != self.average
        average, turn = np.where(blocked, 0.0, self.average), np.where(blocked, 0.0, latest - self.average)
        shortest = -float(average @ turn) / (float(turn @ turn) or 1.0)
        self.average = self.average + min(max(shortest, self.weight / 10), self.weight) * (latest - self.average)
        direction = self._usable(self.average)
        return self.centre + self.scale * (self.upper - self.best) / (float(direction @ direction) or 1.0) * direction

    def _usable(self, direction: Floats) -> Floats:
        """Without the parts that push a multiplier below zero."""
        return np.where(self.nonnegative & (self.centre <= 0) & (direction < 0), 0.0, direction)


class Ascent(NamedTuple):
    bound: float
    multipliers: Floats
    """Those with the highest value."""
    iterations: int
    cut_short: int
    """How many subproblems were."""
    stop: str


def ascend(relaxation: Relaxation, update: Update, multipliers: Floats, upper: float, job: Job) -> Ascent:
    """Run until a stop rule holds, the subgradient is zero or the bound meets `upper`.

    Once subproblems get cut short, the last part of the time goes to proving the best value seen.
    """
    bound = value = -math.inf
    best, best_is_exact = multipliers, True
    done = cut_short = improved_at = 0
    reserve = 0.4 * job.seconds_left
    while not (stop := job.halted() or job.stop.reason(0.0, done, done - improved_at, math.inf)):
        if not best_is_exact and job.seconds_left < reserve:
            solved = relaxation.solve(best, job, thorough=True)
            bound, value, best_is_exact = max(bound, solved.bound), solved.value, True
            reserve = 0.4 * job.seconds_left
            continue
        multipliers = np.where(relaxation.nonnegative, np.maximum(multipliers, 0.0), multipliers)
        solved = relaxation.solve(multipliers, job)
        done, cut_short = done + 1, cut_short + (not solved.exact)
        if solved.value > value:
            value, best, best_is_exact, improved_at = solved.value, multipliers, solved.exact, done
        bound = max(bound, solved.bound)
        job.monitor.report(bound=bound)
        if solved.value >= upper * (1 - 1e-9) or not solved.subgradient.any():
            stop = "solved"
            break
        multipliers = update(multipliers, solved)
    if not best_is_exact and not job.halted():
        bound = max(bound, relaxation.solve(best, job, thorough=True).bound)
    return Ascent(bound, best, done, cut_short, stop)
