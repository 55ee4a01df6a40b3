"""Stage one alone, for a shift on which stage two would not end."""

from crossdock.formulations.trucks.admission import Charges, admission_model, seated
from crossdock.heuristics.trucks.construction import repair
from crossdock.heuristics.trucks.optional import plan_of
from crossdock.heuristics.trucks.yard import empty_yard
from crossdock.job import Job, Outcome
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.seating import barest_plan
from crossdock.problems.trucks.structure import least_prices
from crossdock.solvers.run import run_solver


def choose_trucks(problem: TruckProblem, job: Job) -> Outcome:
    """Find the trucks that cost least to turn away, and give the others any docks.

    Args:
        problem: The instance.
        job: It has the time limit and the solver.

    Returns:
        A bound, and a plan for a search to begin from, which may break a rule.

    Raises:
        OutOfTimeError: There is no time to build the model.
    """
    known_cost = problem.evaluate(job.start or barest_plan(problem)).cost
    with job.monitor.building():
        model = admission_model(problem, Charges.of(problem, least_prices(problem)), known_cost, job)
    run = run_solver(model, job, loosen=True)
    if run.objective is None:
        return Outcome(run.stop, bound=run.bound)
    yard = empty_yard(problem)
    yard.docks[:] = seated(model, problem)
    if not problem.has_optional_transfers:
        repair(problem, yard, job)
    plan, _ = plan_of(problem, yard)
    return Outcome(run.stop, plan, run.bound)
