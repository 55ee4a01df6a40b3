"""The plan of a flexible dock as a table by name.

It is a plain dock's table, in which a destination has a row for each of its doors. Further rows, which also have an
origin and a quantity, say which freight goes to which of them.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from crossdock.errors import InputError, at
from crossdock.io.doors.entries import plan_entries
from crossdock.io.doors.plans import Directory, Stand, by_truck, stands_in
from crossdock.io.doors.vocabulary import FIELDS, FREIGHT, PLAN
from crossdock.io.plan_tables import PlanTables
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import Header
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.problems.comparison import Assignment
from crossdock.problems.flexible.plan import FlexiblePlan, Share
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.result import Result

_OUTBOUND = 1
"""The number of that side."""


class _Delivery(NamedTuple):
    """Some freight of one origin, for one destination at one of its doors."""

    origin: str
    stand: Stand
    quantity: float


def plan_rows(problem: FlexibleProblem, plan: FlexiblePlan) -> list[Sequence[object]]:
    """The header and the rows of the table that holds a `plan` for `problem`."""
    stands, freight = problem.assignments(plan), problem.freight(plan)
    if not freight:
        return [Assignment._fields, *stands]
    rows: list[Sequence[object]] = [(*Assignment._fields, *FREIGHT)]
    rows += [(*stand, "", "") for stand in stands]
    for origin, destination, door, quantity in freight:
        rows.append(("outbound", destination, door, origin, int(quantity) if quantity.is_integer() else quantity))
    return rows


def plan_by_name(problem: FlexibleProblem, result: Result) -> FlexiblePlan:
    """The plan for `problem` with the doors and the freight of a `result`. Raises an `InputError` for a wrong name."""
    directory = Directory(problem.dock)
    stands = directory.stands_of(result)
    deliveries = [
        _Delivery(directory.origin(origin), directory.find("outbound", destination, door), quantity)
        for origin, destination, door, quantity in result.freight
    ]
    return _plan(problem, directory, stands, deliveries)


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: FlexibleProblem) -> FlexiblePlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, a truck with flow has no door, an origin has two, or a row
            of freight is incomplete.
    """
    with_freight = dialect.columns_for(PLAN | FREIGHT).find(sheet, ["truck", "door", *FREIGHT])
    directory = Directory(problem.dock, are_escaped=bool(sheet.delimiter))
    stands = stands_in(sheet, plan_entries(sheet, dialect), directory)
    deliveries = _deliveries(sheet, with_freight, dialect, directory, stands) if with_freight else []
    with at(sheet.source):
        return _plan(problem, directory, [stand for _, stand in stands], deliveries)


def _deliveries(
    sheet: Sheet, header: Header, dialect: Dialect, directory: Directory, stands: list[tuple[int, Stand]]
) -> list[_Delivery]:
    """The freight in those rows of the `stands` that name an origin."""
    origins, quantities = (header.columns[field] for field in FREIGHT)
    # We write a plan with commas between its cells, and a quantity such as 1.125 with a decimal point.
    decimal = dialect.decimal or ("." if sheet.delimiter == "," else None)
    numbers = Numbers(sheet, ((row, quantities) for row, _ in stands), decimal)
    deliveries = []
    for row, stand in stands:
        origin, quantity = sheet.text(row, origins), numbers.get(row, quantities)
        if not origin and quantity is None:
            continue
        if stand.side != _OUTBOUND:
            raise sheet.error("only the row of a destination can have an origin and a quantity", row)
        if quantity is None:
            raise sheet.error("the quantity is missing", row, quantities)
        with at(sheet.place(row)):
            deliveries.append(_Delivery(directory.origin(origin), stand, quantity))
    return deliveries


def _plan(
    problem: FlexibleProblem, directory: Directory, stands: Sequence[Stand], deliveries: Sequence[_Delivery]
) -> FlexiblePlan:
    named = directory.first_doors(stands, problem.split)
    first_doors = []
    for own, side in enumerate(problem.sides):
        held_by_the_other_side = problem.twins[1 - own][list(named[1 - own].values())]
        first_doors.append(by_truck(side, named[own], held_by_the_other_side.tolist()))
    inbound, outbound = first_doors

    doors = {name: {door} for name, door in zip(problem.outbound.truck_names, outbound, strict=True)}
    for stand in stands:
        if stand.side == _OUTBOUND and directory.truck_name(stand) in doors:
            doors[directory.truck_name(stand)].add(stand.door)
    return problem.plan(FlexiblePlan(inbound, map(sorted, doors.values()), _shares(problem, directory, deliveries)))


def _shares(problem: FlexibleProblem, directory: Directory, deliveries: Iterable[_Delivery]) -> list[Share]:
    origins, destinations = ({name: truck for truck, name in enumerate(side.truck_names)} for side in problem.sides)
    shares = []
    for origin, stand, quantity in deliveries:
        destination = directory.truck_name(stand)
        if origin in origins and destination in destinations:
            shares.append(Share(origins[origin], destinations[destination], stand.door, quantity))
        elif quantity:
            raise InputError(f"the plan moves {quantity:.12g} from {origin} to {destination}, which have no flow")
    return shares


PLAN_TABLES = PlanTables(PLAN, FIELDS, read_plan_table, plan_by_name, plan_rows)
