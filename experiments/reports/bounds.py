"""Lower bounds side by side, as in the thesis's Table 4.7."""

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, gathered, smallest_first, whole_mean
from crossdock.experiments.labels import labelled, stating
from crossdock.experiments.published import SOLVER_AND_LIMIT, beside, beside_comparable, published
from crossdock.experiments.reports.captions import on_columns
from crossdock.experiments.reports.lps import matrix_free_lps, without_values_of_unsolved_lps
from crossdock.experiments.tables import Layout
from crossdock.plots.comparison import convergence_plot
from crossdock.problems.counts import counted

_THESIS_COLUMNS = {
    "lp_M21": "lp:M21",
    "lagrangian_zero_start": "lagrangian, thesis update, zero",
    "lagrangian_dual_start": "lagrangian, thesis update, duals",
    "lagrangian_nassief": "nassief, thesis update, duals",
}
"""By the columns of the thesis's Table A.8, what `_named` calls the same bounds."""
_ROUNDING = 1e-9
"""By this share a bound may pass a cost without being wrong."""
EFFORT = (
    *SOLVER_AND_LIMIT,
    "iterations",
    "no_improvement",
    "threads",
    "options",
    "nodes",
    "patience",
    "upper",
    "algorithm",
    "tolerance",
    "tail",
    "repair",
)
"""These settings say how a bound is sought, and not which, so the thesis's value is still the one to reach."""
_VOLUME = "lagrangian, volume update, duals"
"""The thesis has no volume update, so that is held against its best Lagrangian bound."""


def bounds(document: Document, runs: DataFrame) -> None:
    """Add every bound among `runs` to `document`, by class, by instance and by set."""
    if not runs["is_bound"].any():
        return
    matrix_free_lps(document, runs)
    # The other LPs have their own tables then, and M21's is what the thesis measures its bounds by.
    is_yardstick = (runs["method"] == "lp:M21") & (runs["solver"] == "")
    runs = runs[is_yardstick | ~runs["key"].isin(document.shown)]
    each = bound_table(document, runs, "bounds", "Lower bounds by class")
    each = each.assign(set=each["instance"].str.partition("_")[0])  # SetA or SetB
    sets = each[each["source"] == "published"]
    document.table(
        "sets", "Lower bounds by set", _means(sets, "set"), _on_missing(sets), runs=sets, layout=_layout("set")
    )
    _best_gaps(document, each)
    _auto(document, runs[runs["method"] == "auto"])
    known = each.dropna(subset=["upper", "bound"])
    if not known.empty:
        above = (known["bound"] > known["upper"] * (1 + _ROUNDING)).sum()
        document.say(f"{above} of {len(known)} bounds lie above the best-known cost.", headline=True)
    _say_which_reach_the_thesis(document, each[each["name"].str.startswith("lagrangian")])
    _say_which_reach_the_lp(document, each)
    convergence(document, runs)


def _best_gaps(document: Document, each: DataFrame) -> None:
    """Each instance's narrowest gap among the bounds, and its mean by set."""
    best = each.dropna(subset="% gap").sort_values("% gap", kind="stable").drop_duplicates("instance")
    best = each[each.index.isin(best.index)]
    listed = best[["instance", "name", "settings", "bound", "upper", "% gap", "seconds"]]
    document.table("best", "The best bound of each instance", listed, formats={"bound": ".2f"}, runs=best, inline=False)
    published_only = best[best["source"] == "published"]
    for name, own in published_only.groupby("set"):
        instances = counted(len(own), "instance")
        sentence = f"On {instances} of {name}, the best bound leaves a mean gap of {own['% gap'].mean():.2f}%."
        document.say(sentence, headline=True)


