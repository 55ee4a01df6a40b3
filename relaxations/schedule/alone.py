"""The bound `alone`: each truck at its best time, as if it had the doors to itself.

It pays for its own lateness and for the freight that it misses. All that freight is unloaded on arrival, and goes the
shortest way between doors that its two trucks may use.
"""

import math

import numpy as np

from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import Method
from crossdock.problems.schedule.outlook import Outlook
from crossdock.problems.schedule.problem import ScheduleProblem
from crossdock.problems.schedule.timing import MINUTE


def each_alone(outlook: Outlook) -> float:
    """The bound for the instance of an `outlook`. It is infinite if a truck that must be served cannot be."""
    problem, transfers = outlook.problem, outlook.transfers
    timing, ready = problem.timing, outlook.first_ready
    in_order = np.lexsort((ready, transfers.target))
    firsts = np.searchsorted(transfers.target[in_order], np.arange(len(problem.trucks) + 1))
    least = []
    for truck, own in enumerate(np.split(in_order, firsts[1:-1])):
        # The truck starts on arrival, or once the first so many of its transfers are there.
        starts = np.maximum(timing.arrival[truck], np.append(0.0, ready[own]))
        missed = np.append(np.cumsum(transfers.penalty[own][::-1])[::-1], 0.0)
        served = np.maximum(starts - timing.due_start[truck], 0.0) / MINUTE + missed
        away = problem.truck_penalties[truck] + missed[0]
        least.append(min(served.min(), away) if outlook.can_be_served[truck] else away)
    return outlook.lost + math.fsum(least)


def alone_bound(problem: ScheduleProblem, job: Job, parameters: Parameters) -> Outcome:
    """The bound for `problem`. It is quick, and so has no use for the `job` or the `parameters`."""
    return Outcome("solved", bound=each_alone(Outlook(problem)))


ALONE = Method(alone_bound, "each truck at its best time, with the doors to itself")
