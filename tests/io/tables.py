"""Writing small tables into the current folder, and reading them as a dock or a shift."""

import re
import shlex
from pathlib import Path

import pytest

import crossdock as cd

TRUCKS = "truck,arrival,departure/1,8:00,9:00/2,9:00,10:00/3,9:30,11:00"


def save(name, text):
    """In `text`, a slash that has no backslash before it ends a row."""
    Path(name).write_text(re.sub(r"(?<!\\)/", "\n", text).replace("\\/", "/") + "\n", encoding="utf-8")
    return name


def dock(flows, **options):
    """Two doors a side, unless a table gives the doors."""
    if not options.keys() & {"doors", "distances"}:
        options = {"inbound_doors": 2, "outbound_doors": 2} | options
    if "max_trucks" not in options:
        options["slack"] = 100
    return cd.read(save("flows.csv", flows) if isinstance(flows, str) else flows, **options)


def shift(trucks=TRUCKS, flows="from,to,pallets/1,2,5", docks="dock/D1/D2", **options):
    tables = {"flows": save("flows.csv", flows), "docks": save("docks.csv", docks)}
    return cd.read(save("trucks.csv", trucks), **tables, penalty=10, **options)


def names(problem):
    """The origins and the destinations, each as one text."""
    return " ".join(problem.inbound.truck_names), " ".join(problem.outbound.truck_names)


def one_truck_a_door(doors):
    return ["--shape", "I", "--inbound-doors", doors, "--outbound-doors", doors, "--max-trucks", 1]


def refusal(read, *arguments, **options):
    """The message with which `read` refuses these arguments."""
    with pytest.raises(cd.InputError) as raised:
        read(*arguments, **options)
    return str(raised.value)


def offered(message, flag):
    """The values that a message offers for a flag, as a shell would pass them on."""
    return [shlex.split(value)[0] for value in re.findall(rf"--{flag} ('[^']*'|[^\s.;]+)", str(message))]
