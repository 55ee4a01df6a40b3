"""The door problem for OR-Tools' CP-SAT, as a peer to compare with. OR-Tools is no dependency of ours.

Of the models that we tried, these two served CP-SAT best. On a line, each truck has a position, and each flow the
absolute difference of two. On any other dock, each flow chooses one pair of doors, as in M20s. The solver takes turns
among all its strategies, since on one thread it would otherwise use only one, and no large neighbourhood search.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from crossdock.arrays import Floats, is_whole
from crossdock.errors import NotApplicableError
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import (
    Method,
)
from crossdock.methods.threads import run_watched
from crossdock.problems.doors.any_dock import RULES_OF_FILES
from crossdock.problems.doors.line import Line, find_line
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.side import Side

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver, CpSolverStatus, IntVar, LinearExpr

    _Choices = list[list[IntVar]]
    """By truck and door, whether the truck stands there."""

_LARGEST_NUMBER = 10**9
"""No plan may be able to cost more, nor a side to hold more. So all of CP-SAT's sums are exact, also as floats."""
_BUILDING = "building the model for CP-SAT"
_MOST_VARIABLES = 2_000_000
"""A larger model would take several gigabytes."""


def cpsat(problem: DoorProblem, job: Job, parameters: Parameters) -> Outcome:
    """Solve an instance with CP-SAT.

    Args:
        problem: The instance, which may have rules.
        job: It has the time limit, the seed and the threads.
        parameters: There are none.

    Raises:
        NotApplicableError: OR-Tools is not installed, the numbers are fractional or huge, or the model is too large.
    """
    try:
        with job.monitor.building():
            from ortools.sat.python import cp_model
    except ModuleNotFoundError:
        raise NotApplicableError("CP-SAT is not installed: pip install ortools") from None
    if not problem.whole_costs or problem.total_flow * max(1.0, problem.distances.max()) > _LARGEST_NUMBER:
        raise NotApplicableError(f"cpsat takes only whole flows and distances, and costs up to {_LARGEST_NUMBER:,}")
    if not all(is_whole(side.volumes) and side.volumes.sum() <= _LARGEST_NUMBER for side in problem.sides):
        raise NotApplicableError(f"cpsat takes only whole volumes, which add up to at most {_LARGEST_NUMBER:,}")
    with job.monitor.building():
        model = cp_model.CpModel()
        choices = _build(model, problem, job)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = job.threads
    solver.parameters.interleave_search = True
    solver.parameters.random_seed = job.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    status = _solve(solver, model, job)
    if status == cp_model.INFEASIBLE:
        return Outcome("solved", infeasible=True)
    stop = "solved" if status == cp_model.OPTIMAL else job.halted() or "failed"
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(stop, bound=job.monitor.trace[-1].bound if job.monitor.trace else None)
    inbound, outbound = ([[solver.value(at) for at in truck].index(1) for truck in side] for side in choices)
    return Outcome(stop, DoorPlan(inbound, outbound), solver.best_objective_bound)


def _build(model: CpModel, problem: DoorProblem, job: Job) -> tuple[_Choices, _Choices]:
    line = find_line(problem)
    if line is not None and not is_whole(np.append(line.gaps, line.width)):
        line = None
    variables = np.count_nonzero(problem.flows) * (problem.distances.size if line is None else 1)
    variables += sum(side.trucks * side.doors for side in problem.sides)
    if variables > _MOST_VARIABLES:
        raise NotApplicableError(f"cpsat takes up to {_MOST_VARIABLES:,} variables, and would need {variables:,}")

    choices = _choices(model, problem.inbound, job), _choices(model, problem.outbound, job)
    if line is None:
        distance = partial(_distance_of_a_path, model, choices, problem.distances)
    else:
        positions = [_positions(model, choices[side], line, side, job) for side in (0, 1)]
        distance = partial(_distance_on_a_line, model, positions, line)
    costs = []
    for origin, destination in np.argwhere(problem.flows).tolist():
        job.require_time(_BUILDING)
        costs.append(int(problem.flows[origin, destination]) * distance(origin, destination))
    model.minimize(sum(costs))
    return choices


def _choices(model: CpModel, side: Side, job: Job) -> _Choices:
    """One side's variables, with its capacities and rules."""
    choices = []
    for is_allowed in side.allowed:
        job.require_time(_BUILDING)
        truck = [model.new_bool_var("") for _ in is_allowed]
        model.add_exactly_one(truck)
        model.add_bool_and([~truck[door] for door in np.flatnonzero(~is_allowed)])
        choices.append(truck)
    for door, at_door in enumerate(zip(*choices, strict=True)):
        job.require_time(_BUILDING)
        model.add(_weighted(side.volumes, list(at_door)) <= math.floor(side.limit[door]))
        model.add(sum(at_door) <= int(side.places[door]))
    return choices


def _positions(model: CpModel, choices: _Choices, line: Line, side: int, job: Job) -> list[IntVar]:
    """By truck of a `side`, where along the line it stands."""
    places = np.append(0, line.gaps.cumsum())[line.station_of(side)].astype(np.int64).tolist()
    doors_at = Counter(places)
    positions = []
    for truck in choices:
        job.require_time(_BUILDING)
        position = model.new_int_var(min(places), max(places), "")
        for is_here, place in zip(truck, places, strict=True):
            model.add(position == place).only_enforce_if(is_here)
            if doors_at[place] == 1:
                model.add(position != place).only_enforce_if(~is_here)
        positions.append(position)
    return positions


def _distance_on_a_line(
    model: CpModel, positions: list[list[IntVar]], line: Line, origin: int, destination: int
) -> LinearExpr:
    along = model.new_int_var(0, int(line.gaps.sum()), "")
    model.add_abs_equality(along, positions[0][origin] - positions[1][destination])
    return along + int(line.width)


def _distance_of_a_path(
    model: CpModel, choices: tuple[_Choices, _Choices], distances: Floats, origin: int, destination: int
) -> LinearExpr:
    """How far the flow between two trucks goes, with a variable for each pair of doors."""
    inbound, outbound = choices[0][origin], choices[1][destination]
    paths = [[model.new_bool_var("") for _ in outbound] for _ in inbound]
    for is_here, from_here in zip(inbound, paths, strict=True):
        model.add_exactly_one([~is_here, *from_here])
    for is_here, to_here in zip(outbound, zip(*paths, strict=True), strict=True):
        model.add_exactly_one([~is_here, *to_here])
    return _weighted(distances.ravel(), [path for from_here in paths for path in from_here])


def _weighted(whole_weights: Floats, variables: list[IntVar]) -> LinearExpr:
    from ortools.sat.python.cp_model import LinearExpr

    return LinearExpr.weighted_sum(variables, whole_weights.astype(np.int64).tolist())


def _solve(solver: CpSolver, model: CpModel, job: Job) -> CpSolverStatus:
    """Solve on another thread, and stop that once the job is halted. CP-SAT's own time limit would end it early."""
    from ortools.sat.python.cp_model import CpSolverSolutionCallback

    class Reporter(CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            job.monitor.report(objective=self.objective_value)

    solver.best_bound_callback = lambda bound: job.monitor.report(bound=bound)
    (status,) = run_watched([lambda: solver.solve(model, Reporter())], job.halted, halt=solver.stop_search)
    return status


CPSAT = Method(cpsat, "a model for OR-Tools' CP-SAT, to compare with; needs ortools", honours=RULES_OF_FILES)
