"""The comparisons of Daquin et al. (2021), §6, and our own methods beside them."""

from itertools import combinations
from typing import Any

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column, smallest_first
from crossdock.experiments.published import beside, published
from crossdock.experiments.statistics import friedman
from crossdock.plots.comparison import trade_off_plot

_VARIANTS = ["bvns TIM-TEM-DEM", "bvns TIM-DEM-TEM", "gvns B-VND", "gvns U-VND"]
_ROUNDS = ["gvns B-VND", "gvns B-VND 10", "gvns B-VND 30"]
_COMPARISONS = {
    "moves": ("Moves, Tables 1 and 2", [f"ls {move} best" for move in ("DEM", "TEM", "TIM", "TIAFDM")]),
    "orders": (
        "Orders of two moves, Tables 3 and 4",
        [f"bvns {order}" for order in ("DEM-TIM", "TIM-DEM", "TEM-TIM", "TIM-TEM", "TEM-DEM", "DEM-TEM")],
    ),
    "variants": ("Variants, Tables 5 and 6", _VARIANTS),
    "n_max": ("n_max, Tables 7 and 8", _ROUNDS),
    "ilp_variants": ("The ILP and the variants, Tables 10 and 11", ["ilp", _VARIANTS[0], *_VARIANTS[2:]]),
    "ilp_n_max": ("The ILP and n_max, Tables 12 and 13", ["ilp", *_ROUNDS]),
}
_PROVED_IN_THE_PAPER = ("10x3", "12x4", "12x6", "14x4", "14x6", "16x4", "18x4")
_WALK = (
    "The paper's heuristics let a transfer be too slow, at the price of its penalty. The mean walk is that cost, "
    "which compares with the paper's. The mean cost is that of the feasible plan that we return."
)


def trucks(document: Document, runs: Frame) -> None:
    runs = smallest_first(runs)
    runs = runs.assign(
        name=[_name(run) for run in runs.to_dict("records")],
        optimal=runs["status"] == "optimal",
        above=100 * (runs["objective"] / runs.groupby("instance")["objective"].transform("min") - 1),
        walk=column(runs, "walk_cost").astype(float),
    )
    classes = _by_class(runs)
    _ours(document, runs, classes)
    _overview(document, classes)
    document.table("classes", "Means by class, Tables A.1 to A.6", classes.drop(columns="source"), _WALK, inline=False)
    for stem, (title, names) in _COMPARISONS.items():
        _compare(document, stem, title, classes[classes["name"].isin(names)], names)


def _name(run: dict[str, Any]) -> str:
    """As in the table of published values."""
    given = {key: value for key, value in run.items() if isinstance(value, str | int | float) and pd.notna(value)}
    method, moves, rounds = run["method"], given.get("moves"), int(given.get("n_max", 30))
    settings: dict[str, list[object]] = {
        "ls": [moves or "TIM", given.get("strategy", "best")],
        "bvns": [moves or "TIM-TEM-DEM", rounds > 1 and rounds],
        "gvns": [moves, given.get("descent", "B-VND"), rounds > 1 and rounds],
    }
    words = settings.get(method, [run["solver"] == "scip" and "scip"])
    return " ".join(str(word) for word in (method, *words) if word)


def _by_class(runs: Frame) -> Frame:
    classes = runs.groupby(["source", "size", "name"], sort=False, as_index=False).agg(
        **{
            "instances": ("instance", "nunique"),
            "runs": ("instance", "size"),
            "optimal": ("optimal", "sum"),
            "mean cost": ("objective", lambda costs: costs.mean(skipna=False)),
            "mean walk": ("walk", "mean"),
            "% above": ("above", "mean"),
            "seconds": ("seconds", "mean"),
        }
    )
    classes = beside(classes, published("trucks_classes"), ["size", "name"])
    classes.loc[classes["instances"] != 5, ["paper_mean", "paper_seconds"]] = float("nan")  # only part of a class
    return classes.rename(columns={"paper_mean": "paper mean", "paper_seconds": "paper seconds"})


