"""What the pictures share."""

import io
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from crossdock.errors import InputError, printable
from crossdock.io import guard
from crossdock.io.files import PathLike, as_path, replacing
from crossdock.plots.fonts import with_all_letters, without_warnings_on_letters

SIDE_COLOURS = ("#2166ac", "#d9730d")
"""Blue for the inbound side, and orange for the outbound side."""
GREY = "#6f6c64"
"""For a door that may serve either direction, and serves none."""
GREEN = "#3a6b55"
"""For what belongs to neither side."""
ALARM = "#c1121f"
"""For a limit, and for what breaks one."""
POINTS_AN_INCH = 72

_DOTS_AN_INCH = 110


class Picture(Figure):
    """A Matplotlib figure that a notebook shows even if pyplot was never used."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        with with_all_letters(self):
            self.savefig(image, format="png", dpi=_DOTS_AN_INCH, bbox_inches="tight")
        return image.getvalue()


def plain(text: object, longest: int = 200) -> str:
    """A user's `text` on one line of at most `longest` letters, which Matplotlib will not read as mathematics."""
    line = printable(str(text))
    if len(line) > longest:
        line = line[: longest - 1] + "…"
    return line.replace("$", r"\$")


def open_frame(axis: Axes) -> None:
    """Take the top and the right side off the frame of `axis`."""
    axis.spines[["top", "right"]].set_visible(False)


def with_separators(axis: Axes) -> None:
    """Write the numbers up the side of `axis` in full, with their thousands set off."""
    axis.yaxis.set_major_formatter("{x:,.10g}")


def save(figure: Figure, path: PathLike, *, force: bool = False) -> None:
    """Write a figure to a file, cropped to what it shows.

    Letters that the usual font lacks are taken from any installed font. If none has them, a warning is logged.

    Args:
        figure: What one of the plotting functions returned, or any other of Matplotlib's.
        path: Its ending, `.png`, `.svg` or `.pdf`, decides the format.
        force: Whether to replace a read-only file. One that was read as an input is never replaced.

    Raises:
        InputError: The name has another ending, or the file cannot be written or may not be replaced.
    """
    target = picture_path(path)
    with guard.guarded([target], force, "picture"), replacing(target) as scratch, with_all_letters(figure):
        figure.savefig(scratch, dpi=_DOTS_AN_INCH, bbox_inches="tight")


def picture_path(path: PathLike) -> Path:
    """The `path` with `~` expanded. Raises an `InputError` if its ending is not that of a picture."""
    target = as_path(path)
    if target.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the name of a picture must end in .png, .svg or .pdf")
    return target


def as_svg(figure: Figure) -> str:
    """The `figure` for a page. Text stays text, so that a browser can draw any script and search for a truck."""
    text = io.StringIO()
    with rc_context({"svg.fonttype": "none"}), without_warnings_on_letters():
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", bbox_inches="tight", metadata=unsigned)
    whole_file = text.getvalue()
    return whole_file[whole_file.index("<svg") :]
