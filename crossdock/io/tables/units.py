"""The unit that a heading names, as in `time (seconds)` and `Weight (lbs)`."""

import re
from collections.abc import Mapping

from crossdock.io.tables.names import words_of
from crossdock.io.tables.numbers import CURRENCY


def _by_spelling(spellings: Mapping[str, str]) -> dict[str, str]:
    """From the other spellings of each unit, the unit of each spelling."""
    return {word: unit for unit, others in spellings.items() for word in (unit, f"{unit}s", *others.split())}


_TIMES = _by_spelling({"second": "s sec secs", "minute": "min mins minuten", "hour": "h hr hrs"})
_MINUTES = {"second": 1 / 60, "minute": 1.0, "hour": 60.0}
"""By a unit of time, its length in minutes."""
_LENGTHS = _by_spelling(
    {"foot": "ft feet", "metre": "m meter meters", "yard": "yd yds", "centimetre": "cm", "inch": "inches"}
)
_BULK = _by_spelling(
    {
        "pound": "lb lbs",
        "kilogram": "kg kgs kilo kilos",
        "tonne": "",
        "ton": "",
        "cubic metre": "cbm",
        "cubic foot": "cuft cft",
    }
)
_PIECES = _by_spelling(
    {
        "pallet": "plt plts pal pals paletten",
        "skid": "",
        "case": "",
        "carton": "ctn ctns",
        "piece": "pc pcs",
        "parcel": "",
        "package": "pkg pkgs",
        "tote": "",
        "shipment": "",
        "unit": "hu hus",
    }
)
_ALIKE = {"skid": "pallet", "carton": "case", "package": "parcel"}
"""Two names for one thing."""
_NOT_PIECES = {"weight", "wt", "wgt", "cube", "value"}
"""With one of these words, a heading such as Pallet Weight counts no pallets."""
_CUBIC = {"cbm": re.compile(r"\bm[3³]"), "cuft": re.compile(r"\bft[3³]|\bcu(bic)?\W*(ft|feet)")}
_OTHER_UNIT_WORDS = {
    "per",
    "a",
    "in",
    "of",
    "hh",
    "mm",
    "ss",
    "hhmm",
    "yyyy",
    "yy",
    "dd",
    "count",
    "trucks",
    "trailers",
}
_CLOCK = re.compile(r"h\]?[:./]m|hmm", re.IGNORECASE)
"""Part of a format such as hh:mm or [h]:mm, whose letters are no units."""
_POSSESSIVE = re.compile(r"['\u2019]s\b")
"""The s of Driver's, which is no unit."""
_BRACKETED = re.compile(r".[(\[](.*)[)\]]")
_CURRENCY_CODE = re.compile(r"[A-Z]{3}|\W*")
"""A code such as EUR, or a sign such as $."""


def is_unit(text: str) -> bool:
    """Whether `text` is no more than a unit, such as `ft`, `(pallets)` or `$/min`."""
    words = _words(CURRENCY.sub(" ", text))
    if not words:
        return bool(CURRENCY.search(text))
    return all(any(word in known for known in (_TIMES, _LENGTHS, _BULK, _PIECES, _OTHER_UNIT_WORDS)) for word in words)


def quantity_unit(heading: str) -> str:
    """What the `heading` of a quantity counts, as a singular noun. It is empty if the heading does not say."""
    if unit := _last_unit(heading, _BULK):
        return unit
    if _NOT_PIECES.intersection(_words(heading)):
        return ""
    return _last_unit(heading, _PIECES)


def distance_unit(heading: str) -> str:
    """The unit of length or time in the `heading` of a distance, as a singular noun, or else an empty text."""
    return length_unit(heading) or _last_unit(heading, _TIMES)


def says_clock(heading: str) -> bool:
    """Whether `heading` names the format of a time of day, such as hh:mm or hhmm."""
    return bool(_CLOCK.search(heading))


def minutes_in_unit(heading: str) -> float | None:
    """The length in minutes of the last unit of time that `heading` names, or None if it names none."""
    if says_clock(heading):
        return None
    return _MINUTES.get(_last_unit(heading, _TIMES))


def foreign_unit(heading: str) -> str:
    """What `heading` has in brackets, unless that is a currency or another unit that we know."""
    bracketed = _BRACKETED.search(heading)
    if bracketed is None or _CURRENCY_CODE.fullmatch(bracketed[1]) or is_unit(bracketed[1]):
        return ""
    return bracketed[1]


def length_unit(heading: str) -> str:
    """The unit of length in `heading`, as a singular noun, or else an empty text."""
    return _last_unit(heading, _LENGTHS)


def disagree(*units: str) -> bool:
    """Whether these `units` differ, as far as they are not empty."""
    return len({_ALIKE.get(unit, unit) for unit in units} - {""}) > 1


def _words(heading: str) -> list[str]:
    text = _POSSESSIVE.sub("", heading)
    for word, pattern in _CUBIC.items():
        text = pattern.sub(word, text)
    return words_of(text)


def _last_unit(heading: str, units: Mapping[str, str]) -> str:
    return next((units[word] for word in reversed(_words(heading)) if word in units), "")
