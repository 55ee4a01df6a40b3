"""Lower bounds side by side, as in the thesis's Table 4.7."""

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column
from crossdock.experiments.published import beside, published
from crossdock.plots.comparison import convergence_plot

_THESIS_COLUMNS = {
    "lp_M21": "lp:M21",
    "lagrangian_zero_start": "lagrangian, thesis update, zero",
    "lagrangian_dual_start": "lagrangian, thesis update, duals",
    "lagrangian_nassief": "nassief, thesis update, duals",
}
_NOTE = (
    "Means. The gap is to the best-known cost, or where none is published to the best plan of these runs. "
    "The thesis's figures are from its Table A.8; beside the volume update stands its best, from the duals."
)


def bounds(document: Document, runs: Frame) -> None:
    each = bound_table(document, runs, "bounds", "Lower bounds by class")
    sets = each.assign(set=each["instance"].str.partition("_")[0]).query("source == 'published'")
    document.table("sets", "Lower bounds by set", _means(sets, "set"), inline=True)
    known = each.dropna(subset=["upper", "bound"])
    above = (known["bound"] > known["upper"] * (1 + 1e-9)).sum()
    document.say(f"{above} of {len(known)} bounds lie above the best-known cost.", headline=True)
    compared = each[each["name"].str.startswith("lagrangian")].dropna(subset="thesis")
    if not compared.empty:
        missed = compared.loc[compared["bound"] < compared["thesis"], "instance"]
        sentence = f"The Lagrangian bound reaches the thesis's in {len(compared) - len(missed)} of {len(compared)} runs"
        document.say(sentence + (f"; not on {', '.join(missed)}." if len(missed) else "."), headline=True)


def bound_table(document: Document, runs: Frame, stem: str, title: str, headline: bool = True) -> Frame:
    """Adds the tables by class and by instance, and returns one row a bound."""
    runs = runs.assign(name=_names(runs), found=runs.groupby("instance")["objective"].transform("min"))
    runs = runs[runs["method"].str.startswith("lp:") | runs["method"].isin(["lagrangian", "cuts", "spectral"])]
    thesis = published("doors_lagrangian").rename(columns=_THESIS_COLUMNS)
    thesis["lagrangian, volume update, duals"] = thesis["lagrangian, thesis update, duals"]
    each = beside(runs, thesis.melt("instance", var_name="name", value_name="thesis"), ["instance", "name"])
    each = beside(each, published("doors_best_known")[["instance", "best_known"]], ["instance"])
    each["upper"] = each["best_known"].fillna(each["found"])
    each["% gap"], each["thesis % gap"] = (100 * (1 - each[name] / each["upper"]) for name in ("bound", "thesis"))
    each = each.iloc[sorted(range(len(each)), key=lambda row: each["shape"].iloc[row])]
    document.table(stem, title, _means(each, "size"), _NOTE, {"%": ".2f"}, headline=headline)
    columns = ["instance", "name", "stop", "bound", "upper", "% gap", "seconds", "thesis"]
    document.table(f"{stem}_instances", "Lower bounds by instance", each[columns], "", {"bound": ".2f"}, inline=False)
    return each


def convergence(document: Document, runs: Frame) -> None:
    """The Lagrangian bounds over time, on the first instance that has them."""
    runs = runs[runs["method"] == "lagrangian"]
    runs = runs[runs["instance"] == runs["instance"].iloc[0]]
    curves = {
        name: [(seconds, bound) for seconds, _, bound in trace if bound is not None]
        for name, trace in zip(_names(runs), runs["trace"], strict=True)
    }
    document.figure("convergence", convergence_plot(curves, f"Lagrangian bounds on {runs['instance'].iloc[0]}"))


def _names(runs: Frame) -> Frame:
    relaxation = column(runs, "relaxation", "thesis").replace("thesis", "lagrangian")
    variant = relaxation + ", " + column(runs, "update", "volume") + " update, " + column(runs, "multipliers", "duals")
    return pd.Series(variant.where(runs["method"] == "lagrangian", runs["method"]))


def _means(each: Frame, by: str) -> Frame:
    return each.groupby([by, "name"], sort=False, as_index=False).agg(
        **{
            "runs": ("instance", "size"),
            "mean bound": ("bound", "mean"),
            "% gap": ("% gap", "mean"),
            "seconds": ("seconds", "mean"),
            "most seconds": ("seconds", "max"),
            "thesis % gap": ("thesis % gap", "mean"),
        }
    )
