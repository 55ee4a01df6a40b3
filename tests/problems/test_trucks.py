import math

import pytest

import crossdock as cd
from tests.trucks import cost_of, plans, random_trucks, truck_optimum

WINDOWS, TIMES = [[0, 30], [30, 60], [20, 40]], [[0, 5], [15, 0]]


def test_the_evaluator_agrees_with_the_rules_on_every_plan():
    for problem in (random_trucks(seed, trucks=4) for seed in range(24)):
        for docks in plans(problem):
            evaluation = problem.evaluate({"docks": docks})
            assert (evaluation.cost if evaluation.feasible else math.inf) == pytest.approx(cost_of(problem, docks))


@pytest.mark.parametrize("rule", ["time", "storage"])
def test_each_rule_decides_some_of_the_random_optima(rule):
    problems = [random_trucks(seed) for seed in range(24)]
    assert sum(truck_optimum(problem, (rule,)) < truck_optimum(problem) for problem in problems) >= 5


def test_the_cost_is_split_and_every_broken_rule_is_named():
    problem = cd.TruckProblem(WINDOWS, [[0, 1, 4, 10], [1, 2, 3, 10], [2, 2, 9, 9]], TIMES, 2, capacity=6)
    assert problem.notes == ("flows from a truck to itself were dropped: 1, with 9 pallets",)
    touching = cd.check(problem, {"docks": [0, 0, None]})
    assert touching.feasible and touching.parts == {"transfers": 0, "penalties": 30}
    assert cd.check(problem, {"docks": [0, 1, 0]}).violations == (
        "truck 2 arrives at 0:20 at dock 0, taken by 0",
        "the transfer from truck 1 reaches truck 2 at 0:45, and it leaves at 0:40",
        "the storage holds up to 7 pallets from 0:30 to 0:40, and its capacity is 6",
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[5, 5]], [], [[0]]), "departure 5 is not after the arrival 5"),
        ((WINDOWS, [[0, 3, 1, 1]], TIMES), r"flows\[0\]: there is no truck 3"),
        ((WINDOWS, [], [[0, 1]]), "transfer_times must be 1 x 1"),
        ((WINDOWS, [[0, 1, -1, 1]], TIMES), "negative"),
    ],
)
def test_bad_data_is_refused(arguments, message):
    with pytest.raises(cd.InputError, match=message):
        cd.TruckProblem(*arguments)


def test_the_generator_is_seeded_and_covers_the_unpublished_sizes():
    assert cd.generate("60x10", 1) == cd.read("Gen_60x10_seed1") != cd.generate("60x10", 2)
    assert cd.generate("50x10").shape == (50, 10)
