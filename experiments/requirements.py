"""The versions that a study ran with, in pip's form."""

import platform
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution, packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from crossdock import __version__
from crossdock.experiments.commit import commit
from crossdock.experiments.environment import version_of

_OPTIONAL = {"gurobi": "gurobipy", "cplex": "cplex", "xpress": "xpress", "cpsat": "ortools"}
"""By the solver or method that needs it, each package that is no dependency."""


def pinned(modules: Collection[str], words: str) -> str:
    """The text of a requirements file for crossdock's libraries, and for those of the `modules` that scripts import.

    `words` are those of the config, and tell which optional packages it needs.
    """
    waiting = ["crossdock", *(name for module in modules for name in _packages_by_module().get(module, ()))]
    waiting += [name for word, name in _OPTIONAL.items() if word in words.lower()]
    versions: dict[str, str] = {}
    while waiting:
        name = canonicalize_name(waiting.pop())
        with suppress(PackageNotFoundError):
            if name not in versions:
                versions[name], needs = _version_and_needs(name)
                waiting += needs
    versions.pop("crossdock", None)  # a package of that name on an index is somebody else's
    made_by = f"crossdock {__version__}" + (f" at commit {commit()}" if commit() else "")
    lines = [f"# With Python {platform.python_version()} and {made_by}, which is installed from its own repository."]
    return "\n".join([*lines, *(f"{name}=={versions[name]}" for name in sorted(versions))]) + "\n"


@cache
def _packages_by_module() -> Mapping[str, list[str]]:
    return packages_distributions()


@cache
def _version_and_needs(package: str) -> tuple[str, tuple[str, ...]]:
    found = distribution(package)
    needs = map(Requirement, found.requires or ())
    return found.version, tuple(need.name for need in needs if not need.marker or need.marker.evaluate({"extra": ""}))


def differences(text: str) -> list[str]:
    """The packages in a `text` from `pinned` that this machine lacks, or has in another version."""
    pins = [line.split("==", 1) for line in text.splitlines() if "==" in line and not line.startswith("#")]
    return [f"{name} {version}" for name, version in pins if version_of(name) != version.strip()]
