"""Names in any script. Matplotlib's own font lacks many, such as Chinese and Japanese."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

_LETTERS_SHOWN = 10
_PLACEHOLDERS = "last resort"
"""A font of this name has every letter, but only as a box."""


@contextmanager
def without_warnings_on_letters() -> Iterator[None]:
    """Within this context Matplotlib does not warn of each letter that it cannot draw."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


@contextmanager
def with_all_letters(figure: Figure) -> Iterator[None]:
    """A context for drawing a `figure`, whose texts get further fonts where they need them.

    Letters that no installed font has are named in one line of the log.
    """
    texts = [text for text in figure.findobj(Text) if not text.get_text().isascii()]
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    missing = letters - _letters_in(str(font_manager.findfont(font_manager.FontProperties())), letters)
    families = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        if missing and _PLACEHOLDERS not in font.name.lower() and (found := _letters_in(font.fname, missing)):
            families.append(font.name)
            missing -= found
    for text in texts:
        text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
    if missing:
        shown = "".join(sorted(missing)[:_LETTERS_SHOWN])
        logging.getLogger(__name__).warning(
            "note: no installed font has the letters %s, so the picture has boxes for them; a --report shows them",
            shown,
        )
    with without_warnings_on_letters():
        yield


def _letters_in(font_file: str, letters: set[str]) -> set[str]:
    with suppress(OSError, RuntimeError):  # the file has gone since Matplotlib listed it, or is damaged
        font = font_manager.get_font(font_file)
        return {letter for letter in letters if font.get_char_index(ord(letter))}
    return set()
