from pathlib import Path

import pytest

from tests.pages import blocks

TUTORIAL = Path(__file__).parents[2] / "docs/extending.md"


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """The tutorial's file, in a folder that is the present one."""
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "mine.py"
    path.write_text(next(text for _, file, text in blocks(TUTORIAL) if file == "mine.py"))
    return path
