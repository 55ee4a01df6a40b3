"""Feed every reader damaged files. It must answer with a problem or an InputError, quickly and without a warning.

`python -m tests.fuzz.run SECONDS [FIRST_SEED]` runs it, and prints one case of each kind of fault.
"""

import random
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import crossdock as cd
from tests.fuzz.damage import damaged
from tests.fuzz.samples import readers, write_samples

PATIENCE_SECONDS = 10


class Hung(BaseException):
    """No reader's `except Exception` may swallow it."""


def is_read(path, read, seed):
    """Whether the file is still read after this seed's damage."""
    sound = path.read_bytes()
    path.write_bytes(damaged(path.name, sound, random.Random(f"{path.name} {seed}")))
    try:
        with warnings.catch_warnings(action="error"):
            read()
    except cd.InputError:
        return False
    finally:
        path.write_bytes(sound)
    return True


def _give_up(*_):
    raise Hung


def _last_own_line(error):
    """The file and line at which the error left our code for a library's, or was raised."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "site-" not in frame.filename]
    return f"{frames[-1].filename}:{frames[-1].lineno}"


def main(seconds, first_seed=0):
    """Share the `seconds` among the sample files, and return whether any reader showed a fault."""
    signal.signal(signal.SIGALRM, _give_up)
    outcomes = Counter()
    kinds_of_fault = set()
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_samples(folder)
        by_file = readers(folder)
        for file, read in by_file.items():
            deadline = time.monotonic() + seconds / len(by_file)
            seed = first_seed
            while time.monotonic() < deadline:
                signal.alarm(PATIENCE_SECONDS)
                try:
                    outcomes["read" if is_read(folder / file, read, seed) else "refused"] += 1
                except (Exception, Hung) as error:
                    outcomes["faults"] += 1
                    place = _last_own_line(error)
                    if (type(error), place) not in kinds_of_fault:
                        kinds_of_fault.add((type(error), place))
                        print(f"{file}, seed {seed}: {place}: {error!r:.200}", flush=True)
                signal.alarm(0)
                seed += 1
    print(dict(outcomes))
    return bool(kinds_of_fault)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
