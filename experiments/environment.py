"""What a run was made with: the versions, and the machine."""

import os
import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

from crossdock import __version__

_LIBRARIES = ("pyomo", "highspy", "pyscipopt", "numba", "numpy", "scipy")


@cache
def versions() -> dict[str, str]:
    return {"crossdock": __version__, "python": platform.python_version(), **{n: version_of(n) for n in _LIBRARIES}}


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
