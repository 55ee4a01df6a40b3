"""Each door's load against its capacity."""

import numpy as np
from matplotlib.figure import Figure

from crossdock.io.plans import read_plan
from crossdock.io.tables.source import Source
from crossdock.plots.style import ALARM, SIDE_COLOURS, plain
from crossdock.problems.doors.problem import DoorProblem

_MOST_LABELS = 150


def plot_loads(problem: DoorProblem, plan: Source) -> Figure:
    doors, most = read_plan(problem, plan), max(problem.shape[2:])
    figure = Figure(figsize=(float(np.clip(0.115 * most, 7, 18)), 4.8), layout="constrained")
    for axis, side, own, colour in zip(figure.subplots(2), problem.sides, doors.sides, SIDE_COLOURS, strict=True):
        loads, places = side.loads(own), np.arange(side.doors)
        limited = np.isfinite(side.capacity)
        axis.bar(places, loads, color=np.where(loads > side.limit, ALARM, colour))
        axis.hlines(side.capacity[limited], places[limited] - 0.5, places[limited] + 0.5, color="black", linewidth=1)
        shown = places[:: 1 + side.doors // _MOST_LABELS]
        labels = [plain(side.door_names[door], longest=16) for door in shown]
        crowded = sum(map(len, labels)) > 60
        axis.set_xticks(shown, labels, rotation=90 * crowded, fontsize=7.5 if crowded else 9)
        axis.set(ylabel=f"{side.name} load", xlim=(-0.7, side.doors - 0.3))
        axis.spines[["top", "right"]].set_visible(False)
    figure.set_label("Bars are loads, and black lines capacities.")
    return figure
