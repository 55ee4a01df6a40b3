"""How good a run's plans were, and how soon, against the best-known cost of its instance."""

import math
from collections.abc import Sequence

import pandas as pd
from pandas import DataFrame, Series

from crossdock.experiments.published import best_known_costs
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE

Trace = Sequence[tuple[float, float | None, float | None]]
"""A saved trace: the seconds, the cost and the bound at each improvement."""


def best_known(runs: DataFrame) -> Series:
    """For each of the `runs`, the published best cost of its instance, or else the best that any of them found."""
    printed = runs["instance"].map(best_known_costs()).where(runs["source"] == "published")
    return pd.to_numeric(printed).fillna(runs.groupby("instance")["objective"].transform("min"))


def delayed(trace: Trace, seconds: float) -> Trace:
    """The `trace` with each point later by so many `seconds`."""
    return [(moment + seconds, objective, bound) for moment, objective, bound in trace]


def first_time_at(cost: float, trace: Trace) -> float:
    """The seconds until a run with this `trace` had a plan of at most this `cost`. Infinity if it never had."""
    for seconds, objective, _ in trace:
        if objective is not None and objective <= cost + FRACTIONAL_TOLERANCE * abs(cost):
            return seconds
    return math.inf


def primal_integral(trace: Trace, best: float, horizon: float) -> float:
    """Berthold's (2013) integral of a run's primal gap over time, in seconds. The lower, the sooner it had good plans.

    Args:
        trace: The run's. Its last plan counts until the end.
        best: The cost from which the gap is measured, as a share of the larger of the two. Without a plan it is 1.
        horizon: The seconds up to which it is taken.
    """
    area, since, gap = 0.0, 0.0, 1.0
    for seconds, objective, _ in trace:
        if objective is not None and seconds < horizon:
            area += gap * (seconds - since)
            since = seconds
            gap = min(1.0, max(0.0, objective - best) / (max(abs(objective), abs(best)) or 1.0))
    return area + gap * (horizon - since)
