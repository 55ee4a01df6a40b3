"""The rows of totals and averages in a list of shipments.

A row is left out if both its names and its quantity show a total. If only one of them does, the user is asked.
"""

from collections import defaultdict
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

import numpy as np

from crossdock.io.tables.header import Header
from crossdock.io.tables.names import is_number
from crossdock.io.tables.numbers import DASHES
from crossdock.io.tables.pivots import subtotal_of
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.totals import has_total_word, is_sum, labels_figure, labels_total
from crossdock.io.tables.words import like_more

Pair = tuple[str, str]
"""The names of an origin and a destination."""

_ANY = ""
"""In the pair of a total, it stands for all the origins or all the destinations."""
_CONVINCING_PARTS = 3
"""A row under unknown names must add up so many others before it is doubted."""


class Shipment(NamedTuple):
    """One row of a list."""

    row: int
    """Where it is among the sheet's rows."""
    pair: Pair
    """Its two names. Until the totals are sorted out, either may be empty or a word such as Total."""
    quantity: float
    """Its number, which is zero for an empty cell."""


def without_totals(sheet: Sheet, header: Header, rows: list[Shipment]) -> list[Shipment]:
    """The `rows` that are shipments, of a `sheet` with this `header`.

    Raises:
        InputError: A shipment lacks a name, or a row may be a total and `--totals` was not given.
    """
    names = {name for pair in {row.pair for row in rows} for name in pair} - {""}
    pair_of_total = cache(lambda pair: _pair_of_total(pair, names))
    shipments = [row for row in rows if pair_of_total(row.pair) is None]
    sums = _Sums(shipments)
    kept, dropped = [], []
    for row in rows:
        summed = pair_of_total(row.pair)
        if summed is None or not row.quantity:
            continue
        is_unnamed = summed == (_ANY, _ANY) or not all(row.pair)
        if (is_unnamed if header.counts_rows else sums.has(row, summed)) or labels_figure(row.pair):
            dropped.append(row.row)
        elif sheet.keeps_figure(f"{_in_words(row)} is named like a total, but is no sum of others", row.row):
            kept.append(row)
    if dropped:
        sheet.note(f"holds a total or an average, and was left out{like_more(len(dropped))}", dropped[0])
    doubted = [] if header.counts_rows else _like_totals(shipments)
    skipped = {row for row in doubted if not sheet.keeps_figure(f"{_in_words(row)} is a sum of others", row.row)}
    return _with_both_names(sheet, header, [row for row in shipments if row not in skipped] + kept)


def _pair_of_total(pair: Pair, names: Collection[str]) -> Pair | None:
    """The pair whose shipments a row would add up, if it is named like a total. The list has these `names`."""
    parties, is_labelled = [], not any(pair)
    for name, other in (pair, pair[::-1]):
        group = subtotal_of(name)
        if labels_total(name) or labels_figure([name]):
            party, is_labelled = _ANY, True
        elif group is not None and group in names:
            party, is_labelled = group, True
        elif has_total_word(name) and not other:
            party, is_labelled = _ANY, True
        else:
            party = _ANY if name in DASHES else name
        parties.append(party)
    return (parties[0], parties[1]) if is_labelled else None


class _Sums:
    """What the totals of some `shipments` would be."""

    def __init__(self, shipments: list[Shipment]) -> None:
        self._shipments = shipments
        self._by_row: dict[int, float] = {}
        self._by_pair: dict[Pair, list[float]] = defaultdict(list)

    def has(self, total: Shipment, summed: Pair) -> bool:
        """Whether a `total` adds up the shipments of the `summed` pair, or those since the row of the last total."""
        if not self._by_row:  # most lists have no total
            for row, (origin, destination), quantity in self._shipments:
                self._by_row[row] = quantity
                for key in ((origin, _ANY), (_ANY, destination), (_ANY, _ANY)):
                    self._by_pair[key].append(quantity)
        # A row of totals often adds up a column of numeric names too, and that sum is no truck's name.
        if summed not in self._by_pair and is_number("".join(summed)):
            summed = _ANY, _ANY
        block: list[float] = []
        while total.row - len(block) - 1 in self._by_row:
            block.append(self._by_row[total.row - len(block) - 1])
        is_of_a_block = summed == (_ANY, _ANY) or summed in self._by_pair
        candidates = [block if is_of_a_block else [], self._by_pair.get(summed, [])]
        return any(parts and is_sum(total.quantity, np.array(parts)) for parts in candidates)


def _like_totals(shipments: list[Shipment]) -> list[Shipment]:
    """The rows that are sums of others, though their names may be those of trucks, as `Total Wine` is."""
    is_suspect = cache(lambda pair: any(map(has_total_word, pair)))
    suspects = [row for row in shipments if is_suspect(row.pair)]
    set_aside = set(suspects)
    sums = _Sums([row for row in shipments if row not in set_aside])
    by_label: dict[Pair, list[Shipment]] = defaultdict(list)
    for row in suspects:
        origin, destination = (name if has_total_word(name) else _ANY for name in row.pair)
        by_label[origin, destination].append(row)

    def adds_up(row: Shipment) -> bool:
        origin, destination = row.pair
        return any(sums.has(row, summed) for summed in ((_ANY, _ANY), (origin, _ANY), (_ANY, destination)))

    # One shipment of a customer may equal a sum by chance, but not all of them.
    doubted = [row for rows in by_label.values() if all(map(adds_up, rows)) for row in rows]
    return doubted or _total_at_an_end(shipments)


def _total_at_an_end(shipments: list[Shipment]) -> list[Shipment]:
    """The first or the last row, if no other has either of its names, and it is the sum of them all."""
    if len(shipments) <= _CONVINCING_PARTS:
        return []
    for row, others in ((shipments[-1], shipments[:-1]), (shipments[0], shipments[1:])):
        is_stranger = set(row.pair).isdisjoint(name for other in others for name in other.pair)
        if is_stranger and is_sum(row.quantity, np.array([other.quantity for other in others])):
            return [row]
    return []


def _with_both_names(sheet: Sheet, header: Header, rows: list[Shipment]) -> list[Shipment]:
    """A row with one name and no quantity is a footer or the like."""
    for row, (origin, destination), quantity in rows:
        if quantity and not (origin and destination):
            field = "destination" if origin else "origin"
            is_a_footer = header.counts_rows and len(sheet.rows[row]) == 1
            if not is_a_footer:
                raise sheet.error(f"the {field} is missing", row, header.columns[field])
    return [row for row in rows if all(row.pair)]


def _in_words(row: Shipment) -> str:
    origin, destination = row.pair
    return f"{row.quantity:.12g} from {origin!r} to {destination!r}"
