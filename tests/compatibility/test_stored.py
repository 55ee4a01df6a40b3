"""What a release stored still opens, whole. Its files are never edited: a new version gets a new folder."""

import json
import re
import shutil
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.experiments.frame import load_runs
from crossdock.experiments.reports import write_report
from crossdock.experiments.runner import Experiment
from crossdock.experiments.store import Store
from crossdock.io.instances import as_json

V1 = Path(__file__).parent / "v1"
V2 = V1.with_name("v2")
"""What 0.2.0 added: flexible docks, row layouts, and version 2 of the trucks and of the result."""
V3 = V1.with_name("v3")
"""What 0.3.0 added: schedules, version 2 of the doors, version 3 of the trucks and the result, and carried inputs."""
KINDS = ["doors", "trucks", "routing"]


def assert_holds_all_of(path, written):
    stored, written = json.loads(path.read_text()), json.loads(written)
    del stored["version"]
    assert {key: written[key] for key in stored} == stored


@pytest.mark.parametrize("kind", KINDS)
def test_instances_and_results(kind):
    problem, result = cd.read(V1 / f"{kind}.json"), cd.read_result(V1 / f"{kind}.result.json")
    assert_holds_all_of(V1 / f"{kind}.json", as_json(problem))
    assert_holds_all_of(V1 / f"{kind}.result.json", json.dumps(result.to_dict()))
    evaluation = cd.check(problem, V1 / f"{kind}.result.json")
    assert evaluation.feasible and evaluation.cost == result.objective


@pytest.mark.parametrize(
    "stored",
    [
        *(V2 / name for name in ("flexible", "rows", "trucks", "replanning")),
        *(V3 / name for name in ("doors", "trucks", "schedule")),
    ],
    ids=lambda stored: f"{stored.parent.name}/{stored.name}",
)
def test_what_later_releases_added(stored):
    instance, saved, table = (stored.with_suffix(ending) for ending in (".json", ".result.json", ".plan.csv"))
    problem, result = cd.read(instance), cd.read_result(saved)
    assert_holds_all_of(instance, as_json(problem))
    assert_holds_all_of(saved, json.dumps(result.to_dict()))
    evaluation = cd.check(problem, saved)
    assert evaluation.feasible and evaluation.cost == result.objective
    assert cd.read_plan(problem, table) == result.solution


def test_results_with_a_variant_or_idle_trucks():
    for name in ("variant", "idle"):
        saved = V3 / f"{name}.result.json"
        assert_holds_all_of(saved, json.dumps(cd.read_result(saved).to_dict()))
    varied, idle = cd.read_result(V3 / "variant.result.json"), cd.read_result(V3 / "idle.result.json")
    assert cd.check(cd.vary(cd.read(V3 / "doors.json"), "congested"), varied).cost == varied.objective
    assert cd.check(cd.read(V3 / "idle.json"), idle).cost == idle.objective and idle.idle[0].truck == "Bath"


def test_a_study_that_carries_its_inputs(cli, tmp_path):
    shutil.copytree(V3 / "experiment", tmp_path / "study")
    assert load_runs(tmp_path / "study")["problem"].value_counts().to_dict() == {"schedule": 2, "doors": 1}
    code, out, _ = cli("repeat", "study", "--trust", "--workers", 1)
    assert code == 0 and "3 of the study's 3 runs have the same" in out


@pytest.mark.parametrize("kind", ["doors", "trucks"])
def test_plans_as_tables(kind):
    plan = cd.read_plan(cd.read(V1 / f"{kind}.json"), V1 / f"{kind}.plan.csv")
    assert plan == cd.read_result(V1 / f"{kind}.result.json").solution


@pytest.mark.parametrize(
    "stored", [V1 / "doors.txt", V1 / "trucks.cf", V3 / "schedule.txt"], ids=lambda path: path.name
)
def test_the_benchmarks_text(stored, tmp_path):
    cd.write(cd.read(stored), tmp_path / stored.name)
    assert all(path.read_text() == stored.with_name(path.name).read_text() for path in tmp_path.iterdir())


def test_a_config_and_its_runs(tmp_path):
    folder = shutil.copytree(V1 / "experiment", tmp_path / "experiment")
    tasks, records = Experiment.prepare(V1 / "config.toml").tasks, Store(folder).records().values()
    settings = ["instance", "digest", "method", "solver", "seed", "stop", "start", "inequalities", "parameters"]
    assert sorted(json.dumps([task.settings[key] for key in settings]) for task in tasks) == sorted(
        json.dumps([record[key] for key in settings]) for record in records
    )
    statuses = load_runs(Store(folder))["status"].value_counts().to_dict()
    assert statuses == {"optimal": 4, "unknown": 4, "feasible": 4, "declined": 1}
    write_report(folder)
    assert "13 runs" in (folder / "report.md").read_text()


@pytest.mark.parametrize(
    ("name", "read"),
    [
        *((f"{kind}.json", cd.read) for kind in KINDS),
        ("doors.result.json", cd.read_result),
        ("config.toml", Experiment.prepare),
        ("experiment/experiment.json", lambda path: write_report(path.parent)),
        ("experiment/runs.jsonl", lambda path: write_report(path.parent)),
    ],
)
def test_a_newer_version_gets_a_message(name, read, tmp_path):
    path = shutil.copytree(V1, tmp_path / "v1") / name
    path.write_text(re.sub(r'(version"?\s*[:=]\s*)1', r"\g<1>99", path.read_text(), count=1))
    with pytest.raises(cd.InputError, match=rf"{path.name}: .*version 99 is newer than this crossdock reads"):
        read(path)
