"""A flexible dock as JSON: the keys of a plain dock, and its two freedoms."""

from collections.abc import Mapping

from pydantic import Field

from crossdock.io.doors import json as plain
from crossdock.io.versioned import JsonValue, validate
from crossdock.problems.flexible.problem import FlexibleProblem

FORMAT = "crossdock/flexible"
VERSION = 1


class _File(plain.DockFile):
    either: list[list[int]] = Field(default_factory=list)
    split: bool = False


def parse(data: Mapping[str, JsonValue], name: str) -> FlexibleProblem:
    """The problem in `data`, called `name` unless it has a name of its own. Raises an `InputError` for any fault."""
    file = validate(data, _File, FORMAT, VERSION)
    return FlexibleProblem(plain.dock_in(file, name), either=file.either, split=file.split)


def dump(problem: FlexibleProblem) -> dict[str, JsonValue]:
    """The keys and values that hold `problem` in a file, but for the format and its version."""
    return plain.dock_keys(problem.dock) | {"either": problem.either, "split": problem.split}
