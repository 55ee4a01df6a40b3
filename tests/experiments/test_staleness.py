"""Which edits make a finished run stale."""

import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

from crossdock.experiments import provenance
from crossdock.formulations.doors import blocks
from crossdock.formulations.doors.factory import FORMULATIONS
from crossdock.methods import METHODS
from tests.experiments.support import InProcess, prepare

pytestmark = pytest.mark.quick

GROUP = '[[runs]]\ninstances = "Gen_4x2S30"\n'
SCRIPT = "def cuts(model, problem):\n    yield model.x[0, 0] <= 1\n"


def keys(folder):
    experiment = prepare(folder, GROUP + 'methods = ["M20", "lp:M20", "M30", "pts1"]')
    return {task.method: task.key for task in experiment.tasks}


def changed(folder, before):
    return {method for method, key in keys(folder).items() if key != before[method]}


def test_a_reworded_summary_changes_no_run_and_a_bound_argument_does(tmp_path, monkeypatch):
    before, method = keys(tmp_path), METHODS["doors"]["pts1"]
    monkeypatch.setitem(METHODS["doors"], "pts1", replace(method, summary="other words"))
    assert changed(tmp_path, before) == set()
    monkeypatch.setitem(METHODS["doors"], "pts1", replace(method, run=partial(method.run.func, 2)))
    assert changed(tmp_path, before) == {"pts1"}


def test_other_blocks_make_a_formulation_and_its_lp_stale(tmp_path, monkeypatch):
    before = keys(tmp_path)
    monkeypatch.setitem(FORMULATIONS, "M20", (*FORMULATIONS["M20"], blocks.lifted_capacity))
    assert changed(tmp_path, before) == {"M20", "lp:M20"}


def test_the_problems_own_code_counts_although_methods_name_it_only_in_annotations(tmp_path, monkeypatch):
    before, digest = keys(tmp_path), provenance.source_digest
    edited = "crossdock.problems.doors.problem"
    monkeypatch.setattr(provenance, "source_digest", lambda module: digest(module) + "!" * (module == edited))
    assert changed(tmp_path, before) == set(before)


def test_the_solvers_back_ends_count_for_the_runs_that_use_a_solver(tmp_path, monkeypatch):
    config = GROUP + 'methods = ["M20", "search"]'
    before, digest = {task.key for task in prepare(tmp_path, config).tasks}, provenance.source_digest
    monkeypatch.setattr(provenance, "source_digest", lambda module: digest(module) + "!" * module.endswith(".highs"))
    assert [task.method for task in prepare(tmp_path, config).tasks if task.key in before] == ["search"]


def test_only_an_edit_to_what_a_users_script_does_makes_its_runs_stale(tmp_path):
    config = GROUP + 'methods = "lp:M20"\ninequalities = "mine.py:cuts"'
    (tmp_path / "mine.py").write_text(SCRIPT)
    prepare(tmp_path, config).run(InProcess())
    (tmp_path / "mine.py").write_text('"""My cuts."""\n# valid\n' + SCRIPT.replace("model,", "\n    model,"))
    assert prepare(tmp_path, config).pending() == []
    (tmp_path / "mine.py").write_text(SCRIPT.replace("<= 1", "<= 2"))
    assert len(prepare(tmp_path, config).outdated()) == 1


def test_resuming_a_folder_of_the_first_release_says_why_its_runs_are_done_again(cli, tmp_path):
    stored = shutil.copytree(Path(__file__).parents[1] / "compatibility/v1", tmp_path / "v1")
    _, _, said = cli("run", stored / "config.toml", "--out", stored / "experiment", "--dry-run")
    assert "13 of 13 runs to do" in said
    assert "12 of them are saved already, but from other code" in said
