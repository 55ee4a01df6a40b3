"""The pair of files of the truck benchmarks: NAME.cd has the docks, and NAME.cf the trucks and flows."""

import math
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from crossdock.arrays import is_whole
from crossdock.errors import InputError, at
from crossdock.io.files import exists, read_text
from crossdock.io.tables import colonless
from crossdock.problems.checks import MAX_VALUE
from crossdock.problems.trucks.clock import DAY
from crossdock.problems.trucks.problem import MAX_DOCKS, MAX_TRUCKS, TruckProblem

SUFFIXES = (".cd", ".cf")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LINE = re.compile("^.*", re.MULTILINE)
_TIME = re.compile(r"(\d{1,6}):([0-5]?\d|60)", re.ASCII)
"""Some public instances write 11:00 as 10:60."""
_QUARTER_HOUR = 15
_VALUES_OF_NO_LABEL = 2
"""A line with so many numbers is a flow, even if it is faulty."""


class _Lines:
    """Hands out the words of the lines that are neither empty nor comments."""

    def __init__(self, path: Path) -> None:
        self._rest = self._split(read_text(path))
        self._next = next(self._rest, None)
        self.number = 1
        self.notes: list[str] = []
        self._path = path

    @staticmethod
    def _split(text: str) -> Iterator[tuple[int, list[str]]]:
        """Line by line, so that a count past its limit is refused before the rest is looked at."""
        for number, line in enumerate(_LINE.finditer(text), 1):
            if words := line[0].partition("//")[0].split():
                yield number, words

    def __bool__(self) -> bool:
        """Whether any line is left."""
        return self._next is not None

    def skip_heading(self) -> None:
        """Pass over the next line if it has no digit, as a comment that has lost its slashes."""
        if self._next and _is_heading(self._next[1]):
            self._note_heading(self.words("a heading"), self.number)

    def note(self, text: str, number: int) -> None:
        """Keep this `text` for the user, as a note on the line with this `number`."""
        self.notes.append(f"{self._path}: line {number}: {text}")

    def _note_heading(self, words: list[str], number: int) -> None:
        self.note(f"{' '.join(words)[:40]!r} was read as a comment", number)

    def words(self, what: str, count: int | None = None) -> list[str]:
        """The words of the next line, which errors call `what`. There must be `count` of them, if that is given."""
        if self._next is None:
            raise self.error(f"the file ends before {what}")
        self.number, words = self._next
        self._next = next(self._rest, None)
        if count is not None and len(words) != count:
            raise self.error(f"{' '.join(words)[:40]!r} should be {what}, with {count} values")
        return words

    def numbers(self, what: str, count: int) -> list[float]:
        """The next line as `count` numbers that are not negative. Errors call it `what`."""
        words = self.words(what, count)
        for word in words:
            if not _NUMBER.fullmatch(word):
                raise self.error(f"{word[:30]!r} in {what} is not a number")
            if not 0 <= float(word) <= MAX_VALUE:
                cause = "negative" if float(word) < 0 else "too large"
                raise self.error(f"{word[:30]} in {what} is {cause}")
        return list(map(float, words))

    def count(self, what: str, most: int) -> int:
        """The next line as the number of `what`, a plural. It must be from 1 to `most`."""
        self.skip_heading()
        (count,) = self.numbers(f"the number of {what}", 1)
        if not (count.is_integer() and 1 <= count <= most):
            raise self.error(f"the number of {what} must be a whole number from 1 to {most}, not {count:.15g}")
        return int(count)

    def skip_labels(self, what: str, count: int) -> None:
        """Pass over the labels of `count` of `what`. A line of numbers among them shows that a count is wrong."""
        first = self._next
        for label in range(count):
            words = self.words(f"label {label + 1} of the {count} {what}")
            if len(words) > 1 and all(map(_is_value, words)):
                raise self.error(f"{' '.join(words)[:40]!r} should be label {label + 1} of the {count} {what}")
        # A label may lack digits too, so only a label too many shows that the first line was a heading.
        if first and _is_heading(first[1]) and self._next and sum(map(_is_value, self._next[1])) < _VALUES_OF_NO_LABEL:
            self._note_heading(first[1], first[0])
            self.words("the last label")

    def error(self, cause: str) -> InputError:
        """The error with this `cause` at the line that was handed out last."""
        return InputError(f"line {self.number}: {cause}")


def _is_value(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word) or _TIME.fullmatch(word))


def _is_heading(words: list[str]) -> bool:
    return not any(character.isdigit() for word in words for character in word)


def pair_of(path: Path) -> tuple[Path, Path]:
    """The file of the docks and the file of the trucks, given the `path` of either."""
    if path.suffix.isupper():
        return path.with_suffix(".CD"), path.with_suffix(".CF")
    return path.with_suffix(".cd"), path.with_suffix(".cf")


def read(path: Path, name: str) -> TruckProblem:
    """The problem in the pair that `path` is half of, which gets this `name`. Raises an `InputError` for any fault."""
    docks, trucks = pair_of(path)
    for half, holds in ((docks, "docks"), (trucks, "trucks and flows")):
        if not exists(half):
            raise InputError(f"{half}: is missing; it is the other half of {path.name}, and holds the {holds}")
    # Both counts are checked before either file is read on.
    with at(trucks):
        truck_lines = _Lines(trucks)
        count = truck_lines.count("trucks", MAX_TRUCKS)
    with at(docks):
        dock_lines = _Lines(docks)
        times, costs, capacity = _read_docks(dock_lines)
    with at(trucks):
        windows, flows = _read_trucks(truck_lines, count)
        notes = dock_lines.notes + truck_lines.notes
        return TruckProblem(windows, flows, times, costs, capacity, name, notes=notes, truck_penalties=0)


