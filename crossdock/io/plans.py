"""Plans as tables by name, or inside saved results."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import NamedTuple, TypedDict, TypeGuard, Unpack, overload

from crossdock.errors import InputError, at
from crossdock.io import guard
from crossdock.io.doors import plans as placements
from crossdock.io.doors import vocabulary as door_words
from crossdock.io.files import PathLike, as_path, read_text
from crossdock.io.flexible import plans as flexible_plans
from crossdock.io.results import result_from_dict, write_result
from crossdock.io.rows import plans as placings
from crossdock.io.rows import vocabulary as row_words
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.loading import Tables
from crossdock.io.tables.options import GivenNames, TableOptions
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import TABLES, Source
from crossdock.io.tables.table import Table
from crossdock.io.tables.writers import write_csv, write_workbook
from crossdock.io.trucks import plans as dockings
from crossdock.io.trucks import vocabulary as truck_words
from crossdock.io.versioned import parse_json
from crossdock.problems.base import Plan, Problem
from crossdock.problems.comparison import DockMove, Move, PositionMove
from crossdock.problems.doors.idle import with_idle_trucks
from crossdock.problems.doors.plan import DoorPlan
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.kinds import in_words
from crossdock.problems.routing.plan import RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import RowProblem
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.result import FORMAT, Result

PlanSource = Result | Mapping[str, object] | Source
"""All that `read_plan` finds a plan in."""

_OUR_SHEETS = {"plan", "moves", "summary"}


class _PlanTables(NamedTuple):
    """How the plans of one problem are read from tables, and written as tables."""

    reader: ModuleType
    """It has the functions `read_plan_table` and `plan_by_name`."""
    vocabulary: ModuleType
    """It has the headings `PLAN` and `FIELDS`."""
    move_headings: Sequence[str]
    """Of the sheet that lists what a plan changes."""


_PLAN_TABLES = {
    "doors": _PlanTables(placements, door_words, Move._fields),
    "trucks": _PlanTables(dockings, truck_words, DockMove._fields),
    "flexible": _PlanTables(flexible_plans, door_words, Move._fields),
    "rows": _PlanTables(placings, row_words, PositionMove._fields),
}
"""By the kind of problem. A plan for routing is no table."""


class _Reading(TypedDict, total=False):
    """The keywords of `read_plan`."""

    columns: GivenNames | None
    encoding: str | None
    decimal: str | None
    hidden: str | None


@overload
def read_plan(problem: DoorProblem, source: PlanSource, **reading: Unpack[_Reading]) -> DoorPlan: ...
@overload
def read_plan(problem: TruckProblem, source: PlanSource, **reading: Unpack[_Reading]) -> TruckPlan: ...
@overload
def read_plan(problem: RoutingProblem, source: PlanSource, **reading: Unpack[_Reading]) -> RoutingPlan: ...
@overload
def read_plan(problem: FlexibleProblem, source: PlanSource, **reading: Unpack[_Reading]) -> FlexiblePlan: ...
@overload
def read_plan(problem: RowProblem, source: PlanSource, **reading: Unpack[_Reading]) -> RowPlan: ...
@overload
def read_plan(problem: Problem, source: PlanSource, **reading: Unpack[_Reading]) -> Plan: ...
def read_plan(
    problem: Problem,
    source: PlanSource,
    *,
    columns: GivenNames | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    hidden: str | None = None,
) -> Plan:
    """Read a plan for an instance from a result, a mapping, a table or a file.

    The plan must be complete, and may only use the instance's own trucks and doors. It need not be feasible: `check`
    tells which rules it breaks. `read_today` takes a plan that does not match so well.

    Args:
        problem: The instance that the plan is for.
        source: One of the following.

            - A `Result`. If both it and the instance have names, trucks and doors are matched by name, so the
              instance's tables may have been sorted anew since. A flexible dock also takes the result of a plain one.
            - A plan, or a mapping like a saved result's `solution`, such as `{"inbound": [0, 1], "outbound": [1, 0]}`.
            - The path of a JSON file that holds a result or such a mapping.
            - A table, as a CSV file, a workbook or a DataFrame. For doors its columns are truck and door, and side
              where the names leave that open. It may also have a column of origins and one of destinations.
              A destination that splits has a row for each door, and further rows
              with the columns origin and quantity may share out its freight. For trucks with time windows the columns
              are truck and dock, and an empty dock turns the truck away. For a row layout they are truck and position.
              In a workbook, the sheet `plan` is read.

        columns: For a table, your own headings by field, such as `{"truck": "Trailer"}` or `"truck=Trailer"`.
        encoding: For a CSV file, its encoding, such as `cp1250`. By default it is detected.
        decimal: `point` or `comma`, for quantities of freight that leave the decimal mark open.
        hidden: `keep` or `skip`, for a workbook in which rows of the plan are hidden.

    Returns:
        A plan of the problem's own kind, in which trucks and doors are numbers from 0.

    Raises:
        InputError: The source cannot be read, holds no plan, or holds one that does not belong to this instance.

    Example:
        >>> problem = cd.generate("4x2S30")
        >>> plan = cd.read_plan(problem, {"inbound": [0, 0, 1, 1], "outbound": [1, 0, 1, 0]})
        >>> plan.inbound
        (0, 0, 1, 1)
    """
    if isinstance(source, Result):
        plan = _from_result(problem, source)
    elif isinstance(source, Mapping):
        plan = problem.plan(source)
    elif is_json_file(source):
        with at(source):
            return read_plan(problem, saved_in(problem, source))
    else:
        options = TableOptions(columns=columns, encoding=encoding, decimal=decimal, hidden=hidden)
        plan = _from_table(problem, source, options)
    problem.evaluate(plan)  # it raises the error for a plan of another shape
    return plan


def _from_result(problem: Problem, result: Result) -> Plan:
    """By name where both have names, so that a table may be sorted anew."""
    has_more_freedom = (result.problem, problem.kind) == (DoorProblem.kind, FlexibleProblem.kind)
    if result.problem != problem.kind and not has_more_freedom:
        raise InputError(
            f"this is a result for {in_words(result.problem)}, and the instance is {in_words(problem.kind)}"
        )
    if result.solution is None:
        raise InputError("this result holds no plan")
    if not (result.assignments and problem.named):
        return problem.plan(result.solution)
    plan: Plan = _PLAN_TABLES[problem.kind].reader.plan_by_name(problem, result)
    return plan


def is_json_file(source: PlanSource) -> TypeGuard[PathLike]:
    """Whether a plan's `source` is a file, and none of the kinds that hold tables."""
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() not in (*TABLES, ".txt")


