"""How many runs this machine can do at a time without spoiling their times."""

import psutil

from crossdock.machine.memory import GB, available_bytes

_BYTES_A_RUN = GB
"""A worker with a small model takes about half of this."""


def runs_at_a_time(threads: int) -> int:
    """As many runs of so many `threads` as fill the physical cores that this process may use, and fit the memory."""
    logical = psutil.cpu_count() or 1
    physical = psutil.cpu_count(logical=False) or logical
    process = psutil.Process()
    allowed = len(process.cpu_affinity()) if hasattr(process, "cpu_affinity") else logical  # macOS has no such limit
    cores = allowed * physical // logical
    return max(1, min(cores // threads, int(available_bytes() // _BYTES_A_RUN)))
