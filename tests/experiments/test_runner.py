import os
import time

import pytest

import crossdock as cd
from crossdock.experiments import provenance
from crossdock.experiments.config import shipped
from crossdock.experiments.executor import LocalExecutor
from crossdock.experiments.frame import load_runs
from crossdock.experiments.runner import Experiment
from crossdock.experiments.task import execute
from tests.experiments.support import InProcess, prepare
from tests.support import needs_data

GRID = """
[[runs]]
instances = ["dock.txt", "Gen_4x2S30"]
methods = ["M20", "pts1"]
seeds = [1, 2]
parameters = { binary_z = [false, true] }
"""


@pytest.fixture
def folder(tmp_path):
    cd.write(cd.generate("4x2S30", seed=1), tmp_path / "dock.txt")
    return tmp_path


def test_a_grid_runs_once_and_saves_everything_about_each_run(folder):
    experiment = prepare(folder, GRID)
    assert len(experiment.pending()) == 2 * (2 + 1) * 2
    assert experiment.run(InProcess()) == []
    assert prepare(folder, GRID).pending() == []
    for record in experiment.store.records().values():
        problem = cd.read(folder / "dock.txt" if record["source"] == "file" else record["instance"])
        assert problem.evaluate(record["result"]["solution"]).cost == record["result"]["objective"]
        assert record["versions"]["pyomo"] and "cores" in record["machine"]


def test_a_change_of_instance_parameter_or_method_runs_again_and_hides_the_old_runs(folder, monkeypatch):
    prepare(folder, GRID).run(InProcess())
    assert len(prepare(folder, GRID.replace("binary_z", "gap = 0.1, binary_z")).pending()) == 8
    cd.write(cd.generate("4x2S30", seed=2), folder / "dock.txt")
    changed = prepare(folder, GRID, force=True)
    assert {task.problem.name for task in changed.pending()} == {"dock"}
    changed.run(InProcess())
    assert len(changed.store.records()) == 18 and len(load_runs(changed.store)) == 12
    before = provenance.source_digest
    monkeypatch.setattr(provenance, "source_digest", lambda module: "edited" if "pts" in module else before(module))
    assert [task.method for task in prepare(folder, GRID).pending()] == ["pts1"] * 4


def test_a_second_solver_joins_the_first_in_one_folder(folder):
    prepare(folder, GRID).run(InProcess())
    second = prepare(folder, GRID, solvers=["scip"])
    assert len(second.pending()) == 8
    second.run(InProcess())
    assert load_runs(second.store)["solver"].value_counts().to_dict() == {"highs": 8, "scip": 8, "": 4}


def unreliable(task):
    if task.seed == 1:
        os._exit(3)
    if task.seed == 2:
        time.sleep(600)
    return execute(task)


def test_a_crash_and_a_hang_are_recorded_do_not_stop_the_rest_and_are_retried(folder):
    group = '[[runs]]\ninstances = "dock.txt"\nmethods = "M20"\n'
    config = f"{group}seeds = [0, 1, 3]\n{group}seeds = 2\nkill_after = 1\n"
    failed = prepare(folder, config).run(LocalExecutor(2, unreliable))
    assert sorted(record["error"] for record in failed) == [
        "hung: no answer after 1 s",
        "the worker died with exit code 3",
    ]
    again = prepare(folder, config)
    assert sorted(task.seed for task in again.pending()) == [1, 2]
    again.run(InProcess())
    assert load_runs(again.store)["status"].tolist() == ["optimal"] * 4


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seeds", "sedes", r"unknown key 'runs\[0\].sedes'"),
        ("methods", "method", r"unknown key 'runs\[0\].method'"),
        ("[[runs]]", "title = 1\n[[runs]]", "unknown key 'title'"),
        ("binary_z", "binary", "unknown parameter 'binary'"),
        ("[false, true]", '"perhaps"', "M20: binary_z: input should be a valid boolean"),
        ("pts1", "pts3", "unknown method 'pts3'"),
        ("dock.txt", "dook.txt", "no instance or file matches 'dook.txt'"),
        ("dock.txt", "x" * 300, "no instance or file matches"),
        ("seeds = [1, 2]", 'start = "a\\u0000.json"', "is no name that a file can have"),
        ("seeds = [1, 2]", "iterations = 5", "M20: this method does not take the setting 'iterations'"),
        ("seeds = [1, 2]", "time_limit = -1", "time limit must be zero or more"),
        ("[[runs]]", "[[runs]", "not TOML"),
        ("[[runs]]", "version = 2\n[[runs]]", "newer"),
    ],
)
def test_a_bad_config_is_refused_before_anything_runs(folder, old, new, message):
    with pytest.raises(cd.InputError, match=rf"study\.toml: .*{message}"):
        prepare(folder, GRID.replace(old, new))


