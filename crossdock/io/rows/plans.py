"""Plans as tables `truck, position`."""

from crossdock.errors import InputError, at
from crossdock.io.plan_tables import PlanTables
from crossdock.io.rows.vocabulary import FIELDS, PLAN
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.numbers import Numbers
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import look_up, some
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import RowProblem
from crossdock.result import Result


class _Directory:
    """Collects a plan from the names of trucks. Names `are_escaped` if they come from a CSV file."""

    def __init__(self, problem: RowProblem, are_escaped: bool = False) -> None:
        self._are_escaped = are_escaped
        self._trucks = {name: number for number, name in enumerate(problem.trucks)}
        self._positions: dict[int, int] = {}

    def add(self, truck: str, position: int) -> None:
        """Put the `truck` at the `position`."""
        earlier = self._positions.setdefault(look_up(truck, "truck", self._trucks, self._are_escaped), position)
        if earlier != position:
            raise InputError(f"truck {truck!r} is at both position {earlier} and position {position}")

    def plan(self) -> RowPlan:
        """The plan, once every truck has been added."""
        if absent := [name for name, number in self._trucks.items() if number not in self._positions]:
            raise InputError(f"there is no position for the truck {some(absent)}")
        return RowPlan(self._positions[number] for number in range(len(self._trucks)))


def plan_by_name(problem: RowProblem, result: Result) -> RowPlan:
    """The plan for `problem` with the placings of a `result`. Raises an `InputError` if the names do not match."""
    directory = _Directory(problem)
    for placing in result.assignments:
        directory.add(*placing)
    return directory.plan()


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: RowProblem) -> RowPlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, a position is no whole number, or a truck has none or two.
    """
    header = dialect.columns_for(PLAN).require(sheet, list(PLAN))
    trucks, positions = (header.columns[field] for field in PLAN)
    body = header.filled(sheet)
    numbers = Numbers(sheet, ((row, positions) for row in body), dialect.decimal)
    directory = _Directory(problem, are_escaped=bool(sheet.delimiter))
    for row in body:
        position = numbers.get(row, positions)
        if position is None or not position.is_integer():
            raise sheet.error("a position must be a whole number", row, positions)
        with at(sheet.place(row)):
            directory.add(sheet.text(row, trucks), int(position))
    with at(sheet.source):
        return directory.plan()


PLAN_TABLES = PlanTables(PLAN, FIELDS, read_plan_table, plan_by_name)
