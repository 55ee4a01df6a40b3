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
    """The versions of crossdock, of Python, and of the libraries that can change a result or a time."""
    libraries = {library: version_of(library) for library in _LIBRARIES}
    return {"crossdock": __version__, "python": platform.python_version(), **libraries}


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
    """The installed version of `library`, or the word `none`."""
    try:
        return version(library)
    except PackageNotFoundError:
        return "none"


@cache
def machine() -> str:
    """The processor, cores, memory and system. Machines with the same words count as the same."""
    gigabytes = psutil.virtual_memory().total / 2**30
    return f"{_processor()}, {os.cpu_count()} cores, {gigabytes:.0f} GB, {platform.system()}"


def _processor() -> str:
    """On Linux, Python's own answer is only the architecture."""
    info = Path("/proc/cpuinfo")
    if info.exists():
        for line in info.read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
