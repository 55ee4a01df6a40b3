"""The methods for routing and scheduling."""

from crossdock.auto.routing import auto
from crossdock.formulations.routing.mip import MilpParameters, solve_mip
from crossdock.heuristics.routing.methods import GaParameters, RtsParameters, ga, rts
from crossdock.heuristics.routing.search import brief, search
from crossdock.heuristics.routing.timing import TimedParameters
from crossdock.methods.method import AUTO, HEURISTIC, MIP, Method

METHODS: dict[str, Method] = {
    "auto": Method(auto, "the default: search, a bound, and a proof if one is in reach", takes=AUTO),
    "search": Method(search, "annealing over numbers of trucks; our best heuristic", TimedParameters, HEURISTIC, brief),
    "milp": Method(solve_mip, "the paper's model", MilpParameters, MIP),
    "ga": Method(ga, "genetic algorithm with local search", GaParameters, HEURISTIC),
    "rts": Method(rts, "reactive tabu search with path relinking", RtsParameters, HEURISTIC),
}
