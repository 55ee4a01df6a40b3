"""The statistics that the papers use."""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from crossdock.arrays import Floats
from crossdock.experiments.frame import Frame

_MOST_FOR_AN_EXACT_TEST = 50


def wilcoxon(first: ArrayLike, second: ArrayLike) -> float:
    """The two-sided p-value of the signed-rank test, over the pairs where both have a value."""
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


def pairwise_wilcoxon(values: Frame) -> Frame:
    """p-values between all the columns of a table that has one row an instance."""
    table = pd.DataFrame(math.nan, index=values.columns, columns=values.columns)
    for first, second in permutations(values.columns, 2):
        known = table.loc[second, first]
        table.loc[first, second] = wilcoxon(values[first], values[second]) if math.isnan(known) else known
    return table


def confidence_intervals(values: Frame) -> Frame:
    """Each column's mean, and the half width of its 95% interval by Student's t."""
    return pd.DataFrame({"mean": values.mean(), "half": values.sem() * stats.t.ppf(0.975, values.count() - 1)})


class Friedman(NamedTuple):
    statistic: float
    """Iman and Davenport's T2."""
    threshold: float
    """Above it, the methods differ at the level 0.01."""
    rank_sums: Frame
    critical_difference: float
    """Two rank sums that are further apart differ at the level 0.05, with Bonferroni's correction."""


def friedman(values: Frame) -> Friedman:
    """The test and its post hoc comparison, on a table of at least two blocks by two methods. Low values rank first."""
    blocks, methods = values.shape
    ranks = values.rank(axis=1)
    sums = ranks.sum()
    between = float((sums**2).sum()) / blocks
    spread, residual = between - blocks * methods * (methods + 1) ** 2 / 4, float((ranks**2).sum().sum()) - between
    statistic = 0.0 if spread < 1e-9 else math.inf if residual < 1e-9 else (blocks - 1) * spread / residual
    threshold = float(stats.f.ppf(0.99, methods - 1, (blocks - 1) * (methods - 1)))
    quantile = float(stats.norm.isf(0.05 / (methods * (methods - 1))))
    return Friedman(statistic, threshold, sums, quantile * math.sqrt(blocks * methods * (methods + 1) / 6))


def anova(values: Frame) -> Frame:
    """One-way analysis of variance between the columns."""
    groups = [values[name].dropna() for name in values]
    grand = pd.concat(groups).mean()
    freedom = np.array([len(groups) - 1, sum(map(len, groups)) - len(groups)])
    between = sum(len(group) * (group.mean() - grand) ** 2 for group in groups)
    squares = np.array([between, sum(((group - group.mean()) ** 2).sum() for group in groups)])
    with np.errstate(divide="ignore", invalid="ignore"):
        means = squares / freedom
        ratio = means[0] / means[1]
    columns = {"source": ["method", "error"], "df": freedom, "SS": squares, "MS": means}
    return pd.DataFrame(columns | {"F": [ratio, math.nan], "p": [stats.f.sf(ratio, *freedom), math.nan]})
