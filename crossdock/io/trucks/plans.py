"""Plans as tables `truck, dock`. Further rows, which also have a truck under `left_out`, leave out a transfer."""

from collections.abc import Sequence

from crossdock.errors import InputError, at
from crossdock.io.plan_tables import PlanTables
from crossdock.io.tables.delimited import spellings
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.names import word
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import look_up, some
from crossdock.io.trucks.vocabulary import FIELDS, LEFT_OUT, PLAN, TURNED_AWAY
from crossdock.problems.trucks.plan import TransferPlan, TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.result import Result


class _Directory:
    """Collects a plan from the names of trucks and docks. Names `are_escaped` if they come from a CSV file."""

    def __init__(self, problem: TruckProblem, are_escaped: bool = False) -> None:
        self._are_escaped = are_escaped
        self._trucks = {name: number for number, name in enumerate(problem.trucks)}
        self._docks = {name: number for number, name in enumerate(problem.docks)}
        self._chosen: dict[int, int | None] = {}
        self._left_out: list[list[int]] = []

    def add(self, truck: str, dock: str | None) -> None:
        """Put the `truck` at the `dock`, or turn it away if that is None or a word that says so."""
        dock_number = None
        if dock is not None and not self._says_turned_away(dock):
            dock_number = look_up(dock, "dock", self._docks, self._are_escaped)
        truck_number = look_up(truck, "truck", self._trucks, self._are_escaped)
        earlier = self._chosen.setdefault(truck_number, dock_number)
        if earlier != dock_number:
            raise InputError(f"truck {truck!r} is at two docks")

    def leave_out(self, source: str, target: str) -> None:
        """Leave out the transfer from the truck `source` to the truck `target`."""
        self._left_out.append([look_up(name, "truck", self._trucks, self._are_escaped) for name in (source, target)])

    def plan(self) -> TruckPlan:
        """The plan, once every truck has been added."""
        if absent := [name for name, number in self._trucks.items() if number not in self._chosen]:
            raise InputError(f"the plan lacks the truck {some(absent)}; leave a truck's dock empty to turn it away")
        docks = [self._chosen[number] for number in range(len(self._trucks))]
        return TruckPlan.of({"docks": docks, "left_out": self._left_out})

    def _says_turned_away(self, text: str) -> bool:
        is_a_dock = any(spelling in self._docks for spelling in spellings(text, self._are_escaped))
        return word(text) in TURNED_AWAY and not is_a_dock


def plan_rows(problem: TruckProblem, plan: TruckPlan) -> list[Sequence[object]]:
    """The header and the rows of the table that holds a `plan` for `problem`."""
    dockings = problem.assignments(plan)
    if not isinstance(plan, TransferPlan):
        return [tuple(PLAN), *dockings]
    left_out = [(*dockings[source], problem.trucks[target]) for source, target in plan.left_out]
    return [(*PLAN, *LEFT_OUT), *((*docking, "") for docking in dockings), *left_out]


def plan_by_name(problem: TruckProblem, result: Result) -> TruckPlan:
    """The plan for `problem` with the dockings of a `result`. Raises an `InputError` if the names do not match."""
    directory = _Directory(problem)
    for docking in result.assignments:
        directory.add(*docking)
    if isinstance(result.solution, TransferPlan):
        names = dict(enumerate(docking.truck for docking in result.assignments))
        for source, target in result.solution.left_out:
            directory.leave_out(names.get(source, ""), names.get(target, ""))
    return directory.plan()


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: TruckProblem) -> TruckPlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, or a truck has no row or two docks.
    """
    header = dialect.columns_for(PLAN | LEFT_OUT).require(sheet, list(PLAN))
    directory = _Directory(problem, are_escaped=bool(sheet.delimiter))
    for row in header.filled(sheet, problem.trucks):
        truck, dock = (sheet.text(row, header.columns[field]) for field in PLAN)
        with at(sheet.place(row)):
            directory.add(truck, dock)
            if target := sheet.text(row, header.columns.get("left_out")):
                directory.leave_out(truck, target)
    with at(sheet.source):
        return directory.plan()


PLAN_TABLES = PlanTables(PLAN, FIELDS, read_plan_table, plan_by_name, plan_rows)
