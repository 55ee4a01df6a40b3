"""Finding a list's header row, and its columns by their usual names or by their words."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median_high

from crossdock.errors import InputError
from crossdock.io.tables.header import Header, Synonyms, top_rows
from crossdock.io.tables.names import word
from crossdock.io.tables.options import NONE
from crossdock.io.tables.sheet import Sheet, text_of
from crossdock.io.tables.units import foreign_unit
from crossdock.io.tables.wording import hints_at, stands_for

_HEADINGS_SHOWN = 12
"""An error lists no more of a table's headings than this."""
EACH_ROW = "1"
"""In place of the heading of a quantity, it says that each row counts as one."""
_UNKNOWN_HEADING = "NAME"
"""What an offered flag has where the user must put a heading."""
_LETTER = re.compile(r"[^\W\d_]")
_SERIAL_NUMBER = re.compile(r"pallet[ _]*#", re.IGNORECASE)
"""Without its punctuation this heading would pass for a quantity."""

_Candidates = dict[str, list[int]]
"""For each field that some columns could serve, those columns."""


@dataclass(frozen=True)
class Columns:
    """Finds the fields of one kind of table by their headings."""

    synonyms: Synonyms
    """The fields, each with its usual other names."""
    given: Mapping[str, str]
    """The user's own names for fields."""
    countable: str | None = None
    """The field, if there is one, that the user may fill by counting rows."""

    def knows(self, heading: str) -> bool:
        """Whether `heading` could be that of one of the fields."""
        is_given = word(heading) in map(word, self.given.values())
        return bool(word(heading)) and (is_given or any(self.could_head(heading, field) for field in self.synonyms))

    def could_head(self, heading: str, field: str) -> bool:
        """Whether `heading` is a usual name of `field`, or is made of its words."""
        return word(heading) in self._names_of(field) - {""} or stands_for(heading, field, self.synonyms[field])

    def has_none(self, field: str) -> bool:
        """Whether the user has said that no column holds this `field`."""
        return self.given.get(field, "").casefold() == NONE

    def named_in(self, sheet: Sheet, row: int) -> _Candidates:
        """For each field that this `row` of `sheet` has a whole name of, the columns that do so.

        A name that the user gave goes before a field's own, and that before its synonyms.
        """
        texts = [text_of(cell) for cell in sheet.rows[row]]
        words = list(map(word, texts))

        def headed(names: set[str]) -> list[int]:
            columns = [column for column, text in enumerate(words) if text and text in names]
            return [column for column in columns if not _SERIAL_NUMBER.fullmatch(texts[column])]

        found: _Candidates = {}
        for field in self.synonyms:
            if (name := self.given.get(field)) and not self.has_none(field):
                exact = [column for column, text in enumerate(texts) if text.casefold() == name.casefold()]
                found[field] = exact or headed({word(name)})
        taken = {column for columns in found.values() for column in columns}
        for field in self._sought():
            for names in ({word(field)}, self._names_of(field)):
                if not found.get(field):
                    found[field] = [column for column in headed(names) if column not in taken]
        return {field: columns for field, columns in found.items() if columns}

    def worded_in(self, sheet: Sheet, row: int) -> _Candidates:
        """For each field, the further columns in this `row` of `sheet` whose words stand for it and for no other.

        A field has none if a column has its own name, or the one that the user gave.
        """
        named = self.named_in(sheet, row)
        taken = {column for columns in named.values() for column in columns}
        found: _Candidates = {}
        for column, cell in enumerate(sheet.rows[row]):
            if column in taken or not isinstance(cell, str) or not _LETTER.search(cell):
                continue
            fields = [field for field in self._sought() if stands_for(cell, field, self.synonyms[field])]
            if len(fields) == 1:
                found.setdefault(fields[0], []).append(column)
        for field, (column, *_) in named.items():
            if word(sheet.text(row, column)) in (word(field), word(self.given.get(field, ""))):
                found.pop(field, None)
        return found

    def fields_in(self, sheet: Sheet, row: int) -> _Candidates:
        """For each field, all the columns in this `row` of `sheet` that could serve, by whole names or by words."""
        named, worded = self.named_in(sheet, row), self.worded_in(sheet, row)
        found = {field: sorted(named.get(field, []) + worded.get(field, [])) for field in self.synonyms}
        return {field: columns for field, columns in found.items() if columns}

    def likely_in(self, sheet: Sheet, row: int) -> dict[str, int]:
        """By field, the one column in this `row` of `sheet` that could serve, or else that has a word for it."""
        found = self.fields_in(sheet, row)
        likely = {field: columns[0] for field, columns in found.items() if len(columns) == 1}
        taken = {column for columns in found.values() for column in columns}
        headings = {column: text_of(cell) for column, cell in enumerate(sheet.rows[row]) if column not in taken}
        for field in self._sought():
            hinted = [column for column, text in headings.items() if hints_at(text, field, self.synonyms[field])]
            if field not in found and len(hinted) == 1:
                likely[field] = hinted[0]
                del headings[hinted[0]]
        return likely

    def are_in(self, sheet: Sheet, required: Sequence[str]) -> bool:
        """Whether a row near the top of `sheet` has at least one column for each of the `required` fields."""
        needed = set(required) - {self._counted}
        return any(needed <= self.fields_in(sheet, row).keys() for row in top_rows(sheet))

    def find(self, sheet: Sheet, required: Sequence[str]) -> Header | None:
        """The first row of `sheet` that has all the `required` fields, or None if none near the top does.

        Whole names are tried first. If they give all those fields, the words of other headings only add optional ones.

        Raises:
            InputError: That row has two columns for one field.
        """
        required = [field for field in required if field != self._counted]
        for row in top_rows(sheet):
            named = self.named_in(sheet, row)
            if all(field in named for field in required):
                return self._header(sheet, row, self.worded_in(sheet, row) | named)
        for row in top_rows(sheet):
            found = self.fields_in(sheet, row)
            if all(field in found for field in required):
                return self._header(sheet, row, found)
        return None

    def require(self, sheet: Sheet, required: Sequence[str]) -> Header:
        """As `find`, but it is an `InputError` if no row of `sheet` names all the `required` fields."""
        header = self.find(sheet, required)
        if header is None:
            raise self.missing(sheet, required)
        return header

    def column_in(self, sheet: Sheet, row: int, field: str, purpose: str) -> int:
        """The column of one more `field` in the header `row` of `sheet`, which is needed for this `purpose`.

        Raises:
            InputError: No column could serve, or several could, or the one that the user named is not there.
        """
        found = self.fields_in(sheet, row)
        if field not in found:
            flag = self.flag({field: sheet.text(row, self.likely_in(sheet, row).get(field)) or _UNKNOWN_HEADING})
            cause = f"no column for {field} among {_listed(sheet, row)}, and {purpose} need one"
            raise sheet.error(f"{cause}: name it with {flag}", row)
        header = self._header(sheet, row, found)
        self.require_given(sheet, header)
        return header.columns[field]

    def require_given(self, sheet: Sheet, header: Header) -> None:
        """Refuse a `header` of `sheet` in which a usual heading stands in for one that the user gave."""
        for field, column in header.columns.items():
            if field in self.given and word(sheet.text(header.row, column)) != word(self.given[field]):
                raise sheet.error(f"there is no column {self.given[field]!r}, which --columns names", header.row)

    def require_known_unit(self, sheet: Sheet, header: Header, field: str, meaning: str) -> None:
        """Ask about a `field` whose heading in the `header` of `sheet` has brackets that may change its `meaning`."""
        if field not in self.given and (unit := foreign_unit(header.heading(sheet, field))):
            flag = self.flag({field: sheet.text(header.row, header.columns[field])})
            cause = f"{unit!r} is no unit that we know: convert the column, or give {flag} if it holds {meaning}"
            raise sheet.error(cause, header.row, header.columns[field])

    def likely_header(self, sheet: Sheet) -> int:
        """Of the rows of `sheet` above the first with values, that with the most of our headings, or the widest."""
        widths = [len(sheet.rows[row]) - sheet.rows[row].count("") for row in top_rows(sheet)]
        usual_width = median_high(widths)
        with_values = (row for row in top_rows(sheet) if widths[row] >= usual_width and _has_a_value(sheet, row))
        first = next(with_values, len(widths))
        # If no row above is as wide, they are all titles, and the headings are missing or are numbers.
        rows = [row for row in range(first) if len(sheet.rows[row]) >= usual_width or self.fields_in(sheet, row)]
        return max(rows, key=lambda row: (len(self.fields_in(sheet, row)), widths[row]), default=first)

    def missing(self, sheet: Sheet, required: Sequence[str]) -> InputError:
        """The error that says which of the `required` fields the likeliest header of `sheet` lacks or has twice."""
        if not sheet.rows:
            return sheet.error("is empty")
        row = self.likely_header(sheet)
        found = self.fields_in(sheet, row)
        absent = [field for field in required if field not in found and field != self._counted]
        causes = [f"no column for {', '.join(absent)} among {_listed(sheet, row)}", *_doubts(sheet, row, found)]

        likely = self.likely_in(sheet, row)
        headings = {field: sheet.text(row, likely.get(field)) or _UNKNOWN_HEADING for field in absent}
        headings |= {field: sheet.text(row, columns[0]) for field, columns in found.items() if len(columns) > 1}
        advice = f"name {'it' if len(headings) == 1 else 'them'} with {self.flag(headings)}"
        if len(absent) == len(required):
            advice += f", or add the headings {', '.join(required)} if they are missing"
        elif self.countable in absent:
            advice += f", where {self.countable}={EACH_ROW} would count the rows"
        return sheet.error(f"{'; '.join(causes)}: {advice}", row)

    def flag(self, headings: Mapping[str, str]) -> str:
        """The flag that gives some fields these `headings`, and keeps those that were given for others."""
        # The flag is split at commas, and a heading is also found without its punctuation.
        pairs = [f"{field}={text.replace(',', '')}" for field, text in {**self.given, **headings}.items()]
        return f"--columns {shlex.quote(','.join(' '.join(pair.split()) for pair in pairs))}"

    def _names_of(self, field: str) -> set[str]:
        """The field's own name and its synonyms, each as a `word`."""
        return {word(name) for name in (field, *self.synonyms[field].split(","))}

    @property
    def _counted(self) -> str | None:
        """The field that counts rows, if one does. It needs no column, but takes one that is headed 1."""
        return self.countable if self.given.get(self.countable or "") == EACH_ROW else None

    def _sought(self) -> list[str]:
        """The fields that are looked for by their usual names."""
        return [field for field in self.synonyms if field != self._counted and not self.has_none(field)]

    def _header(self, sheet: Sheet, row: int, found: _Candidates) -> Header:
        if doubts := _doubts(sheet, row, found):
            raise sheet.error(f"{'; '.join(doubts)}: {self._how_to_choose(sheet, row, found)}", row)
        columns = {field: found[field][0] for field in self.synonyms if field in found}
        counts_rows = self._counted is not None and self._counted not in columns
        return Header(row, columns, counts_rows)

    def _how_to_choose(self, sheet: Sheet, row: int, found: _Candidates) -> str:
        options = {
            field: [sheet.text(row, column) for column in columns]
            for field, columns in found.items()
            if len(columns) > 1
        }
        if any(len({text.casefold() for text in texts}) == 1 for texts in options.values()):
            return "give one of them another heading"
        if len(options) > 1:
            first_of_each = {field: texts[0] for field, texts in options.items()}
            return f"choose one for each, as in {self.flag(first_of_each)}"
        ((field, texts),) = options.items()
        return "choose with " + " or ".join(self.flag({field: text}) for text in texts[:_HEADINGS_SHOWN])


def _has_a_value(sheet: Sheet, row: int) -> bool:
    """Whether a cell of this `row` has digits and no letter, as a number or a time does and a heading does not."""
    return any(re.search(r"\d", text) and not _LETTER.search(text) for text in map(text_of, sheet.rows[row]))


def _listed(sheet: Sheet, row: int) -> str:
    return ", ".join(repr(text_of(cell)[:30]) for cell in sheet.rows[row][:_HEADINGS_SHOWN])


def _doubts(sheet: Sheet, row: int, found: _Candidates) -> list[str]:
    """A sentence for each field that several columns could serve."""
    doubts = []
    for field, columns in found.items():
        if len(columns) > 1:
            names = " and ".join(repr(sheet.text(row, column)) for column in columns[:_HEADINGS_SHOWN])
            doubts.append(f"{names} could each be the {field}")
    return doubts