@needs_data
@pytest.mark.parametrize(("name", "profile"), [(name, key) for name, found in shipped().items() for key in found])
def test_every_shipped_config_is_sound(name, profile):
    tasks = [task for task in Experiment.prepare(name, profile).tasks if not task.problem.variants]
    assert tasks[0].source == {"routing": "generated", "flexible": "file"}.get(tasks[0].problem.kind, "published")


def test_without_the_real_set_table4_takes_lookalikes_with_names_of_their_own(no_data):
    experiment = Experiment.prepare("table4")
    assert experiment.lookalikes
    assert {(task.source, task.problem.name[:4]) for task in experiment.tasks} == {("generated", "Gen_")}
    assert {task.solver for task in Experiment.prepare("table4", "standard", only=["quadratic"]).tasks} == {"scip"}


@needs_data
def test_lookalikes_never_replace_the_report_of_published_instances(tmp_path, monkeypatch):
    config = 'lookalikes = true\n[[runs]]\ninstances = "SetA_8x4S5"\nmethods = "nearest"\n'
    prepare(tmp_path, config).run(InProcess())
    monkeypatch.setenv("CROSSDOCK_DATA", str(tmp_path))
    with pytest.raises(cd.InputError, match="holds runs on the published instances"):
        prepare(tmp_path, config)


def test_runs_come_instance_by_instance(folder):
    names = [task.problem.name for task in prepare(folder, GRID).pending()]
    assert names == [names[0]] * 6 + [names[-1]] * 6 and names[0] != names[-1]


SIZED = """
[[runs]]
name = "first"
instances = "Gen_4x2S30"
methods = "nearest"
time_limit = [5, 6]
[[runs]]
name = "second"
instances = "Gen_5x2S30"
methods = "pts1"
iterations = 3
"""


def test_a_time_limit_and_instances_replace_those_of_every_group(tmp_path, monkeypatch):
    cd.write(cd.generate("4x2S20"), tmp_path / "elsewhere" / "dock.txt")
    monkeypatch.chdir(tmp_path / "elsewhere")
    tasks = prepare(tmp_path, SIZED, time_limit=2, instances=["Gen_6x2S30", "*.txt"]).tasks
    assert sorted((task.method, task.problem.name, task.stop.seconds) for task in tasks) == [
        (method, name, 2) for method in ("nearest", "pts1") for name in ("Gen_6x2S30", "dock")
    ]


def test_sizing_one_group_leaves_the_runs_of_the_others_in_the_report(tmp_path):
    prepare(tmp_path, SIZED, time_limit=3).run(InProcess())
    prepare(tmp_path, SIZED, time_limit=4, only=["second"], force=True).run(InProcess())
    assert cd.load_runs(tmp_path / "out").set_index("group")["time_limit"].to_dict() == {"first": 3, "second": 4}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--time-limit", "-1"], "the time limit must be zero or more"),
        (["--time-limit", "inf"], "a finite number"),
        (["--instances", "nowhere*"], "no instance or file matches 'nowhere*'"),
        (["--instances", " "], "names no instance"),
    ],
)
def test_a_bad_size_is_refused_without_blaming_the_config(cli, flags, cause):
    code, _, error = cli("run", "table4", "--dry-run", *flags)
    assert code == 2 and cause in error and ".toml" not in error


def test_a_run_on_lookalikes_ends_by_saying_how_to_get_the_real_instances(cli, no_data):
    sizes = ["--instances", "SetA_{8,9}x4S5,SetA_8x4S30", "--time-limit", "0.2"]
    code, output, error = cli("run", "table4", "--profile", "standard", "--only", "quadratic", "--workers", "1", *sizes)
    assert code == 0 and "3 of 3 runs to do" in error
    assert "crossdock data fetch" in output.splitlines()[-1]
