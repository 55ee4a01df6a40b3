"""How long an experiment will take."""

from collections.abc import Sequence
from datetime import timedelta

from crossdock.experiments.runner import Experiment
from crossdock.experiments.task import Task
from crossdock.problems.counts import counted

_LONGEST = 1e12
"""In seconds. A much longer time would overflow a `timedelta`."""
_MOST_MINUTES = 90
"""A longer time is told in hours."""


def estimate(experiment: Experiment, pending: Sequence[Task], workers: int | None) -> str:
    """A sentence on the time for the `pending` tasks of an `experiment` on so many `workers`, if anything is known.

    It is the usual time where all their groups state one, and else the longest.
    """
    by_group = {group.name: group.usual_seconds for group in experiment.config.runs}
    by_key = {task.key: by_group[part.group] for part in experiment.parts for task in part.tasks}
    usual = [seconds for task in pending if (seconds := by_key[task.key]) is not None]
    alone = "" if workers else " on one worker"
    if usual and len(usual) == len(pending):
        return f"That takes about {_roughly(_shared(usual, workers))}{alone}."
    limits = [task.stop.seconds for task in pending if task.stop.seconds is not None]
    if not limits:
        return ""
    which = "every run" if len(limits) == len(pending) else f"each of the {len(limits)} runs with a time limit"
    return (
        f"That takes up to {timedelta(seconds=round(_shared(limits, workers)))}{alone}, if {which} reaches its limit."
    )


def _shared(seconds: list[float], workers: int | None) -> float:
    return min(max(sum(seconds) / (workers or 1), *seconds), _LONGEST)


def _roughly(seconds: float) -> str:
    minutes = max(1, round(seconds / 60))
    return counted(minutes, "minute") if minutes <= _MOST_MINUTES else counted(round(minutes / 60), "hour")
