"""Today's plan, which may be for other trucks than those that now have freight."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from crossdock.errors import at
from crossdock.io.plans import PlanSource, is_json_file, read_plan, saved_in
from crossdock.io.tables.options import GivenNames, TableOptions
from crossdock.kind import kind_of
from crossdock.problems.base import Draft, Plan, Problem

if TYPE_CHECKING:
    from crossdock.problems.doors.loose import LoosePlan


def read_today(
    problem: Problem,
    source: PlanSource | LoosePlan,
    *,
    columns: GivenNames | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    hidden: str | None = None,
) -> Plan | LoosePlan:
    """Read a plan as `read_plan` does, but take one for a dock as it really is.

    It may have trucks without freight, lack trucks or a whole side, and have a truck at two doors. `solve` and `check`
    read their plans in this way themselves, so call this only to say how its table is read.

    Args:
        problem: The instance that the plan is to be compared on.
        source: As in `read_plan`. Only a table, or a result with names, can differ from the instance.
        columns: For a table, your own headings by field, such as `"truck=Trailer"`.
        encoding: For a CSV file, its encoding. By default it is detected.
        decimal: `point` or `comma`, for quantities of freight that leave the decimal mark open.
        hidden: `keep` or `skip`, for a workbook in which rows of the plan are hidden.

    Returns:
        What `read_plan` gives if the plan matches. Otherwise a `LoosePlan`, whose `notes` say what did not.

    Raises:
        InputError: The source cannot be read, it names a door that the truck's side does not have, or it gives none of
            the instance's trucks a door.

    Example:
        >>> import pandas as pd
        >>> problem = cd.DoorProblem([[20, 5]], [[8, 9]], 25, 20, origins=["Hull"], destinations=["York", "Ely"])
        >>> today = cd.read_today(problem, pd.DataFrame({"truck": ["Hull", "York"], "door": [0, 1]}))
        >>> today.outbound
        ((1,), ())
        >>> cd.solve(problem, start=today, max_moves=0).solution.outbound
        (1, 0)
    """
    if isinstance(source, Draft):
        return cast("LoosePlan", source)
    if is_json_file(source):
        with at(source):
            return read_today(problem, saved_in(problem, source))
    options = TableOptions(columns=columns, encoding=encoding, decimal=decimal, hidden=hidden)
    if draft := kind_of(problem).read_draft(problem, source, options):
        return cast("LoosePlan", draft)
    return read_plan(problem, source, columns=columns, encoding=encoding, decimal=decimal, hidden=hidden)
