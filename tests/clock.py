"""Clocks for runs, and a Ctrl-C, that do not depend on the machine's speed. `conftest.py` has them as fixtures."""

import itertools
import signal
import threading
from contextlib import contextmanager

import pytest

NEVER = 1e6
"""More seconds than any test waits."""


class Clock(threading.local):
    """It moves only when `now` is changed. Each thread has its own time, so that none can use up another's."""

    now = 0.0

    def run_out(self):
        """Pass every time limit."""
        self.now += NEVER


def stop_the_clock(monkeypatch):
    """Put every run on a `Clock`, and return that. A solver still gets the seconds that are left, as real ones."""
    clock = Clock()
    monkeypatch.setattr("crossdock.monitor._time_without_compiling", lambda: clock.now)
    return clock


def count_work_as_time(monkeypatch, seconds_a_look=0.01):
    """Let time pass only as a method asks whether it is halted, which a search then does after each iteration."""
    from crossdock.job import Job

    clock, halted = stop_the_clock(monkeypatch), Job.halted

    def look(job):
        clock.now += seconds_a_look
        return halted(job)

    monkeypatch.setattr(Job, "halted", look)
    monkeypatch.setattr("crossdock.heuristics.slices._MOST_GROWTH", 1)
    monkeypatch.setattr(
        "crossdock.methods.threads._POLL_SECONDS", NEVER
    )  # a slower kernel would be asked about more often


@contextmanager
def hearing_ctrl_c():
    """As in a terminal. A test that runs in the background ignores the signal."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def ctrl_c_at(owner, name, call=1):
    """Press Ctrl-C at this `call` of the function `name` of `owner`, counted from 1."""
    function, calls = getattr(owner, name), itertools.count(1)

    def pressing(*arguments, **keywords):
        if next(calls) == call:
            signal.raise_signal(signal.SIGINT)
        return function(*arguments, **keywords)

    with hearing_ctrl_c(), pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, pressing)
        yield
