"""How much memory this process can still take."""

import sys
from pathlib import Path

import psutil

GB = 2**30


def available_bytes() -> int:
    """The least of the machine's free memory, the container's limit and what `ulimit -v` leaves."""
    limits = [psutil.virtual_memory().available]
    used = psutil.Process().memory_info()
    if sys.platform != "win32":
        import resource

        address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
        if address_space != resource.RLIM_INFINITY:
            limits.append(address_space - used.vms)
    container = Path("/sys/fs/cgroup/memory.max")
    if container.exists():
        most = container.read_text().strip()
        if most.isdigit():  # without a limit it says "max"
            limits.append(int(most) - used.rss)
    return max(0, int(min(limits)))
