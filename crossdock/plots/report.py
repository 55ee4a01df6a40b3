"""One self-contained page about a plan, for people who were not at the keyboard."""

from contextlib import suppress
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from crossdock.io import guard
from crossdock.io.files import PathLike, as_path, write_text
from crossdock.io.plans import read_plan
from crossdock.kind import kind_of
from crossdock.plots.page import Page, Section
from crossdock.plots.progress import plot_progress
from crossdock.plots.style import as_svg
from crossdock.problems.base import Plan, Problem
from crossdock.problems.counts import counted
from crossdock.problems.terms import Terms
from crossdock.result import Result, with_at_most

_VERDICT_WITHOUT_A_PLAN = b'<p id="verdict">No plan'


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
    kind = kind_of(problem)
    problem, page = problem.with_idle_trucks(result.idle), kind.page() or Page()
    sections, figures = [], {}
    if result.solution is not None:
        plan = read_plan(problem, result)
        sections, figures = _sections(page, problem, result, plan), page.figures(problem, plan)
    templates = Environment(loader=PackageLoader("crossdock.plots", "."), autoescape=True, undefined=StrictUndefined)
    templates.filters["number"] = _number
    templates.filters["svg"] = lambda figure: Markup(as_svg(figure))  # Matplotlib escapes the text inside its SVG
    text = templates.get_template("report.html").render(
        problem=problem,
        result=result,
        title=page.title + (f": {problem.name}" if problem.name else ""),
        about=page.about.format(*problem.shape),
        headline=_headline(problem, result),
        figures=figures,
        has_moves=kind.naming is not None,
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


def _headline(problem: Problem, result: Result) -> str:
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


def _sections(page: Page, problem: Problem, result: Result, plan: Plan) -> list[Section]:
    """What changes comes first, then the plan, and then the run."""
    sections = page.change(problem, result, result.comparison) if result.comparison else []
    sections += [
        Section(view.title, view.draw(problem, plan)) for view in page.views.values() if view.is_of_use(problem)
    ]
    sections += [Section(listing.title, listing=listing) for listing in page.listings(problem, plan)]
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
