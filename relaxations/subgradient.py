"""Maximising a Lagrangian dual. Nothing here knows the problem: plug in any relaxation and any update."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypedDict

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.job import Job

_PROVING_SHARE = 0.65
"""Once subproblems get cut short, this share of the time that is left goes to proving the best value seen."""
_SHARES_OF_THE_PROOFS = (0.1, 0.3, 0.45, 0.6, 0.7, 1.0)
"""What each attempt at a proof may use of the time that is then left."""
_NEARLY = 1 - 1e-9


class Solved(NamedTuple):
    """The subproblem's answer for one set of multipliers."""

    bound: float
    """Proved. Only this is ever reported."""
    value: float
    """Of the best solution found. It lies above `bound` if the search was cut short, and only steers."""
    subgradient: Floats
    exact: bool = True


class SolvedInAscent(Solved):
    """What an update is given: the subproblem's answer, and where the ascent stands."""

    iteration: int
    """Counted from 1."""
    upper: float
    """The cost of a known plan, at which a step may aim."""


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


class Iteration(TypedDict):
    """One record of an ascent's history."""

    iteration: int
    value: float
    """The Lagrangian's value at these multipliers. It is a bound only if the subproblem was `exact`."""
    exact: bool
    best: float
    """The best proved bound so far."""
    norm: float
    """The subgradient's Euclidean length."""
    step: float
    """The distance from these multipliers to the next."""
    seconds: float


class Ascent(NamedTuple):
    """What `ascend` reached."""

    bound: float
    multipliers: Floats
    """Those that proved the bound."""
    iterations: int
    cut_short: int
    """How many subproblems were."""
    stop: str


def ascend(
    relaxation: Relaxation,
    update: Update,
    multipliers: Floats,
    upper: float,
    job: Job,
    history: list[Iteration] | None = None,
) -> Ascent:
    """Raise a Lagrangian bound until a stop rule holds, the subgradient is zero or the bound meets `upper`.

    Args:
        relaxation: It solves the subproblem for given multipliers.
        update: It turns multipliers and their subproblem's answer into the next multipliers.
        multipliers: The first ones.
        upper: The cost of a known plan.
        job: Its stop rules count iterations, and its monitor is told each better bound.
        history: A list to which a record of each iteration is added.
    """
    multipliers = _clipped(relaxation, multipliers)
    best = _Best(relaxation, multipliers, job)
    done = cut_short = improved_at = 0
    reserve = _PROVING_SHARE * job.seconds_left
    while not (stop := job.halted() or job.stop.reason(0.0, done, done - improved_at, math.inf)):
        if best.is_unproved and job.seconds_left < reserve:
            best.prove()
            reserve = _PROVING_SHARE * job.seconds_left
            continue
        solved = relaxation.solve(multipliers, job)
        # If even the first multipliers cannot be proved in time, no better ones could: all the time goes to them.
        if not solved.exact and not job.halted() and (done == 0 or _is_final(solved, upper)):
            solved = relaxation.solve(multipliers, job, thorough=True)
        done += 1
        cut_short += not solved.exact
        if best.offer(multipliers, solved):
            improved_at = done

        following = multipliers
        if not _is_final(solved, upper):
            shown = SolvedInAscent(*solved)
            shown.iteration, shown.upper = done, upper
            following = _clipped(relaxation, update(multipliers, shown))
        if history is not None:
            history.append(_record(done, solved, best.bound, following - multipliers, job))
        if _is_final(solved, upper):
            stop = job.halted() or ("solved" if solved.exact else "failed")
            break
        multipliers = following
    if best.is_unproved and not job.halted():
        best.prove()
        stop = job.halted() or stop
    return Ascent(best.bound, best.proving_multipliers, done, cut_short, stop)


class _Best:
    """The highest proved bound and the highest value, which differ while subproblems are cut short."""

    def __init__(self, relaxation: Relaxation, multipliers: Floats, job: Job) -> None:
        self._relaxation, self._job = relaxation, job
        self.bound, self.proving_multipliers = -math.inf, multipliers
        self._value, self._promising_multipliers = -math.inf, multipliers
        self.is_unproved = False

    def offer(self, multipliers: Floats, solved: Solved) -> bool:
        """Take note of a subproblem's answer. Returns whether its value is the highest so far."""
        self._note_bound(multipliers, solved)
        if solved.value <= self._value:
            return False
        self._value, self._promising_multipliers, self.is_unproved = solved.value, multipliers, not solved.exact
        return True

    def prove(self) -> None:
        """Prove the highest value, or else as much of it as time allows.

        The best multipliers make the subproblem hardest. The Lagrangian is concave, so halfway from the proved
        multipliers to them it has at least half the gain, and there a proof is far shorter.
        """
        near, far = self.proving_multipliers, self._promising_multipliers
        trial = far
        for share in _SHARES_OF_THE_PROOFS:
            solved = self._relaxation.solve(trial, self._job.step(share * self._job.seconds_left), thorough=True)
            self._note_bound(trial, solved)
            if trial is self._promising_multipliers:
                self._value, self.is_unproved = solved.value, False
            if self._job.halted() or (solved.exact and trial is self._promising_multipliers):
                return
            if solved.exact:
                near = trial
            else:
                far = trial
            trial = (near + far) / 2

    def _note_bound(self, multipliers: Floats, solved: Solved) -> None:
        if solved.bound > self.bound:
            self.bound, self.proving_multipliers = solved.bound, multipliers
            if math.isfinite(solved.bound):
                self._job.monitor.report(bound=solved.bound)


def _clipped(relaxation: Relaxation, multipliers: Floats) -> Floats:
    return np.where(relaxation.nonnegative, np.maximum(multipliers, 0.0), multipliers)


def _is_final(solved: Solved, upper: float) -> bool:
    return solved.value >= _NEARLY * upper or not solved.subgradient.any()


def _record(iteration: int, solved: Solved, best: float, move: Floats, job: Job) -> Iteration:
    """Infinite values become the largest finite ones, as JSON has no others."""
    return Iteration(
        iteration=iteration,
        value=float(np.nan_to_num(solved.value)),
        exact=bool(solved.exact),
        best=float(np.nan_to_num(max(0.0, best))),  # no plan costs less than zero
        norm=float(np.linalg.norm(solved.subgradient)),
        step=float(np.linalg.norm(move)),
        seconds=job.monitor.seconds,
    )
