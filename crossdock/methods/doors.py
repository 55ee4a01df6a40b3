"""The methods and bounds for doors."""

from functools import partial

from crossdock.auto.doors import auto
from crossdock.exact.doors.method import ExactParameters, exact
from crossdock.exact.passes import MemoryParameters
from crossdock.formulations.doors.cpsat import cpsat
from crossdock.formulations.doors.factory import FORMULATIONS
from crossdock.formulations.doors.formulation import Formulation
from crossdock.formulations.doors.mip import MipParameters, solve_mip
from crossdock.heuristics.doors.pts.exploration import SwapParameters, explore_swaps
from crossdock.heuristics.doors.pts.method import Pts1Parameters, PtsParameters, pts
from crossdock.heuristics.doors.search.method import brief, search
from crossdock.methods.method import AUTO, HEURISTIC, ITERATIVE_BOUND, MIP, MOVES, START, Method
from crossdock.relaxations.doors.assignment.bound import assignment_bound, nearest_bound
from crossdock.relaxations.doors.cuts.bound import cut_bound
from crossdock.relaxations.doors.decomposition.bound import DecompositionParameters, decomposition_bound
from crossdock.relaxations.doors.lagrangian.bound import lagrangian_bound
from crossdock.relaxations.doors.lagrangian.parameters import LagrangianParameters
from crossdock.relaxations.doors.lp import LpParameters, lp_bound
from crossdock.relaxations.doors.semidefinite.bound import semidefinite_bound
from crossdock.relaxations.doors.spectral import spectral_bound

_ON_A_SOLVER = MIP - START
"""The settings of a bound that solves a model."""

METHODS: dict[str, Method] = {
    "auto": Method(
        auto, "the default: search, a bound, and a proof if one is in reach", MemoryParameters, AUTO | MIP | MOVES
    ),
    "search": Method(search, "annealing with a population; our best heuristic", takes=HEURISTIC | MOVES, brief=brief),
    "exact": Method(exact, "dynamic program over nested sets; docks on a line", ExactParameters, START),
    "pts1": Method(partial(pts, 1), "probabilistic tabu search, sampled moves", Pts1Parameters, HEURISTIC),
    "pts2": Method(partial(pts, 2), "probabilistic tabu search, all moves", PtsParameters, HEURISTIC),
    "swaps": Method(explore_swaps, "the best multiple swap of a first plan", SwapParameters, START),
    "cpsat": Method(cpsat, "a model for OR-Tools' CP-SAT, to compare with; needs ortools"),
}

BOUNDS: dict[str, Method] = {
    "lagrangian": Method(
        lagrangian_bound,
        "any rows of any model priced, by subgradient; by default M21's capacities",
        LagrangianParameters,
        ITERATIVE_BOUND | _ON_A_SOLVER,
        declines=lambda parameters: _ON_A_SOLVER if parameters.is_built_in else frozenset(),
    ),
    "cuts": Method(cut_bound, "least cuts chained by volume; docks on a line"),
    "spectral": Method(spectral_bound, "from the flows' singular values; docks on a line"),
    "assignment": Method(assignment_bound, "Gilmore and Lawler's bound; any dock, any size"),
    "decomposition": Method(
        decomposition_bound,
        "the distances as a sum of cuts, each with a semidefinite bound; doors on any walls",
        DecompositionParameters,
        ITERATIVE_BOUND,
    ),
    "semidefinite": Method(
        semidefinite_bound, "the doubly nonnegative relaxation; any dock of modest size", takes=ITERATIVE_BOUND
    ),
    "nearest": Method(nearest_bound, "each truck's partners at the nearest doors that hold them; any dock"),
}
"""The bounds for doors by name. The models' LP relaxations are not here, but `bounds` adds them."""


def mip_of(formulation: Formulation) -> Method:
    """The method that solves `formulation`."""
    return Method(partial(solve_mip, formulation), formulation.summary, MipParameters, MIP | MOVES)


def lp_of(formulation: Formulation) -> Method:
    """The bound from the LP relaxation of `formulation`."""
    summary = f"the LP relaxation of {formulation.name}"
    return Method(partial(lp_bound, formulation), summary, LpParameters, _ON_A_SOLVER)


def mips() -> dict[str, Method]:
    """The models as methods, by name. They are made on each call, so that one that a script adds is a method too."""
    return {name: mip_of(Formulation(*blocks, name=name)) for name, blocks in FORMULATIONS.items()}


def lps() -> dict[str, Method]:
    """The models' LP relaxations as bounds, by names such as `lp:M21`. They too are made on each call."""
    return {f"lp:{name}": lp_of(Formulation(*blocks, name=name)) for name, blocks in FORMULATIONS.items()}
