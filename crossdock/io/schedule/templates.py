"""A small shift of trucks that may wait, as tables that work as they are."""

from crossdock.io.template import Template, TemplateTables

_SCHEDULE: TemplateTables = {
    "trucks": [
        ("truck", "side", "arrival", "duration", "departure", "latest"),
        ("Leeds", "inbound", "6:00", 40, "7:00", ""),
        ("Derby", "inbound", "6:05", 30, "7:00", ""),
        ("Hull", "inbound", "6:10", 25, "7:10", ""),
        ("Dover", "inbound", "7:20", 35, "8:15", ""),
        ("Bristol", "outbound", "6:30", 30, "7:30", "7:50"),
        ("York", "outbound", "6:45", 35, "7:45", "8:10"),
        ("Exeter", "outbound", "7:00", 30, "8:20", "8:45"),
    ],
    "flows": [
        ("from", "to", "pallets", "penalty"),
        ("Leeds", "Bristol", 14, 10),
        ("Leeds", "York", 3, 10),
        ("Derby", "York", 12, 10),
        ("Derby", "Exeter", 9, 10),
        ("Hull", "Bristol", 4, 25),
        ("Dover", "Exeter", 11, 10),
        ("Dover", "York", 2, 10),
    ],
    "docks": [
        ("from", "to", "minutes"),
        ("In1", "Out1", 3),
        ("In1", "Out2", 5),
        ("In2", "Out1", 5),
        ("In2", "Out2", 3),
    ],
}
TEMPLATES = {"schedule": Template(_SCHEDULE.copy, "{0}", "{} --flows {} --docks {}")}
