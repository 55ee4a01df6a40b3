"""Plans as tables by name, or inside saved results."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeGuard, cast

from crossdock.errors import InputError, at
from crossdock.io import guard
from crossdock.io.files import TABLES, PathLike, as_path, read_text
from crossdock.io.results import result_from_dict, write_result
from crossdock.io.tables.options import GivenNames, TableOptions
from crossdock.io.tables.writers import write_csv, write_workbook
from crossdock.io.versioned import parse_json
from crossdock.kind import KINDS, kind_of
from crossdock.problems.base import Plan, PlanT, Problem
from crossdock.result import FORMAT, Result

if TYPE_CHECKING:
    from crossdock.io.plan_tables import PlanTables
    from crossdock.io.tables.source import Source

PlanSource: TypeAlias = "Result | Mapping[str, object] | Source"
"""All that `read_plan` finds a plan in."""

_OUR_SHEETS = {"plan", "moves", "summary"}


def read_plan(
    problem: Problem[PlanT],
    source: PlanSource,
    *,
    columns: GivenNames | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    hidden: str | None = None,
) -> PlanT:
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
              are truck and dock, and an empty dock turns the truck away. A schedule also needs start. For a row layout
              they are truck and position. In a workbook, the sheet `plan` is read.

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
        tables = _tables_of(problem)
        plan = tables.from_sheet(*tables.sheet(source, options), problem)
    problem.evaluate(plan)  # it raises the error for a plan of another shape
    return cast(PlanT, plan)


def _from_result(problem: Problem, result: Result) -> Plan:
    """By name where both have names, so that a table may be sorted anew."""
    kind = kind_of(problem)
    if result.problem not in (kind.name, kind.takes_plans_of):
        raise InputError(f"this is a result for {KINDS[result.problem].in_words}, and the instance is {kind.in_words}")
    if result.solution is None:
        raise InputError("this result holds no plan")
    tables = kind.plan_tables() if result.assignments and problem.named else None
    return tables.from_result(problem, result) if tables else problem.plan(result.solution)


def _tables_of(problem: Problem) -> PlanTables:
    tables = kind_of(problem).plan_tables()
    if tables is None:
        raise InputError(f"a plan for {problem.kind} is a result, a mapping or a .json file, and no table")
    return tables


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
        problem = problem.with_idle_trucks(result.idle)
        rows = _tables_of(problem).rows(problem, read_plan(problem, result))
    if suffix == ".csv":
        write_csv(target, rows)
    else:
        _write_plan_workbook(problem, result, rows, target)
    guard.allow_successor(target, suffix)


def _write_plan_workbook(problem: Problem, result: Result, rows: Sequence[Sequence[object]], path: Path) -> None:
    sheets = {"plan": rows}
    figures: dict[str, object] = {"status": result.status, "cost": result.objective, **result.parts}
    figures |= {"bound": result.bound, "gap": result.gap}
    naming = kind_of(problem).naming
    if result.comparison and naming:
        figures |= {"cost before": result.comparison.objective, "saving": result.comparison.saving}
        sheets["moves"] = [naming.move._fields, *result.comparison.moves]
    sheets["summary"] = [("figure", "value"), *figures.items()]
    write_workbook(path, sheets)


def check_plan_file(problem: Problem, path: Path, force: bool) -> str:
    """The ending of `path` in lower case, if a plan for `problem` may be written there with this `force`.

    Raises:
        InputError: The ending does not suit the problem, or the guard refuses the file.
    """
    suffix = path.suffix.lower()
    has_tables = suffix != ".json" and kind_of(problem).plan_tables() is not None
    suffixes = (".json", ".csv", ".xlsx") if has_tables else (".json",)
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