def _read_docks(lines: _Lines) -> tuple[list[list[float]], list[list[float]], float]:
    """The transfer times, the costs a minute, and the capacity of the storage."""
    docks = lines.count("docks", MAX_DOCKS)
    lines.skip_heading()
    (capacity,) = lines.numbers("the storage capacity", 1)
    lines.skip_heading()
    times = [lines.numbers(f"row {row + 1} of the transfer times", docks) for row in range(docks)]
    lines.skip_heading()
    costs = [lines.numbers(f"row {row + 1} of the transfer costs", docks) for row in range(docks)]
    if lines:
        lines.skip_labels("docks", docks)
    if lines:
        lines.words("the rest")  # so that the error names this line
        raise lines.error(f"more follows than {docks} docks need")
    return times, costs, capacity


def _read_trucks(lines: _Lines, trucks: int) -> tuple[list[list[int]], list[list[float]]]:
    """The windows in minutes, and the flows."""
    lines.skip_heading()
    written = []
    for truck in range(trucks):
        words = lines.words(f"the arrival and departure of truck {truck}", 2)
        written.append((lines.number, words))
    times = [word for _, words in written for word in words]
    # The format has times of day. But 50 is none, and 600 and 720 are likelier to be minutes than 6:00 and 7:20.
    lack_colons = colonless.may_be_clock_times(times) and all(len(time) >= len("805") for time in times)
    if lack_colons and not colonless.has_leading_zero(times):
        lack_colons = any(int(time) % _QUARTER_HOUR for time in times)
    if lack_colons:
        lines.note("the times have no colons, and were read as in 0805 for 8:05", written[0][0])
    windows = []
    for truck, (number, words) in enumerate(written):
        with at(f"line {number}"):
            windows.append(_window(words, truck, lack_colons))
    lines.skip_labels("trucks", trucks)
    lines.skip_heading()
    flows = []
    while lines:
        flow = lines.numbers("a flow (from, to, pallets, penalty)", 4)
        flows.append(flow)
        for end in flow[:2]:
            if not (end.is_integer() and end < trucks):
                raise lines.error(f"there is no truck {end:.15g}: they count from 0 to {trucks - 1}")
    return windows, flows


def _window(words: list[str], truck: int, lack_colons: bool) -> list[int]:
    window = []
    for word in words:
        if lack_colons:
            window.append(colonless.minutes_of(word))
        elif match := _TIME.fullmatch(word):
            window.append(60 * int(match[1]) + int(match[2]))
        else:
            raise InputError(f"{word[:30]!r} in the window of truck {truck} is no time such as 17:26")
    arrival, departure = window
    if departure <= arrival:
        hint = "; after midnight, count on as in 24:20" if arrival - departure > DAY / 2 else ""
        raise InputError(f"truck {truck} has the departure {words[1]}, which is not after its arrival {words[0]}{hint}")
    return window


def files(problem: TruckProblem, path: Path) -> dict[Path, str]:
    """The texts of the pair of files that `path` is half of. Raises an `InputError` if they cannot hold `problem`."""
    if problem.named or problem.objective != "daquin" or not is_whole(problem.windows):
        raise InputError("this format has no place for names, seconds or an objective: write .json")
    if problem.ruled or problem.truck_penalties.any() or problem.buffer:
        raise InputError("this format has no place for types, rules, a buffer or the trucks' penalties: write .json")
    trucks, docks = problem.shape
    # The format cannot say "no limit", and all the pallets are as good.
    capacity = math.ceil(problem.flows[:, 2].sum()) if problem.capacity > MAX_VALUE else problem.capacity
    dock_blocks = {
        "docks": [str(docks)],
        "storage capacity": _rows([[capacity]]),
        "transfer minutes": _rows(problem.transfer_times),
        "costs a minute": _rows(problem.transfer_costs),
        "labels": [f"dock {dock}" for dock in range(docks)],
    }
    truck_blocks = {
        "trucks": [str(trucks)],
        "arrival departure": [f"{_time(comes)} {_time(goes)}" for comes, goes in problem.windows.astype(int)],
        "labels": [f"truck {truck}" for truck in range(trucks)],
        "from to pallets penalty": _rows(problem.given_flows),
    }
    dock_file, truck_file = pair_of(path)
    return {dock_file: _as_text(dock_blocks), truck_file: _as_text(truck_blocks)}


def _time(minutes: int) -> str:
    """The hours count on past midnight, as in 24:20."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _rows(matrix: ArrayLike) -> list[str]:
    """A line for each row. Whole numbers have no point."""
    return [" ".join(repr(value).removesuffix(".0") for value in row) for row in np.array(matrix, float).tolist()]


def _as_text(blocks: dict[str, list[str]]) -> str:
    """The lines of each block, below its title as a comment."""
    lines = []
    for title, own in blocks.items():
        lines += [f"//{title}", *own]
    return "\n".join(lines) + "\n"
