"""The Lagrangian bound as a method."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from crossdock.errors import InputError, NotApplicableError
from crossdock.formulations.inequalities import rows_added
from crossdock.heuristics.doors.greedy import greedy_plan
from crossdock.heuristics.doors.pts.method import Pts1Parameters, pts
from crossdock.heuristics.doors.search.method import quick_plan
from crossdock.job import Job, Outcome
from crossdock.machine.memory import GB, available_bytes
from crossdock.methods.method import BOUND_ON_A_SOLVER, ITERATIVE_BOUND, Method
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.choice import Choice
from crossdock.relaxations.doors.lagrangian.lifted import ThesisRelaxation
from crossdock.relaxations.doors.lagrangian.nassief import NassiefRelaxation
from crossdock.relaxations.doors.lagrangian.parameters import LagrangianParameters
from crossdock.relaxations.doors.lagrangian.start import Start, duals_for, duals_of
from crossdock.relaxations.doors.lagrangian.subproblem import nodes_in
from crossdock.relaxations.doors.lagrangian.tree import tree_bytes
from crossdock.relaxations.doors.lagrangian.updates import update_for
from crossdock.relaxations.priced import PricedRows, SolverRelaxation
from crossdock.relaxations.subgradient import Iteration, Relaxation, ascend
from crossdock.solvers.translation import translate
from crossdock.stopping import Stop

ITERATIONS = 2_000
"""The limit on iterations of a job that has none."""
DEFAULT_SECONDS = 120.0
"""The time limit of a job that has none."""

_PATHS_A_SECOND = 200_000
"""With more paths than this for each second, there is too little time for good multipliers."""
_MOST_PATHS = 2_000_000
"""The compiled relaxations refuse an instance with more paths M N I J than this."""
_BRANCHING_SHARE = 0.1
"""By default, the subproblems of all iterations together may branch for this share of the time limit."""
_KNAPSACK_NODES = 100_000
"""By default, a knapsack of Nassief's relaxation is cut short after so many nodes."""
_UPPER_BOUND_SHARE = 0.1
"""The most of the time left that the search for a plan to aim at may take."""


class _SetUp(NamedTuple):
    """A relaxation that is ready for the ascent."""

    relaxation: Relaxation
    """It solves the subproblems."""
    priced: dict[str, int]
    """The model's components that are priced, in the order of the multipliers, with the number that each has."""
    from_the_lp: Callable[[Job], Start]
    """It finds the first multipliers from the LP relaxation, within a job's time."""
    rows_added: int = 0
    """How many rows the job's inequalities added to the model."""


def lagrangian_bound(problem: DoorProblem, job: Job, parameters: LagrangianParameters) -> Outcome:
    """Price some rows of a model into its cost, and raise the bound that this gives until a stop rule holds.

    Args:
        problem: The instance.
        job: It has the stop rules, and any inequalities and solver for the subproblem.
        parameters: They name the rows, the first multipliers and the rule that moves them.

    Returns:
        The best proved bound, with the plan that the steps aimed at if one was searched for. The details include the
        `multipliers` that proved it and the `history` of the ascent.

    Raises:
        InputError: The parameters do not fit the model.
        NotApplicableError: The subproblem is too large.
        OutOfTimeError: The model for a solver cannot be built within the time limit.
    """
    defaults = Stop(
        seconds=DEFAULT_SECONDS if job.stop.seconds is None else None,
        iterations=ITERATIONS if job.stop.iterations is None else None,
    )
    job = replace(job, stop=job.stop | defaults)
    choice = Choice.of(parameters)
    may_be_compiled = parameters.subproblem == "auto" and not job.inequalities
    is_compiled = may_be_compiled and choice.is_the_same_as(parameters.relaxation)
    set_up = _compiled(problem, job, parameters) if is_compiled else _on_a_solver(problem, job, parameters, choice)

    start = _start(set_up, job, parameters)
    by_the_shortest_distance = problem.total_flow * float(problem.distances.min())
    bound = max(start.bound, by_the_shortest_distance)
    job.monitor.report(bound=bound)
    plan, upper = _upper_bound(problem, job, parameters.upper)
    update = update_for(parameters, upper, set_up.relaxation.nonnegative, job.seed)
    history: list[Iteration] = []
    ascent = ascend(set_up.relaxation, update, start.multipliers, upper, job, history)

    details = {
        "iterations": ascent.iterations,
        "cut_short": ascent.cut_short,
        "upper": upper,
        "solved_by": "compiled code" if is_compiled else (job.solver or "the default solver"),
        "started_from": start.source,
        "priced": set_up.priced,
        "multipliers": ascent.multipliers.tolist(),
        "history": history,
    }
    if job.inequalities:
        details["rows_added"] = set_up.rows_added
    outcome = Outcome(ascent.stop, plan, max(bound, ascent.bound), details=details, rests_on=choice.rests_on)
    if is_compiled and job.solver:
        outcome = replace(outcome, notes=(f"this subproblem is compiled; set subproblem=solver to use {job.solver}",))
    if ascent.bound == math.inf:  # even the subproblem has no solution
        return replace(outcome, bound=None, infeasible=True)
    if ascent.stop == "solved" and ascent.bound > upper * (1 + FRACTIONAL_TOLERANCE):
        return replace(outcome, stop="target")  # no plan costs as little as `upper`, and only that ended the ascent
    return outcome


