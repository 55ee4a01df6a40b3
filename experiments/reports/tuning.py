"""The parameter study of Yazdani et al. (2017), §5."""

import math

import pandas as pd
from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.labels import file_suffix, labelled, stating
from crossdock.experiments.reports.routing import GENERATED, fleet_class, with_rpd

_FACTORS = {
    "ga": ("Table 5", ["population", "crossover", "mutation", "local_search"]),
    "rts": ("Table 6", ["p1", "p2", "max_repetition", "n"]),
}
"""For each method, the paper's table and the parameters that it studies."""


def tuning(document: Document, runs: DataFrame) -> None:
    """Add the study of each method among `runs` to `document`: once for each choice of the settings not studied."""
    if document.warning:
        document.warning = GENERATED
    for method, (number, factors) in _FACTORS.items():
        own = runs[runs["method"] == method]
        if own.empty:
            continue
        own = with_rpd(own).dropna(subset="rpd")
        own = own.assign(shape_class=[_shape_class(shape) for shape in own["shape"]])
        for name in factors:
            own[name] = [parameters[name] for parameters in own["parameters"]]
        own = labelled(stating(own, factors))
        for place, (label, study) in enumerate(own.groupby("label", sort=False), 1):
            stem = f"{method}{file_suffix(place)}"
            note = f"RPD is the percentage above the best plan of {method}."
            figures = {"runs": ("rpd", "size"), "RPD %": ("rpd", "mean")}
            means = study.groupby(factors, as_index=False).agg(**figures)
            title = f"Mean RPD of {label} with each combination of levels"
            document.table(f"{stem}_combinations", title, means, note, runs=study, inline=False)
            _levels(document, study, factors, stem, f"{number}: mean RPD of {label} at each level", note)


def _shape_class(shape: list[int]) -> str:
    """The paper's p-d/v1-v2/m."""
    suppliers, customers, products, *_ = shape
    return f"{suppliers}-{customers}/{fleet_class(shape)}/{products}"


def _levels(document: Document, runs: DataFrame, factors: list[str], stem: str, title: str, note: str) -> None:
    """A level's mean is over the other factors' levels. That is fair only on instances with every combination."""
    label = runs["label"].iloc[0]
    varied = [name for name in factors if runs[name].nunique() > 1]
    if not varied:
        return
    combinations = math.prod(runs[name].nunique() for name in varied)
    cells = runs.groupby(["instance", "shape_class", *varied], sort=False, as_index=False)["rpd"].mean()
    cells = cells[cells.groupby("instance")["rpd"].transform("size") == combinations]
    if cells.empty:
        document.say(f"No instance has every combination of the levels of {label}, so none is ranked.", headline=True)
        return
    runs = runs[runs["instance"].isin(cells["instance"])]
    levels = []
    for name in varied:
        means = cells.pivot_table("rpd", "shape_class", name, sort=False).sort_index(axis=1)
        levels.append(means.set_axis([f"{name} {level:g}" for level in means.columns], axis=1))
    table = pd.concat(levels, axis=1).rename_axis("class")
    table.loc["mean"] = table.mean()
    note += " Classes are p-d/v1-v2/m. A level's mean is over all combinations of the other levels."
    document.table(stem, title, table.reset_index(), note, {"": ".2f"}, runs=runs)
    best = ", ".join(level.mean().idxmin() for level in levels)
    document.say(f"The best levels of {label}: {best}.", headline=True, times_of=runs)
