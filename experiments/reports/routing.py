"""The tables of Yazdani et al. (2017): §6 with our own methods beside the paper's, and the parameter study of §5."""

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column, smallest_first
from crossdock.experiments.statistics import anova, confidence_intervals, wilcoxon
from crossdock.plots.comparison import interval_plot, trend_plot

_GENERATED = "Generated instances, since the paper's are not public."
_HEURISTICS = ("ga", "rts", "search")
_LEVELS = {
    "ga": ("Table 5", ["population", "crossover", "mutation", "local_search"]),
    "rts": ("Table 6", ["p1", "p2", "max_repetition", "n"]),
}
_RPD = "RPD is the percentage above the best plan of any run on the instance."


def routing(document: Document, runs: Frame) -> None:
    runs = _with_rpd(runs)
    is_small = runs["instance"].isin(runs.loc[runs["method"] == "milp", "instance"])
    large = runs[~is_small & runs["method"].isin(_HEURISTICS)]
    rpd = large.pivot_table("rpd", "instance", "method").dropna()
    document.warning = f"{_GENERATED if document.warning else ''} {_ranking(rpd)}".strip()
    if is_small.any():
        _small(document, runs[is_small])
    if not rpd.empty:
        _large(document, large[large["instance"].isin(rpd.index)], rpd)


def tuning(document: Document, runs: Frame) -> None:
    document.warning = document.warning and _GENERATED
    runs = _with_rpd(runs)
    runs["class"] = ["{0}-{1}/{3}-{4}/{2}".format(*shape) for shape in runs["shape"]]
    for method, (number, parameters) in _LEVELS.items():
        own = runs[runs["method"] == method]
        own = own.assign(rpd=_with_rpd(own)["rpd"])
        levels = [
            own.pivot_table("rpd", "class", name, sort=False).sort_index(axis=1).rename(columns=f"{name} {{:g}}".format)
            for name in parameters
            if column(own, name).notna().any()
        ]
        if levels:
            table = pd.concat(levels, axis=1)
            table.loc["mean"] = table.mean()
            title = f"{number}: mean RPD of {method} at each level"
            note = f"RPD is the percentage above the best plan of {method}. Classes are p-d/v1-v2/m."
            document.table(method, title, table.reset_index(), note, {"": ".2f"})
            best = ", ".join(level.mean().idxmin() for level in levels)
            document.say(f"The best levels of {method}: {best}.", headline=True)


def _with_rpd(runs: Frame) -> Frame:
    runs = smallest_first(runs)
    best = runs.groupby("instance")["objective"].transform("min")
    return runs.assign(rpd=(100 * (runs["objective"] / best - 1)).where(runs["objective"] != best, 0.0))


def _ranking(rpd: Frame) -> str:
    if not {"ga", "rts"} <= set(rpd) or len(rpd) < 2:
        return ""
    holds = rpd["ga"].mean() < rpd["rts"].mean() and anova(rpd[["ga", "rts"]])["p"][0] < 0.05
    return f"The paper's ranking, GA ahead of RTS on large instances, {'holds' if holds else 'does not hold'}."


def _small(document: Document, runs: Frame) -> None:
    runs = runs.assign(optimal=runs["status"] == "optimal")
    table = pd.DataFrame({"instances": runs.groupby("size", sort=False)["instance"].nunique()})
    for method in ("milp", "auto"):
        own = runs[runs["method"] == method]
        table[f"{method} proves"] = own[own["optimal"]].groupby("size")["instance"].nunique()
        table[f"{method} mean cost"] = own.groupby("size")["objective"].mean()
        table[f"{method} seconds"] = own.groupby("size")["seconds"].mean()
    optima = runs[runs["optimal"]].groupby("instance")["objective"].min()
    proved = runs[runs["instance"].isin(optima.index) & runs["method"].isin(_HEURISTICS)]
    proved = proved.assign(above=100 * (proved["objective"] / proved["instance"].map(optima) - 1))
    for method in _HEURISTICS:
        table[f"{method} % above"] = proved[proved["method"] == method].groupby("size")["above"].mean()
    note = "The heuristics' distances are from the proved optima."
    document.table("small", "Table 7: small instances", table.reset_index(), note, headline=True)
    reached = (proved["above"].fillna(0) < 1e-5).sum()
    document.say(
        f"{reached} of the {len(proved)} heuristic runs on a proved instance reach its optimum.", headline=True
    )


def _large(document: Document, runs: Frame, rpd: Frame) -> None:
    runs = runs.assign(
        trucks=["{3}-{4}".format(*shape) for shape in runs["shape"]], products=[shape[2] for shape in runs["shape"]]
    )
    means = runs.assign(scale=column(runs, "time_scale")).groupby("method", as_index=False)
    figures = {"time scale": ("scale", "mean"), "seconds": ("seconds", "mean"), "RPD %": ("rpd", "mean")}
    overview = means.agg(runs=("rpd", "size"), best=("rpd", lambda values: (values == 0).sum()), **figures)
    note = f"{_RPD} The time scale multiplies the paper's rule. Published, on its own instances: GA 0.13, RTS 2.86."
    document.table("overview", "Large instances", overview, note, headline=True)
    if {"ga", "search"} <= set(rpd):
        better, worse = (rpd["search"] < rpd["ga"]).sum(), (rpd["search"] > rpd["ga"]).sum()
        p_value = wilcoxon(rpd["search"], rpd["ga"])
        sentence = f"search beats ga on {better} of {len(rpd)} instances and loses on {worse}"
        document.say(f"{sentence} (Wilcoxon p = {p_value:.2g}).", headline=True)
    document.figure("intervals", interval_plot({"RPD": confidence_intervals(rpd)}, "Means and 95% intervals"))
    for factor in ("size", "trucks", "products"):
        table = runs.pivot_table("rpd", factor, "method", sort=factor != "size")
        document.table(f"rpd_{factor}", f"Mean RPD by {factor}", table.add_suffix(" %").reset_index(), _RPD)
        trends = {
            method: confidence_intervals(own.pivot(columns=factor, values="rpd")).reindex(table.index)
            for method, own in runs.groupby("method")
        }
        document.figure(f"rpd_{factor}", trend_plot(trends, factor, "RPD", f"Means and 95% intervals by {factor}"))
    if {"ga", "rts"} <= set(rpd):
        note, formats = "Published, on its own instances: F = 55.91.", {"S": ".2f", "F": ".2f", "p": ".2g"}
        document.table("anova", "ANOVA of RPD: ga against rts", anova(rpd[["ga", "rts"]]), note, formats)
