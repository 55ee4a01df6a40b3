"""The tables of Guemri et al. (2019): the probabilistic tabu searches."""

from itertools import combinations

import numpy as np
import pandas as pd
from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, whole_mean
from crossdock.experiments.labels import labelled, stating
from crossdock.experiments.published import MOST_TRUCKS_IN_SET_A, as_published, beside, beside_comparable, published
from crossdock.experiments.reports.captions import on_columns
from crossdock.experiments.statistics import wilcoxon

_METHODS = ("pts1", "pts2")
_FIGURES = {"best": "best", "avg": "mean", "s": "seconds"}
"""By the endings of the published columns' names, what we call them."""
_TABLES = {"SetA": (2, 5), "SetB": (3, 6), "small": (2, 5), "large": (3, 6)}
"""For each set, the paper's numbers of its table by class and of its table by instance."""
_COSTS = {"best": ".1f"}
_PAPER_SWAPS = DataFrame(
    {
        "set": ["SetA", "SetA", "SetB", "SetB"],
        "exploration": ["prefixes", "exhaustive"] * 2,
        "paper ms": [0.0, 0.4, 3.27, 11960.76],
        "paper mean cost": [11419.04, 11416.8, 562505.6, 562459.9],
        "paper mean evaluated": [65.84, 331.76, 2542.98, 51537734.5],
        "paper % above": [0.02, 0.0, 0.008, 0.0],
        "paper same": [33, 50, 38, 49],
    }
)
"""The paper's Table 1."""


def heuristics(document: Document, runs: DataFrame) -> None:
    """Add the paper's six tables of `runs` to `document`."""
    runs = runs.assign(set=["SetA" if shape[0] <= MOST_TRUCKS_IN_SET_A else "SetB" for shape in runs["shape"]])
    if not (runs["source"] == "published").all():
        runs["set"] = runs["set"].map({"SetA": "small", "SetB": "large"})
    _swaps(document, runs[runs["method"] == "swaps"])
    searches = runs[runs["method"].isin(_METHODS)]
    if searches.empty:
        return
    searches = _with_paper(labelled(searches))
    sets = searches.groupby("set", sort=False)
    overview = DataFrame([row for name, own in sets for row in _overview(name, own)])
    sentences = {
        "% above": "The distance is the mean over runs, from the best-known cost.",
        "paper seconds": "The paper's times are from another machine.",
    }
    note = on_columns(overview, sentences)
    document.table("overview", "PTS1 and PTS2", overview, note, runs=searches, headline=True)
    wins = []
    for name, own in sets:
        own = labelled(own)
        each = _by_instance(own)
        _tables_of_set(document, name, own, each)
        wins += _wins(name, each, sorted(own["label"].unique()))
    note = "Best of the seeds."
    if searches["best_known"].notna().any():
        note += " The paper compared with the best-known costs of 2019; today's are lower."
    title = "Table 4: wins and losses"
    document.table("table_4", title, DataFrame(wins), note, {"Wilcoxon": ".2g"}, runs=searches, headline=True)


def _tables_of_set(document: Document, name: str, runs: DataFrame, each: DataFrame) -> None:
    """The tables by class and by instance of the set with this `name`. `each` is `_by_instance` of its `runs`."""
    by_class, by_instance = _TABLES[name]
    # A column that lacks some of a class's instances has no mean to set beside the others.
    means = each.drop(columns="instance").groupby("size", sort=False, as_index=False).agg(whole_mean)
    document.table(f"table_{by_class}", f"Table {by_class}: {name}, means by class", means, "", _COSTS, runs=runs)
    title = f"Table {by_instance}: {name}, by instance"
    document.table(f"table_{by_instance}", title, each.drop(columns="size"), "", _COSTS, runs=runs, inline=False)


def _with_paper(runs: DataFrame) -> DataFrame:
    """The runs with the best-known cost and, where they have the paper's settings, its figures for their method."""
    known = published("doors_best_known")
    theirs = []
    for method in _METHODS:
        names = {f"{method}_{printed}": f"paper {ours}" for printed, ours in _FIGURES.items()}
        theirs.append(known[["instance", *names]].rename(columns=names).assign(method=method))
    runs = beside(runs, known[["instance", "best_known"]], ["instance"])
    return beside_comparable(runs, pd.concat(theirs), ["instance", "method"])


