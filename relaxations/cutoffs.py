"""How fast to raise the cutoff of a search that runs in passes, each of which proves its cutoff as a bound."""

import math

import numpy as np

LAST_STRETCH = 1.5
"""Once the goal is less than so many rises away, the next pass goes all the way to it."""

_LEAST_GROWTH = 1.01
"""Passes are taken to grow by at least this factor, which keeps its logarithm above zero."""
_MOST_CHANGE = 2.0
"""From one pass to the next, the rise grows or shrinks by at most this factor."""


def next_rise(rise: float, growth: float, wanted_growth: float) -> float:
    """By how much to raise the cutoff next, supposing that the work of a pass is exponential in its cutoff.

    Args:
        rise: By how much the cutoff rose for the last pass.
        growth: The work of the last pass, divided by that of the one before.
        wanted_growth: What that ratio should be for the next pass.
    """
    change = math.log(wanted_growth) / math.log(max(growth, _LEAST_GROWTH))
    return rise * float(np.clip(change, 1 / _MOST_CHANGE, _MOST_CHANGE))
