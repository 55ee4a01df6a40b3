import pytest
from pyomo.core import Constraint, value

import crossdock as cd
from crossdock.formulations.routing.mip import build, set_plan
from crossdock.job import Job
from crossdock.relaxations.routing import cost_bound, makespan_bounds
from crossdock.solvers.run import run_solver
from tests.routing import random_routing, routing_optimum, routing_plans, routings
from tests.support import every_precise_solver


@every_precise_solver
@pytest.mark.parametrize("strengthened", [False, True])
def test_the_milp_equals_exhaustive_search(solver, strengthened):
    several = 0
    for problem in (random_routing(seed, trucks=2 + strengthened) for seed in range(10)):
        result = cd.solve(problem, "milp", solver=solver, symmetry=strengthened, tighten=strengthened)
        assert result.objective == pytest.approx(routing_optimum(problem))
        assert result.status == "optimal" and result.details["solver_objective"] == pytest.approx(result.objective)
        several += min(map(len, result.solution.sides)) > 1
    assert several >= 2


def test_every_plan_is_a_warm_start_and_with_routes_fixed_the_milp_finds_no_better_transfers():
    for seed, problem in enumerate(map(random_routing, range(16))):
        for routes in list(routings(problem))[seed % 5 :: 67]:
            model, plan = build(problem, symmetry=True, tighten=seed % 2 == 1), cd.RoutingPlan(*routes)
            set_plan(model, problem, plan)
            assert min(row.slack() for row in model.component_data_objects(Constraint)) > -1e-9
            assert value(model.cost) == pytest.approx(problem.evaluate(plan).cost)
            for x in [*model.inbound.x.values(), *model.outbound.x.values()]:
                x.bounds = x.value, x.value
            assert run_solver(model, Job()).objective == pytest.approx(problem.evaluate(plan).cost)


def test_the_cheap_bound_never_passes_the_optimum():
    problems = list(map(random_routing, range(120)))
    shares = [cost_bound(problem, makespan_bounds(problem)) / (routing_optimum(problem) or 1) for problem in problems]
    assert max(shares) <= 1 and sum(shares) / len(shares) > 0.8


def test_auto_proves_small_instances():
    for problem in map(random_routing, range(20, 44)):
        result = cd.solve(problem)
        assert result.status == "optimal" and result.objective == pytest.approx(routing_optimum(problem))


@pytest.mark.parametrize("seed", [5, 28])
def test_with_billions_of_units_no_bound_passes_the_optimum(seed):
    data = random_routing(seed).data
    scaled = {"supply": data["supply"] * 1e9, "demand": data["demand"] * 1e9, "handling": data["handling"] / 1e9}
    problem = cd.RoutingProblem(**data | scaled)
    assert cd.solve(problem, iterations=1).bound <= routing_optimum(problem)
    with pytest.raises(cd.InputError, match="up to 1,000,000 units"):
        cd.solve(problem, "milp")


def test_out_of_reach_auto_has_a_plan_and_a_bound(work_clock):
    result = cd.solve(cd.generate("large1_200x200V20P10"), time_limit=0.5)
    assert result.status == "feasible" and 0.5 * result.objective < result.bound < result.objective


def test_many_units_are_not_branched_on_one_by_one():
    problem = cd.RoutingProblem(
        supply=[[320932, 463058], [92420, 105405], [540772, 10576]],
        demand=[[246995, 138100], [494872, 261780], [212257, 179159]],
        handling=[4 / 3, 2 / 3],
        pickup_times=[[10, 36, 17, 6], [6, 1, 1, 36], [23, 33, 32, 39], [34, 31, 30, 32]],
        delivery_times=[[39, 11, 24, 31], [3, 35, 33, 23], [24, 8, 5, 31], [30, 39, 36, 1]],
        inbound_trucks=2,
        outbound_trucks=2,
        truck_cost=32,
        time_cost=18,
        changeover=21,
        transfer_time=0,
    )
    start = cd.RoutingPlan([[0, 2, 1]], [[2, 0, 1]])
    result = cd.solve(problem, "milp", start=start, seed=13, options={"mip_max_nodes": 2_000})
    assert result.stop != "iterations"
    assert result.objective == pytest.approx(min(routing_plans(problem).costs))
