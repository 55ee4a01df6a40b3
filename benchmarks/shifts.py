"""What `auto` proves on large shifts of trucks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from crossdock.api.solve import solve
from crossdock.experiments.tables import Table
from crossdock.generating import generate
from crossdock.problems.base import Problem
from crossdock.problems.trucks.problem import TruckProblem

_APPOINTMENTS, _DOCKS = 2_000, 80
_MINUTES = 24 * 60
_STAY_MINUTES = (20, 120)
_TYPES = ("dry", "cold", "")


def _shifts() -> Iterator[tuple[str, Problem]]:
    yield "600 trucks and 60 docks, with flows", generate("600x60")
    rng = np.random.default_rng(0)
    arrivals = rng.integers(_MINUTES, size=_APPOINTMENTS)
    windows = np.column_stack([arrivals, arrivals + rng.integers(*_STAY_MINUTES, _APPOINTMENTS)])
    minutes = np.zeros((_DOCKS, _DOCKS))
    name = f"{_APPOINTMENTS:,} appointments and {_DOCKS} docks"
    yield name, TruckProblem(windows, [], minutes)
    yield (
        f"{name}, with penalties and types",
        TruckProblem(
            windows,
            [],
            minutes,
            truck_penalties=rng.integers(1, 10, _APPOINTMENTS),
            truck_types=rng.choice(_TYPES, _APPOINTMENTS),
            dock_types=rng.choice(_TYPES, _DOCKS),
        ),
    )


def tables() -> Iterator[Table]:
    """A table of what `auto` reaches on each shift, in its default time."""
    rows = []
    for name, problem in _shifts():
        result = solve(problem)
        figures = {"status": result.status, "cost": result.objective, "bound": result.bound, "gap": result.gap}
        rows.append({"shift": name, **figures, "seconds": result.seconds, "build seconds": result.build_seconds})
    yield Table("Large shifts", pd.DataFrame(rows), "", {"seconds": ".2f", "gap": ".4f"})
