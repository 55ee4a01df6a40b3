"""Tables 4.2 to 4.5 of the thesis, with their tests and pictures, for each solver."""

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column
from crossdock.experiments.published import beside, published
from crossdock.experiments.statistics import confidence_intervals, pairwise_wilcoxon
from crossdock.plots.comparison import interval_plot, performance_profiles

_THESIS_LIMIT = 7200
_SOLVERS = {"highs": "HiGHS", "scip": "SCIP"}
_HALVES = {False: ("continuous", "4.2", "4.3"), True: ("binary", "4.4", "4.5")}
_NOTE = (
    "Means over the instances; a gap is a fraction, and counts where there is a plan. Q always runs on SCIP. "
    "The thesis's columns are CPLEX with 7,200 s on the same instances, from its appendix."
)


def mip_tables(document: Document, runs: Frame) -> None:
    runs = runs.assign(binary_z=column(runs, "binary_z", False).astype(bool), optimal=runs["status"] == "optimal")
    printed = published("doors_mip").set_index(["instance", "method", "binary_z"]).add_prefix("thesis_")
    runs = beside(runs, printed.reset_index(), ["instance", "method", "binary_z"])
    runs = runs.rename(columns={"method": "model"})
    is_q = runs["model"] == "Q"
    for solver in runs.loc[~is_q, "solver"].unique():
        for binary in _HALVES:
            own = runs[~is_q & (runs["solver"] == solver) & (runs["binary_z"] == binary)]
            if not own.empty:
                _half(document, own, runs[is_q], solver, binary)
    _check_optima(document, runs)


def _half(document: Document, own: Frame, quadratic: Frame, solver: str, binary: bool) -> None:
    z, overall, by_class = _HALVES[binary]
    label = f"{_SOLVERS[solver]}, {z} z"
    runs = pd.concat([own, quadratic])
    models = own.groupby("instance")["model"].nunique()
    shared = runs[runs["instance"].isin(models.index[models == own["model"].nunique()])]
    document.heading(label)
    if shared.empty:
        document.say("No instance has been run with every model yet.")
        return
    means = _means(shared, ["model"]).drop(columns=["mean cost", "thesis mean cost"])
    title = (
        f"Table {overall}: {label}, {shared['instance'].nunique()} instances, {shared['time_limit'].max():g} s a run"
    )
    document.table(f"table_{overall.replace('.', '_')}_{solver}", title, means, _NOTE, headline=not binary)
    document.say(_ranking(means[means["model"] != "Q"], label), headline=True)
    classes = _means(runs, ["size", "model"]).drop(columns=["with a plan", "nodes"])
    document.table(f"table_{by_class.replace('.', '_')}_{solver}", f"Table {by_class}: {label}, by class", classes)
    columns = ["instance", "model", "status", "objective", "bound", "gap", "seconds", "nodes"]
    each = runs[[*columns, "thesis_value", "thesis_gap", "thesis_seconds"]].rename(
        columns=lambda c: c.replace("_", " ")
    )
    document.table(f"instances_{z}_{solver}", f"{label}, by instance", each, inline=False)
    _statistics(document, shared, label, f"{z}_{solver}")


def _means(runs: Frame, by: list[str]) -> Frame:
    proved = (runs["thesis_seconds"] < _THESIS_LIMIT) & (runs["thesis_gap"] == 0)
    runs = runs.assign(thesis_optimal=proved.astype(float).where(runs["source"] == "published"))
    return runs.groupby(by, sort=False, as_index=False).agg(
        **{
            "runs": ("instance", "size"),
            "with a plan": ("objective", "count"),
            "optimal": ("optimal", "sum"),
            "mean cost": ("objective", "mean"),
            "gap": ("gap", "mean"),
            "seconds": ("seconds", "mean"),
            "nodes": ("nodes", "mean"),
            "thesis optimal": ("thesis_optimal", lambda flags: flags.sum(min_count=1)),
            "thesis mean cost": ("thesis_value", "mean"),
            "thesis gap": ("thesis_gap", "mean"),
            "thesis seconds": ("thesis_seconds", "mean"),
        }
    )


def _ranking(means: Frame, label: str) -> str:
    """Models rank by proofs, then by plans found, gap and time. Over all of SetA the thesis puts M20 first."""
    order = means.sort_values(["optimal", "with a plan", "gap", "seconds"], ascending=[False, False, True, True])[
        "model"
    ].tolist()
    verdict = "holds" if order[0] == "M20" else "does not hold"
    if "M20" not in order:
        return f"{label}: the models rank {', '.join(order)}."
    sentence = f"{label}: the thesis's finding that M20 is best {verdict}; the models rank {', '.join(order)}."
    if means["thesis seconds"].isna().any() or len(order) < 3:
        return sentence
    theirs = means.sort_values(["thesis optimal", "thesis seconds"], ascending=[False, True])["model"].tolist()
    agreement = pd.Series(range(len(order))).corr(pd.Series([theirs.index(model) for model in order]))
    return f"{sentence} On these instances the thesis has {', '.join(theirs)} (Spearman's rho {agreement:.2f})."


def _statistics(document: Document, runs: Frame, label: str, stem: str) -> None:
    def by_model(values: Frame) -> Frame:
        table = values.groupby([runs["instance"], runs["model"]], sort=False).mean().unstack()
        return table[runs["model"].unique()]

    runs = runs.reset_index(drop=True)
    costs, gaps, seconds = (by_model(runs[name]) for name in ("objective", "gap", "seconds"))
    for name, values in {"cost": costs, "time": seconds}.items():
        p_values = pairwise_wilcoxon(values).rename_axis("model").reset_index()
        title = f"Wilcoxon signed-rank p-values on {name}: {label}"
        document.table(f"wilcoxon_{name}_{stem}", title, p_values, formats={"": ".2g"}, inline=False)
    intervals = {"gap": confidence_intervals(gaps), "seconds": confidence_intervals(seconds)}
    document.figure(f"intervals_{stem}", interval_plot(intervals, f"Means and 95% intervals: {label}"))
    profiles = {"cost": costs, "time to a proof": by_model(runs["seconds"].where(runs["optimal"]))}
    document.figure(f"profiles_{stem}", performance_profiles(profiles, f"Performance profiles: {label}"))


def _check_optima(document: Document, runs: Frame) -> None:
    optima = published("doors_best_known").query("proved_in_literature == 'yes'")[["instance", "best_known"]]
    proved = beside(runs[runs["optimal"]], optima, ["instance"]).dropna(subset="best_known")
    if not proved.empty:
        equal = (proved["objective"] == proved["best_known"]).sum()
        document.say(f"Of the {len(proved)} runs that say optimal, {equal} equal the published optimum.", headline=True)
