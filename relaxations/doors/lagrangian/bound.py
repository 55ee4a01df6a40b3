"""The Lagrangian bound as a method."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from crossdock.errors import InputError
from crossdock.formulations.inequalities import rows_added
from crossdock.job import Job, Outcome
from crossdock.machine.memory import require_free
from crossdock.methods.method import BOUND_ON_A_SOLVER, ITERATIVE_BOUND, Method
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.doors.any_dock import EVERY_VARIANT
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.lagrangian.choice import Choice
from crossdock.relaxations.doors.lagrangian.knapsacks import KnapsackRelaxation
from crossdock.relaxations.doors.lagrangian.lifted import ThesisRelaxation
from crossdock.relaxations.doors.lagrangian.nassief import NassiefRelaxation
from crossdock.relaxations.doors.lagrangian.parameters import LagrangianParameters
from crossdock.relaxations.doors.lagrangian.plans import Plans
from crossdock.relaxations.doors.lagrangian.start import Start, duals_of, lp_duals
from crossdock.relaxations.doors.lagrangian.subproblem import nodes_in
from crossdock.relaxations.doors.lagrangian.tree import tree_bytes
from crossdock.relaxations.doors.lagrangian.updates import update_for
from crossdock.relaxations.doors.lp import is_small
from crossdock.relaxations.doors.varied import from_the_plain_dock, least_bound
from crossdock.relaxations.priced import PricedRows, SolverRelaxation
from crossdock.relaxations.subgradient import Iteration, Relaxation, ascend
from crossdock.solvers.translation import Columns, translate
from crossdock.stopping import Stop

ITERATIONS = 2_000
"""The limit on iterations of a job that has none."""
DEFAULT_SECONDS = 120.0
"""The time limit of a job that has none."""

_TAIL = 0.01
"""The default of the parameter `tail`, where that is not zero."""
_BYTES_A_PATH = {"thesis": 50, "nassief": 70, "knapsacks": 250}
"""Roughly the memory of each, its subproblem's tree aside."""
_SECONDS_A_PATH = {"thesis": 1e-7, "nassief": 5e-8, "knapsacks": 4e-7}
"""Roughly the time of an iteration, which cannot be halted before its search."""
_MOST_LISTED = 1_000_000
"""More multipliers than these are left out of the details, where each would take a hundred bytes."""
_BRANCHING_SHARE = 0.1
"""By default, the subproblems of all iterations together may branch for this share of the time limit."""
_KNAPSACK_NODES = 100_000
"""By default, a knapsack of Nassief's relaxation is cut short after so many nodes."""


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
    unhalted_seconds: float = 0.0
    """By about so long an iteration may outlast its job."""


def lagrangian_bound(problem: DoorProblem, job: Job, parameters: LagrangianParameters) -> Outcome:
    """Price some rows of a model into its cost, and raise the bound that this gives until a stop rule holds.

    Args:
        problem: The instance. Any variants stay in the subproblem, which then goes to a solver. But a ready-made
            relaxation is that of the plain dock if the dock is large, or if it is `knapsacks`.
        job: It has the stop rules, and any inequalities and solver for the subproblem.
        parameters: They name the rows, the first multipliers and the rule that moves them.

    Returns:
        The best proved bound, with the best plan that was found on the way. The details include the
        `multipliers` that proved it and the `history` of the ascent.

    Raises:
        InputError: The parameters do not fit the model.
        NotApplicableError: The subproblem is too large.
        OutOfTimeError: The model for a solver cannot be built within the time limit.
    """
    is_beyond_a_solver = not is_small(problem) or parameters.relaxation == "knapsacks"
    if problem.variation and parameters.is_built_in and is_beyond_a_solver:
        # A cost with the variants is no aim for the plain dock's steps.
        of_plain = parameters if isinstance(parameters.upper, str) else parameters.model_copy(update={"upper": "pts1"})
        return from_the_plain_dock(problem, job, partial(lagrangian_bound, parameters=of_plain))
    tail = parameters.tail
    if tail is None:
        tail = _TAIL if parameters.update == "volume" and job.stop.iterations is None else 0.0
    defaults = Stop(
        seconds=DEFAULT_SECONDS if job.stop.seconds is None else None,
        iterations=ITERATIONS if job.stop.iterations is None else None,
    )
    job = replace(job, stop=job.stop | defaults)
    choice = Choice.of(parameters)
    may_be_compiled = parameters.subproblem == "auto" and not job.inequalities and not problem.variation
    is_compiled = may_be_compiled and choice.is_the_same_as(parameters.relaxation)
    set_up = _compiled(problem, job, parameters) if is_compiled else _on_a_solver(problem, job, parameters, choice)

    plans = Plans(problem, job, parameters.repair)
    if isinstance(parameters.upper, str):
        plans.find_first(parameters.upper)
    # Steps need some cost to aim at.
    upper = parameters.upper
    if isinstance(upper, str):
        upper = plans.cost if plans.best else _beyond_any_plan(problem)
    update = update_for(parameters, upper, set_up.relaxation.nonnegative, job.seed)

    job = replace(job, stop=job.stop | Stop(max(0.0, (job.stop.seconds or 0.0) - set_up.unhalted_seconds)))
    start = _start(set_up, job, parameters)
    bound = max(start.bound, least_bound(problem))
    if math.isfinite(bound):
        job.monitor.report(bound=bound)
    history: list[Iteration] = []
    ascent = ascend(
        set_up.relaxation,
        update,
        start.multipliers,
        upper,
        job,
        history,
        bound=start.bound,
        tail=tail,
        watch=plans.watch,
    )

    details = {
        "iterations": ascent.iterations,
        "cut_short": ascent.cut_short,
        "upper": upper,
        "solved_by": "compiled code" if is_compiled else (job.solver or "the default solver"),
        "started_from": start.source,
        "priced": set_up.priced,
        "repairs": plans.repairs,
        "history": history,
    }
    if len(ascent.multipliers) <= _MOST_LISTED:
        details["multipliers"] = ascent.multipliers.tolist()
    if job.inequalities:
        details["rows_added"] = set_up.rows_added
    bound = max(bound, ascent.bound)
    outcome = Outcome(
        ascent.stop, plans.best, bound if bound > -math.inf else None, details=details, rests_on=choice.rests_on
    )
    if is_compiled and job.solver:
        outcome = replace(outcome, notes=(f"this subproblem is compiled; set subproblem=solver to use {job.solver}",))
    if ascent.bound == math.inf:  # even the subproblem has no solution
        return replace(outcome, bound=None, infeasible=True)
    if ascent.stop == "solved" and ascent.bound > upper + FRACTIONAL_TOLERANCE * abs(upper):
        return replace(outcome, stop="target")  # no plan costs as little as `upper`, and only that ended the ascent
    return outcome


