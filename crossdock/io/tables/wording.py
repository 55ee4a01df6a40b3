"""Headings by their words, as exports have them: `Inbound Trailer`, `Dest Terminal`, `gate_no`, `ArrivalMin`.

A heading stands for a field if it has all the words of one of the field's names, and no word that is foreign to the
field. So `Pallet Qty` is a quantity, and `Pallet Type` is not.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from crossdock.io.tables.names import without_unit, words_of

_SHORT_FORMS = {
    "number": "no nr num nbr #",
    "origin": "orig org",
    "destination": "dest destn dst",
    "source": "src",
    "inbound": "ib inb",
    "outbound": "ob outb",
    "customer": "cust",
    "consignee": "cnee consig",
    "supplier": "supp",
    "vendor": "vend vndr",
    "trailer": "trlr trl",
    "truck": "trk",
    "vehicle": "veh",
    "terminal": "term trm",
    "location": "loc",
    "warehouse": "wh whse",
    "center": "centre ctr",
    "door": "dr",
    "quantity": "qty qnty quant",
    "count": "cnt ct",
    "total": "tot ttl",
    "pallet": "plt",
    "pallets": "plts pal pals",
    "cartons": "ctns",
    "pieces": "pcs",
    "packages": "pkgs",
    "weight": "wt wgt",
    "volume": "vol",
    "capacity": "cap",
    "max": "maximum",
    "position": "pos",
    "coordinate": "coord coords",
    "distance": "dist",
    "arrival": "arr arriv arrived arrives arrive",
    "departure": "dep departed departs depart",
    "scheduled": "sched",
    "appointment": "appt",
    "date": "dt",
    "minutes": "min mins minute",
}
"""By a word, its abbreviations and other forms."""
_LONG_FORMS = {short: word for word, shorts in _SHORT_FORMS.items() for short in shorts.split()}
_AFTER_CAPITALS = re.compile(r"(?<=[A-Z])(?=[A-Z][a-z]{2})")
"""Where the second word of IBTrailer begins."""
_SLASHED_SIDE = re.compile(r"\b([io])/b\b", re.IGNORECASE)
_DATE_AND_TIME = re.compile(r"date[\W_]*time", re.IGNORECASE)
_LONGEST_HEADING = 100
"""A longer text is a remark."""
_HEADINGS_REMEMBERED = 10_000


class _Wording(NamedTuple):
    """The words of one field, beside those of its usual names."""

    names: str = ""
    """Further names, with commas between them."""
    companions: str = ""
    """Words that may go with a name, and say nothing alone."""


_LABELS = "id number name code"
_PLACES = f"""
    {_LABELS} terminal trailer truck vehicle carrier route lane city zip location site facility dc hub depot warehouse
    plant branch store service center
"""
_DOORS = f"{_LABELS} door dock gate bay"
_LENGTHS = "in ft feet m metres meters yd yards"
_DURATIONS = "in s sec secs seconds minutes h hr hrs hour hours"
_MOMENTS = f"{_DURATIONS} hhmm at datetime scheduled planned expected estimated actual appointment window truck trailer"
_MONEY = "per usd eur gbp"
_SENDERS = "strip, incoming, shipped from, pickup location, pickup city"
_RECEIVERS = "stack, outgoing, shipped to, deliver to, delivery location, delivery city, final destination"
_QUANTITY = _Wording(
    "count, handling units, hu, hus, lbs, pounds, kg, kgs, tons, tonnes, boxes, parcels, packages, totes, cube, "
    "moves, trips, pallet positions",
    "total sum of in shipped moved gross net actual case carton piece skid unit box parcel shipment shipments lb",
)
_WORDINGS = {
    "origin": _Wording(_SENDERS, _PLACES),
    "destination": _Wording(_RECEIVERS, _PLACES),
    "from": _Wording(_SENDERS, f"{_PLACES} {_DOORS}"),
    "to": _Wording(_RECEIVERS, f"{_PLACES} {_DOORS}"),
    "quantity": _QUANTITY,
    "pallets": _QUANTITY,
    "door": _Wording(companions=f"{_DOORS} assigned current"),
    "dock": _Wording(companions=f"{_DOORS} assigned current"),
    "truck": _Wording(companions=_LABELS),
    "side": _Wording("inbound/outbound, strip/stack, dock type, door use, door function"),
    "capacity": _Wording(companions="dock pallet in"),
    "max_trucks": _Wording("trailer limit, max vehicles", "count of per door"),
    "x": _Wording(companions=f"{_LENGTHS} door dock location"),
    "y": _Wording(companions=f"{_LENGTHS} door dock location"),
    "inbound": _Wording("strip, receiving door", _DOORS),
    "outbound": _Wording("stack, shipping door", _DOORS),
    "distance": _Wording("ft", f"{_LENGTHS} {_DURATIONS}"),
    "rule": _Wording(companions="type door"),
    "arrival": _Wording("check in, gate in", _MOMENTS),
    "departure": _Wording("check out, gate out", _MOMENTS),
    "latest": _Wording(companions=f"{_MOMENTS} time"),
    "duration": _Wording(companions=f"{_DURATIONS} planned expected estimated dock service processing handling"),
    "date": _Wording(companions="appointment scheduled planned expected booking visit slot shift"),
    "minutes": _Wording("seconds", _DURATIONS),
    "cost": _Wording(companions=f"{_MONEY} {_DURATIONS}"),
    "penalty": _Wording(companions=f"{_MONEY} cost"),
    "position": _Wording(companions="number"),
}
"""By field, in whichever table it is."""


def stands_for(heading: str, field: str, synonyms: str) -> bool:
    """Whether the words of `heading` are those of a `field` that has these `synonyms`, with commas between them."""
    if len(heading) > _LONGEST_HEADING:
        return False
    names, allowed = _vocabulary(field, synonyms)
    # Brackets hold a unit in Weight (lbs), and a part of the name in Trailer (inbound).
    for words in (terms(without_unit(heading)), terms(heading)):
        if words <= allowed and any(name <= words for name in names):
            return True
    return False


def hints_at(heading: str, field: str, synonyms: str) -> bool:
    """As `stands_for`, but the `heading` may have any words beside a name of the `field` or one of its `synonyms`."""
    names, _ = _vocabulary(field, synonyms)
    return any(name <= terms(heading[:_LONGEST_HEADING]) for name in names)


@lru_cache(_HEADINGS_REMEMBERED)
def terms(heading: str) -> frozenset[str]:
    """The words of `heading` in lower case, with abbreviations written out."""
    text = _SLASHED_SIDE.sub(r"\1b", heading)
    text = _DATE_AND_TIME.sub(" datetime ", text)
    words = [_LONG_FORMS.get(word, word) for word in words_of(_AFTER_CAPITALS.sub(" ", text))]
    # No. of Pallets counts them, while Pallet No. names one.
    if len(words) > 1 and words[0] == "number" and words[-1].endswith("s"):
        words[0] = "count"
    return frozenset(words)


@cache
def _vocabulary(field: str, synonyms: str) -> tuple[list[frozenset[str]], frozenset[str]]:
    """The words of each name of the field, and all the words that its heading may have."""
    wording = _WORDINGS.get(field, _Wording())
    texts = [field, *synonyms.split(","), *wording.names.split(",")]
    names = [terms(text) for text in texts if text.strip()]
    return names, frozenset(wording.companions.split()).union(*names)
