"""The methods and the bound for trucks with time windows."""

from functools import partial

from crossdock.auto.trucks import auto
from crossdock.exact.trucks.method import ExactParameters, exact
from crossdock.formulations.mip import SolverParameters
from crossdock.formulations.trucks.mip import solve_mip
from crossdock.heuristics.trucks.methods import BvnsParameters, GvnsParameters, LsParameters, fcfs, vns
from crossdock.heuristics.trucks.search import brief, search
from crossdock.heuristics.trucks.vns import BVNS, GVNS, LOCAL
from crossdock.methods.method import AUTO, HEURISTIC, MIP, START, Method
from crossdock.relaxations.trucks.bound import spreading_bound

METHODS: dict[str, Method] = {
    "auto": Method(auto, "the default: search, a bound, and a proof if one is in reach", takes=AUTO),
    "search": Method(search, "annealing with Kempe chains; our best heuristic", takes=HEURISTIC, brief=brief),
    "exact": Method(exact, "a MIP for who is docked, branch and bound for where", ExactParameters, START | {"solver"}),
    "ilp": Method(partial(solve_mip, "ilp"), "the paper's model", SolverParameters, MIP),
    "compact": Method(partial(solve_mip, "compact"), "cliques of windows, z only for flows", SolverParameters, MIP),
    "fcfs": Method(fcfs, "first come, first served"),
    "ls": Method(partial(vns, LOCAL), "local search", LsParameters, HEURISTIC),
    "bvns": Method(partial(vns, BVNS), "basic variable neighbourhood search", BvnsParameters, HEURISTIC),
    "gvns": Method(partial(vns, GVNS), "general variable neighbourhood search", GvnsParameters, HEURISTIC),
}

BOUNDS: dict[str, Method] = {
    "spreading": Method(
        spreading_bound, "flows between the trucks that are present at once", takes=frozenset({"solver", "iterations"})
    ),
}
