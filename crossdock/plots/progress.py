"""Cost and bound over the time of a run."""

import numpy as np
from matplotlib.figure import Figure

from crossdock.plots.style import GREEN, SIDE_COLOURS, Picture, open_frame, with_separators
from crossdock.result import Result


def plot_progress(result: Result) -> Figure:
    """Draw a run's best cost over time, and its bound if it has one.

    Args:
        result: What `solve` or `read_result` returned.

    Returns:
        The figure.
    """
    points = [*result.trace, (result.seconds, result.objective, result.bound)]
    seconds, costs, bounds = np.array(points, dtype=np.float64).T
    figure = Picture(figsize=(7, 3), layout="constrained")
    axis = figure.subplots()
    axis.step(seconds, costs, ".-", where="post", color=SIDE_COLOURS[0], label="best cost")
    if result.bound is not None:
        axis.step(seconds, bounds, ".-", where="post", color=GREEN, label="proved bound")
        figure.set_label("The best possible cost lies between the two lines.")
    axis.set(xlabel="seconds", xlim=(0, None))
    open_frame(axis)
    with_separators(axis)
    axis.legend(frameon=False)
    return figure
