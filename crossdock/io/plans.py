"""Plans as tables by name, or inside saved results."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from crossdock.errors import InputError, at
from crossdock.io.files import PathLike, as_path, read_text
from crossdock.io.planner import vocabulary
from crossdock.io.planner.placements import Directory, read_plan_table
from crossdock.io.results import result_from_dict, write_result
from crossdock.io.tables.delimited import write_csv
from crossdock.io.tables.source import TABLES, Dialect, Source, load
from crossdock.io.versioned import parse_json
from crossdock.problems.doors.comparison import Assignment, Move, assignments_of
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.result import Result

PLAN_SUFFIXES = (".json", ".csv", ".xlsx")


def read_plan(
    problem: DoorProblem,
    source: Source,
    *,
    columns: Mapping[str, str] | str | None = None,
    encoding: str | None = None,
) -> DoorPlan:
    """The plan in a result, a mapping, a table `side, truck, door`, or a file of any of these."""
    if isinstance(source, Result):
        plan = _from_result(problem, source)
    elif isinstance(source, Mapping):
        plan = DoorPlan.of(source)
    elif isinstance(source, str | os.PathLike) and Path(source).suffix.lower() not in (*TABLES, ".txt"):
        with at(source):
            data = parse_json(read_text(as_path(source)))
            return read_plan(
                problem, result_from_dict(data) if "status" in data else DoorPlan.of(data.get("solution", data))
            )
    else:
        dialect = Dialect.of(vocabulary.FIELDS, columns, None, encoding)
        sheet = load(source, ["plan"], dialect.columns_for(vocabulary.PLAN), encoding)["plan"]
        plan = read_plan_table(sheet, dialect, problem)
    problem.evaluate(plan)
    return plan


def _from_result(problem: DoorProblem, result: Result) -> DoorPlan:
    """By name where both have names, so that a shipment list may be sorted anew."""
    if result.solution is None:
        raise InputError("this result holds no plan")
    if not (result.assignments and problem.named):
        return result.solution
    directory = Directory(problem)
    return directory.plan(directory.find(*assignment) for assignment in result.assignments)


def write_plan(problem: DoorProblem, result: Result, path: PathLike) -> None:
    """As CSV, as an Excel workbook with the moves and a summary, or as JSON with the whole result."""
    target = as_path(path)
    suffix = plan_suffix(target)
    if suffix == ".json":
        write_result(result, target)
        return
    with at(target):
        rows = [Assignment._fields, *assignments_of(problem, read_plan(problem, result))]
    if suffix == ".csv":
        write_csv(target, rows)
        return
    from crossdock.io.tables.workbook import write_workbook

    figures: dict[str, object] = {
        "status": result.status,
        "cost": result.objective,
        "bound": result.bound,
        "gap": result.gap,
    }
    sheets: dict[str, Sequence[Sequence[object]]] = {"plan": rows}
    if result.comparison:
        figures |= {"cost before": result.comparison.objective, "saving": result.comparison.saving}
        sheets["moves"] = [Move._fields, *result.comparison.moves]
    write_workbook(target, sheets | {"summary": [("figure", "value"), *figures.items()]})


def plan_suffix(path: Path) -> str:
    if path.suffix.lower() not in PLAN_SUFFIXES:
        raise InputError(f"{path}: the name of a plan's file must end in {', '.join(PLAN_SUFFIXES)}")
    return path.suffix.lower()
