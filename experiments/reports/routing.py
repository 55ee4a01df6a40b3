"""The tables of Yazdani et al. (2017), §6, with our own methods beside the paper's."""

from itertools import product

import pandas as pd
from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, smallest_first, whole_mean
from crossdock.experiments.labels import comparisons, labelled
from crossdock.experiments.published import as_published
from crossdock.experiments.reports.captions import on_columns
from crossdock.experiments.statistics import anova, confidence_intervals, wilcoxon
from crossdock.plots.comparison import interval_plot, trend_plot

GENERATED = "Generated instances, since the paper's are not public."

_EXACT = ("milp", "auto")
_HEURISTICS = ("ga", "rts", "search")
_BUDGET = ("time_scale", "time_limit", "iterations")
"""The paper's ranking is put to the test with any budget, if GA and RTS have the same."""
_RPD = "RPD is the percentage above the best plan of any run on the instance."
_SIGNIFICANCE = 0.05
_ROUNDING = 1e-7
"""A cost within this share of the optimum has reached it."""


def routing(document: Document, runs: DataFrame) -> None:
    """Add the tables of `runs` to `document`. An instance counts as small if `milp` has run on it."""
    runs = with_rpd(runs.assign(name=runs["method"]))
    is_small = runs["instance"].isin(runs.loc[runs["method"] == "milp", "instance"])
    on_large = runs[~is_small & runs["method"].isin(_HEURISTICS)].dropna(subset="rpd")
    large = dict(comparisons(on_large))

    # Whether the paper's ranking holds goes with every table, as the warning does.
    warnings = [GENERATED] if document.warning else []
    for compared in large.values():
        warnings += [_ranking(compared, pair, alone=len(large) == 1) for pair in _as_in_the_paper(compared)]
    document.warning = " ".join(filter(None, warnings))

    if is_small.any():
        _small(document, runs[is_small])
    for suffix, compared in large.items():
        _large(document, compared, suffix)
        _tests(document, compared, suffix)


def with_rpd(runs: DataFrame) -> DataFrame:
    """The `runs`, smallest first, with the column `rpd`: the percentage above the best of them on the instance."""
    runs = smallest_first(runs)
    best = runs.groupby("instance")["objective"].transform("min")
    rpd = 100 * (runs["objective"] / best - 1)
    return runs.assign(rpd=rpd.mask(runs["objective"] == best, 0.0))  # also where the best cost is zero


def fleet_class(shape: list[int]) -> str:
    """The paper's v1-v2: the numbers of inbound and outbound trucks in an instance of this `shape`."""
    *_, inbound, outbound = shape
    return f"{inbound}-{outbound}"


def _labels_of(runs: DataFrame, method: str) -> list[str]:
    return list(runs.loc[runs["method"] == method, "label"].unique())


def _by_instance(runs: DataFrame) -> DataFrame:
    """The mean RPD over the seeds, with a row for each instance and a column for each label."""
    return runs.pivot_table("rpd", "instance", "label")


def _as_in_the_paper(runs: DataFrame) -> list[tuple[str, str]]:
    """The labels of each GA and RTS that have the paper's parameters and the same budget."""
    runs = runs[as_published(runs, _BUDGET)]
    settings = dict(zip(runs["label"], runs["settings"], strict=True))
    pairs = product(_labels_of(runs, "ga"), _labels_of(runs, "rts"))
    return [(ga, rts) for ga, rts in pairs if settings[ga] == settings[rts]]


def _ranking(runs: DataFrame, pair: tuple[str, str], alone: bool) -> str:
    """The verdict on one `pair` of GA and RTS. It names their budget, unless there is no other to take it for."""
    rpd = _by_instance(runs)[list(pair)]
    if len(rpd) < 2:
        return ""
    ga, rts = rpd.mean()
    holds = ga < rts and anova(rpd)["p"][0] < _SIGNIFICANCE
    sentence = f"The paper's ranking, GA ahead of RTS on large instances, {'holds' if holds else 'does not hold'}"
    if alone and len(_labels_of(runs, "ga") + _labels_of(runs, "rts")) == len(pair):
        return f"{sentence}."
    budget = runs.loc[runs["label"] == pair[0], "variant"].iloc[0] or "the default budget"
    return f"{sentence} with {budget}."


