"""The tables of Yazdani et al. (2017), §6, with our own methods beside the paper's."""

from itertools import product

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column, smallest_first
from crossdock.experiments.labels import comparisons, labelled
from crossdock.experiments.published import as_published
from crossdock.experiments.statistics import anova, confidence_intervals, wilcoxon
from crossdock.plots.comparison import interval_plot, trend_plot

GENERATED = "Generated instances, since the paper's are not public."

_EXACT = ("milp", "auto")
_HEURISTICS = ("ga", "rts", "search")
_BUDGET = ("time_scale", "time_limit", "iterations")
"""The paper's ranking is put to the test with any budget, if GA and RTS have the same."""
_RPD = "RPD is the percentage above the best plan of any run on the instance."
_SIGNIFICANCE = 0.05


def routing(document: Document, runs: Frame) -> None:
    """Add the tables of `runs` to `document`. An instance counts as small if `milp` has run on it."""
    runs = with_rpd(runs.assign(name=runs["method"]))
    is_small = runs["instance"].isin(runs.loc[runs["method"] == "milp", "instance"])
    large = dict(comparisons(runs[~is_small & runs["method"].isin(_HEURISTICS)].dropna(subset="rpd")))
    warnings = [GENERATED] if document.warning else []
    for compared in large.values():
        warnings += [_ranking(compared, pair, alone=len(large) == 1) for pair in _as_in_the_paper(compared)]
    document.warning = " ".join(filter(None, warnings))
    if is_small.any():
        _small(document, runs[is_small])
    for suffix, compared in large.items():
        _large(document, compared, suffix)
        _tests(document, compared, suffix)


def with_rpd(runs: Frame) -> Frame:
    """The `runs`, smallest first, with the column `rpd`: the percentage above the best of them on the instance."""
    runs = smallest_first(runs)
    best = runs.groupby("instance")["objective"].transform("min")
    return runs.assign(rpd=(100 * (runs["objective"] / best - 1)).where(runs["objective"] != best, 0.0))


def _labels_of(runs: Frame, method: str) -> list[str]:
    return list(runs.loc[runs["method"] == method, "label"].unique())


def _by_instance(runs: Frame) -> Frame:
    """The mean RPD over the seeds, with a row for each instance and a column for each label."""
    return runs.pivot_table("rpd", "instance", "label")


def _as_in_the_paper(runs: Frame) -> list[tuple[str, str]]:
    """The labels of each GA and RTS that have the paper's parameters and the same budget."""
    runs = runs[as_published(runs, _BUDGET)]
    settings = dict(zip(runs["label"], runs["settings"], strict=True))
    pairs = product(_labels_of(runs, "ga"), _labels_of(runs, "rts"))
    return [(ga, rts) for ga, rts in pairs if settings[ga] == settings[rts]]


def _ranking(runs: Frame, pair: tuple[str, str], alone: bool) -> str:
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


def _small(document: Document, runs: Frame) -> None:
    runs = runs.assign(optimal=runs["status"] == "optimal")
    table = pd.DataFrame({"instances": runs.groupby("size", sort=False)["instance"].nunique()})
    exact = labelled(runs[runs["method"].isin(_EXACT)])
    for label in (label for method in _EXACT for label in _labels_of(exact, method)):
        own = exact[exact["label"] == label]
        table[f"{label} proves"] = own[own["optimal"]].groupby("size")["instance"].nunique()
        table[f"{label} mean cost"] = own.groupby("size")["objective"].mean()
        table[f"{label} seconds"] = own.groupby("size")["seconds"].mean()
    optima = runs[runs["optimal"]].groupby("instance")["objective"].min()
    proved = labelled(runs[runs["instance"].isin(optima.index) & runs["method"].isin(_HEURISTICS)])
    proved["optimum"] = optima.reindex(proved["instance"]).to_numpy()
    proved["above"] = 100 * (proved["objective"] / proved["optimum"] - 1)
    for label, own in proved.groupby("label"):
        table[f"{label} % above"] = own.groupby("size")["above"].mean()
    note = "The heuristics' distances are from the proved optima."
    shown = pd.concat([exact, proved])
    document.table("small", "Table 7: small instances", table.reset_index(), note, runs=shown, headline=True)
    reached = (proved["objective"] <= proved["optimum"] * (1 + 1e-7)).sum()
    document.say(
        f"{reached} of the {len(proved)} heuristic runs on a proved instance reach its optimum.", headline=True
    )


def _large(document: Document, runs: Frame, suffix: str) -> None:
    runs = runs.assign(
        trucks=["{3}-{4}".format(*shape) for shape in runs["shape"]],
        products=[shape[2] for shape in runs["shape"]],
        scale=column(runs, "time_scale"),
    )
    figures = {"time scale": ("scale", "mean"), "seconds": ("seconds", "mean"), "RPD %": ("rpd", "mean")}
    overview = runs.groupby(["method", "settings"], as_index=False).agg(
        runs=("rpd", "size"), best=("rpd", lambda values: (values == 0).sum()), **figures
    )
    note = f"{_RPD} The time scale multiplies the paper's rule."
    if _as_in_the_paper(runs):
        note += " Published, on its own instances: GA 0.13, RTS 2.86."
    document.table(f"overview{suffix}", "Large instances", overview, note, runs=runs, headline=True)
    intervals = {"RPD": confidence_intervals(_by_instance(runs))}
    document.figure(f"intervals{suffix}", interval_plot(intervals, "Means and 95% intervals"), runs=runs)
    for factor in ("size", "trucks", "products"):
        stem = f"rpd_{factor}{suffix}"
        table = runs.pivot_table("rpd", factor, "label", sort=factor != "size")
        document.table(stem, f"Mean RPD by {factor}", table.add_suffix(" %").reset_index(), _RPD, runs=runs)
        trends = {
            label: confidence_intervals(own.pivot_table("rpd", "instance", factor)).reindex(table.index)
            for label, own in runs.groupby("label")
        }
        document.figure(stem, trend_plot(trends, factor, "RPD", f"Means and 95% intervals by {factor}"), runs=runs)


def _tests(document: Document, runs: Frame, suffix: str) -> None:
    """The heuristics stop by the clock, so their costs rest on the machine as times do."""
    rpd = _by_instance(runs)
    for search, ga in product(_labels_of(runs, "search"), _labels_of(runs, "ga")):
        better, worse = (rpd[search] < rpd[ga]).sum(), (rpd[search] > rpd[ga]).sum()
        p_value = wilcoxon(rpd[search], rpd[ga])
        sentence = f"{search} beats {ga} on {better} of {len(rpd)} instances and loses on {worse}"
        document.say(f"{sentence} (Wilcoxon p = {p_value:.2g}).", headline=True, times_of=runs)
    gas, tabus = _labels_of(runs, "ga"), _labels_of(runs, "rts")
    if gas and tabus:
        tested = gas + tabus
        note = ""
        if [tuple(tested)] == _as_in_the_paper(runs):
            note = "Published, on its own instances: F = 55.91."
        title, formats = f"ANOVA of RPD: {' against '.join(tested)}", {"S": ".2f", "F": ".2f", "p": ".2g"}
        shown = runs[runs["label"].isin(tested)]
        document.table(f"anova{suffix}", title, anova(rpd[tested]), note, formats, runs=shown)
