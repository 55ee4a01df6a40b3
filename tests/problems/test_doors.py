import math
import pickle

import numpy as np
import pytest

import crossdock as cd
from crossdock.problems.doors.packing import why_infeasible
from tests.support import assignments, optimum, random_problem

SMALL = cd.DoorProblem([[5, 0, 1], [2, 3, 0]], [[1, 4], [6, 2], [9, 9]], [6, 5, 0], 7)


def test_the_evaluator_adds_flow_times_distance():
    evaluation = SMALL.evaluate({"inbound": [0, 1], "outbound": [0, 1, 1]})
    assert evaluation.cost == 5 * 1 + 1 * 4 + 2 * 6 + 3 * 2
    assert evaluation.feasible


def test_the_evaluator_names_every_overloaded_door():
    assert SMALL.evaluate(cd.DoorPlan([1, 2], [0, 0, 0])).violations == (
        "inbound door 1 holds 6 and has room for 5",
        "inbound door 2 holds 5 and has room for 0",
        "outbound door 0 holds 11 and has room for 7",
    )


def test_rounding_does_not_overload_a_door_but_one_pallet_in_a_trillion_does():
    plan = cd.DoorPlan([0, 0], [0])
    assert cd.DoorProblem([[0.1], [0.2]], [[1]], 0.3, 0.3).evaluate(plan).feasible
    assert not cd.DoorProblem([[1e12], [1]], [[1]], 1e12, math.inf).evaluate(plan).feasible


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"inbound": [0], "outbound": [0, 0, 0]}, "1 origins and the instance 2"),
        ({"inbound": [0, -1], "outbound": [0, 0, 0]}, "origin 1 at door -1"),
        ({"inbound": [0, 0], "outbound": [0, 2, 0]}, "outbound doors are 0 to 1"),
        ({"inbound": [0, 0.5], "outbound": [0, 0, 0]}, r"inbound\[1\] is 0.5"),
        ({"inbound": [0, 0]}, "needs the lists"),
    ],
)
def test_a_malformed_plan_is_refused(plan, message):
    with pytest.raises(cd.InputError, match=message):
        SMALL.evaluate(plan)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[1, -2]], [[1]], 9, 9), r"flows\[0\]\[1\] is -2, which is negative"),
        (([[1]], [[math.nan]], 9, 9), r"distances\[0\]\[0\] is nan"),
        (([[math.inf]], [[1]], 9, 9), "not finite"),
        (([[1], [1, 2]], [[1]], 9, 9), "rows of equal length"),
        (([], [[1]], 9, 9), "flows must be a matrix"),
        (([[1]], [[1]], [9, 9], 9), "inbound_capacity has 2 values"),
        (([[1]], [[1]], 9, -1), "outbound_capacity is -1"),
    ],
)
def test_bad_data_is_refused(arguments, message):
    with pytest.raises(cd.InputError, match=message):
        cd.DoorProblem(*arguments)


def test_a_problem_keeps_its_own_copy_of_the_data_and_travels():
    flows = np.ones((2, 2))
    problem = cd.DoorProblem(flows, [[1]], 9, 9)
    flows[0, 0] = 7
    assert problem.total_flow == 4
    assert pickle.loads(pickle.dumps(problem)) == problem


@pytest.mark.parametrize(
    ("flows", "capacity", "reason"),
    [
        ([[1], [1], [1], [210]], [159, 100], "origin 3 holds 210 and the largest door 159"),
        ([[6], [6], [6]], [8, 8], "the origins hold 18 and all inbound doors 16"),
        (
            [[6], [6], [6]],
            [10, 10],
            "3 origins hold 6 or more each, and the inbound doors have room for only 2 of them",
        ),
    ],
)
def test_simple_infeasibility_has_its_reason(flows, capacity, reason):
    result = cd.solve(cd.DoorProblem(flows, [[1], [1]], capacity, math.inf))
    assert (result.status, result.notes) == ("infeasible", (reason,))


def test_a_reason_is_only_given_where_no_plan_exists():
    refused = [problem for problem in map(random_problem, range(400)) if why_infeasible(problem)]
    assert len(refused) > 20
    assert all(math.isinf(optimum(problem)) for problem in refused)


@pytest.mark.parametrize("seed", range(5))
def test_generated_instances_follow_the_recipe_and_can_be_packed(seed):
    problem = cd.generate("8x4S5", seed)
    flows = problem.flows[problem.flows > 0]
    assert len(flows) == 16 and flows.min() >= 10 and flows.max() <= 50
    assert problem.distances[0].tolist() == [8, 9, 10, 11]
    for side in problem.sides:
        assert side.volumes.min() > 0
        assert set(side.capacity) == {flows.sum() * 105 // 400 + 1}
        assert len(assignments(side.volumes, side.capacity))
    assert problem == cd.generate("8x4s5", seed) != cd.generate("8x4S5", seed + 1)


@pytest.mark.parametrize(
    ("size", "message"), [("8x4S", "no size"), ("0x4S5", "1 to 5000"), ("2x9S5", "could be packed")]
)
def test_the_generator_refuses_what_it_cannot_draw(size, message):
    with pytest.raises(cd.InputError, match=message):
        cd.generate(size)
