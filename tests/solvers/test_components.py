"""Every active part of a Pyomo model reaches the solver, or is refused by name."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo import dae, gdp, mpec

import crossdock as cd
from crossdock.job import Job
from crossdock.solvers.run import run_solver
from crossdock.solvers.translation import translate
from tests.support import every_solver, on_solvers

pytestmark = pytest.mark.quick


@pytest.fixture
def model():
    """Without further parts, all three variables are 1 and the optimum is -7."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(0, 1))
    model.cost = pyo.Objective(expr=-2 * model.x[0] - model.x[1] - 4 * model.x[2])
    return model


@pytest.mark.parametrize(("level", "optimum"), [(1, -4), (2, -5)])
def test_a_special_ordered_set_goes_to_scip_and_is_refused_by_highs(model, level, optimum):
    model.inner = pyo.Block()
    model.inner.few = pyo.SOSConstraint(var=model.x, sos=level)
    run = run_solver(model, Job())
    assert (run.solver, run.objective) == ("scip", pytest.approx(optimum))
    assert run.bound == pytest.approx(optimum)
    assert run_solver(model, Job(), relax=True).objective == pytest.approx(-7)
    with pytest.raises(cd.InputError, match=r"SOSConstraint inner\.few"):
        run_solver(model, Job(solver="highs"))
    model.inner.deactivate()
    assert run_solver(model, Job(solver="highs")).objective == pytest.approx(-7)


@on_solvers("gurobi", "cplex")
@pytest.mark.parametrize(("level", "optimum"), [(1, -4), (2, -5)])
def test_the_commercial_solvers_take_a_special_ordered_set(model, solver, level, optimum):
    model.few = pyo.SOSConstraint(var=model.x, sos=level)
    run = run_solver(model, Job(solver=solver))
    assert (run.objective, run.bound) == pytest.approx((optimum, optimum))


def test_a_piecewise_function_keeps_its_set(model):
    model.y = pyo.Var(bounds=(0, 10))
    shape = {"pw_pts": [0, 0.5, 1], "f_rule": [0, 10, 0], "pw_constr_type": "EQ", "pw_repn": "SOS2"}
    model.peak = pyo.Piecewise(model.y, model.x[0], **shape)
    model.middle = pyo.Constraint(expr=model.x[0] == 0.5)
    model.cost.expr = model.y
    assert run_solver(model, Job()).objective == pytest.approx(10)


def disjunction(model):
    model.mine = gdp.Disjunction(expr=[[model.x[0] <= 0], [model.x[2] <= 0]])


def logic(model):
    model.truth = pyo.BooleanVar()
    model.mine = pyo.LogicalConstraint(expr=~model.truth)


def complementarity(model):
    model.mine = mpec.Complementarity(expr=mpec.complements(model.x[0] >= 0, model.x[1] >= 0))


def continuous_set(model):
    model.mine = dae.ContinuousSet(bounds=(0, 1))


def suffix(model):
    model.mine = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    model.mine[model.x[0]] = 1


def domain_with_holes(model):
    model.mine = pyo.Var(domain=pyo.RangeSet(0, 10, 2))


def fixed_without_a_value(model):
    model.mine = pyo.Var()
    model.mine.fix()


def variable_of_another_model(model):
    other = pyo.ConcreteModel()
    other.mine = pyo.Var()
    model.row = pyo.Constraint(expr=other.mine <= model.x[0])


def nonlinear_row(model):
    model.mine = pyo.Constraint(expr=model.x[0] * model.x[1] <= 0)


def not_a_number(model):
    model.mine = pyo.Constraint(expr=float("nan") * model.x[0] <= 1)


@every_solver
@pytest.mark.parametrize(
    "add",
    [
        disjunction,
        logic,
        complementarity,
        continuous_set,
        suffix,
        domain_with_holes,
        fixed_without_a_value,
        variable_of_another_model,
        nonlinear_row,
        not_a_number,
    ],
)
def test_what_a_matrix_cannot_hold_is_refused_by_name(model, add, solver):
    add(model)
    with pytest.raises(cd.InputError, match="mine"):
        run_solver(model, Job(solver=solver))


def test_a_transformed_disjunction_is_solved(model):
    disjunction(model)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert run_solver(model, Job()).objective == pytest.approx(-5)


def test_a_family_that_adds_a_set_is_honoured_by_solve_and_refused_by_the_check():
    def apart(model, problem):
        model.pair = pyo.SOSConstraint(rule=lambda _: [model.x[0, 0], model.x[1, 0]], sos=1)
        yield model.x[0, 0] >= 1

    problem = cd.DoorProblem([[1], [1]], [[1], [5]], 2, 2)
    assert cd.solve(problem, "M20", inequalities=[apart]).solution.inbound == (0, 1)
    with pytest.raises(cd.InputError, match="pair is an SOSConstraint"):
        cd.check_inequalities(apart, instances=[problem])


@every_solver
@pytest.mark.parametrize("loosen", [False, True])
@pytest.mark.parametrize("most", [1e6, 1e13, 1e15, 1e20, None])
def test_a_huge_bound_that_stands_for_none_changes_nothing(solver, loosen, most):
    model = pyo.ConcreteModel()
    model.x, model.w = pyo.Var(bounds=(0, most)), pyo.Var(bounds=(0, most))
    model.y, model.z = pyo.Var(domain=pyo.Binary), pyo.Var(domain=pyo.Binary)
    model.below = pyo.Constraint(expr=model.x <= 5 * model.y)
    model.above = pyo.Constraint(expr=model.w >= 3 * model.y + 2 * model.z)
    model.cost = pyo.Objective(expr=10 - model.x + model.w)
    run = run_solver(model, Job(solver=solver), loosen=loosen)
    assert (run.objective, run.bound) == pytest.approx((8, 8))


def test_a_large_cost_elsewhere_does_not_excuse_a_reduced_cost_without_a_bound():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, 1))
    model.row = pyo.Constraint(expr=model.x <= 1e9)
    model.cost = pyo.Objective(expr=1e6 - 1e-4 * model.x + 1e18 * model.y)
    assert translate(model).bound_from(np.zeros(1), optimum=np.zeros(2)) == -math.inf
