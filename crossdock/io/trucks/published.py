"""The published instances of trucks with time windows."""

from collections.abc import Mapping
from importlib.resources import files

from crossdock.io.datasets import Benchmark, Published


class TruckBenchmark(Benchmark):
    """Its names are such as `data_10_3_0`. `gelareh_10_3_0` is the same pair of files under Gelareh's objective."""

    source = (
        "https://raw.githubusercontent.com/xgandibleux/TDAP/"
        "33acb05b0f682783bce6086b835942502438eef0/data/singleObjective/singleObjectiveGelareh2016"
    )
    listing = files(__package__) / "published.sha256"
    beginning = "data_|gelareh_"

    def instances_in(self, name: str, checksums: Mapping[str, str]) -> list[Published]:
        """The two instances in the files of this `name`, which have these `checksums`."""
        _, trucks, docks, number, *_ = name.split("_")
        size = f"{trucks}x{docks}", int(number)
        return [
            Published(name, "trucks", checksums, size),
            Published(name.replace("data", "gelareh"), "trucks", checksums, size, {"objective": "gelareh"}),
        ]
