"""What the report has that is one problem's own."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from crossdock.problems.comparison import Comparison

MOVES_TITLE = "Trucks that move"


class Listing(NamedTuple):
    """A table on the page."""

    key: str
    """Its `id` in the HTML."""
    title: str
    """Its heading."""
    header: Sequence[str]
    """The columns' names."""
    rows: Sequence[Sequence[str | float | None]]
    """The cells. None stands for the dock of a truck that is turned away."""


class Section(NamedTuple):
    """A part of the page under one heading. One with neither a figure nor a row is left out."""

    title: str
    """Its heading."""
    figure: Figure | None = None
    """Its picture, whose label is the caption."""
    listing: Listing | None = None
    """Its table."""
    text: str = ""
    """What stands before them."""


class View(NamedTuple):
    """One way to draw a plan."""

    title: str
    """Its heading on the page."""
    draw: Callable[..., Figure]
    """It takes the problem and the plan."""
    is_of_use: Callable[..., bool] = lambda problem: True
    """Whether the page of a problem has it."""


def moves_as_a_list(problem: object, result: object, start: Comparison) -> list[Section]:
    """The moves from the `start`, if there are any, for any `problem` and `result`."""
    if not start.moves:
        return []
    header = [name.replace("old_", "from ").replace("new_", "to ").capitalize() for name in start.moves[0]._fields]
    return [Section(MOVES_TITLE, listing=Listing("moves", MOVES_TITLE, header, start.moves))]


class Page(NamedTuple):
    """The parts of one kind's page. The functions take problems and plans of that kind."""

    title: str = "Plan"
    """The start of its heading."""
    about: str = ""
    """What a cost is, and the sizes, with a place for each number of the problem's shape."""
    views: Mapping[str, View] = {}
    """By the names that `crossdock plot --kind` takes. The first is the default."""
    listings: Callable[..., list[Listing]] = lambda problem, plan: []
    """Makes its tables from the problem and the plan."""
    change: Callable[..., list[Section]] = moves_as_a_list
    """Makes the sections on what changes, from the problem, the result and its comparison."""
    views_of_a_run: Mapping[str, Callable[..., Figure]] = {}
    """By name, the pictures that take the problem and a whole result."""
    figures: Callable[..., dict[str, str]] = lambda problem, plan: {}
    """From the problem and the plan, further figures for the top of the page, by their labels."""
