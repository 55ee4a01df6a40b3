"""Opening data runs no code, and a worker imports nothing that nobody named."""

import subprocess
import sys
from pathlib import Path

import pytest

import crossdock as cd
from crossdock.experiments.reports import write_report
from crossdock.experiments.runner import Experiment
from tests.experiments.support import InProcess, prepare

GROUP = '[[runs]]\ninstances = "Gen_5x3S20"\n'
ONE_RUN = GROUP + 'methods = "assignment"\n'
MARKING = 'open("RAN.txt", "w").close()\n'
CODE = f"""{MARKING}
import crossdock as cd

def extra(document, runs):
    document.table("own", "Own", runs[["instance"]])

def cuts(model, problem):
    yield model.x[0, 0] <= 1

flat = cd.lower_bound(lambda problem, job: 0)
nothing = cd.heuristic(lambda problem, job: None)
"""
RAN = Path("RAN.txt")


@pytest.fixture
def received(tmp_path, monkeypatch, figures):
    monkeypatch.chdir(tmp_path)
    Path("received").mkdir()
    Path("received/code.py").write_text(CODE)
    prepare(Path("received"), 'report = "code.py:extra"\n' + ONE_RUN).run(InProcess())
    RAN.unlink()


def python(folder, *arguments):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)


def test_a_folder_s_report_function_runs_only_on_trust(received, cli):
    assert len(cd.load_runs("received/out")) == 1
    write_report("received/out")
    code, output, _ = cli("report", "received/out")
    assert code == 0 and "--trust" in output and Path("received/out/tables/summary.csv").exists()
    assert cli("run", "received/study.toml", "--dry-run")[0] == 0 and not RAN.exists()
    assert cli("report", "received/out", "--trust")[0] == 0 and RAN.exists()


def test_a_run_has_its_own_report_and_an_untrusting_one_keeps_those_tables(received, cli):
    assert cli("run", "received/study.toml", "--out", "received/out")[0] == 0
    assert "Own" in Path("received/out/report.md").read_text()
    write_report("received/out")
    assert Path("received/out/tables/own.csv").exists()
    write_report("received/out", trust=True)  # they still count as ours


@pytest.mark.parametrize(
    "settings",
    [
        'methods = "code.py:flat"',
        'methods = "M20"\nstart = "code.py:nothing"',
        'methods = "M20"\ninequalities = "code.py:cuts"',
        'methods = "M20"\ninequalities = "code.txt:cuts"',
        'methods = "lagrangian"\nparameters = { update = "code.py:cuts" }',
        'methods = "lagrangian"\nparameters = { dualise = [["code.py:cuts"]] }',
    ],
)
def test_a_dry_run_asks_before_it_loads_a_script(received, cli, settings):
    Path("received/code.txt").write_text(CODE)
    Path("received/s.toml").write_text(GROUP + settings)
    code, _, error = cli("run", "received/s.toml", "--dry-run")
    assert code == 2 and "give --trust" in error
    with pytest.raises(cd.InputError, match="--trust"):
        Experiment.prepare("received/s.toml", trust=False)
    assert not RAN.exists()
    assert cli("run", "received/s.toml", "--dry-run", "--trust")[0] == 0 and RAN.exists()


@pytest.mark.parametrize(
    "start",
    [["-m", "crossdock"], ["-P", "-c", "from crossdock.cli.main import main; main()"]],
    ids=["module", "command"],
)
def test_files_that_are_named_like_libraries_are_left_alone(tmp_path, start):
    for name in ("signal", "pickle", "socket", "random", "typing", "numpy", "psutil", "typer", "colorsys"):
        (tmp_path / f"{name}.py").write_text(MARKING)
    (tmp_path / "m.py").write_text("import colorsys, crossdock\nflat = crossdock.lower_bound(lambda problem, job: 0)")
    (tmp_path / "s.toml").write_text(GROUP + 'methods = ["assignment", "m.py:flat"]')
    done = python(tmp_path, *start, "run", "s.toml")
    assert done.returncode == 0, done.stderr
    assert not (tmp_path / RAN).exists()


def test_a_python_program_that_a_method_starts_finds_the_files_beside_it(tmp_path, cli):
    Path("beside.py").write_text("print(7)")
    Path("program.py").write_text("import beside")
    call = 'float(subprocess.check_output([sys.executable, "program.py"]))'
    Path("m.py").write_text(
        f"import subprocess, sys, crossdock\nb = crossdock.lower_bound(lambda problem, job: {call})"
    )
    assert prepare(tmp_path, GROUP + 'methods = "m.py:b"').run() == []
    assert cd.load_runs("out")["bound"].tolist() == [7]


def test_a_script_without_its_main_guard_is_told_so(tmp_path):
    (tmp_path / "study.toml").write_text(ONE_RUN)
    script = 'from crossdock.experiments.runner import Experiment\nExperiment.prepare("study.toml", out="out").run()'
    (tmp_path / "my_study.py").write_text(script)
    done = python(tmp_path, "my_study.py")
    assert done.returncode == 1 and 'if __name__ == "__main__":' in done.stderr.splitlines()[-1]
    assert "another run" not in done.stderr and cd.load_runs(tmp_path / "out").empty
