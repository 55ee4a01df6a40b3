"""After each fault, no finished run is lost or done twice, no process stays, and running again completes the table."""

import json
import os
import re
import signal
import sys
from contextlib import contextmanager

import psutil
import pytest
from pandas.testing import assert_frame_equal

import crossdock as cd
from tests.experiments.support import InProcess, at_the_gate, driving, gated, has_ended, table, wait_until


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    (folder / "open").touch()
    experiment = gated(folder)
    assert experiment.run(InProcess()) == []
    return table(experiment)


@contextmanager
def mid_run(folder, undisturbed, left):
    """The command has saved five runs and is in the sixth. After the fault, `left` runs must be left."""
    experiment, runs = gated(folder), folder / "out/runs.jsonl"
    with driving(folder) as driver:
        worker = at_the_gate(folder)
        wait_until(lambda: len(experiment.pending()) == 1)
        saved, family = runs.read_bytes(), driver.children(recursive=True)
        yield driver, worker
        wait_until(lambda: all(map(has_ended, [driver, *family])))
        assert not re.search("Traceback|Warning", driver.stderr.read())
    assert len(experiment.pending()) == left
    (folder / "open").touch()
    assert experiment.run(InProcess()) == []
    assert runs.read_bytes().startswith(saved) and sum(map(holds_a_result, runs.read_text().splitlines())) == 6
    assert_frame_equal(table(experiment), undisturbed)


def holds_a_result(line):
    try:
        return "result" in json.loads(line)
    except ValueError:
        return False


def test_the_driver_is_killed(tmp_path, undisturbed):
    with mid_run(tmp_path, undisturbed, left=1) as (driver, _):
        driver.kill()


def test_a_worker_is_killed(tmp_path, undisturbed):
    with mid_run(tmp_path, undisturbed, left=1) as (driver, worker):
        worker.kill()
        assert "the worker died with exit code -9" in driver.stderr.read() and driver.wait() == 1


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("send", [os.killpg, os.kill])
def test_ctrl_c_and_sigterm(tmp_path, undisturbed, send, number):
    with mid_run(tmp_path, undisturbed, left=1) as (driver, _):
        send(driver.pid, number)
        assert driver.wait(60) == 130 and "run again to resume" in driver.stderr.read()


@pytest.mark.skipif(sys.platform != "linux", reason="sets another process's limit")
def test_the_disk_fills_in_the_middle_of_a_record(tmp_path, undisturbed):
    with mid_run(tmp_path, undisturbed, left=1) as (driver, _):
        room = (tmp_path / "out/runs.jsonl").stat().st_size + 100
        driver.rlimit(psutil.RLIMIT_FSIZE, (room, room))
        (tmp_path / "open").touch()
        assert driver.wait(60) == 2 and "runs.jsonl: cannot be written" in driver.stderr.read()
        assert (tmp_path / "out/runs.jsonl").stat().st_size == room


def test_a_second_run_on_the_folder_is_refused_and_harms_nothing(tmp_path, undisturbed):
    with mid_run(tmp_path, undisturbed, left=0) as (driver, _):
        with pytest.raises(cd.InputError, match="another run is using this folder"):
            gated(tmp_path).run(InProcess())
        (tmp_path / "open").touch()
        assert driver.wait(60) == 0


def test_the_last_record_is_cut_in_half(tmp_path, undisturbed):
    (tmp_path / "open").touch()
    experiment, runs = gated(tmp_path), tmp_path / "out/runs.jsonl"
    experiment.run(InProcess())
    *whole, last = runs.read_text().splitlines(keepends=True)
    runs.write_text("".join(whole) + last[: len(last) // 2])
    assert [task.key for task in experiment.pending()] == [json.loads(last)["key"]]
    experiment.run(InProcess())
    assert sum(map(holds_a_result, runs.read_text().splitlines())) == 6
    assert_frame_equal(table(experiment), undisturbed)
