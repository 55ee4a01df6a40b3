"""A case is one instance and a few runs on it. Its seed decides both, and the methods take turns."""

import functools
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

import crossdock as cd
from crossdock.methods import FAMILIES, bounds, methods
from tests.flexible import flexible_plans
from tests.routing import routing_plans
from tests.rows import row_plans
from tests.schedule import schedule_plans, schedule_problem
from tests.soak import instances, numbers
from tests.support import door_plans, limited
from tests.trucks import truck_plans, with_extras

RUNS_A_CASE = 3
SOLVERS = ("highs", "scip")
"""Those that take part unless others are named."""
QUADRATIC_SOLVERS = ("scip", "gurobi", "cplex", "xpress")
"""They are named here, since an earlier commit cannot be asked."""
COMPILED = None
"""In place of a solver."""
FIRST_TURNS = ("doors", "trucks", "doors", "doors", "trucks", "doors", "routing", "doors")
"""Tests that repeat a case by its seed keep to these turns, so that further problems do not change the case."""
MOVES = "moves"
"""In place of a problem: doors, with a limit on the moves from today's plan."""
YARDS = "yards"
"""Likewise: trucks with their own penalties, types, rules or optional transfers."""
CUTS = "cuts"
"""Likewise: doors, with separators at the root or in the tree, or with lazy rows."""
BOUNDS = "bounds"
"""Likewise: doors, with the LPs without a matrix, the compiled Lagrangian bounds, and the proofs on any dock."""
VARIANTS, VOLUMES = "variants", "volumes"
"""Likewise: doors with variants, and doors whose trucks have volumes of their own."""
SCHEDULE = "schedule"
WITH_OWN_SEEDS = (BOUNDS, VARIANTS, VOLUMES, SCHEDULE)
"""These take no turns among the others."""
_LATER_TURNS = ("rows", "flexible", "flexible", MOVES, MOVES, YARDS, YARDS, CUTS, CUTS)
KINDS = FIRST_TURNS + _LATER_TURNS if hasattr(cd, "DockRule") else FIRST_TURNS  # an earlier commit has fewer
"""The problems in the turns that they take. Doors have by far the most methods."""

HEURISTICS = {"lns", "search", "pts1", "pts2", "swaps", "fcfs", "ls", "bvns", "gvns", "ga", "rts"}
"""They prove nothing. Every other method and bound takes part, so that a new one cannot be forgotten."""
EXTRA_TURNS = {"exact": 3, "auto": 2, "cuts": 3, "spectral": 2, "lagrangian": 2}
EXTRA_TURNS |= {"assignment": 2, "decomposition": 4, "semidefinite": 3}
"""Each of these has code of its own, where the models share most of theirs."""

RELAXATIONS = (
    ("M21", ["lifted_capacity"]),
    ("M21", ["one_door_each"]),
    ("M20", ["z_sums_to_x_and_y"]),
    ("M20", ["door_capacity", "conflicts"]),
    ("M11p", ["one_path_each"]),
)
"""Models with the rows that are priced in them, where the subproblem goes to a solver."""

BENDERS = Path(__file__).parents[2] / "examples/benders.py"
LAZY_CAPACITIES = Path(__file__).with_name("lazy_capacities.py")
LAZY = {f"{BENDERS}:MASTER": f"{BENDERS}:benders", f"{LAZY_CAPACITIES}:MODEL": f"{LAZY_CAPACITIES}:overloads"}
"""Models that are right only with their lazy rows."""
CUTTING = ("M20", "M21", "M00p", "M11p", "lp:M20", "lp:M21", "lp:M10", *LAZY)
SEPARATORS = ("covers", "knapsack_products", "cycles")

NEED_A_LINE = {"cuts", "spectral", "Mline", "lp:Mline"}
SHORT_LIMITS = (0.0, 0.001, 0.004, 0.02)
LONG_LIMIT = 20.0
"""Seconds. It only keeps a run that goes round in circles from holding up the others."""


class Run(NamedTuple):
    method: str
    is_bound: bool
    settings: dict
    """Keywords of `solve` or `bound`."""
    cut_short: bool
    limited: object = None
    """For a bound, which has no keyword for it, the instance with its limit on moves."""

    def on(self, problem):
        call = cd.bound if self.is_bound else cd.solve
        return call(self.limited or problem, self.method, **self.settings)


class Case(NamedTuple):
    seed: int
    problem: object
    plans: object
    """The instance's feasible plans with their costs, found by exhaustive search."""
    runs: list[Run]


