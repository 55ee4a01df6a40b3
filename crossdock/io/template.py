"""Small tables that work as they are, for a planner to fill in."""

from collections.abc import Sequence
from pathlib import Path

from crossdock.errors import choose
from crossdock.io import guard
from crossdock.io.tables.writers import write_csv, write_workbook
from crossdock.io.terminal_tables import terminal_tables

_DOORS: dict[str, list[Sequence[object]]] = {
    "flows": [
        ("origin", "destination", "pallets"),
        ("Leeds", "Bristol", 14),
        ("Leeds", "Oxford", 6),
        ("Leeds", "York", 3),
        ("Derby", "Leeds", 9),
        ("Derby", "York", 12),
        ("Hull", "Bristol", 4),
        ("Hull", "Exeter", 11),
        ("Hull", "Oxford", 5),
        ("Dover", "Leeds", 8),
        ("Dover", "Norwich", 13),
        ("Crewe", "Exeter", 7),
        ("Crewe", "Oxford", 10),
        ("Luton", "Norwich", 6),
        ("Luton", "York", 5),
    ],
    "doors": [
        ("door", "side", "capacity", "x", "y", "max_trucks"),
        ("A1", "inbound", 42, 0, 20, 2),
        ("A2", "inbound", 42, 12, 20, 2),
        ("A3", "inbound", 42, 24, 20, 2),
        ("A4", "inbound", 42, 36, 20, 2),
        ("B1", "outbound", 42, 0, 0, None),
        ("B2", "outbound", 42, 12, 0, None),
        ("B3", "outbound", 42, 24, 0, None),
        ("B4", "outbound", 42, 36, 0, None),
    ],
    "rules": [
        ("truck", "door", "rule", "side"),
        ("Dover", "A4", "fixed", None),
        ("Leeds", "B1", "allowed", "outbound"),
        ("Leeds", "B4", "allowed", "outbound"),
        ("Hull", "A2", "forbidden", None),
    ],
    "today": [
        ("side", "truck", "door"),
        ("inbound", "Leeds", "A1"),
        ("inbound", "Derby", "A2"),
        ("inbound", "Hull", "A3"),
        ("inbound", "Dover", "A4"),
        ("inbound", "Crewe", "A2"),
        ("inbound", "Luton", "A1"),
        ("outbound", "Bristol", "B4"),
        ("outbound", "Oxford", "B3"),
        ("outbound", "York", "B4"),
        ("outbound", "Leeds", "B1"),
        ("outbound", "Exeter", "B1"),
        ("outbound", "Norwich", "B2"),
    ],
}
_TRUCKS: dict[str, list[Sequence[object]]] = {
    "trucks": [
        ("truck", "arrival", "departure"),
        ("Leeds", "21:40", "22:30"),
        ("Derby", "21:55", "22:50"),
        ("Hull", "22:10", "23:05"),
        ("Dover", "22:20", "23:20"),
        ("Bristol", "22:45", "23:50"),
        ("York", "23:15", "0:20"),
        ("Exeter", "0:05", "0:55"),
    ],
    "flows": [
        ("from", "to", "pallets", "penalty"),
        ("Leeds", "Bristol", 14, 10),
        ("Leeds", "York", 3, 10),
        ("Derby", "York", 12, 10),
        ("Derby", "Exeter", 9, 10),
        ("Hull", "Bristol", 4, 25),
        ("Hull", "Exeter", 11, 10),
        ("Dover", "York", 8, 10),
    ],
    "docks": [("from", "to", "minutes", "cost"), ("D1", "D2", 2, 1), ("D1", "D3", 5, 1), ("D2", "D3", 3, 2)],
}
TABLES = {"doors": _DOORS, "trucks": _TRUCKS}
"""By the kind of problem and the table's name, its rows."""


def write_template(target: Path, problem: str = "doors", *, force: bool = False) -> list[Path]:
    """Write the example tables of one problem.

    Args:
        target: A workbook, if the name ends in `.xlsx`, and else the folder for one CSV file a table.
        problem: `doors` or `trucks`; or `terminal`, for a generated dock of realistic size with dated shipments.
        force: Whether to replace files that exist.

    Returns:
        The files that were written.

    Raises:
        InputError: There is no such problem, or one of the files exists already or cannot be written.
    """
    problem = choose(problem, [*TABLES, "terminal"], "problem")
    tables = TABLES[problem] if problem in TABLES else terminal_tables()
    is_workbook = target.suffix.lower() == ".xlsx"
    paths = [target] if is_workbook else [target / f"{name}.csv" for name in tables]
    guard.check(paths, force, loss=lambda _: "exists already")
    if is_workbook:
        sheets = dict(tables)
        if "today" in sheets:  # `read_plan` looks for the sheet `plan`
            sheets["plan"] = sheets.pop("today")
        write_workbook(target, sheets)
    else:
        for path, rows in zip(paths, tables.values(), strict=True):
            write_csv(path, rows)
    return paths
