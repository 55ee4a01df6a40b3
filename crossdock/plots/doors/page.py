"""What the report says about the plan of a dock, and about its moves from today's."""

from collections.abc import Sequence
from itertools import pairwise

from crossdock.api.doors.changes import move_groups
from crossdock.api.doors.savings import Step, savings_by_moves
from crossdock.plots.doors.dock import plot_change, plot_dock
from crossdock.plots.doors.loads import plot_loads
from crossdock.plots.doors.occupancy import occupancy
from crossdock.plots.doors.savings import plot_savings
from crossdock.plots.page import MOVES_TITLE, Listing, Page, Section, View, moves_as_a_list
from crossdock.problems.base import Plan, Problem
from crossdock.problems.comparison import Comparison
from crossdock.problems.doors.any_dock import AnyDock
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.flexible.plan import FlexiblePlan
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.terms import Terms
from crossdock.result import Result

_BOTH_PLANS = "Today and the new plan"
_ON_GROUPS = (
    "The moves of one group belong together. Each group can be made alone, and so can any choice of groups. "
    "Together, groups save more or less than they do alone, so one that loses alone may pay after those above it."
)


def _doors(problem: AnyDock, plan: Plan) -> list[Listing]:
    occupied = occupancy(problem, plan)
    rows: list[Sequence[str | float]] = []
    for side, doors in zip(occupied.sides, occupied.doors, strict=True):
        for door in doors:
            rows.append((door.direction, door.name, ", ".join(door.trucks), door.load, side.capacity[door.number]))
    return [Listing("doors", "Doors", ("Side", "Door", "Trucks", "Load", "Capacity"), rows)]


def _flexible(problem: FlexibleProblem, plan: FlexiblePlan) -> list[Listing]:
    rows = [(part.destination, part.door, part.origin, part.quantity) for part in problem.freight(plan)]
    title = "Freight for the destinations that have several doors"
    return [*_doors(problem, plan), Listing("freight", title, ("Destination", "Door", "Origin", "Quantity"), rows)]


def _change_of_a_plain_dock(problem: DoorProblem, result: Result, start: Comparison) -> list[Section]:
    steps = savings_by_moves(problem, result)
    return [
        Section(MOVES_TITLE, listing=_in_groups(problem, result, start), text=_ON_GROUPS),
        Section("Saving by number of moves", plot_savings(problem, result, steps), _by_moves(problem, steps, start)),
        Section(_BOTH_PLANS, plot_change(problem, result)),
    ]


def _change_of_a_flexible_dock(problem: FlexibleProblem, result: Result, start: Comparison) -> list[Section]:
    return [*moves_as_a_list(problem, result, start), Section(_BOTH_PLANS, plot_change(problem, result))]


def _in_groups(problem: DoorProblem, result: Result, start: Comparison) -> Listing:
    rows: list[Sequence[str | float]] = []
    for number, group in enumerate(move_groups(problem, result), start=1):
        figures: Sequence[str | float] = (group.saving, _share(group.saving, start), group.saving_so_far)
        for move in group.moves:
            rows.append((str(number), move.side, move.truck, move.old_door or "(new)", move.new_door, *figures))
            figures = ("", "", "")
    header = (
        "Group",
        "Side",
        "Truck",
        "From door",
        "To door",
        _with_unit("Saves alone", problem),
        "Share",
        "With those above",
    )
    return Listing("moves", MOVES_TITLE, header, rows)


def _by_moves(problem: DoorProblem, steps: Sequence[Step], start: Comparison) -> Listing:
    rows = []
    for before, step in pairwise([Step(0, 0.0, steps[0].plan), *steps]):
        if step.moves:
            gain = (step.saving - before.saving) / (step.moves - before.moves)
            rows.append((step.moves, step.saving, _share(step.saving, start), round(gain) if abs(gain) > 100 else gain))
    return Listing("savings", "", ("Moves", _with_unit("Saving", problem), "Share", "For each further move"), rows)


def _share(saving: float, start: Comparison) -> str:
    return f"{saving / start.objective:.1%}" if start.objective else ""


def _with_unit(heading: str, problem: Problem) -> str:
    unit = Terms.of(problem).cost_unit
    return f"{heading} ({unit})" if unit else heading


_VIEWS = {"dock": View("The dock from above", plot_dock), "loads": View("Door loads", plot_loads)}
PLAIN = Page(
    "Door plan",
    "A cost is quantity times distance, added up over all shipments. "
    "{} origins, {} destinations, {} inbound and {} outbound doors.",
    _VIEWS,
    _doors,
    _change_of_a_plain_dock,
    {"change": plot_change, "savings": plot_savings},
)
FLEXIBLE = Page(
    "Door plan",
    "A cost is quantity times distance, added up over all shipments. "
    "{} origins, {} destinations, {} doors that may be inbound and {} that may be outbound.",
    _VIEWS,
    _flexible,
    _change_of_a_flexible_dock,
    {"change": plot_change},
)
