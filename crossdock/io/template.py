"""Small tables that work as they are, for a planner to fill in."""

from collections.abc import Sequence
from pathlib import Path

from crossdock.errors import InputError, choose
from crossdock.io.tables.delimited import write_csv
from crossdock.io.tables.workbook import write_workbook

_SHIPMENTS = {
    "Leeds": {"Bristol": 14, "Oxford": 6, "York": 3},
    "Derby": {"Leeds": 9, "York": 12},
    "Hull": {"Bristol": 4, "Exeter": 11, "Oxford": 5},
    "Dover": {"Leeds": 8, "Norwich": 13},
    "Crewe": {"Exeter": 7, "Oxford": 10},
    "Luton": {"Norwich": 6, "York": 5},
}
_TODAY = {
    "inbound": {"Leeds": "A1", "Derby": "A2", "Hull": "A3", "Dover": "A4", "Crewe": "A2", "Luton": "A1"},
    "outbound": {"Bristol": "B4", "Oxford": "B3", "York": "B4", "Leeds": "B1", "Exeter": "B1", "Norwich": "B2"},
}

_DOORS: dict[str, list[Sequence[object]]] = {
    "flows": [
        ("origin", "destination", "pallets"),
        *((origin, *shipment) for origin, shipments in _SHIPMENTS.items() for shipment in shipments.items()),
    ],
    "doors": [
        ("door", "side", "capacity", "x", "y", "max_trucks"),
        *((f"A{door + 1}", "inbound", 42, 12 * door, 20, 2) for door in range(4)),
        *((f"B{door + 1}", "outbound", 42, 12 * door, 0, None) for door in range(4)),
    ],
    "rules": [
        ("truck", "door", "rule", "side"),
        ("Dover", "A4", "fixed", None),
        ("Leeds", "B1", "allowed", "outbound"),
        ("Leeds", "B4", "allowed", "outbound"),
        ("Hull", "A2", "forbidden", None),
    ],
    "today": [("side", "truck", "door"), *((side, *pair) for side, own in _TODAY.items() for pair in own.items())],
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


def write_template(target: Path, problem: str = "doors") -> list[Path]:
    """One workbook if the name ends in .xlsx, and else CSV files in that folder. Nothing is overwritten."""
    tables = TABLES[choose(problem, TABLES, "problem")]
    is_workbook = target.suffix.lower() == ".xlsx"
    paths = [target] if is_workbook else [target / f"{name}.csv" for name in tables]
    for path in paths:
        if path.exists():
            raise InputError(f"{path}: exists already, and a template overwrites nothing")
    if is_workbook:
        write_workbook(target, {"plan" if name == "today" else name: rows for name, rows in tables.items()})
    else:
        for path, rows in zip(paths, tables.values(), strict=True):
            write_csv(path, rows)
    return paths
