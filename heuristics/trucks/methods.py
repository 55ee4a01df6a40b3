"""The paper's heuristics as methods."""

import math
import re
from typing import Any, Literal

import numpy as np
from pydantic import Field, field_validator, model_validator

from crossdock.errors import choose
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.heuristics.trucks.construction import first_come_first_served, repair
from crossdock.heuristics.trucks.moves import MOVES
from crossdock.heuristics.trucks.vns import BEST, CENTRE, IDLE_ROUNDS, Vns, iterate
from crossdock.heuristics.trucks.yard import LATE, empty_yard
from crossdock.job import Job, Outcome, Parameters
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.set_up import with_grace
from crossdock.threads import run_haltable


class LsParameters(Parameters):
    moves: str = "TIM"
    """In order, as in TIM-TEM-DEM. Several make the local search a B-VND."""
    strategy: Literal["best", "first"] = "best"

    @field_validator("moves", mode="before")
    @classmethod
    def _spell_the_moves(cls, value: Any) -> str:
        names = value if isinstance(value, list | tuple) else re.findall(r"[^-+,\s]+", str(value))
        if not names:
            raise ValueError(f"name at least one of {', '.join(MOVES)}")
        return "-".join(choose(name, MOVES, "move") for name in names)


class BvnsParameters(LsParameters):
    moves: str = "TIM-TEM-DEM"
    n_max: int = Field(default=30, ge=1, lt=2**62)
    """Rounds through all the moves without an improvement."""


class GvnsParameters(BvnsParameters):
    descent: Literal["B-VND", "U-VND"] = "B-VND"

    @field_validator("descent", mode="before")
    @classmethod
    def _spell_the_descent(cls, value: Any) -> str:
        return choose(re.sub(r"(?i)^([bu])_?vnd$", r"\1-vnd", str(value)), ("B-VND", "U-VND"), "descent")

    @model_validator(mode="after")
    def _union_takes_the_best(self) -> "GvnsParameters":
        if self.descent == "U-VND" and self.strategy == "first":
            raise ValueError("U-VND with the first improvement is B-VND")
        return self


def fcfs(problem: TruckProblem, job: Job, parameters: Parameters) -> Outcome:
    yard = empty_yard(problem)
    job = with_grace(job)
    first_come_first_served(problem, yard, job, in_time=True)
    return Outcome(job.halted() or "solved", TruckPlan.from_array(yard.docks))


def vns(variant: int, problem: TruckProblem, job: Job, parameters: LsParameters) -> Outcome:
    yard = empty_yard(problem)
    if job.start is None:
        cost = float(problem.links.penalty.sum()) + first_come_first_served(
            problem, yard, with_grace(job), in_time=False
        )
    else:
        yard.docks[:], cost = job.start.array(), problem.evaluate(job.start).cost
    state = Vns(
        variant,
        np.array([MOVES.index(name) for name in parameters.moves.split("-")]),
        parameters.strategy == "first",
        getattr(parameters, "descent", None) == "U-VND",
        getattr(parameters, "n_max", 1),
        1e-12 * float(problem.links.penalty.sum() + problem.prices.max() * len(problem.links.source)),
        np.array([yard.docks, yard.docks]),
        np.array([cost, math.inf if yard.tally[LATE] else cost]),
        np.array([0, 0, yard.tally[LATE]]),
        stream_from(np.random.default_rng(job.seed)),
    )

    def advance(iterations: int) -> Slice:
        done = run_haltable(job, lambda halt: iterate(yard, state, iterations, halt))
        return Slice(done, state.costs[BEST], "no_improvement" if state.counters[IDLE_ROUNDS] >= state.n_max else None)

    stop, iterations = run_in_slices(advance, job)
    repair(problem, yard, job)
    plan = TruckPlan.from_array(yard.docks)
    if math.isfinite(state.costs[BEST]) and state.costs[BEST] < problem.evaluate(plan).cost:
        plan = TruckPlan.from_array(state.plans[BEST])
    return Outcome(stop, plan, details={"iterations": iterations, "walk_cost": float(state.costs[CENTRE])})
