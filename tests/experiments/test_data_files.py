"""A run is reused only if the files that its script read are unchanged."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.experiments.executor import LocalExecutor
from crossdock.experiments.runner import Experiment
from tests.experiments.support import InProcess, prepare

CONFIG = '[[runs]]\ninstances = "Gen_5x3S20"\nmethods = "m.py:b"\n'
SCRIPT = """
import glob, os, sqlite3, subprocess, tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
import numpy as np, pandas as pd, crossdock as cd
{top}

@cd.lower_bound
def b(problem, job):
    return float({value})
"""
PLAIN = 'Path("weight.txt").read_text()'


@pytest.fixture(autouse=True)
def _in_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_script(value, top=""):
    Path("m.py").write_text(SCRIPT.format(value=value, top=top))


def bounds(config=CONFIG, executor=None, **more):
    assert prepare(Path(), config, **more).run(executor or InProcess()) == []
    return cd.load_runs("out")["bound"].tolist()


def pending(config=CONFIG):
    return prepare(Path(), config).pending()


def test_the_command_reads_an_edited_file_anew(cli, figures):
    write_script('open("weight.txt").read()')
    Path("s.toml").write_text(CONFIG)
    for weight, to_do in [(100, 1), (100, 0), (900, 1), (100, 0)]:
        Path("weight.txt").write_text(str(weight))
        code, _, said = cli("run", "s.toml")
        assert code == 0 and f"{to_do} of 1 runs to do" in said
        assert cd.load_runs("results/local/s")["bound"].tolist() == [weight]


@pytest.mark.parametrize(
    ("value", "top"),
    [
        ("WEIGHT", f"WEIGHT = {PLAIN}"),
        ('np.loadtxt("weight.txt")', ""),
        ('pd.read_csv("weight.txt", header=None).iloc[0, 0]', ""),
        ('Path(__file__).resolve().with_name("weight.txt").read_text()', ""),
        ('ThreadPoolExecutor().submit(Path("weight.txt").read_text).result()', ""),
        ('subprocess.check_output(["cat", "weight.txt"])', ""),
        ('subprocess.check_output("cat weight.txt", shell=True)', ""),
    ],
)
def test_however_the_file_is_read(value, top):
    write_script(value, top)
    for weight in (100, 900):
        Path("weight.txt").write_text(str(weight))
        assert bounds() == [weight] and pending() == []


def test_a_database_and_an_instance():
    write_script('sqlite3.connect("w.db").execute("PRAGMA user_version").fetchone()[0] + cd.read("a.txt").shape[0]')
    for weight, size, expected in [(100, "4x2S30", 104), (900, "4x2S30", 904), (900, "5x2S30", 905)]:
        with closing(sqlite3.connect("w.db")) as database:
            database.execute(f"PRAGMA user_version = {weight}")
        cd.write(cd.generate(size), "a.txt")
        assert bounds() == [expected] and pending() == []


def test_a_file_that_was_missing_and_a_folder_that_has_grown():
    top = f"try:\n    WEIGHT = float({PLAIN})\nexcept FileNotFoundError:\n    WEIGHT = 100"
    write_script('WEIGHT + len(glob.glob("data/*"))', top)
    Path("data").mkdir()
    assert bounds() == [100] and pending() == []
    Path("weight.txt").write_text("900")
    assert bounds() == [900]
    Path("data/new").touch()
    assert bounds() == [901]


def test_a_module_from_elsewhere_counts_for_each_run_of_a_worker_that_imports_it_once():
    Path("lib").mkdir()
    write_script("far_helper.WEIGHT", 'import sys\nsys.path.append("lib")\nimport far_helper')
    config = CONFIG + "seeds = [1, 2]"
    for weight in (100, 1000):
        Path("lib/far_helper.py").write_text(f"WEIGHT = {weight}")
        assert bounds(config, LocalExecutor(1)) == [weight, weight] and pending(config) == []


def test_logs_scratch_files_comments_and_other_runs_files_make_nothing_stale():
    top = """
def work(problem):
    with open("log.txt", "a") as log:
        log.write("once more")
    Path("scratch.txt").write_text(str(os.urandom(4)))
    Path("scratch.txt").read_text()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cp", __file__, f"{folder}/copy"])
        Path(folder, "copy").read_text()
    cd.solve(problem, "M20")
    return Path(f"{problem.name}.weight").read_text()
"""
    write_script("work(problem)", top)
    config = CONFIG.replace("5x3S20", "{4,5}x2S30")
    for name in ("Gen_4x2S30", "Gen_5x2S30"):
        Path(f"{name}.weight").write_text("10")
    assert bounds(config) == [10, 10]
    Path("m.py").write_text("# A comment.\n" + Path("m.py").read_text())
    Path("Gen_5x2S30.weight").write_text("20")
    assert [task.problem.name for task in pending(config)] == ["Gen_5x2S30"]
    assert bounds(config) == [10, 20] and cd.load_runs("out")["variant"].tolist() == ["", ""]


def test_a_copy_of_the_study_follows_its_own_file(tmp_path):
    write_script('Path(__file__).resolve().with_name("weight.txt").read_text()')
    Path("weight.txt").write_text("100")
    bounds()
    copy = shutil.copytree(tmp_path, tmp_path.with_name(f"{tmp_path.name}_copy"))
    assert prepare(copy, CONFIG).pending() == []
    (copy / "weight.txt").write_text("900")
    assert len(prepare(copy, CONFIG).pending()) == 1


def test_runs_on_two_versions_of_a_file_stay_apart_in_the_report():
    write_script(PLAIN)
    config = CONFIG + CONFIG.replace("5x3", "6x3")
    Path("weight.txt").write_text("100")
    bounds(config)
    Path("weight.txt").write_text("900")
    assert bounds(config, only=["runs2"]) == [100, 900]
    assert cd.load_runs("out")["variant"].nunique() == 2


def test_a_saved_run_that_does_not_list_its_files_is_done_again():
    write_script("100")
    bounds()
    record = json.loads(Path("out/runs.jsonl").read_text())
    del record["files"]
    Path("out/runs.jsonl").write_text(json.dumps(record))
    assert len(Experiment.prepare("study.toml", out="out").outdated()) == 1
    assert bounds() == [100] and pending() == []
