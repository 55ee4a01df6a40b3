"""The evaluator of flexible docks, and the sharing of freight."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

import crossdock as cd
from crossdock.problems.flexible.reasons import why_infeasible
from crossdock.problems.flexible.sharing import cheapest_shares
from crossdock.problems.flexible.small import count_plans, every_plan
from tests.flexible import solved_flexible

DISTANCES = [[1, 4, 9], [3, 2, 9]]


def dock(capacity=25, **settings):
    return cd.DoorProblem([[30], [20]], DISTANCES, 50, capacity, **settings)


@pytest.mark.parametrize("seed", range(1, 31))  # the instance of seed 0 has as many plans as all of these
def test_the_evaluator_accepts_and_costs_just_what_exhaustive_search_does(seed):
    problem, plans, _ = solved_flexible(seed)
    every = list(every_plan(problem))
    assert len(every) == count_plans(problem)
    feasible = [evaluation.cost for evaluation in map(problem.evaluate, every) if evaluation.feasible]
    assert sorted(feasible) == pytest.approx(sorted(plans.costs), rel=1e-8)
    assert not (feasible and why_infeasible(problem))


@pytest.mark.parametrize("seed", range(10))
def test_the_shares_are_those_of_a_linear_program(seed):
    rng = np.random.default_rng(seed)
    flows, distances = rng.integers(0, 50, (9, 3)) * 1.0, rng.integers(1, 99, (9, 9)) * 1.0
    destination_of = np.repeat([0, 1, 2], 3)
    bin_of = np.concatenate([rng.choice(5, 3, replace=False) for _ in range(3)])
    room = np.full(5, np.ceil(flows.sum() / len(set(bin_of)) * 1.3))
    each_flow = np.kron(np.eye(9), np.eye(3)[destination_of].T)
    each_bin = np.kron(np.ones(9), np.eye(5)[bin_of].T)
    shares = cheapest_shares(flows, distances, destination_of, bin_of, room)
    assert (each_flow @ shares.ravel() == flows.ravel()).all() and (each_bin @ shares.ravel() <= room).all()
    best = linprog(distances.ravel(), each_bin, room, each_flow, flows.ravel()).fun
    assert (shares * distances).sum() == pytest.approx(best)


@pytest.mark.parametrize(
    ("problem", "plan", "broken"),
    [
        (cd.FlexibleProblem(dock()), ([0, 1], [[0, 1]]), "only --split allows more than one"),
        (cd.FlexibleProblem(dock(), split=True), ([0, 1], [[0, 1, 2]]), "does not need door 0"),
        (cd.FlexibleProblem(dock(), split=True), ([0, 1], [0]), "door 0 holds 50 and has room for 25"),
        (
            cd.FlexibleProblem(dock(), split=True),
            ([0, 1], [[0, 1]], [(0, 0, 0, 25), (1, 0, 1, 20)]),
            "moves 25 from origin 0 to destination 0, and their flow is 30",
        ),
        (
            cd.FlexibleProblem(dock(), split=True),
            ([0, 1], [[0, 1]], [(0, 0, 0, 30), (1, 0, 1, 20)]),
            "door 0 holds 30 and has room for 25",
        ),
        (
            cd.FlexibleProblem(dock(rules=[cd.DoorRule("outbound", 0, 2, "fixed")]), split=True),
            ([0, 1], [[0, 1]]),
            "is fixed at door 2, but is at doors 0, 1",
        ),
        (cd.FlexibleProblem(dock(50), either=[(1, 2)]), ([0, 1], [2]), "door 1 has both origins and destinations"),
    ],
)
def test_each_broken_rule_is_named(problem, plan, broken):
    (violation,) = problem.evaluate(cd.FlexiblePlan(*plan)).violations
    assert broken in violation


def test_listed_freight_is_costed_as_it_is_listed():
    problem = cd.FlexibleProblem(dock(), split=True)
    listed = problem.evaluate(cd.FlexiblePlan([0, 1], [[0, 1]], [(0, 0, 0, 5), (0, 0, 1, 25), (1, 0, 0, 20)]))
    assert (listed.cost, listed.feasible) == (5 + 100 + 60, True)
    assert problem.evaluate(cd.FlexiblePlan([0, 1], [[0, 1]])).cost == 25 + 20 + 40


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cd.FlexibleProblem("dock.json"), "must be a DoorProblem"),
        (lambda: cd.FlexibleProblem(dock(), either=[(0, 3)]), "no pair of an inbound and an outbound door"),
        (lambda: cd.FlexibleProblem(dock(), either=[(0, 1), (1, 1)]), "outbound doors twice"),
        (lambda: cd.FlexiblePlan([0], [[]]), "has no door"),
        (lambda: cd.FlexiblePlan([0], [0], [(0, 0, 0, -1)]), "negative"),
        (lambda: cd.FlexiblePlan([0], [0], [(0, 0, 0, math.nan)]), "not finite"),
        (lambda: cd.FlexibleProblem(dock()).evaluate(cd.FlexiblePlan([0, 1], [[0, 3]])), "doors are 0 to 2"),
        (lambda: cd.FlexibleProblem(dock()).evaluate(cd.FlexiblePlan([0, 1], [0], [(0, 0, 1, 5)])), "no such origin"),
    ],
)
def test_wrong_arguments_are_refused(make, message):
    with pytest.raises(cd.InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (cd.FlexibleProblem(dock(10), split=True), "50"),
        (cd.FlexibleProblem(dock(20, outbound_max_trucks=[1, 1, 0]), split=True), "all doors that it may use 40"),
        (
            cd.FlexibleProblem(dock(inbound_max_trucks=1), either=[(0, 0), (1, 1)], split=True),
            "the origins need at least 2 doors and the destinations 2, and there are 3",
        ),
    ],
)
def test_a_plainly_infeasible_dock_says_why(problem, reason):
    result = cd.solve(problem, "search")
    assert result.status == "infeasible" and reason in result.notes[0]


def test_the_freedoms_are_part_of_an_instance():
    variants = [{}, {"split": True}, {"either": [(0, 0)]}, {"either": [(0, 1)]}]
    assert len({dock(), *(cd.FlexibleProblem(dock(), **freedoms) for freedoms in variants)}) == 5
