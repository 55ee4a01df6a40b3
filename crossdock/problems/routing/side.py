"""Pickups and deliveries have the same data, so code is written once for a side."""

from dataclasses import dataclass

from crossdock.arrays import Floats


@dataclass(frozen=True, repr=False)
class Side:
    """The suppliers with the inbound trucks, or the customers with the outbound trucks."""

    name: str
    """`inbound` or `outbound`."""
    stop: str
    """What a stop of this side is called: `supplier` or `customer`."""
    amounts: Floats
    """By stop and product, the units to fetch or to deliver."""
    loads: Floats
    """By stop, the time that handling its products takes."""
    times: Floats
    """The driving times from row to column. Index 0 is the cross-dock, and stop i has index i + 1."""
    trucks: int
    """The most trucks that the side may use."""

    @property
    def stops(self) -> int:
        """How many stops the side has."""
        return len(self.loads)

    @property
    def fleet(self) -> int:
        """The most trucks that a plan can use, since each needs a stop."""
        return min(self.trucks, self.stops)

    def __repr__(self) -> str:
        return f"Side({self.name!r}, {self.stops} {self.stop}s, {self.trucks} trucks)"
