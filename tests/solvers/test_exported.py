"""Other programs read our model files, and find the same optimum in them."""

import re
import subprocess

import highspy
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.formulations import build, export
from tests.support import on_solvers, optimum
from tests.trucks import truck_optimum

DOCK = cd.generate("4x2S30")
SHIFT = cd.generate("5x2")


def value_by_program(solver, path):
    answer = path.with_suffix(".txt")
    if solver == "glpk":
        command = ["glpsol", "--freemps" if path.suffix == ".mps" else "--lp", path, "--output", answer]
    else:
        command = ["cbc", path, "solve", "solution", answer]
    subprocess.run(command, check=True, capture_output=True)
    return float(re.search(r"(?:Objective: .* =|Optimal - objective value) (\S+)", answer.read_text())[1])


@on_solvers("glpk", "cbc")
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_a_program_finds_the_optimum_in_an_exported_file(solver, suffix, tmp_path):
    path = tmp_path / f"model{suffix}"
    for model, best in [(build(DOCK, "M20"), optimum(DOCK)), (build(SHIFT), truck_optimum(SHIFT))]:
        export(model, path)
        assert value_by_program(solver, path) == pytest.approx(best)


def test_a_model_that_maximises_keeps_its_sense(tmp_path):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(1, 9))
    model.row, model.gain = pyo.Constraint(expr=model.x <= 7), pyo.Objective(expr=model.x, sense=pyo.maximize)
    export(model, tmp_path / "model.mps")
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / "model.mps"))
    highs.run()
    assert highs.getObjectiveValue() == 7
