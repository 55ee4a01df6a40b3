"""A row layout from above, with the flow that passes each point of the dock."""

import numpy as np
from matplotlib.figure import Figure

from crossdock.arrays import Floats, Ints
from crossdock.io.plans import PlanSource, read_plan
from crossdock.plots.page import Listing, Page, View
from crossdock.plots.style import GREEN, Picture, open_frame, plain
from crossdock.problems.rows.plan import RowPlan
from crossdock.problems.rows.problem import RowProblem

_INCHES_A_POSITION = 0.24
_WIDTH_INCHES = (7, 40)
"""The least and the most."""
_INCHES_A_LETTER = 0.065
_LEAST_ROW_INCHES = 0.3
_MOST_ROWS_INCHES = 20
"""All rows together are no higher than this."""
_FLOW_INCHES = 2.0
_LONGEST_NAME = 30
_MOST_LABELS = 40
"""With more positions, only every second or third is numbered, and so on."""


def plot_rows(problem: RowProblem, plan: PlanSource) -> Figure:
    """Draw the trucks at their positions, and under them the flow between each position and the next.

    Args:
        problem: A row layout problem.
        plan: A result, a plan, a table of a plan, or the file of one.

    Returns:
        The figure. Its `get_label()` is a caption.

    Raises:
        InputError: The plan cannot be read, or is not one for this problem.
    """
    used, place_of = np.unique(read_plan(problem, plan).positions, return_inverse=True)
    names = [plain(name, _LONGEST_NAME) for name in problem.trucks]
    width = float(np.clip(_INCHES_A_POSITION * len(used), *_WIDTH_INCHES))
    name_inches = _INCHES_A_LETTER * (2 + max(map(len, names)))
    is_upright = name_inches > width / len(used)
    rows = int(np.bincount(place_of).max())
    height = min(_MOST_ROWS_INCHES, rows * max(_LEAST_ROW_INCHES, name_inches if is_upright else 0))

    figure = Picture(figsize=(width, height + _FLOW_INCHES), layout="constrained")
    trucks, flows = figure.subplots(2, sharex=True, height_ratios=[height, _FLOW_INCHES])
    trucks.set(ylim=(0, rows))
    trucks.set_axis_off()
    for place in range(len(used)):
        here = np.flatnonzero(place_of == place)
        trucks.bar(place, 0.94, 0.92, np.arange(len(here)), color="#f3f2ee", edgecolor="#55524a", linewidth=0.6)
        for row, truck in enumerate(here):
            trucks.text(place, row + 0.47, names[truck], ha="center", va="center", size=8, rotation=90 * is_upright)

    flows.bar(np.arange(len(used) - 1) + 0.5, _passing(problem.between, place_of), 0.9, color=GREEN)
    numbered = np.arange(len(used))[:: 1 + len(used) // _MOST_LABELS]
    flows.set_xticks(numbered, used[numbered], fontsize=8)
    flows.set(xlabel="position", ylabel="flow that passes", xlim=(-0.6, len(used) - 0.4))
    open_frame(flows)
    figure.set_label("Each box is a truck at a door. The bars show the flow between one position and the next.")
    return figure


def _passing(between: Floats, place_of: Ints) -> Floats:
    """For each place but the last, the flow between the trucks up to it and those after it."""
    forwards_less_backwards = (between * np.sign(place_of - place_of[:, None])).sum(axis=1)
    return np.bincount(place_of, forwards_less_backwards).cumsum()[:-1].astype(np.float64)


def _listings(problem: RowProblem, plan: RowPlan) -> list[Listing]:
    return [Listing("positions", "Positions", ("Position", "Trucks"), plan.by_position(problem.assignments(plan)))]


PAGE = Page(
    "Row layout",
    "A cost is quantity times distance along the dock, added up over all shipments. "
    "{} trucks, and {} doors at each position.",
    {"dock": View("The dock from above", plot_rows)},
    _listings,
)
