"""Our own methods beside the papers', and the best that is known of each instance after the run."""

from itertools import product

import pandas as pd
from pandas import DataFrame, Series

from crossdock.experiments.document import Document
from crossdock.experiments.frame import smallest_first, whole_mean
from crossdock.experiments.labels import labelled, stating
from crossdock.experiments.measures import first_time_at
from crossdock.experiments.published import MOST_TRUCKS_IN_SET_A, SOLVER_AND_LIMIT, as_published, beside, published
from crossdock.experiments.reports.captions import on_columns
from crossdock.monitor import TracePoint
from crossdock.plots.comparison import progress_plot
from crossdock.problems.counts import counted

_PUBLISHED = {"pts1": "PTS1", "pts2": "PTS2", "rlso": "RL-SO", "lahm": "LA-HM"}
"""The papers' heuristics, by the start of their columns' names in the table of best-known costs."""
_HEURISTICS = ("search", "pts1", "pts2")
_WHOLE_GAP = "A mean gap needs a plan and a bound from every run."
_FIGURES = {
    "runs": ("instance", "size"),
    "with a plan": ("objective", "count"),
    "mean cost": ("objective", "mean"),
    "% above": ("above", "mean"),
    "seconds": ("seconds", "mean"),
}


def benchmark(document: Document, runs: DataFrame) -> None:
    """Add the proofs, the heuristics and the best plans among `runs` to `document`."""
    runs = beside(runs, published("doors_best_known"), ["instance"])
    runs = smallest_first(runs)
    names_its_solver = runs["method"] != "auto"
    solvers = runs["solver"].where(names_its_solver, "")
    runs = runs.assign(
        name=(runs["method"] + " " + solvers).str.strip(),
        optimal=runs["status"] == "optimal",
        above=100 * (runs["objective"] / runs["best_known"] - 1),
    )
    runs = stating(runs, ["solver"], where=names_its_solver)
    _proofs(document, runs[~runs["method"].isin(_HEURISTICS) & ~runs["is_bound"]])
    _progress(document, runs[~runs["is_bound"]])
    _heuristics(document, runs[runs["method"].isin(_HEURISTICS)])
    _best(document, runs)


def _proofs(document: Document, runs: DataFrame) -> None:
    """How often and how fast each exact method proves the optimum, by class."""
    is_comparable = (runs["method"] == "M20") & as_published(runs, SOLVER_AND_LIMIT)
    runs = labelled(stating(runs, ["time_limit"]), "name")
    runs = runs.assign(cplex=runs["cplex_m20_s"].where(is_comparable))
    table = runs.groupby(["size", "name", "settings", "time_limit"], sort=False, as_index=False, dropna=False).agg(
        **{
            "runs": ("instance", "size"),
            "optimal": ("optimal", "sum"),
            "gap": ("gap", whole_mean),
            "seconds": ("seconds", "mean"),
            "most seconds": ("seconds", "max"),
            "published CPLEX seconds": ("cplex", "mean"),
        }
    )
    table = table.rename(columns={"time_limit": "time limit"})
    note = on_columns(
        table, {"runs": "Means.", "gap": _WHOLE_GAP, "published CPLEX seconds": "CPLEX ran M20 on another machine."}
    )
    document.table("proofs", "Proofs", table, note, {"gap": ".2%"}, runs=runs, headline=True)


def _progress(document: Document, runs: DataFrame) -> None:
    """Cost and bound against time, on the last instance of each size on which a peer ran."""
    has_a_peer = (runs["method"] == "cpsat") | ((runs["method"] == "Q") & (runs["solver"] == "gurobi"))
    for instance in runs[has_a_peer].groupby("size", sort=False)["instance"].last():
        own = runs[runs["instance"] == instance]
        best = own["objective"].min()
        if not best > 0:
            continue
        own = own.sort_values("seconds", kind="stable")
        traces = {name: _course(same) for name, same in own.groupby("name")}
        figure = progress_plot(traces, best, f"Cost and bound against time on {instance}")
        document.figure(f"progress_{own['size'].iloc[0]}", figure, runs=own)


def _course(runs: DataFrame) -> list[TracePoint]:
    """The trace of the last of one method's `runs`. If it reports only at its end, the ends of them all."""
    ends = [TracePoint(run.seconds, run.objective, run.bound) for run in runs.itertuples()]
    trace = runs["trace"].iloc[-1]
    return [*trace, ends[-1]] if len(trace) > 1 else ends