@functools.cache
def turns(kind, named=SOLVERS):
    """Every exact method and bound of a problem, with each of the `named` solvers if it takes one."""
    if kind == YARDS:
        return turns("trucks", named)
    if kind == CUTS:
        return [(name, solver) for name in CUTTING for solver in named]
    if kind == BOUNDS:
        lps = [name for name in bounds("doors") if name.startswith("lp:") and name != "lp:Q"]
        return [(name, COMPILED) for lp in lps for name in (lp, "exact", "lagrangian")]
    if kind == VOLUMES:
        return [*turns("doors", named), *turns(BOUNDS, named), ("lns", COMPILED)]
    if kind == VARIANTS:
        return turns("doors", named) + [(name, solver) for name in ("auto", "lns", "lns") for solver in named] * 2
    if kind == MOVES:
        takers = {name for name, method in methods("doors").items() if "move_limit" in (method.honours or ())}
        listed = [turn for turn in turns("doors", named) if turn[0] in takers]
        return listed + [("auto", named[0]), ("assignment", None), ("decomposition", None)] * 8
    listed = []
    for name, method in (methods(kind) | bounds(kind)).items():
        solvers = named if "solver" in method.takes else (COMPILED,)
        for solver in (*solvers, COMPILED) if name == "lagrangian" and "solver" in method.takes else solvers:
            is_impossible = name == "lp:Q" or (name == "Q" and solver not in QUADRATIC_SOLVERS)
            is_impossible |= name == "cpsat"  # it takes only small whole numbers, and has tests of its own
            if name not in HEURISTICS and not is_impossible:
                listed += [(name, solver)] * EXTRA_TURNS.get(name, 1)
    return listed


def case(seed, solvers=SOLVERS, kinds=KINDS):
    rng = np.random.default_rng(seed)
    lap, place = divmod(seed, len(kinds))
    kind = kinds[place]
    earlier_cases = lap * kinds.count(kind) + kinds[:place].count(kind)
    listed = turns(kind, solvers)
    stride = len(listed) // RUNS_A_CASE
    chosen = [listed[(earlier_cases + run * stride) % len(listed)] for run in range(RUNS_A_CASE)]
    problem, plans = _instance(rng, kind, {name for name, _ in chosen})
    if kind == CUTS:
        return Case(seed, problem, plans, [_cutting_run(rng, plans, name, solver) for name, solver in chosen])
    runs = [_run(rng, problem, plans, name, solver) for name, solver in chosen]
    if kind == MOVES or (kind in WITH_OWN_SEEDS and kind != SCHEDULE and rng.random() < 0.2):
        return _with_a_limit(rng, Case(seed, problem, plans, runs))
    return Case(seed, problem, plans, runs)


def _with_a_limit(rng, plain):
    from tests.moves import draw_today, within

    loose, today = draw_today(rng, plain.problem, plain.plans)
    max_moves = int(rng.integers(5))
    runs = []
    for run in plain.runs:
        if run.is_bound:
            runs.append(run._replace(limited=limited(plain.problem, today, max_moves, loose)))
        else:
            runs.append(run._replace(settings=run.settings | {"start": loose, "max_moves": max_moves}))
    return plain._replace(plans=within(plain.plans, loose, max_moves), runs=runs)


def _instance(rng, kind, names):
    if kind in ("trucks", YARDS):
        problem = instances.truck_problem(rng)
        if kind == YARDS:
            problem = with_extras(rng, problem, numbers.draw(rng, len(problem.trucks)))
        return problem, truck_plans(problem)
    if kind == SCHEDULE:
        problem = schedule_problem(rng, numbers.draw)
        return problem, schedule_plans(problem)
    if kind == "routing":
        problem = instances.routing_problem(rng)
        return problem, routing_plans(problem)
    if kind == "flexible":
        problem = instances.flexible_problem(rng)
        return problem, flexible_plans(problem)
    if kind == "rows":
        problem = instances.row_problem(rng)
        return problem, row_plans(problem)
    on_a_line = bool(names & NEED_A_LINE) or rng.random() < 0.5
    with_rules = rng.random() < (0.4 if kind in (MOVES, *WITH_OWN_SEEDS) else 0.15)
    problem = instances.door_problem(rng, on_a_line, with_rules)
    if kind == VOLUMES or (kind == VARIANTS and rng.random() < 0.2):
        problem = instances.with_own_volumes(rng, problem)
    if kind == VARIANTS:
        from tests.variants import drawn

        return drawn(rng, problem, bool(names & NEED_A_LINE))
    return problem, door_plans(problem)


