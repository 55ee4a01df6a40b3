"""The statistics that the papers use."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas import DataFrame, Series
from scipy import stats

from crossdock.arrays import Floats

_MOST_FOR_AN_EXACT_TEST = 50
"""With more pairs that differ, the normal approximation is good enough."""
_FRIEDMAN_LEVEL = 0.01
_POST_HOC_LEVEL = 0.05
_ZERO = 1e-9
"""A sum of squares below this is zero but for rounding."""


def wilcoxon(first: ArrayLike, second: ArrayLike) -> float:
    """The two-sided p-value of the signed-rank test, over the pairs where `first` and `second` have a value."""
    differences = np.asarray(first, dtype=float) - np.asarray(second, dtype=float)
    differences = differences[~np.isnan(differences)]
    if not len(differences):
        return math.nan
    differences = differences[differences != 0]
    if len(differences) > _MOST_FOR_AN_EXACT_TEST:
        return float(stats.wilcoxon(differences).pvalue)
    return _exact_signed_rank_test(differences)


def _exact_signed_rank_test(differences: Floats) -> float:
    """Where ranks are tied, SciPy tries every pattern of signs, which is slow, or gives up exactness."""
    ranks = np.rint(2 * stats.rankdata(np.abs(differences))).astype(int)  # doubled, as tied ranks may be halves
    # The chance of each sum of ranks, if each rank counts with a chance of one half.
    chances = np.ones(1)
    for rank in ranks:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    smaller_sum = min(ranks[differences > 0].sum(), ranks[differences < 0].sum())
    return min(1.0, 2 * float(chances[: smaller_sum + 1].sum()))


def holm(p_values: ArrayLike) -> Floats:
    """The p-values of several tests, corrected by Holm's method so that each can be held against the usual level."""
    values = np.asarray(p_values, dtype=float)
    order = np.argsort(values, kind="stable")
    corrected = np.empty_like(values)
    corrected[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    corrected[corrected > 1] = 1
    return corrected


def pairwise_wilcoxon(values: DataFrame) -> DataFrame:
    """p-values between all the columns of a table that has one row an instance."""
    table = DataFrame(math.nan, index=values.columns, columns=values.columns)
    for first, second in combinations(values.columns, 2):
        p_value = wilcoxon(values[first], values[second])
        table.loc[first, second] = p_value
        table.loc[second, first] = p_value
    return table


def confidence_intervals(values: DataFrame) -> DataFrame:
    """Each column's mean, and the half width of its 95% interval by Student's t."""
    quantiles = stats.t.ppf(0.975, values.count() - 1)
    return DataFrame({"mean": values.mean(), "half": values.sem() * quantiles})


class Friedman(NamedTuple):
    """The outcome of Friedman's test."""

    statistic: float
    """Iman and Davenport's T2."""
    threshold: float
    """Above it, the methods differ at the level 0.01."""
    rank_sums: Series
    """For each method, the sum of its ranks over the blocks."""
    critical_difference: float
    """Two rank sums that are further apart differ at the level 0.05, with Bonferroni's correction."""


def friedman(values: DataFrame) -> Friedman:
    """The test and its post hoc comparison, on a table of at least two blocks by two methods. Low values rank first."""
    blocks, methods = values.shape
    ranks = values.rank(axis=1)
    rank_sums = ranks.sum()
    # The squares of the ranks split into what the methods' mean ranks explain, and the rest.
    squares_of_means = float((rank_sums**2).sum()) / blocks
    explained = squares_of_means - blocks * methods * (methods + 1) ** 2 / 4
    residual = float((ranks**2).sum().sum()) - squares_of_means
    if explained < _ZERO:
        statistic = 0.0
    elif residual < _ZERO:  # every block ranks the methods alike
        statistic = math.inf
    else:
        statistic = (blocks - 1) * explained / residual
    threshold = float(stats.f.ppf(1 - _FRIEDMAN_LEVEL, methods - 1, (blocks - 1) * (methods - 1)))

    # The level is shared among both tails of every pair.
    quantile = float(stats.norm.isf(_POST_HOC_LEVEL / (methods * (methods - 1))))
    critical_difference = quantile * math.sqrt(blocks * methods * (methods + 1) / 6)
    return Friedman(statistic, threshold, rank_sums, critical_difference)


def anova(values: DataFrame) -> DataFrame:
    """One-way analysis of variance between the columns of `values`, as a row for the methods and one for the error."""
    groups = [values[name].dropna() for name in values]
    grand_mean = pd.concat(groups).mean()
    between = sum(len(group) * (group.mean() - grand_mean) ** 2 for group in groups)
    within = sum(((group - group.mean()) ** 2).sum() for group in groups)
    squares = np.array([between, within])
    freedom = np.array([len(groups) - 1, sum(map(len, groups)) - len(groups)])
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_squares = squares / freedom
        ratio = mean_squares[0] / mean_squares[1]
    return DataFrame(
        {
            "source": ["method", "error"],
            "df": freedom,
            "SS": squares,
            "MS": mean_squares,
            "F": [ratio, math.nan],
            "p": [stats.f.sf(ratio, *freedom), math.nan],
        }
    )
