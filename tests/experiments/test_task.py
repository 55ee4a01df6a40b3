import pytest

from crossdock.experiments.task import execute
from crossdock.job import Outcome
from crossdock.methods import BOUNDS, Method
from tests.experiments.support import prepare

MOMENTS = [{"seconds": step / 1000, "step": step} for step in range(1000)]


def saved_history(folder, monkeypatch, history):
    method = Method(lambda problem, job, parameters: Outcome("solved", bound=0.0, details={"history": history}), "")
    monkeypatch.setitem(BOUNDS, "mine", method)
    (task,) = prepare(folder, '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "mine"').tasks
    return execute(task)["result"]["details"]["history"]


def test_any_methods_history_of_moments_is_thinned_and_keeps_its_end(tmp_path, monkeypatch):
    saved = saved_history(tmp_path, monkeypatch, MOMENTS)
    assert 10 < len(saved) < 50 and saved[-1] == MOMENTS[-1]


@pytest.mark.parametrize("history", ["long", [], [1, 1, 1], [{"step": 1}] * 3, [{"seconds": -1}] * 3])
def test_another_history_is_saved_as_it_is(tmp_path, monkeypatch, history):
    assert saved_history(tmp_path, monkeypatch, history) == history


def test_multipliers_are_saved_only_if_the_config_asks(tmp_path):
    config = '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "lagrangian"\niterations = 2\n'
    (plain,), (whole,) = (prepare(tmp_path, config + more).tasks for more in ("", "save_multipliers = true"))
    assert plain.key != whole.key
    assert "multipliers" not in execute(plain)["result"]["details"]
    assert len(execute(whole)["result"]["details"]["multipliers"]) == 32
