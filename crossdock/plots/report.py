"""One self-contained page about a plan, for people who were not at the keyboard."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from crossdock.io import guard
from crossdock.io.files import PathLike, as_path, write_text
from crossdock.io.plans import read_plan
from crossdock.plots.dock import plot_change, plot_dock
from crossdock.plots.loads import plot_loads
from crossdock.plots.pages import PAGES, Section
from crossdock.plots.progress import plot_progress
from crossdock.plots.replanning import headline, sections_on_the_change
from crossdock.plots.routing import plot_routes
from crossdock.plots.rows import plot_rows
from crossdock.plots.savings import plot_savings
from crossdock.plots.style import as_svg
from crossdock.plots.trucks import plot_schedule, plot_storage
from crossdock.problems.base import Problem
from crossdock.problems.doors.idle import with_idle_trucks
from crossdock.problems.doors.problem import DoorProblem
from crossdock.problems.flexible.problem import FlexibleProblem
from crossdock.problems.terms import Terms
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.result import Result, with_at_most


class Picture(NamedTuple):
    """One way to draw a plan."""

    title: str
    """Its heading on the page."""
    draw: Callable[..., Figure]
    """It takes the problem and the plan."""


_VERDICT_WITHOUT_A_PLAN = b'<p id="verdict">No plan'
_OF_A_DOCK = {"dock": Picture("The dock from above", plot_dock), "loads": Picture("Door loads", plot_loads)}

PICTURES = {
    "doors": _OF_A_DOCK,
    "flexible": _OF_A_DOCK,
    "trucks": {"gantt": Picture("The docks over time", plot_schedule), "storage": Picture("Storage", plot_storage)},
    "routing": {"gantt": Picture("The trucks over time", plot_routes)},
    "rows": {"dock": Picture("The dock from above", plot_rows)},
}
"""For each kind of problem, its pictures by the names that `crossdock plot --kind` takes. The first is the default."""


def write_report(problem: Problem, result: Result, path: PathLike, *, force: bool = False) -> None:
    """Write one HTML page with a plan, its pictures, and what is proved about it. The page needs no other file.

    Args:
        problem: The instance that was solved.
        result: What `solve` returned. If it started from a plan, the page leads with the saving and the moves. For
            a plain dock it then also has `savings_by_moves`, which takes up to some seconds.
        path: The file to write.
        force: Whether to replace a read-only file, or a page with a plan by one that has none. A file that was read
            as an input is never replaced.

    Raises:
        InputError: The result is not for this problem, or the file cannot be written or may not be replaced.
    """
    problem = with_idle_trucks(problem, result.idle)
    page = PAGES[problem.kind]
    sections = _sections(problem, result)
    templates = Environment(loader=PackageLoader("crossdock.plots", "."), autoescape=True, undefined=StrictUndefined)
    templates.filters["number"] = _number
    templates.filters["svg"] = lambda figure: Markup(as_svg(figure))  # Matplotlib escapes the text inside its SVG
    text = templates.get_template("report.html").render(
        problem=problem,
        result=result,
        title=page.title + (f": {problem.name}" if problem.name else ""),
        about=page.about.format(*problem.shape),
        headline=headline(problem, result),
        verdict=_verdict(result),
        terms=Terms.of(problem),
        sections=[section for section in sections if section.figure or (section.listing and section.listing.rows)],
    )
    target = as_path(path)
    with guard.guarded([target], force, "page", _loss_of_a_plan if result.solution is None else None):
        write_text(target, text)


def _loss_of_a_plan(path: Path) -> str:
    with suppress(OSError):
        if not path.stat().st_size or _VERDICT_WITHOUT_A_PLAN in path.read_bytes():
            return ""
    return guard.NO_PLAN


def pictures_of_a_run(problem: Problem) -> dict[str, Callable[[Result], Figure]]:
    """By name, the pictures for a `problem` that need a whole result and not only its plan."""
    pictures: dict[str, Callable[[Result], Figure]] = {"progress": plot_progress}
    if isinstance(problem, DoorProblem | FlexibleProblem):
        pictures["change"] = partial(plot_change, problem)
    if isinstance(problem, DoorProblem):
        pictures["savings"] = partial(plot_savings, problem)
    return pictures


def _sections(problem: Problem, result: Result) -> list[Section]:
    """What changes comes first, then the plan, and then the run."""
    if result.solution is None:
        return []
    plan = read_plan(problem, result)
    sections = []
    if result.comparison:
        sections += sections_on_the_change(problem, result, result.comparison)
    pictures = dict(PICTURES[problem.kind])
    if isinstance(problem, TruckProblem) and not len(problem.flows):
        del pictures["storage"]
    sections += [Section(picture.title, picture.draw(problem, plan)) for picture in pictures.values()]
    sections += [Section(listing.title, listing=listing) for listing in PAGES[problem.kind].listings(problem, plan)]
    return [*sections, Section("Cost and bound over time", plot_progress(result))]


def _number(value: float) -> str:
    if value == float("inf"):
        return "no limit"
    if abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.2f}".removesuffix(".00")


def _verdict(result: Result) -> str:
    """The gap in plain words."""
    plan = "plan"
    if result.comparison and result.comparison.max_moves is not None:
        plan += f" {with_at_most(result.comparison.max_moves)}"
    if result.status == "infeasible":
        return f"No {plan} can keep all the capacities and rules."
    if result.status == "unknown":
        return f"No {plan} was found in the time given. One may still exist."
    if result.status == "optimal":
        return f"This plan is proved to be the best: no {plan} that keeps the capacities and rules costs less."
    if result.bound is None or result.gap is None:
        return f"This is the best {plan} that was found. The method gives no bound on how much better one could be."
    return (
        f"This is the best plan that was found. No {plan} can cost less than {_number(result.bound)}, so at most "
        f"{result.gap:.2%} is left to save. That is a proved limit: the true room for improvement may be far smaller."
    )
