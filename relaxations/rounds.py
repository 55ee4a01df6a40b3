"""The loop of the semidefinite bounds: iterate, prove a bound now and then, and stop when it no longer rises."""

import math
from typing import Protocol

import numpy as np

from crossdock.errors import OutOfTimeError
from crossdock.job import Job, Outcome
from crossdock.methods.optimality import dearest_optimum
from crossdock.problems.base import Problem
from crossdock.problems.checkpoints import Checkpoint

DEFAULT_SECONDS = 60.0
"""The time limit of a job that has neither that nor a number of iterations."""

_ROUND = 25
"""A bound is proved after every so many iterations."""
_PROOF_ITERATIONS = 4
"""A proof is allowed as much time as so many iterations, until one has been timed."""
_FEWEST_ROUNDS = 8
"""A bound is not taken to have stalled before so many rounds."""
_STALLED_BOUND = 1e-4
"""It has stalled if the last third of the rounds has raised it by less than this share of itself."""
_STALLED_GAP = 0.01
"""Where a plan is known, it has also stalled if they have closed less than this share of the gap."""


class Iterated(Protocol):
    """A relaxation that is solved by iterations, and whose multipliers prove a bound after any of them."""

    def iterate(self, checkpoint: Checkpoint) -> None:
        """Do one iteration. If the `checkpoint` ends it, nothing more is asked of the relaxation."""

    def prove(self, checkpoint: Checkpoint) -> float:
        """A lower bound on the cost of every plan, from the present multipliers."""


def run_rounds(relaxation: Iterated, problem: Problem, bound: float, job: Job) -> Outcome:
    """Iterate until a stop rule holds, the bound stalls, or it proves the job's start optimal.

    Args:
        relaxation: It is changed.
        problem: The instance.
        bound: What is proved already.
        job: It has the stop rules, and its monitor is told each better bound.

    Returns:
        The best bound, with the detail `iterations`.
    """
    upper = problem.evaluate(job.start).cost if job.start else math.inf
    best_so_far = [-math.inf]  # by round, the relaxation's own best bound
    done = improved_at = 0
    proof_seconds = None

    def checkpoint() -> None:
        if job.halted():
            raise OutOfTimeError("the iteration was cut short")

    while not (stop := job.halted() or job.stop.reason(0.0, done, done - improved_at, math.inf)):
        try:
            most = min(_ROUND, job.stop.allowance(done, done - improved_at))
            iterations = _iterate(relaxation, most, proof_seconds, job, checkpoint)
            began = job.monitor.seconds
            proved = relaxation.prove(checkpoint)
        except OutOfTimeError:
            continue
        except np.linalg.LinAlgError as error:
            return Outcome("failed", bound=bound, notes=(f"no eigenvalues were found: {error}",))
        proof_seconds = job.monitor.seconds - began
        done += iterations

        if proved > best_so_far[-1]:
            improved_at = done
        best_so_far.append(max(best_so_far[-1], proved))
        bound = max(bound, proved)
        job.monitor.report(bound=bound)
        if upper <= dearest_optimum(problem, bound):
            stop = "solved"
            break
        if _has_stalled(best_so_far, upper):
            stop = job.ending()
            break
        if iterations < most:
            stop = "time"
            break
    return Outcome(stop, bound=bound, details={"iterations": done})


def _iterate(relaxation: Iterated, most: int, proof_seconds: float | None, job: Job, checkpoint: Checkpoint) -> int:
    """Do `most` iterations, or fewer if the proof would then come too late, and return their number."""
    began = job.monitor.seconds
    for done in range(1, most + 1):
        relaxation.iterate(checkpoint)
        seconds_each = (job.monitor.seconds - began) / done
        for_the_proof = _PROOF_ITERATIONS * seconds_each if proof_seconds is None else proof_seconds
        if job.seconds_left < 2 * (seconds_each + for_the_proof):
            return done
    return most


def _has_stalled(best_so_far: list[float], upper: float) -> bool:
    if len(best_so_far) <= _FEWEST_ROUNDS:
        return False
    best = best_so_far[-1]
    gain = best - best_so_far[2 * len(best_so_far) // 3]
    return gain <= _STALLED_BOUND * abs(best) or (math.isfinite(upper) and gain <= _STALLED_GAP * (upper - best))
