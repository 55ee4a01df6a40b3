"""From a bound for a plain dock to one for the dock with its variants.

Variants only take plans away, so every plan still travels at least the plain bound. To that comes the least that the
variants' costs can add, which may be negative. An LP over their own rows proves it, and also knows that the plan must
travel so far: traffic that goes a long way cannot have a low peak.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from crossdock.formulations.doors.variants.variation import ABSENT, Variation
from crossdock.formulations.doors.variants.verdict import as_matrix
from crossdock.job import Job, Outcome
from crossdock.problems.doors.problem import DoorProblem
from crossdock.relaxations.doors.assignment.bound import trivial_bound
from crossdock.solvers.backend import Settings
from crossdock.solvers.matrix import Matrix
from crossdock.solvers.run import solve_matrix
from crossdock.stopping import Stop

_PLAIN_SHARE = 0.8
"""The share of the time for the plain bound, if the LP must follow."""


def least_bound(problem: DoorProblem) -> float:
    """A bound for a `problem` with any variants that takes no time. It may be minus infinity."""
    return trivial_bound(problem) + (problem.variation.least_cost if problem.variation else 0.0)


def from_the_plain_dock(problem: DoorProblem, job: Job, run: Callable[[DoorProblem, Job], Outcome]) -> Outcome:
    """What a method that knows no variants proves for a dock that has some.

    Args:
        problem: The dock with its variants.
        job: The method gets most of its time, and no start.
        run: The method, as a function of the plain dock and its job.

    Returns:
        Its outcome with a bound for the `problem`, or without any. Its plan stays only if the variants allow it.
    """
    variation = problem.variation
    if variation is None:
        return run(problem, job)
    plain_job = replace(job, start=None)
    if variation.cost_names and math.isfinite(job.seconds_left):
        plain_job = replace(plain_job, stop=job.stop | Stop(job.monitor.seconds + _PLAIN_SHARE * job.seconds_left))
    with job.monitor.muted():
        outcome = run(problem.plain, plain_job)
    if outcome.plan is not None and not problem.evaluate(outcome.plan).feasible:
        outcome = replace(outcome, plan=None)
    if outcome.bound is None:
        return outcome

    bound = outcome.bound + variation.least_cost
    if variation.cost_names and not job.halted():
        lp = _least_cost_lp(problem, variation, outcome.bound)
        answer = solve_matrix(lp, Settings(0.0, {}, None), replace(job, solver="highs"), loosen=True)
        bound = max(bound, -math.inf if answer.bound is None else answer.bound)
    if not math.isfinite(bound):
        note = "the bound for the plain dock does not count, as the variants may lower the cost by any amount"
        return replace(outcome, bound=None, notes=(*outcome.notes, note))
    job.monitor.report(bound=bound)
    note = "it is a bound for the plain dock, which the variants' rows do not raise"
    if variation.cost_names:
        note = "it is a bound for the plain dock, with the least that the variants can add to that"
    return replace(outcome, bound=bound, notes=(*outcome.notes, note)).with_details(plain_bound=outcome.bound)


def _least_cost_lp(problem: DoorProblem, variation: Variation, least_travel: float) -> Matrix:
    """The LP of the `variation`'s rows and costs, with one more column for the travel, from `least_travel` on."""
    own = as_matrix(variation).relaxed()
    count, columns = len(variation.products), len(own.costs) + 1

    # At most one product of a pair of trucks is 1, and exactly one if they are all there.
    pairs, pair_of = variation.pairs
    one_each = sparse.csr_array((np.ones(count), (pair_of, np.arange(count))), (len(pairs), columns))
    choices = np.where(pairs == ABSENT, 1, problem.distances.shape).prod(axis=1)
    is_complete = np.bincount(pair_of, minlength=len(pairs)) == choices

    # The flows on the variation's paths go a known distance, and all others between the shortest and the longest.
    m, i, n, j = variation.products.T
    flows = np.where(variation.is_path, problem.flows[m, n], 0.0)
    extremes = np.array([problem.distances.min(), problem.distances.max()])
    travel = np.zeros((2, columns))
    travel[:, :count] = flows * (extremes[:, None] - problem.distances[i, j])
    shortest, longest = problem.total_flow * extremes
    travel[:, -1] = unit = longest or 1.0  # the column is a share, since solvers take a bound of 1e20 for none

    own_rows = sparse.hstack([own.coefficients, sparse.csr_array((len(own.rows), 1))])
    coefficients = sparse.vstack([own_rows, one_each, sparse.csr_array(travel)], format="csr")
    return replace(
        own,
        variables=[None] * columns,
        rows=[None] * coefficients.shape[0],
        costs=np.append(own.costs, unit),
        coefficients=coefficients,
        row_lower=np.concatenate([own.row_lower, np.where(is_complete, 1.0, -math.inf), [shortest, -math.inf]]),
        row_upper=np.concatenate([own.row_upper, np.ones(len(pairs)), [math.inf, longest]]),
        lower=np.append(own.lower, min(least_travel, longest) / unit),
        upper=np.append(own.upper, 1.0),
        integer=np.zeros(columns, dtype=np.bool_),
    )
