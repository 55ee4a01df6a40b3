"""Cost and bound over the time of a run."""

import numpy as np
from matplotlib.figure import Figure

from crossdock.result import Result


def plot_progress(result: Result) -> Figure:
    points = [*result.trace, (result.seconds, result.objective, result.bound)]
    seconds, costs, bounds = np.array(points, dtype=np.float64).T
    figure = Figure(figsize=(7, 3), layout="constrained")
    axis = figure.subplots()
    axis.step(seconds, costs, ".-", where="post", color="#2166ac", label="best cost")
    if result.bound is not None:
        axis.step(seconds, bounds, ".-", where="post", color="#3a6b55", label="proved bound")
        figure.set_label("The best possible cost lies between the two lines.")
    axis.set(xlabel="seconds", xlim=(0, None))
    axis.ticklabel_format(axis="y", style="plain", useOffset=False)
    axis.spines[["top", "right"]].set_visible(False)
    axis.legend(frameon=False)
    return figure
