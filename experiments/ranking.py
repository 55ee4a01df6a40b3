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
    f"p-values are corrected by Holm's method for the number of pairs, and the level is {LEVEL}."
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
    by_label = runs.groupby("label", sort=False)
    # Shares, and not counts, since one label may have more seeds than another.
    figures = DataFrame(
        {
            "unproved": 1 - by_label["proved"].mean(),
            "gap": by_label["gap"].mean(),
            "seconds": by_label["seconds"].agg(shifted_geometric_mean),
        }
    )
    rows = list(figures.round(9).itertuples(index=False))
    places = Series([1 + sum(other < row for other in rows) for row in rows], index=figures.index)
    return places.sort_values(kind="stable")


def tests_between(runs: DataFrame, pairs: Iterable[tuple[str, str]]) -> DataFrame:
    """The `paired_tests` of these `pairs` of labels, which have all run on every instance of the `scored` `runs`."""
    gaps = by_instance(runs, runs["gap"])
    seconds = by_instance(runs, runs["seconds"]) + SHIFT_SECONDS
    duels = []
    for first, second in pairs:
        both_prove = (gaps[first] == 0) & (gaps[second] == 0)
        by_gap = excess(gaps[second], gaps[first], _SAME_GAP)
        by_time = excess(seconds[second], seconds[first])
        duels.append(Duel(first, second, by_time.where(both_prove, by_gap)))
    return paired_tests(duels)
