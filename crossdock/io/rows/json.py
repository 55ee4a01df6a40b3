"""A row layout problem as JSON."""

from collections.abc import Mapping

from crossdock.io.versioned import JsonValue, StrictObject, plain, validate
from crossdock.problems.rows.problem import RowProblem

FORMAT = "crossdock/rows"
VERSION = 1


class _File(StrictObject):
    """The keys of the file, which are the arguments of the problem."""

    name: str = ""
    flows: list[list[float]]
    rows: int
    spacing: float = 1.0
    trucks: list[str] | None = None


def parse(data: Mapping[str, JsonValue], name: str) -> RowProblem:
    """The problem in `data`, called `name` unless it has a name of its own. Raises an `InputError` for any fault."""
    file = validate(data, _File, FORMAT, VERSION)
    return RowProblem(file.flows, file.rows, file.name or name, spacing=file.spacing, trucks=file.trucks)


def dump(problem: RowProblem) -> dict[str, JsonValue]:
    """The keys and values that hold `problem` in a file, but for the format and its version."""
    data = {"name": problem.name, "rows": problem.rows, "spacing": plain(problem.spacing)}
    data["flows"] = plain(problem.flows)
    if problem.named:
        data["trucks"] = problem.trucks
    return data
