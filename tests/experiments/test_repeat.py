"""A study's folder carries all that it takes to repeat it."""

import shutil
import tomllib

import pytest

import crossdock as cd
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
    assert not any(path.name == ".secret" or str(tmp_path) in path.read_text() for path in carried)
    assert "highspy==" in (copy / "inputs/requirements.txt").read_text()

    code, _, err = cli("repeat", "copy")
    assert code == 2 and "--trust" in err
    (copy / "inputs/.secret").touch()
    code, out, err = cli("repeat", "copy", "--trust", "--workers", "1")
    assert code == 0 and "9 of the study's 9 runs have the same" in out, err

    (copy / "inputs/toll.txt").write_text("3")
    code, out, _ = cli("repeat", "copy", "--trust", "--workers", "1", "--out", "edited")
    assert code == 1 and "differs: M20" in out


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
