"""What the kernel of the dynamic program reads, and the arrays in which it works.

Only trucks with flow count. They are numbered together, with the origins first, and a truck's number is its bit in a
set's mask. A weight is a volume rounded down to the grid of the cut bound. Weights index the tables of bounds, and true
volumes decide what fits a door. Pairs of values are indexed by `INBOUND` and `OUTBOUND`.

A step fills one station. It leads from a set with origin weight a and destination weight b to one with A and B.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.compiled import inner

INBOUND = 0
OUTBOUND = 1


class Trucks(NamedTuple):
    """The trucks that have flow. Each side is in ascending order of volume."""

    flows: Floats
    """Shape (origins, destinations)."""
    volume: Floats
    """Shape (trucks,): all the flow of each truck."""
    weight: Ints
    """Shape (trucks,): the volume on the grid."""


class Outlook(NamedTuple):
    """Lower bounds on the cost that is still to come at a step, from a chain of least cuts.

    Entries are in units of `Step.unit`. Each axis covers the window of weights that its set can have, so an index is a
    weight less the low end of that window.
    """

    ahead: Float32s
    """By (A, B): the cuts after the new set's own."""
    through: Float32s
    """By (A, b): the new set's own cut and those after it, whichever destinations are added."""
    reach: Float32s
    """By (A, b): the cuts after the new set's own, whichever destinations are added."""
    share: Floats
    """By a set's weight on both sides together, how much its cut counts in these bounds."""


class Step(NamedTuple):
    """All that the kernel needs to know about one station."""

    limits: tuple[float, float]
    """By side, the volume that fits the station's door."""
    gap: float
    """The distance to the next station, which is the price of the new set's cut. It is zero at the last station."""
    low: tuple[int, int]
    """The least A and B that leave no more than the later stations can take."""
    high: tuple[int, int]
    """The greatest A and B that the stations up to this one can take."""
    low_before: int
    """The least b."""
    destination_step: int
    """The most by which B can exceed b."""
    unit: float
    """The cost that an entry of 1 in an `Outlook` stands for."""
    whole: Outlook
    """The bounds of rule 1, in which every cut counts in full."""
    half: Outlook
    """The bounds of rule 2, whose shares fall from 1 to 0. The tables are dummies if the rule does not hold."""
    half_up_to: int
    """Rule 2 holds for steps from sets with a + b up to this, which is -1 if it holds for none."""
    may_stay_empty: bool
    """False where rule 4 holds."""


class HalfStep(NamedTuple):
    """A set of the layer with the station's origins added, to which its destinations are still to be added."""

    mask: int
    """The set and the added origins."""
    parent: int
    """The set's place in its layer."""
    cost: float
    """The cost of reaching the set, with its own cut."""
    cut: float
    """The cut of `mask`."""
    load: float
    """The volume of the added origins."""
    origin_weight: int
    """A, which is final."""
    destination_weight: int
    """b, to which the destinations will add."""
    is_halved: bool
    """Whether rule 2 holds for this step."""
    free_origins: int
    """In `Scratch.free`, the place where the origins end and the destinations begin."""
    free_trucks: int
    """In `Scratch.free`, the place where the destinations end."""


class Stack(NamedTuple):
    """A depth-first search over the subsets of a list of trucks. At depth d it has added d of them to a set.

    Every array has the shape (trucks + 2,).
    """

    path: Ints
    """By depth, the place in the list of the truck that was added to go deeper. These places ascend."""
    cuts: Floats
    """By depth, the cut of the set with the added trucks."""
    loads: Floats
    """By depth, the volume of the added trucks."""
    to_come: Ints
    """By place in the list, the weight of the trucks from there on."""


class Scratch(NamedTuple):
    """One thread's working arrays, since a kernel cannot allocate. Every axis has the length trucks + 2."""

    free: Ints
    """The trucks outside the set that is being expanded, in ascending order, so with the origins first."""
    change: Floats
    """By depth of the origins' search and place in `free`, what adding the truck does to the cut.

    No flow joins two trucks of one side, so the changes of one side's trucks simply add up. For the same reason an
    origin's change is the same at every depth, and is only kept in row 0.
    """
    origins: Stack
    """The search over the origins in `free`."""
    destinations: Stack
    """The search over the destinations in `order`."""
    order: Ints
    """The places in `free` of the destinations that are worth trying, in ascending order of their change."""
    gains: Floats
    """By place in `order`, the sum of the negative changes from there on."""


def scratch_for(trucks: int) -> Scratch:
    """Working arrays for a problem with so many `trucks` on both sides together."""
    size = trucks + 2

    def stack() -> Stack:
        return Stack(
            path=np.zeros(size, dtype=np.int64),
            cuts=np.zeros(size),
            loads=np.zeros(size),
            to_come=np.zeros(size, dtype=np.int64),
        )

    return Scratch(
        free=np.zeros(size, dtype=np.int64),
        change=np.zeros((size, size)),
        origins=stack(),
        destinations=stack(),
        order=np.zeros(size, dtype=np.int64),
        gains=np.zeros(size),
    )


@inner
def bit(mask: int, truck: int) -> int:
    """1 if `truck` is in the set `mask`, and else 0. Sums multiply by it, since a branch would be unpredictable."""
    return (mask >> truck) & 1
