"""The table of rules on which truck may use which dock."""

from collections.abc import Collection
from typing import cast

from crossdock.errors import at
from crossdock.io.doors.vocabulary import RULE_KINDS
from crossdock.io.tables.dialect import Dialect
from crossdock.io.tables.sheet import Sheet
from crossdock.io.tables.words import keyword, look_up
from crossdock.io.trucks.vocabulary import RULES
from crossdock.problems.counts import counted
from crossdock.problems.doors.rules import Kind
from crossdock.problems.trucks.rules import DockRule


def read_rules(
    sheet: Sheet, dialect: Dialect, trucks: list[str], docks: list[str], skipped: Collection[str]
) -> list[DockRule]:
    """The rules in the table `sheet`, which is read by the flags in `dialect`, and names some `trucks` and `docks`.

    Those for the `skipped` trucks are left out.

    Raises:
        InputError: A column is missing, or a row has an unknown truck, dock or kind of rule.
    """
    truck_numbers, dock_numbers = ({name: number for number, name in enumerate(names)} for names in (trucks, docks))
    rules = []
    if sheet.rows:
        header = dialect.columns_for(RULES).require(sheet, list(RULES))
        for row in header.filled(sheet, trucks):
            if sheet.text(row, header.columns["truck"]) in skipped:
                continue
            kind = cast(Kind, keyword(sheet, row, header.columns["rule"], RULE_KINDS))
            with at(sheet.place(row)):
                truck = look_up(sheet.text(row, header.columns["truck"]), "truck", truck_numbers, is_escaped=False)
                dock = look_up(sheet.text(row, header.columns["dock"]), "dock", dock_numbers, is_escaped=False)
            rules.append(DockRule(truck, dock, kind))
        sheet.reading = f"{counted(len(rules), 'rule')} ({header.describe(sheet)})"
    if not rules:
        sheet.note("has no rules in it")
    return rules
