"""A study's folder carries all that it takes to repeat it."""

import shutil
import tomllib
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.experiments import inputs
from crossdock.experiments.repetition import compared
from tests.experiments.support import InProcess, prepare

SIDE = """
import crossdock as cd
from helpers.prices import FEE

def toll(model, problem, times=1):
    yield cd.Cost(times * FEE * float(open("toll.txt").read()) * sum(model.x[:, 0]))
"""
CUTS = """
def apart(model, problem):
    yield model.x[0, 0] + model.x[1, 0] <= float(open("most.txt").read())
    open(".secret").close()
"""
STUDY = """
[[runs]]
instances = ["dock.txt", "Gen_4x2S60"]
variants = "side.py:toll"
methods = ["M20", "lp:M21"]
inequalities = "../shared/cuts.py:apart"
parameters = { times = [1, 40] }

[[runs]]
instances = "dock.txt"
methods = "pts1"
iterations = 2
start = "plans/today.json"
"""


@pytest.fixture
def home(tmp_path, monkeypatch):
    home = tmp_path / "own/home"
    texts = {"side.py": SIDE, "helpers/prices.py": "FEE = 3", "../shared/cuts.py": CUTS}
    for name, text in (texts | {"toll.txt": "2", "most.txt": "2", ".secret": "key"}).items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    dock = cd.generate("4x2S60", seed=3)
    cd.write(dock, home / "dock.txt")
    cd.write_result(cd.solve(dock, "pts1", iterations=1), home / "plans/today.json")
    monkeypatch.chdir(home)
    return home


def test_a_copy_of_the_folder_alone_gives_the_same_costs(cli, figures, home, tmp_path, monkeypatch):
    assert prepare(home, STUDY).run(InProcess()) == []
    copy = shutil.copytree(home / "out", tmp_path / "copy")
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(tmp_path / "own")
    carried = [path for path in (copy / "inputs").rglob("*") if path.is_file()]
    assert not any(path.name in (".secret", "dock.txt") or str(tmp_path) in path.read_text() for path in carried)
    assert "highspy==" in (copy / "inputs/requirements.txt").read_text()

    code, _, err = cli("repeat", "copy")
    assert code == 2 and "--trust" in err
    (copy / "inputs/.secret").touch()
    code, out, err = cli("repeat", "copy", "--trust", "--workers", "1")
    assert code == 0 and "9 of the study's 9 runs have the same" in out, err

    (copy / "inputs/toll.txt").write_text("3")
    code, out, _ = cli("repeat", "copy", "--trust", "--workers", "1")
    assert code == 1 and "differs: M20" in out and "already" not in out


def test_a_run_that_fails_now_is_not_put_down_to_the_clock(study, tmp_path):
    group = 'instances = "Gen_4x2S30"\nmethods = "search"\nseeds = {}'
    study("summary", [group.format([0, 1])], lambda task: {"stop": "time"})
    first = shutil.move(tmp_path / "out", tmp_path / "first")
    study("summary", [group.format(0)], lambda task: {"stop": "time"})
    assert compared(first, tmp_path / "out").sort_values("seed")["is_timed"].tolist() == [True, False]


def test_data_beside_a_script_stays_beside_it(tmp_path, monkeypatch):
    (tmp_path / "studies").mkdir()
    (tmp_path / "studies/most.txt").write_text("2")
    script = CUTS.replace('"most.txt"', '__file__.replace("cuts.py", "most.txt")').replace(
        'open(".secret").close()', ""
    )
    (tmp_path / "studies/cuts.py").write_text(script)
    monkeypatch.chdir(tmp_path)
    config = '[[runs]]\ninstances = "Gen_4x2S60"\nmethods = "lp:M20"\ninequalities = "cuts.py:apart"'
    assert prepare(Path("studies"), config).run(InProcess()) == []
    assert Path("studies/out/inputs/most.txt").read_text() == "2"


def test_an_instance_leaves_with_its_runs_and_the_versions_stay_with_theirs(tmp_path, monkeypatch):
    cd.write(cd.generate("4x2S30"), tmp_path / "customer.txt")
    config, carried = '[[runs]]\ninstances = "Gen_4x2S60"\nmethods = "M20"', tmp_path / "out/inputs"
    prepare(tmp_path, config, instances=[str(tmp_path / "customer.txt")]).run(InProcess())
    assert list(carried.glob("instances/customer*")) and str(tmp_path) not in (carried / "config.toml").read_text()
    prepare(tmp_path, config, force=True).run(InProcess())
    assert not list(carried.glob("instances/*"))
    monkeypatch.setattr(inputs, "pinned", lambda *_: "numpy==99")
    prepare(tmp_path, config).run(InProcess())
    assert "numpy==99" not in (carried / "requirements.txt").read_text()


def test_the_config_is_that_of_all_the_runs_in_the_folder(tmp_path):
    config = '[[runs]]\nname = "a"\ninstances = "Gen_4x2S30"\nmethods = "M20"\n'
    config += '[[runs]]\nname = "b"\ninstances = "Gen_4x2S30"\nmethods = "M30"\n'

    def carried(**flags):
        prepare(tmp_path, config, **flags).run(InProcess())
        return tomllib.loads((tmp_path / "out/inputs/config.toml").read_text())

    (group,) = carried(only=["a"], time_limit=7, instances=["Gen_3x2S60"])["runs"]
    assert (group["time_limit"], group["instances"]) == ([7], ["Gen_3x2S60"])
    later = carried(only=["b"], solvers=["scip"])
    assert later["runs"][0] == group and len(later["runs"]) == 2 and later["solvers"] == ["highs", "scip"]


def test_a_file_of_the_users_in_that_place_is_kept(tmp_path):
    (tmp_path / "out/inputs").mkdir(parents=True)
    (tmp_path / "out/inputs/config.toml").write_text("mine")
    with pytest.raises(cd.InputError, match="was not written by crossdock"):
        prepare(tmp_path, '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "M20"').run(InProcess())
    assert (tmp_path / "out/inputs/config.toml").read_text() == "mine"
