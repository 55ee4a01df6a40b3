"""Totals and the other figures that people work out beside a table: their names, and their values."""

import math
from collections.abc import Sequence

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables.names import without_unit, words_of

_TOTALS = "total totals sum sums all summe gesamt gesamtergebnis totaal totale totales somme suma razem celkem σ"  # noqa: RUF001
_TOTAL_WORDS = {*_TOTALS.split(), *(kind + "total" for kind in ("grand", "row", "column", "sub")), "totalgénéral"}
_FIGURES = """
    average avg mean median share percent percentage pct % ratio count rank ranking cumulative subtotal stdev variance
    durchschnitt schnitt mittel mittelwert anteil anzahl rang gesamtsumme gesamtmenge zwischensumme ø
    moyenne pourcentage promedio porcentaje gemiddelde
"""
_FIGURES_OR_NAMES = "min max minimum maximum tot ttl ave std cum overall supply demand capacity throughput volume"
_FILLERS = "of per the by grand row column sub running daily weekly monthly pallets cases units qty quantity flow"
_COMMENTS = """
    comment comments remark remarks note notes memo description status
    bemerkung bemerkungen kommentar notiz commentaire remarque comentario comentarios opmerking uwagi
"""
_FIGURE_WORDS = set(_FIGURES.split())
"""Words that no truck or door has in its name."""
_SUGGESTIVE_WORDS = _FIGURE_WORDS | _TOTAL_WORDS | set(_FIGURES_OR_NAMES.split())
"""Words that can stand for a figure, though some may also be part of a name."""
_FILLER_WORDS = set(_FILLERS.split())
"""Words that go with those, as in Max pallets."""
_THINGS_ADDED_UP = """
    doors docks trucks trailers inbound outbound strip stack capacity
    origins destinations suppliers stores customers depots terminals shipments weight volume
"""
_COMMENT_WORDS = set(_COMMENTS.split())
_MOST_DIGITS = 7
"""Numbers with so many decimals are taken to be unrounded."""


def says_total(name: str) -> bool:
    """Whether `name` is no more than a word for a total."""
    return "".join(name.casefold().split()).rstrip(":") in _TOTAL_WORDS


def labels_total(name: str) -> bool:
    """As `says_total`, but `name` may also say what is added up, as `Total doors` does."""
    words = set(words_of(name)) - _FILLER_WORDS - set(_THINGS_ADDED_UP.split())
    return says_total(name) or (bool(words) and words <= _TOTAL_WORDS)


def has_total_word(name: str) -> bool:
    """Whether any word of `name` is one for a total. So it is in `Week 3 total`, and in `Total Wine`."""
    return bool(set(words_of(name)) & _TOTAL_WORDS)


def says_comment(name: str) -> bool:
    """Whether `name` is no more than a word for a comment."""
    words = set(words_of(without_unit(name)))
    return bool(words) and words <= _COMMENT_WORDS


def suggests_figure(name: str) -> bool:
    """Whether a word of `name` can stand for a figure. So it does in `Total Wine`, which is a customer."""
    return bool(set(words_of(name)) & _SUGGESTIVE_WORDS)


def says_figure(name: str) -> bool:
    """Whether `name` is hardly that of a truck or a door, as `Avg last year` and `Max pallets` are not."""
    if set(words_of(name)) & _FIGURE_WORDS:
        return True
    words = set(words_of(without_unit(name))) - _FILLER_WORDS
    return bool(words) and words <= _SUGGESTIVE_WORDS


def labels_figure(names: Sequence[str]) -> bool:
    """Whether the `names` in a row of a list label an average or the like, and none is a truck's.

    A total does not count, because its value can be checked.
    """
    words = {word for name in names if not says_total(name) for word in words_of(name)} - _FILLER_WORDS
    return bool(words) and words <= _FIGURE_WORDS


def is_sum(total: float, parts: Floats) -> bool:
    """Whether `total` is the sum of `parts`, up to rounding.

    A spreadsheet saves the digits that it shows, and adds up those that it holds. So each number with decimals may be
    off by half of its last digit. Whole numbers must add up exactly.
    """
    shown = np.append(parts, total)
    digits = _decimals(shown)
    rounding = np.count_nonzero(shown) / 2 / 10**digits if digits else 0.0
    return math.isclose(total, parts.sum(), abs_tol=rounding)


def figure_in(line: Floats, others: Floats, named: bool) -> str | None:
    """What a line of a matrix holds, such as `averages`, if it is worked out from other lines.

    Args:
        line: A row's values, or a column's. An empty cell is not a number.
        others: The lines that it may be worked out from, each as long as `line`.
        named: Whether the line's name suggests a figure. If not, only what is seldom true by chance is tested.
    """
    line, filled = np.nan_to_num(line), np.nan_to_num(others)
    if len(others) < 2 or not line.any():
        return None
    if all(map(is_sum, line, filled.T)):
        return "totals"
    if not named and (filled == filled[0]).all():  # equal lines are each the average of the others
        return None
    digits = _decimals(line)
    rounding = 0.5 / 10**digits if digits or named else 0.0
    totals = filled.sum(axis=0)
    counts = np.maximum(np.count_nonzero(~np.isnan(others), axis=0), 1)  # a spreadsheet averages the cells with values
    figures = [("averages", totals / len(others)), ("averages", totals / counts)]
    if totals.any() and len(totals) > 1:
        figures += [("shares", whole * totals / totals.sum()) for whole in (1, 100)]
    if named:
        figures += [("maxima", filled.max(axis=0)), ("minima", np.nan_to_num(np.fmin.reduce(others)))]
    return next((figure for figure, values in figures if np.allclose(line, values, rtol=1e-9, atol=rounding)), None)


def _decimals(values: Floats) -> int:
    """How many decimals it takes to show all the values."""
    for digits in range(_MOST_DIGITS):
        if (np.round(values, digits) == values).all():
            return digits
    return _MOST_DIGITS
