"""A small dock and a whole terminal, as tables that work as they are."""

from crossdock.io.doors.terminal_tables import terminal_tables
from crossdock.io.template import Template, TemplateTables

_DOORS: TemplateTables = {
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
TEMPLATES = {
    "doors": Template(_DOORS.copy, "{0} --start {0}", "{} --doors {} --rules {} --start {}"),
    "terminal": Template(terminal_tables, "{0} --start {0} --max-moves 10", "{} --doors {} --start {} --max-moves 10"),
}
