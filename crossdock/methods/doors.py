"""The methods, bounds and families of inequalities for doors."""

from functools import partial

from crossdock.auto.doors import auto
from crossdock.exact.doors.method import ExactParameters, MemoryParameters, exact
from crossdock.formulations.doors.factory import FORMULATIONS
from crossdock.formulations.doors.mip import MipParameters, solve_mip
from crossdock.heuristics.doors.pts.exploration import SwapParameters, explore_swaps
from crossdock.heuristics.doors.pts.method import Pts1Parameters, PtsParameters, pts
from crossdock.heuristics.doors.search.method import brief, search
from crossdock.job import Family
from crossdock.methods.method import AUTO, HEURISTIC, MIP, START, Method
from crossdock.relaxations.doors import families
from crossdock.relaxations.doors.cuts.bound import cut_bound
from crossdock.relaxations.doors.lagrangian.bound import LagrangianParameters, lagrangian_bound
from crossdock.relaxations.doors.lp import LpParameters, lp_bound
from crossdock.relaxations.doors.nearest import nearest_bound
from crossdock.relaxations.doors.spectral import spectral_bound

METHODS: dict[str, Method] = {
    "auto": Method(auto, "the default: search, a bound, and a proof if one is in reach", MemoryParameters, AUTO | MIP),
    "search": Method(search, "annealing with a population; our best heuristic", takes=HEURISTIC, brief=brief),
    "exact": Method(exact, "dynamic program over nested sets; docks on a line", ExactParameters, START),
    "pts1": Method(partial(pts, 1), "probabilistic tabu search, sampled moves", Pts1Parameters, HEURISTIC),
    "pts2": Method(partial(pts, 2), "probabilistic tabu search, all moves", PtsParameters, HEURISTIC),
    "swaps": Method(explore_swaps, "the best multiple swap of a first plan", SwapParameters, START),
}

BOUNDS: dict[str, Method] = {
    "lagrangian": Method(
        lagrangian_bound,
        "M21 with its capacities priced, by subgradient",
        LagrangianParameters,
        frozenset({"iterations", "no_improvement"}),
    ),
    "cuts": Method(cut_bound, "least cuts chained by volume; docks on a line"),
    "spectral": Method(spectral_bound, "from the flows' singular values; docks on a line"),
    "nearest": Method(nearest_bound, "each truck's partners at the nearest doors that hold them; any dock"),
}

FAMILIES: dict[str, Family] = {
    family.__name__: family
    for family in (
        families.lifted_capacities,
        families.covers,
        families.conflicts,
        families.mirror,
        families.least_cuts,
    )
}


def mips() -> dict[str, Method]:
    """Built on each call, so that a formulation that a script adds to the factory is a method too."""
    summaries = {name: ", ".join(block.__name__ for block in blocks) for name, blocks in FORMULATIONS.items()}
    return {name: Method(partial(solve_mip, name), text, MipParameters, MIP) for name, text in summaries.items()}


def lps() -> dict[str, Method]:
    return {
        f"lp:{name}": Method(partial(lp_bound, name), f"the LP relaxation of {name}", LpParameters, MIP - START)
        for name in FORMULATIONS
    }
