"""The bound by cuts for a flexible dock.

The cuts carry the flows of the destinations that never split. The other flows, and whatever of the distances is no cut,
are costed as in the bound `assignment`.
"""

import numpy as np

from crossdock.errors import OutOfTimeError
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import ITERATIVE_BOUND, Method
from crossdock.methods.set_up import begin_set_up
from crossdock.methods.threads import Workers
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.relaxations.doors.assignment.transport import Transport
from crossdock.relaxations.doors.decomposition.dock import ROUNDING
from crossdock.relaxations.doors.decomposition.linked import Group, Linked
from crossdock.relaxations.doors.decomposition.splitting import Split, split_distances, with_cuts
from crossdock.relaxations.flexible.assignment import joint_dock, trivial_bound
from crossdock.relaxations.flexible.joint import JointDock
from crossdock.relaxations.relaxed_cut import between_all, obstacle
from crossdock.relaxations.rounds import DEFAULT_SECONDS, run_rounds

_TRANSPORT_SHARE = 0.1
"""The most of the time that the transportation problem may take on its own."""


def decomposition_bound(problem: FlexibleProblem, job: Job, parameters: Parameters) -> Outcome:
    """Relax each cut, and tie all cuts to one assignment of both sides' trucks to the doors.

    Args:
        problem: The instance. Its capacities, most-trucks counts and door rules all count.
        job: It has the stop rules and the threads. However it ends, the bound is proved.
        parameters: There are none.

    Returns:
        The bound. Its details are the number of `cuts` and the `iterations`.
    """
    job = job.or_else(seconds=job.monitor.seconds + DEFAULT_SECONDS)
    bound = trivial_bound(problem)
    longest = float(problem.distances.max())
    unit = problem.total_flow * longest
    if not unit:
        return Outcome("solved", bound=bound)
    try:
        dock = joint_dock(problem, job)
        split = _cuts_of_all_doors(problem, job)
        transport = _linear_costs(dock, split, unit, job)
    except OutOfTimeError as error:
        return Outcome(job.halted() or "time", bound=bound, notes=(str(error),))

    def cost_of(in_units: float) -> float:
        return unit * (in_units - ROUNDING)

    bound = max(bound, cost_of(transport.bound(job.step(_TRANSPORT_SHARE * job.seconds_left))))
    job.monitor.report(bound=bound)
    flows = between_all(dock.whole_flows[:, dock.destination_of] / problem.total_flow)
    cuts = len(split.weights)
    if not cuts or not flows.any():
        return Outcome(job.ending(), bound=bound, details={"cuts": 0})
    if lacking := obstacle(len(flows), cuts, job):
        note = f"the cuts were left out, as their relaxation needs more {lacking}"
        return Outcome(job.halted() or lacking, bound=bound, notes=(note,), details={"cuts": cuts})
    with Workers(job.threads) as workers:
        every_truck = Group(transport, dock.measures, dock.near_doors(split.near))
        relaxation = Linked(flows, split.weights / longest, [every_truck], cost_of, workers)
        return run_rounds(relaxation, problem, bound, job).with_details(cuts=cuts)


def _cuts_of_all_doors(problem: FlexibleProblem, job: Job) -> Split:
    """The plain dock's cuts, less any that has one door near for one direction and far for the other."""
    split = split_distances(problem.dock, job)
    if not problem.either:
        return split
    as_inbound, as_outbound = np.array(problem.either).T
    inbound, outbound = split.near
    is_kept = (inbound[:, as_inbound] == outbound[:, as_outbound]).all(axis=1)
    distances = problem.distances.copy()
    if min(distances.shape) > 1:  # or else a door would have no distance left
        distances[as_inbound, as_outbound] = np.nan
    return with_cuts(distances, split.weights[is_kept], (inbound[is_kept], outbound[is_kept]))


def _linear_costs(dock: JointDock, split: Split, unit: float, job: Job) -> Transport:
    """All that is not paid at the cuts, in this `unit`."""
    checkpoint = begin_set_up(job, "costing the doors")
    of_origins = np.outer(dock.whole_flows.sum(axis=1), split.linear[0])
    of_destinations = np.outer(dock.whole_flows.sum(axis=0), split.linear[1])
    if split.rest.any():
        of_origins += dock.origins_pay(dock.whole_flows / 2, split.rest, checkpoint)
        of_destinations += dock.destinations_pay(dock.whole_flows / 2, split.rest, checkpoint)
    if dock.split_flows.any():
        of_origins += dock.origins_pay(dock.split_flows, dock.problem.distances, checkpoint)
    return dock.with_costs(of_origins / unit, of_destinations / unit)


DECOMPOSITION = Method(
    decomposition_bound, "the distances as a sum of cuts, each with a semidefinite bound", takes=ITERATIVE_BOUND
)
