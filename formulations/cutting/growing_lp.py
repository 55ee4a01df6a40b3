"""A model's LP relaxation that gains and loses rows between its solves."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from crossdock.arrays import Bools
from crossdock.formulations.cutting.separators import Cut
from crossdock.formulations.inequalities import family_of
from crossdock.job import Job
from crossdock.solvers.backend import Answer, Basis, Option, Settings
from crossdock.solvers.matrix import Matrix, PyomoModel, Row
from crossdock.solvers.rows import largest_by_row
from crossdock.solvers.run import solve_matrix
from crossdock.solvers.translation import Columns, translate

_SLACK = 1e-6
"""A row is slack if the solution is further from it than this share of its largest coefficient."""
_SLACK_SOLVES = 2
"""A cut may go once it has been slack in so many solves in a row."""


@dataclass(frozen=True)
class HeldCut:
    """A cut in the LP."""

    cut: Cut
    row: Row
    """The cut by the matrix's columns."""
    slack_solves: int = 0
    """In how many of the last solves it was slack."""


@dataclass(frozen=True)
class GrowingLp:
    """The LP of a model with some cuts. They are kept out of the Pyomo model, which is then translated only once."""

    own: Matrix
    """The relaxed model without the cuts."""
    columns: Columns
    """The places of its variables."""
    families: list[str | None]
    """For each of its rows, the family of inequalities that it is from, if any."""
    held: tuple[HeldCut, ...] = ()
    """The cuts, in the order of their rows."""
    basis: Basis | None = None
    """That from which the next solve starts, if there is one."""

    @classmethod
    def of(cls, model: PyomoModel, job: Job, cuts: Iterable[Cut] = ()) -> "GrowingLp":
        """The LP of `model` with these `cuts`. Raises an `OutOfTimeError` if `job` has no time to translate it."""
        with job.monitor.building():
            own = translate(model, job).relaxed()
        columns = Columns(own.variables)
        families = [family_of(row) if job.inequalities else None for row in own.rows]
        return cls(own, columns, families, tuple(HeldCut(cut, cut.row.over(columns)) for cut in cuts))

    @property
    def cuts(self) -> list[Cut]:
        """The cuts, in the order of their rows."""
        return [held.cut for held in self.held]

    def solve(self, job: Job, options: Mapping[str, Option], needs_vertex: bool) -> "SolvedLp":
        """Solve it under `job`, with the solver's own `options`. It `needs_vertex` if it is to be solved again."""
        matrix = self.own.with_rows([held.row for held in self.held])
        settings = Settings(0.0, options, None, needs_vertex=needs_vertex, basis=self.basis)
        answer = solve_matrix(matrix, settings, job, loosen=True)
        if self.basis is not None and answer.values is None and not job.halted():  # that may be the basis's fault
            answer = solve_matrix(matrix, replace(settings, basis=None), job, loosen=True)
        return SolvedLp(self, matrix, answer)

    def unknown(self, cuts: Iterable[Cut], most: int) -> list[HeldCut]:
        """The first of these `cuts` that it lacks, `most` at most. The solver's tolerance may leave others broken."""
        known = {held.row.key for held in self.held}
        found: list[HeldCut] = []
        for cut in cuts:
            row = cut.row.over(self.columns)
            if row.key not in known and len(found) < most:
                known.add(row.key)
                found.append(HeldCut(cut, row))
        return found


@dataclass(frozen=True)
class SolvedLp:
    """What one solve of an LP gave."""

    lp: GrowingLp
    """The LP."""
    matrix: Matrix
    """Its own rows, and then its cuts."""
    answer: Answer
    """The solver's."""

    def is_slack(self) -> Bools:
        """By row of the matrix, whether the solution leaves room in it."""
        if self.answer.values is None:
            return np.zeros(len(self.matrix.rows), dtype=np.bool_)
        return self.matrix.slacks(self.answer.values) > _SLACK * largest_by_row(self.matrix.coefficients)

    def rows_by_family(self) -> tuple[Counter[str], Counter[str]]:
        """How many rows each family of inequalities has in the LP, and how many of those are binding."""
        sources = [*self.lp.families, *(cut.source for cut in self.lp.cuts)]
        binding = [source for source, is_slack in zip(sources, self.is_slack(), strict=True) if not is_slack]
        return Counter(filter(None, sources)), Counter(filter(None, binding))

    def next_lp(self, new: list[HeldCut], may_drop: bool, is_far: bool) -> GrowingLp:
        """The LP with these `new` cuts. If it `may_drop` any, it is without those that have long been slack.

        Its optimum `is_far` from this one's, or is not expected to be.
        """
        own_rows = len(self.lp.own.rows)
        aged = [
            HeldCut(held.cut, held.row, held.slack_solves + 1 if is_slack else 0)
            for held, is_slack in zip(self.lp.held, self.is_slack()[own_rows:], strict=True)
        ]
        stays = [not may_drop or held.slack_solves < _SLACK_SOLVES for held in aged]
        basis = self.answer.basis
        if basis is not None:
            basis = basis.after(np.array([True] * own_rows + stays, dtype=np.bool_), len(new), is_far)
        return replace(self.lp, held=(*compress(aged, stays), *new), basis=basis)

    def move_into(self, model: PyomoModel) -> Matrix:
        """Give `model` the cuts and the solution, and return the matrix with the constraint of each row."""
        if self.answer.values is not None:
            self.matrix.load(self.answer.values)
        return replace(self.matrix, rows=self.lp.own.rows + [cut.add_to(model) for cut in self.lp.cuts])
