"""The methods and bounds for flexible docks."""

from crossdock.auto.flexible import auto
from crossdock.exact.passes import MemoryParameters
from crossdock.formulations.flexible.mip import solve_mip
from crossdock.formulations.flexible.model import NAME
from crossdock.formulations.mip import SolverParameters
from crossdock.heuristics.flexible.method import brief, search
from crossdock.methods.method import AUTO, HEURISTIC, ITERATIVE_BOUND, MIP, Method
from crossdock.relaxations.flexible.assignment import assignment_bound
from crossdock.relaxations.flexible.decomposition import decomposition_bound

METHODS: dict[str, Method] = {
    "auto": Method(auto, "the default: search, a bound, and a proof if one is in reach", MemoryParameters, AUTO),
    "search": Method(search, "the search for doors, with shared freight and directions", takes=HEURISTIC, brief=brief),
    NAME: Method(solve_mip, "Cohen and Keren's model, made linear and extended", SolverParameters, MIP),
}

BOUNDS: dict[str, Method] = {
    "assignment": Method(assignment_bound, "Gilmore and Lawler's bound; any dock, any size"),
    "decomposition": Method(
        decomposition_bound, "the distances as a sum of cuts, each with a semidefinite bound", takes=ITERATIVE_BOUND
    ),
}
