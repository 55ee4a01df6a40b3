"""Tables 4.2 to 4.5 of the thesis, with their tests and pictures, for each solver."""

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column
from crossdock.experiments.labels import comparisons, labelled, stating
from crossdock.experiments.published import SOLVER_AND_LIMIT, as_published, beside, beside_comparable, published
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
    """Add a section to `document` for each solver and each kind of z among `runs`, which are runs of MIPs."""
    runs = runs.assign(
        name=runs["method"],
        binary_z=column(runs, "binary_z", False).astype(bool),
        optimal=runs["status"] == "optimal",
        nodes=column(runs, "nodes"),
    )
    is_q = runs["name"] == "Q"
    # Each section has one kind of z and one solver, and the note gives Q's.
    runs = stating(runs, ["binary_z"])
    runs = stating(runs, ["solver"], where=~is_q | (runs["solver"] == "scip"))
    for solver in runs.loc[~is_q, "solver"].unique():
        for binary in _HALVES:
            has_this_z = runs["binary_z"] == binary
            linear = runs[~is_q & has_this_z & (runs["solver"] == solver)]
            quadratic = runs[is_q & has_this_z]
            if quadratic.empty:  # Q has no z, so its runs serve for both kinds
                quadratic = runs[is_q]
            if not linear.empty:
                _half(document, _with_thesis(pd.concat([linear, quadratic])), solver, binary)
    _check_optima(document, runs)


def _with_thesis(runs: Frame) -> Frame:
    keys = ["instance", "method", "binary_z"]
    printed = published("doors_mip").set_index(keys).add_prefix("thesis_").reset_index()
    runs = runs.assign(binary_z=runs["binary_z"] & (runs["name"] != "Q"))
    runs = beside_comparable(runs, printed, keys, free=SOLVER_AND_LIMIT)
    proved = (runs["thesis_seconds"] < _THESIS_LIMIT) & (runs["thesis_gap"] == 0)
    return runs.assign(thesis_optimal=proved.astype(float).where(runs["thesis_seconds"].notna()))


def _half(document: Document, runs: Frame, solver: str, binary: bool) -> None:
    z, overall, by_class = _HALVES[binary]
    heading = f"{_SOLVERS[solver]}, {z} z"
    document.heading(heading)
    is_q = runs["name"] == "Q"
    compared = {suffix: _with_q(linear, runs[is_q]) for suffix, linear in comparisons(runs[~is_q])}
    if not compared:
        document.say("No instance has been run with every model yet.")
    for suffix, shared in compared.items():
        means = _means(shared, []).drop(columns=["mean cost", "thesis mean cost"])
        stem = f"table_{overall.replace('.', '_')}_{solver}{suffix}"
        title = f"Table {overall}: {heading}, {_scope(shared)}"
        document.table(stem, title, means, _NOTE, runs=shared, headline=not binary)
        linear = labelled(shared[shared["name"] != "Q"])
        subject = heading if len(compared) == 1 else f"{heading}, {_scope(linear)}"
        document.say(f"{subject}: {_ranking(linear)}", headline=True, times_of=linear)

    runs = labelled(runs)
    classes = _means(runs, ["size"]).drop(columns=["with a plan", "nodes"])
    stem = f"table_{by_class.replace('.', '_')}_{solver}"
    document.table(stem, f"Table {by_class}: {heading}, by class", classes, runs=runs)
    ours = ["instance", "name", "settings", "status", "objective", "bound", "gap", "seconds", "nodes"]
    each = runs[[*ours, "thesis_value", "thesis_gap", "thesis_seconds"]].rename(columns={"name": "model"})
    each.columns = each.columns.str.replace("_", " ")
    document.table(f"instances_{z}_{solver}", f"{heading}, by instance", each, runs=runs, inline=False)
    for suffix, shared in compared.items():
        _statistics(document, shared, f"{heading}, {_scope(shared)}", f"{z}_{solver}{suffix}")


