"""The thesis's notation for the models, in the mathematics that LaTeX and Matplotlib both read."""

import re

# A name that is part of a file's name or of a setting, as in `mine.py:M20` or `start=M20`, is the user's text.
_MODEL = re.compile(
    r"(?:(?<![^\s(])|(?<=\blp:))"
    r"(?:Q|M(?P<assignment>[0-3])(?P<capacity>[01])(?P<reduced>p)?)"
    r"(?=$|[\s),;]|[.:](?:\s|$))"
)


def with_mathematics(text: str, continuous_z: bool = False) -> str:
    """The `text`, already escaped, with the name of each of the thesis's models set between dollar signs.

    The thesis puts a prime on the first index of a model that is solved with `continuous_z`, and a prime on the M of
    a model that we name with a `p`.
    """

    def symbol(name: re.Match[str]) -> str:
        if name[0] == "Q":
            return "$Q$"
        on_letter = r"\prime " if name["reduced"] else ""
        on_index = r"^{\prime}" if continuous_z else ""
        return rf"$\mathcal{{M}}^{{{on_letter}{name['assignment']}{on_index},{name['capacity']}}}$"

    return _MODEL.sub(symbol, text)
