"""What the kernel of the dynamic program reads, and the arrays in which it works.

Only trucks with flow count. They are numbered together, with the origins first, and a truck's number is its bit in a
set's mask. A weight is a truck's size on the grid of the cut bound. Weights index the tables of bounds, and true
volumes decide what fits a door. Pairs of values are indexed by `INBOUND` and `OUTBOUND`.

A step fills one station. It leads from a set with origin weight a and destination weight b to one with A and B.

With a set's origins fixed, each destination changes its cut by an amount of its own. A tilted cut is the cut less a
slope times B, and a tilted change likewise. Tilted values only prune. They are worked out from scaled flows, which are
whole numbers and rounded down, so they err low.
"""

from typing import NamedTuple

import numpy as np

from crossdock.arrays import Float32s, Floats, Ints
from crossdock.exact.sets import EMPTY, Sets
from crossdock.machine.compiled import inner
from crossdock.relaxations.doors.cuts.enumeration import Int32s

INBOUND = 0
OUTBOUND = 1

STRIP = 16
"""The tables of tilted bounds take so many values of B as one. Fewer would take more memory, and gain little."""


class Trucks(NamedTuple):
    """The trucks that have flow. Each side is in ascending order of volume."""

    flows: Floats
    """Shape (origins, destinations)."""
    volume: Floats
    """Shape (trucks,): all the flow of each truck."""
    weight: Ints
    """Shape (trucks,): the size on the grid."""
    scaled_flows: Int32s
    """By origin and destination. Here and below, the destinations are padded for the vector instructions."""
    scaled_origins: Ints
    """By origin, the sum of its scaled flows."""
    scaled_destinations: Int32s
    """The same by destination."""
    slopes: Ints
    """The prices on weight, in scaled flow, ascending."""
    tilts: Int32s
    """By slope and destination, the slope times the weight."""


class Groups(NamedTuple):
    """A layer in which the sets with the same origins stand together, and in each such group the cheapest first."""

    sets: Sets
    """The layer."""
    starts: Ints
    """By group, the place of its first set. An extra entry has the number of all sets."""
    destination_weight: Ints
    """By set, b."""


class Outlook(NamedTuple):
    """Lower bounds on the cost that is still to come at a step, from a chain of least cuts.

    Each axis of weights covers the window that its set can have, so an index is a weight less the low end of that.
    """

    ahead: Float32s
    """By (A, B), in units of `Step.unit`: the cuts after the new set's own."""
    through: Float32s
    """By (A, b), in the same units: the new set's own cut and those after it, whichever destinations are added."""
    share: Floats
    """By a set's weight on both sides together, how much its cut counts in these bounds."""
    price: Floats
    """By A, the least that a unit of scaled flow across the new set's cut costs, whatever B is."""
    tilted: Float32s
    """By A, strip and slope, in units of `Step.unit`.

    If B is in this strip or a lower one, the new set's own cut and those after it cost at least this, plus `price`
    times the tilted cut.
    """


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


class Group(NamedTuple):
    """The group that is being expanded."""

    first: int
    """The place of its cheapest set in the layer."""
    end: int
    """The place after its last set."""
    origin_weight: int
    """a."""
    is_halved: bool
    """Whether rule 2 holds for the steps from all its sets."""


class OpenSet(NamedTuple):
    """A set whose origins are final, and to which destinations may still be added."""

    mask: int
    """Its trucks."""
    row: int
    """A, less the low end of its window."""
    destination_weight: int
    """The weight of its destinations so far."""
    strip: int
    """The highest strip that B can reach."""
    cut: int
    """Its cut so far, in scaled flow."""
    changes: Int32s
    """By destination, what adding it does to that cut. It is huge for those that the set has already."""


class HalfStep(NamedTuple):
    """A set of the layer with the station's origins added, to which its destinations are still to be added."""

    new_set: OpenSet
    """The set and the added origins."""
    parent: int
    """The set's place in its layer."""
    cost: float
    """The cost of reaching the set, with its own cut."""
    load: float
    """The volume of the added origins."""
    is_halved: bool
    """Whether rule 2 holds for this step."""


class Stack(NamedTuple):
    """A depth-first search over the subsets of a list of trucks. At depth d it has added d of them to a set.

    Every array has the shape (trucks + 2,).
    """

    trucks: Ints
    """The list."""
    path: Ints
    """By depth, the place in the list of the truck that was added to go deeper. These places ascend."""
    loads: Floats
    """By depth, the volume of the added trucks."""
    to_come: Ints
    """By place in the list, the weight of the trucks from there on."""


class Scratch(NamedTuple):
    """One thread's working arrays, since a kernel cannot allocate."""

    origins: Stack
    """The search over the origins outside a group, in ascending order of volume."""
    destinations: Stack
    """The search over the destinations that are worth trying, in ascending order of their tilted change."""
    scaled_changes: Int32s
    """By depth of the origins' search and destination, what adding the destination does to the cut, in scaled flow.

    No flow joins two trucks of one side, so the changes of the destinations simply add up.
    """
    open_changes: Int32s
    """The `OpenSet.changes` of the half step at hand."""
    changes: Floats
    """By destination, its change in true flow. A last entry has the cut without any destination."""
    changes_are_for: Ints
    """Shape (1,): the mask of the origins for which `changes` was last worked out."""
    tilted: Ints
    """By place in the destinations' list, the tilted change."""
    gains: Ints
    """By place in that list, the sum of the negative tilted changes from there on."""


def scratch_for(trucks: Trucks) -> Scratch:
    """Working arrays for these `trucks`."""
    size = len(trucks.volume) + 2

    def counts() -> Ints:
        return np.zeros(size, dtype=np.int64)

    def stack() -> Stack:
        return Stack(trucks=counts(), path=counts(), loads=np.zeros(size), to_come=counts())

    return Scratch(
        origins=stack(),
        destinations=stack(),
        scaled_changes=np.zeros((size, len(trucks.scaled_destinations)), dtype=np.int32),
        open_changes=np.zeros_like(trucks.scaled_destinations),
        changes=np.zeros(trucks.flows.shape[1] + 1),
        changes_are_for=np.full(1, EMPTY),
        tilted=counts(),
        gains=counts(),
    )


@inner
def bit(mask: int, truck: int) -> int:
    """1 if `truck` is in the set `mask`, and else 0. Sums multiply by it, since a branch would be unpredictable."""
    return (mask >> truck) & 1
