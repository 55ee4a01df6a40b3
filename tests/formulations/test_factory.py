import highspy
import pyscipopt
import pytest

import crossdock as cd
from crossdock.experiments.published import published
from crossdock.experiments.reports.table4 import PRINTED_ROWS
from crossdock.formulations import FORMULATIONS, THESIS_MODELS, build, export
from crossdock.formulations.doors.size import size_of
from tests.support import assert_proves, every_solver, needs_data, optimum, random_problem

UNEVEN = cd.DoorProblem([[1, 2, 0], [4, 0, 6]], [[1, 2, 3, 4, 5]] * 4, 10, 7)


@pytest.mark.parametrize(
    ("name", "solver"),
    [(name, solver) for name in FORMULATIONS for solver in ("highs", "scip") if (name, solver) != ("Q", "highs")],
)
def test_every_model_agrees_with_exhaustive_search(name, solver):
    first = 100 * list(FORMULATIONS).index(name)
    for seed in range(first, first + 12):
        problem = random_problem(seed, line=name == "Mline")
        assert_proves(cd.solve(problem, name, solver=solver, binary_z=seed % 2 == 1), problem)


@pytest.mark.parametrize("name", THESIS_MODELS)
def test_row_counts_are_those_of_table_4_1(name):
    model = build(UNEVEN, name)
    M, N, I, J = UNEVEN.shape
    assert model.nconstraints() == PRINTED_ROWS[name][1](M, N, I, J)
    assert model.nvariables() == I * J * M * N + I * M + J * N
    assert size_of(FORMULATIONS[name], UNEVEN)[:2] == (model.nvariables(), model.nconstraints())


def test_z_is_continuous_unless_asked_and_the_relaxation_has_no_integers():
    assert build(UNEVEN, "m21").z[1, 3, 2, 4].is_continuous()
    assert build(UNEVEN, "M21").x[1, 3].is_binary()
    assert build(UNEVEN, "M21", binary_z=True).z[1, 3, 2, 4].is_binary()
    assert build(UNEVEN, "M21", binary_z=True, relax=True).x[1, 3].is_continuous()


@needs_data
@pytest.mark.parametrize(
    ("instance", "solver"), [("SetA_8x4S5", "highs"), ("SetA_8x4S20", "scip"), ("SetA_10x5S10", "highs")]
)
def test_lp_values_are_the_published_ones(instance, solver):
    printed = published("doors_lp").set_index("instance").loc[instance]
    values = {name: cd.bound(cd.read(instance), f"lp:{name}", solver=solver).bound for name in THESIS_MODELS}
    assert values == pytest.approx(printed.to_dict(), abs=0.02)


@needs_data
@pytest.mark.parametrize(("name", "solver"), [("M20", "highs"), ("M30", "scip"), ("Q", None)])
def test_the_published_optimum_is_proved(name, solver):
    result = cd.solve(cd.read("SetA_8x4S5"), name, solver=solver)
    assert (result.status, result.objective, result.bound) == ("optimal", 5174, 5174)


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize("name", ["M21", "Q"])
@pytest.mark.quick
def test_an_exported_model_has_readable_names_and_the_same_optimum(tmp_path, name, suffix):
    problem, path = cd.generate("4x2S30"), tmp_path / f"model{suffix}"
    export(build(problem, name), path)
    assert "x(3_1)" in path.read_text() and "origin_door(3)" in path.read_text()
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert scip.getObjVal() == pytest.approx(optimum(problem))
    if name != "Q":
        highs = highspy.Highs()
        highs.readModel(str(path))
        assert sum(kind == highspy.HighsVarType.kInteger for kind in highs.getLp().integrality_) == 16


def test_a_model_too_large_for_memory_is_refused_with_its_size_and_a_way_out():
    with pytest.raises(cd.InputError, match=r"M20 on Gen_300x90S30 has 729,054,000 variables .* GB .* search"):
        cd.solve(cd.generate("300x90S30"), "M20")


@every_solver
def test_a_script_can_add_a_formulation(monkeypatch, solver):
    monkeypatch.setitem(FORMULATIONS, "Mine", FORMULATIONS["M20"] + FORMULATIONS["M21"][-1:])
    problem = cd.generate("4x2S30")
    assert_proves(cd.solve(problem, "mine", solver=solver), problem)
