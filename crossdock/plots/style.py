"""What the pictures share."""

import io
import warnings

from matplotlib import rc_context
from matplotlib.figure import Figure

from crossdock.errors import InputError, printable
from crossdock.io.files import PathLike, as_path, replacing

SIDE_COLOURS = ("#2166ac", "#d9730d")
ALARM = "#c1121f"


def plain(text: object, longest: int = 200) -> str:
    """A user's text on one line, which Matplotlib will not read as mathematics."""
    line = printable(str(text))
    return (line if len(line) <= longest else line[: longest - 1] + "…").replace("$", r"\$")


def save(figure: Figure, path: PathLike) -> None:
    target = as_path(path)
    if target.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{path}: the name of a picture must end in .png, .svg or .pdf")
    with replacing(target) as scratch:
        figure.savefig(scratch, dpi=110, bbox_inches="tight")


def as_svg(figure: Figure) -> str:
    """For a page. Text stays text, so that the browser's fonts draw any script and its search finds a truck."""
    text = io.StringIO()
    with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        figure.savefig(text, format="svg", bbox_inches="tight", metadata=unsigned)
    return text.getvalue()[text.getvalue().index("<svg") :]
