"""Building the routing model, and solving the problem with it."""

from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Var

from crossdock.errors import NotApplicableError, choose
from crossdock.formulations.inequalities import add_plain_families
from crossdock.formulations.mip import SolverParameters, Translation, solve_model
from crossdock.formulations.routing import paper, strengthening
from crossdock.formulations.routing.paper import RoutingModel
from crossdock.formulations.size import require_room
from crossdock.job import Family, Job, Outcome
from crossdock.problems.routing.plan import RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.timetable import Trip

_MOST_UNITS = 1_000_000
"""Of a product. One unit among more is lost in the solvers' tolerances, and their bounds go wrong."""


class MilpParameters(SolverParameters):
    symmetry: bool = False
    """Break the symmetry between identical trucks."""
    tighten: bool = False
    """Add rows for whole routes."""


def build(
    problem: RoutingProblem,
    name: str = "milp",
    *,
    inequalities: Iterable[Family] = (),
    symmetry: bool = False,
    tighten: bool = False,
    job: Job | None = None,
) -> RoutingModel:
    require_room(choose(name, ["milp"], "model"), paper.size(problem), problem, job or Job())
    if (units := problem.supply.sum(axis=0).max()) > _MOST_UNITS:
        raise NotApplicableError(
            f"milp takes up to {_MOST_UNITS:,} units of a product, not {units:,.0f}: count in lots"
        )
    with PauseGC():
        model = ConcreteModel(name="milp")
        model.has_tight_bounds = True
        paper.add_rows(model, problem)
        if symmetry:
            strengthening.break_symmetry(model)
        if tighten:
            strengthening.tighten(model, problem)
        add_plain_families(model, problem, inequalities)
    return model


def solve_mip(problem: RoutingProblem, job: Job, parameters: MilpParameters) -> Outcome:
    with job.monitor.building():
        model = build(
            problem, inequalities=job.inequalities, symmetry=parameters.symmetry, tighten=parameters.tighten, job=job
        )
    translation = Translation(partial(set_plan, model, problem), partial(get_plan, model, problem))
    return solve_model(model, translation, job, parameters)


def set_plan(model: RoutingModel, problem: RoutingProblem, plan: RoutingPlan) -> None:
    timetable = problem.evaluate(RoutingPlan(*(filter(None, routes) for routes in plan.sides)))
    for variable in model.component_data_objects(Var):
        variable.set_value(0, skip_validation=True)
    model.makespan.set_value(timetable.makespan, skip_validation=True)
    for block, trips in ((model.inbound, timetable.inbound), (model.outbound, timetable.outbound)):
        for variable in block.before.values():
            variable.set_value(1)
        for trip in trips:
            for variable, value in _values(block, trip):
                variable.set_value(value, skip_validation=True)
    for giver, taker, product, units in timetable.transfers:
        model.C[giver, taker, product].set_value(units)
        model.gives[giver, taker].set_value(1)


def _values(block: Any, trip: Trip) -> Iterable[tuple[Any, float]]:
    k = trip.truck
    yield from ((block.used[k], 1), (block.back[k], trip.back))
    yield from ((block.starts[k], trip.door_start), (block.ends[k], trip.door_end))
    yield from ((block.x[i, j, k], 1) for i, j in pairwise([0, *(visit.stop + 1 for visit in trip.visits), 0]))
    for rank, visit in enumerate(trip.visits):
        yield from ((block.visits[visit.stop + 1, k], 1), (block.leaves[visit.stop + 1, k], visit.departure))
        if hasattr(block, "rank"):
            yield block.rank[visit.stop + 1], rank


def get_plan(model: RoutingModel, problem: RoutingProblem) -> RoutingPlan:
    """The routes and their order. The problem adds the best transfers for them."""
    return problem.plan(RoutingPlan(_routes(model.inbound), _routes(model.outbound)))


def _routes(block: Any) -> Iterable[list[int]]:
    following = {(i, k): j for (i, j, k), x in block.x.items() if x.value > 0.5}
    for k in sorted(block.K, key=lambda k: block.starts[k].value + block.ends[k].value):
        route, here = [], 0
        while here := following.pop((here, k), 0):
            route.append(here - 1)
        if route:
            yield route
