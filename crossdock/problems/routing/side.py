"""Pickups and deliveries have the same data, so code is written once for a side."""

from dataclasses import dataclass

from crossdock.arrays import Floats


@dataclass(frozen=True)
class Side:
    name: str
    stop: str
    """supplier or customer."""
    amounts: Floats
    """By stop and product."""
    loads: Floats
    """By stop, the time that handling its products takes."""
    times: Floats
    """Index 0 is the cross-dock, and stop i has index i + 1."""
    trucks: int

    @property
    def stops(self) -> int:
        return len(self.loads)

    @property
    def fleet(self) -> int:
        """The trucks that could be used at all."""
        return min(self.trucks, self.stops)
