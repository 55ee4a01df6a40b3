"""Paired tests between methods: which of two is clearly ahead over the instances that both ran."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pandas import DataFrame, Series

from crossdock.experiments.frame import whole_mean
from crossdock.experiments.statistics import holm, wilcoxon

LEVEL = 0.05
"""A difference is clear if its corrected p-value is below this."""
NO_CLEAR_DIFFERENCE = "no clear difference"
TESTS_NEED = "the tests need"
"""How the words on too few instances start."""
FORMATS = {"p": ".2g", "": ".0f"}
"""For a table of tests."""

_SAME = 1e-9
"""Values that differ by less than this share are equal but for rounding."""
_COLUMNS = ["first", "second", "instances", "first wins", "second wins", "seeds agree", "p", "better"]


class Duel(NamedTuple):
    """Two methods on the same instances."""

    first: str
    """The label of one method."""
    second: str
    """The label of the other."""
    leads: Series
    """For each instance a number from -1 to 1, which is positive where the first method did better."""
    leads_by_seed: Sequence[Series] = ()
    """The same for each seed alone, if both ran with several."""


def paired_tests(duels: Iterable[Duel]) -> DataFrame:
    """One row for each of the `duels`: Wilcoxon's signed-rank test, corrected by Holm's method for their number.

    The column `better` names the method that is clearly ahead, or else says `NO_CLEAR_DIFFERENCE`. With several seeds,
    it must also be the one that is ahead with each seed alone. `seeds agree` says with how many it is.
    """
    rows = []
    for first, second, leads, by_seed in duels:
        wins, losses = (leads > 0).sum(), (leads < 0).sum()
        sign = 1 if _is_ahead(leads) else -1
        agreeing = sum(_is_ahead(sign * own) for own in by_seed)
        ahead = (first if sign > 0 else second) if agreeing == len(by_seed) else NO_CLEAR_DIFFERENCE
        on_seeds = f"{agreeing} of {len(by_seed)}" if by_seed else None
        rows.append([first, second, len(leads), wins, losses, on_seeds, wilcoxon(leads, 0 * leads), ahead])
    table = DataFrame(rows, columns=_COLUMNS)
    table["p"] = holm(table["p"])
    table["better"] = table["better"].where(table["p"] < LEVEL, NO_CLEAR_DIFFERENCE)
    return table


def instances_needed(tests: int) -> int:
    """With fewer instances, none of so many `tests` can show a difference, even if one method wins on all of them."""
    # All n wins have the p-value 2 / 2^n, which Holm's method multiplies by the number of tests.
    return math.floor(math.log2(2 * max(1, tests) / LEVEL)) + 1


def too_few(tests: DataFrame) -> str:
    """In words, that these `paired_tests` had too few instances to show anything. It is empty if they had enough."""
    needed = instances_needed(len(tests))
    if tests.empty or tests["instances"].max() >= needed:
        return ""
    return f"{TESTS_NEED} {needed} instances to show any difference, and had {tests['instances'].max()}"


def by_instance(runs: DataFrame, values: Series) -> DataFrame:
    """The `values` of `runs` as instances by labels: the mean over the seeds, missing if any seed has no value."""
    means = values.groupby([runs["instance"], runs["label"]], sort=False).agg(whole_mean)
    return means.unstack().reindex(columns=runs["label"].unique())


def excess(first: Series, second: Series, same: float = _SAME) -> Series:
    """For each instance, by what share of the larger value the `first` is above the `second`.

    Values that differ by less than the share `same` count as equal, and an infinite one leads by 1.
    """

    def share(one: float, other: float) -> float:
        if one == other or math.isclose(one, other, rel_tol=same):
            return 0.0
        if math.isinf(one) or math.isinf(other):
            return 1.0 if one > other else -1.0
        return (one - other) / max(one, other)

    return Series(map(share, first, second), index=first.index, dtype=float)


def _is_ahead(leads: Series) -> bool:
    """Whether the positive leads have the larger sum of ranks, as the test sees it."""
    leads = leads[leads != 0]
    ranks = leads.abs().rank()
    return bool(ranks[leads > 0].sum() > ranks[leads < 0].sum())
