"""The published instances of door assignment: the sets A and B."""

from collections.abc import Mapping
from importlib.resources import files

from crossdock.io.datasets import Benchmark, Published


class DoorBenchmark(Benchmark):
    """Its names are such as `SetA_8x4S5`."""

    source = (
        "https://raw.githubusercontent.com/yangwei-nwpu/LandscapeAwareHybridMetaheuristicForCDAP/"
        "903c448da49761632862355681c9a5ffeaf7af85/data"
    )
    listing = files(__package__) / "published.sha256"
    beginning = "set"

    def instances_in(self, name: str, checksums: Mapping[str, str]) -> list[Published]:
        """The one instance in the file of this `name`, which has these `checksums`."""
        return [Published(name, "doors", checksums, size=(name.split("_")[1], 0))]
