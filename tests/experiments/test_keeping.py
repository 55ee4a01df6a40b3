"""No run takes saved runs out of a report unasked, and no report replaces a user's file."""

import shutil
from itertools import islice
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.experiments import provenance
from crossdock.experiments.reports import write_report
from crossdock.experiments.runner import Experiment
from tests.experiments.support import InProcess, prepare
from tests.support import needs_data

STUDY = """
[[runs]]
name = "first"
instances = ["Gen_4x2S30", "dock.txt"]
methods = ["nearest", "assignment"]
[[runs]]
name = "second"
instances = "dock.txt"
methods = "lp:M20"
"""
ONE_RUN = '[[runs]]\ninstances = "Gen_5x3S20"\nmethods = "assignment"\n'

pytestmark = pytest.mark.usefixtures("figures")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With the five runs of the study in `out`."""
    monkeypatch.chdir(tmp_path)
    draw_the_dock(1)
    prepare(tmp_path, STUDY).run(InProcess())
    return tmp_path


def draw_the_dock(seed):
    cd.write(cd.generate("4x2S30", seed), "dock.txt")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


class Interrupted:
    """An executor that meets Ctrl-C after so many runs."""

    def __init__(self, runs):
        self.runs = runs

    def run(self, tasks):
        yield from islice(InProcess().run(tasks), self.runs)
        raise KeyboardInterrupt


def test_each_profile_has_a_folder_of_its_own(cli):
    Path("study.toml").write_text('name = "study"\n' + ONE_RUN)
    Path("study.long.toml").write_text('name = "study"\n' + ONE_RUN.replace("5x3S20", "6x3S20_seed{1,2,3,4}"))
    assert cli("run", "study.toml", "--profile", "long")[0] == cli("run", "study.toml")[0] == 0
    assert "4 runs" in Path("results/local/study.long/report.md").read_text()
    assert len(cd.load_runs("results/local/study")) == 1
    assert Experiment.prepare("study.long.toml").pending() == []
    code, _, error = cli("run", "study.toml", "--out", "results/local/study.long")
    assert code == 2 and "would take 4 saved runs" in error and "--force" in error


def test_the_folders_of_profiles_that_ship_or_have_no_name(tmp_path, no_data):
    for name in ("a.toml", "a.long.toml", "v1.2.toml"):
        (tmp_path / name).write_text(ONE_RUN)
    asked = [("table4", "default"), ("table4", "STANDARD"), (tmp_path / "a.toml", "long"), (tmp_path / "v1.2.toml",)]
    folders = [Experiment.prepare(*arguments).store.folder.name for arguments in asked]
    assert folders == ["table4", "table4.standard", "a.long", "v1.2"]


@pytest.mark.parametrize(
    ("config", "keywords", "lost"),
    [
        (STUDY, {"time_limit": 9}, 5),
        (STUDY, {"time_limit": 9, "only": ["second"]}, 1),
        (STUDY, {"instances": ["dock.txt"]}, 2),
        (STUDY.replace('"nearest", ', ""), {}, 2),
        (STUDY.partition('[[runs]]\nname = "second"')[0], {}, 1),
        (STUDY + "seeds = [0, 1]", {"solvers": ["scip"]}, 1),
        (ONE_RUN, {}, 5),
    ],
)
def test_saved_runs_leave_the_report_only_by_force_and_come_back_unrun(folder, config, keywords, lost):
    before = contents("out")
    with pytest.raises(cd.InputError, match=f"would take {lost} saved run.*--out.*--force"):
        prepare(folder, config, **keywords).run(InProcess())
    assert contents("out") == before
    keys = set(cd.load_runs("out")["key"])
    prepare(folder, config, force=True, **keywords).run(InProcess())
    assert len(keys - set(cd.load_runs("out")["key"])) == lost
    assert prepare(folder, STUDY).pending() == []


@pytest.mark.parametrize(
    ("config", "keywords", "runs"),
    [
        (STUDY + "seeds = [0, 1]", {}, 6),
        (STUDY, {"only": ["second"]}, 5),
        (STUDY, {"solvers": ["scip"]}, 6),
        (STUDY.replace("first", "renamed"), {}, 5),
        (ONE_RUN + STUDY, {}, 6),
    ],
)
def test_a_run_that_only_adds_needs_no_force(folder, config, keywords, runs):
    prepare(folder, config, **keywords).run(InProcess())
    assert len(cd.load_runs("out")) == runs


def test_runs_on_an_edited_instance_never_share_a_report_with_those_on_the_old_one(folder):
    draw_the_dock(2)
    with pytest.raises(cd.InputError, match="of the group first"):
        prepare(folder, STUDY, only=["second"]).run(InProcess())
    prepare(folder, STUDY, only=["second"], force=True).run(InProcess())
    assert cd.load_runs("out")["group"].tolist() == ["second"]


def test_a_dry_run_tells_of_the_refusal(folder, cli):
    code, _, said = cli("run", "study.toml", "--out", "out", "--time-limit", 9, "--dry-run")
    assert code == 0 and "A real run is refused: out: this run would take 5 saved runs" in said


def test_after_an_upgrade_each_run_stays_until_its_successor_is_saved(folder, monkeypatch):
    old = set(cd.load_runs("out")["key"])
    monkeypatch.setattr(provenance, "source_digest", lambda module: "newer")
    for left in (3, 1):
        with pytest.raises(KeyboardInterrupt):
            prepare(folder, STUDY).run(Interrupted(2))
        runs = cd.load_runs("out")
        assert len(runs) == 5 and len(old & set(runs["key"])) == runs.attrs["outdated"] == left
    assert any("kept until done again: 1 run" in str(line) for line in write_report("out").headlines)
    prepare(folder, STUDY).run(InProcess())
    runs = cd.load_runs("out")
    assert len(runs) == 5 and not old & set(runs["key"]) and runs.attrs == {"missing": 0, "outdated": 0}


def test_an_edited_script_replaces_its_runs_unless_it_fails(tmp_path):
    def run(value):
        (tmp_path / "m.py").write_text(f"import crossdock as cd\nb = cd.lower_bound(lambda problem, job: {value})")
        prepare(tmp_path, ONE_RUN.replace("assignment", "m.py:b")).run(InProcess())
        return cd.load_runs(tmp_path / "out")

    assert run("100")["bound"].tolist() == [100]
    broken = run("1 / 0")
    assert broken["status"].tolist() == ["unknown", "failed"] and broken["variant"].str.contains("script=").all()
    assert run("900")["bound"].tolist() == [900]


@needs_data
def test_lookalikes_give_way_to_the_published_instances(tmp_path, monkeypatch):
    config = 'lookalikes = true\n[[runs]]\ninstances = "SetA_8x4S5"\nmethods = "nearest"\n'
    with monkeypatch.context() as without_data:
        without_data.setenv("CROSSDOCK_DATA", str(tmp_path))
        prepare(tmp_path, config).run(InProcess())
    prepare(tmp_path, config).run(InProcess())
    assert cd.load_runs(tmp_path / "out")["source"].tolist() == ["published"]


def test_a_folder_of_the_first_release_resumes(tmp_path):
    stored = shutil.copytree(Path(__file__).parents[1] / "compatibility/v1", tmp_path / "v1")
    with pytest.raises(KeyboardInterrupt):
        Experiment.prepare(stored / "config.toml", out=stored / "experiment").run(Interrupted(0))
    assert cd.load_runs(stored / "experiment").attrs["outdated"] == 12


@pytest.mark.parametrize("name", ["report.tex", "report.md", "runs.jsonl"])
def test_a_user_s_file_in_the_folder_stops_the_run_before_it_starts(cli, name):
    Path("a.toml").write_text(ONE_RUN)
    Path("paper").mkdir()
    Path("paper", name).write_text("my own\n")
    code, _, error = cli("run", "a.toml", "--out", "paper")
    assert code == 2 and f"{name}: was not written by crossdock" in error
    assert contents("paper") == {Path("paper", name): b"my own\n"}
    assert cli("run", "a.toml", "--out", "paper", "--force")[0] == cli("run", "a.toml", "--out", "paper")[0] == 0


def test_a_table_in_the_way_costs_no_run(cli):
    Path("a.toml").write_text(ONE_RUN)
    Path("paper/tables").mkdir(parents=True)
    Path("paper/tables/summary.tex").write_text("my own")
    code, _, error = cli("run", "a.toml", "--out", "paper")
    assert code == 2 and "The runs are saved" in error and len(cd.load_runs("paper")) == 1
    assert Path("paper/tables/summary.tex").read_text() == "my own" and not Path("paper/report.md").exists()
    assert cli("report", "paper")[0] == 2 and cli("report", "paper", "--force")[0] == 0


def test_an_edited_file_of_a_report_is_neither_replaced_nor_removed(folder):
    document = write_report("out")
    for stem in ("edited", "untouched"):
        document.table(stem, "Extra", cd.load_runs("out")[["instance"]])
    document.save(Path("out"))
    for name in ("report.tex", "tables/edited.tex"):
        Path("out", name).write_text("polished")
    with pytest.raises(cd.InputError, match=r"report\.tex: has been edited"):
        write_report("out")
    write_report("out", force=True)
    assert [path.name for path in Path("out/tables").glob("[eu]*ed.*")] == ["edited.tex"]


def test_an_index_without_digests_still_tells_our_files(folder):
    write_report("out")
    index = Path("out/.written")
    index.write_text("".join(line.partition("\t")[0] + "\n" for line in index.read_text().splitlines()))
    Path("out/report.md").write_text("of an earlier release")
    write_report("out")
    assert "5 runs" in Path("out/report.md").read_text()


def test_a_report_stays_in_its_folder(folder):
    document = write_report("out")
    document.table("../../escaped", "Extra", cd.load_runs("out")[["instance"]])
    with pytest.raises(cd.InputError, match="no name for a file of a report"):
        document.save(Path("out"))
