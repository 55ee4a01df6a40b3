"""Plans as tables `truck, dock`."""

from collections.abc import Iterable

from crossdock.errors import InputError, at
from crossdock.io.tables.delimited import unescaped
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.header import word
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import no_such, some
from crossdock.io.trucks.vocabulary import PLAN, TURNED_AWAY
from crossdock.problems.comparison import Docking
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem


class _Directory:
    def __init__(self, problem: TruckProblem, escaped: bool = False) -> None:
        self._problem, self._escaped = problem, escaped
        self._trucks, self._docks = ({n: k for k, n in enumerate(names)} for names in (problem.trucks, problem.docks))
        self._chosen: dict[int, int | None] = {}

    def add(self, truck: str, dock: str | None) -> None:
        is_away = dock is None or (word(dock) in TURNED_AWAY and not {dock, unescaped(dock)} & self._docks.keys())
        number = None if is_away else self._look_up(str(dock), "dock", self._docks)
        if self._chosen.setdefault(self._look_up(truck, "truck", self._trucks), number) != number:
            raise InputError(f"truck {truck!r} is at two docks")

    def plan(self) -> TruckPlan:
        if absent := [name for name, number in self._trucks.items() if number not in self._chosen]:
            raise InputError(f"the plan lacks the truck {some(absent)}; leave a truck's dock empty to turn it away")
        return TruckPlan(self._chosen[number] for number in range(len(self._trucks)))

    def _look_up(self, name: str, what: str, known: dict[str, int]) -> int:
        for spelling in (unescaped(name), name) if self._escaped else (name, unescaped(name)):
            if spelling in known:
                return known[spelling]
        raise InputError(no_such(name, what, list(known)) if name else f"the {what} is missing")


def plan_by_name(problem: TruckProblem, dockings: Iterable[Docking]) -> TruckPlan:
    directory = _Directory(problem)
    for docking in dockings:
        directory.add(*docking)
    return directory.plan()


def read_plan_table(sheet: Sheet, dialect: Dialect, problem: TruckProblem) -> TruckPlan:
    header = dialect.columns_for(PLAN).require(sheet, list(PLAN))
    directory = _Directory(problem, escaped=bool(sheet.delimiter))
    for row in header.filled(sheet):
        truck, dock = (sheet.text(row, header.columns[field]) for field in PLAN)
        with at(sheet.place(row)):
            directory.add(truck, dock)
    with at(sheet.source):
        return directory.plan()
