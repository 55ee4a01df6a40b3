"""Trucks with optional transfers, beside the published optima of Gelareh's model."""

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import smallest_first
from crossdock.experiments.labels import labelled
from crossdock.experiments.published import beside, published
from crossdock.experiments.reports.captions import on_columns

_ON_PUBLISHED = "The published optima and seconds are from another machine."
_ON_GAPS = "A gap is between a run's own plan and its bound."
_FORMATS = {"gap": ".2%", "seconds": ".2f"}


def gelareh(document: Document, runs: DataFrame) -> None:
    """Add every method among `runs` to `document`, in all and by instance, against the published optima."""
    known = published("trucks_gelareh").rename(columns={"optimum": "published", "seconds": "published seconds"})
    known["instance"] = known["instance"].str.replace("data", "gelareh")
    each = beside(labelled(smallest_first(runs), "method"), known, ["instance"])
    each["is_proved"] = each["status"] == "optimal"
    each["is_equal"] = each["objective"] == each["published"]

    columns = {
        "runs": ("instance", "size"),
        "proved": ("is_proved", "sum"),
        "with a published optimum": ("published", "count"),
        "equal to it": ("is_equal", "sum"),
        "widest gap": ("gap", "max"),
        "most seconds": ("seconds", "max"),
    }
    table = each.groupby(["method", "settings"], sort=False, as_index=False).agg(**columns)
    note = on_columns(table, {"widest gap": _ON_GAPS})
    document.table("methods", "Optional transfers by method", table, note, _FORMATS, runs=each, headline=True)
    listed = each[["instance", "method", "settings", "status", "objective", "published", "bound", "gap", "seconds"]]
    listed = listed.assign(**{"published seconds": each["published seconds"]}).rename(columns={"objective": "cost"})
    note = on_columns(listed, {"published": _ON_PUBLISHED, "gap": _ON_GAPS})
    document.table("instances", "Optional transfers by instance", listed, note, _FORMATS, runs=each, inline=False)

    for label, own in each.dropna(subset="published").groupby("label", sort=False):
        document.say(f"{label} has the published optimum in {own['is_equal'].sum()} of {len(own)} runs.", headline=True)
    contradicting = each[(each["objective"] < each["published"]) | (each["bound"] > each["published"])]
    for run in contradicting.drop_duplicates("instance").itertuples():
        sentence = f"On {run.instance}, {run.method} ends {run.status} at {run.objective:.12g}"
        document.say(f"{sentence}, where the published optimum is {run.published:.12g}.", headline=True)
