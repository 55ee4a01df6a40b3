"""An instance as the bound by cuts reads it, with costs in a unit that keeps them near 1."""

from dataclasses import dataclass

import numpy as np

from crossdock.arrays import Floats
from crossdock.job import Job
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.costs import least_costs
from crossdock.relaxations.doors.assignment.transport import Transport
from crossdock.relaxations.doors.decomposition.splitting import Split, split_distances
from crossdock.relaxations.doors.measures import Measures, measures_by_side

_SHARE_A_STEP = 0.1
"""The most of the time that each side's measures may take, and each of its transportation problems."""
ROUNDING = 1e-11
"""What is taken off a bound for the rounding of the split, as a share of the unit."""


@dataclass(frozen=True)
class CutDock:
    """A plan costs at least `unit` times the sum of its cuts and of its costs in the two transportation problems."""

    problem: DoorProblem
    """The instance. It has some flow, and some distance that is not zero."""
    unit: float
    """The total flow times the longest distance."""
    flows: Floats
    """By origin and destination, the share of all flow."""
    split: Split
    """The distances as shares of the longest. A cut costs its weight times the share of the flow that crosses it."""
    measures: Measures
    """By side, the limits on its doors, the tightest first."""
    transports: tuple[Transport, Transport]
    """By side, what the linear terms cost. One of the two also has a lower bound on what the split's rest costs."""
    least_transport: float
    """A lower bound on the two together."""

    @classmethod
    def of(cls, problem: DoorProblem, job: Job) -> "CutDock":
        """Read a `problem`. Raises `OutOfTimeError` if the `job` has too little time to find its cuts."""
        longest = float(problem.distances.max())
        unit = problem.total_flow * longest
        split = split_distances(problem, job)
        measures = measures_by_side(problem, job, _SHARE_A_STEP)

        def transport(own: int, with_rest: bool) -> tuple[float, Transport]:
            side, other = problem.sides[own], problem.sides[1 - own]
            costs = np.outer(side.freight, split.linear[own])
            if with_rest:
                rest = split.rest.T if own else split.rest
                costs += least_costs(side, other, rest, measures[1 - own], begin_set_up(job, "costing the doors"))
            made = Transport.of(costs / unit, side.allowed, measures[own])
            return made.bound(job.step(_SHARE_A_STEP * job.seconds_left)), made

        choices = [(transport(0, with_rest=False), transport(1, with_rest=False))]
        if split.rest.any():
            plain = choices[0]
            choices = [(transport(0, with_rest=True), plain[1]), (plain[0], transport(1, with_rest=True))]
        first, second = max(choices, key=lambda pair: pair[0][0] + pair[1][0])

        in_shares = split._replace(weights=split.weights / longest)
        flows = problem.flows / problem.total_flow
        return cls(problem, unit, flows, in_shares, measures, (first[1], second[1]), first[0] + second[0])

    def cost_of(self, bound: float) -> float:
        """A `bound` in the dock's unit as a cost, less all that rounding in the split can have added."""
        return self.unit * (bound - ROUNDING)
