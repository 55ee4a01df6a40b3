"""Running the kernel until the bound that its duals prove is near the LP's optimum."""

import math
from collections.abc import Hashable
from functools import partial
from typing import NamedTuple

import numpy as np

from crossdock.arrays import Float32s, Floats, least_positive
from crossdock.job import Job
from crossdock.machine.memory import require_free
from crossdock.methods.set_up import begin_set_up
from crossdock.methods.threads import Workers
from crossdock.problems.checkpoints import carry_on
from crossdock.relaxations.doors.matrix_free import iteration
from crossdock.relaxations.doors.matrix_free.blocks import ArrayLp
from crossdock.relaxations.doors.matrix_free.iteration import HALPERN, PLAIN, UNMOVED, Vector, advance
from crossdock.relaxations.doors.matrix_free.proof import proved_bound
from crossdock.relaxations.doors.matrix_free.tables import Tables, bytes_needed

TOLERANCE = 1e-4
"""By default, the LP is solved once the bound is within this share of its optimum."""

_SAFETY = 0.9
"""Only this share of the tolerance is used, since the optimum is an estimate."""
_SAFETY_WHILE_CHEAP, _LITTLE_WORK = 0.1, 30_000_000
"""Until the iterations times the paths are so many, only this share is. A small LP's early estimates err most."""
_NEGLIGIBLE = 1e-6
"""A gap below this share of the least positive cost of a flow counts as none. Some LPs' optimum is zero."""
_ROUNDING = 1e-14
"""By this share the cost that every plan has may be too high."""
_STEP = 0.998
"""The share of the longest step with which the method is sure to converge."""
_FIRST_WEIGHT = 0.2
"""The first ratio of the dual step to the primal one is the square of this times `Tables.first_weight`."""
_STRETCH = 50
"""After every so many iterations, a restart is considered."""
_MUCH_PROGRESS, _SOME_PROGRESS = 0.2, 0.5
"""A restart is due once a step has shrunk to the first share of its length, or to the second and then grows again."""
_LONGEST_EPOCH = 0.3
"""It is also due once this share of all iterations has passed since the last."""
_STRETCHES_A_PROOF = 3
"""A bound is proved at each restart, and after every so many stretches."""
_LEAST_MOVE = 1e-9
"""A shorter move says nothing about the best ratio of the steps."""
_PATIENCE, _PROGRESS = 20_000, 0.9
"""It has stalled if half of its iterations, and at least so many, have not brought the gap to this share of itself."""
_PATHS_A_THREAD = 200_000
"""With fewer, it costs more to wake a thread than that saves."""
_PATHS_A_CALL = 50_000_000
"""The clock and Ctrl-C are looked at after iterations over so many paths in all."""
_SECONDS_A_PATH = 3e-8
"""Roughly what the tables and one proof take."""


class Solution(NamedTuple):
    """How far an LP was solved."""

    stop: str
    """`solved` within the tolerance, `infeasible`, `no_improvement` if it stalled, or why the job was halted."""
    bound: float
    """A proved lower bound on the LP's optimum."""
    gap: float | None
    """An estimate of the share of that optimum by which the bound is below it, or None if it is too early for one."""
    duals: dict[str, Floats]
    """By the name of each family of rows, those that proved the bound."""
    iterations: int
    """How many were done."""


