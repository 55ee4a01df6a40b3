"""Feed every reader damaged files. It must answer with a problem or an InputError, quickly and without a warning.

`python -m tests.fuzz.run SECONDS [FIRST_SEED]` runs it, and prints one case of each kind of fault.
"""

import itertools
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


def main(seconds, first_seed=0):
    signal.signal(signal.SIGALRM, _give_up)
    outcomes, kinds = Counter(), set()
    with TemporaryDirectory() as name:
        write_samples(folder := Path(name))
        for file, read in (every := readers(folder)).items():
            deadline = time.monotonic() + seconds / len(every)
            for seed in itertools.takewhile(
                lambda _, end=deadline: time.monotonic() < end, itertools.count(first_seed)
            ):
                signal.alarm(PATIENCE_SECONDS)
                try:
                    outcomes["read" if is_read(folder / file, read, seed) else "refused"] += 1
                except (Exception, Hung) as error:
                    outcomes["faults"] += 1
                    ours = [
                        frame for frame in traceback.extract_tb(error.__traceback__) if "site-" not in frame.filename
                    ]
                    if (kind := (type(error), ours[-1].filename, ours[-1].lineno)) not in kinds:
                        kinds.add(kind)
                        print(f"{file}, seed {seed}: {kind[1]}:{kind[2]}: {error!r:.200}", flush=True)
                signal.alarm(0)
    print(dict(outcomes))
    return bool(kinds)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
