"""Travel against one parameter of a variant."""

from matplotlib.figure import Figure
from pandas import DataFrame
from pandas.api.types import is_numeric_dtype

from crossdock.errors import InputError
from crossdock.plots.style import ALARM, GREEN, GREY, Picture, open_frame, plain, with_separators
from crossdock.problems.doors.problem import TRAVEL


def plot_trade_off(table: DataFrame) -> Figure:
    """Draw the travel against the parameter that was swept. A point is filled if its plan is proved optimal.

    Args:
        table: What `trade_off` returned.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The table is none of `trade_off`.
    """
    if not isinstance(table, DataFrame) or not {TRAVEL, "cost", "bound", "status"} <= set(table.columns):
        raise InputError("expected the table that trade_off returns")
    name = table.columns[0]
    is_numeric = is_numeric_dtype(table[name])
    table = table.sort_values(name) if is_numeric else table.assign(**{name: table[name].map(plain)})
    figure = Picture(figsize=(6, 3.4), layout="constrained")
    axis = figure.subplots()
    axis.plot(table[name], table[TRAVEL], color=GREEN)
    for status, label, filling in (("optimal", "optimal", GREEN), ("feasible", "best found", "white")):
        own = table[table["status"] == status]
        if len(own):
            axis.plot(own[name], own[TRAVEL], "o", color=GREEN, markerfacecolor=filling, label=label)

    # A bound is one on the whole cost, and so on the travel only where that is all of it.
    is_all_travel = table.columns[2] == "cost"
    if is_all_travel and (table["status"] == "feasible").any():
        axis.plot(table[name], table["bound"], "--", color=GREY, label="lower bound")
    for status, label, marker in (("infeasible", "no plan exists", "x"), ("unknown", "no plan found", "|")):
        own = table[table["status"] == status]
        if len(own):
            at_the_top = axis.get_xaxis_transform()
            axis.plot(own[name], [1] * len(own), marker, color=ALARM, transform=at_the_top, clip_on=False, label=label)
    axis.set(xlabel=plain(name), ylabel="travel (flow times distance)")
    with_separators(axis)
    axis.grid(alpha=0.3)
    axis.legend(frameon=False)
    open_frame(axis)
    figure.set_label(f"The travel of the best plan for each value of {plain(name)}.")
    return figure
