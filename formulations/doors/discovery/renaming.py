"""Telling whether two rows differ only by the numbers of their trucks and doors."""

from collections import defaultdict
from collections.abc import Iterable

from crossdock.fingerprint import digest
from crossdock.formulations.doors.polytope.inequality import Term

_REFINEMENTS = 3

_Name = tuple[str, int]
"""A truck or a door: the letter of its set, and its number."""


def shape_of(terms: Iterable[Term]) -> str:
    """A text that is the same for two rows whose `terms` a renaming turns into each other.

    Each truck and door gets a colour from the terms that it stands in, and those from their trucks and doors, several
    times over, as in Weisfeiler and Leman's test for graphs. Rows of very regular patterns can share a text by chance.
    """
    named = [(term.coefficient, _names_in(term)) for term in terms]
    colours = {name: name[0] for _, names in named for name in names}
    term_colours: list[str] = []
    for _ in range(_REFINEMENTS):
        term_colours = [repr((coefficient, [colours[name] for name in names])) for coefficient, names in named]
        around: dict[_Name, list[str]] = defaultdict(list)
        for colour, (_, names) in zip(term_colours, named, strict=True):
            for name in names:
                around[name].append(colour)
        colours = {name: digest([colours[name], sorted(own)]) for name, own in around.items()}
    return digest(sorted(term_colours))


def _names_in(term: Term) -> list[_Name]:
    return [*zip("MI", term.inbound, strict=False), *zip("NJ", term.outbound, strict=False)]
