"""How much memory this process can still take."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from crossdock.errors import NotApplicableError

GB = 2**30

_OWN_GROUPS = Path("/proc/self/cgroup")
"""On Linux, a line `number:controllers:path` for each hierarchy of control groups that this process is in."""
_ALL_GROUPS = Path("/sys/fs/cgroup")


class _Hierarchy(NamedTuple):
    """Where one version of the control groups keeps its figures on memory."""

    folder: str
    """Its root, within `_ALL_GROUPS`."""
    limit: str
    """The file that has a group's limit."""
    held: str
    """The entry of `memory.stat` for what a group's processes hold. Cached files make way, and so do not count."""


_HIERARCHIES = {
    "": _Hierarchy("", "memory.max", "anon"),
    "memory": _Hierarchy("memory", "memory.limit_in_bytes", "total_rss"),
}
"""By controller. Version 2 names none."""


def available_bytes() -> int:
    """The least of the machine's free memory, what a container or a cluster's job leaves, and what `ulimit -v` does."""
    limits = [psutil.virtual_memory().available, *_left_in_groups()]
    if sys.platform != "win32":
        import resource

        address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
        if address_space != resource.RLIM_INFINITY:
            limits.append(address_space - psutil.Process().memory_info().vms)
    return max(0, int(min(limits)))


def require_free(needed: float, subject: str) -> None:
    """Raise a `NotApplicableError` unless the `needed` bytes are free. Its message begins with the `subject`."""
    free = available_bytes()
    if needed > free:
        raise NotApplicableError(f"{subject} needs {needed / GB:,.1f} GB, and {free / GB:,.1f} GB are free")


def _left_in_groups() -> Iterator[int]:
    """What is left of each limit on this process's control group, and on those above it. SLURM sets it on the job's."""
    if not _OWN_GROUPS.exists():
        return
    for line in _OWN_GROUPS.read_text().splitlines():
        _, controllers, path = line.split(":", 2)
        for controller in _HIERARCHIES.keys() & controllers.split(","):
            hierarchy = _HIERARCHIES[controller]
            own = Path(path.lstrip("/"))
            for group in (own, *own.parents):
                # A container sees only its own group, as the root. A group without a limit says "max".
                with suppress(OSError, ValueError):
                    yield _left_in(_ALL_GROUPS / hierarchy.folder / group, hierarchy)


def _left_in(group: Path, hierarchy: _Hierarchy) -> int:
    limit = int((group / hierarchy.limit).read_text())
    statistics = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
    return limit - int(statistics.get(hierarchy.held, 0))
