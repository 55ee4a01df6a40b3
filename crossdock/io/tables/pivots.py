"""The labels that spreadsheets give to the parts of a pivot table."""

import re

_VALUES = re.compile(
    r"(sum of|sum -|count of|count -|summe von|anzahl von|somme de|nombre de|suma de|som van) .+", re.IGNORECASE
)
_SUBTOTAL = re.compile(
    r"(?P<before>.+)\s(total|subtotal|result|ergebnis|summe|totaal)|(total|subtotal|totaal)\s(?P<after>.+)",
    re.IGNORECASE,
)


def says_pivot(heading: str) -> bool:
    """Whether `heading` is what a pivot table calls its values, such as `Sum of Pallets`."""
    return bool(_VALUES.fullmatch(" ".join(heading.split())))


def says_row_labels(heading: str) -> bool:
    """Whether `heading` is what Excel writes above the names of a pivot table's rows."""
    return heading.casefold() in ("row labels", "zeilenbeschriftungen", "étiquettes de lignes", "etiquetas de fila")


def subtotal_of(label: str) -> str | None:
    """The name of the group in a `label` such as `Leeds Total`, or None if it is no such label."""
    match = _SUBTOTAL.fullmatch(label)
    if match is None:
        return None
    return match["before"] or match["after"]
