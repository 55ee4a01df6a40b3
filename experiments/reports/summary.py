"""The report for any config: means by method, and every run."""

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame, column

_FORMATS = {"gap": ".2%"}


def summary(document: Document, runs: Frame) -> None:
    runs = runs.assign(optimal=runs["status"] == "optimal", added=column(runs, "rows_added").astype(float))
    means = runs.groupby(["method", "variant", "solver"], sort=False, as_index=False).agg(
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
    note = "Costs, bounds and gaps are means over the runs that have one."
    document.table("summary", "Means by method", means, note, _FORMATS, headline=True)
    columns = ["instance", "method", "variant", "solver", "seed", "status", "objective", "bound", "gap", "seconds"]
    document.table("runs", "Every run", runs[columns], formats=_FORMATS, inline=False)