def _auto(document: Document, runs: DataFrame) -> None:
    """The gap that one run of `auto` proves, with its own plan and its own bound."""
    if runs.empty:
        return
    runs = labelled(runs, "method")
    table = runs[["instance", "settings", "objective", "bound", "gap", "seconds"]].rename(columns={"objective": "cost"})
    formats = {"cost": ".0f", "bound": ".0f", "gap": ".2%"}
    document.table("auto", "The gaps that auto proves", table, formats=formats, runs=runs, headline=True)


def _say_which_reach_the_thesis(document: Document, runs: DataFrame) -> None:
    compared = runs.dropna(subset="thesis")
    for label, own in compared.groupby("label", sort=False):
        missed = own.loc[~(own["bound"] >= own["thesis"]), "instance"]  # a run without a bound misses too
        sentence = f"The bound {label} reaches the thesis's in {len(own) - len(missed)} of {len(own)} runs"
        if not missed.empty:
            sentence += f"; not on {', '.join(missed.unique())}"
        document.say(f"{sentence}.", headline=True)


def _say_which_reach_the_lp(document: Document, each: DataFrame) -> None:
    lps = each[each["name"] == "lp:M21"].groupby("instance")["bound"].max().dropna()
    compared = each[(each["method"] == "lagrangian") & each["instance"].isin(lps.index)]
    for label, own in compared.groupby("label", sort=False):
        reached = (own["bound"] >= own["instance"].map(lps) * (1 - _ROUNDING)).sum()
        document.say(f"The bound {label} is at least the LP of M21 in {reached} of {len(own)} runs.", headline=True)


def bound_table(document: Document, runs: DataFrame, stem: str, title: str, headline: bool = True) -> DataFrame:
    """Add the tables by class and by instance, and return one row for each run of a bound.

    The other `runs` give upper bounds. `stem`, `title` and `headline` are those of the table by class.
    """
    runs = without_values_of_unsolved_lps(runs)
    runs = runs.assign(found=runs.groupby("instance")["objective"].transform("min"))
    each = beside_comparable(_named(runs[runs["is_bound"]]), _thesis_bounds(), ["instance", "name"], free=EFFORT)
    each = beside(each, published("doors_best_known")[["instance", "best_known"]], ["instance"])
    each["upper"] = each["best_known"].fillna(each["found"])
    each["% gap"] = 100 * (1 - each["bound"] / each["upper"])
    each["thesis % gap"] = 100 * (1 - each["thesis"] / each["upper"])
    each = smallest_first(each)
    classes = _means(each, "size")
    on_starts = replaced_starts(each)
    note = " ".join(filter(None, [_on_means(classes), _on_missing(each), on_starts]))
    document.table(stem, title, classes, note, {"%": ".2f"}, runs=each, headline=headline, layout=_layout("size"))
    listed = each[["instance", "name", "settings", "stop", "bound", "upper", "% gap", "seconds", "thesis"]]
    listed = gathered(listed, "instance")
    title = "Lower bounds by instance"
    layout = Layout(highest=["bound", "thesis"], within="instance")
    formats = {"bound": ".2f", "thesis": ".2f"}
    document.table(f"{stem}_instances", title, listed, on_starts, formats, runs=each, inline=False, layout=layout)
    return each


def _on_means(means: DataFrame) -> str:
    """What the columns of a table of `means` are."""
    has_volume = means.loc[means["name"] == _VOLUME, "thesis % gap"].notna().any()
    on_volume = "; beside the volume update stands its best Lagrangian bound" if has_volume else ""
    sentences = {
        "runs": "Means.",
        "% gap": "The gap is to the best-known cost, or where none is published to the best plan of these runs.",
        "thesis % gap": f"The thesis's figures are from its Table A.8{on_volume}.",
    }
    return on_columns(means, sentences)


def _on_missing(runs: DataFrame) -> str:
    """A sentence on those of the `runs` that have no bound, or nothing if all have one."""
    missing = int(runs["bound"].isna().sum())
    if not missing:
        return ""
    return f"No value came from {counted(missing, 'run')}, and a mean needs one from each of its runs."


