"""The INSTANCE argument, with the flags that describe a planner's dock, for every command that takes one."""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from crossdock.errors import InputError

if TYPE_CHECKING:
    from crossdock.problems.base import Problem

_FLAGS: dict[str, tuple[Any, str]] = {
    "doors": (Path, "A table of doors: door, side, capacity, x, y, max_trucks."),
    "distances": (Path, "A list or matrix of distances between doors."),
    "rules": (Path, "A table of rules: truck, door, rule, side."),
    "shape": (str, "Without a table of doors: I, L, U or T."),
    "inbound_doors": (int, "How many the shape has."),
    "outbound_doors": (int, "How many the shape has."),
    "spacing": (float, "From door to door; 1 by default."),
    "width": (float, "Across the shape; 8 spacings by default."),
    "capacity": (float, "Of every door; or, for trucks, of the storage."),
    "slack": (float, "Or: by how many percent a side's doors hold more than all flow."),
    "max_trucks": (int, "The most trucks at any door."),
    "trucks": (Path, "A table of trucks with time windows: truck, arrival, departure."),
    "flows": (Path, "A table of their flows: from, to, pallets, penalty."),
    "docks": (Path, "A table of their docks: from, to, minutes, cost; or dock, x, y."),
    "penalty": (float, "A pallet that is left behind, where the flows give none."),
    "speed": (float, "For docks with x and y: the distance that freight moves in a minute."),
    "day_starts": (str, "For times without dates: earlier ones are on the next day."),
    "objective": (str, "For trucks: daquin (the default) or miao."),
    "columns": (str, "Your tables' headings, as in origin=Shipper,quantity=Pallets."),
    "layout": (str, "list or matrix, where a table leaves it open; or as in flows=list,distances=matrix."),
    "dates": (str, "dmy or mdy, where dates leave the order of day and month open."),
    "decimal": (str, "point or comma, where a table's numbers leave it open."),
    "encoding": (str, "Of text tables, such as cp1250."),
}
_ARGUMENT = Annotated[
    str, typer.Argument(help="An instance's file or name (SetA_8x4S5, data_10_3_0, Gen_8x4S5), or a planner's table.")
]
_ARGUMENTS = Annotated[
    list[str], typer.Argument(help="Files, names or planners' tables; or a pattern such as 'SetA_8x4*'.")
]


@dataclass(frozen=True)
class Instance:
    source: str
    flags: dict[str, Any]
    is_from_a_pattern: bool = False

    def read(self) -> Any:
        from crossdock.cli.screen import tell
        from crossdock.io.instances import read

        problem = read(self.source, **self.flags)
        for note in problem.notes:
            tell(f"note: {note}")
        return problem

    def read_plan(self, problem: "Problem", path: Path) -> Any:
        from crossdock.io.plans import read_plan

        return read_plan(problem, path, columns=self.flags["columns"], encoding=self.flags["encoding"])

    def protect(self, start: str | None, *outputs: Path | None) -> None:
        """Refuse to write over a file that the run reads. A saved result may be replaced by its successor."""
        today = None if start and start.lower().endswith(".json") else start
        inputs = {
            Path(path).resolve() for path in (self.source, today, *self.flags.values()) if isinstance(path, str | Path)
        }
        for path in outputs:
            if path and path.resolve() in inputs:
                raise InputError(f"{path}: is an input of this run, and would be overwritten")


def takes_instance(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the argument and its flags, and hand the command one `Instance` for them."""

    @functools.wraps(command)
    def with_flags(instance: str, **values: Any) -> None:
        command(Instance(instance, {name: values.pop(name) for name in _FLAGS}), **values)

    return _with_signature(with_flags, command, _ARGUMENT)


def takes_instances(command: Callable[..., None]) -> Callable[..., None]:
    """The same for a command that takes a list of instances, in which a pattern stands for all that it matches."""

    @functools.wraps(command)
    def with_flags(instance: list[str], **values: object) -> None:
        from crossdock.io.patterns import is_pattern, matches

        flags = {name: values.pop(name) for name in _FLAGS}
        instances = []
        for text in instance:
            sources = matches([text], Path()) if is_pattern(text) else [text]
            instances += [Instance(str(source), flags, is_pattern(text)) for source in sources]
        command(instances, **values)

    return _with_signature(with_flags, command, _ARGUMENTS)


def _with_signature(
    with_flags: Callable[..., None], command: Callable[..., None], argument: object
) -> Callable[..., None]:
    first, *others = inspect.signature(command).parameters.values()
    flags = [
        inspect.Parameter(name, first.kind, default=None, annotation=Annotated[kind | None, typer.Option(help=text)])
        for name, (kind, text) in _FLAGS.items()
    ]
    parameters = [first.replace(annotation=argument), *others, *flags]
    with_flags.__dict__["__signature__"] = inspect.Signature(parameters)
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