def saved_in(problem: Problem, path: PathLike) -> Result | Plan:
    """The result, or the plan for `problem`, in the JSON file at `path`."""
    data = parse_json(read_text(as_path(path)))
    if "status" not in data:
        return problem.plan(data.get("solution", data))
    guard.allow_successor(as_path(path), FORMAT)
    return result_from_dict(data)


def _from_table(problem: Problem, source: Source, options: TableOptions) -> Plan:
    if problem.kind not in _PLAN_TABLES:
        raise InputError(f"a plan for {problem.kind} is a result, a mapping or a .json file, and no table")
    sheet, dialect = plan_sheet(problem, source, options)
    plan: Plan = _PLAN_TABLES[problem.kind].reader.read_plan_table(sheet, dialect, problem)
    return plan


def plan_sheet(problem: Problem, source: Source, options: TableOptions) -> tuple[Sheet, Dialect]:
    """The table in `source` with a plan for `problem`, and how it is read under these `options`."""
    vocabulary = _PLAN_TABLES[problem.kind].vocabulary
    table = Table("plan", vocabulary.PLAN, ["truck"])
    # A row of a plan that is named like a total counts, since its names are then looked up among the instance's.
    tables = Tables(source, [table], replace(options, totals="keep"), vocabulary.FIELDS)
    return tables.sheets["plan"], tables.dialect


