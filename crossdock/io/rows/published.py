"""The published row layouts."""

import re
from collections.abc import Mapping
from importlib.resources import files

from crossdock.errors import InputError, choose
from crossdock.io.datasets import Benchmark, Published
from crossdock.io.rows.text import SAY_HOW_MANY_ROWS
from crossdock.kind import Keywords
from crossdock.problems.rows.problem import checked_rows

_PUBLISHED_ROWS = range(2, 6)
"""The literature solves each file with these numbers of rows."""
_FOLDERS = {"Small instances/": 14, "Medium instances/": 60, "Large instances/": 80}
"""The source sorts its files by size. These are its folders, each with its most trucks."""
_NAME_WITH_ROWS = re.compile(r"(.+)_r(\d{1,9})", re.IGNORECASE | re.ASCII)


class RowBenchmark(Benchmark):
    """Its names are such as `N-24_t_r3`, which is the file `N-24_t` with three rows."""

    source = "https://raw.githubusercontent.com/QYseu/MREFLP/99cc61066f90a21a8a8bd4236b612f59f8b8417b/instances"
    listing = files(__package__) / "published.sha256"
    beginning = r"ankeva_|[anosy]-[\d*?[{]"
    is_optional = True

    def instances_in(self, name: str, checksums: Mapping[str, str]) -> list[Published]:
        """The instances in the file of this `name`, which has these `checksums`."""
        return [_with_rows(name, checksums, rows) for rows in _PUBLISHED_ROWS]

    def instance(self, name: str, keywords: Keywords) -> Published:
        """The file of this `name`, with any number of rows that the name or the `keywords` give."""
        rows = keywords.get("rows")
        if with_rows := _NAME_WITH_ROWS.fullmatch(name):
            name, rows = with_rows[1], int(with_rows[2])
        by_file = {entry.file_name: entry.checksums for entry in self.instances.values()}
        name = choose(name, by_file, "instance")
        if rows is None:
            raise InputError(f"{name}: {SAY_HOW_MANY_ROWS}")
        return _with_rows(name, by_file[name], checked_rows(rows))


def _with_rows(name: str, checksums: Mapping[str, str], rows: int) -> Published:
    trucks = int(re.findall(r"[-_](\d\d)(?!\d)", name)[0])
    folder = next(folder for folder, most in _FOLDERS.items() if trucks <= most)
    return Published(f"{name}_r{rows}", "rows", checksums, (f"rows_{trucks}x{rows}", 0), {"rows": rows}, folder)
