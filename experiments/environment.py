"""What a run was made with: the versions, and the machine."""

import os
import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from crossdock import __version__

_LIBRARIES = ("pyomo", "highspy", "pyscipopt", "numba", "numpy", "scipy")
_LIBRARY_OF_SOLVER = {"highs": "highspy", "scip": "pyscipopt"}


@cache
def versions() -> dict[str, str]:
    return {"crossdock": __version__, "python": platform.python_version(), **{n: version_of(n) for n in _LIBRARIES}}


def versions_with(solver: str | None) -> dict[str, str]:
    """The `versions`, and that of this `solver` if it is not one of our own libraries."""
    if solver is None or solver in _LIBRARY_OF_SOLVER:
        return versions()
    return versions() | {solver: str(solver_version(solver))}


@cache
def solver_version(solver: str | None) -> str | None:
    """What decides whether a saved run on this `solver` still counts."""
    if solver is None:
        return None
    if solver in _LIBRARY_OF_SOLVER:
        return versions()[_LIBRARY_OF_SOLVER[solver]]
    from crossdock.solvers.lookup import version_of_solver  # only now: a cluster's own processes load this file

    return version_of_solver(solver) or "none"


def version_of(library: str) -> str:
    try:
        return version(library)
    except PackageNotFoundError:
        return "none"


@cache
def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = names[0] if names else platform.processor() or platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GB, {platform.system()}"
