"""A user's methods in configs, and what any config's report has."""

import shutil

import pandas as pd
import pytest

import crossdock as cd
from crossdock.experiments.reports import write_report
from crossdock.experiments.statistics import holm
from crossdock.experiments.task import execute
from tests.experiments.support import InProcess, prepare

STUDY = """
[[runs]]
instances = "Gen_4x2S30"
methods = ["mine.py:KB", "lp:mine.py:KB", "other.py:flat", "M20"]
[[runs]]
instances = "Gen_4x2S30"
methods = "M30"
start = "mine.py:restarts"
[[runs]]
instances = "Gen_4x2S30"
methods = "lagrangian"
iterations = 2
parameters = { model = "mine.py:KB", dualise = [["door_capacity"]] }
"""
OTHER = "import crossdock as cd\nfrom helper import VALUE\nflat = cd.lower_bound(lambda problem, job: VALUE)\n"


def test_an_edit_makes_exactly_its_own_runs_stale_and_workers_need_no_file(mine, tmp_path, monkeypatch):
    (tmp_path / "other.py").write_text(OTHER)
    (tmp_path / "helper.py").write_text("VALUE = 7")
    monkeypatch.chdir("/")
    assert prepare(tmp_path, STUDY).run(InProcess()) == []

    def stale():
        return sorted(task.method for task in prepare(tmp_path, STUDY).pending())

    mine.write_text("# A comment.\n" + mine.read_text())
    assert stale() == []
    (tmp_path / "helper.py").write_text("VALUE = 8")
    assert stale() == ["other.py:flat"]
    mine.write_text(mine.read_text().replace("tries: int", "tries: float"))
    assert stale() == ["M30", "lagrangian", "lp:mine.py:KB", "mine.py:KB", "other.py:flat"]

    (task,) = [task for task in prepare(tmp_path, STUDY).pending() if task.method == "other.py:flat"]
    (tmp_path / "other.py").unlink()
    (tmp_path / "helper.py").unlink()
    assert execute(task)["result"]["bound"] == 8


def test_load_runs_has_a_column_for_each_setting(mine, tmp_path):
    config = '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = ["mine.py:restarts"]\niterations = 4\nthreads = 2\n'
    config += "parameters = { tries = [2, 9] }\n"
    config += '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "M20"\nstart = "pts1"\ninequalities = "conflicts"\n'
    config += 'parameters = { gap = 0.5, options = { presolve = "off" } }\n'
    config += '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "lagrangian"\niterations = 3\nsave_multipliers = true\n'
    prepare(tmp_path, config).run(InProcess())
    first, second, mip, lagrangian = cd.load_runs(tmp_path / "out").itertuples()
    assert (first.tries, second.tries, first.iteration_limit, first.threads, first.start) == (2, 9, 4, 2, "")
    assert (mip.start, mip.inequalities, mip.gap_setting, mip.binary_z) == ("pts1", "conflicts", 0.5, False)
    assert mip.options == '{"presolve": "off"}' and mip.gap < 0.5
    assert (lagrangian.multipliers, lagrangian.upper_setting, len(lagrangian.details["multipliers"])) == (
        "duals",
        "pts1",
        32,
    )
    write_report(tmp_path / "out")
    assert (tmp_path / "out/figures/convergence.png").exists()


@pytest.mark.draws
def test_any_config_gets_paired_tests_and_profiles(mine, tmp_path):
    config = '[[runs]]\ninstances = "Gen_6x3S60_seed{1,2,3,4,5,6,7,8,9,10}"\n'
    config += 'methods = ["mine.py:restarts", "pts1", "pts2"]\n'
    prepare(tmp_path, config + "iterations = 500\nparameters = { tries = 1 }").run(InProcess())
    write_report(tmp_path / "out")
    tests = pd.read_csv(tmp_path / "out/tables/tests_methods.csv").query("by == 'cost'")
    assert [name.partition(" (")[0] for name in tests["better"]] == ["pts1", "pts2", "no clear difference"]
    assert tests["second wins"].tolist()[:2] == [10, 10] and tests["p"].iloc[0] > 2 / 2**10
    assert (tmp_path / "out/figures/profiles_methods.png").exists()


def test_holm_s_correction():
    assert holm([0.04, 0.01, 0.03, 0.6]).tolist() == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_a_config_names_a_report_of_the_user_s_own_which_is_found_after_a_move(tmp_path):
    (folder := tmp_path / "study").mkdir()
    (folder / "tell.py").write_text("def mine(document, runs):\n    document.table('own', 'Own', runs[['instance']])\n")
    config = 'report = "tell.py:mine"\n[[runs]]\ninstances = "Gen_4x2"\nmethods = "fcfs"'
    prepare(folder, config).run(InProcess())
    moved = shutil.move(folder, tmp_path / "moved")
    write_report(moved / "out", trust=True)
    assert "Gen_4x2" in (moved / "out/tables/own.csv").read_text() and (moved / "out/tables/summary.csv").exists()
    (moved / "tell.py").write_text("def mine(document, runs):\n    runs['nothing']\n")
    with pytest.raises(cd.InputError, match=r"tell\.py, line 2, in mine: KeyError"):
        write_report(moved / "out", trust=True)
    assert not (moved / "out/tables/own.csv").exists() and (moved / "out/tables/summary.csv").exists()
    with pytest.raises(cd.InputError, match="unknown name 'yours'"):
        prepare(moved, config.replace(":mine", ":yours"))


def test_a_report_says_what_rests_on_a_user_s_code_and_what_was_refuted(mine, tmp_path):
    mine.write_text(mine.read_text() + "high = cd.lower_bound(lambda problem, job: 1e9)\n")
    prepare(tmp_path, '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = ["mine.py:KB", "mine.py:high"]').run(InProcess())
    write_report(tmp_path / "out")
    page = (tmp_path / "out/report.md").read_text()
    assert (
        "hold only if it is right: mine.py:KB." in page and "refuted a claim, which was dropped: mine.py:high" in page
    )
