import subprocess

from crossdock.experiments import runner
from crossdock.experiments.commit import commit_of_clone
from tests.experiments.support import InProcess, prepare


def git(folder, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]
    done = subprocess.run(["git", *identity, *arguments], cwd=folder, check=True, capture_output=True, text=True)
    return done.stdout.strip()


def test_a_clone_has_its_commit_and_says_when_its_source_is_edited(tmp_path):
    (tmp_path / "heuristics").mkdir()
    (tmp_path / "heuristics/search.py").write_text("steps = 1\n")
    assert commit_of_clone(tmp_path) is None
    git(tmp_path, "init")
    git(tmp_path, "add", ".")
    git(tmp_path, "commit", "-m", "First")
    head = git(tmp_path, "rev-parse", "HEAD")[:7]
    (tmp_path / "notes.md").write_text("This is no source code.\n")
    assert commit_of_clone(tmp_path) == head
    assert commit_of_clone(tmp_path / "heuristics") is None  # as for an environment inside someone's repository
    (tmp_path / "heuristics/search.py").write_text("steps = 2\n")
    assert commit_of_clone(tmp_path) == f"{head} (edited)"


def test_each_run_is_saved_with_its_commit_which_does_not_make_it_stale(tmp_path, monkeypatch):
    config = '[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "M20"\n'
    monkeypatch.setattr(runner, "commit", lambda: "abc1234")
    experiment = prepare(tmp_path, config)
    experiment.run(InProcess())
    assert [record["commit"] for record in experiment.store.records().values()] == ["abc1234"]
    monkeypatch.setattr(runner, "commit", lambda: "def5678")
    assert prepare(tmp_path, config).pending() == []
