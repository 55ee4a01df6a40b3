"""Both sides of a flexible dock as one assignment problem, of nodes to doors.

The nodes are the origins, and then for each destination as many as it has doors at least. These stand for its doors
with the largest loads. The doors are the inbound ones, and then those that are only outbound.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.job import Job
from crossdock.problems.checkpoints import Checkpoint
from crossdock.problems.doors.side import Side
from crossdock.problems.flexible.problem import NO_TWIN, FlexibleProblem
from crossdock.relaxations.doors.assignment.costs import least_costs
from crossdock.relaxations.doors.assignment.transport import Transport
from crossdock.relaxations.doors.measures import Measure, measures_of

_MEASURES_SHARE = 0.1
"""The most of the time that each side's measures may take."""
_ROUNDING = 1e-12
"""Loads are lowered and rooms raised by this share."""


class JointDock:
    """The nodes and doors of a `problem`. The `job` limits the time for finding their measures.

    Attributes:
        problem: The instance.
        whole_flows: By origin and destination, the flows of the destinations that never split, and else zero.
        split_flows: The other flows.
        destination_of: By node after the origins, its destination.
        doors_of: By side and by its own number of a door, the number among all doors.
        measures: The limits on the doors, each with a weight for every node.
    """

    def __init__(self, problem: FlexibleProblem, job: Job) -> None:
        self.problem = problem
        inbound, outbound = problem.sides
        self.split_flows: Floats = problem.flows * outbound.can_split
        self.whole_flows: Floats = problem.flows * ~outbound.can_split
        self.destination_of: Ints = np.repeat(np.arange(outbound.trucks), outbound.fewest)
        is_only_outbound = problem.twins[1] == NO_TWIN
        of_outbound = np.where(is_only_outbound, inbound.doors - 1 + is_only_outbound.cumsum(), problem.twins[1])
        self.doors_of = np.arange(inbound.doors), of_outbound
        self._shape = inbound.trucks + len(self.destination_of), inbound.doors + int(is_only_outbound.sum())
        self._nodes_of = slice(0, inbound.trucks), slice(inbound.trucks, self._shape[0])

        nodes_side = replace(problem.dock.outbound, flows=self._least_loads()[:, None], capacity=outbound.limit)
        self._own_measures = [
            measures_of(side, job.step(_MEASURES_SHARE * job.seconds_left)) for side in (inbound, nodes_side)
        ]
        self.measures: list[Measure] = self._joint_measures()

    def with_costs(self, of_origins: Floats, of_destinations: Floats) -> Transport:
        """The transportation problem with these costs by truck and door of each side.

        Args:
            of_origins: By origin and inbound door.
            of_destinations: By destination and outbound door. They are zero for a destination that can split.
        """
        costs, is_allowed = np.zeros(self._shape), np.zeros(self._shape, dtype=np.bool_)
        rows_by_side = slice(None), self.destination_of
        for own, own_costs in enumerate((of_origins, of_destinations)):
            block, rows = (self._nodes_of[own], self.doors_of[own]), rows_by_side[own]
            costs[block], is_allowed[block] = own_costs[rows], self.problem.sides[own].allowed[rows]
        return Transport.of(costs, is_allowed, self.measures)

    def origins_pay(self, flows: Floats, distances: Floats, checkpoint: Checkpoint) -> Floats:
        """By origin and inbound door, the least that some `flows` cost over some `distances`. See `least_costs`."""
        inbound, outbound = self.problem.sides
        first_nodes = np.searchsorted(self.destination_of, np.arange(outbound.trucks))
        # Of a destination that splits, an origin's flow may meet any piece, which takes a place but may be tiny.
        measures = [
            measure._replace(weights=measure.weights[first_nodes] * (~outbound.can_split | (measure.name == "count")))
            for measure in self._own_measures[1]
        ]
        return least_costs(replace(inbound, flows=flows), outbound, self._apart(distances), measures, checkpoint)

    def destinations_pay(self, flows: Floats, distances: Floats, checkpoint: Checkpoint) -> Floats:
        """The same as `origins_pay` of `flows`, `distances` and `checkpoint`, by destination and outbound door."""
        side: Side = replace(self.problem.dock.outbound, flows=flows.T)
        return least_costs(side, self.problem.inbound, self._apart(distances).T, self._own_measures[0], checkpoint)

    def near_doors(self, near: tuple[Bools, Bools]) -> Bools:
        """By cut and door, whether it is `near`, from the same by side. The sides must agree on their shared doors."""
        joint = np.zeros((len(near[0]), self._shape[1]), dtype=np.bool_)
        for doors, own in zip(self.doors_of, near, strict=True):
            joint[:, doors] = own
        return joint

    def _apart(self, distances: Floats) -> Floats:
        """No freight goes from a door to itself, so that distance may be any. The longest one proves the most."""
        distances = distances.copy()
        longest = distances.max()
        for pair in self.problem.either:
            distances[pair] = longest
        return distances

    def _least_loads(self) -> Floats:
        """By node of a destination, the least load of its largest door, of its second largest, and so on."""
        side = self.problem.outbound
        rank = np.arange(len(self.destination_of)) - np.searchsorted(self.destination_of, self.destination_of)
        in_larger_doors = np.append(0, np.sort(side.limit)[::-1].cumsum())[rank]
        volumes, most = side.volumes[self.destination_of], side.most[self.destination_of]
        left = np.maximum(0.0, volumes * (1 - _ROUNDING) - in_larger_doors)
        return np.where(most > 1, left / (most - rank), volumes)

    def _joint_measures(self) -> list[Measure]:
        """Each side's own measures, and sums of two for which a door has the room of one side or of the other."""
        inbound, outbound = ([self._spread(measure, own) for measure in self._own_measures[own]] for own in (0, 1))
        shared = [door for door, _ in self.problem.either]
        sums = []
        for first, second in product(inbound, outbound):
            are_tightest = first is inbound[0] and second is outbound[0]
            first_room, second_room = first.room[shared].sum(), second.room[shared].sum()
            if (are_tightest or first.name == second.name) and first_room and second_room:
                # This mix makes a shared door about equally large for both sides.
                share = second_room / (first_room + second_room)
                weights = share * first.weights + (1 - share) * second.weights
                room = np.maximum(share * first.room, (1 - share) * second.room) * (1 + _ROUNDING)
                sums.append(Measure(f"{first.name} and {second.name}", weights, room))
        return [*sums, *inbound, *outbound]

    def _spread(self, measure: Measure, own: int) -> Measure:
        """One side's measure over all nodes and doors."""
        weights, room = np.zeros(self._shape[0]), np.zeros(self._shape[1])
        weights[self._nodes_of[own]], room[self.doors_of[own]] = measure.weights, measure.room
        return Measure(measure.name, weights, room)
