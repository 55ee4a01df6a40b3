"""Whether the edges of a table are those of a matrix, with a name for every row and every column.

Read as a matrix, a list turns its headings into destinations, and a table without headings loses a row or a column.
Neither would cause an error later, so the signs of both are looked for here.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Floats
from crossdock.io.tables import names
from crossdock.io.tables.numbers import DASHES
from crossdock.io.tables.sheet import text_of

_PARTY_WORDS = """
    origin destination dest from to source supplier shipper vendor sender carrier customer client consignee receiver
    store shop branch outlet plant factory warehouse depot dc hub site terminal location city route lane
    truck trailer vehicle inbound outbound in out strip stack door dock gate bay
    von nach werk lieferant kunde filiale ziel quelle lkw tor rampe origine fournisseur magasin camion quai porte
    origen destino proveedor cliente tienda puerta van naar leverancier klant winkel
"""
_MEASURE_WORDS = """
    quantity qty pallet plt plts case carton ctn box boxes piece pcs unit skid parcel load weight kg lb lbs ton tonne
    volume cube amount flow value distance dist metre meter feet ft minute time duration cost penalty
    date day week month year order shipment sku item
    menge anzahl paletten gewicht kolli stück entfernung minuten datum quantité palette poids colis
    cantidad palets cajas peso aantal
"""
_FILLER_WORDS = "id index no nr num number code name of per #"


def _with_plurals(words: str) -> set[str]:
    return {form for word in words.split() for form in (word, f"{word}s")}


_PARTIES = _with_plurals(_PARTY_WORDS)
"""Words for who sends or receives, or for where."""
_MEASURES = _with_plurals(_MEASURE_WORDS)
"""Words for how much, how far or when."""
_FILLERS = _with_plurals(_FILLER_WORDS)
"""Words that go with those in a heading, as in Store No."""
_HEADING_WORDS = _PARTIES | _MEASURES | _FILLERS
_NUMBERING_WORDS = {"nr", "number", "code", "#"}
_TWO_EDGES = re.compile(r"\D\s*[/\\>\u2192\u2193]\s*\D")
"""A corner such as from/to."""
_LIST_VALUES = 2
"""The plainest list has two columns beside its first."""
_FEW_COLUMNS = 4
"""A list with more columns than this beside its first nearly always has text in one, which no matrix has."""
_CONVINCING_RUN = 3
"""So many consecutive numbers are taken for names."""


class Edges(NamedTuple):
    """A table as a matrix, before that reading is trusted."""

    corner: str
    """The text of the cell in which the two edges meet."""
    rows: list[str]
    """The first column below it, which would have the rows' names."""
    columns: list[str]
    """The first row beside it, which would have the columns' names."""
    values: Floats
    """Rows by columns, and zero where a cell is empty."""

    @property
    def has_default_index(self) -> bool:
        """Whether the rows only have the numbers that pandas gives to any table."""
        return not self.corner and names.counts_from(0, self.rows)


def is_only_numbers(edges: Edges) -> bool:
    """Whether even the corner of `edges` is a number, and nothing shows that the first row and column are names."""
    if not names.is_number(edges.corner) or not _are_values(edges.columns) or not _are_values(edges.rows):
        return False
    is_numbered = edges.corner == "0" and names.counts_from(1, edges.rows) and names.counts_from(1, edges.columns)
    # The distances along a line of doors, |i - j|, have these edges too.
    is_line = np.array_equal(edges.values[0], np.arange(len(edges.columns)))
    return is_line or not is_numbered


def doubt_about(edges: Edges) -> str | None:
    """Why the table with these `edges` may be something else than a matrix with names on both, if there is a reason."""
    if heading := _heading_of_a_list(edges):
        return f"{heading!r} looks like a heading of a list"
    if _lacks_names(edges, edges.columns, edges.rows):
        return "the first row holds numbers, so the headings may be missing: if so, add them"
    if _lacks_names(edges, edges.rows, edges.columns):
        return "the first column holds numbers, so the rows' headings may be missing: if so, add a column of names"
    if heading := _column_of_codes(edges):
        return f"the numbers under {heading!r} look like names in a list"
    if _is_as_narrow_as_a_list(edges):
        return "it has three columns, as a list has, and its headings are unknown"
    return None


def _are_values(texts: Sequence[str]) -> bool:
    return all(not text or text in DASHES or names.is_number(text) for text in texts)


def is_made_of_heading_words(text: str) -> bool:
    """Whether `text` says what kind of thing a row or column holds, as `Store No` does, and names no such thing."""
    return bool(_heading_words(text))


def _heading_words(heading: str) -> set[str]:
    """Its words, if it has none but those that headings are made of. `Store No` has, and `Store 12` has not."""
    words = set(names.words_of(names.without_unit(heading)))
    if words <= _HEADING_WORDS:
        return words
    return set()


