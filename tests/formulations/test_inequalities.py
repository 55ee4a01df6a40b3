import math
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.methods import FAMILIES
from tests.experiments.support import InProcess, prepare
from tests.support import assert_proves, even_problem, every_precise_solver, optimum, random_problem

PROBLEM = cd.generate("6x3S20")


def at_most_three(model, problem):
    for i in model.I:
        yield sum(model.x[m, i] for m in model.M) <= 3


@pytest.mark.parametrize("name", FAMILIES)
def test_the_built_in_families_pass_the_check(name):
    validity = cd.check_inequalities(name, instances=24)
    assert validity.verdict == ("keeps-an-optimum" if name == "mirror" else "valid")
    assert validity.rows > 0 and "evidence, not proof" in str(validity)


@every_precise_solver
def test_all_families_together_keep_the_optimum(solver):
    problems = [even_problem(seed, 4, 3) for seed in range(3)] + [random_problem(s, line=True) for s in range(3, 8)]
    for problem in (problem for problem in problems if optimum(problem) < math.inf):
        result = cd.solve(problem, "M20", solver=solver, inequalities=list(FAMILIES))
        assert_proves(result, problem)


def test_least_cuts_raise_the_lp():
    assert cd.bound(PROBLEM, "lp:M20").bound + 5 < cd.bound(PROBLEM, "lp:M20", inequalities="least_cuts").bound


def test_an_invalid_family_gets_a_small_counterexample_that_really_is_one():
    validity = cd.check_inequalities(at_most_three)
    example = validity.counterexample
    assert validity.verdict == "invalid" and example.problem.shape[0] <= 5
    assert example.problem.evaluate(example.plan).cost == optimum(example.problem)
    assert max(map(example.plan.inbound.count, example.plan.inbound)) > 3
    assert example.row.startswith("cuts_at_most_three")


def test_two_families_that_each_keep_an_optimum_can_leave_none():
    def far_half(model, problem):
        yield sum(model.x[int(problem.inbound.volumes.argmax()), i] for i in model.I if 2 * i < len(model.I) - 1) <= 0

    docks = [cd.generate("4x2S30", seed) for seed in range(3)]
    assert cd.check_inequalities(far_half, instances=docks).verdict == "keeps-an-optimum"
    assert cd.check_inequalities([far_half, "mirror"], instances=docks).verdict == "invalid"


def test_a_wrong_separator_and_a_fixed_variable_are_caught():
    def against_the_lp(model, problem, lp):
        yield model.x[0, int(lp.x[0].argmax())] <= 0.5

    def fixes(model, problem):
        model.x[0, 0].fix(1)
        return []

    assert cd.check_inequalities(against_the_lp, instances=8).verdict == "invalid"
    assert cd.check_inequalities(fixes, instances=8).verdict == "invalid"


def test_a_separator_runs_in_rounds_until_nothing_is_violated():
    def lifted(model, problem, lp):
        return FAMILIES["lifted_capacities"](model, problem)

    result = cd.bound(PROBLEM, "lp:M20", inequalities=[lifted])
    assert result.bound == pytest.approx(cd.bound(PROBLEM, "lp:M301").bound)
    assert result.details["rounds"] > 1 and 0 < result.details["rows_added"] < 3 * 3 * 12
    assert cd.bound(PROBLEM, "lp:M20", inequalities=[lifted], rounds=1).bound < result.bound


@pytest.mark.quick
def test_invalid_inequalities_give_no_false_optimal_and_no_false_infeasible():
    def too_dear(model, problem):
        yield model.cost.expr >= optimum(problem) + 1

    result = cd.solve(cd.generate("4x2S30"), "M20", inequalities=[too_dear])
    assert (result.status, result.bound) == ("feasible", None) and "cut off every optimum" in result.notes[0]
    assert cd.solve(PROBLEM, "M20", inequalities=[lambda model, problem: [False]]).status == "unknown"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("yield model.x[99, 0] <= 1", "line 3, in mine: KeyError"),
        ("yield model.x[0, 0] + 1", "line 3, in mine: TypeError: it yielded"),
        ("yield model.x[0, 0] * model.y[0, 0] <= 1", "line 3, in mine: TypeError: the row is not linear"),
        ("yield model.x[0, 0] < 1", "line 3, in mine: TypeError: a row cannot be strict"),
        ("yield float('nan') * model.x[0, 0] <= 1", "line 3, in mine: ValueError"),
        ("pass", "line 1, in mine: TypeError: it must yield"),
        ("yield (", "line 3: SyntaxError"),
        ("pass\nimport nowhere", "line 4: ModuleNotFoundError"),
    ],
)
def test_a_fault_in_a_script_is_shown_at_its_line(cli, body, message):
    Path("cuts.py").write_text(f"def mine(model, problem):\n    pass\n    {body}\n")
    code, _, err = cli("check-inequalities", "cuts.py:mine")
    assert (code, err.count("\n")) == (2, 1) and f"cuts.py, {message}" in err


def test_a_script_works_in_export_and_in_a_config_and_its_edits_run_again(cli, tmp_path):
    script = "def mine(model, problem):\n    yield model.x[0, 0] <= 1\n"
    Path("cuts.py").write_text(script)
    assert cli("export", "Gen_4x2S30", "--inequalities", "cuts.py:mine", "--out", "model.lp")[0] == 0
    assert "cuts_mine(1)" in Path("model.lp").read_text()
    config = '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "lp:M20"\ninequalities = [[], ["cuts.py:mine"]]'
    assert prepare(tmp_path, config).run(InProcess()) == []
    Path("cuts.py").write_text(script.replace("<= 1", "<= 2"))
    assert len(prepare(tmp_path, config).pending()) == 1