def replaced_starts(runs: DataFrame) -> str:
    """A sentence on those of the `runs` that were to start from the LP's duals and did not, or nothing if all did."""
    starts = column(runs, "started_from", "duals")
    replaced = runs[(column(runs, "multipliers") == "duals") & (starts != "duals")]
    if replaced.empty:
        return ""
    names = map(_name_of_relaxation, replaced["relaxation"])
    pairs = dict.fromkeys(zip(names, replaced["started_from"], strict=True))
    instead = " and ".join(f"{name} started from {start}" for name, start in pairs)
    where = f"{counted(replaced['instance'].nunique(), 'instance')} ({', '.join(replaced['size'].unique())})"
    return f"On {where}, the LP was not finished in its share of a run's time, so {instead}."


def _thesis_bounds() -> DataFrame:
    """A row for each instance and each bound's name, with its value in the column `thesis`."""
    thesis = published("doors_lagrangian").rename(columns=_THESIS_COLUMNS)
    lagrangian = [name for name in _THESIS_COLUMNS.values() if name != "lp:M21"]
    thesis[_VOLUME] = thesis[lagrangian].max(axis=1)
    return thesis.melt("instance", var_name="name", value_name="thesis")


def convergence(document: Document, runs: DataFrame) -> None:
    """Add the Lagrangian bounds among `runs` over time: on the first instance that has them, with the first seed."""
    runs = runs[runs["method"] == "lagrangian"]
    if runs.empty:
        return
    instance = runs["instance"].iloc[0]
    runs = _named(runs[runs["instance"] == instance]).drop_duplicates("label")
    curves = {
        label: [(seconds, bound) for seconds, _, bound in trace if bound is not None]
        for label, trace in zip(runs["label"], runs["trace"], strict=True)
    }
    document.figure("convergence", convergence_plot(curves, f"Lagrangian bounds on {instance}"), runs=runs)


def _named(runs: DataFrame) -> DataFrame:
    """The runs with their labels. A built-in Lagrangian bound's name says what is priced, how, and from which start."""
    is_built_in = list(map(_is_built_in_lagrangian, runs["method"], runs["parameters"]))
    names = [
        _name(parameters) if built_in else method
        for method, parameters, built_in in zip(runs["method"], runs["parameters"], is_built_in, strict=True)
    ]
    runs = stating(runs.assign(name=names), ["relaxation", "update", "multipliers"], where=is_built_in)
    return labelled(runs, "name")


def _is_built_in_lagrangian(method: str, parameters: dict[str, object]) -> bool:
    if method != "lagrangian" or parameters.get("model") or parameters.get("dualise"):
        return False
    return isinstance(parameters["multipliers"], str)


def _name(parameters: dict[str, object]) -> str:
    relaxation = _name_of_relaxation(str(parameters["relaxation"]))
    return f"{relaxation}, {parameters['update']} update, {parameters['multipliers']}"


def _name_of_relaxation(relaxation: str) -> str:
    """The thesis's own `relaxation` goes by the method's name, since `thesis` also names an update."""
    return "lagrangian" if relaxation == "thesis" else relaxation


def _layout(within: str) -> Layout:
    ours = ["runs", "mean bound", "% gap", "seconds", "most seconds"]
    groups = {"ours": ours, "thesis": ["thesis % gap"]}
    return Layout(groups, highest=["mean bound"], lowest=["% gap", "thesis % gap"], within=within)


def _means(each: DataFrame, by: str) -> DataFrame:
    means = each.groupby([by, "name", "settings"], sort=False, as_index=False).agg(
        **{
            "runs": ("instance", "size"),
            "mean bound": ("bound", whole_mean),
            "% gap": ("% gap", whole_mean),
            "seconds": ("seconds", "mean"),
            "most seconds": ("seconds", "max"),
            "thesis % gap": ("thesis % gap", whole_mean),
        }
    )
    return gathered(means, by)
