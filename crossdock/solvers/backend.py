"""What a solver's back end is given and returns."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Protocol, TypeVar

from crossdock.arrays import Floats
from crossdock.errors import InputError, NotApplicableError
from crossdock.job import Job
from crossdock.solvers.matrix import Matrix

Option = bool | int | float | str
_Item = TypeVar("_Item")

_ITEMS_BETWEEN_CHECKS = 256
_TOLERANCE = 1e-9
_QUADRATIC_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Settings:
    """How one matrix is to be solved. The time limit, the threads and the seed are the job's."""

    gap: float
    """The relative gap at which the solver may stop."""
    options: Mapping[str, Option]
    """Passed to the solver as they are."""
    start: Floats | None
    """A value for every column: solvers drop partial starts, or lose them under a short time limit."""
    is_delicate: bool = False
    """Whether the solver should do without the steps that go wrong on awkward rows. The options can turn them on."""
    nodes: int | None = None
    """The most nodes of the search tree."""


@dataclass(frozen=True)
class Answer:
    """What a solver found: its best point by column, its lower bound, and the nodes that it searched."""

    stop: str
    """solved, infeasible, gap, target, time, iterations, memory, interrupted or failed."""
    values: Floats | None = None
    bound: float | None = None
    nodes: int | None = None
    duals: Floats | None = None
    """By row, for an LP on any solver but SCIP. Rows of the form <= have negative duals."""


class Backend(Protocol):
    """One solver. A module with these two functions is one."""

    def version(self) -> str:
        """The solver's own version."""

    def solve(self, matrix: Matrix, settings: Settings, job: Job) -> Answer:
        """Minimise the matrix with these settings, within the job's time."""


def less_tolerance(bound: float, matrix: Matrix) -> float:
    """A solver's `bound` for `matrix`, less what it may owe to taking numbers that agree to nine digits for equal.

    A solver turns a quadratic objective into rows, where such errors add up.
    """
    if matrix.products:
        largest_weight = max(abs(weight) for _, _, weight in matrix.products)
        return bound - _QUADRATIC_TOLERANCE * max(abs(bound), largest_weight)
    return bound - _TOLERANCE * max(abs(bound), abs(matrix.constant))


def no_such_option(title: str, name: str, value: Option) -> InputError:
    """The error for an option that the solver of this `title` refuses."""
    return InputError(f"{title} has no option {name!r} that takes the value {value!r}")


def licence_too_small(title: str, matrix: Matrix) -> NotApplicableError:
    """The error for a `matrix` that is larger than the licence of the solver of this `title` allows."""
    rows, columns = matrix.coefficients.shape
    return NotApplicableError(
        f"the {title} licence is too small for this model of {columns:,} variables and {rows:,} rows"
    )


def in_time(items: Iterable[_Item], job: Job) -> Iterator[_Item]:
    """The rows or columns that are being handed to a solver. Raises `OutOfTimeError` once the job has no time left."""
    for count, item in enumerate(items, 1):
        if count % _ITEMS_BETWEEN_CHECKS == 0:
            job.require_time("handing the model to the solver")
        yield item


def run_interruptibly(solve: Callable[[], object], cancel: Callable[[], object], job: Job) -> None:
    """Solve on a new thread, so that this one sees Ctrl-C and can ask the solver to stop."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solve)
        try:
            while not wait([running], timeout=0.05).done:
                if job.monitor.interrupted:
                    cancel()
        finally:
            while not wait([running], timeout=0.05).done:
                cancel()
        running.result()
