"""How exact methods are ranked: by their proofs, then by their gap, and then by their time."""

from collections.abc import Iterable

import numpy as np
from pandas import DataFrame, Series

from crossdock.experiments.paired import LEVEL, Duel, by_instance, excess, paired_tests

SHIFT_SECONDS = 1.0
"""Added to every time before times are compared, so that tenths of a second on easy instances weigh little."""
WORST_GAP = 1.0
"""The gap of a run without a plan or without a bound."""
TEST_NOTE = (
    "On each instance the smaller gap leads, by its share of the larger. If both runs end in a proof, the shorter time "
    f"leads in the same way, after a shift of {SHIFT_SECONDS:g} s. The leads go into Wilcoxon's signed-rank test. Its "
    f"p-values are corrected by Holm's method for the number of pairs, and the level is {LEVEL}. Several seeds "
    "count by their mean gap and geometric mean time, and a difference is then only clear if each seed agrees with it."
)

_SAME_GAP = 1e-6
"""Gaps that differ by less than this share differ by a solver's tolerances."""


def scored(runs: DataFrame) -> DataFrame:
    """The `runs` with the column `proved`, and with a `gap` for every run."""
    proved = runs["status"].isin(["optimal", "infeasible"])
    return runs.assign(proved=proved, gap=runs["gap"].fillna(WORST_GAP).mask(proved, 0.0))


def shifted_geometric_mean(seconds: Series) -> float:
    """The usual mean of solvers' `seconds`, which neither the easiest nor the hardest instances dominate."""
    return float(np.exp(np.log(seconds + SHIFT_SECONDS).mean()) - SHIFT_SECONDS)


def ranks(runs: DataFrame) -> Series:
    """The rank of each label among the `scored` `runs`, best first. Labels with equal figures share one."""
    # Each instance counts alike, however many seeds it has.
    figures = DataFrame(
        {
            "unproved": 1 - by_instance(runs, runs["proved"].astype(float)).mean(),
            "gap": by_instance(runs, runs["gap"]).mean(),
            "seconds": by_instance(runs, np.log(runs["seconds"] + SHIFT_SECONDS)).mean(),
        }
    )
    rows = list(figures.round(9).itertuples(index=False))
    places = Series([1 + sum(other < row for other in rows) for row in rows], index=figures.index)
    return places.sort_values(kind="stable")


def tests_between(runs: DataFrame, pairs: Iterable[tuple[str, str]]) -> DataFrame:
    """The `paired_tests` of these `pairs` of labels, which have all run on every instance of the `scored` `runs`."""
    figures = _figures(runs)
    by_seed = [_figures(own) for _, own in runs.groupby("seed")]
    duels = []
    for first, second in pairs:
        with_either = [own for own in by_seed if {first, second} & set(own[0].columns)]
        # A label that lacks a seed of the other's stands there with its means.
        filled = [map(DataFrame.combine_first, own, figures) for own in with_either]
        alone = [_leads(gaps, seconds, first, second) for gaps, seconds in filled]
        duels.append(Duel(first, second, _leads(*figures, first, second), alone if len(alone) > 1 else ()))
    return paired_tests(duels)


def _figures(runs: DataFrame) -> tuple[DataFrame, DataFrame]:
    """By instance and label, the mean gap over the seeds, and the geometric mean of the shifted seconds."""
    return by_instance(runs, runs["gap"]), np.exp(by_instance(runs, np.log(runs["seconds"] + SHIFT_SECONDS)))


def _leads(gaps: DataFrame, seconds: DataFrame, first: str, second: str) -> Series:
    """By instance that both have, the lead of the `first` label over the `second`."""
    both = gaps[[first, second]].dropna()
    by_gap = excess(both[second], both[first], _SAME_GAP)
    by_time = excess(seconds.loc[both.index, second], seconds.loc[both.index, first])
    return by_time.where((both == 0).all(axis=1), by_gap)
