"""Trucks that may wait, beside the published costs of Yang et al. (2026)."""

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import smallest_first, whole_mean
from crossdock.experiments.labels import labelled
from crossdock.experiments.published import beside, published
from crossdock.experiments.reports.captions import on_columns

_PUBLISHED = {"hgs_best": "published best", "hgs_mean": "published mean", "proved": "was_proved"}
_NOTES = {
    "published best": "The published costs are from a genetic search of up to nine minutes, on another machine.",
    "at the published best": "A run counts if its cost is at or below the published one.",
    "mean gap": "A gap is that between a run's own plan and its own bound.",
    "unavoidable": "The unavoidable part of a cost is what every plan pays.",
    "gap to the best plan": "A gap is that to the best plan of any run here.",
}
"""By the column that each speaks of."""
_FORMATS = dict.fromkeys(["gap", "mean gap", "widest gap", "gap to the best plan"], ".2%")
_FORMATS |= dict.fromkeys(["seconds", "most seconds"], ".2f")
_FORMATS["at the published mean"] = ".0f"
_OTHER = "other"
"""The set of an instance that is not published."""
_ROUNDED_FROM, _ROUNDING = 1e6, 5
"""Published costs from this size on have six digits, and may be too high by so much."""


def schedules(document: Document, runs: DataFrame) -> None:
    """Add every method among `runs` to `document`, by set and by instance, against the published costs."""
    known = published("schedules").rename(columns=_PUBLISHED)
    known["set"] = known["class"].str[-1]
    each = labelled(smallest_first(runs), "method")
    each = beside(each, known[["instance", "set", *_PUBLISHED.values()]], ["instance"]).fillna({"set": _OTHER})
    each["unavoidable"] = [details.get("unavoidable") for details in each["details"]]
    each["best"] = each.groupby("instance")["objective"].transform("min")
    is_a_bound = each["objective"].isna() & each["bound"].notna()
    if not is_a_bound.all():
        _plans(document, each[~is_a_bound].copy())
    if is_a_bound.any():
        _bounds(document, each[is_a_bound].copy())
    compared = each.dropna(subset=["bound", "published best"])
    if not compared.empty:
        above = (compared["bound"] > compared["published best"] + _doubt(compared)).sum()
        document.say(f"{above} of {len(compared)} bounds lie above the published best cost.", headline=True)


def _doubt(each: DataFrame) -> DataFrame:
    return _ROUNDING * (each["published best"] >= _ROUNDED_FROM)


def _plans(document: Document, each: DataFrame) -> None:
    each["is_proved"] = each["status"] == "optimal"
    each["meets_best"] = each["objective"] <= each["published best"]
    each["meets_mean"] = each["objective"] <= each["published mean"]
    each["is_record"] = each["objective"] < each["published best"] - _doubt(each)
    against_published = {
        "at the published best": ("meets_best", "sum"),
        "at the published mean": ("meets_mean", "sum"),
        "new records": ("is_record", "sum"),
        "proved by CPLEX": ("was_proved", "sum"),
    }
    columns = {
        "runs": ("instance", "size"),
        **(against_published if each["published best"].notna().any() else {}),
        "proved": ("is_proved", "sum"),
        "mean gap": ("gap", whole_mean),
        "most seconds": ("seconds", "max"),
    }
    sets = each.groupby(["method", "set", "settings"], as_index=False).agg(**columns)
    counts = [name for name in against_published if name in sets]
    sets[counts] = sets[counts].mask(sets["set"] == _OTHER)
    document.table("sets", "Schedules by set", sets, on_columns(sets, _NOTES), _FORMATS, runs=each, headline=True)
    shown = ["instance", "method", "settings", "status", "objective", "published best", "published mean", "bound"]
    listed = each[[*shown, "unavoidable", "gap", "seconds"]].rename(columns={"objective": "cost"})
    note = on_columns(listed, _NOTES)
    document.table("instances", "Schedules by instance", listed, note, _FORMATS, runs=each, inline=False)

    records = each[each["is_record"]].sort_values("objective").drop_duplicates("instance").sort_index()
    if not records.empty:
        listed = records[["instance", "objective", "published best", "status"]].rename(columns={"objective": "cost"})
        document.table("records", "Plans that beat the published best", listed, runs=records, timed=False)
    proofs = each[each["is_proved"]].dropna(subset="published best").drop_duplicates("instance")
    if not proofs.empty:
        known = int(proofs["was_proved"].sum())
        sentence = f"{known} optima that the paper has proved are proved here, and {len(proofs) - known} others."
        document.say(sentence, headline=True)


def _bounds(document: Document, each: DataFrame) -> None:
    each["gap"] = ((each["best"] - each["bound"]) / each["best"]).mask(each["best"] == 0, 0.0)
    columns = {
        "runs": ("instance", "size"),
        "gap to the best plan": ("gap", whole_mean),
        "most seconds": ("seconds", "max"),
    }
    sets = each.groupby(["method", "set", "settings"], as_index=False).agg(**columns)
    document.table("bounds", "The bounds by set", sets, on_columns(sets, _NOTES), _FORMATS, runs=each)
    listed = each[["instance", "method", "settings", "bound", "best", "seconds"]].rename(columns={"best": "best plan"})
    document.table("each_bound", "The bounds by instance", listed, formats=_FORMATS, runs=each, inline=False)
