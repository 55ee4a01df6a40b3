"""For each solver, the options under which its bound and its word "infeasible" still mean what they say.

Many others make it pass over better plans, loosen a tolerance or solve another problem, and nothing in its answer shows
that. The tests try each option that is listed here against exhaustive search, on the solvers that are installed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Vouched:
    """The options of one solver that we vouch for, in its own spelling."""

    limits: tuple[str, ...] = ()
    """They end the search early: by time, nodes, plans, memory or a relative gap."""
    steering: tuple[str, ...] = ()
    """They choose among ways to the same answer, or ask for a log."""
    reductions: Mapping[str, str | int] = field(default_factory=dict)
    """Presolve and cutting planes, each with the value that turns it off. On awkward rows only that value is safe."""
    absolute_gaps: tuple[str, ...] = ()
    """Their value is a difference of two costs."""
    targets: tuple[str, ...] = ()
    """Their value is a cost. The search ends once a plan or the bound reaches it."""
    cutoffs: tuple[str, ...] = ()
    """Their value is a cost. No dearer plan is sought, so no bound above it is proved."""

    @property
    def names(self) -> tuple[str, ...]:
        """All of them."""
        return (*self.limits, *self.steering, *self.reductions, *self.absolute_gaps, *self.targets, *self.cutoffs)


VOUCHED = {
    "highs": Vouched(
        limits=("time_limit", "mip_max_nodes", "mip_max_improving_sols", "mip_rel_gap"),
        steering=(
            "threads",
            "random_seed",
            "solver",
            "run_crossover",
            "mip_heuristic_effort",
            "mip_heuristic_run_rins",
            "mip_heuristic_run_rens",
            "mip_heuristic_run_root_reduced_cost",
            "mip_heuristic_run_feasibility_jump",
            "mip_allow_restart",
            "mip_pscost_minreliable",
            "mip_detect_symmetry",
            "output_flag",
            "log_to_console",
            "log_file",
        ),
        reductions={"presolve": "off"},
        absolute_gaps=("mip_abs_gap",),
        targets=("objective_target",),
        cutoffs=("objective_bound",),
    ),
    "scip": Vouched(
        limits=(
            "limits/time",
            "limits/nodes",
            "limits/totalnodes",
            "limits/stallnodes",
            "limits/solutions",
            "limits/bestsol",
            "limits/memory",
            "limits/gap",
        ),
        steering=("randomization/randomseedshift", "lp/initalgorithm", "misc/usesymmetry", "display/verblevel"),
        reductions={"presolving/maxrounds": 0, "separating/maxrounds": 0, "separating/maxroundsroot": 0},
        absolute_gaps=("limits/absgap",),
        targets=("limits/primal", "limits/dual"),
    ),
    "gurobi": Vouched(
        limits=("TimeLimit", "WorkLimit", "NodeLimit", "SolutionLimit", "SoftMemLimit", "MIPGap"),
        steering=(
            "Threads",
            "Seed",
            "Method",
            "MIPFocus",
            "Heuristics",
            "Symmetry",
            "VarBranch",
            "NodefileStart",
            "OutputFlag",
            "LogToConsole",
            "LogFile",
        ),
        reductions={"Presolve": 0, "Cuts": 0},
        absolute_gaps=("MIPGapAbs",),
        targets=("BestObjStop", "BestBdStop"),
        cutoffs=("Cutoff",),
    ),
    "cplex": Vouched(
        limits=(
            "timelimit",
            "dettimelimit",
            "mip_limits_nodes",
            "mip_limits_solutions",
            "mip_limits_treememory",
            "mip_tolerances_mipgap",
        ),
        steering=(
            "threads",
            "randomseed",
            "lpmethod",
            "emphasis_mip",
            "preprocessing_symmetry",
            "mip_strategy_heuristicfreq",
            "mip_strategy_variableselect",
            "mip_strategy_search",
        ),
        reductions={"preprocessing_presolve": 0, "mip_limits_cutpasses": -1},
        absolute_gaps=("mip_tolerances_absmipgap",),
        targets=("mip_limits_lowerobjstop",),
        cutoffs=("mip_tolerances_uppercutoff",),
    ),
    "cbc": Vouched(
        # Not its time limit: stopped inside an LP, CBC may claim a proof, and we notice that only under our own limit.
        limits=("maxNodes", "maxSolutions", "ratioGap"),
        steering=("randomCbcSeed", "heuristicsOnOff"),
        reductions={"presolve": "off", "preprocess": "off", "cuts": "off"},
        absolute_gaps=("allowableGap",),
        cutoffs=("cutoff",),
    ),
    "glpk": Vouched(
        limits=("tmlim", "mipgap"),
        steering=("dfs", "bfs", "bestb", "first", "last", "mostf", "pcost"),
        reductions={"nointopt": "", "nopresol": ""},
    ),
    "xpress": Vouched(
        limits=("timelimit", "worklimit", "maxnode", "maxmipsol", "miprelstop"),
        steering=("threads", "randomseed", "defaultalg", "heuremphasis", "symmetry"),
        reductions={"presolve": 0, "cutstrategy": 0},
        absolute_gaps=("mipabsstop",),
        cutoffs=("mipabscutoff",),
    ),
}
"""By the solver's name. For any other solver we vouch for no option."""
