"""Solving a model's LP relaxation in rounds, while separators add the rows that it violates."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypedDict

from pydantic import Field

from crossdock.errors import OutOfTimeError
from crossdock.formulations.cutting.growing_lp import GrowingLp, HeldCut, SolvedLp
from crossdock.formulations.cutting.separators import broken_rows
from crossdock.formulations.inequalities import ChangeWatch, is_separator
from crossdock.job import Job, Parameters
from crossdock.problems.base import Problem
from crossdock.solvers.backend import Answer, Option
from crossdock.solvers.matrix import Matrix, PyomoModel

ROUNDS = 100
"""The most rounds of separation, unless the user asks for another number."""
_TAIL_ROUNDS = 5
"""The bound has tailed off if so many rounds together have gained next to nothing."""
_MANY_ROWS, _CLIMB = 100, 0.005
"""After so many rows, if the round before has brought this share of all the gain, the old basis is of little use."""
_RISE = 1e-8
"""A bound has risen if it has gained more than this share of itself."""


class RoundParameters(Parameters):
    """The parameters of the rounds in which separators add rows."""

    rounds: int = Field(default=ROUNDS, ge=0)
    """The most times that separators among the `inequalities` add rows that the LP's solution breaks."""
    rows_a_round: int = Field(default=1000, ge=1)
    """The most rows that one round adds. They are those from which the LP's solution is furthest."""
    tail: float = Field(default=0.001, ge=0, lt=1)
    """The rounds end once the last five have brought less than this share of all their gain. Zero lets them go on."""


class Round(TypedDict):
    """One LP of the rounds, as `details["cuts"]` lists it."""

    round: int
    """How often rows had been added, so 0 for the first LP."""
    bound: float | None
    """Its value, or None if it has no solution."""
    added: dict[str, int]
    """By family, the rows that this round added."""
    rows: dict[str, int]
    """By family, the rows that it has. Slack ones from earlier rounds have been dropped."""
    binding: dict[str, int]
    """By family, those of its rows that hold with equality."""
    seconds: float
    """The moment at which it was solved, on the run's clock."""
    separation_seconds: float
    """The time that the separators had taken by then."""


@dataclass(frozen=True)
class Separated:
    """The last LP that the rounds of separation solved."""

    stop: str
    """Why they ended. It is `solved` only if no separator has a row left that the LP's solution breaks."""
    bound: float | None = None
    """The LP's value, if one was solved that says something of the inequalities."""
    matrix: Matrix | None = None
    """The LP, unless there was no time to translate it."""
    answer: Answer | None = None
    """The solver's."""
    records: list[Round] = field(default_factory=list)
    """One for each LP that was solved."""
    separation_seconds: float = 0.0
    """The time that the separators took."""

    @property
    def rounds(self) -> int:
        """How many rounds had added rows to it."""
        return max(0, len(self.records) - 1)


def solve_in_rounds(
    model: PyomoModel,
    problem: Problem,
    job: Job,
    parameters: RoundParameters,
    options: Mapping[str, Option] | None = None,
    needs_vertex: bool = False,
) -> Separated:
    """Solve a model's LP relaxation, add the rows that separators find broken, and repeat until they find none.

    HiGHS starts each LP from the basis of the one before, unless it is large and has changed much. Rows
    that stay slack are dropped again.

    Args:
        model: The model. It is left with the rows and the solution of the last LP that was solved.
        problem: The instance, which the separators are given.
        job: It gives the solver and the time. The separators are among its inequalities.
        parameters: The limits on the rounds. The stop is `rounds` or `no_improvement` if one of them ends the work.
        options: The solver's own, as for `run_solver`.
        needs_vertex: Whether the solution must be a vertex even if there is no separator.
    """
    try:
        lp = GrowingLp.of(model, job)
    except OutOfTimeError:
        return Separated(job.halted() or "time")
    return _Rounds(model, problem, job, parameters, options or {}, needs_vertex).run(lp)


