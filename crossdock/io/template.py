"""Example tables, for a planner to fill in."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from crossdock.io import guard
from crossdock.io.tables.writers import write_csv, write_workbook

TemplateTables = dict[str, list[Sequence[object]]]
"""By a table's name, its rows."""


class Template(NamedTuple):
    """The tables of one instance."""

    tables: Callable[[], TemplateTables]
    """Makes them."""
    solve_a_workbook: str
    """The arguments of `crossdock solve`, with a place for the workbook's path."""
    solve_csv_files: str
    """The same with a place for each table's file, in their order."""

    def write(self, target: Path, force: bool = False) -> list[Path]:
        """Write the tables, and return their files.

        Args:
            target: A workbook, if the name ends in `.xlsx`, and else the folder for one CSV file a table.
            force: Whether to replace files that exist.
        """
        tables = self.tables()
        is_workbook = target.suffix.lower() == ".xlsx"
        paths = [target] if is_workbook else [target / f"{name}.csv" for name in tables]
        guard.check(paths, force, loss=lambda _: "exists already")
        if is_workbook:
            if "today" in tables:  # `read_plan` looks for the sheet `plan`
                tables["plan"] = tables.pop("today")
            write_workbook(target, tables)
        else:
            for path, rows in zip(paths, tables.values(), strict=True):
                write_csv(path, rows)
        return paths
