import sys
from importlib import import_module

from crossdock.errors import choose

_PARTS = ("sizes", "runner")

if __name__ == "__main__":
    for part in sys.argv[1:] or _PARTS:
        for table in import_module(f"crossdock.experiments.speed.{choose(part, _PARTS, 'benchmark')}").tables():
            print(table.markdown(), flush=True)
