"""Refusing a model that is too large, before anything is built."""

from typing import NamedTuple

from crossdock.errors import NotApplicableError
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


def require_memory(name: str, size: Size, problem: Problem) -> None:
    if size.bytes > (free := available_bytes()):
        raise NotApplicableError(
            f"{name} on {problem.name or 'this instance'} has {size.columns:,} variables and {size.rows:,} rows, "
            f"and needs about {size.bytes / GB:,.1f} GB where {free / GB:,.1f} GB are free; "
            "the methods auto and search fit"
        )
