"""One self-contained page about a plan, for people who were not at the keyboard."""

from collections.abc import Callable
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from crossdock.io.files import PathLike, as_path, write_text
from crossdock.io.plans import read_plan
from crossdock.plots.dock import plot_dock
from crossdock.plots.loads import plot_loads
from crossdock.plots.pages import PAGES, Listing
from crossdock.plots.progress import plot_progress
from crossdock.plots.routing import plot_routes
from crossdock.plots.rows import plot_rows
from crossdock.plots.style import as_svg
from crossdock.plots.trucks import plot_schedule, plot_storage
from crossdock.problems.base import Problem
from crossdock.result import Result


class Picture(NamedTuple):
    """One way to draw a plan."""

    title: str
    """Its heading on the page."""
    draw: Callable[..., Figure]
    """It takes the problem and the plan."""


_OF_A_DOCK = {"dock": Picture("The dock from above", plot_dock), "loads": Picture("Door loads", plot_loads)}

PICTURES = {
    "doors": _OF_A_DOCK,
    "flexible": _OF_A_DOCK,
    "trucks": {"gantt": Picture("The docks over time", plot_schedule), "storage": Picture("Storage", plot_storage)},
    "routing": {"gantt": Picture("The trucks over time", plot_routes)},
    "rows": {"dock": Picture("The dock from above", plot_rows)},
}
"""For each kind of problem, its pictures by the names that `crossdock plot --kind` takes. The first is the default."""


def write_report(problem: Problem, result: Result, path: PathLike) -> None:
    """Write one HTML page with a plan, its pictures, and what is proved about it. The page needs no other file.

    Args:
        problem: The instance that was solved.
        result: What `solve` returned. If it started from a plan, the page also has the saving and the moves.
        path: The file to write.

    Raises:
        InputError: The result is not for this problem, or the file cannot be written.
    """
    page = PAGES[problem.kind]
    figures: dict[str, Figure] = {}
    listings: list[Listing] = []
    if result.solution is not None:
        plan = read_plan(problem, result)
        figures = {picture.title: picture.draw(problem, plan) for picture in PICTURES[problem.kind].values()}
        figures["Cost and bound over time"] = plot_progress(result)
        listings = page.listings(problem, plan)
    if result.comparison and result.comparison.moves:
        moves = result.comparison.moves
        header = [name.replace("old_", "from ").replace("new_", "to ").capitalize() for name in moves[0]._fields]
        listings.append(Listing("moves", "Trucks that move", header, moves))

    templates = Environment(loader=PackageLoader("crossdock.plots", "."), autoescape=True, undefined=StrictUndefined)
    templates.filters["number"] = _number
    text = templates.get_template("report.html").render(
        problem=problem,
        result=result,
        title=page.title + (f": {problem.name}" if problem.name else ""),
        about=page.about.format(*problem.shape),
        verdict=_verdict(result),
        # Matplotlib escapes the text inside its SVG.
        figures=[(title, figure.get_label(), Markup(as_svg(figure))) for title, figure in figures.items()],
        listings=[listing for listing in listings if listing.rows],
    )
    write_text(as_path(path), text)


def _number(value: float) -> str:
    if value == float("inf"):
        return "no limit"
    if abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.2f}".removesuffix(".00")


def _verdict(result: Result) -> str:
    """The gap in plain words."""
    if result.status == "infeasible":
        return "No plan can keep all the capacities and rules."
    if result.status == "unknown":
        return "No plan was found in the time given. One may still exist."
    if result.status == "optimal":
        return "This plan is proved to be the best: no plan that keeps the capacities and rules costs less."
    if result.bound is None or result.gap is None:
        return "This is the best plan that was found. The method gives no bound on how much better one could be."
    return (
        f"This is the best plan that was found. No plan can cost less than {_number(result.bound)}, so at most "
        f"{result.gap:.2%} is left to save. That is a proved limit: the true room for improvement may be far smaller."
    )
