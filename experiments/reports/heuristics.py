"""The tables of Guemri et al. (2019): the probabilistic tabu searches."""

import numpy as np
import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column
from crossdock.experiments.published import beside, published
from crossdock.experiments.statistics import wilcoxon

_METHODS = ("pts1", "pts2")
_FIGURES = {"best": "best", "avg": "mean", "s": "seconds"}
_TABLES = {"SetA": (2, 5), "SetB": (3, 6), "small": (2, 5), "large": (3, 6)}
_COSTS = {"best": ".1f"}
_PAPER_SWAPS = pd.DataFrame(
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


def heuristics(document: Document, runs: Frame) -> None:
    runs = runs.assign(set=["SetA" if shape[0] <= 20 else "SetB" for shape in runs["shape"]])
    if not (runs["source"] == "published").all():
        runs["set"] = runs["set"].map({"SetA": "small", "SetB": "large"})
    _swaps(document, runs[runs["method"] == "swaps"])
    searches = runs[runs["method"].isin(_METHODS)]
    if searches.empty:
        return
    each = _by_instance(searches)
    _overview(document, searches, each)
    for name, rows in each.groupby("set", sort=False):
        by_class, by_instance = _TABLES[name]
        figures = rows.drop(columns=["set", "source", "instance"]).groupby("size", sort=False, as_index=False).mean()
        document.table(f"table_{by_class}", f"Table {by_class}: {name}, means by class", figures, formats=_COSTS)
        rows = rows.drop(columns=["set", "source", "size"])
        document.table(
            f"table_{by_instance}", f"Table {by_instance}: {name}, by instance", rows, "", _COSTS, inline=False
        )
    _wins(document, each)


def _by_instance(runs: Frame) -> Frame:
    keys = ["set", "source", "size", "instance"]
    each = runs[keys].drop_duplicates()
    for method in _METHODS:
        figures = runs[runs["method"] == method].groupby("instance")
        each[f"{method} best"] = each["instance"].map(figures["objective"].min())
        each[f"{method} mean"] = each["instance"].map(figures["objective"].mean())
        each[f"{method} seconds"] = each["instance"].map(figures["seconds"].mean())
    names = {f"{m}_{theirs}": f"paper {m} {ours}" for m in _METHODS for theirs, ours in _FIGURES.items()}
    names = {"instance": "instance", "best_known": "best known", **names}
    return beside(each, published("doors_best_known")[list(names)].rename(columns=names), ["instance"])


def _overview(document: Document, runs: Frame, each: Frame) -> None:
    rows = []
    for (name, method), own in runs.groupby(["set", "method"], sort=False):
        figures = each[each["set"] == name]
        known = figures["best known"]
        rows.append(
            {
                "set": name,
                "method": method,
                "runs": len(own),
                "with a plan": own["objective"].count(),
                "mean cost": own["objective"].mean(),
                "% above": 100 * (figures[f"{method} mean"] / known - 1).mean(),
                "paper % above": 100 * (figures[f"paper {method} mean"] / known - 1).mean(),
                "best known reached": (figures[f"{method} best"] <= known).sum() if known.notna().any() else np.nan,
                "seconds": own["seconds"].mean(),
                "paper seconds": figures[f"paper {method} seconds"].mean(),
                "iterations a second": round(own["iterations"].sum() / own["seconds"].sum()),
            }
        )
    note = "The distance is the mean over runs, from the best-known cost. The paper's times are from another machine."
    document.table("overview", "PTS1 and PTS2", pd.DataFrame(rows), note, headline=True)


def _wins(document: Document, each: Frame) -> None:
    pairs = [("pts1 best", "best known"), ("pts2 best", "best known"), ("pts1 best", "pts2 best")]
    pairs += [(f"paper {first}", second.replace("pts", "paper pts")) for first, second in pairs]
    rows = [
        {
            "set": name,
            "first": first,
            "second": second,
            "better": (own[first] < own[second]).sum(),
            "equal": (own[first] == own[second]).sum(),
            "worse": (own[first] > own[second]).sum(),
            "Wilcoxon p": wilcoxon(own[first], own[second]),
        }
        for name, own in each.groupby("set", sort=False)
        for first, second in pairs
        if own[[first, second]].notna().all(axis=1).any()
    ]
    note = "Best of the seeds. The paper compared with the best-known costs of 2019; today's are lower."
    document.table("table_4", "Table 4: wins and losses", pd.DataFrame(rows), note, {"Wilcoxon": ".2g"}, headline=True)


def _swaps(document: Document, runs: Frame) -> None:
    runs = runs.dropna(subset="objective")
    if runs.empty:
        return
    best = runs.groupby(["instance", "seed"])["objective"].transform("min")
    runs = runs.assign(
        exploration=column(runs, "exhaustive", False).map({False: "prefixes", True: "exhaustive"}),
        ms=1000 * runs["exploration_seconds"],
        above=100 * (runs["objective"] / best - 1),
        same=runs["objective"] == best,
    )
    table = runs.groupby(["set", "exploration"], sort=False, as_index=False).agg(
        **{
            "runs": ("instance", "size"),
            "ms": ("ms", "mean"),
            "mean cost": ("objective", "mean"),
            "mean evaluated": ("evaluated", "mean"),
            "% above": ("above", "mean"),
            "same": ("same", "sum"),
        }
    )
    note = "The best multiple swap of a first plan. The paper's columns cover the whole set, from its own first plans."
    table = table.merge(_PAPER_SWAPS, how="left")
    document.table("table_1", "Table 1: prefixes against exhaustive exploration", table, note, {"ms": ".2f"})
