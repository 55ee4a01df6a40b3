"""The bound by cuts as a method."""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from crossdock.errors import OutOfTimeError
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import ITERATIVE_BOUND, Method
from crossdock.methods.threads import Workers
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.bound import trivial_bound
from crossdock.relaxations.doors.decomposition.chains import Chains, nested_cuts
from crossdock.relaxations.doors.decomposition.dock import CutDock
from crossdock.relaxations.doors.decomposition.linked import Group, Linked
from crossdock.relaxations.doors.decomposition.tiles import TILES, Tiles
from crossdock.relaxations.doors.decomposition.windows import by_flow, weight_windows
from crossdock.relaxations.doors.shares import EDGES, by_cell
from crossdock.relaxations.doors.spectral import laplacian_eigenvalues
from crossdock.relaxations.relaxed_cut import between_all, obstacle
from crossdock.relaxations.rounds import DEFAULT_SECONDS, run_rounds

_SAME_SHARE = 0.01
"""The two sides are alike if their windows' middles differ by less than this at every cut."""
_LITTLE_SPARE = 0.1
"""Packing weights that leave less spare room than this pin the cuts down so far that linking them pays."""


class DecompositionParameters(Parameters):
    """The parameters of `decomposition`."""

    relaxation: Literal["auto", "linked", "tiles"] = "auto"
    """`linked` relaxes each cut and ties them together. `tiles` relaxes a few sizes of set, and chains the cuts."""


def decomposition_bound(problem: DoorProblem, job: Job, parameters: DecompositionParameters) -> Outcome:
    """Split the distances into cuts, bound those by an eigenvalue, and then by the relaxation that suits the dock.

    Args:
        problem: The instance. Its capacities and most-trucks counts count, and `linked` also reads its door rules and
            any limit on moves.
        job: It has the stop rules and the threads. However it ends, the bound is proved.
        parameters: Which relaxation to take.

    Returns:
        The bound. Its details are the number of `cuts`, the `relaxation` and its `iterations`.
    """
    job = job.or_else(seconds=job.monitor.seconds + DEFAULT_SECONDS)
    bound = trivial_bound(problem)
    if not problem.total_flow or not problem.distances.any():
        return Outcome("solved", bound=bound)
    try:
        dock = CutDock.of(problem, job)
    except OutOfTimeError as error:
        return Outcome(job.halted() or "time", bound=bound, notes=(str(error),))

    bound = max(bound, _first_bound(dock, job))
    job.monitor.report(bound=bound)
    cuts = len(dock.split.weights)
    if not cuts:
        return Outcome(job.ending(), bound=bound, details={"cuts": 0})

    names = _best_first(dock) if parameters.relaxation == "auto" else [parameters.relaxation]
    trucks = problem.inbound.trucks + problem.outbound.trucks
    obstacles = {name: obstacle(trucks, cuts if name == "linked" else TILES, job) for name in names}
    name = next((name for name in names if obstacles[name] is None), None)
    if name is None:
        lacking = obstacles[names[-1]]
        note = f"the cuts were only bounded by an eigenvalue, as their relaxation needs more {lacking}"
        return Outcome(job.halted() or str(lacking), bound=bound, notes=(note,), details={"cuts": cuts})
    with Workers(job.threads) as workers:
        relaxation = _linked(dock, workers) if name == "linked" else Tiles(dock, job, workers)
        outcome = run_rounds(relaxation, problem, bound, job).with_details(cuts=cuts, relaxation=name)
    lacking = obstacles[names[0]]
    if lacking and outcome.stop == "solved":  # that limit kept it from the relaxation with the most promise
        return replace(outcome, stop=lacking)
    return outcome


def _linked(dock: CutDock, workers: Workers) -> Linked:
    sides = list(map(Group, dock.transports, dock.measures, dock.split.near))
    return Linked(between_all(dock.flows), dock.split.weights, sides, dock.cost_of, workers, dock.problem.move_limit)


def _first_bound(dock: CutDock, job: Job) -> float:
    """The chains by flow, with the eigenvalue bound of `spectral` on each cut."""
    problem = dock.problem
    with suppress(OutOfTimeError):
        eigenvalue = laplacian_eigenvalues(problem, job)[0]
        chains = Chains(dock, (by_flow(problem.inbound), by_flow(problem.outbound)))
        return chains.bound(by_cell(2 * eigenvalue * EDGES * (1 - EDGES)), job)
    return dock.cost_of(dock.least_transport)


def _best_first(dock: CutDock) -> list[str]:
    """The relaxations in the order of their promise.

    Tiles are quicker, and follow spare room exactly where links blur it. But they know one measure of each side, and
    not the door rules, a limit on moves, how the two sides differ, or what ties one chain of cuts to another.
    """
    problem, split = dock.problem, dock.split
    if problem.move_limit or problem.rules or not all(dock.measures) or split.rest.any() or len(nested_cuts(split)) > 1:
        return ["linked", "tiles"]
    inbound, outbound = (
        np.mean(weight_windows(measures[0], near), axis=0)
        for measures, near in zip(dock.measures, split.near, strict=True)
    )
    sides_are_alike = np.abs(inbound - outbound).max() < _SAME_SHARE
    has_linear_costs = any(np.ptp(costs) > _SAME_SHARE * problem.distances.max() for costs in split.linear)
    needs_two_measures = any(len(own) > 1 and own[0].spare < _LITTLE_SPARE for own in dock.measures)
    if sides_are_alike and not has_linear_costs and not needs_two_measures:
        return ["tiles"]
    return ["linked", "tiles"]


DECOMPOSITION = Method(
    decomposition_bound,
    "the distances as a sum of cuts, each with a semidefinite bound; doors on any walls",
    DecompositionParameters,
    ITERATIVE_BOUND,
)
