"""Run the benchmarks that the command line names, or all, and print their tables."""

import sys
from importlib import import_module

from crossdock.errors import choose
from crossdock.experiments.commit import commit
from crossdock.experiments.environment import machine, versions

_PARTS = ("start_up", "sizes", "shifts", "schedules", "reading", "cut_loop", "proofs", "limits", "runner")

if __name__ == "__main__":
    parts = [choose(part, _PARTS, "benchmark") for part in sys.argv[1:] or _PARTS]
    used = ", ".join(f"{name} {number}" for name, number in versions().items())
    print(f"# make speed\n\nOn {machine()}, with {used}, at commit {commit()}.\n")
    for part in parts:
        for table in import_module(f"benchmarks.{part}").tables():
            print(table.markdown(), flush=True)
