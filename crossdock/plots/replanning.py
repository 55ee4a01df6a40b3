"""What the report says about a result that was compared with today's plan."""

from collections.abc import Sequence
from itertools import pairwise

from crossdock.api.changes import move_groups
from crossdock.api.savings import Step, savings_by_moves
from crossdock.plots.dock import plot_change
from crossdock.plots.pages import Listing, Section
from crossdock.plots.savings import plot_savings
from crossdock.problems.base import Problem
from crossdock.problems.comparison import Comparison
from crossdock.problems.counts import counted
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.terms import Terms
from crossdock.result import Result

_MOVES_TITLE = "Trucks that move"
_ON_GROUPS = (
    "The moves of one group belong together. Each group can be made alone, and so can any choice of groups. "
    "Together, groups save more or less than they do alone, so one that loses alone may pay after those above it."
)


def headline(problem: Problem, result: Result) -> str:
    """The saving of a `result` on `problem` in a sentence or two, or nothing if it has none."""
    start, terms = result.comparison, Terms.of(problem)
    if start is None or start.saving is None or result.objective is None:
        return ""
    moves = len(start.moves)
    subject = f"Moving {counted(moves, 'truck')}" if moves else "The new plan"
    amount = terms.cost(abs(start.saving))
    if start.objective:
        amount = f"{abs(start.saving) / start.objective:.1%}, or {amount}"
    if not start.saving:
        return f"{subject} keeps today's cost." if moves else "No cheaper plan than today's was found."
    text = f"{subject} saves {amount}." if start.saving > 0 else f"{subject} keeps the rules, and adds {amount}."
    if travel := terms.travel(result.objective, start.objective):
        text += f" {travel[0].upper()}{travel[1:]}."
    return text


def sections_on_the_change(problem: Problem, result: Result, start: Comparison) -> list[Section]:
    """The moves, and for a dock their pictures, of a `result` on `problem` that has a plan and this `start`."""
    if isinstance(problem, DoorProblem):
        steps = savings_by_moves(problem, result)
        return [
            Section(_MOVES_TITLE, listing=_in_groups(problem, result, start), text=_ON_GROUPS),
            Section(
                "Saving by number of moves", plot_savings(problem, result, steps), _by_moves(problem, steps, start)
            ),
            Section("Today and the new plan", plot_change(problem, result)),
        ]
    sections = []
    if start.moves:
        header = [name.replace("old_", "from ").replace("new_", "to ").capitalize() for name in start.moves[0]._fields]
        sections.append(Section(_MOVES_TITLE, listing=Listing("moves", _MOVES_TITLE, header, start.moves)))
    if isinstance(problem, FlexibleProblem):
        sections.append(Section("Today and the new plan", plot_change(problem, result)))
    return sections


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
    return Listing("moves", _MOVES_TITLE, header, rows)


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
