"""A MIP's plans and bounds enter its trace as they come."""

import pytest

import crossdock as cd
from tests.support import needs_solver, optimum

SOLVERS = ["highs", "scip", pytest.param("gurobi", marks=needs_solver("gurobi"))]
DOCK = cd.generate("7x3S30")


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("unit", [1, 1e-9])
def test_each_point_is_true_when_it_is_shown(solver, unit):
    problem = cd.DoorProblem(DOCK.flows, unit * DOCK.distances, DOCK.inbound_capacity, DOCK.outbound_capacity)
    shown, best = [], optimum(problem)
    result = cd.solve(problem, "M20", solver=solver, progress=shown.append)
    costs, bounds = ({point[place] for point in shown} - {None} for place in (1, 2))
    assert len(costs) > 1 and len(bounds) > 1 and len(result.trace) > 2
    assert max(bounds) <= best * (1 + 1e-12) and min(costs) == pytest.approx(best)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_other_problems_and_variants_have_the_evaluators_costs(solver):
    for problem, model in ((cd.generate("9x3"), "compact"), (cd.vary(cd.generate("6x3S40"), "congested"), "M20")):
        shown = []
        result = cd.solve(problem, model, solver=solver, threads=2, progress=shown.append)
        assert result.status == "optimal" and shown[-1].objective == result.objective


def test_an_option_that_we_cannot_vouch_for_shows_no_bound():
    shown = []
    cd.solve(DOCK, "M20", options={"mip_feasibility_tolerance": 1e-3}, progress=shown.append)
    assert shown and all(point.bound is None for point in shown)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_fault_in_the_callers_function_ends_the_run(solver):
    with pytest.raises(ZeroDivisionError):
        cd.solve(DOCK, "M20", solver=solver, progress=lambda point: 1 / 0)