class _Rounds:
    """One call of `solve_in_rounds`, with its arguments."""

    def __init__(
        self,
        model: PyomoModel,
        problem: Problem,
        job: Job,
        parameters: RoundParameters,
        options: Mapping[str, Option],
        needs_vertex: bool,
    ) -> None:
        self._model, self._problem, self._job = model, problem, job
        self._parameters, self._options = parameters, options
        self._separators = [family for family in job.inequalities if is_separator(family)]
        self._needs_vertex = needs_vertex or bool(self._separators)
        self._records: list[Round] = []
        self._separation_seconds = 0.0

    def run(self, lp: GrowingLp) -> Separated:
        """Begin with this `lp`."""
        last = lp.solve(self._job, self._options, self._needs_vertex)
        if last.answer.stop not in ("solved", "infeasible"):
            # An unfinished LP's duals prove some bound, often zero, but that is not the LP's value.
            return Separated(last.answer.stop, None, last.matrix, last.answer)
        self._record(last, [])
        watch = ChangeWatch(self._model) if self._separators else None
        while watch and last.answer.stop == "solved":
            if halted := self._job.halted():
                return self._cut_short(last, halted)
            if last.answer.values is None:  # the solver's point misses its own tolerance, though its duals serve
                return self._cut_short(last, "failed")
            last.matrix.load(last.answer.values)
            try:
                lp, new = self._separate(last, watch)
            except OutOfTimeError:
                return self._cut_short(last, self._job.halted() or "time")
            if not new and lp.own is last.lp.own:
                break
            if limit := self._limit_reached():
                return self._ended(last, limit, last.answer.bound)
            solved = lp.solve(self._job, self._options, self._needs_vertex)
            if solved.answer.stop not in ("solved", "infeasible"):
                return self._cut_short(last, solved.answer.stop)
            last = solved
            self._record(last, new)
        return self._ended(last, last.answer.stop, last.answer.bound)

    def _separate(self, last: SolvedLp, watch: ChangeWatch) -> tuple[GrowingLp, list[HeldCut]]:
        """The LP that follows the `last`, whose solution the model holds, and its new cuts. `watch` is on the model."""
        started = self._job.monitor.seconds
        cuts = broken_rows(self._model, self._problem, self._separators)
        self._separation_seconds += self._job.monitor.seconds - started

        if watch.has_changed():
            lp = GrowingLp.of(self._model, self._job, last.lp.cuts)
            new = lp.unknown(cuts, self._parameters.rows_a_round)
            return replace(lp, held=(*lp.held, *new)), new
        new = last.lp.unknown(cuts, self._parameters.rows_a_round)
        # While the bound stands still no row goes, or the same solutions could come round for ever.
        may_drop = self._has_risen_in_last(1)
        is_climbing = self._gain_of_last(1) >= _CLIMB * self._gain_of_last(len(self._records))
        return last.next_lp(new, may_drop, is_far=is_climbing and len(new) >= _MANY_ROWS), new

    def _limit_reached(self) -> str | None:
        rounds = len(self._records) - 1
        if rounds >= self._parameters.rounds:
            return "rounds"
        # A bound that has not moved yet has not tailed off: M20's often stands still for the first rounds.
        has_risen = self._has_risen_in_last(rounds)
        least_gain = self._parameters.tail * self._gain_of_last(rounds)
        if has_risen and rounds > _TAIL_ROUNDS and self._gain_of_last(_TAIL_ROUNDS) < least_gain:
            return "no_improvement"
        return None

    def _has_risen_in_last(self, rounds: int) -> bool:
        """Whether the last of these `rounds` have raised the bound by more than rounding can."""
        return self._gain_of_last(rounds) > _RISE * abs(self._records[-1]["bound"] or 0.0)

    def _gain_of_last(self, rounds: int) -> float:
        """By how much the last of these `rounds` have raised the bound."""
        bounds = [record["bound"] or 0.0 for record in self._records[-1 - rounds :]]
        return max(0.0, bounds[-1] - bounds[0])

    def _record(self, solved: SolvedLp, new: list[HeldCut]) -> None:
        rows, binding = solved.rows_by_family() if self._job.inequalities else (Counter(), Counter())
        record = Round(
            round=len(self._records),
            bound=solved.answer.bound,
            added=dict(Counter(held.cut.source for held in new)),
            rows=dict(rows),
            binding={family: binding[family] for family in rows},
            seconds=self._job.monitor.seconds,
            separation_seconds=self._separation_seconds,
        )
        self._records.append(record)
        self._job.monitor.report(bound=solved.answer.bound)

    def _cut_short(self, last: SolvedLp, stop: str) -> Separated:
        """An LP that has none of the inequalities' rows yet says nothing about them, so its value is not passed on."""
        return self._ended(last, stop, last.answer.bound if self._records[-1]["rows"] else None)

    def _ended(self, last: SolvedLp, stop: str, bound: float | None) -> Separated:
        matrix = last.move_into(self._model)
        return Separated(stop, bound, matrix, last.answer, self._records, self._separation_seconds)
