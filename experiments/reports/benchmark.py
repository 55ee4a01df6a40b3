"""Our own methods beside the papers', and the best that is known of each instance after the run."""

import math

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, smallest_first
from crossdock.experiments.published import beside, published

_PUBLISHED = {"pts1": "PTS1", "pts2": "PTS2", "rlso": "RL-SO", "lahm": "LA-HM"}


def benchmark(document: Document, runs: Frame) -> None:
    runs = beside(runs, published("doors_best_known"), ["instance"])
    runs = smallest_first(runs)
    runs = runs.assign(
        name=(runs["method"] + " " + runs["solver"].where(runs["method"] != "auto", "")).str.strip(),
        optimal=runs["status"] == "optimal",
        above=100 * (runs["objective"] / runs["best_known"] - 1),
    )
    _proofs(document, runs[~runs["method"].isin(["search", "pts1", "pts2", "spectral"])])
    _heuristics(document, runs[runs["method"].isin(["search", "pts1", "pts2"])])
    _best(document, runs)


def _proofs(document: Document, runs: Frame) -> None:
    runs = runs.assign(cplex=runs["cplex_m20_s"].where(runs["method"] == "M20"))
    table = runs.groupby(["size", "name", "time_limit"], sort=False, as_index=False, dropna=False).agg(
        **{
            "runs": ("instance", "size"),
            "optimal": ("optimal", "sum"),
            "gap": ("gap", "mean"),
            "seconds": ("seconds", "mean"),
            "most seconds": ("seconds", "max"),
            "published CPLEX seconds": ("cplex", "mean"),
        }
    )
    table = table.rename(columns={"time_limit": "time limit"})
    document.table("proofs", "Proofs", table, "Means. CPLEX ran M20 on another machine.", {"gap": ".2%"}, headline=True)


def _heuristics(document: Document, runs: Frame) -> None:
    runs = runs[[shape[0] > 20 for shape in runs["shape"]]]
    if runs.empty:
        return
    figures = {
        "runs": ("instance", "size"),
        "with a plan": ("objective", "count"),
        "mean cost": ("objective", "mean"),
        "% above": ("above", "mean"),
        "seconds": ("seconds", "mean"),
    }
    each = runs.drop_duplicates("instance").dropna(subset="best_known")
    theirs = [
        {
            "name": f"{name}, published",
            "mean cost": each[f"{key}_avg"].mean(),
            "% above": 100 * (each[f"{key}_avg"] / each["best_known"] - 1).mean(),
            "seconds": each[f"{key}_s"].mean(),
        }
        for key, name in _PUBLISHED.items()
        if not each.empty
    ]
    ours = runs.groupby("name", sort=False, as_index=False).agg(**figures).to_dict("records")
    note = (
        "Mean distance of a run from the best-known cost. Published times are from other machines, "
        "and LA-HM's is the time until its best plan, in runs of up to about 200 s."
    )
    document.table("heuristics", "Heuristics, above 20 trucks a side", pd.DataFrame(ours + theirs), note, headline=True)
    classes = runs.groupby(["size", "name"], sort=False, as_index=False).agg(**figures)
    document.table("heuristics_classes", "Heuristics by class", classes, inline=False)
    _time_to_match(document, runs)


def _time_to_match(document: Document, runs: Frame) -> None:
    tabu = runs[runs["method"] == "pts1"].groupby("instance")[["objective", "seconds"]].mean()
    searches = runs[(runs["method"] == "search") & runs["instance"].isin(tabu.index)]
    if searches.empty:
        return
    shares = []
    for run in searches.itertuples():
        cost, seconds = tabu.loc[run.instance]
        reached = (time for time, objective, _ in run.trace if objective is not None and objective <= cost)
        shares.append(next(reached, math.inf) / seconds)
    median = pd.Series(shares).groupby(searches["instance"].to_numpy()).median().median()
    sentence = (
        f"search reaches the final cost of our PTS1 in {median:.3f} of its time (median over {len(tabu)} instances)."
    )
    document.say(sentence, headline=True)


def _best(document: Document, runs: Frame) -> None:
    best = runs.dropna(subset="objective").sort_values("objective", kind="stable").drop_duplicates("instance")
    best = best.set_index("instance").reindex(runs["instance"].unique()).dropna(subset="objective")
    by_instance = runs.groupby("instance")
    best["bound"] = by_instance["bound"].max()
    best["status"] = by_instance["optimal"].any().map({True: "optimal", False: "feasible"})
    best["gap"] = 1 - best["bound"] / best["objective"]
    best = best.rename(columns={"objective": "cost", "name": "found by", "best_known": "published best"}).reset_index()
    columns = ["instance", "cost", "bound", "gap", "status", "found by", "published best"]
    document.table(
        "best", "The best plan and bound of each instance", best[columns], formats={"bound": ".1f", "gap": ".2%"}
    )
    doors = {side: [" ".join(map(str, plan[side])) for plan in best["solution"]] for side in ("inbound", "outbound")}
    document.table(
        "plans", "The best plans, as 0-based doors", best[["instance", "cost"]].assign(**doors), inline=False
    )
    sentence = f"{(best['status'] == 'optimal').sum()} of {len(best)} instances are proved optimal."
    if best["published best"].notna().any():
        lower = best.loc[best["cost"] < best["published best"], "instance"]
        equal = (best["cost"] == best["published best"]).sum()
        sentence += f" {equal} plans equal the published best, and {len(lower)} beat it"
        sentence += f": {', '.join(lower)}." if len(lower) else "."
    document.say(sentence, headline=True)
