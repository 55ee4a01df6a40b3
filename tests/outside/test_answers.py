"""A user's function may give a plan, a bound and counters together."""

import math

import numpy as np
import pytest

import crossdock as cd
from tests.support import door_plans, optimum

pytestmark = pytest.mark.quick

DOCK = cd.generate("4x2S30")


def enumeration(problem, job):
    plans = door_plans(problem)
    best = int(np.argmin(plans.costs))
    return cd.Answer(plans.plan(best), plans.costs[best], {"plans": np.int64(len(plans.costs))})


def test_an_exact_method_of_ones_own_proves_its_plan_and_says_what_that_rests_on():
    result = cd.solve(DOCK, cd.heuristic(enumeration))
    assert (result.status, result.objective, result.bound) == ("optimal", optimum(DOCK), optimum(DOCK))
    assert result.details["plans"] == len(door_plans(DOCK).costs) and type(result.details["plans"]) is int
    assert result.details["rests_on"] == ["enumeration"]
    assert cd.bound(DOCK, cd.lower_bound(enumeration)).solution == result.solution


def test_a_generator_ends_once_its_bound_meets_its_plan_and_the_last_counters_count():
    @cd.heuristic
    def rising(problem, job):
        best = enumeration(problem, job)
        yield best.plan
        for nodes in range(10):
            yield cd.Answer(bound=best.bound - 3 + nodes, details={"nodes": nodes})

    result = cd.solve(DOCK, rising)
    assert (result.status, result.stop, result.details["nodes"]) == ("optimal", "solved", 3)


def test_a_false_bound_proves_nothing_and_fails_its_check():
    @cd.heuristic
    def boastful(problem, job):
        plans = door_plans(problem)
        worst = int(np.argmax(plans.costs))
        return cd.Answer(plans.plan(worst), plans.costs[worst])

    result = cd.solve(DOCK, boastful)
    assert (result.status, result.bound) == ("feasible", None) and "boastful is invalid" in result.notes[-1]
    assert cd.check_method(boastful, instances=[DOCK]).verdict == "invalid"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (cd.Answer(bound="high"), "must give numbers"),
        (cd.Answer(plan=3), "must give plans"),
        (cd.Answer(details={"tree": object()}), "its details must be numbers"),
        (cd.Answer(details={"gap": math.nan}), "JSON"),
    ],
)
def test_a_wrong_part_is_named(answer, cause):
    with pytest.raises(cd.InputError, match=cause):
        cd.solve(DOCK, cd.heuristic(lambda problem, job: answer))