def _heuristics(document: Document, runs: DataFrame) -> None:
    """Our runs and the published ones on the large instances, and how soon `search` matches `pts1`."""
    runs = labelled(runs.loc[[shape[0] > MOST_TRUCKS_IN_SET_A for shape in runs["shape"]]], "name")
    if runs.empty:
        return
    # Published means are taken over the instances of the rows above them, so rows with the same instances go together.
    instances_of = {label: frozenset(names) for label, names in runs.groupby("label", sort=False)["instance"]}
    rows = []
    for instances in dict.fromkeys(instances_of.values()):
        own = runs[[instances_of[label] == instances for label in runs["label"]]]
        ours = own.groupby(["name", "settings"], sort=False, as_index=False)
        rows += ours.agg(instances=("instance", "nunique"), **_FIGURES).to_dict("records")
        rows += _published_rows(own)
    table = DataFrame(rows)
    on_published = (
        "Mean distance of a run from the best-known cost. Published times are from other machines, "
        "and LA-HM's is the time until its best plan, in runs of up to about 200 s."
    )
    note = on_columns(table, {"% above": on_published})
    title = f"Heuristics, above {MOST_TRUCKS_IN_SET_A} trucks a side"
    document.table("heuristics", title, table, note, runs=runs, headline=True)
    classes = runs.groupby(["size", "name", "settings"], sort=False, as_index=False).agg(**_FIGURES)
    document.table("heuristics_classes", "Heuristics by class", classes, runs=runs, inline=False)
    searches = runs[runs["method"] == "search"].groupby("label", sort=False)
    tabus = runs[runs["method"] == "pts1"].groupby("label", sort=False)
    for (_, search), (_, tabu) in product(searches, tabus):
        _time_to_match(document, search, tabu)


def _published_rows(runs: DataFrame) -> list[dict[str, object]]:
    """A row for each of the papers' heuristics, over the instances of `runs`."""
    each = runs.drop_duplicates("instance").dropna(subset="best_known")
    if each.empty:
        return []
    return [
        {
            "name": f"{name}, published",
            "instances": len(each),
            "mean cost": each[f"{key}_avg"].mean(),
            "% above": 100 * (each[f"{key}_avg"] / each["best_known"] - 1).mean(),
            "seconds": each[f"{key}_s"].mean(),
        }
        for key, name in _PUBLISHED.items()
    ]


def _time_to_match(document: Document, searches: DataFrame, tabus: DataFrame) -> None:
    """How soon the runs of `search` with one label reach the cost of those of `pts1` with one label."""
    goals = tabus.groupby("instance")[["objective", "seconds"]].mean()
    searches = searches[searches["instance"].isin(goals.index)]
    if searches.empty:
        return
    shares = []
    for run in searches.itertuples():
        cost, seconds = goals.loc[run.instance]
        shares.append(first_time_at(cost, run.trace) / seconds)
    medians = Series(shares).groupby(searches["instance"].to_numpy()).median()
    sentence = (
        f"{searches['label'].iloc[0]} reaches the final cost of our {tabus['label'].iloc[0]} "
        f"in {medians.median():.3f} of its time (median over {counted(len(medians), 'instance')})."
    )
    document.say(sentence, headline=True, times_of=pd.concat([searches, tabus]))


def _best(document: Document, runs: DataFrame) -> None:
    """The best plan and the best bound of each instance, which may be from different runs."""
    runs = labelled(runs, "name")
    best = runs.dropna(subset="objective").sort_values("objective", kind="stable").drop_duplicates("instance")
    best = best.set_index("instance").reindex(runs["instance"].unique()).dropna(subset="objective")
    if best.empty:
        return
    by_instance = runs.groupby("instance")
    gives_bound = runs["bound"] == by_instance["bound"].transform("max")
    shown = runs[runs["key"].isin(best["key"]) | (gives_bound & runs["instance"].isin(best.index))]
    best["bound"] = by_instance["bound"].max()
    best["status"] = by_instance["optimal"].any().map({True: "optimal", False: "feasible"})
    best["gap"] = 1 - best["bound"] / best["objective"]
    best = best.rename(columns={"objective": "cost", "name": "found by", "best_known": "published best"}).reset_index()
    columns = ["instance", "cost", "bound", "gap", "status", "found by", "settings", "published best"]
    title = "The best plan and bound of each instance"
    formats = {"bound": ".1f", "gap": ".2%"}
    document.table("best", title, best[columns], formats=formats, runs=shown, timed=False)

    plans = best[["instance", "cost"]].copy()
    for side in ("inbound", "outbound"):
        plans[side] = [" ".join(map(str, plan[side])) for plan in best["solution"]]
    document.table("plans", "The best plans, as 0-based doors", plans, runs=best, timed=False, inline=False)
    document.say(_tally(best), headline=True)


def _tally(best: DataFrame) -> str:
    """How many of the `best` plans are proved optimal, and how they compare with the published ones."""
    sentence = f"{(best['status'] == 'optimal').sum()} of {len(best)} instances are proved optimal."
    if best["published best"].notna().any():
        lower = best.loc[best["cost"] < best["published best"], "instance"]
        equal = (best["cost"] == best["published best"]).sum()
        sentence += f" {equal} plans equal the published best, and {len(lower)} beat it"
        sentence += f": {', '.join(lower)}." if len(lower) else "."
    return sentence
