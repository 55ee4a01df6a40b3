"""A routing problem as JSON."""

from collections.abc import Mapping

from crossdock.io.versioned import JsonValue, StrictObject, plain, validate
from crossdock.problems.routing.problem import RoutingProblem

FORMAT = "crossdock/routing"
VERSION = 1


class _File(StrictObject):
    """The keys of the file, which are the arguments of the problem."""

    name: str = ""
    # Their shapes are left to the problem, whose messages say what is expected.
    supply: list[list[float] | float]
    demand: list[list[float] | float]
    handling: list[list[float] | float] | float
    pickup_times: list[list[float] | float]
    delivery_times: list[list[float] | float]
    inbound_trucks: float
    outbound_trucks: float
    truck_cost: float
    time_cost: float
    changeover: float
    transfer_time: float


def parse(data: Mapping[str, JsonValue], name: str) -> RoutingProblem:
    """The problem in `data`, called `name` unless it has a name of its own. Raises an `InputError` for any fault."""
    arguments = dict(validate(data, _File, FORMAT, VERSION))
    arguments["name"] = arguments["name"] or name
    return RoutingProblem(**arguments)


def dump(problem: RoutingProblem) -> dict[str, JsonValue]:
    """The keys and values that hold `problem` in a file, but for the format and its version."""
    return {"name": problem.name, **{key: plain(value) for key, value in problem.data.items()}}
