"""No method's word is taken for a cost or for optimality."""

import pytest

import crossdock as cd
from crossdock.api.scoring import score
from crossdock.job import Job, Outcome

pytestmark = pytest.mark.quick

WHOLE = cd.DoorProblem([[10], [20]], [[1], [2]], 25, 30)
FRACTIONAL = cd.DoorProblem([[10], [20]], [[1.5], [2]], 25, 30)
PLAN = cd.DoorPlan([1, 0], [0])


@pytest.mark.parametrize(
    ("problem", "bound", "status", "reported"),
    [
        (WHOLE, 39.2, "optimal", 40),
        (WHOLE, 39.00001, "feasible", 39),
        (WHOLE, 40.00001, "optimal", 40),
        (WHOLE, 41, "feasible", None),
        (WHOLE, None, "feasible", None),
        (FRACTIONAL, 49.2, "feasible", 49.2),
        (FRACTIONAL, 50, "optimal", 50),
    ],
)
def test_optimal_means_that_the_bound_meets_the_cost(problem, bound, status, reported):
    result = score(problem, "any", Job(), Outcome("solved", PLAN, bound))
    assert (result.status, result.bound) == (status, reported)


def test_a_broken_plan_is_never_returned():
    result = score(WHOLE, "any", Job(), Outcome("solved", cd.DoorPlan([0, 0], [0]), 30))
    assert (result.status, result.solution, result.objective) == ("unknown", None, None)


def test_a_claim_of_infeasibility_yields_to_a_plan():
    assert score(WHOLE, "any", Job(start=PLAN), Outcome("solved", infeasible=True)).status == "feasible"


@pytest.mark.parametrize(
    ("problem", "reports", "bound", "trace"),
    [
        (WHOLE, [(None, 30), (40, 39.00001)], 39.00001, [(None, 30), (40, 39)]),
        (WHOLE, [(40, 38.5)], 38.5, [(40, 38.5), (40, 39)]),
        (FRACTIONAL, [(55, 45), (50 - 1e-13, 45 + 1e-13)], 45, [(55, 45), (50, 45)]),
    ],
)
def test_rounding_never_makes_the_trace_turn_back(problem, reports, bound, trace):
    job = Job()
    for report in reports:
        job.monitor.report(*report)
    result = score(problem, "any", job, Outcome("time", PLAN, bound))
    assert [(point.objective, point.bound) for point in result.trace] == trace
