"""Lower bounds over time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from crossdock.errors import InputError
from crossdock.plots.comparison import convergence_plot
from crossdock.result import Result

if TYPE_CHECKING:
    from pandas import DataFrame


def plot_convergence(bounds: DataFrame | Result | Mapping[str, Result], title: str = "Lower bounds") -> Figure:
    """Draw each proved bound against the seconds of its run.

    Args:
        bounds: The table that `gaps` returned, a result of `bound`, or several results by their labels.
        title: The figure's title.

    Returns:
        The figure, with one line for each bound.

    Raises:
        InputError: There is no bound to draw.
    """
    if isinstance(bounds, Result):
        bounds = {bounds.method: bounds}
    if isinstance(bounds, Mapping):
        curves = {label: result.bounds_over_time for label, result in bounds.items()}
    else:
        curves = getattr(bounds, "attrs", {}).get("traces", {})
    if not curves:
        raise InputError("there is no bound to draw: give the table that gaps returned, or results of bound")
    return convergence_plot(curves, title)
