"""Building the routing model, and solving the problem with it."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise

from pyomo.common.gc_manager import PauseGC
from pyomo.core import ConcreteModel, Var

from crossdock.errors import NotApplicableError, choose
from crossdock.formulations.inequalities import add_plain_families
from crossdock.formulations.mip import SolverParameters, Translation, solve_model
from crossdock.formulations.routing import paper, strengthening
from crossdock.formulations.routing.paper import RoutingModel, SideBlock
from crossdock.formulations.size import require_room
from crossdock.job import Family, Job, Outcome
from crossdock.methods.method import MIP, Method
from crossdock.problems.routing.plan import RoutingPlan
from crossdock.problems.routing.problem import RoutingProblem
from crossdock.problems.routing.timetable import Trip
from crossdock.solvers.matrix import PyomoPart

_MOST_UNITS = 1_000_000
"""Of a product. One unit among more is lost in the solvers' tolerances, and their bounds go wrong."""


class MilpParameters(SolverParameters):
    """The parameters of the routing model."""

    symmetry: bool = False
    """Whether trucks must be used, and take the door, in the order of their numbers. No optimum is lost."""
    tighten: bool = False
    """Whether to add rows on the time of each whole route and let transfers be fractional. The optimum is the same."""


def build(
    problem: RoutingProblem,
    name: str = "milp",
    *,
    inequalities: Iterable[Family] = (),
    symmetry: bool = False,
    tighten: bool = False,
    job: Job | None = None,
) -> RoutingModel:
    """Build the model of routing and scheduling.

    Args:
        problem: The instance.
        name: It must be `milp`, the only model.
        inequalities: Families whose rows are added. None may be a separator.
        symmetry: Whether to add `strengthening.break_symmetry`.
        tighten: Whether to add `strengthening.tighten`.
        job: It limits the time for building.

    Raises:
        NotApplicableError: The model would not fit the memory, or a product has too many units.
        OutOfTimeError: Building it would take more time than the job has.
    """
    name = choose(name, ["milp"], "model")
    require_room(name, paper.size(problem), problem, job or Job())
    units = problem.supply.sum(axis=0).max()
    if units > _MOST_UNITS:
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
    """Build the model of `problem` as the `parameters` say, and solve it within the limits of `job`."""
    with job.monitor.building():
        model = build(
            problem, inequalities=job.inequalities, symmetry=parameters.symmetry, tighten=parameters.tighten, job=job
        )
    translation = Translation(problem, partial(set_plan, model, problem), partial(get_plan, model, problem))
    return solve_model(model, translation, job, parameters)


def set_plan(model: RoutingModel, problem: RoutingProblem, plan: RoutingPlan) -> None:
    """Give every variable of `model` its value in the earliest timetable that `problem` has for `plan`."""
    # Without the empty routes, the trucks in use have the lowest numbers, as `break_symmetry` wants.
    inbound = [route for route in plan.inbound if route]
    outbound = [route for route in plan.outbound if route]
    timetable = problem.evaluate(RoutingPlan(inbound, outbound))
    for variable in model.component_data_objects(Var):
        variable.set_value(0, skip_validation=True)
    model.makespan.set_value(timetable.makespan, skip_validation=True)
    for block, trips in ((model.inbound, timetable.inbound), (model.outbound, timetable.outbound)):
        for variable in block.before.values():  # a plan's trucks take the door in the order of their numbers
            variable.set_value(1)
        for trip in trips:
            for variable, value in _values_on_trip(block, trip):
                variable.set_value(value, skip_validation=True)
    for giver, taker, product, units in timetable.transfers:
        model.C[giver, taker, product].set_value(units)
        model.gives[giver, taker].set_value(1)


def _values_on_trip(block: SideBlock, trip: Trip) -> Iterator[tuple[PyomoPart, float]]:
    """The variables that one truck's trip sets, each with its value."""
    k = trip.truck
    yield block.used[k], 1
    yield block.back[k], trip.back
    yield block.starts[k], trip.door_start
    yield block.ends[k], trip.door_end
    nodes = [visit.stop + 1 for visit in trip.visits]
    for i, j in pairwise([0, *nodes, 0]):
        yield block.x[i, j, k], 1
    for rank, (node, visit) in enumerate(zip(nodes, trip.visits, strict=True)):
        yield block.visits[node, k], 1
        yield block.leaves[node, k], visit.departure
        if hasattr(block, "rank"):
            yield block.rank[node], rank


def get_plan(model: RoutingModel, problem: RoutingProblem) -> RoutingPlan:
    """The routes in the variables of `model`, and their order. The `problem` adds the best transfers for them."""
    return problem.plan(RoutingPlan(_routes(model.inbound), _routes(model.outbound)))


def _routes(block: SideBlock) -> Iterator[list[int]]:
    """The stops of each truck that is used, in the order in which the trucks take the door."""
    following = {(i, k): j for (i, j, k), x in block.x.items() if x.value > 0.5}
    # By the middle of its turn: a truck that needs no time at the door may start just when the next one does.
    for k in sorted(block.K, key=lambda k: block.starts[k].value + block.ends[k].value):
        route = []
        node = following.pop((0, k), 0)
        while node != 0:
            route.append(node - 1)
            node = following.pop((node, k), 0)
        if route:
            yield route


MILP = Method(solve_mip, "the paper's model", MilpParameters, MIP)
