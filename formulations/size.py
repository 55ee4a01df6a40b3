"""Refusing a model that is too large, before anything is built."""

from typing import NamedTuple

from crossdock.errors import NotApplicableError
from crossdock.job import Job
from crossdock.memory import GB, available_bytes
from crossdock.problems.base import Problem


class Size(NamedTuple):
    columns: int
    rows: int
    nonzeros: int

    @property
    def bytes(self) -> int:
        """Roughly what Pyomo and the solver's first LP take together."""
        return 1_200 * self.columns + 1_500 * self.rows + 250 * self.nonzeros

    @property
    def seconds(self) -> float:
        """Roughly how long it takes to build the model and to hand it to a solver."""
        return 8e-6 * self.columns + 2e-5 * self.rows + 4e-6 * self.nonzeros


def require_room(name: str, size: Size, problem: Problem, job: Job) -> None:
    """Stop before building a model that does not fit the memory, or the job's time.

    Raises:
        NotApplicableError: The model called `name` is too large for the free memory.
        OutOfTimeError: Building it would take more time than the job has.
    """
    if size.bytes > (free := available_bytes()):
        raise NotApplicableError(
            f"{name} on {problem.name or 'this instance'} has {size.columns:,} variables and {size.rows:,} rows, "
            f"and needs about {size.bytes / GB:,.1f} GB where {free / GB:,.1f} GB are free; "
            "the methods auto and search fit"
        )
    job.require_time(f"building {name}", size.seconds)
