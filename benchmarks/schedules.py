"""Trucks that may wait: large shifts, yards that only queue, and the time limit at the limits of size."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.limits import LIMIT, times_of
from benchmarks.sizes import figures_of_a_run
from crossdock.api.solve import solve
from crossdock.experiments.tables import Table
from crossdock.generating import generate
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_TRUCKS

_YARDS = ((20, 3), (100, 10), (300, 20))
"""Their trucks and doors."""
_YARD_SECONDS = 10
_DURATIONS = (20, 90)
_METHODS = ("auto", "search", "exact", "milp", "alone", "lagrangian")


def _yard(trucks: int, doors: int) -> ScheduleProblem:
    """No flows and no deadlines. The trucks come just as fast as the doors can serve them."""
    rng = np.random.default_rng(0)
    durations = rng.integers(*_DURATIONS, trucks)
    arrivals = rng.integers(durations.sum() // doors, size=trucks)
    times = np.column_stack([arrivals, arrivals + durations, np.full(trucks, math.inf), durations])
    return ScheduleProblem(times, [], [], np.zeros((doors, doors)), shared_doors=True, truck_penalties=math.inf)


def tables() -> Iterator[Table]:
    """A table for each of the three."""
    formats = {"a second": ".0f", "seconds": ".2f", "gap": ".4f"}
    large = pd.DataFrame([figures_of_a_run("schedule_300x40", "auto", 60)]).dropna(axis="columns")
    yield Table("A large schedule", large, "", formats)
    rows = []
    for trucks, doors in _YARDS:
        result = solve(_yard(trucks, doors), time_limit=_YARD_SECONDS)
        figures = {"status": result.status, "cost": result.objective, "gap": result.gap, "seconds": result.seconds}
        rows.append({"trucks": trucks, "doors": doors, **figures})
    yield Table("Yards that only queue, with auto", pd.DataFrame(rows), "", formats)
    yield times_of(
        {
            "schedule 1000x1000, a million flows": (partial(generate, "schedule_1000x1000C"), _METHODS),
            "schedule 1000x10": (partial(generate, "schedule_1000x10"), _METHODS),
            f"yard {MAX_TRUCKS}x{MAX_DOCKS}": (partial(_yard, MAX_TRUCKS, MAX_DOCKS), _METHODS),
            f"yard {MAX_TRUCKS}x5": (partial(_yard, MAX_TRUCKS, 5), _METHODS),
        },
        f"Schedules, with a time limit of {LIMIT:g} s at the limits of size",
    )