def _ours(document: Document, runs: Frame, classes: Frame) -> None:
    best = runs.groupby(["source", "size", "instance"], sort=False, as_index=False).agg(
        cost=("objective", "min"), bound=("bound", "max"), optimal=("optimal", "any")
    )
    document.table("best", "The best cost and bound of each instance", best.drop(columns="source"), inline=False)
    table = best.groupby(["source", "size"], sort=False, as_index=False).agg(
        **{"instances": ("cost", "size"), "optimal": ("optimal", "sum"), "mean best": ("cost", "mean")}
    )
    table = beside(table, published("trucks_classes").query("name == 'best'"), ["size"])
    table["paper mean best"] = table.pop("paper_mean").where(table["instances"] == 5)
    autos, searches = runs[runs["method"] == "auto"], classes[classes["name"] == "search"]
    table["search mean"] = table["size"].map(searches.groupby("size")["mean cost"].mean())
    table["auto most seconds"] = table["size"].map(autos.groupby("size")["seconds"].max())
    document.table("ours", "The best plans by class", table.drop(columns=["source", "name"]), headline=True)
    if not autos.empty:
        sentence = f"auto proves {autos['optimal'].sum()} of {len(autos)} instances optimal"
        document.say(f"{sentence}, and takes {autos['seconds'].max():.1f} s at most.", headline=True)
    if len(both := table.dropna(subset=["search mean", "paper mean best"])):
        ahead = (both["search mean"] - both["paper mean best"]).round(6)
        sentence = f"search equals the paper's best mean on {(ahead == 0).sum()} of {len(both)} classes"
        document.say(f"{sentence}, and beats it on {(ahead < 0).sum()}.", headline=True)


def _overview(document: Document, classes: Frame) -> None:
    figures = ["mean cost", "mean walk", "paper mean", "% above", "seconds", "paper seconds"]
    small = classes[classes["size"].isin(_PROVED_IN_THE_PAPER)]
    note = f"Distances are from the best plan of any run here. The paper's times are from another machine. {_WALK}"
    for stem, title, rows in (
        ("small", "The classes that the paper proves, like its Table 9", small),
        ("overview", "All classes", classes),
    ):
        by_name = rows.groupby("name", as_index=False)
        table = by_name.agg(classes=("size", "size"), runs=("runs", "sum"), optimal=("optimal", "sum"))
        table[figures] = by_name[figures].agg(lambda values: values.mean(skipna=False))[figures]
        document.table(stem, title, table, note, {"seconds": ".3f"}, headline=stem == "small")
    everywhere = table[table["classes"] == table["classes"].max()].dropna(subset="% above")
    points = {row["name"]: (row["seconds"], row["% above"]) for _, row in everywhere.iterrows()}
    if points:
        document.figure("trade_off", trade_off_plot(points, "% above the best plan", "Quality against time, Figure 7"))


def _compare(document: Document, stem: str, title: str, classes: Frame, names: list[str]) -> None:
    ranks, pairs, verdicts = pd.DataFrame({"name": names}), [], []
    classes = classes.dropna(subset="mean cost")  # so that both tests leave out a class where a run has no plan
    for what, figure in (("cost", "mean cost"), ("time", "seconds")):
        values = classes.pivot_table(figure, ["source", "size"], "name").reindex(columns=names).dropna().round(6)
        if len(values) < 2:
            return
        test = friedman(values)
        differ = test.statistic > test.threshold
        ranks[f"rank by {what}"] = test.rank_sums.to_numpy() / len(values)
        verdicts.append(f"In {what}, T2 = {test.statistic:.2f}: they {'differ' if differ else 'do not differ'}.")
        for first, second in combinations(names, 2):
            gap = test.rank_sums[first] - test.rank_sums[second]
            winner = (first if gap < 0 else second) if differ and abs(gap) > test.critical_difference else "neither"
            pairs.append({"by": what, "first": first, "second": second, "difference": gap, "better": winner})
    note = f"Friedman's test over {len(values)} classes, with the threshold {test.threshold:.2f} at the level 0.01."
    document.table(f"friedman_{stem}", title, ranks, " ".join([note, *verdicts]), {"rank": ".2f"})
    note = f"Rank sums differ at the level 0.05 if they are more than {test.critical_difference:.2f} apart."
    document.table(f"post_hoc_{stem}", f"{title}: post hoc comparisons", pd.DataFrame(pairs), note, inline=False)
