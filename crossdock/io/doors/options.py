"""The settings that go with a planner's tables for door assignment."""

from dataclasses import dataclass

from crossdock.io.tables.options import TableOptions
from crossdock.io.tables.period import GivenDay
from crossdock.io.tables.source import Source


@dataclass(frozen=True, kw_only=True)
class FlowOptions(TableOptions):
    """What goes with a table of flows, for a dock or a row layout."""

    since: GivenDay | None = None
    """The first day whose shipments count."""
    until: GivenDay | None = None
    """The last day whose shipments count."""
    names: str | None = None
    """`merge` or `exact`, for names that differ only in letter case, spaces or punctuation."""


@dataclass(frozen=True)
class DockOptions(FlowOptions):
    """What goes with the flows of a dock. Each is a keyword of `crossdock.read` and a flag of the commands.

    None stands for one that was not given.
    """

    scenarios: str | None = None
    """`day` or `week`, if each of those is a scenario, and the flows are their mean."""
    doors: Source | None = None
    """The table with each door's side, position and limits."""
    distances: Source | None = None
    """The table of distances, which otherwise follow from the positions."""
    rules: Source | None = None
    """The table of the doors at which trucks are fixed, allowed or forbidden."""
    shape: str | None = None
    """I, L, U or T, for a dock that is laid out without a table."""
    inbound_doors: int | None = None
    """How many inbound doors that dock has."""
    outbound_doors: int | None = None
    """How many outbound doors it has."""
    spacing: float | None = None
    """The distance between two of its doors that are neighbours."""
    width: float | None = None
    """The distance from its inbound wall to its outbound wall."""
    capacity: float | None = None
    """The most flow at each door."""
    slack: float | None = None
    """In percent: by how much a side's doors together hold more than the total flow."""
    max_trucks: int | None = None
    """The most trucks at each door."""
    split: bool | None = None
    """Whether a destination gets as many outbound doors as its volume needs."""
    either: bool | None = None
    """Whether every door may serve either direction, whichever side it has."""

    def given(self, *names: str) -> list[str]:
        """The flags, as in `--max-trucks`, of those among these `names` that are set."""
        return ["--" + name.replace("_", "-") for name in names if getattr(self, name) is not None]
