"""The LPs among saved runs."""

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, gathered, smallest_first, whole_mean
from crossdock.experiments.labels import labelled, stating
from crossdock.experiments.published import beside, published
from crossdock.methods.method import LP
from crossdock.problems.counts import counted

_NEAR = 1e-4
"""A value is the thesis's if it is within this share of it."""
_MATRIX_FREE = "matrix-free"


def without_values_of_unsolved_lps(runs: DataFrame) -> DataFrame:
    """The `runs`, with no bound for an LP that was not solved. What its duals proved is not the LP's value."""
    was_solved = (runs["stop"] == "solved") | column(runs, "lp_solved", False).astype(bool)
    return runs.assign(bound=runs["bound"].where(was_solved | ~runs["method"].str.startswith(LP)))


def matrix_free_lps(document: Document, runs: DataFrame) -> None:
    """Add the LPs without a matrix among `runs` to `document`: as the thesis's Table 4.6, and beside the solvers."""
    lps = runs[runs["method"].str.startswith(LP) & ~runs["changed"].map(lambda own: "inequalities" in own).astype(bool)]
    lps = smallest_first(lps.assign(model=lps["method"].str.removeprefix(LP), solved=lps["stop"] == "solved"))
    is_ours = lps["details"].map(lambda details: details.get("algorithm") == _MATRIX_FREE).astype(bool)
    if not is_ours.any():
        return
    ours = lps[is_ours]
    # A time limit changes no solved LP, so it only has to tell apart the runs of one model.
    has_one_limit = ours.groupby("model")["time_limit"].transform("nunique") <= 1
    ours = labelled(stating(stating(ours, ["algorithm"]), ["time_limit"], where=has_one_limit), "model")
    _by_class(document, ours)
    _say_how_far_they_got(document, ours)
    _beside_the_solvers(document, ours, labelled(lps[~is_ours], "model"))


def _by_class(document: Document, lps: DataFrame) -> None:
    groups = lps.assign(gap=100 * column(lps, "lp_gap")).groupby(
        ["size", "model", "settings"], sort=False, as_index=False
    )
    means = groups.agg(
        **{
            "time limit": ("time_limit", "max"),
            "runs": ("instance", "size"),
            "solved": ("solved", "sum"),
            "mean bound": ("bound", whole_mean),
            "most % below the LP": ("gap", "max"),
            "seconds": ("seconds", "mean"),
            "most seconds": ("seconds", "max"),
        }
    )
    note = "Each value is a proved bound. How far it is below the LP's optimum is the method's own estimate."
    formats = {"bound": ".1f", "%": ".3f"}
    title = "The LPs without a matrix, by class"
    document.table("lps", title, gathered(means, "size"), note, formats, runs=lps, inline=False)

    # A column needs a label's settings only where some class has run its model with several.
    heading = "label" if (lps.groupby(["size", "model"])["label"].nunique() > 1).any() else "model"
    by_class = without_values_of_unsolved_lps(lps).groupby(["size", heading], sort=False)
    wide = by_class["bound"].agg(whole_mean).unstack(sort=False)
    wide = wide.loc[:, (wide.fillna(0) != 0).any()].rename_axis(columns=None).reset_index()
    note = "Means, as in the thesis's Table 4.6, where all LPs of a class are solved. Zero LPs are left out."
    formats = dict.fromkeys(lps["model"], ".1f")
    document.table("table_4_6", "LP relaxations by class", wide, note, formats, runs=lps, timed=False)


def _say_how_far_they_got(document: Document, lps: DataFrame) -> None:
    thesis = published("doors_lp").melt("instance", var_name="model", value_name="thesis")
    compared = beside(lps, thesis, ["instance", "model"]).dropna(subset="thesis")
    if not compared.empty:
        near = ((compared["bound"] - compared["thesis"]).abs() <= _NEAR * compared["thesis"]).sum()
        document.say(
            f"Without a matrix, {near} of {len(compared)} LPs are within 0.01% of the thesis's.", headline=True
        )
    for label, own in lps.groupby("label", sort=False):
        if own["bound"].any():
            instances = counted(len(own), "run")
            solved = f"solved in {own['solved'].sum()} of {instances}, in {own['seconds'].max():.1f} s at most"
            document.say(f"The LP of {label} is {solved}.", headline=own["model"].iloc[0] == "M21")


def _beside_the_solvers(document: Document, ours: DataFrame, theirs: DataFrame) -> None:
    """A solver that has not finished counts with its time limit, so its true ratio is higher."""
    own_runs = ours.groupby(["instance", "model"], as_index=False).agg(ours=("seconds", "mean"))
    pairs = theirs.merge(own_runs, on=["instance", "model"])
    if pairs.empty:
        return
    means = pairs.groupby(["size", "model", "solver", "settings"], sort=False, as_index=False).agg(
        **{
            "runs": ("instance", "size"),
            "solved": ("solved", "sum"),
            "seconds": ("seconds", "mean"),
            "seconds without a matrix": ("ours", "mean"),
        }
    )
    means["ratio"] = means["seconds"] / means["seconds without a matrix"]
    note = "Means. The solver's time leaves out the building of the model, and is its limit where it did not finish."
    title = "The solvers beside the method without a matrix"
    document.table("lp_speed", title, means, note, {"ratio": ".0f"}, runs=pairs, headline=True)
