"""Door rules and most-trucks counts, against an exhaustive search that reads the rules for itself."""

import math
from dataclasses import replace

import numpy as np
import pytest

import crossdock as cd
from crossdock.formulations import FORMULATIONS
from crossdock.job import Job
from tests.support import assignments, keeps_rules, optimum, random_problem


def with_rules(problem, rules=(), **more):
    return cd.DoorProblem(
        problem.flows, problem.distances, problem.inbound_capacity, problem.outbound_capacity, rules=rules, **more
    )


def ruled_problem(seed, line=True):
    plain, rng = random_problem(seed, 5, 4, line), np.random.default_rng(seed)
    plain = cd.DoorProblem(plain.flows, plain.distances, 1.4 * plain.inbound_capacity, 1.4 * plain.outbound_capacity)
    kinds = rng.choice(["fixed", "allowed", "forbidden"], rng.integers(1, 6), p=[0.2, 0.3, 0.5])
    sides = [plain.sides[which] for which in rng.integers(2, size=len(kinds))]
    rules = [
        cd.DoorRule(s.name, rng.integers(s.trucks), rng.integers(s.doors), str(k))
        for s, k in zip(sides, kinds, strict=True)
    ]
    most = {f"{side.name}_max_trucks": rng.choice([1, 2, 3, math.inf], side.doors) for side in plain.sides}
    return with_rules(plain, rules, **most)


def test_the_evaluator_agrees_on_what_keeps_the_rules():
    for seed in range(60):
        problem, rng = ruled_problem(seed), np.random.default_rng(seed)
        roomy = with_rules(cd.DoorProblem(problem.flows, problem.distances, math.inf, math.inf), problem.rules)
        for _ in range(10):
            plan = cd.DoorPlan(*(rng.integers(side.doors, size=side.trucks) for side in problem.sides))
            assert roomy.evaluate(plan).feasible == all(map(keeps_rules, roomy.sides, plan.sides))


@pytest.mark.parametrize("method", [*FORMULATIONS, "search", "auto"])
def test_methods_agree_with_exhaustive_search(method):
    first, feasible = 50 * len(method) + sum(map(ord, method)), 0
    for seed in range(first, first + (8 if method in FORMULATIONS else 60)):
        problem = ruled_problem(seed, line=method == "Mline" or seed % 2)
        result = cd.solve(problem, method, **({"iterations": 600} if method == "search" else {}))
        if math.isinf(best := optimum(problem)):
            assert result.status == "infeasible" and result.notes
            continue
        feasible += 1
        assert (result.status, result.notes) == ("feasible" if method == "search" else "optimal", ())
        assert result.objective == pytest.approx(best)
        assert all(map(keeps_rules, problem.sides, result.solution.sides))
    assert feasible


def test_bounds_and_families_hold_under_rules(work_clock):
    for problem in map(ruled_problem, range(12)):
        if math.isfinite(best := optimum(problem)):
            for name in ("lagrangian", "cuts", "spectral", "nearest", "assignment", "lp:M21"):
                result = cd.bound(problem, name, time_limit=0.1)
                assert (result.bound or 0) <= best * (1 + 1e-9) and not result.notes
    dock = cd.generate("4x2S60")
    far = with_rules(dock, [cd.DoorRule("inbound", int(dock.inbound.volumes.argmax()), 1, "fixed")])
    assert cd.solve(far, "M20", inequalities="mirror").status == "optimal"


def test_one_truck_a_door_on_a_large_dock():
    dock = cd.generate("40x10S30")
    distances = 8 + abs(np.subtract.outer(range(40), range(40)))
    rules = [cd.DoorRule("inbound", truck, 39 - truck, "fixed") for truck in range(5)]
    problem = cd.DoorProblem(
        dock.flows, distances, math.inf, math.inf, inbound_max_trucks=1, outbound_max_trucks=1, rules=rules
    )
    result = cd.solve(problem, "search", iterations=3000)
    assert sorted(result.solution.inbound) == sorted(result.solution.outbound) == list(range(40))
    assert result.solution.inbound[:5] == (39, 38, 37, 36, 35)
    assert result.objective < 0.9 * dock.total_flow * distances.mean()


@pytest.mark.parametrize("method", ["pts1", "pts2", "swaps"])
def test_other_methods_refuse_by_name(method):
    with pytest.raises(cd.InputError, match=f"{method} does not honour most-trucks counts"):
        cd.solve(with_rules(cd.generate("6x3S30"), inbound_max_trucks=4), method)


@pytest.mark.parametrize(
    ("rules", "most", "reason"),
    [
        ("a0 fixed, a0 forbidden", 9, ": origin a is fixed at door 0; origin a is forbidden door 0"),
        ("b0 allowed, b1 allowed, b2 fixed", 9, ": origin b is fixed at door 2; origin b is allowed only doors 0, 1"),
        (
            "a1 fixed, b1 fixed",
            9,
            " within the doors' capacities: origin a is fixed at door 1; origin b is fixed at door 1",
        ),
        (
            "c1 fixed, b1 fixed",
            1,
            ": origin b is fixed at door 1; origin c is fixed at door 1; inbound door 1 takes at most 1 truck",
        ),
    ],
)
def test_a_clash_names_the_rules_that_cause_it_and_no_others(rules, most, reason):
    listed = [
        cd.DoorRule("inbound", "abcd".index(r[0]), int(r[1]), r[3:])
        for r in f"d0 forbidden, {rules}, d3 fixed".split(", ")
    ]
    problem = cd.DoorProblem(
        [[6], [5], [1], [1]], [[1]] * 4, 10, 13, origins="abcd", rules=listed, inbound_max_trucks=most
    )
    result = cd.solve(problem)
    assert (result.status, result.notes) == ("infeasible", (f"these rules cannot all hold{reason}",))


def test_the_rules_named_in_a_clash_are_enough_for_it():
    from crossdock.formulations.doors.clashes import why_rules_clash

    explained = 0
    for problem in map(ruled_problem, range(150)):
        reason = why_rules_clash(problem.sides, Job()) or ""
        for side in problem.sides:
            if "cannot all hold" in reason and (f"{side.truck} " in reason or f"{side.name} door" in reason):
                groups = [group for truck in range(side.trucks) for group in side.rule_groups(truck)]
                named = reason.partition(": ")[2].split("; ")
                rules = tuple(rule for group in groups if side.describe(group) in named for rule in group)
                most = [
                    m if f"{side.door_label(d)} takes" in reason else math.inf for d, m in enumerate(side.max_trucks)
                ]
                alone = replace(side, rules=rules, max_trucks=most)
                assert not any(keeps_rules(alone, doors) for doors in assignments(side.volumes, side.capacity))
                explained += 1
    assert explained > 10
