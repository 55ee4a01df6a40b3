"""What differs from one machine to another: threads for linear algebra, limits on memory, and paths."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from crossdock.machine import memory
from crossdock.machine.blas import THREAD_VARIABLES

WHEN_NUMPY_LOADS = """
import os, sys

def tell(event, arguments):
    if event == "import" and arguments[0] == "numpy":
        print(os.environ.get("OPENBLAS_NUM_THREADS"), os.environ.get("VECLIB_MAXIMUM_THREADS"), flush=True)
        os._exit(0)

sys.addaudithook(tell)
from crossdock.cli.main import main
main()
"""


@pytest.mark.parametrize(("chosen", "seen"), [({}, "1 1"), ({"VECLIB_MAXIMUM_THREADS": "3"}, "1 3")])
def test_the_command_limits_openblas_and_accelerate_before_numpy_loads(chosen, seen):
    environment = {name: text for name, text in os.environ.items() if name not in THREAD_VARIABLES} | chosen
    command = [sys.executable, "-c", WHEN_NUMPY_LOADS, "solve", "Gen_4x2S30"]
    assert subprocess.run(command, env=environment, capture_output=True, text=True).stdout.strip() == seen


FREE = 9_000
NO_LIMIT_IN_VERSION_1 = 2**63 - 4096


def version_2(group, limit, held):
    return {f"{group}/memory.max": limit, f"{group}/memory.stat": f"anon {held}\nfile 700"}


def version_1(group, limit, held):
    return {
        f"memory/{group}/memory.limit_in_bytes": limit,
        f"memory/{group}/memory.stat": f"cache 700\nrss 1\ntotal_rss {held}",
    }


MACHINES = {
    "a container": ("0::/", version_2(".", 1000, 100), 900),
    "a container on version 1": ("4:memory:/docker/a1", version_1(".", 1000, 100), 900),
    "a unit of systemd": ("0::/user/run:1", version_2("user", "max", 500) | version_2("user/run:1", 1000, 100), 900),
    "a task in a job of SLURM": ("0::/job/task", version_2("job", 1000, 400) | version_2("job/task", "max", 100), 600),
    "the same on version 1": (
        "5:cpu,cpuacct:/other\n4:memory:/job/task\n0::/",
        version_1("job", 1000, 400) | version_1("job/task", NO_LIMIT_IN_VERSION_1, 100) | version_1("other", 10, 0),
        600,
    ),
    "a job that is over its limit": ("0::/job", version_2("job", 1000, 1001), 0),
    "no limit": ("0::/user", version_2("user", "max", 100) | version_2("other", 10, 0), FREE),
    "no Linux": (None, {}, FREE),
}


@pytest.mark.parametrize("machine", MACHINES)
def test_memory_is_limited_by_the_process_s_own_control_group_and_those_above_it(machine, tmp_path, monkeypatch):
    own_groups, files, left = MACHINES[machine]
    if own_groups:
        files = files | {"own": own_groups}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(memory, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_ALL_GROUPS", tmp_path)
    monkeypatch.setattr(memory.psutil, "virtual_memory", lambda: SimpleNamespace(available=FREE))
    assert memory.available_bytes() == left


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize(("system", "folder"), [("Windows_NT", "Scripts"), ("", "bin")])
def test_make_finds_the_programs_of_its_environment(system, folder, tmp_path):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(Path(__file__).parent.parent / name, tmp_path)
    printed = subprocess.check_output(["make", "--dry-run", "data", f"OS={system}"], cwd=tmp_path, text=True)
    assert f".venv/{folder}/python -m pip install" in printed and f".venv/{folder}/crossdock data fetch" in printed
