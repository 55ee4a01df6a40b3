"""A small shift, as tables that work as they are."""

from crossdock.io.template import Template, TemplateTables

_TRUCKS: TemplateTables = {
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
TEMPLATES = {"trucks": Template(_TRUCKS.copy, "{0}", "{} --flows {} --docks {}")}
