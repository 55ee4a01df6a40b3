"""The heuristics of Daquin et al. as methods."""

import math
import re
from functools import partial
from typing import Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from crossdock.errors import choose
from crossdock.heuristics.randomness import stream_from
from crossdock.heuristics.slices import Slice, run_in_slices
from crossdock.heuristics.trucks.construction import first_come_first_served, repair
from crossdock.heuristics.trucks.moves import MOVES
from crossdock.heuristics.trucks.optional import plan_of
from crossdock.heuristics.trucks.vns import BEST, BVNS, CENTRE, GVNS, IDLE_ROUNDS, LOCAL, Vns, iterate
from crossdock.heuristics.trucks.yard import LATE, Yard, empty_yard
from crossdock.job import Job, Outcome, Parameters
from crossdock.methods.method import HEURISTIC, Method
from crossdock.methods.optimality import ROUNDING
from crossdock.methods.set_up import with_grace
from crossdock.methods.threads import run_haltable
from crossdock.problems.trucks.plan import TruckPlan
from crossdock.problems.trucks.problem import TruckProblem
from crossdock.problems.trucks.rules import EVERY_RULE


class LsParameters(Parameters):
    """The parameters of `ls`."""

    moves: str = "TIM"
    """The kinds of move, in the order in which they are tried, as in `TIM-TEM-DEM`. `DEM` exchanges all the trucks of
    two docks. `TEM` exchanges the docks of two trucks whose windows overlap. `TIM` puts a truck at a dock and turns
    away those in its way. `TIAFDM` moves a docked truck to a free dock."""
    strategy: Literal["best", "first"] = "best"
    """Whether each step makes the `best` move of a kind, or the `first` that lowers the cost."""

    @field_validator("moves", mode="before")
    @classmethod
    def _spell_the_moves(cls, value: object) -> str:
        """Take a list, or names in any case between hyphens, plus signs, commas or spaces."""
        names = value if isinstance(value, list | tuple) else re.findall(r"[^-+,\s]+", str(value))
        if not names:
            raise ValueError(f"name at least one of {', '.join(MOVES)}")
        return "-".join(choose(name, MOVES, "move") for name in names)


class BvnsParameters(LsParameters):
    """The parameters of `bvns`."""

    moves: str = "TIM-TEM-DEM"
    """The kinds of move, in the order in which they take turns to disturb the plan at random. `DEM` exchanges all the
    trucks of two docks. `TEM` exchanges the docks of two trucks whose windows overlap. `TIM` puts a truck at a dock and
    turns away those in its way. `TIAFDM` moves a docked truck to a free dock."""
    n_max: int = Field(default=30, ge=1, lt=2**62)
    """The search ends after this many rounds through all the kinds of move without an improvement."""


class GvnsParameters(BvnsParameters):
    """The parameters of `gvns`."""

    descent: Literal["B-VND", "U-VND"] = "B-VND"
    """How a disturbed plan is improved again. Each step of `B-VND` uses the first kind of move that lowers the cost.
    Each step of `U-VND` makes the best move of any kind, and so needs the strategy `best`."""

    @field_validator("descent", mode="before")
    @classmethod
    def _spell_the_descent(cls, value: object) -> str:
        """Take `bvnd` and `b_vnd` too, in any case."""
        hyphenated = re.sub(r"(?i)^([bu])_?vnd$", r"\1-vnd", str(value))
        return choose(hyphenated, ("B-VND", "U-VND"), "descent")

    @model_validator(mode="after")
    def _union_takes_the_best(self) -> Self:
        if self.descent == "U-VND" and self.strategy == "first":
            raise ValueError("U-VND with the first improvement is B-VND")
        return self


def fcfs(problem: TruckProblem, job: Job, parameters: Parameters) -> Outcome:
    """First come, first served: each truck takes the first free dock at which its transfers are in time.

    Args:
        problem: The instance.
        job: Once it is halted, the trucks that still wait are turned away.
        parameters: The method has none.
    """
    yard = empty_yard(problem)
    job = with_grace(job)
    first_come_first_served(problem, yard, job, in_time=True)
    plan, _ = plan_of(problem, yard)
    return Outcome(job.halted() or "solved", plan)


def vns(variant: int, problem: TruckProblem, job: Job, parameters: LsParameters) -> Outcome:
    """Run a local search or a variable neighbourhood search, which may walk through plans with late transfers.

    Args:
        variant: `LOCAL`, `BVNS` or `GVNS`.
        problem: The instance.
        job: The search begins at its start, or else at first come, first served.
        parameters: Those of the variant.

    Returns:
        The plan that the walk ends at, repaired, or a cheaper feasible one from its way. The detail `walk_cost` is the
        cost before the repair, which is the figure that the paper reports.
    """
    yard = empty_yard(problem)
    if job.start is None:
        all_penalties = float(problem.links.penalty.sum() + problem.truck_penalties.sum())
        cost = all_penalties + first_come_first_served(problem, yard, with_grace(job), in_time=False)
    else:
        yard.docks[:] = job.start.array()
        cost = problem.evaluate(job.start).cost
    state = _first_state(variant, problem, yard, cost, parameters, job.seed)

    def advance(iterations: int) -> Slice:
        done = run_haltable(job, partial(iterate, yard, state, iterations))
        is_stuck = state.counters[IDLE_ROUNDS] >= state.n_max
        return Slice(done, state.costs[BEST], "no_improvement" if is_stuck else None)

    stop, iterations = run_in_slices(advance, job)
    repair(problem, yard, job)
    plan = TruckPlan.from_array(yard.docks)
    if math.isfinite(state.costs[BEST]) and state.costs[BEST] < problem.evaluate(plan).cost:
        plan = TruckPlan.from_array(state.plans[BEST])
    return Outcome(stop, plan, details={"iterations": iterations, "walk_cost": float(state.costs[CENTRE])})


def _first_state(
    variant: int, problem: TruckProblem, yard: Yard, cost: float, parameters: LsParameters, seed: int
) -> Vns:
    """A search whose centre is the yard's plan, which has this cost."""
    links, late = problem.links, yard.tally[LATE]
    highest_cost = float(links.penalty.sum() + problem.truck_penalties.sum() + problem.prices.max() * len(links.source))
    return Vns(
        variant=variant,
        moves=np.array([MOVES.index(name) for name in parameters.moves.split("-")]),
        first_improvement=parameters.strategy == "first",
        union=isinstance(parameters, GvnsParameters) and parameters.descent == "U-VND",
        n_max=parameters.n_max if isinstance(parameters, BvnsParameters) else 1,
        least_gain=ROUNDING * highest_cost,
        plans=np.array([yard.docks, yard.docks]),
        costs=np.array([cost, math.inf if late else cost]),
        counters=np.array([0, 0, late]),
        stream=stream_from(np.random.default_rng(seed)),
    )


_of_the_paper = partial(Method, takes=HEURISTIC, honours=frozenset())

FCFS_METHOD = Method(fcfs, "first come, first served", honours=EVERY_RULE)
LS_METHOD = _of_the_paper(partial(vns, LOCAL), "local search", LsParameters)
BVNS_METHOD = _of_the_paper(partial(vns, BVNS), "basic variable neighbourhood search", BvnsParameters)
GVNS_METHOD = _of_the_paper(partial(vns, GVNS), "general variable neighbourhood search", GvnsParameters)
