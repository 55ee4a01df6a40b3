"""The commit that the running code is from, so that a report can name it."""

import json
import subprocess
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

import crossdock

_LETTERS = 7
_SOURCE_FOLDERS = ("crossdock", "experiments", "formulations", "heuristics", "relaxations")
_GIT_SECONDS = 10


@cache
def commit() -> str | None:
    """The short name of the commit of a clone or of an install from a git URL. None for any other install."""
    return commit_of_clone(Path(crossdock.__file__).parent.parent) or _commit_of_install()


def commit_of_clone(folder: Path) -> str | None:
    """The commit that is checked out in `folder`, with " (edited)" if its source files differ from it."""
    # An environment inside a user's own repository must not get that repository's commit.
    if not (folder / ".git").exists():
        return None
    head = _git(folder, "rev-parse", "HEAD")
    changes = _git(folder, "status", "--porcelain", "--", *_SOURCE_FOLDERS)
    if head is None or changes is None:
        return None
    if changes:
        return f"{head[:_LETTERS]} (edited)"
    return head[:_LETTERS]


def _git(folder: Path, *arguments: str) -> str | None:
    """What git prints, or None if it is missing or fails."""
    command = ["git", "--no-optional-locks", "-C", str(folder), *arguments]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, timeout=_GIT_SECONDS).stdout.strip()
    except (OSError, subprocess.SubprocessError):
        return None


def _commit_of_install() -> str | None:
    """Pip notes the commit when it installs from a git URL."""
    try:
        origin = json.loads(distribution("crossdock").read_text("direct_url.json") or "{}")
        return str(origin["vcs_info"]["commit_id"])[:_LETTERS]
    except (PackageNotFoundError, ValueError, LookupError):
        return None
