"""The report for any config: means by method, and every run."""

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column

_FORMATS = {"gap": ".2%"}


def summary(document: Document, runs: DataFrame) -> None:
    """Add the tables of `runs` to `document`. A row of means has one problem, method, variant and solver."""
    runs = runs.assign(optimal=runs["status"] == "optimal", added=column(runs, "rows_added").astype(float))
    means = runs.groupby(["problem", "method", "variant", "solver"], sort=False, as_index=False).agg(
        **{
            "runs": ("status", "size"),
            "with a plan": ("objective", "count"),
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
    note = "Costs, bounds and gaps are means over the runs that have one."
    document.table("summary", "Means by method", means, note, _FORMATS, runs=runs, headline=True)
    columns = ["instance", "method", "variant", "solver", "seed", "status", "objective", "bound", "gap", "seconds"]
    document.table("runs", "Every run", runs[columns], formats=_FORMATS, runs=runs, inline=False)
    if (runs["method"] == "lagrangian").any():
        from crossdock.experiments.reports.bounds import convergence  # only now: Matplotlib takes a second to load

        convergence(document, runs)
