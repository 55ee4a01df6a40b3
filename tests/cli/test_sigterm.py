"""SIGTERM saves what Ctrl-C saves. The experiments' own tests have it for `run`."""

import signal

import pandas as pd
import pytest

import crossdock as cd
from tests.experiments.support import started, wait_until

ENDLESS = """
import time
from pathlib import Path
import crossdock as cd

def until_stopped(answer):
    yield answer
    Path("working").touch()
    while True:
        time.sleep(0.01)
        yield None

plan = cd.heuristic(lambda problem, job: until_stopped(cd.solve(problem, "M20").solution))
bound = cd.lower_bound(lambda problem, job: until_stopped(7))
"""


def terminated(folder, *arguments):
    """The exit code of a command that gets SIGTERM in the middle of its work."""
    (folder / "m.py").write_text(ENDLESS)
    with started(folder, "crossdock", *arguments, "--time-limit", 9999) as command:
        wait_until((folder / "working").exists)
        command.terminate()
        return command.wait(120)


def test_solve_saves_its_plan(tmp_path):
    assert terminated(tmp_path, "solve", "Gen_4x2S30", "--method", "m.py:plan", "--out", "r.json") == 130
    result = cd.read_result(tmp_path / "r.json")
    assert result.stop == "interrupted" and result.solution


def test_gaps_saves_its_table(tmp_path):
    assert (
        terminated(tmp_path, "gaps", "Gen_4x2S30", "--bounds", "m.py:bound", "--upper", 9999, "--out", "g.csv") == 130
    )
    assert 7 in pd.read_csv(tmp_path / "g.csv")["bound"].tolist()


@pytest.mark.parametrize("on_ctrl_c", [signal.default_int_handler, signal.SIG_IGN], ids=["terminal", "background"])
def test_the_two_signals_that_timeout_sends_are_one_request(monkeypatch, on_ctrl_c):
    from crossdock import monitor

    monkeypatch.setattr(monitor.time, "monotonic", lambda: 0.0)
    before = signal.signal(signal.SIGINT, on_ctrl_c), signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with (run := monitor.Monitor()).catching_interrupts():
            signal.raise_signal(signal.SIGTERM)
            signal.raise_signal(signal.SIGTERM)
            assert run.interrupted
            monkeypatch.setattr(monitor.time, "monotonic", lambda: 5.0)
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGINT, before[0])
        signal.signal(signal.SIGTERM, before[1])
