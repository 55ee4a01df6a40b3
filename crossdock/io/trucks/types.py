"""The types of trucks and docks, by which they must fit."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from crossdock.io.tables.names import is_number, word
from crossdock.io.tables.unread import UnreadColumns
from crossdock.io.tables.words import no_such, some
from crossdock.io.trucks.docks import Docks
from crossdock.io.trucks.trucks import Trucks
from crossdock.problems.trucks.rules import fitting_types

_FITS_ALL = {"", "na", "any", "all", "both", "either", "flex", "flexible", "universal", "dual", "dualuse", "inout"}
"""What a cell may say in place of a type, each as a `word`."""
_YES_OR_NO = {"yes", "no", "y", "n", "true", "false", "x", "ok"}
_MOST_TYPES_NOTED = 5


def types_of(trucks: Trucks, docks: Docks) -> tuple[list[str], list[str] | None]:
    """The types of the `trucks`, and those of the `docks` if their table can have any. An empty one fits all.

    Raises:
        InputError: A column that was not read could hold types, or those that were read have nothing in common.
    """
    needs, offers = _listed(trucks.types), _listed(docks.types or ())
    offered = [own for own in offers if own]
    if docks.unread is not None:
        _ask_about_columns(trucks.unread, needs, docks.unread, offers)
    if not any(needs):
        if offered:
            trucks.sheet.note("has no types, so every truck fits every dock")
    elif not offered:
        trucks.sheet.note("has types, but the docks have none, so every truck fits every dock")
    else:
        is_offered = fitting_types(needs, offered).any(axis=1)
        strange = {needs[truck]: trucks.names[truck] for truck in np.flatnonzero(~is_offered)}
        if len(strange) == len(set(needs) - {""}) and all(offers):
            cause = f"no dock has any of the types {some(list(strange))}: spell them as the docks do"
            raise trucks.sheet.error(f"{cause}, or give --columns type=none if they are about something else")
        for own, truck in list(strange.items())[:_MOST_TYPES_NOTED]:
            trucks.sheet.note(f"for {truck!r}, {no_such(own, 'dock of the type', offered)}")
    return needs, None if docks.types is None else offers


def fits_all(text: str) -> bool:
    """Whether a cell with this `text` puts no limit on its truck or its dock."""
    return word(text) in _FITS_ALL


def _listed(texts: Sequence[str]) -> list[str]:
    """The `texts` as a problem takes types. In a table, a slash may separate several too."""
    return ["" if fits_all(text) else text.replace("/", ",") for text in texts]


def _ask_about_columns(of_trucks: UnreadColumns, needs: list[str], of_docks: UnreadColumns, offers: list[str]) -> None:
    """A column could hold types if it shares a value with the other table's types, or with such a column of it."""
    of_trucks.ask("type", "the trucks' types", lambda _, texts: bool(_kinds(texts) & _kinds(offers)))
    if not of_docks.lacks("type"):
        return
    if headings := of_docks.matching(lambda _, texts: bool(_kinds(texts) & _kinds(needs))):
        raise of_docks.question(headings, "the docks' types", [{"dock_type": own} for own in headings], "type")
    if not of_trucks.lacks("type"):
        return
    for heading, texts in of_trucks.texts:
        for dock_heading, dock_texts in of_docks.texts:
            has_both = len(_kinds(dock_texts) | _kinds(texts)) > 1 or len(dock_texts) < len(offers)
            if has_both and _kinds(texts) & _kinds(dock_texts):
                answer = {"type": heading} | ({} if dock_heading == heading else {"dock_type": dock_heading})
                raise of_trucks.question([heading], f"types, as the docks' {dock_heading!r} could", [answer], "type")


def _kinds(texts: Collection[str]) -> set[str]:
    """The different types that some cells would list. Numbers, and yes or no, are in many other columns too."""
    kinds = {word(part) for text in set(texts) for part in re.split("[,;|/]", text)}
    return {kind for kind in kinds - _FITS_ALL - _YES_OR_NO if not is_number(kind)}
