"""A process of its own for a measurement, so that its peak memory is that of the thing measured."""

import subprocess
import sys

PRELUDE = """
import json, pathlib, resource, sys, time
import crossdock as cd
def peak():
    status = pathlib.Path("/proc/self/status")  # on Linux, getrusage counts the parent's memory too
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
"""
"""The beginning of such a process's script. Its `peak` gives the most memory so far, in bytes."""


def python(*arguments: str) -> str:
    """What Python prints when it is run with these `arguments`."""
    return subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stdout
