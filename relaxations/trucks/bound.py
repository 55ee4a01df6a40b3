"""The bound `spreading` as a method."""

import math

import numpy as np

from crossdock.arrays import Floats
from crossdock.errors import NotApplicableError, OutOfTimeError
from crossdock.formulations.trucks.admission import Charges, admission_model
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import Method
from crossdock.methods.set_up import begin_set_up
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.seating import barest_plan
from crossdock.problems.trucks.structure import least_prices
from crossdock.relaxations.trucks.metric import Metric
from crossdock.relaxations.trucks.routing import Routing
from crossdock.solvers.run import run_solver

_ROUNDS = 60
"""The iterations of a job that sets none. In each, every clique of trucks is routed again."""
_ROUTING_SHARE = 0.75
"""The most of the time for those. The rest is for the choice of the trucks."""
_SECONDS_A_TRIPLE = 2e-9
"""Roughly what the distances take, for each triple of docks."""
_SCALES = np.linspace(0.5, 1.5, 101)
"""All flows are multiplied by the best of these factors, or else by the one that just fills the fullest link."""
_ROUNDING = 1e-9
"""What is taken off a part of the bound, as a share of it."""


def cheapest_links(problem: TruckProblem) -> float:
    """A first bound for `problem`: each link costs at least its penalty or its cheapest transfer."""
    return math.fsum(np.minimum(least_prices(problem), problem.links.penalty))


def spreading_bound(problem: TruckProblem, job: Job, parameters: Parameters) -> Outcome:
    """Bound the transfers by flows between the trucks that are present at once, and the penalties by a small MIP.

    Args:
        problem: The instance.
        job: It has the time limit and the solver. Its iterations are rounds of routing. However it ends, the bound
            is proved.
        parameters: There are none.
    """
    bound = cheapest_links(problem)
    try:
        constant, charges, rounds = _charges(problem, job.step(_ROUTING_SHARE * job.seconds_left, job.stop.iterations))
    except OutOfTimeError as error:
        return Outcome(job.halted() or "time", bound=bound, notes=(str(error),))
    bound = max(bound, constant + _least_without_a_mip(problem, charges))
    known_cost = problem.evaluate(job.start or barest_plan(problem)).cost
    try:
        with job.monitor.building():
            model = admission_model(problem, charges, known_cost, job)
    except (OutOfTimeError, NotApplicableError) as error:
        lacking = "time" if isinstance(error, OutOfTimeError) else "memory"
        return Outcome(job.halted() or lacking, bound=bound, notes=(str(error),), details={"iterations": rounds})
    model.cost.expr += constant
    run = run_solver(model, job, loosen=True)
    stop = run.stop if run.stop != "solved" else job.ending()
    if stop == "solved" and (rounds or job.stop.iterations == 0):
        stop = "iterations"  # the routing has no end of its own
    return Outcome(stop, bound=max(bound, run.bound or 0.0), details={"iterations": rounds})


def _least_without_a_mip(problem: TruckProblem, charges: Charges) -> float:
    """A lower bound on the sum of the `charges`, if any trucks could be docked.

    Each link pays the lesser of its two charges. What it pays more if it is lost is shared between its two trucks.
    """
    lesser = np.minimum(charges.served, charges.lost)
    ends = np.append(problem.links.source, problem.links.target)
    shares = np.bincount(ends, np.tile(charges.lost - lesser, 2) / 2, len(problem.trucks))
    terms = np.append(lesser, np.minimum(0.0, charges.away + shares))
    return math.fsum(terms) - _ROUNDING * float(np.abs(terms).sum())


def _charges(problem: TruckProblem, job: Job) -> tuple[float, Charges, int]:
    """A constant and charges whose sum no plan goes below, and the rounds of routing that found them.

    A truck that is turned away is thought of as at the most central dock, so that paths can still pass through it. Its
    links then pay for their flow out of their penalties.
    """
    least = least_prices(problem)
    plain = Charges.of(problem, least)
    begin_set_up(job, "measuring the docks", _SECONDS_A_TRIPLE * len(problem.docks) ** 3)
    metric = Metric.of(problem)
    if not metric.spread[-1] or not (problem.links.source != problem.links.target).any():
        return 0.0, plain, 0
    routing = Routing(problem, metric)
    rounds = _route(routing, job)
    if not routing.value:
        return 0.0, plain, rounds

    links, usage = routing.links, routing.usage
    finite_least = np.where(np.isinf(least[links]), 0.0, least[links])

    def beside_the_flow(scale: float) -> Floats:
        """By link, what it costs at least on top of its flow times its length. One that is overloaded pays back."""
        spare = 1 - scale * usage
        return spare * np.where(spare > 0, finite_least, routing.room * metric.diameter)

    scales = [*_SCALES.tolist(), 1 / float(usage.max())]
    scale = max(scales, key=lambda scale: scale * routing.value + beside_the_flow(scale).sum())
    served, lost = least.copy(), plain.lost.copy()
    served[links] = np.where(np.isinf(least[links]), np.inf, beside_the_flow(scale))
    lost[links] -= scale * usage * routing.room * metric.radius
    charges = Charges(served, lost, plain.away - scale * routing.losses)
    return scale * routing.value * (1 - _ROUNDING), charges, rounds


def _route(routing: Routing, job: Job) -> int:
    """Do rounds until a stop rule holds, and return the number of those that were finished."""
    rounds = _ROUNDS if job.stop.iterations is None else job.stop.iterations
    for done in range(rounds):
        for block in job.rng.permutation(routing.blocks).tolist():
            if job.halted():
                return done
            routing.reroute(block, done)
    return rounds


SPREADING = Method(
    spreading_bound, "flows between the trucks that are present at once", takes=frozenset({"solver", "iterations"})
)
