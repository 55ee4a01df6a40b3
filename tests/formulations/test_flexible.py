"""The model, the search and the bounds for flexible docks."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import linprog

import crossdock as cd
from crossdock.errors import NotApplicableError
from crossdock.formulations import build
from crossdock.methods import bounds, methods
from crossdock.problems.flexible.freeing import with_free_doors
from tests.flexible import solved_flexible

SEEDS = range(1, 61)


def terminal(either=False, capacity=math.inf):
    """A generated terminal, whose doors hold this share of the largest destination."""
    plain = cd.generate("terminalI_24x16")
    inbound, outbound = plain.sides
    limits = {"inbound_max_trucks": inbound.max_trucks, "outbound_max_trucks": outbound.max_trucks}
    room = np.ceil(capacity * outbound.volumes.max())
    dock = cd.DoorProblem(plain.flows, plain.distances, room, room, floor=plain.floor, **limits)
    return with_free_doors(dock, capacity < 1) if either else cd.FlexibleProblem(dock, split=capacity < 1)


def test_the_seeds_have_every_kind_of_instance():
    solved = [solved_flexible(seed) for seed in SEEDS]
    best_plans = [plans.plan(plans.costs.index(best)) for _, plans, best in solved if best < math.inf]
    assert 35 <= len(best_plans) <= len(SEEDS) - 4
    assert sum(max(map(len, plan.outbound)) > 1 for plan in best_plans) >= 15
    assert sum((problem.outbound.fewest < problem.outbound.most).any() for problem, _, _ in solved) >= 5


@pytest.mark.parametrize("seed", SEEDS)
def test_every_method_and_bound_agrees_with_exhaustive_search(seed):
    problem, plans, best = solved_flexible(seed)
    proofs = [cd.solve(problem, "milp", solver=("highs", "scip")[seed % 2]), cd.solve(problem)]
    searched = cd.solve(problem, "search", iterations=1500)
    if best == math.inf:
        assert [result.status for result in proofs] == ["infeasible"] * 2 and searched.solution is None
        return
    assert [(result.status, result.notes) for result in proofs] == [("optimal", ())] * 2
    # The search can miss a plan that spreads a destination over small doors, if one large door would hold it too.
    has_one_count = (problem.outbound.fewest == problem.outbound.most).all()
    for result in (*proofs, searched):
        assert result.objective == pytest.approx(best, rel=1e-7) or (result is searched and not has_one_count)
        assert result.objective == pytest.approx(plans.cost_of(result.solution), rel=1e-12)
    for result in (cd.bound(problem, "assignment"), cd.bound(problem, "decomposition", iterations=75)):
        assert result.bound <= best * (1 + 1e-12) and not result.notes


@pytest.mark.parametrize("seed", range(6))
def test_equal_doors_with_one_truck_each_give_the_optimum_of_equation_3_5(seed):
    rng = np.random.default_rng(seed)
    flows, distances, size = rng.integers(5, 20, (2, 2)), rng.integers(1, 30, (2, 5)), 20
    needs = np.ceil(flows.sum(axis=0) / size).astype(int)  # (3.5c)

    def cheapest_shares(inbound, destination, doors):
        each_flow, each_door = np.kron(np.eye(2), np.ones(len(doors))), np.kron(np.ones(2), np.eye(len(doors)))
        costs = distances[np.ix_(inbound, doors)].ravel()
        return linprog(costs, each_door, [size] * len(doors), each_flow, flows[:, destination]).fun

    best = min(
        cheapest_shares(inbound, 0, doors[: needs[0]]) + cheapest_shares(inbound, 1, doors[needs[0] :])
        for inbound in itertools.permutations(range(2))
        for doors in itertools.permutations(range(5), int(needs.sum()))
        if all(list(own) == sorted(own) for own in (doors[: needs[0]], doors[needs[0] :]))
    )
    dock = cd.DoorProblem(flows, distances, math.inf, size, inbound_max_trucks=1, outbound_max_trucks=1)
    result = cd.solve(cd.FlexibleProblem(dock, split=True), "milp")
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert list(map(len, result.solution.outbound)) == needs.tolist()


def test_the_model_is_linear_and_takes_inequalities():
    problem, _, best = solved_flexible(0)

    def nobody_at_the_first_door(model, problem):
        yield sum(model.x[:, 0]) <= 0

    model = build(problem, inequalities=[nobody_at_the_first_door])
    assert model.cost.expr.polynomial_degree() == 1 and model.nconstraints() == build(problem).nconstraints() + 1
    assert cd.solve_lp(problem).bound <= best
    with pytest.raises(cd.InputError, match="unknown model for a flexible dock 'M20'"):
        build(problem, "M20")


def test_every_other_method_and_bound_for_doors_refuses_by_name():
    problem, _, _ = solved_flexible(0)
    for call, table in ((cd.solve, methods), (cd.bound, bounds)):
        for name in table("doors").keys() - table("flexible").keys():
            with pytest.raises(NotApplicableError, match=f"^{name} cannot take a dock with --split or with doors"):
                call(problem, name)


def test_without_split_a_large_destination_is_infeasible_and_the_message_names_the_flag():
    dock = cd.DoorProblem([[30], [20]], [[1, 4], [3, 2]], 50, 25)
    result = cd.solve(dock)
    assert result.status == "infeasible" and "--split" in result.notes[0]
    assert cd.solve(cd.FlexibleProblem(dock, split=True)).status == "optimal"


def test_a_dock_on_which_nothing_splits_gets_the_proof_of_a_plain_one():
    dock = cd.generate("10x4S30")
    result = cd.solve(cd.FlexibleProblem(dock, split=True))
    assert (result.status, result.objective) == ("optimal", cd.solve(dock).objective)
    assert "exact" in result.details["steps"] and result.freight == ()


def test_free_directions_make_a_terminal_cheaper():
    fixed, free = (cd.solve(terminal(either=either), "search", iterations=1500) for either in (False, True))
    assert free.objective < 0.97 * fixed.objective
    assert set(free.directions.values()) >= {"inbound", "outbound"}


@pytest.mark.parametrize("either", [False, True])
def test_a_terminal_that_must_split_gets_a_plan_and_a_gap(either, still_clock):
    problem = terminal(either=either, capacity=0.9)
    result = cd.solve(problem, iterations=500, time_limit=10)
    assert result.status == "feasible" and result.freight and result.gap < 0.6
    assert not any("dropped" in note for note in result.notes)


def test_a_seed_and_a_count_give_one_plan_and_a_start_is_kept():
    problem = terminal(either=True, capacity=0.9)
    first, second = (cd.solve(problem, "search", iterations=300, seed=3) for _ in range(2))
    assert first.solution == second.solution
    assert cd.solve(problem, "search", iterations=5, start=first).comparison.saving >= 0


def test_a_method_of_ones_own_is_checked_on_flexible_docks():
    @cd.lower_bound
    def longest(problem, job):
        return problem.total_flow * problem.distances.max()

    assert cd.check_method(longest, problem="flexible", instances=10).verdict == "invalid"
    assert cd.check_method("assignment", problem="flexible", instances=10).verdict == "valid"
