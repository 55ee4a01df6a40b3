"""The row layout benchmark, beside its published values."""

import numpy as np
from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import smallest_first, whole_mean
from crossdock.experiments.labels import labelled
from crossdock.experiments.published import beside, published
from crossdock.experiments.reports.captions import on_columns

_CLASSES = {"10 to 14": 14, "15 to 19": 19, "20 to 25": 25, "26 to 40": 40, "41 to 60": 60, "over 60": np.inf}
"""By the name of a class of instances, its most trucks."""
_NOTES = {
    "runs": "A case is one file with one number of rows.",
    "at the best known": "The best-known costs, and whether the literature has proved them, are published values.",
    "widest gap": "A gap is that between a run's own plan and its own bound.",
}
"""By the column that each speaks of."""


def rows(document: Document, runs: DataFrame) -> None:
    """Add every method among `runs` to `document`, by class and by case, against the best-known costs."""
    each = beside(labelled(smallest_first(runs), "method"), _known(), ["instance"])
    trucks = each["shape"].str[0]
    each["trucks"] = np.array(list(_CLASSES))[np.searchsorted(list(_CLASSES.values()), trucks)]
    each["is_proved"] = each["status"] == "optimal"
    each["is_reached"] = each["objective"] <= each["best_known"]
    each["was_proved"] = each["proved_in_literature"] == "yes"

    formats = {"gap": ".2%", "seconds": ".2f"}
    classes = _by_class(each)
    note = on_columns(classes, _NOTES)
    document.table("classes", "Row layouts by size", classes, note, formats, runs=each, headline=True)
    listed = each[["instance", "method", "settings", "status", "objective", "best_known", "bound", "gap", "seconds"]]
    listed = listed.rename(columns={"objective": "cost", "best_known": "best known"})
    document.table("cases", "Row layouts by case", listed, formats=formats, runs=each, inline=False)

    compared = each.dropna(subset="best_known")
    for method, own in compared.dropna(subset="objective").groupby("method", sort=False):
        _say_what_it_reaches(document, str(method), own)
    if compared["bound"].notna().any():
        above = (compared["bound"] > compared["best_known"]).sum()
        document.say(f"{above} of {compared['bound'].count()} bounds lie above the best-known cost.", headline=True)


def _known() -> DataFrame:
    known = published("rows_best_known")
    known["instance"] += "_r" + known["rows"].astype(str)
    return known[["instance", "best_known", "proved_in_literature"]]


def _by_class(each: DataFrame) -> DataFrame:
    columns = {
        "runs": ("instance", "size"),
        "at the best known": ("is_reached", "sum"),
        "proved": ("is_proved", "sum"),
        "proved in the literature": ("was_proved", "sum"),
        "mean gap": ("gap", whole_mean),
        "widest gap": ("gap", "max"),
        "most seconds": ("seconds", "max"),
    }
    table = each.groupby(["method", "trucks", "settings"], sort=False, as_index=False).agg(**columns)
    if each["best_known"].isna().all():
        table = table.drop(columns=["at the best known", "proved in the literature"])
    return table.sort_values("method", kind="stable")


def _say_what_it_reaches(document: Document, method: str, runs: DataFrame) -> None:
    sentence = f"{method} reaches the best-known cost in {runs['is_reached'].sum()} of {len(runs)} runs"
    records = runs.loc[runs["objective"] < runs["best_known"], "instance"].unique()
    sentence += f", and beats it on {', '.join(records)}." if len(records) else ", and beats it in none."
    proofs = runs[runs["is_proved"]].drop_duplicates("instance")
    if not proofs.empty:
        known = proofs["was_proved"].sum()
        sentence += f" It proves {known} optima that the literature has proved, and {len(proofs) - known} others."
    document.say(sentence, headline=True)
