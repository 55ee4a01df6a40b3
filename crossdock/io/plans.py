"""Plans as tables by name, or inside saved results."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from crossdock.errors import InputError, at
from crossdock.io.doors import plans as placements
from crossdock.io.doors import vocabulary as door_words
from crossdock.io.files import PathLike, as_path, read_text
from crossdock.io.results import result_from_dict, write_result
from crossdock.io.tables.delimited import write_csv
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.source import TABLES, Source, load
from crossdock.io.trucks import plans as dockings
from crossdock.io.trucks import vocabulary as truck_words
from crossdock.io.versioned import parse_json
from crossdock.problems.base import Problem
from crossdock.problems.comparison import DockMove, Move
from crossdock.result import Result

_BY_NAME: dict[str, tuple[Any, Any, Sequence[str]]] = {
    "doors": (placements, door_words, Move._fields),
    "trucks": (dockings, truck_words, DockMove._fields),
}
"""The problems whose plans are tables too: their readers, their headings, and the headings of their moves."""


def read_plan(
    problem: Problem,
    source: Source,
    *,
    columns: Mapping[str, str] | str | None = None,
    encoding: str | None = None,
) -> Any:
    """The plan in a result, a mapping, a table (`side, truck, door` or `truck, dock`), or a file of any of these."""
    if isinstance(source, Result):
        plan = _from_result(problem, source)
    elif isinstance(source, Mapping):
        plan = problem.plan(source)
    elif isinstance(source, str | os.PathLike) and Path(source).suffix.lower() not in (*TABLES, ".txt"):
        with at(source):
            data = parse_json(read_text(as_path(source)))
            return read_plan(
                problem, result_from_dict(data) if "status" in data else problem.plan(data.get("solution", data))
            )
    elif problem.kind in _BY_NAME:
        reader, vocabulary, _ = _BY_NAME[problem.kind]
        dialect = Dialect.of(vocabulary.FIELDS, columns, encoding=encoding)
        sheet = load(source, ["plan"], dialect.columns_for(vocabulary.PLAN), encoding, {})["plan"]
        plan = reader.read_plan_table(sheet, dialect, problem)
    else:
        raise InputError(f"a plan for {problem.kind} is a result, a mapping or a .json file, and no table")
    problem.evaluate(plan)
    return plan


def _from_result(problem: Problem, result: Result) -> Any:
    """By name where both have names, so that a table may be sorted anew."""
    if result.problem != problem.kind:
        raise InputError(f"this is a result for {result.problem}, and the instance is one of {problem.kind}")
    if result.solution is None:
        raise InputError("this result holds no plan")
    if not (result.assignments and problem.named):
        return problem.plan(result.solution)
    return _BY_NAME[problem.kind][0].plan_by_name(problem, result.assignments)


def write_plan(problem: Problem, result: Result, path: PathLike) -> None:
    """As CSV, as an Excel workbook with the moves and a summary, or as JSON with the whole result."""
    target = as_path(path)
    suffix = plan_suffix(problem, target)
    if suffix == ".json":
        write_result(result, target)
        return
    with at(target):
        assignments = problem.assignments(read_plan(problem, result))
    rows = [assignments[0]._fields, *assignments]
    if suffix == ".csv":
        write_csv(target, rows)
        return
    from crossdock.io.tables.workbook import write_workbook

    figures: dict[str, object] = {"status": result.status, "cost": result.objective, **result.parts}
    figures |= {"bound": result.bound, "gap": result.gap}
    sheets: dict[str, Sequence[Sequence[object]]] = {"plan": rows}
    if result.comparison:
        figures |= {"cost before": result.comparison.objective, "saving": result.comparison.saving}
        sheets["moves"] = [_BY_NAME[problem.kind][2], *result.comparison.moves]
    write_workbook(target, sheets | {"summary": [("figure", "value"), *figures.items()]})


def plan_suffix(problem: Problem, path: Path) -> str:
    suffixes = (".json", ".csv", ".xlsx") if problem.kind in _BY_NAME else (".json",)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name of a plan's file must end in {', '.join(suffixes)}")
    return path.suffix.lower()
