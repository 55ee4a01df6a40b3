"""Words and numbers as LaTeX. Whatever a user has written stays text."""

import re
from functools import lru_cache

from crossdock.errors import printable
from crossdock.experiments.notation import with_mathematics

_ESCAPES = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}
_LONG_WORD = re.compile(r"\S{40,}")
_WITH_EXPONENT = re.compile(r"(-?[\d.]+)e\+?(-?)0*(\d+)")
_NUMBER_OF_THE_ORIGINAL = re.compile(r"(Table [\d.]+): (.+)")


@lru_cache(maxsize=1024)  # most cells of a long table repeat
def escape(text: str) -> str:
    """The `text` on one line, with nothing in it that LaTeX would act on."""
    line = " ".join(printable(text).split())
    escaped = "".join(_ESCAPES.get(character, character) for character in line)
    return re.sub(r"-(?=-)", "-{}", escaped)  # two hyphens would become a dash


def prose(text: str, continuous_z: bool = False) -> str:
    """Like `escape`, with the thesis's models as mathematics, which `continuous_z` gives their prime."""
    return with_mathematics(escape(text), continuous_z)


def paragraph(text: str, continuous_z: bool = False) -> str:
    """Like `prose`, for text that runs over several lines. A long word, such as a path, may break anywhere."""
    words = []
    for word in text.split():
        if _LONG_WORD.fullmatch(word):
            words.append(r"\allowbreak{}".join(map(escape, word)))
        else:
            words.append(prose(word, continuous_z))
    return " ".join(words)


def number(text: str) -> str:
    """A number as Python prints it, with a true minus sign and a power of ten."""
    if parts := _WITH_EXPONENT.fullmatch(text):
        return rf"${parts[1]}\cdot10^{{{parts[2]}{parts[3]}}}$"
    if text.startswith("-"):
        return "$-$" + escape(text[1:])
    return escape(text)


def caption(title: str, continuous_z: bool = False) -> str:
    """LaTeX numbers its floats itself, so the number of a paper's table moves from the `title`'s start to its end."""
    if parts := _NUMBER_OF_THE_ORIGINAL.fullmatch(title):
        title = f"{parts[2][0].upper()}{parts[2][1:]} ({parts[1]} of the original)"
    return paragraph(title, continuous_z)
