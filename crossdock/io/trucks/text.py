"""The pair of files of the truck benchmarks: NAME.cd has the docks, and NAME.cf the trucks and flows."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from crossdock.arrays import is_whole
from crossdock.errors import InputError, at
from crossdock.io.files import exists, read_text, write_text
from crossdock.problems.checks import MAX_VALUE
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_TRUCKS, TruckProblem

SUFFIXES = (".cd", ".cf")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LINE = re.compile("^.*", re.MULTILINE)
_TIME = re.compile(r"(\d{1,6}):([0-5]\d)", re.ASCII)


class _Lines:
    """Hands out the words of the lines that are neither empty nor comments."""

    def __init__(self, path: Path) -> None:
        # Only comments and labels may be other than ASCII, and neither counts.
        self._rest = self._split(read_text(path, otherwise="latin-1"))
        self._next = next(self._rest, None)
        self.number = 1

    @staticmethod
    def _split(text: str) -> Iterator[tuple[int, list[str]]]:
        """Line by line, so that a count past its limit is refused before the rest is looked at."""
        for number, line in enumerate(_LINE.finditer(text), 1):
            if words := line[0].partition("//")[0].split():
                yield number, words

    def __bool__(self) -> bool:
        return self._next is not None

    def words(self, what: str, count: int | None = None) -> list[str]:
        if self._next is None:
            raise self.error(f"the file ends before {what}")
        self.number, words = self._next
        self._next = next(self._rest, None)
        if count not in (None, len(words)):
            raise self.error(f"{' '.join(words)[:40]!r} should be {what}, with {count} values")
        return words

    def numbers(self, what: str, count: int) -> list[float]:
        words = self.words(what, count)
        for word in words:
            if not _NUMBER.fullmatch(word):
                raise self.error(f"{word[:30]!r} in {what} is not a number")
            if not 0 <= float(word) <= MAX_VALUE:
                raise self.error(f"{word[:30]} in {what} is {'negative' if float(word) < 0 else 'too large'}")
        return list(map(float, words))

    def count(self, what: str, most: int) -> int:
        (count,) = self.numbers(f"the number of {what}", 1)
        if not (count.is_integer() and 1 <= count <= most):
            raise self.error(f"the number of {what} must be a whole number from 1 to {most}, not {count:.15g}")
        return int(count)

    def skip_labels(self, what: str, count: int) -> None:
        for label in range(count):
            words = self.words(f"label {label + 1} of the {count} {what}")
            if len(words) > 1 and all(_NUMBER.fullmatch(word) or _TIME.fullmatch(word) for word in words):
                raise self.error(f"{' '.join(words)[:40]!r} should be label {label + 1} of the {count} {what}")

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")


def pair_of(path: Path) -> tuple[Path, Path]:
    docks, trucks = (path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix) for suffix in SUFFIXES)
    return docks, trucks


def read(path: Path, name: str) -> TruckProblem:
    docks, trucks = pair_of(path)
    for half, holds in ((docks, "docks"), (trucks, "trucks and flows")):
        if not exists(half):
            raise InputError(f"{half}: is missing; it is the other half of {path.name}, and holds the {holds}")
    # Both counts are checked before either file is read on.
    with at(trucks):
        truck_lines = _Lines(trucks)
        count = truck_lines.count("trucks", MAX_TRUCKS)
    with at(docks):
        times, costs, capacity = _read_docks(_Lines(docks))
    with at(trucks):
        return TruckProblem(*_read_trucks(truck_lines, count), times, costs, capacity, name)


def _read_docks(lines: _Lines) -> tuple[list[list[float]], list[list[float]], float]:
    docks = lines.count("docks", MAX_DOCKS)
    (capacity,) = lines.numbers("the storage capacity", 1)
    times, costs = (
        [lines.numbers(f"row {row + 1} of the transfer {what}", docks) for row in range(docks)]
        for what in ("times", "costs")
    )
    if lines:
        lines.skip_labels("docks", docks)
    if lines and lines.words(""):
        raise lines.error(f"more follows than {docks} docks need")
    return times, costs, capacity


def _read_trucks(lines: _Lines, trucks: int) -> tuple[list[list[int]], list[list[float]]]:
    windows = [_window(lines, truck) for truck in range(trucks)]
    lines.skip_labels("trucks", trucks)
    flows = []
    while lines:
        flows.append(lines.numbers("a flow (from, to, pallets, penalty)", 4))
        for truck in flows[-1][:2]:
            if not (truck.is_integer() and truck < trucks):
                raise lines.error(f"there is no truck {truck:.15g}: they count from 0 to {trucks - 1}")
    return windows, flows


def _window(lines: _Lines, truck: int) -> list[int]:
    words = lines.words(f"the arrival and departure of truck {truck}", 2)
    window = []
    for word in words:
        if not (match := _TIME.fullmatch(word)):
            raise lines.error(f"{word[:30]!r} in the window of truck {truck} is no time such as 17:26")
        window.append(60 * int(match[1]) + int(match[2]))
    if window[1] <= window[0]:
        hint = "; after midnight, count on as in 24:20" if window[0] - window[1] > 12 * 60 else ""
        raise lines.error(
            f"truck {truck} has the departure {words[1]}, which is not after its arrival {words[0]}{hint}"
        )
    return window


def write(problem: TruckProblem, path: Path) -> None:
    if problem.named or problem.objective != "daquin" or not is_whole(problem.windows):
        raise InputError(f"{path}: this format has no place for names, seconds or an objective: write .json")
    trucks, docks = problem.shape
    # The format cannot say "no limit", and all the pallets are as good.
    capacity = math.ceil(problem.flows[:, 2].sum()) if problem.capacity > MAX_VALUE else problem.capacity
    windows = [" ".join(f"{time // 60:02}:{time % 60:02}" for time in row) for row in problem.windows.astype(int)]
    halves = (
        {
            "docks": [str(docks)],
            "storage capacity": _rows([[capacity]]),
            "transfer minutes": _rows(problem.transfer_times),
            "costs a minute": _rows(problem.transfer_costs),
            "labels": [f"dock {dock}" for dock in range(docks)],
        },
        {
            "trucks": [str(trucks)],
            "arrival departure": windows,
            "labels": [f"truck {truck}" for truck in range(trucks)],
            "from to pallets penalty": _rows(problem.flows),
        },
    )
    for half, blocks in zip(pair_of(path), halves, strict=True):
        write_text(half, "".join(f"{line}\n" for title, lines in blocks.items() for line in (f"//{title}", *lines)))


def _rows(values: object) -> list[str]:
    return [" ".join(repr(value).removesuffix(".0") for value in row) for row in np.array(values, float).tolist()]