def _run(rng, problem, plans, name, solver):
    is_bound = name in bounds(problem.kind)
    method = (methods(problem.kind) | bounds(problem.kind))[name]
    settings = {"seed": int(rng.integers(100)), "time_limit": LONG_LIMIT, **_parameters(rng, name, method)}
    takes = method.takes
    if solver == COMPILED:
        takes -= {"solver", "inequalities"}
        if name.startswith("lp:"):
            settings["algorithm"] = "matrix-free"
    elif solver:
        settings["solver"] = solver
        if name == "lagrangian":
            settings |= _priced_rows(rng)
    if "start" in method.takes and plans.costs and rng.random() < 0.5:
        settings["start"] = _poor_start(rng, plans)
    if problem.kind == "doors" and "inequalities" in takes and rng.random() < 0.15:
        families = set(FAMILIES) - (set(SEPARATORS) if name == "lagrangian" else set())
        settings["inequalities"] = [str(rng.choice(sorted(families)))]
    cut_short = rng.random() < 0.15
    if cut_short:
        settings |= _early_stop(rng, method)
    return Run(name, is_bound, settings, cut_short)


def _cutting_run(rng, plans, name, solver):
    settings = {"seed": int(rng.integers(100)), "time_limit": LONG_LIMIT, "solver": solver}
    is_bound = name.startswith("lp:")
    if name in LAZY:
        settings["lazy"] = LAZY[name]
    else:
        families = [*SEPARATORS, cd.products("covers"), cd.products("conflicts")]
        settings["inequalities"] = ["knapsack_products", *(family for family in families if rng.random() < 0.4)]
        settings["rows_a_round"] = int(rng.choice([3, 1000]))
        if not is_bound and solver in ("scip", "gurobi"):  # with few rounds, so that there is a tree
            settings |= {"separate": "tree", "rounds": int(rng.integers(3))}
    if not is_bound and plans.costs and rng.random() < 0.5:
        settings["start"] = _poor_start(rng, plans)
    cut_short = rng.random() < 0.15
    if cut_short:
        settings["time_limit"] = float(rng.choice(SHORT_LIMITS))
    return Run(name, is_bound, settings, cut_short)


def _parameters(rng, name, method):
    choices = {
        "binary_z": [False, False, True],
        "symmetry": [False, True],
        "tighten": [False, True],
        "relaxation": ["auto", "linked", "tiles"] if name == "decomposition" else ["thesis", "nassief", "knapsacks"],
        "update": ["volume", "thesis"],
        "multipliers": ["duals", "zero"],
        "program": ["auto", "pruned", "pruned", "plain"],
        "least_cuts": ["enumerated", "relaxed"],
        "memory": [0.002, 0.02],
        "upper": ["greedy", "pts1"] if name == "lagrangian" else ["none", "none", "search"],
    }
    if method in bounds(SCHEDULE).values():
        del choices["upper"]  # it is only a cost there
    if name == "exact":
        choices["algorithm"] = ["auto", "branching"]
    own = {key: values for key, values in choices.items() if key in method.parameters.model_fields}
    drawn = {key: values[rng.integers(len(values))] for key, values in own.items()}
    if name == "cuts":  # which makes its tables as fine as its time allows
        drawn["time_limit"] = float(rng.choice([0.05, 0.3]))
    # Left alone, these would use all their time wherever they find no proof.
    if "iterations" in method.takes:
        drawn["iterations"] = 150 if name in ("decomposition", "semidefinite") else 40
    return drawn


def _priced_rows(rng):
    model, dualise = RELAXATIONS[rng.integers(len(RELAXATIONS))]
    return {"relaxation": "thesis", "model": model, "dualise": dualise, "subproblem": "solver", "iterations": 4}


def _poor_start(rng, plans):
    """The dearest plan, any plan, or the cheapest that is not optimal, which a loose tolerance takes for optimal."""
    costs = np.array(plans.costs)
    second_best = np.where(costs > costs.min(), costs, math.inf).argmin()
    return plans.plan(int(rng.choice([costs.argmax(), rng.integers(len(costs)), second_best])))


def _early_stop(rng, method):
    fields = method.parameters.model_fields
    if "gap" in fields and rng.random() < 0.3:
        return {"gap": float(rng.choice([1e-4, 0.05, 0.5]))}
    if "nodes" in fields and rng.random() < 0.5:
        return {"nodes": 1}
    return {"time_limit": float(rng.choice(SHORT_LIMITS))}
