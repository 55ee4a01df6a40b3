"""What a kind of problem provides to have its plans as tables."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.loading import Tables
from crossdock.io.tables.options import TableOptions
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.source import Source
from crossdock.io.tables.table import Table
from crossdock.kind import AnyProblem
from crossdock.problems.base import Plan, Problem
from crossdock.result import Result


def rows_by_name(problem: Problem, plan: Plan) -> list[Sequence[object]]:
    """A header, and a row for each assignment of a `plan` for `problem`."""
    assignments = problem.assignments(plan)
    return [assignments[0]._fields, *assignments]


class PlanTables(NamedTuple):
    """How the plans of one kind are read by name, and written as tables."""

    headings: Mapping[str, str]
    """By field, the other words for it. One field is `truck`."""
    fields: Sequence[str]
    """All that `--columns` may name for this kind's tables."""
    from_sheet: Callable[[Sheet, Dialect, AnyProblem], Plan]
    """Reads a table."""
    from_result: Callable[[AnyProblem, Result], Plan]
    """Reads the assignments of a result."""
    rows: Callable[..., list[Sequence[object]]] = rows_by_name
    """From the problem and the plan, the header and the rows."""

    def sheet(self, source: Source, options: TableOptions) -> tuple[Sheet, Dialect]:
        """The table of a plan in `source`, and how it is read under these `options`."""
        # A row that is named like a total counts, since its names are then looked up among the instance's.
        options = replace(options, totals="keep")
        tables = Tables(source, [Table("plan", self.headings, ["truck"])], options, self.fields)
        return tables.sheets["plan"], tables.dialect