def _heading_of_a_list(edges: Edges) -> str | None:
    """A column's heading that says what the column holds, where a matrix would have a name."""
    stems = [names.without_unit(heading).strip() for heading in edges.columns]
    uses = Counter(stems)
    has_named_rows = not edges.corner and not edges.has_default_index
    is_like_a_list = len(edges.columns) <= _FEW_COLUMNS and _may_be_a_list(edges)
    for index, (heading, stem) in enumerate(zip(edges.columns, stems, strict=True)):
        if uses[stem] > 1:  # Store (N) and Store (S) are names
            continue
        words = _heading_words(heading)
        if words & _MEASURES or (words & _PARTIES and words & _FILLERS):
            return heading
        # A destination may be called Depot, so that word counts only where a list would have it.
        if words & _PARTIES and index < _LIST_VALUES and not has_named_rows:
            return heading
        # One telling word among others, as in Cases Shipped, counts only in a table of a list's form.
        if is_like_a_list and set(names.words_of(heading)) & (_MEASURES | _NUMBERING_WORDS):
            return heading
    return None


def _lacks_names(edges: Edges, edge: Sequence[str], other_edge: Sequence[str]) -> bool:
    """Whether `edge`, which is the first row or the first column, may hold quantities and no names."""
    if not _are_values(edge) or set(edge) == set(other_edge):
        return False
    if names.is_number(edges.corner):
        # pandas numbers the columns of a table that has no headings, and the first of them may hold the names.
        return len(edge) <= _LIST_VALUES or not names.counts_from(0, [edges.corner, *edge])
    if edges.has_default_index:
        # pandas makes headings of a table's first row, whatever it holds.
        return not (names.are_consecutive(edge) or names.are_codes(edge, 0))
    if not edges.corner or _are_values(other_edge) or _corner_is_a_heading(edges.corner, other_edge):
        return False
    if names.pattern(edges.corner) in map(names.pattern, other_edge):
        return True
    is_run = len(edge) >= _CONVINCING_RUN and names.are_consecutive(edge)
    return not (is_run or names.is_series(other_edge) or names.are_codes(edge, edges.values.max()))


def _corner_is_a_heading(corner: str, neighbours: Sequence[str]) -> bool:
    """Whether the corner says what its neighbours are, and is not one of them."""
    if _heading_words(corner) or _TWO_EDGES.search(corner):
        return True
    if names.pattern(corner) in map(names.pattern, neighbours):
        return False
    shared = {word for name in neighbours for word in names.words_of(name)}
    return bool((set(names.words_of(corner)) - shared) & _HEADING_WORDS)


def _column_of_codes(edges: Edges) -> str | None:
    """The heading of a column whose numbers look like the codes of stores or trailers."""
    if len(edges.rows) < 2 or len(edges.columns) < _LIST_VALUES or not _may_be_a_list(edges):
        return None
    largest = edges.values.max(axis=0)
    for index, heading in enumerate(edges.columns[:_LIST_VALUES]):
        others = np.delete(largest, index)
        # A list has a number in every cell. A matrix with gaps must show more before it is doubted.
        quantity = others.min() if edges.values.all() else others.max()
        if quantity and names.are_codes(list(map(text_of, edges.values[:, index].tolist())), quantity):
            return heading
    return None


def _is_as_narrow_as_a_list(edges: Edges) -> bool:
    """Whether the table has three columns, and the middle one may hold the numbers by which destinations go."""
    if len(edges.columns) != _LIST_VALUES or not edges.corner or not _may_be_a_list(edges):
        return False
    if set(edges.rows) == set(edges.columns):
        return False
    middle = edges.values[:, 0]
    if not ((middle > 0) & (middle == np.floor(middle))).all():
        return False
    if not _corner_is_a_heading(edges.corner, edges.columns):
        return True
    # A heading such as origin suits both layouts, but the two columns of names in a list tend to look alike.
    digits = {len(text_of(value)) for value in middle.tolist()}
    return all(map(names.is_whole_number, edges.rows)) and digits == set(map(len, edges.rows))


def _may_be_a_list(edges: Edges) -> bool:
    """A list has no empty corner but for pandas' index, and its headings are no series of names."""
    if not edges.corner:
        return edges.has_default_index and not names.is_series(edges.columns)
    if _TWO_EDGES.search(edges.corner):
        return False
    # The headings i, j, w are a series, and so are V1, V2, V3. But the corner of a matrix does not belong to it.
    is_corner_alike = names.pattern(edges.corner) in map(names.pattern, edges.columns)
    return is_corner_alike or not names.is_series(edges.columns)
