"""The INSTANCE argument, with the flags that describe a planner's dock, for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from crossdock.cli.options import Variants, flag, switch
from crossdock.cli.topics import DOORS, TABLES, TRUCKS

if TYPE_CHECKING:
    from crossdock.problems.base import Plan, Problem
    from crossdock.problems.doors.loose import LoosePlan

_FlagValue = Any
"""What Typer has parsed for a flag: a value of the type that `_FLAGS` gives it, or None."""

_FLAGS = {
    "columns": (
        str,
        flag(
            TABLES,
            "FIELD=HEADING,...",
            "Name your own headings, as in origin=Shipper,quantity=Pallets. quantity=1 counts rows, and "
            "capacity=none says that no column has it.",
        ),
    ),
    "sheet": (
        str,
        flag(TABLES, "NAME", "Read this sheet of a workbook. For several tables, write flows=March,doors=Layout."),
    ),
    "layout": (
        str,
        flag(
            TABLES,
            "list|matrix",
            "Say how a table is laid out, where it does not show it. For several, write flows=list,distances=matrix.",
        ),
    ),
    "where": (
        list[str],
        flag(
            TABLES,
            "COLUMN=VALUE",
            "Read only the rows of a list with this value, or with != any other. Repeat the flag for several.",
        ),
    ),
    "totals": (str, flag(TABLES, "keep|skip", "Say whether rows and columns that may be totals or averages count.")),
    "names": (str, flag(TABLES, "merge|exact", "Say whether names such as Leeds and LEEDS are one truck or two.")),
    "hidden": (str, flag(TABLES, "keep|skip", "Say whether the hidden rows of a workbook count.")),
    "dates": (str, flag(TABLES, "dmy|mdy", "Say whether the day or the month comes first, where dates leave it open.")),
    "since": (str, flag(TABLES, "DATE", "Count only the shipments of this day and later ones, as in 2026-03-01.")),
    "until": (str, flag(TABLES, "DATE", "Count only the shipments of this day and earlier ones.")),
    "scenarios": (
        str,
        flag(
            TABLES, "day|week", "Take each day or week as a scenario for --variant robust, and their mean as the flows."
        ),
    ),
    "decimal": (str, flag(TABLES, "point|comma", "Name the decimal mark, where the numbers leave it open.")),
    "encoding": (str, flag(TABLES, "NAME", "Read text tables in this encoding, such as cp1250.")),
    "doors": (Path, flag(DOORS, "FILE", "Read the doors from this table: door, side, capacity, x, y, max_trucks.")),
    "distances": (Path, flag(DOORS, "FILE", "Read the distances between doors from this list or matrix.")),
    "rules": (
        Path,
        flag(DOORS, "FILE", "Read the rules from this table: truck, door, rule, side. A shift has dock for door."),
    ),
    "shape": (
        str,
        flag(
            DOORS,
            "I|L|U|T",
            "Lay the doors out in this shape: for flows without a table of doors, or anew for a benchmark's dock.",
        ),
    ),
    "inbound_doors": (int, flag(DOORS, "N", "Give the shape this many inbound doors.")),
    "outbound_doors": (int, flag(DOORS, "N", "Give the shape this many outbound doors.")),
    "spacing": (float, flag(DOORS, "DISTANCE", "Put the shape's doors this far apart. The default is 1.")),
    "width": (
        float,
        flag(DOORS, "DISTANCE", "Make the shape this wide, from wall to wall. The default is 8 spacings."),
    ),
    "capacity": (float, flag(DOORS, "AMOUNT", "Let every door hold this much. In a shift, it limits the storage.")),
    "slack": (
        float,
        flag(
            DOORS, "PERCENT", "In place of --capacity, let a side's doors together hold this much more than all flow."
        ),
    ),
    "max_trucks": (int, flag(DOORS, "N", "Put at most this many trucks at any door.")),
    "split": (bool, switch(DOORS, "--split", "Give a destination as many outbound doors as its volume needs.")),
    "either": (bool, switch(DOORS, "--either", "Let every door serve either direction, whichever side it has.")),
    "own_volumes": (
        bool,
        switch(
            DOORS,
            "--own-volumes",
            "Take the totals in a benchmark's text file as volumes, whatever the flows add up to.",
        ),
    ),
    "rows": (
        int,
        flag(DOORS, "N", "Read a row layout: a straight dock with N doors at each position, and one truck a door."),
    ),
    "trucks": (
        Path,
        flag(
            TRUCKS,
            "FILE",
            "Read the trucks from this table: truck, arrival, departure, type, penalty. With a duration they may wait, "
            "and may have a latest departure and a side.",
        ),
    ),
    "flows": (Path, flag(TRUCKS, "FILE", "Read the flows from this table: from, to, pallets, penalty.")),
    "docks": (
        Path,
        flag(
            TRUCKS,
            "FILE",
            "Read the docks from this table: from, to, minutes, cost; or dock, type, x, y. Or give their number.",
        ),
    ),
    "penalty": (
        float,
        flag(
            TRUCKS,
            "COST",
            "Charge this for a pallet left behind, or without flows for a truck, where the tables give no penalty.",
        ),
    ),
    "speed": (float, flag(TRUCKS, "DISTANCE", "Move freight this far in a minute, between docks that have x and y.")),
    "match": (
        list[str],
        flag(
            TRUCKS,
            "COLUMN",
            "Give a truck only a dock with its own value in this column of both tables. Repeat the flag for several.",
        ),
    ),
    "at_most": (
        list[str],
        flag(
            TRUCKS,
            "COLUMN=COLUMN",
            "Give a truck only a dock that is large enough, as in length=max_length. Repeat the flag for several.",
        ),
    ),
    "buffer": (float, flag(TRUCKS, "MINUTES", "Keep a dock empty for this long between two trucks.")),
    "trip_load": (
        float,
        flag(TRUCKS, "PALLETS", "For trucks that may wait, add a trip to a transfer for each full load of this size."),
    ),
    "times": (
        str,
        flag(TRUCKS, "FORM", "Read times that are plain numbers as hhmm, excel, seconds, minutes or hours."),
    ),
    "day_starts": (str, flag(TRUCKS, "HH:MM", "Where times have no dates, put those before this on the next day.")),
    "objective": (
        str,
        flag(
            TRUCKS,
            "daquin|miao|gelareh",
            "Charge a transfer for each flow (daquin, the default), for every pair of docked trucks (miao), "
            "or only where it pays and is in time (gelareh).",
        ),
    ),
}
"""The keywords of `crossdock.read`, each with the type of its value and its flag."""

_FOR_PLANS = ("columns", "encoding", "decimal", "hidden")
"""Those that also say how the table of a plan is read."""

_ONE_INSTANCE = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="An instance's file or name (SetA_8x4S5, data_10_3_0, Gen_8x4S5), or a planner's table or workbook.",
    ),
]
_SEVERAL_INSTANCES = Annotated[
    list[str],
    typer.Argument(
        metavar="INSTANCE...", help="Instances' files or names, planners' tables, or a pattern such as 'SetA_8x4*'."
    ),
]


@dataclass(frozen=True)
class Instance:
    """An instance as the command line names it. It has not been read yet."""

    source: str
    """Its file or its name."""
    flags: dict[str, _FlagValue]
    """The keywords for `crossdock.read`. Those that were not given are None."""
    variants: tuple[str, ...] = ()
    """Those that `--variant` names."""
    is_from_a_pattern: bool = False
    """Whether a pattern matched it."""

    def read(self) -> "Problem":
        """Read the instance, show the reader's notes, and add any variants."""
        from crossdock.cli.screen import tell
        from crossdock.io.instances import read

        given = {name: value for name, value in self.flags.items() if value is not None}
        problem: Problem = read(self.source, **given)
        for note in problem.notes:
            tell(f"note: {note}")
        if self.variants:
            from crossdock.api.doors.variants import vary

            return vary(problem, self.variants)
        return problem

    def read_today(self, problem: "Problem", path: Path) -> "Plan | LoosePlan":
        """Read a plan for `problem` from `path`, with the flags that say how the instance's tables are read."""
        from crossdock.io.today import read_today

        return read_today(problem, path, **{name: self.flags[name] for name in _FOR_PLANS})