def solve_without_matrix(lp: ArrayLp, job: Job, tolerance: float = TOLERANCE) -> Solution:
    """Solve `lp` to a relative `tolerance`, or as far as the time of `job` allows. Its monitor is told each bound.

    Raises:
        NotApplicableError: Even z and the duals do not fit the memory.
        OutOfTimeError: There is no time to set them up.
    """
    paths = math.prod(lp.sizes)
    parts = max(1, min(job.threads, paths // _PATHS_A_THREAD))
    require_free(bytes_needed(lp, parts), "even without its matrix, the LP")
    begin_set_up(job, "setting up the LP", _SECONDS_A_PATH * paths)
    with Workers(parts) as workers:
        solution = _Method(lp, Tables(lp, parts), job, workers).run(tolerance)
    if sum(duals.size for duals in solution.duals.values()) < paths:  # larger ones would hold too much memory
        job.handed_on[_key(lp)] = solution
    return solution


def solved_before(lp: ArrayLp, job: Job) -> Solution | None:
    """The solution of `lp` that an earlier run has handed on to `job`, if it is within the default tolerance."""
    solution = job.handed_on.get(_key(lp))
    if isinstance(solution, Solution) and solution.stop == "solved" and (solution.gap or 0) <= TOLERANCE:
        return solution
    return None


def share_below(bound: float, optimum: float) -> float:
    """The share of an `optimum` by which a `bound` is below it. No cost is below zero."""
    if not math.isfinite(optimum):
        return 1.0
    return 1 - max(0.0, bound) / optimum if optimum > max(0.0, bound) else 0.0


def _key(lp: ArrayLp) -> Hashable:
    return lp.problem, frozenset(rows.name for rows in lp.families)


class _Method:
    """One solve. An epoch is the iterations from one restart to the next."""

    def __init__(self, lp: ArrayLp, tables: Tables, job: Job, workers: Workers) -> None:
        self._lp, self._tables, self._job, self._workers = lp, tables, job, workers
        self._state = tables.state
        self._fixed_cost = lp.width * lp.problem.total_flow
        self._weight = _FIRST_WEIGHT * tables.first_weight
        self._iterations = self._in_epoch = 0
        self._first_step = self._last_step = math.inf
        self._dual_reach = math.inf  # how far the duals moved in the last epoch
        self._bound, self._duals = self._fixed_cost * (1 - _ROUNDING), tables.duals()

    def run(self, tolerance: float) -> Solution:
        """Iterate until the bound is within the `tolerance`, or something else ends the work."""
        problem, paths = self._lp.problem, math.prod(self._lp.sizes)
        dearest = problem.total_flow * float(problem.distances.max())
        negligible = _NEGLIGIBLE * (least_positive(problem.flows) * least_positive(problem.distances))
        gap, least_gap, progress_at = math.inf, math.inf, 0
        stop = self._job.halted()
        while not stop:
            is_restart_due = self._iterate_until_a_proof()
            self._advance(PLAIN, 1)
            if is_restart_due:
                self._restart()
            self._prove()
            gap = share_below(self._bound, self._estimate() - negligible)
            if gap < _PROGRESS * least_gap:
                least_gap, progress_at = gap, self._iterations

            if self._bound > dearest * (1 + _NEGLIGIBLE):
                stop = "infeasible"
            elif gap <= tolerance * (_SAFETY if self._iterations * paths >= _LITTLE_WORK else _SAFETY_WHILE_CHEAP):
                stop = "solved"
            elif self._iterations - progress_at > max(_PATIENCE, progress_at):
                stop = "solved" if gap <= _SAFETY * tolerance else "no_improvement"
            else:
                stop = self._job.halted()
        has_a_gap = math.isfinite(self._dual_reach)
        return Solution(stop, self._bound, gap if has_a_gap else None, self._duals, self._iterations)

    def _iterate_until_a_proof(self) -> bool:
        """Returns whether a restart is due."""
        at_once = max(1, _PATHS_A_CALL // len(self._state.z.now))
        for _ in range(_STRETCHES_A_PROOF):
            for done in range(0, _STRETCH, at_once):
                self._advance(HALPERN, min(at_once, _STRETCH - done))
                if self._job.halted():
                    return False
            step, last_step = self._length_of_the_step(), self._last_step
            self._last_step = step
            has_progressed = step <= _MUCH_PROGRESS * self._first_step
            has_turned = last_step < step <= _SOME_PROGRESS * self._first_step
            if has_progressed or has_turned or self._in_epoch >= _LONGEST_EPOCH * self._iterations:
                return True
        return False

    @property
    def _steps(self) -> tuple[float, float]:
        length = _STEP / self._tables.norm
        return length / self._weight, length * self._weight

    def _advance(self, keep: int, iterations: int) -> None:
        """Do so many `iterations`, of which `keep` says what becomes the next point."""
        first, end = 2 * self._in_epoch, 2 * (self._in_epoch + iterations)
        parts = len(self._state.sums)
        if parts == 1:
            advance(self._state, self._steps, keep, first, end, 0)
        else:
            for half in range(first, end):
                work = partial(advance, self._state, self._steps, keep, half, half + 1)
                self._workers.each(work, range(parts), carry_on)
        if keep == HALPERN:
            self._iterations += iterations
            self._in_epoch += iterations

    def _measure(self, which: int) -> float:
        return float(self._state.measures[:, which].sum())

    def _length_of_the_step(self) -> float:
        primal, dual = self._measure(iteration.PRIMAL_MOVE), self._measure(iteration.DUAL_MOVE)
        return math.sqrt(primal * self._weight + dual / self._weight)

    def _restart(self) -> None:
        """Make the present point the anchor, and move the ratio of the steps halfway to that of the epoch's moves."""
        state = self._state
        in_choices = _move_anchor(state.choices) / np.sqrt(state.choice_step)
        primal = math.hypot(np.linalg.norm(_move_anchor(state.z)), np.linalg.norm(in_choices))
        self._dual_reach = float(np.linalg.norm(_move_anchor(state.duals)))
        if min(primal, self._dual_reach) > _LEAST_MOVE:
            self._weight = math.sqrt(self._weight * self._dual_reach / primal)
        self._in_epoch = 0
        self._first_step = self._last_step = self._length_of_the_step()

    def _prove(self) -> None:
        duals = self._tables.duals()
        bound = proved_bound(self._lp, duals)
        if bound > self._bound:
            self._bound, self._duals = bound, duals
        self._job.monitor.report(bound=self._bound)

    def _estimate(self) -> float:
        """An estimate of the LP's optimum that errs high.

        The optimum is at most the cost of any point, plus its excess in each row at the optimal duals. We take the
        present duals, and allow for their being as far from the optimal ones as they moved in the last epoch.
        """
        if math.isinf(self._dual_reach):
            return math.inf
        self._advance(UNMOVED, 1)
        violation = math.sqrt(self._measure(iteration.DUAL_MOVE)) / self._steps[1]
        priced = self._measure(iteration.COST) + self._measure(iteration.PRICED_EXCESS)
        return self._fixed_cost + self._tables.cost_unit * (priced + violation * self._dual_reach)


def _move_anchor(vector: Vector) -> Float32s:
    """Put the anchor of a `vector` at its present values, and return that move."""
    move: Float32s = vector.now - vector.anchor
    vector.anchor[:] = vector.now
    return move
