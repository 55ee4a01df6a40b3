"""A user's formulation gets all that ours get."""

import copy
import pickle
from pathlib import Path

import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.formulations import FORMULATIONS, build
from crossdock.formulations.doors import blocks
from crossdock.job import Job
from crossdock.scripts.references import load
from crossdock.solvers.run import run_solver
from tests.api.test_rules import ruled_problem
from tests.support import assert_proves, every_precise_solver, every_solver, optimum, random_problem

PROBLEM = cd.generate("6x3S20")


@every_precise_solver
def test_it_proves_optima_with_and_without_door_rules_and_says_what_they_rest_on(mine, solver):
    for problem in [*map(random_problem, range(6)), *map(ruled_problem, range(6))]:
        assert_proves(cd.solve(problem, "mine.py:KB", solver=solver), problem)
    result = cd.solve(PROBLEM, load("mine.py:KB"), solver=solver)
    assert (result.method, result.details["rests_on"]) == ("kaufman_broeckx", ["kaufman_broeckx"])
    assert "rests on kaufman_broeckx" in result.notes[0]


@every_solver
def test_its_lp_bound_is_the_lp_s_value_although_its_variables_have_no_upper_bound(mine, solver):
    def tight(model, problem):
        yield from (w >= problem.inbound.volumes[m] * 7.9 * model.x[m, i] for (m, i), w in model.w.items())

    lp = run_solver(build(PROBLEM, "mine.py:KB", inequalities=[tight]), Job(), relax=True)
    for name in ("lp:mine.py:KB", "mine.py:KB", load("mine.py:KB")):
        result = cd.bound(PROBLEM, name, solver=solver, inequalities=[tight])
        assert result.bound == pytest.approx(lp.objective) and result.bound >= 7.9 * PROBLEM.total_flow - 1e-3


@pytest.mark.parametrize(("solver", "options"), [("highs", {"mip_max_nodes": 0}), ("scip", {"limits/solutions": 1})])
def test_the_solver_holds_a_warm_start_although_we_do_not_know_the_variables(mine, solver, options):
    problem = cd.generate("10x5S5")
    start = cd.solve(problem, "pts1", iterations=3000)
    result = cd.solve(problem, "mine.py:KB", solver=solver, start=start, options=options)
    assert result.details["solver_objective"] == pytest.approx(start.objective)


def test_a_start_that_the_model_cuts_off_is_kept_and_named():
    def first_at_the_first_door(model, problem):
        model.x[0, 0].setlb(1)

    problem = cd.DoorProblem([[1]], [[2], [2]], 1, 1)
    result = cd.solve(
        problem, cd.Formulation(first_at_the_first_door, *FORMULATIONS["M20"]), start=cd.DoorPlan([1], [0])
    )
    assert (result.status, result.solution.inbound) == ("optimal", (1,)) and "without the start" in result.notes[0]


def test_its_own_z_and_its_own_integers_are_left_alone_or_relaxed(mine, cli):
    mine.write_text(mine.read_text().replace("model.w", "model.z").replace("NonNegativeReals", "NonNegativeIntegers"))
    result = cd.solve(PROBLEM, "mine.py:KB", start="pts1", inequalities=["covers", "conflicts"])
    assert_proves(result, PROBLEM)
    assert not any(v.is_integer() for v in build(PROBLEM, "mine.py:KB", relax=True).component_data_objects(pyo.Var))
    assert cli("export", "Gen_5x3S30", "--model", "mine.py:KB", "--out", "kb.lp")[0] == 0
    assert "rows_kaufman_broeckx(1)" in Path("kb.lp").read_text()


def test_a_wrong_formulation_is_never_called_optimal():
    def too_dear(model, problem):
        yield model.cost.expr >= optimum(problem) + 1

    result = cd.solve(PROBLEM, cd.Formulation(*FORMULATIONS["M20"], too_dear, name="dear"))
    assert (result.status, result.bound) == ("feasible", None) and "dear is invalid" in result.notes[0]