def takes_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Give a `command` the INSTANCE argument and its flags. Its first parameter gets them all as one `Instance`."""

    @functools.wraps(command)
    def with_flags(instance: str, variant: list[str] | None, **values: object) -> None:
        flags = {name: values.pop(name) for name in _FLAGS}
        command(Instance(instance, flags, tuple(variant or ())), **values)

    return _with_signature(with_flags, command, _ONE_INSTANCE)


def takes_instances(command: Callable[..., None]) -> Callable[..., None]:
    """Like `takes_instance`, for a `command` that takes a list, in which a pattern stands for all that it matches."""

    @functools.wraps(command)
    def with_flags(instance: list[str], variant: list[str] | None, **values: object) -> None:
        from crossdock.io.patterns import is_pattern, matches, separated

        flags = {name: values.pop(name) for name in _FLAGS}
        instances = []
        for text in [pattern for listed in instance for pattern in separated(listed) or [listed]]:
            sources = matches([text], Path()) if is_pattern(text) else [text]
            instances += [Instance(str(source), flags, tuple(variant or ()), is_pattern(text)) for source in sources]
        command(instances, **values)

    return _with_signature(with_flags, command, _SEVERAL_INSTANCES)


def _with_signature(
    with_flags: Callable[..., None], command: Callable[..., None], argument: object
) -> Callable[..., None]:
    """Typer reads a function's signature. Show it the `argument`, the command's other parameters, and all flags."""
    first, *others = inspect.signature(command).parameters.values()
    flags = [
        inspect.Parameter(name, first.kind, default=None, annotation=Annotated[kind | None, option])
        for name, (kind, option) in _FLAGS.items()
    ]
    variant = inspect.Parameter("variant", first.kind, default=None, annotation=Variants)
    parameters = [first.replace(annotation=argument), *others, variant, *flags]
    with_flags.__dict__["__signature__"] = inspect.Signature(parameters)
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
