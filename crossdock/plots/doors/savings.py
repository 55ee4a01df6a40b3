"""The saving against the number of moves."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from crossdock.api.doors.savings import Step, savings_by_moves
from crossdock.plots.style import ALARM, GREEN, Picture, open_frame
from crossdock.problems.doors.problem import DoorProblem
from crossdock.result import Result


def plot_savings(problem: DoorProblem, result: Result, steps: Sequence[Step] | None = None) -> Figure:
    """Draw what each number of moves saves, so that one sees where more moves stop paying.

    Args:
        problem: The dock that was solved.
        result: What `solve` returned for it, with today's plan as its start.
        steps: What `savings_by_moves` gave for the two. By default it is called, which takes up to some seconds.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The instance is no plain dock, or the result has no plan, or no start to compare that with.
    """
    if steps is None:
        steps = savings_by_moves(problem, result)
    start = result.comparison
    whole = (start.objective if start else 0.0) or 1.0
    figure = Picture(figsize=(7, 3.2), layout="constrained")
    axis = figure.subplots()
    moves, shares = [step.moves for step in steps], [step.saving / whole for step in steps]
    axis.plot(moves, shares, color=GREEN, marker="o", markersize=3.5, clip_on=False, label="best plan found")
    if start and start.saving is not None:
        point = len(start.moves), start.saving / whole
        axis.plot(*point, "o", color=ALARM, markersize=9, fillstyle="none", mew=2, clip_on=False, label="this plan")
    axis.set(xlabel="trucks that move", ylabel="saving")
    axis.set_xlim(0, max([1, *moves]))
    axis.set_ylim(bottom=min([0.0, *shares]))
    axis.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axis.yaxis.set_major_formatter(PercentFormatter(1.0))
    axis.grid(alpha=0.3)
    axis.legend(loc="lower right", frameon=False)
    open_frame(axis)
    figure.set_label("Each point is a plan from a short search. So that much can be saved, and perhaps a little more.")
    return figure
