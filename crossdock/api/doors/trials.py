"""A user's formulation on one dock whose optimum is known."""

import math

import numpy as np

from crossdock.api.checking.findings import Counterexample
from crossdock.api.checking.instances import Optimum
from crossdock.api.checking.trials import Trial
from crossdock.formulations.doors.blocks import DoorModel
from crossdock.formulations.doors.factory import build
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.start import solve_with_plan
from crossdock.formulations.doors.values import array_of, get_plan
from crossdock.job import Job
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.doors.small import assignments
from crossdock.solvers.run import run_solver

_SOLVER_TOLERANCE = 1e-6
"""A solver's value that is this near to a cost, relatively or absolutely, equals it."""
_FEASIBLE_PLANS = 2
"""So many random feasible plans of each instance are held fixed in a formulation's model."""


def judge_formulation(
    problem: DoorProblem, optimum: Optimum, formulation: Formulation, binary_z: bool, job: Job
) -> Trial:
    """The model's optimum must be the true one, and a few plans that are held fixed must get their true cost.

    Args:
        problem: The instance.
        optimum: What exhaustive search found for it.
        formulation: What is tested.
        binary_z: Whether the model's z is binary.
        job: It has the solver, the time limit and the random numbers.
    """
    model = build(problem, formulation, binary_z)
    run = run_solver(model, job)
    if run.stop == "failed":
        return Trial(None, Counterexample(problem, "the solver failed on the model, which may be unbounded"))
    if run.stop not in ("solved", "infeasible"):
        return Trial(None, is_cut_short=True)

    # An optimum that is too low shows in the solution: it is no feasible plan, or it costs more than the model says.
    if run.objective is not None:
        fault = _fault_in_solution(problem, model, run.objective)
        if fault is not None:
            return Trial(None, fault)
    value = math.inf if run.objective is None else run.objective
    if value > optimum.cost and _differ(value, optimum.cost):
        found = "the model is infeasible" if run.objective is None else f"the model's optimum is {value:.12g}"
        reason = f"{found}, but the plan below is feasible and costs {optimum.cost:.12g}"
        return Trial(None, Counterexample(problem, reason, optimum.plan))

    faults = [_fault_with_plan(problem, model, plan, job) for plan in _random_plans(problem, job.rng)]
    worst = min(filter(None, faults), key=lambda fault: fault.is_harmless, default=None)
    return Trial(run.objective, worst, is_cut_short=job.halted() is not None)


def _fault_in_solution(problem: DoorProblem, model: DoorModel, objective: float) -> Counterexample | None:
    """Whether the point in the model is no feasible plan, or costs more than the model says."""
    for side, name in zip(problem.sides, "xy", strict=True):
        doors = array_of(model, name).sum(axis=1).round()
        wrong = np.flatnonzero(doors != 1)
        if len(wrong):
            reason = f"the model's solution gives {side.truck_label(wrong[0])} {doors[wrong[0]]:g} doors"
            return Counterexample(problem, reason)
    plan = get_plan(model)
    evaluation = problem.evaluate(plan)
    if not evaluation.feasible:
        return Counterexample(problem, f"the model allows the plan below, in which {evaluation.violations[0]}", plan)
    if objective < evaluation.cost and _differ(objective, evaluation.cost):
        return Counterexample(problem, _mispriced(objective, evaluation.cost), plan)
    return None


def _fault_with_plan(problem: DoorProblem, model: DoorModel, plan: DoorPlan, job: Job) -> Counterexample | None:
    """Hold a plan fixed in the model. To cut it off or overprice it is harmless, as the optimum was already right."""
    run = solve_with_plan(model, plan, job)
    evaluation = problem.evaluate(plan)
    if run.stop == "infeasible" and evaluation.feasible:
        return Counterexample(problem, "the model cuts off the plan below, which is feasible", plan, is_harmless=True)
    if run.stop != "solved" or run.objective is None:
        return None
    fault = _fault_in_solution(problem, model, run.objective)
    if fault is not None:
        return fault
    if get_plan(model) == plan and _differ(run.objective, evaluation.cost):
        return Counterexample(problem, _mispriced(run.objective, evaluation.cost), plan, is_harmless=True)
    return None


def _random_plans(problem: DoorProblem, rng: np.random.Generator) -> list[DoorPlan]:
    """Some feasible plans, and for each side one that is random there and so most likely overloads a door."""
    inbound, outbound = map(assignments, problem.sides)
    if not len(inbound) or not len(outbound):
        return []
    any_inbound, any_outbound = (rng.integers(side.doors, size=side.trucks) for side in problem.sides)
    plans = [DoorPlan(any_inbound, rng.choice(outbound)), DoorPlan(rng.choice(inbound), any_outbound)]
    return plans + [DoorPlan(rng.choice(inbound), rng.choice(outbound)) for _ in range(_FEASIBLE_PLANS)]


def _mispriced(price: float, cost: float) -> str:
    return f"the model prices the plan below at {price:.12g}, and it costs {cost:.12g}"


def _differ(first: float, second: float) -> bool:
    return not math.isclose(first, second, rel_tol=_SOLVER_TOLERANCE, abs_tol=_SOLVER_TOLERANCE)