def _compiled(problem: DoorProblem, job: Job, parameters: LagrangianParameters) -> _SetUp:
    """One of the two built-in relaxations, which need neither a model nor a solver."""
    M, N, I, J = problem.shape
    paths = M * N * I * J
    if paths > _MOST_PATHS:
        raise NotApplicableError(f"the Lagrangian subproblem has {paths:,} paths, and the limit is {_MOST_PATHS:,}")
    relaxation: ThesisRelaxation | NassiefRelaxation
    if parameters.relaxation == "thesis":
        needed, free = tree_bytes(M, N, I, J), available_bytes()
        if needed > free:
            raise NotApplicableError(
                f"the Lagrangian subproblem needs {needed / GB:,.1f} GB, and {free / GB:,.1f} GB are free"
            )
        seconds_an_iteration = _BRANCHING_SHARE * (job.stop.seconds or 0.0) / max(1, job.stop.iterations or 0)
        relaxation = ThesisRelaxation(problem, parameters.nodes or nodes_in(seconds_an_iteration, paths))
    else:
        relaxation = NassiefRelaxation(problem, parameters.nodes or _KNAPSACK_NODES)
    counts = {
        "lifted_inbound": I * N * J,
        "lifted_outbound": J * M * I,
        "z_sums_to_y": M * N * J,
        "z_sums_to_x": M * N * I,
    }
    priced = {name: counts[name] for name in relaxation.ROWS}
    return _SetUp(relaxation, priced, partial(duals_for, relaxation, problem))


def _on_a_solver(problem: DoorProblem, job: Job, parameters: LagrangianParameters, choice: Choice) -> _SetUp:
    """Any relaxation of any model, with the job's solver for its subproblem."""
    with job.monitor.building():
        model, components = choice.build(problem, job)
        matrix = translate(model, job)
        rows = [row for name in components for row in model.find_component(name).values() if row.active]
        priced = PricedRows(matrix, rows)
    relaxation = SolverRelaxation(matrix, priced, parameters.nodes, reach=max(1.0, _dearest_plan(problem)))
    counts = Counter(matrix.rows[place].parent_component().name for place in priced.places)
    return _SetUp(relaxation, dict(counts), partial(duals_of, matrix, priced), rows_added(model))


def _start(set_up: _SetUp, job: Job, parameters: LagrangianParameters) -> Start:
    """The first multipliers that the parameters ask for."""
    count = len(set_up.relaxation.nonnegative)
    if parameters.multipliers == "duals":
        return set_up.from_the_lp(job)
    if parameters.multipliers == "zero":
        return Start(np.zeros(count), "zero")
    if len(parameters.multipliers) != count:
        priced = ", ".join(f"{rows} for {name}" for name, rows in set_up.priced.items())
        raise InputError(f"{len(parameters.multipliers)} multipliers were given, and there must be {count}: {priced}")
    return Start(np.array(parameters.multipliers), "given")


def _upper_bound(problem: DoorProblem, job: Job, source: str | float) -> tuple[DoorPlan | None, float]:
    """The cost that steps aim at, and its plan if there is one. `source` is that cost, or the heuristic to find it."""
    if not isinstance(source, str):
        return None, source
    plan = greedy_plan(problem) if source == "greedy" else None
    seconds = _UPPER_BOUND_SHARE * job.seconds_left
    if plan is None and problem.ruled:  # which the tabu search cannot honour
        plan = quick_plan(problem, job, seconds)
    elif plan is None:
        plan = pts(1, problem, job.step(seconds), Pts1Parameters()).plan
    if plan is None:  # steps need some cost to aim at
        return None, _dearest_plan(problem)
    return plan, problem.evaluate(plan).cost


def _dearest_plan(problem: DoorProblem) -> float:
    """No plan costs more than this."""
    return problem.total_flow * float(problem.distances.max())


LAGRANGIAN = Method(
    lagrangian_bound,
    "any rows of any model priced, by subgradient; by default M21's capacities",
    LagrangianParameters,
    ITERATIVE_BOUND | BOUND_ON_A_SOLVER,
    declines=lambda parameters: BOUND_ON_A_SOLVER if parameters.is_built_in else frozenset(),
    needs_seconds=lambda problem: math.prod(problem.shape) / _PATHS_A_SECOND,
)
