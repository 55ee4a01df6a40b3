"""Two rules for the next multipliers, each of which is an `Update` for `subgradient.ascend`."""

import math
from dataclasses import dataclass, field

import numpy as np

from crossdock.arrays import Bools, Floats
from crossdock.relaxations.relaxation import Solved

_LARGEST_SCALE = 2.0
"""No step is longer than this many times the one that would reach the known cost if the Lagrangian were linear."""
_SMALLEST_SCALE = 1e-5
"""The thesis's rule starts again from the largest scale once it has fallen to this."""
_LENGTHENING = 1.1
"""The volume algorithm's scale grows by this factor after a gain that could have been larger."""
_SHORTENING = 0.66
"""It shrinks by this factor after each `_STALLS_TO_SHORTEN` iterations without a gain."""
_STALLS_TO_SHORTEN = 20
_WEIGHT_RANGE = 10
"""A new subgradient counts in the average by at least its greatest weight divided by this."""


@dataclass
class ThesisUpdate:
    """Algorithm 4.1 of the thesis: Polyak's step, shrunk by a random factor when the value stalls."""

    upper: float
    """The cost of a known plan, at which steps aim."""
    rng: np.random.Generator
    """It draws the factors."""
    patience: int = 50
    """After so many iterations without a gain, the scale shrinks. The thesis calls it N_max, and gives no value."""
    scale: float = field(default=_LARGEST_SCALE, init=False)
    """The multiple of Polyak's step that is taken."""
    best: float = field(default=-math.inf, init=False)
    """The highest value so far."""
    stalled: int = field(default=0, init=False)
    """The iterations since the last gain, or since the scale last shrank."""

    def __call__(self, multipliers: Floats, solved: Solved) -> Floats:
        """Step from `multipliers` along the subgradient in `solved`, which must not be zero."""
        if solved.value > self.best:
            self.best = solved.value
            self.stalled = 0
        else:
            self.stalled += 1
        step = self.scale * (self.upper - solved.value) / float(solved.subgradient @ solved.subgradient)
        if self.stalled >= self.patience:
            self.stalled = 0
            self.scale *= self.rng.random()
            if self.scale <= _SMALLEST_SCALE:
                self.scale = _LARGEST_SCALE
        return multipliers + step * solved.subgradient


@dataclass
class VolumeUpdate:
    """The volume algorithm (Barahona and Anbil 2000): from the best point, along an average of subgradients."""

    upper: float
    """The cost of a known plan, at which steps aim."""
    nonnegative: Bools
    """By multiplier, whether it belongs to an inequality."""
    scale: float = 0.1
    """The multiple of Polyak's step that is taken. It adapts as the ascent goes on."""
    weight: float = 0.1
    """The most that a new subgradient counts in the average."""
    best: float = field(default=-math.inf, init=False)
    """The highest value so far."""
    stalled: int = field(default=0, init=False)
    """The iterations since the last gain."""
    centre: Floats = field(init=False)
    """The multipliers that gave the highest value. Every step starts from them."""
    average: Floats = field(init=False)
    """The running average of the subgradients."""

    def __call__(self, multipliers: Floats, solved: Solved) -> Floats:
        """Take note of what `multipliers` gave in `solved`, and step from the best multipliers so far."""
        if self.best == -math.inf:
            self.centre = multipliers
            self.average = solved.subgradient
        self._move_centre_and_scale(multipliers, solved)
        self._add_to_average(solved.subgradient)
        direction = self._usable(self.average)
        squared_length = float(direction @ direction) or 1.0
        step = self.scale * (self.upper - self.best) / squared_length
        return self.centre + step * direction

    def _move_centre_and_scale(self, multipliers: Floats, solved: Solved) -> None:
        if solved.value > self.best:
            is_still_rising = solved.subgradient @ self._usable(self.average) >= 0
            if is_still_rising:
                self.scale = min(_LARGEST_SCALE, _LENGTHENING * self.scale)
            self.best = solved.value
            self.centre = multipliers
            self.stalled = 0
        else:
            self.stalled += 1
            if self.stalled % _STALLS_TO_SHORTEN == 0:
                self.scale *= _SHORTENING

    def _add_to_average(self, latest: Floats) -> None:
        """Give the subgradient the weight, within its limits, that makes the usable part of the average shortest."""
        blocked = self._is_blocked(self.average)
        average = np.where(blocked, 0.0, self.average)
        turn = np.where(blocked, 0.0, latest - self.average)
        best_weight = -float(average @ turn) / (float(turn @ turn) or 1.0)
        weight = min(max(best_weight, self.weight / _WEIGHT_RANGE), self.weight)
        self.average = self.average + weight * (latest - self.average)

    def _is_blocked(self, direction: Floats) -> Bools:
        """By multiplier, whether it is at zero and the direction would push it below."""
        return self.nonnegative & (self.centre <= 0) & (direction < 0)

    def _usable(self, direction: Floats) -> Floats:
        return np.where(self._is_blocked(direction), 0.0, direction)