def _with_q(linear: Frame, quadratic: Frame) -> Frame:
    """Q joins a comparison with those of its settings that have run on all the instances."""
    quadratic = labelled(quadratic[quadratic["instance"].isin(linear["instance"])])
    is_whole = quadratic.groupby("label")["instance"].transform("nunique") == linear["instance"].nunique()
    return labelled(pd.concat([linear, quadratic[is_whole]], ignore_index=True))


def _scope(runs: Frame) -> str:
    """The number of instances, and the time limit if all the runs have the same."""
    scope = f"{runs['instance'].nunique()} instances"
    limits = runs["time_limit"]
    if limits.notna().all() and limits.nunique() == 1:
        scope += f", {limits.iloc[0]:g} s a run"
    return scope


def _means(runs: Frame, by: list[str]) -> Frame:
    means = runs.groupby([*by, "name", "settings"], sort=False, as_index=False).agg(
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
    return means.rename(columns={"name": "model"})


def _ranking(runs: Frame) -> str:
    """Models rank by proofs, then by plans found, gap and time. Over all of SetA the thesis puts M20 first."""
    # Shares, and not counts, since one label may have more seeds than another.
    figures = ["optimal", "planned", "gap", "seconds", "thesis_optimal", "thesis_seconds"]
    means = runs.assign(planned=runs["objective"].notna()).groupby("label", sort=False)[figures].mean()
    order = means.sort_values(figures[:4], ascending=[False, False, True, True]).index.tolist()
    ranking = f"the models rank {', '.join(order)}."
    if "M20" not in set(runs["name"]):
        return ranking
    if runs["settings"].any() or not as_published(runs, SOLVER_AND_LIMIT).all():
        return (
            f"{ranking} Their settings differ from the thesis's or from each other, so this is no test of its finding."
        )
    verdict = "holds" if order[0] == "M20" else "does not hold"
    sentence = f"the thesis's finding that M20 is best {verdict}; {ranking}"
    if means["thesis_seconds"].isna().any() or len(order) < 3:
        return sentence
    theirs = means.sort_values(["thesis_optimal", "thesis_seconds"], ascending=[False, True]).index.tolist()
    agreement = pd.Series(range(len(order))).corr(pd.Series([theirs.index(model) for model in order]))
    return f"{sentence} On these instances the thesis has {', '.join(theirs)} (Spearman's rho {agreement:.2f})."


def _statistics(document: Document, runs: Frame, subject: str, stem: str) -> None:
    def by_label(values: Frame) -> Frame:
        table = values.groupby([runs["instance"], runs["label"]], sort=False).mean().unstack()
        return table[runs["label"].unique()]

    costs, gaps, seconds = (by_label(runs[name]) for name in ("objective", "gap", "seconds"))
    for name, values in {"cost": costs, "time": seconds}.items():
        p_values = pairwise_wilcoxon(values).rename_axis("model").reset_index()
        title = f"Wilcoxon signed-rank p-values on {name}: {subject}"
        document.table(f"wilcoxon_{name}_{stem}", title, p_values, formats={"": ".2g"}, runs=runs, inline=False)
    intervals = {"gap": confidence_intervals(gaps), "seconds": confidence_intervals(seconds)}
    document.figure(f"intervals_{stem}", interval_plot(intervals, f"Means and 95% intervals: {subject}"), runs=runs)
    profiles = {"cost": costs, "time to a proof": by_label(runs["seconds"].where(runs["optimal"]))}
    document.figure(f"profiles_{stem}", performance_profiles(profiles, f"Performance profiles: {subject}"), runs=runs)


def _check_optima(document: Document, runs: Frame) -> None:
    optima = published("doors_best_known").query("proved_in_literature == 'yes'")[["instance", "best_known"]]
    proved = beside(runs[runs["optimal"]], optima, ["instance"]).dropna(subset="best_known")
    if not proved.empty:
        equal = (proved["objective"] == proved["best_known"]).sum()
        document.say(f"Of the {len(proved)} runs that say optimal, {equal} equal the published optimum.", headline=True)
