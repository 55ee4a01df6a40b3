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


class Directory:
    """Collects the dock of each truck by name.

    Args:
        trucks: The instance's names for them.
        docks: Likewise.
        word_for_dock: What the messages call a dock.
        are_escaped: Whether the names that are looked up come from a CSV file.

    Attributes:
        chosen: By the number of each truck that has been added, that of its dock, or None.
    """

    def __init__(
        self, trucks: Sequence[str], docks: Sequence[str], word_for_dock: str = "dock", are_escaped: bool = False
    ) -> None:
        self._dock, self._are_escaped = word_for_dock, are_escaped
        self._trucks = {name: number for number, name in enumerate(trucks)}
        self._docks = {name: number for number, name in enumerate(docks)}
        self.chosen: dict[int, int | None] = {}

    def number_of(self, truck: str) -> int:
        """The number of the `truck` of this name."""
        return look_up(truck, "truck", self._trucks, self._are_escaped)

    def add(self, truck: str, dock: str | None) -> int:
        """Put the `truck` at the `dock`, or turn it away if that is None or a word that says so. Returns its number."""
        dock_number = None
        if dock is not None and not self._says_turned_away(dock):
            dock_number = look_up(dock, self._dock, self._docks, self._are_escaped)
        truck_number = self.number_of(truck)
        if self.chosen.setdefault(truck_number, dock_number) != dock_number:
            raise InputError(f"truck {truck!r} is at two {self._dock}s")
        return truck_number

    def docks(self) -> list[int | None]:
        """The dock of each truck, once all have been added."""
        if absent := [name for name, number in self._trucks.items() if number not in self.chosen]:
            raise InputError(
                f"the plan lacks the truck {some(absent)}; leave a truck's {self._dock} empty to turn it away"
            )
        return [self.chosen[number] for number in range(len(self._trucks))]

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
    directory, left_out = Directory(problem.trucks, problem.docks), []
    for docking in result.assignments:
        directory.add(*docking)
    if isinstance(result.solution, TransferPlan):
        names = dict(enumerate(docking.truck for docking in result.assignments))
        left_out = [[directory.number_of(names.get(truck, "")) for truck in pair] for pair in result.solution.left_out]
    return TruckPlan.of({"docks": directory.docks(), "left_out": left_out})


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: TruckProblem) -> TruckPlan:
    """The plan for `problem` in the table `sheet`, which is read by the flags in `dialect`.

    Raises:
        InputError: A column is missing, a name is unknown, or a truck has no row or two docks.
    """
    header = dialect.columns_for(PLAN | LEFT_OUT).require(sheet, list(PLAN))
    directory, left_out = Directory(problem.trucks, problem.docks, are_escaped=bool(sheet.delimiter)), []
    for row in header.filled(sheet, problem.trucks):
        truck, dock = (sheet.text(row, header.columns[field]) for field in PLAN)
        with at(sheet.place(row)):
            source = directory.add(truck, dock)
            if target := sheet.text(row, header.columns.get("left_out")):
                left_out.append((source, directory.number_of(target)))
    with at(sheet.source):
        return TruckPlan.of({"docks": directory.docks(), "left_out": left_out})


PLAN_TABLES = PlanTables(PLAN, FIELDS, read_plan_table, plan_by_name, plan_rows)
