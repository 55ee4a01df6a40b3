"""The columns and sheets that were not read. Where a limit is missing and one of them could hold it, we ask."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from crossdock.errors import InputError
from crossdock.io.tables.columns import Columns
from crossdock.io.tables.header import Header, Synonyms
from crossdock.io.tables.names import counts_from, word, words_of
from crossdock.io.tables.numbers import DASHES, amounts
from crossdock.io.tables.options import NONE
from crossdock.io.tables.sheet import Place, Sheet, text_of
from crossdock.io.tables.units import distance_unit
from crossdock.io.tables.words import no_such

NO_LIMIT = {"inf", "infinite", "unlimited", "nolimit", "none"}
"""What a cell may say in place of a limit, each as a `word`."""
_NO_AMOUNTS = "id no nr number code zone phone year built width height length depth temperature cost price"
"""With one of these words in its heading, a column of numbers is about something else than freight or positions."""
_RULE_WORDS = "rule rules fixed reserved dedicated required allowed forbidden restriction restrictions constraints only"

CouldBe = Callable[[str, list[str]], bool]
"""Whether a column could hold some field, by its heading and the texts of its cells that are not empty."""


class UnreadColumns:
    """The further columns of a list, which a note names.

    Args:
        sheet: The table.
        header: Where the fields are that it has.
        rows: Those that are read.
        columns: What found the header, and spells the flags.
    """

    def __init__(self, sheet: Sheet, header: Header, rows: Sequence[int], columns: Columns) -> None:
        self._sheet, self._header, self._rows, self._columns = sheet, header, rows, columns
        self._by_column: dict[int, tuple[str, list[str]]] = {}
        self._width = max(len(sheet.rows[row]) for row in (header.row, *rows))
        for column in range(self._width):
            if column not in header.columns.values():
                heading, *texts = (text_of(sheet.cell(row, column)) for row in (header.row, *rows))
                self._by_column[column] = heading, [text for text in texts if text not in ("", *DASHES)]
        self._note = len(sheet.notes)
        sheet.notes += self._notes()

    @property
    def sheet(self) -> Sheet:
        """The table."""
        return self._sheet

    @property
    def texts(self) -> list[tuple[str, list[str]]]:
        """Each column's heading, and the texts of its cells that are not empty."""
        return list(self._by_column.values())

    def _notes(self) -> list[str]:
        headings = ", ".join(heading for heading, _ in self.texts if heading)
        return [f"{self._sheet.place(None)}: these columns were not read: {headings}"] if headings else []

    def heading_of(self, column: int) -> str:
        """The heading of any `column` of the list."""
        return self._sheet.text(self._header.row, column)

    def column_headed(self, heading: str, flag: str) -> int:
        """The column with the `heading` that the user's `flag` names. Raises an `InputError` unless just one has."""
        own = list(map(self.heading_of, range(self._width)))
        found = [column for column, text in enumerate(own) if text.casefold() == heading.casefold()]
        found = found or [column for column, text in enumerate(own) if word(text) == word(heading)]
        if not word(heading) or not found:
            raise self._sheet.error(f"{flag}: {no_such(heading, 'column', own)}", self._header.row)
        if len(found) > 1:
            raise self._sheet.error(f"{flag}: several columns are headed {heading!r}", self._header.row)
        return found[0]

    def column_for(self, field: Synonyms) -> int | None:
        """The column of one more `field`, which is given with its usual names, if the list has one."""
        found = replace(self._columns, synonyms=field).named_in(self._sheet, self._header.row)
        return next((columns[0] for columns in found.values()), None)

    def read(self, column: int) -> list[Place]:
        """The cells of a `column` in the rows that are read. It no longer counts among these columns."""
        noted = slice(self._note, self._note + len(self._notes()))
        self._by_column.pop(column, None)
        self._sheet.notes[noted] = self._notes()
        return [(row, column) for row in self._rows]

    def flag_without(self, field: str) -> str:
        """The flag which says that no column holds this `field`."""
        return self._columns.flag({field: NONE})

    def matching(self, could_be: CouldBe) -> list[str]:
        """The headings of those that are not empty, and of which `could_be` is true."""
        return [heading for heading, texts in self.texts if texts and could_be(heading, texts)]

    def lacks(self, field: str) -> bool:
        """Whether the list has no column for `field`, and the user has not said that there is none."""
        return field not in self._header.columns and not self._columns.has_none(field)

    def ask(self, field: str, what: str, could_be: CouldBe) -> None:
        """Raise an `InputError` if `field` is missing and a column `could_be` it. The message calls it `what`."""
        if self.lacks(field) and (headings := self.matching(could_be)):
            raise self.question(headings, what, [{field: heading or "NAME"} for heading in headings], field)

    def ask_about_rules(self, names: Collection[str]) -> None:
        """Raise an `InputError` for a column such as `Fixed door` that has any of these `names` of trucks or doors."""
        headings = self.matching(lambda heading, texts: says_rules(heading) and any(text in names for text in texts))
        if headings and self.lacks("rule"):
            cause = f"the column {headings[0]!r} could hold rules, which need a table of their own: give --rules FILE"
            raise self._sheet.error(f"{cause}, or {self.flag_without('rule')}", self._header.row)

    def question(self, headings: list[str], what: str, answers: list[Mapping[str, str]], field: str) -> InputError:
        """The error that some `headings` could be `what`. It offers the flags of the `answers`, and of no `field`."""
        flags = " or ".join(map(self._columns.flag, answers))
        names = " and ".join(repr(heading) if heading else "a column without a heading" for heading in headings)
        cause = f"{names} could hold {what}: if so, give {flags}; if not, give {self.flag_without(field)}"
        return self._sheet.error(cause, self._header.row)


def amounts_in(heading: str, texts: list[str]) -> list[float]:
    """The numbers in a column with these `texts`, or none if they or its `heading` show that it has no amounts."""
    if set(words_of(heading)) & set(_NO_AMOUNTS.split()) or (not heading and counts_from(0, texts)):
        return []
    numbers = [amounts(text) for text in texts if word(text) not in NO_LIMIT]
    return [max(readings.values()) for readings in numbers] if all(numbers) else []


def quantities_in(heading: str, texts: list[str]) -> list[float]:
    """As `amounts_in` for this `heading` and these `texts`, but none for a column of lengths or times."""
    return [] if distance_unit(heading) else amounts_in(heading, texts)


def says_rules(text: str) -> bool:
    """Whether `text`, which is a heading or a title, has a word for rules."""
    return bool(set(words_of(text)) & set(_RULE_WORDS.split()))


def has_pairs_of(names: Collection[str], sheet: Sheet) -> bool:
    """Whether the first rows of a `sheet` have numbers for pairs of these `names`, as a list or as a matrix."""
    rows = [[text for text in map(text_of, cells) if text] for cells in sheet.rows]
    named = [[text for text in texts if text in names] for texts in rows]
    with_numbers = [
        own for texts, own in zip(rows, named, strict=True) if len(texts) > 1 and any(map(amounts, texts[1:]))
    ]
    is_list = 2 * sum(len(own) > 1 for own in with_numbers) > len(with_numbers)
    has_an_edge = any(len(own) > 1 and len(own) >= len(texts) - 1 for texts, own in zip(rows, named, strict=True))
    return is_list or (has_an_edge and sum(map(bool, with_numbers)) > 0)
