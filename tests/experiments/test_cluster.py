"""Against a real scheduler and two workers, all on loopback."""

import json
import os
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from distributed import Client
from pandas.testing import assert_frame_equal

import crossdock as cd
from crossdock.experiments.cluster import executor
from crossdock.experiments.cluster.executor import DaskExecutor
from crossdock.experiments.frame import load_runs
from tests.experiments.support import (
    InProcess,
    at_the_gate,
    driving,
    gated,
    has_ended,
    prepare,
    started,
    table,
    wait_until,
)

pytestmark = [pytest.mark.extras, pytest.mark.xdist_group("cluster")]

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
GRID = """
[[runs]]
instances = "dock.txt"
methods = "lp:M20"
inequalities = [[], ["cuts.py:apart"]]

[[runs]]
instances = "dock.txt"
variants = ["cuts.py:apart", "congested"]
methods = "M20"

[[runs]]
instances = ["Gen_12x6S10", "Gen_12x4", "Gen_small_4x4P3"]
methods = "search"
iterations = 5
seeds = [1, 2]
"""
CUTS = "def apart(model, problem):\n    yield model.x[0, 0] + model.x[1, 0] <= 1"


class Cluster:
    def __init__(self, folder, processes):
        self.folder, self._processes = folder, processes
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", "scheduler.json")
        file = folder / "scheduler.json"
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = processes.enter_context(Client(self.address, set_as_default=False))

    def add_worker(self, *flags, **more):
        return self._start("worker", self.address, "--nthreads", 1, *flags, **more)

    def wait_for(self, workers):
        wait_until(lambda: len(self.client.nthreads()) == workers)

    def _start(self, *arguments, **more):
        process = started(self.folder, "dask", *arguments, *LOOPBACK, stderr=subprocess.DEVNULL, **more)
        return self._processes.enter_context(process)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as processes:
        cluster = Cluster(tmp_path_factory.mktemp("cluster"), processes)
        cluster.add_worker()
        cluster.add_worker()
        cluster.wait_for(2)
        yield cluster


def test_a_grid_gives_the_same_results_as_here_and_the_workers_read_no_file(cluster, tmp_path):
    experiments = []
    for folder in (tmp_path / "here", tmp_path / "there"):
        cd.write(cd.generate("4x2S30", seed=1), folder / "dock.txt")
        (folder / "cuts.py").write_text(CUTS)
        experiments.append(prepare(folder, GRID))
        (folder / "cuts.py").unlink()
        (folder / "dock.txt").unlink()
    here, there = experiments
    assert here.run(InProcess()) == there.run(DaskExecutor(cluster.address)) == []
    assert_frame_equal(table(there), table(here))
    assert load_runs(there.store)["rows_added"].max() == 1


def test_a_worker_s_folder_hides_no_library_and_its_other_version_of_a_file_gives_no_figure(
    cluster, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (cluster.folder / "colorsys.py").write_text("raise SystemExit('a file that nobody named')")
    (cluster.folder / "weight.txt").write_text("100")
    (tmp_path / "weight.txt").write_text("900")
    function = 'lambda problem, job: float(open("weight.txt").read())'
    (tmp_path / "m.py").write_text(f"import colorsys, crossdock\nb = crossdock.lower_bound({function})")
    config = '[[runs]]\ninstances = "Gen_5x3S20"\nmethods = "m.py:b"'
    (failed,) = prepare(tmp_path, config).run(DaskExecutor(cluster.address))
    assert failed["error"] == "the worker lacks this machine's version of weight.txt"
    (cluster.folder / "weight.txt").write_text("900")
    assert prepare(tmp_path, config).run(DaskExecutor(cluster.address)) == []
    (cluster.folder / "colorsys.py").unlink()
    assert load_runs("out")["bound"].tolist() == [900] and prepare(tmp_path, config).pending() == []


def test_a_hung_solve_is_ended_and_the_others_go_on(cluster, tmp_path):
    experiment = gated(tmp_path, "kill_after = 0.5")
    before = set(cluster.client.nthreads())
    assert [run["error"] for run in experiment.run(DaskExecutor(cluster.address))] == ["hung: no answer after 0.5 s"]
    assert len(experiment.pending()) == 1 and set(cluster.client.nthreads()) == before


def test_a_killed_driver_leaves_no_solve_running(cluster, tmp_path):
    experiment = gated(tmp_path)
    with driving(tmp_path, "--scheduler", cluster.address) as driver:
        solve = at_the_gate(tmp_path)
        wait_until(lambda: len(experiment.pending()) == 1)
        driver.kill()
    wait_until(lambda: has_ended(solve))


def test_the_run_of_a_killed_worker_is_done_elsewhere_and_counts_once(cluster, tmp_path):
    experiment = gated(tmp_path)
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(experiment.run, DaskExecutor(cluster.address))
            solve = at_the_gate(tmp_path)
            solve.parent().kill()
            wait_until(lambda: has_ended(solve))
        finally:
            (tmp_path / "open").touch()
    assert running.result() == [] and len((tmp_path / "out/runs.jsonl").read_text().splitlines()) == 6
    assert experiment.pending() == []
    cluster.wait_for(2)  # its nanny starts another


def test_a_worker_with_another_version_is_left_out_if_it_comes_late_and_else_refused(cluster, tmp_path, caplog):
    (tmp_path / "other/highspy-0.1.dist-info").mkdir(parents=True)
    (tmp_path / "other/highspy-0.1.dist-info/METADATA").write_text("Name: highspy\nVersion: 0.1\n")
    path = os.pathsep.join([str(tmp_path / "other"), os.environ.get("PYTHONPATH", "")])
    experiment = gated(tmp_path)
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(experiment.run, DaskExecutor(cluster.address))
            at_the_gate(tmp_path)
            stranger = cluster.add_worker("--no-nanny", env=os.environ | {"PYTHONPATH": path})
            wait_until(lambda: "is left out: highspy is 0.1 there" in caplog.text)
        finally:
            (tmp_path / "open").touch()
    assert running.result() == []
    again = gated(tmp_path, "seeds = [0, 1]")
    with pytest.raises(cd.InputError, match=r"the worker tcp://127\.0\.0\.1:\d+ is refused: highspy is 0\.1 there"):
        again.run(DaskExecutor(cluster.address))
    assert len(again.pending()) == 1
    stranger.kill()
    cluster.wait_for(2)


def test_without_a_scheduler_the_error_names_the_address(tmp_path, monkeypatch):
    monkeypatch.setattr(executor, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for address in ("127.0.0.1:{1}".format(*deaf.getsockname()), "nonsense://"):
            with pytest.raises(cd.InputError, match=f"no Dask scheduler answers at '{address}'"):
                gated(tmp_path).run(DaskExecutor(address))