def _by_instance(runs: DataFrame) -> DataFrame:
    """A row for each instance, with three columns for each label and for each of the paper's methods."""
    each = runs.drop_duplicates("instance").set_index("instance")[["size"]]
    for label, own in runs.groupby("label"):
        figures = own.groupby("instance")
        each[f"{label} best"] = figures["objective"].min()
        each[f"{label} mean"] = figures["objective"].mean()
        each[f"{label} seconds"] = figures["seconds"].mean()
    each["best known"] = runs.groupby("instance")["best_known"].first()
    for method in _METHODS:
        figures = runs[runs["method"] == method].groupby("instance")
        for name in _FIGURES.values():
            each[f"paper {method} {name}"] = figures[f"paper {name}"].first()
    return each.reset_index()


def _overview(name: str, runs: DataFrame) -> list[dict[str, object]]:
    """A row for each method and setting among the `runs` of the set with this `name`."""
    rows = []
    for (method, settings), own in runs.groupby(["method", "settings"], sort=False):
        instances = own.groupby("instance")
        means = instances[["objective", "best_known", "paper mean", "paper seconds"]].mean()
        known = means["best_known"]
        reached = (instances["objective"].min() <= known).sum()
        rows.append(
            {
                "set": name,
                "method": method,
                "settings": settings,
                "runs": len(own),
                "with a plan": own["objective"].count(),
                "mean cost": own["objective"].mean(),
                "% above": 100 * (means["objective"] / known - 1).mean(),
                "paper % above": 100 * (means["paper mean"] / known - 1).mean(),
                "best known reached": reached if known.notna().any() else np.nan,
                "seconds": own["seconds"].mean(),
                "paper seconds": means["paper seconds"].mean(),
                "iterations a second": round(column(own, "iterations").sum() / own["seconds"].sum()),
            }
        )
    return rows


def _wins(name: str, each: DataFrame, labels: list[str]) -> list[dict[str, object]]:
    """Our `labels` against the best-known costs and each other, and likewise the paper's methods."""
    pairs: list[tuple[str, str]] = []
    for rivals in (labels, [f"paper {method}" for method in _METHODS]):
        bests = [f"{rival} best" for rival in rivals]
        pairs += [(best, "best known") for best in bests]
        pairs += combinations(bests, 2)
    return [
        {
            "set": name,
            "first": first,
            "second": second,
            "better": (each[first] < each[second]).sum(),
            "equal": (each[first] == each[second]).sum(),
            "worse": (each[first] > each[second]).sum(),
            "Wilcoxon p": wilcoxon(each[first], each[second]),
        }
        for first, second in pairs
        if each[[first, second]].notna().all(axis=1).any()
    ]


def _swaps(document: Document, runs: DataFrame) -> None:
    """The paper's Table 1: the two ways to explore the multiple swaps of a plan."""
    runs = runs[runs["stop"] == "solved"].dropna(subset="objective")  # any other has not explored all its swaps
    if runs.empty:
        return
    runs = labelled(stating(runs, ["exhaustive"]))
    best = runs.groupby(["instance", "seed", "settings"])["objective"].transform("min")
    runs = runs.assign(
        exploration=column(runs, "exhaustive", False).map({False: "prefixes", True: "exhaustive"}),
        comparable=as_published(runs),
        ms=1000 * runs["exploration_seconds"],
        above=100 * (runs["objective"] / best - 1),
        same=runs["objective"] == best,
    )
    table = runs.groupby(["set", "exploration", "settings", "comparable"], sort=False, as_index=False).agg(
        **{
            "runs": ("instance", "size"),
            "ms": ("ms", "mean"),
            "mean cost": ("objective", "mean"),
            "mean evaluated": ("evaluated", "mean"),
            "% above": ("above", "mean"),
            "same": ("same", "sum"),
        }
    )
    table = table.merge(_PAPER_SWAPS.assign(comparable=True), how="left").drop(columns="comparable")
    sentences = {
        "runs": "The best multiple swap of a first plan.",
        "paper ms": "The paper's columns cover the whole set, from its own first plans.",
    }
    note = on_columns(table, sentences)
    title = "Table 1: prefixes against exhaustive exploration"
    document.table("table_1", title, table, note, {"ms": ".2f"}, runs=runs)
