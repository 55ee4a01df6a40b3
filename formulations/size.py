"""Refusing a model that is too large, before anything is built."""

from typing import NamedTuple

from crossdock.errors import NotApplicableError
from crossdock.job import Job
from crossdock.machine.memory import GB, available_bytes
from crossdock.problems.base import Problem

_BYTES_A_COLUMN, _BYTES_A_ROW, _BYTES_A_NONZERO = 1_200, 1_500, 250
"""The memory that each takes, in Pyomo and in the solver's first LP together."""
_SECONDS_A_COLUMN, _SECONDS_A_ROW, _SECONDS_A_NONZERO = 8e-6, 2e-5, 4e-6
"""The time that each takes to build and to hand to a solver."""


class Size(NamedTuple):
    """An estimate of how large a model is, or one part of it."""

    columns: int = 0
    """The number of variables."""
    rows: int = 0
    """The number of constraints."""
    nonzeros: int = 0
    """The number of coefficients in all the rows together."""

    @property
    def bytes(self) -> int:
        """Roughly what Pyomo and the solver's first LP take together."""
        return _BYTES_A_COLUMN * self.columns + _BYTES_A_ROW * self.rows + _BYTES_A_NONZERO * self.nonzeros

    @property
    def seconds(self) -> float:
        """Roughly how long it takes to build the model and to hand it to a solver."""
        return _SECONDS_A_COLUMN * self.columns + _SECONDS_A_ROW * self.rows + _SECONDS_A_NONZERO * self.nonzeros


def require_room(name: str, size: Size, problem: Problem, job: Job) -> None:
    """Stop before building a model that does not fit the memory, or the job's time.

    Args:
        name: What messages call the model.
        size: How large it would be.
        problem: The instance, which messages name.
        job: It limits the time.

    Raises:
        NotApplicableError: The model is too large for the free memory.
        OutOfTimeError: Building it would take more time than the job has.
    """
    free = available_bytes()
    if size.bytes > free:
        raise NotApplicableError(
            f"{name} on {problem.name or 'this instance'} has {size.columns:,} variables and {size.rows:,} rows, "
            f"and needs about {size.bytes / GB:,.1f} GB where {free / GB:,.1f} GB are free; "
            "the methods auto and search fit"
        )
    job.require_time(f"building {name}", size.seconds)
