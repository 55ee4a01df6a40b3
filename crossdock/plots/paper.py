"""Figures that are drawn at the width of a journal's column, and that still read in grey."""

import io
import logging
import math
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypedDict

from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from crossdock.io.files import replacing
from crossdock.plots.style import Picture, plain

Typeset = Callable[[str], str]
"""Turns a label, already escaped, into what is drawn. It may set names as mathematics."""

COLUMN_INCHES = 3.5
"""The width of every figure."""
POINTS = 8
"""The size of all lettering."""
LINE_INCHES = 0.17
"""The height of a line of lettering, with the space under it."""
LETTERS_A_LINE = 52
"""How many letters fit that width."""

_AXIS_INCHES = 0.45
"""For the numbers and the label under a panel."""
_LEGEND_SYMBOL_LETTERS = 8
"""The width of a legend's sample of a line, with the space around it."""
_SCREEN_DOTS_AN_INCH = 180
_TRUE_TYPE = 42
"""Journals refuse Matplotlib's default, which is Type 3."""
_COLOURS = ("#000000", "#0072b2", "#d55e00", "#007f5f", "#882255", "#8a6d00", "#5d4fb3")
"""All dark, so that none fades in grey. Markers and dashes tell the lines apart."""
_DASHES = ("-", "--", ":", "-.", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^vDx+*<>Ph"
_FILLABLE_MARKERS = "os^vD*<>PX"


class LineStyle(TypedDict):
    """Keywords of Matplotlib's `plot`."""

    color: str
    linestyle: str | tuple[int, tuple[int, ...]]
    linewidth: float
    marker: str
    markersize: float
    markerfacecolor: str
    markeredgewidth: float


def line_style(index: int) -> LineStyle:
    """The look of a figure's `index`th line. No two of the first 60 are alike in grey."""
    return LineStyle(
        color=_COLOURS[index % len(_COLOURS)],
        linestyle=_DASHES[index % len(_DASHES)],
        linewidth=0.9,
        marker=_MARKERS[index % len(_MARKERS)],
        markersize=4,
        markerfacecolor="none",
        markeredgewidth=0.7,
    )


def point_style(index: int) -> LineStyle:
    """The look of a figure's `index`th lone point. Once the markers are used up, they come again filled."""
    style = line_style(index)
    style["linestyle"] = "none"
    style["marker"] = _FILLABLE_MARKERS[index % len(_FILLABLE_MARKERS)]
    fills = ("none", style["color"], "#bbbbbb")
    style["markerfacecolor"] = fills[index // len(_FILLABLE_MARKERS) % len(fills)]
    return style


def lettering(text: object, typeset: Typeset = str, letters: int = LETTERS_A_LINE) -> str:
    """A user's `text` in lines of at most so many `letters`."""
    return "\n".join(map(typeset, textwrap.wrap(plain(text), letters)))


class Column:
    """A figure of panels, one under the other, with a legend below them.

    Args:
        title: It stands above the panels.
        panel_inches: The height of each panel.
        names: Those of the lines that the legend will explain, if there is to be one.
        typeset: It is applied to the names.
    """

    def __init__(
        self, title: str, panel_inches: Sequence[float], names: Sequence[object] = (), typeset: Typeset = str
    ) -> None:
        room = LETTERS_A_LINE - _LEGEND_SYMBOL_LETTERS
        self._labels = [lettering(name, typeset, room) for name in names]
        longest = max((len(plain(name)) for name in names), default=0)
        self._legend_columns = max(1, LETTERS_A_LINE // (longest + _LEGEND_SYMBOL_LETTERS))
        label_lines = sum(label.count("\n") + 1 for label in self._labels)
        legend_inches = LINE_INCHES * math.ceil(label_lines / self._legend_columns)

        heights = [*panel_inches, legend_inches] if names else list(panel_inches)
        heading = lettering(title)
        margins = _AXIS_INCHES * len(panel_inches) + LINE_INCHES * (heading.count("\n") + 2)
        self.figure = Picture(figsize=(COLUMN_INCHES, sum(heights) + margins), layout="constrained")
        self.figure.suptitle(heading, fontsize=POINTS)
        grid = self.figure.add_gridspec(len(heights), height_ratios=heights)
        self.panels: list[Axes] = [self.figure.add_subplot(grid[row]) for row in range(len(panel_inches))]
        self._legend_place = grid[-1]
        for panel in self.panels:
            panel.grid(alpha=0.3, linewidth=0.5)
            panel.tick_params(which="both", labelsize=POINTS)
            for axis in (panel.xaxis, panel.yaxis):
                axis.label.set_fontsize(POINTS)
                axis.get_offset_text().set_fontsize(POINTS)

    def explain(self, lines: Sequence[Artist]) -> None:
        """Draw the legend. `lines` has one line for each of the names."""
        place = self.figure.add_subfigure(self._legend_place)
        place.legend(
            lines,
            self._labels,
            loc="center",
            ncols=self._legend_columns,
            fontsize=POINTS,
            frameon=False,
            handlelength=2.6,
            handletextpad=0.4,
            columnspacing=1.0,
            labelspacing=0.3,
        )


def save_for_screen(figure: Figure, path: Path) -> None:
    """Write `figure` to `path` as PNG. A palette is enough for a chart, and makes the file a third of the size."""
    drawn = io.BytesIO()
    figure.savefig(drawn, dpi=_SCREEN_DOTS_AN_INCH)
    with replacing(path) as scratch:
        Image.open(drawn).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(scratch, optimize=True)


def save_for_paper(figure: Figure, path: Path) -> None:
    """Write `figure` to `path` as PDF, without its title, for which a paper has a caption."""
    titles = [text for text in figure.texts if text.get_text() == figure.get_suptitle()]
    for title in titles:
        title.set(visible=False, in_layout=False)
    # The library that embeds fonts complains of the dates in Matplotlib's own.
    logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)
    try:
        with replacing(path) as scratch, rc_context({"pdf.fonttype": _TRUE_TYPE}):
            figure.savefig(scratch, metadata={"CreationDate": None})  # the same runs give the same file
    finally:
        for title in titles:
            title.set(visible=True, in_layout=True)
