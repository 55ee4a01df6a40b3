"""One self-contained page about a plan, for people who were not at the keyboard."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from crossdock.io.files import PathLike, as_path, write_text
from crossdock.io.plans import read_plan
from crossdock.plots.dock import plot_dock
from crossdock.plots.loads import plot_loads
from crossdock.plots.progress import plot_progress
from crossdock.plots.style import as_svg
from crossdock.problems.doors.problem import DoorProblem
from crossdock.result import Result


def write_report(problem: DoorProblem, result: Result, path: PathLike) -> None:
    figures, doors = {}, []
    if result.solution is not None:
        plan = read_plan(problem, result)
        figures = {
            "The dock from above": plot_dock(problem, plan),
            "Door loads": plot_loads(problem, plan),
            "Cost and bound over time": plot_progress(result),
        }
        for side, own in zip(problem.sides, plan.sides, strict=True):
            for door, load in enumerate(side.loads(own)):
                trucks = [name for name, at in zip(side.truck_names, own, strict=True) if at == door]
                doors.append((side.name, side.door_names[door], trucks, load, side.capacity[door]))
    pages = Environment(loader=PackageLoader("crossdock.plots", "."), autoescape=True, undefined=StrictUndefined)
    pages.filters["number"] = _number
    page = pages.get_template("report.html").render(
        problem=problem,
        result=result,
        verdict=_verdict(result),
        # Matplotlib escapes the text inside its SVG.
        figures=[(title, figure.get_label(), Markup(as_svg(figure))) for title, figure in figures.items()],
        doors=doors,
    )
    write_text(as_path(path), page)


def _number(value: float) -> str:
    if value == float("inf"):
        return "no limit"
    return f"{value:,.2f}".removesuffix(".00") if abs(value) >= 1 else f"{value:.3g}"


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
