"""The flag --where, which chooses the rows of a list by what a column holds."""

import re
import shlex
from collections.abc import Collection, Iterator, Mapping, Sequence

from crossdock.errors import InputError
from crossdock.io.tables.names import word
from crossdock.io.tables.options import GivenConditions
from crossdock.io.tables.sheet import Condition, Sheet, cell_of, text_of
from crossdock.problems.counts import counted

_BEFORE_ANOTHER = re.compile(r",(?=[^,=]+=)")
"""A comma that begins another condition. Any other is part of a value."""
_FEW_VALUES = 5
"""A message names no more of a column's values, and a column with more is no status."""


def conditions_in(given: GivenConditions | None, tables: Collection[str]) -> tuple[Condition, ...]:
    """Understand what is `given` for `--where`. A heading may have one of the `tables` before it, with a point."""
    conditions = []
    for left, value in _pairs(given or ()):
        heading = left.removesuffix("!").strip()
        table, _, rest = heading.partition(".")
        table, heading = (table.lower(), rest) if rest and table.lower() in tables else ("", heading)
        conditions.append(Condition(table, heading, text_of(cell_of(value)), is_negated=left.endswith("!")))
    return tuple(conditions)


def _pairs(given: GivenConditions) -> Iterator[tuple[str, object]]:
    if isinstance(given, Mapping):
        for heading, values in given.items():
            for value in values if isinstance(values, list | tuple | set) else [values]:
                yield str(heading), value
        return
    for text in [given] if isinstance(given, str) else given:
        for part in _BEFORE_ANOTHER.split(str(text)):
            left, equals, value = part.partition("=")
            if not equals or not word(left):
                raise InputError(f"--where {text}: write COLUMN=VALUE or COLUMN!=VALUE, as in status=confirmed")
            yield left, value


def chosen_rows(sheet: Sheet, header_row: int, rows: list[int]) -> list[int]:
    """Those of the `rows` of `sheet` that meet its conditions on the columns that its `header_row` has.

    Of several values for one column, a row needs any one.

    Raises:
        InputError: No row has a value that is asked for, or none meets all the conditions.
    """
    by_column: dict[int, list[Condition]] = {}
    headings = [word(text_of(cell)) for cell in sheet.rows[header_row]]
    for condition in sheet.conditions:
        if word(condition.heading) in headings:
            by_column.setdefault(headings.index(word(condition.heading)), []).append(condition)
            sheet.applied.add(condition)
    if not by_column:
        return rows
    chosen = set(rows)
    for column, conditions in by_column.items():
        chosen &= _meeting(sheet, rows, column, conditions)
    if not chosen:
        raise sheet.error("no row meets all that --where asks for")
    sheet.skipped += [sheet.rows[row] for row in rows if row not in chosen]
    sheet.note(f"kept {len(chosen):,} of {counted(len(rows), 'row')}, by --where")
    return sorted(chosen)


def _meeting(sheet: Sheet, rows: Sequence[int], column: int, conditions: list[Condition]) -> set[int]:
    texts = [sheet.text(row, column) for row in rows]
    present = {text.casefold(): text for text in dict.fromkeys(texts)}
    wanted = {condition.value.casefold() for condition in conditions if not condition.is_negated}
    unwanted = {condition.value.casefold() for condition in conditions if condition.is_negated}
    if wanted and not wanted & present.keys():
        _, heading, value, _ = next(condition for condition in conditions if not condition.is_negated)
        values = ", ".join(map(repr, list(present.values())[:_FEW_VALUES]))
        cause = f"no row has {value!r} under {heading!r}, which holds values such as {values}"
        raise sheet.error(f"{cause}; if --where is meant for another table, write TABLE.{heading}={value}")
    accepted = (wanted or present.keys()) - unwanted
    return {row for row, text in zip(rows, texts, strict=True) if text.casefold() in accepted}


def flags_without(sheet: Sheet, header_row: int, unwanted: Sequence[int], wanted: Sequence[int]) -> str:
    """The flags that keep just the `wanted` rows of `sheet` and not the `unwanted`, by one column of its `header_row`.

    The text is empty if no column with few values tells them apart.
    """
    choices = []
    for column, heading in enumerate(map(text_of, sheet.rows[header_row])):
        kept, dropped = ({text_of(sheet.cell(row, column)) for row in rows} for rows in (wanted, unwanted))
        if not (word(heading) and kept and kept.isdisjoint(dropped) and len(kept | dropped) <= _FEW_VALUES):
            continue
        if len(kept) == 1:
            choices.append((1, [f"{heading}={kept.pop()}"]))
        else:
            choices.append((len(kept), [f"{heading}!={value}" for value in sorted(dropped)]))
    _, best = min(choices, default=(0, []))  # the column with the fewest values is likeliest to be a status
    return " ".join(f"--where {shlex.quote(text)}" for text in best)