def test_a_formulation_is_a_tuple_of_blocks_that_the_released_table_takes(monkeypatch):
    ours = cd.Formulation(*FORMULATIONS["M20"], name="again")
    for same in (copy.deepcopy(ours), pickle.loads(pickle.dumps(ours))):
        assert (same, same.name) == (FORMULATIONS["M20"], "again")
    monkeypatch.setitem(FORMULATIONS, "Mine", ours)
    result = cd.solve(PROBLEM, "mine")
    assert (result.method, result.status, result.notes) == ("Mine", "optimal", ())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cd.Formulation(), "at least one block"),
        (lambda: cd.Formulation("M20"), "a block is a function"),
        (lambda: cd.solve(PROBLEM, cd.Formulation(blocks.one_door_each)), "needs exactly one objective"),
        (lambda: cd.solve(cd.generate("4x2"), "mine.py:KB"), "is a formulation for doors"),
        (lambda: cd.solve(PROBLEM, "mine.py:kaufman_broeckx"), "is no method: put @crossdock.heuristic"),
        (lambda: cd.solve(PROBLEM, "mine.py:shortest"), "is a lower bound, and finds no plan"),
        (lambda: cd.solve(PROBLEM, "mine.py:restart"), r"unknown name 'restart' \(did you mean restarts"),
        (lambda: cd.solve(PROBLEM, "mine.py"), "as in mine.py:NAME"),
        (lambda: cd.solve(PROBLEM, "yours.py:KB"), "yours.py: cannot be read"),
        (lambda: cd.bound(PROBLEM, "mine.py:restarts"), "is a heuristic, and proves no bound"),
        (lambda: cd.bound(PROBLEM, "lp:mine.py:shortest"), "goes before a formulation"),
        (lambda: build(PROBLEM, "mine.py:restarts"), "is no formulation"),
    ],
)
def test_a_mix_up_is_named(mine, call, message):
    with pytest.raises(cd.InputError, match=message):
        call()


def test_the_lp_s_solution_duals_and_reduced_costs_go_by_the_model_s_names(mine):
    lp = cd.solve_lp(PROBLEM, "M21")
    assert lp.bound == pytest.approx(cd.bound(PROBLEM, "lp:M21").bound)
    assert (
        sum(lp.values["x"][2, i] for i in range(3)) == pytest.approx(1)
        and lp.model.x[2, 1].value == lp.values["x"][2, 1]
    )
    duals, volume = lp.duals, PROBLEM.inbound.volumes[1]
    paid = duals["z_sums_to_y"][1, 3, 2] + duals["z_sums_to_x"][1, 3, 0] + volume * duals["lifted_inbound"][0, 3, 2]
    paid += PROBLEM.outbound.volumes[3] * duals["lifted_outbound"][2, 1, 0]
    assert lp.reduced_costs["z"][1, 0, 3, 2] == pytest.approx(
        PROBLEM.flows[1, 3] * PROBLEM.distances[0, 2] - paid, abs=1e-9
    )
    assert min(duals["lifted_inbound"].values()) < 0
    assert set(cd.solve_lp(PROBLEM, "mine.py:KB", inequalities="conflicts").values) == {"x", "y", "w"}
    assert "one_dock" in cd.solve_lp(cd.generate("4x2"), "compact").duals


@every_solver
@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_its_own_variables_are_measured_in_a_unit_that_suits_the_data(mine, solver, unit):
    small = cd.generate("4x2S30")
    problem = cd.DoorProblem(small.flows * unit, small.distances, *(side.capacity * unit for side in small.sides))
    result = cd.solve(problem, "mine.py:KB", solver=solver)
    assert result.objective == pytest.approx(optimum(problem)) and 0 <= result.gap < 1e-6


def test_a_model_that_gives_a_truck_no_door_ends_with_a_note():
    forgetful = cd.Formulation(blocks.linear_cost, blocks.z_sums_to_x_and_y, blocks.door_capacity)
    result = cd.solve(cd.DoorProblem([[3, 1], [1, 3]], [[1, 2], [2, 1]], 4, 4), forgetful, time_limit=600)
    assert (result.status, result.stop) == ("unknown", "solved") and "plan was dropped" in result.notes[-1]


def test_a_block_may_return_its_rows_as_a_tuple():
    def at_the_far_door(model, problem):
        return (model.x[0, 1] >= 1,)

    model = build(cd.DoorProblem([[1]], [[1], [5]], 1, 1), cd.Formulation(*FORMULATIONS["M20"], at_the_far_door))
    assert model.name == "at_the_far_door" and run_solver(model, Job()).objective == 5


def test_our_blocks_and_families_say_when_z_is_missing_or_another():
    def other_z(model, problem):
        model.z = pyo.Var(model.M, model.N, model.I, model.J, bounds=(0, 1))
        model.cost = pyo.Objective(expr=sum(model.z.values()))

    own = cd.Formulation(other_z, blocks.one_door_each, blocks.door_capacity)
    assert cd.bound(PROBLEM, own, inequalities="covers").bound == 0
    with pytest.raises(cd.InputError, match="z_sums_to_x_and_y needs z for every pair"):
        build(PROBLEM, cd.Formulation(blocks.z_sums_to_x_and_y, blocks.linear_cost))
    with pytest.raises(cd.InputError, match="lifted_capacities needs z"):
        cd.bound(PROBLEM, own, inequalities="lifted_capacities")
