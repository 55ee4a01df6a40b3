"""For any config: the usual measures of each method's plans, over the seeds and over time."""

from pandas import DataFrame, Series

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, gathered, whole_mean
from crossdock.experiments.labels import labelled
from crossdock.experiments.measures import best_known, delayed, first_time_at, primal_integral
from crossdock.experiments.tables import Layout

_MOST_LINES = 30
"""A picture of more could not be read."""
_QUICK_SECONDS = 0.1
"""A shorter run may well have one point in its trace."""
_NOTE = (
    "The best-known cost is the published one, or else the best of these runs. The mean, the best and the spread, "
    "which is the standard deviation, are over the seeds, and a mean needs a plan from each. The primal integral is "
    "the gap to that cost, integrated up to the longest time limit or run on the instance, with a gap of 1 before the "
    "first plan. The time of a method that makes a start counts. A MIP that recorded only its end has none."
)
_MEANS = "Each figure is a mean over the instances, in percent of the best-known cost."
_FORMATS = {"integral": ".3f", "%": ".3f", "reached": ".0f", "mean": ".2f", "spread": ".2f"}


def quality(document: Document, runs: DataFrame, inline: bool) -> None:
    """Add the measures of those `runs` that look for plans to `document`, problem by problem.

    `inline` says whether the page holds the table by method, or only links to it.
    """
    runs = runs.assign(best=best_known(runs))
    runs = runs[~runs["is_bound"].astype(bool) & runs["best"].notna()]
    for problem, own in runs.groupby("problem", sort=False):
        ending = f"_{problem}" if runs["problem"].nunique() > 1 else ""
        own = _measured(labelled(own))
        each = _by_instance(own)
        title = f"The plans for {problem}" if ending else "The plans"
        note = f"{_MEANS} {_NOTE}"
        document.table(
            f"quality{ending}", title, _by_method(each), note, _FORMATS, runs=own, inline=inline, shows=False
        )
        title, layout = f"{title}, by instance", Layout(within="instance")
        each = gathered(each, "instance")
        stem = f"quality_instances{ending}"
        document.table(stem, title, each, _NOTE, _FORMATS, runs=own, inline=False, shows=False, layout=layout)
        _times_to_target(document, own, f"time_to_target{ending}")


def _measured(runs: DataFrame) -> DataFrame:
    """The `runs` with their `integral`, and the seconds until they `reached` the best-known cost and their `goal`."""
    head_starts = column(runs, "start_seconds", 0.0).astype(float)  # a run's own clock starts after its start's method
    runs = runs.assign(trace=list(map(delayed, runs["trace"], head_starts)))
    lengths = head_starts + runs["time_limit"].fillna(runs["seconds"])
    horizons = lengths.groupby(runs["instance"]).transform("max")
    goals = runs["target"].astype(float).fillna(runs["best"])
    runs = runs.assign(
        integral=list(map(primal_integral, runs["trace"], runs["best"], horizons)),
        reached=list(map(first_time_at, runs["best"], runs["trace"])),
        goal=list(map(first_time_at, goals, runs["trace"])),
    )
    runs.loc[_has_only_its_end(runs), ["integral", "goal"]] = float("nan")
    return runs


def _has_only_its_end(runs: DataFrame) -> Series:
    """Which `runs` are of a MIP whose plans came at unknown times, as on a solver that does not tell of them."""
    is_a_mip_with_a_plan = column(runs, "rows").notna() & runs["objective"].notna()
    return is_a_mip_with_a_plan & (runs["trace"].map(len) <= 1) & (runs["seconds"] > _QUICK_SECONDS)


def _by_instance(runs: DataFrame) -> DataFrame:
    each = runs.assign(is_reached=runs["reached"] < float("inf"))
    each = each.groupby(["instance", "method", "settings"], sort=False, as_index=False).agg(
        **{
            "runs": ("objective", "size"),
            "with a plan": ("objective", "count"),
            "reached best known": ("is_reached", "sum"),
            "best known": ("best", "first"),
            "best": ("objective", "min"),
            "mean": ("objective", whole_mean),
            "spread": ("objective", "std"),
            "primal integral": ("integral", whole_mean),
        }
    )
    return each.assign(**{"mean % above": _percent(each["mean"] - each["best known"], each)})


def _by_method(each: DataFrame) -> DataFrame:
    each = each.assign(best=_percent(each["best"] - each["best known"], each), spread=_percent(each["spread"], each))
    return each.groupby(["method", "settings"], sort=False, as_index=False).agg(
        **{
            "instances": ("instance", "size"),
            "runs": ("runs", "sum"),
            "with a plan": ("with a plan", "sum"),
            "reached best known": ("reached best known", "sum"),
            "mean % above": ("mean % above", whole_mean),
            "best % above": ("best", whole_mean),
            "spread %": ("spread", whole_mean),
            "primal integral": ("primal integral", whole_mean),
        }
    )


def _percent(costs: Series, each: DataFrame) -> Series:
    """The `costs` in percent of the best-known ones. Nothing is no percent of anything, also of zero."""
    return (100 * costs / each["best known"].abs().where(each["best known"] != 0)).mask(costs == 0, 0.0)


def _times_to_target(document: Document, runs: DataFrame, stem: str) -> None:
    """A single run of each method makes no distribution."""
    runs = runs[runs["goal"].notna().groupby(runs["label"]).transform("all")]
    times = {str(label): own.tolist() for label, own in runs.groupby("label", sort=False)["goal"]}
    if len(times) > _MOST_LINES or len(runs) == len(times) or runs["goal"].min() == float("inf"):
        return
    from crossdock.plots.comparison import time_to_target_plot  # only now: Matplotlib takes a second to load

    goal = "the run's target, or else the best-known cost" if runs["target"].notna().any() else "the best-known cost"
    document.figure(stem, time_to_target_plot(times, f"Time to {goal}"), runs=runs)
