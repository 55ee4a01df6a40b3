"""Names that differ only in letter case, spaces or punctuation. They may be one truck or two, so we ask."""

import re
import unicodedata
from collections.abc import Iterable

from crossdock.errors import choose
from crossdock.io.tables.sheet import Sheet

_PUNCTUATION = re.compile(r"(?<!\d)[\W_]+|[\W_]+(?!\d)")
"""Between two digits it counts, as 1-11 is not 11-1."""


def numbered(sheet: Sheet, names: Iterable[str], answer: str | None) -> tuple[list[str], dict[str, int]]:
    """The trucks that some names stand for, in the order in which they first appear, and each name's truck.

    Args:
        sheet: The table, for notes and errors.
        names: They may repeat.
        answer: The value of `--names`: `merge` if names that look alike are one truck, and `exact` if they are two.
    """
    answer = answer and choose(answer, ("merge", "exact"), "value of --names")
    trucks: list[str] = []
    numbers: dict[str, int] = {}
    first_by_letters: dict[str, str] = {}
    for name in dict.fromkeys(names):
        letters = _PUNCTUATION.sub("", unicodedata.normalize("NFKC", name).casefold())
        first = first_by_letters.setdefault(letters or name, name)
        if first != name and answer is None:
            flags = "give --names merge if they are one truck, or --names exact if they are two"
            raise sheet.error(f"{first!r} and {name!r} look alike: {flags}")
        if first != name and answer == "merge":
            sheet.note(f"{name!r} was read as {first!r}")
            numbers[name] = numbers[first]
        else:
            numbers[name] = len(trucks)
            trucks.append(name)
    return trucks, numbers