def write_plan(problem: Problem, result: Result, path: PathLike, *, force: bool = False) -> None:
    """Save the plan of a result, by the names of its trucks and doors, as a file that `solve` and `check` take.

    The file is written whole or not at all. One of that name is replaced, and missing folders are made.

    Args:
        problem: The instance that was solved. It gives the names. Without names, trucks and doors are numbers from 0.
        result: What `solve` returned for it.
        path: The file, whose ending decides the format. `.csv` has one row for each truck at a door, and then the
            freight of any destination that splits. `.xlsx` has those rows as the sheet `plan`, the sheet `summary`,
            and the sheet `moves` if the result was compared with a start. `.json` has the whole result, as
            `write_result` saves it, and is the only format for routing.
        force: Whether to replace a read-only file, a workbook with other sheets, or a plan by a result that has none.
            A file that was read as an input is never replaced, unless both are results.

    Raises:
        InputError: The name has another ending, the file cannot be written or may not be replaced, or a table is asked
            for and the result has no plan for this instance.

    Example:
        >>> problem = cd.generate("4x2S30")
        >>> result = cd.solve(problem, "M20")
        >>> cd.write_plan(problem, result, "plan.csv")
        >>> cd.read_plan(problem, "plan.csv") == result.solution
        True
    """
    target = as_path(path)
    suffix = check_plan_file(problem, target, force)
    if suffix == ".json":
        write_result(result, target, force=force)
        return
    with at(target):
        rows = _plan_rows(problem, result)
    if suffix == ".csv":
        write_csv(target, rows)
    else:
        _write_plan_workbook(problem, result, rows, target)
    guard.allow_successor(target, suffix)


def _plan_rows(problem: Problem, result: Result) -> list[Sequence[object]]:
    """The header and the rows of the table that holds the plan of a `result`."""
    problem = with_idle_trucks(problem, result.idle)
    if isinstance(problem, FlexibleProblem):
        return flexible_plans.plan_rows(problem, read_plan(problem, result))
    if isinstance(problem, TruckProblem):
        return dockings.plan_rows(problem, read_plan(problem, result))
    assignments = problem.assignments(read_plan(problem, result))
    return [assignments[0]._fields, *assignments]


def _write_plan_workbook(problem: Problem, result: Result, rows: Sequence[Sequence[object]], path: Path) -> None:
    sheets = {"plan": rows}
    figures: dict[str, object] = {"status": result.status, "cost": result.objective, **result.parts}
    figures |= {"bound": result.bound, "gap": result.gap}
    if result.comparison:
        figures |= {"cost before": result.comparison.objective, "saving": result.comparison.saving}
        sheets["moves"] = [_PLAN_TABLES[problem.kind].move_headings, *result.comparison.moves]
    sheets["summary"] = [("figure", "value"), *figures.items()]
    write_workbook(path, sheets)


def check_plan_file(problem: Problem, path: Path, force: bool) -> str:
    """The ending of `path` in lower case, if a plan for `problem` may be written there with this `force`.

    Raises:
        InputError: The ending does not suit the problem, or the guard refuses the file.
    """
    suffix = path.suffix.lower()
    suffixes = (".json", ".csv", ".xlsx") if problem.kind in _PLAN_TABLES else (".json",)
    if suffix not in suffixes:
        raise InputError(f"{path}: the name of a plan's file must end in {', '.join(suffixes)}")
    guard.check([path], force, FORMAT if suffix == ".json" else suffix, _other_sheets if suffix == ".xlsx" else None)
    return suffix


def _other_sheets(path: Path) -> str:
    """What a plan would destroy in the workbook at `path`. It is not opened by our readers, since it is no input."""
    import openpyxl

    try:
        with path.open("rb") as file:
            sheets = openpyxl.load_workbook(file, read_only=True).sheetnames
    except Exception:  # it may have a password, or be damaged in any way
        return "cannot be opened, and may have other sheets" if path.stat().st_size else ""
    others = [name for name in sheets if name not in _OUR_SHEETS or "plan" not in sheets]
    return f"has other sheets than a plan's: {', '.join(others)}" if others else ""
