"""For any config: performance profiles of its methods, and paired tests between them."""

import math
from itertools import combinations
from typing import NamedTuple

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.labels import comparisons, labelled
from crossdock.experiments.paired import FORMATS, LEVEL, Duel, by_instance, excess, paired_tests, too_few
from crossdock.experiments.reports.lps import without_values_of_unsolved_lps

_MOST_LABELS = 30
"""More would give thousands of pairs, and a picture that nobody can read."""
_NOTE = (
    "Wilcoxon's signed-rank test over the instances that both ran, on means over the seeds. The p-values are corrected "
    f"by Holm's method for the number of tests here, and the level is {LEVEL}. Costs and bounds are compared as "
    "shares of the larger of the two, and a missing one loses to any other. Seconds are compared in the same way, "
    "and include runs that reached their limit."
)


class _Measure(NamedTuple):
    """What methods are compared by."""

    name: str
    """What the table calls it."""
    column: str
    """Its column among the runs."""
    less_is_better: bool


_COST = _Measure("cost", "objective", True)
_BOUND = _Measure("bound", "bound", False)
_SECONDS = _Measure("seconds", "seconds", True)


def contest(document: Document, runs: DataFrame, inline: bool) -> None:
    """Add the tests and profiles of `runs` to `document`. Methods meet methods and bounds bounds, problem by problem.

    `inline` says whether the page holds the tests, or only links to them.
    """
    runs = without_values_of_unsolved_lps(runs)
    several_problems = runs["problem"].nunique() > 1
    for (problem, is_bound), own in runs.groupby(["problem", "is_bound"], sort=False):
        own = labelled(own)
        what = "bounds" if is_bound else "methods"
        stem = f"{what}_{problem}" if several_problems else what
        count = own["label"].nunique()
        if count > _MOST_LABELS:
            document.say(f"The {count} {what} and settings are too many for paired tests and profiles.")
        elif count > 1:
            title = f"{what} for {problem}" if several_problems else what
            tests = _paired_tests(own, [_BOUND if is_bound else _COST, _SECONDS])
            # The tests alone do not count as showing a run.
            heading = f"Paired tests of the {title}"
            note = f"{_NOTE} Here {lack}." if (lack := too_few(tests)) else _NOTE
            document.table(f"tests_{stem}", heading, tests, note, FORMATS, runs=own, inline=inline, shows=False)
            _profiles(document, own, stem, title, is_bound)


def _paired_tests(runs: DataFrame, measures: list[_Measure]) -> DataFrame:
    instances = {label: set(own) for label, own in runs.groupby("label", sort=False)["instance"]}
    duels, measured = [], []
    for measure in measures:
        worst = math.inf if measure.less_is_better else -math.inf
        values = by_instance(runs, runs[measure.column]).fillna(worst)
        for first, second in combinations(instances, 2):
            both = values.loc[sorted(instances[first] & instances[second])]
            if (both[[first, second]] == worst).all(axis=None):  # also if they share no instance
                continue
            above = excess(both[first], both[second])
            duels.append(Duel(first, second, -above if measure.less_is_better else above))
            measured.append(measure.name)
    table = paired_tests(duels)
    table.insert(0, "by", measured)
    return table


def _profiles(document: Document, runs: DataFrame, stem: str, title: str, is_bound: bool) -> None:
    """One figure for each set of methods that ran on the same instances. A single instance makes no profile."""
    for suffix, own in comparisons(runs.assign(name=runs["method"])):
        if own["label"].nunique() < 2 or own["instance"].nunique() < 2:
            continue
        from crossdock.plots.comparison import performance_profiles  # only now: Matplotlib takes a second to load

        if is_bound:
            inverse_bounds = 1 / own["bound"].where(own["bound"] > 0)
            panels = {"1 / bound": inverse_bounds, "time": own["seconds"].where(own["bound"].notna())}
        elif (own["status"] == "optimal").any():
            panels = {"cost": own["objective"], "time to a proof": own["seconds"].where(own["status"] == "optimal")}
        else:
            panels = {"cost": own["objective"], "time": own["seconds"].where(own["objective"].notna())}
        tables = {name: by_instance(own, values) for name, values in panels.items()}
        figure = performance_profiles(tables, f"Performance profiles of the {title}")
        document.figure(f"profiles_{stem}{suffix}", figure, runs=own)
