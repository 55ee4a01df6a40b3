"""What a solver's back end is given and returns."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from crossdock.arrays import Bools, Floats, Ints
from crossdock.errors import InputError, NotApplicableError
from crossdock.job import Job
from crossdock.methods.threads import run_watched
from crossdock.solvers.callbacks import Callbacks, Watcher
from crossdock.solvers.matrix import Matrix

Option = bool | int | float | str
"""The value of one of a solver's own options."""
_Item = TypeVar("_Item")

_ITEMS_BETWEEN_CHECKS = 256
"""So many rows or columns are handed over between two looks at the clock."""
_BASIC = 1
"""HiGHS's status of a basic row or column."""
_TOLERANCE = 1e-9
"""The share that is taken off a solver's bound for a linear objective."""
_QUADRATIC_TOLERANCE = 1e-8
"""The same for a quadratic objective."""


class Basis(NamedTuple):
    """Where the simplex method stands, in HiGHS's own numbers."""

    columns: Ints
    """The status of each column."""
    rows: Ints
    """The status of each row."""
    is_far: bool = False
    """Whether the optimum is expected to lie far from it. A large LP then goes to the interior-point method."""

    def after(self, stays: Bools, added: int, is_far: bool = False) -> "Basis":
        """The basis for a matrix with those rows that `stays` marks, and so many `added` under them.

        Only slack rows may go. `is_far` is that of the new basis.
        """
        return Basis(self.columns, np.append(self.rows[stays], np.full(added, _BASIC)), is_far)


FIRST_ORDER = "hipdlp"
"""The value of HiGHS's option `solver` for its first-order method."""


@dataclass(frozen=True)
class Settings:
    """How one matrix is to be solved. The time limit, the threads and the seed are the job's."""

    gap: float
    """The relative gap at which the solver may stop."""
    options: Mapping[str, Option]
    """The solver's own. A back end passes them on, and they count above its defaults."""
    start: Floats | None
    """A value for every column: solvers drop partial starts, or lose them under a short time limit."""
    is_delicate: bool = False
    """Whether the solver should do without the steps that go wrong on awkward rows. Options can turn them on."""
    nodes: int | None = None
    """The most nodes of the search tree."""
    needs_vertex: bool = False
    """Whether an LP's solution must be a vertex, also where HiGHS uses the interior-point method."""
    basis: Basis | None = None
    """For an LP on HiGHS, that from which the simplex method starts."""
    callbacks: Callbacks | None = None
    """What adds rows during the search. Only the solvers that have `has_callbacks` can be given any."""
    watcher: Watcher | None = None
    """What is told of a MIP's progress. Only HiGHS, SCIP and Gurobi tell it anything."""


@dataclass(frozen=True)
class Answer:
    """What a solver found."""

    stop: str
    """Why it ended: solved, infeasible, gap, target, time, iterations, memory, interrupted or failed."""
    values: Floats | None = None
    """Its best point by column, if it has one."""
    bound: float | None = None
    """Its lower bound on the optimum, if it has one."""
    nodes: int | None = None
    """How many nodes of the tree it searched, for a MIP."""
    duals: Floats | None = None
    """By row, for an LP on any solver but SCIP. Rows of the form <= have negative duals."""
    basis: Basis | None = None
    """For an LP on HiGHS that `needs_vertex`, that of its solution."""


class Backend(Protocol):
    """One solver. A module with these two functions is one."""

    def version(self) -> str:
        """The solver's own version."""

    def solve(self, matrix: Matrix, settings: Settings, job: Job) -> Answer:
        """Minimise `matrix` with these `settings`, within the time of `job`."""


def less_tolerance(bound: float, matrix: Matrix) -> float:
    """A solver's `bound` for `matrix`, less what it may owe to taking numbers that agree to nine digits for equal.

    A solver turns a quadratic objective into rows, where such errors add up.
    """
    if matrix.products:
        largest_weight = max(abs(weight) for _, _, weight in matrix.products)
        return bound - _QUADRATIC_TOLERANCE * max(abs(bound), largest_weight)
    return bound - _TOLERANCE * max(abs(bound), abs(matrix.constant))


def no_such_option(title: str, name: str, value: Option) -> InputError:
    """The error for when the solver of this `title` refuses to set the option `name` to `value`."""
    return InputError(f"{title} has no option {name!r} that takes the value {value!r}")


def licence_too_small(title: str, matrix: Matrix) -> NotApplicableError:
    """The error for a `matrix` that is larger than the licence of the solver of this `title` allows."""
    rows, columns = matrix.coefficients.shape
    return NotApplicableError(
        f"the {title} licence is too small for this model of {columns:,} variables and {rows:,} rows"
    )


def in_time(items: Iterable[_Item], job: Job) -> Iterator[_Item]:
    """Pass on `items`, the rows or columns for a solver. Raises `OutOfTimeError` once `job` has no time left."""
    for count, item in enumerate(items, 1):
        if count % _ITEMS_BETWEEN_CHECKS == 0:
            job.require_time("handing the model to the solver")
        yield item


def run_interruptibly(solve: Callable[[], object], cancel: Callable[[], object], job: Job) -> None:
    """Run a solver on a new thread, so that this one sees Ctrl-C and can ask it to stop.

    Args:
        solve: Runs the solver. An error that it raises is raised here.
        cancel: Asks the solver to stop. It is called until it has, since a solver that is just starting may miss it.
        job: Its monitor tells of Ctrl-C.
    """
    run_watched([solve], lambda: job.monitor.interrupted, cancel)