def _compiled(problem: DoorProblem, job: Job, parameters: LagrangianParameters) -> _SetUp:
    """One of the built-in relaxations, which need neither a model nor a solver."""
    name, paths = parameters.relaxation, math.prod(problem.shape)
    require_free(_BYTES_A_PATH[name] * paths + tree_bytes(*problem.shape), "the Lagrangian subproblem")
    unhalted_seconds = _SECONDS_A_PATH[name] * paths
    checkpoint = begin_set_up(job, "setting up the Lagrangian subproblem", unhalted_seconds)
    seconds_an_iteration = _BRANCHING_SHARE * (job.stop.seconds or 0.0) / max(1, job.stop.iterations or 0)
    nodes = parameters.nodes or nodes_in(seconds_an_iteration, paths)
    relaxation: ThesisRelaxation | KnapsackRelaxation | NassiefRelaxation
    if name == "thesis":
        relaxation = ThesisRelaxation(problem, nodes)
    elif name == "knapsacks":
        relaxation = KnapsackRelaxation(problem, nodes, checkpoint)
    else:
        relaxation = NassiefRelaxation(problem, parameters.nodes or _KNAPSACK_NODES)

    def from_the_lp(step: Job) -> Start:
        return relaxation.start_from(lp_duals(problem, relaxation.MODEL, step), step)

    return _SetUp(relaxation, relaxation.priced, from_the_lp, unhalted_seconds=unhalted_seconds)


def _on_a_solver(problem: DoorProblem, job: Job, parameters: LagrangianParameters, choice: Choice) -> _SetUp:
    """Any relaxation of any model, with the job's solver for its subproblem."""
    with job.monitor.building():
        model, components = choice.build(problem, job)
        matrix = translate(model, job)
        rows = [row for name in components for row in model.find_component(name).values() if row.active]
        priced = PricedRows(matrix, rows)
    columns = Columns(matrix.variables)
    x, y = (
        np.array(columns.of(list(own.values()), own)).reshape(side.trucks, side.doors)
        for own, side in zip((model.x, model.y), problem.sides, strict=True)
    )
    relaxation = SolverRelaxation(matrix, priced, parameters.nodes, max(1.0, _beyond_any_plan(problem)), (x, y))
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


def _beyond_any_plan(problem: DoorProblem) -> float:
    """No plan travels further than this. What variants add can only be guessed, from a crowded plan."""
    travel = problem.total_flow * float(problem.distances.max())
    if not problem.variation:
        return travel
    crowded = DoorPlan([0] * problem.inbound.trucks, [problem.outbound.doors - 1] * problem.outbound.trucks)
    return travel + abs(sum(problem.variation.verdict(crowded).parts.values()))


LAGRANGIAN = Method(
    lagrangian_bound,
    "any rows of any model priced, by subgradient; by default M21's capacities",
    LagrangianParameters,
    ITERATIVE_BOUND | BOUND_ON_A_SOLVER,
    declines=lambda parameters: BOUND_ON_A_SOLVER if parameters.is_built_in else frozenset(),
    honours=EVERY_VARIANT,
)
