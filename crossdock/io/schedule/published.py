"""The published schedules. We know no checksums of their files, so those are not fetched: a user copies them."""

from collections.abc import Mapping
from importlib.resources import files

from crossdock.io.datasets import Benchmark, Published

_SETS = {"M": "A", "MD": "B", "X": "C"}
"""By the ending of a file's name, the paper's name for its set."""
_ADVICE = "clone github.com/yangwei-nwpu/SCDSP, and copy the files of its folder instances there"


class ScheduleBenchmark(Benchmark):
    """Its names are such as `TDSP30_6_30_6_M`, with the trucks and the doors of each side."""

    listing = files(__package__) / "published.sha256"
    beginning = "tdsp"

    def instances_in(self, name: str, checksums: Mapping[str, str]) -> list[Published]:
        """The instance in the file of this `name`, which is the key of the `checksums`."""
        trucks, doors, _, _, ending = name.removeprefix("TDSP").split("_")
        size = f"schedule_{trucks}x{doors}{_SETS[ending]}", 0
        return [Published(name, "schedule", checksums, size, home="schedules", by_hand=_ADVICE)]
