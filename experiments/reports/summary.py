"""The report for any config: means by method, and every run."""

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column
from crossdock.experiments.reports.lps import without_values_of_unsolved_lps

_FORMATS = {"gap": ".2%"}


def summary(document: Document, runs: DataFrame) -> None:
    """Add the tables of `runs` to `document`. A row of means has one problem, method, variant and solver."""
    runs = without_values_of_unsolved_lps(runs)
    runs = runs.assign(optimal=runs["status"] == "optimal", added=column(runs, "rows_added").astype(float))
    means = runs.groupby(["problem", "method", "variant", "solver"], sort=False, as_index=False).agg(
        **{
            "runs": ("status", "size"),
            "with a plan": ("objective", "count"),
            "with a bound": ("bound", "count"),
            "optimal": ("optimal", "sum"),
            "mean cost": ("objective", "mean"),
            "mean bound": ("bound", "mean"),
            "mean rows added": ("added", "mean"),
            "gap": ("gap", "mean"),
            "seconds": ("seconds", "mean"),
        }
    )
    if runs["problem"].nunique() == 1:
        means = means.drop(columns="problem")
    if ((means["with a bound"] == 0) | (means["with a bound"] == means["runs"])).all():
        means = means.drop(columns="with a bound")  # the mean bounds show as much
    note = "Each mean is over the runs that have such a figure."
    document.table("summary", "Means by method", means, note, _FORMATS, runs=runs, headline=True)
    columns = ["instance", "method", "variant", "solver", "seed", "status", "objective", "bound", "gap", "seconds"]
    document.table("runs", "Every run", runs[columns], formats=_FORMATS, runs=runs, inline=False)
    on_docks = runs[runs["problem"] == "doors"]
    if (on_docks["method"] == "lagrangian").any():
        from crossdock.experiments.reports.bounds import convergence  # only now: Matplotlib takes a second to load

        convergence(document, on_docks)
