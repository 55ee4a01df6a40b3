"""The statistics that the papers use."""

import math
from itertools import permutations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from crossdock.experiments.frame import Frame


def wilcoxon(first: ArrayLike, second: ArrayLike) -> float:
    """The two-sided p-value of the signed-rank test, over the pairs where both have a value."""
    differences = np.asarray(first, dtype=float) - np.asarray(second, dtype=float)
    differences = differences[~np.isnan(differences)]
    if not len(differences):
        return math.nan
    differences = differences[differences != 0]
    return float(stats.wilcoxon(differences).pvalue) if len(differences) else 1.0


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