def _small(document: Document, runs: DataFrame) -> None:
    """The paper's Table 7: what the exact methods prove, and how near the heuristics come to it."""
    runs = runs.assign(optimal=runs["status"] == "optimal")
    table = DataFrame({"instances": runs.groupby("size", sort=False)["instance"].nunique()})
    exact = labelled(runs[runs["method"].isin(_EXACT)])
    exact_labels = [label for method in _EXACT for label in _labels_of(exact, method)]
    for label in exact_labels:
        own = exact[exact["label"] == label]
        table[f"{label} proves"] = own[own["optimal"]].groupby("size")["instance"].nunique()
        table[f"{label} mean cost"] = own.groupby("size")["objective"].agg(whole_mean)
        table[f"{label} seconds"] = own.groupby("size")["seconds"].mean()
    optima = runs[runs["optimal"]].groupby("instance")["objective"].min()
    proved = labelled(runs[runs["instance"].isin(optima.index) & runs["method"].isin(_HEURISTICS)])
    proved["optimum"] = optima.reindex(proved["instance"]).to_numpy()
    proved["above"] = 100 * (proved["objective"] / proved["optimum"] - 1)
    for label, own in proved.groupby("label"):
        table[f"{label} % above"] = own.groupby("size")["above"].mean()
    note = "" if proved.empty else "The heuristics' distances are from the proved optima."
    shown = pd.concat([exact, proved])
    document.table("small", "Table 7: small instances", table.reset_index(), note, runs=shown, headline=True)
    if proved.empty:
        return
    reached = (proved["objective"] <= proved["optimum"] * (1 + _ROUNDING)).sum()
    document.say(
        f"{reached} of the {len(proved)} heuristic runs on a proved instance reach its optimum.", headline=True
    )


def _large(document: Document, runs: DataFrame, suffix: str) -> None:
    """The RPD of the heuristics: over all instances, and by each factor of their size."""
    runs = runs.assign(
        trucks=[fleet_class(shape) for shape in runs["shape"]],
        products=[products for _, _, products, *_ in runs["shape"]],
        scale=column(runs, "time_scale"),
    )
    overview = runs.groupby(["method", "settings"], as_index=False).agg(
        **{
            "runs": ("rpd", "size"),
            "best": ("rpd", lambda values: (values == 0).sum()),
            "time scale": ("scale", "mean"),
            "seconds": ("seconds", "mean"),
            "RPD %": ("rpd", "mean"),
        }
    )
    note = on_columns(overview, {"RPD %": _RPD, "time scale": "The time scale multiplies the paper's rule."})
    if _as_in_the_paper(runs):
        note += " Published, on its own instances: GA 0.13, RTS 2.86."
    document.table(f"overview{suffix}", "Large instances", overview, note, runs=runs, headline=True)
    intervals = {"RPD": confidence_intervals(_by_instance(runs))}
    document.figure(f"intervals{suffix}", interval_plot(intervals, "Means and 95% intervals"), runs=runs)
    for factor in ("size", "trucks", "products"):
        stem = f"rpd_{factor}{suffix}"
        table = runs.pivot_table("rpd", factor, "label", sort=factor != "size")  # as text, 100x100 is before 20x20
        document.table(stem, f"Mean RPD by {factor}", table.add_suffix(" %").reset_index(), _RPD, runs=runs)
        trends = {
            label: confidence_intervals(own.pivot_table("rpd", "instance", factor)).reindex(table.index)
            for label, own in runs.groupby("label")
        }
        document.figure(stem, trend_plot(trends, factor, "RPD", f"Means and 95% intervals by {factor}"), runs=runs)


def _tests(document: Document, runs: DataFrame, suffix: str) -> None:
    """Test `search` against GA, and GA against RTS. They stop by the clock, so their costs rest on the machine."""
    rpd = _by_instance(runs)
    for search, ga in product(_labels_of(runs, "search"), _labels_of(runs, "ga")):
        better = (rpd[search] < rpd[ga]).sum()
        worse = (rpd[search] > rpd[ga]).sum()
        p_value = wilcoxon(rpd[search], rpd[ga])
        sentence = f"{search} beats {ga} on {better} of {len(rpd)} instances and loses on {worse}"
        document.say(f"{sentence} (Wilcoxon p = {p_value:.2g}).", headline=True, times_of=runs)
    gas, tabus = _labels_of(runs, "ga"), _labels_of(runs, "rts")
    if gas and tabus:
        tested = gas + tabus
        note = ""
        if [tuple(tested)] == _as_in_the_paper(runs):
            note = "Published, on its own instances: F = 55.91."
        title = f"ANOVA of RPD: {' against '.join(tested)}"
        formats = {"S": ".2f", "F": ".2f", "p": ".2g"}
        shown = runs[runs["label"].isin(tested)]
        document.table(f"anova{suffix}", title, anova(rpd[tested]), note, formats, runs=shown)
