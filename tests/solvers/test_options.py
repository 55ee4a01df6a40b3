"""A solver's own options: those that we vouch for keep its claims true, and any other leaves it none."""

import math
import os
import shutil
import subprocess
import sys

import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.formulations import build
from crossdock.job import Job
from crossdock.solvers.run import run_solver
from crossdock.solvers.vouched import VOUCHED
from tests.support import assert_proves, needs_solver, on_solvers, optimum

FLOWS = [
    [0, 0, 0, 2, 0, 3, 0],
    [0, 0, 0, 0, 0, 0, 5],
    [0, 2, 4, 0, 0, 0, 4],
    [0, 0, 0, 2, 0, 0, 0],
    [3, 0, 0, 0, 5, 0, 0],
    [5, 0, 0, 0, 0, 4, 0],
    [0, 3, 0, 0, 0, 0, 0],
]
SMALL_COSTS = cd.DoorProblem(FLOWS, [[8, 9, 10], [9, 8, 9], [10, 9, 8]], 18, 18)
"""Its optimum is 340, and the solvers get its costs times 64."""
TINY = cd.generate("5x3S30")
NEEDS_BRANCHING = cd.generate("6x3S20", seed=1)
INFEASIBLE = cd.DoorProblem([[2], [2], [2], [4]], [[1], [2]], 5, 10)
AWKWARD = cd.DoorProblem(TINY.flows * 0.37, TINY.distances, TINY.inbound_capacity * 0.37, TINY.outbound_capacity * 0.37)
LOG = "solver.log"

VALUES = {
    "highs": {
        "time_limit": 1e-3,
        "mip_max_nodes": 1,
        "mip_max_improving_sols": 1,
        "mip_rel_gap": 0.2,
        "threads": 2,
        "random_seed": 7,
        "solver": "ipm",
        "run_crossover": "off",
        "mip_heuristic_effort": 0.0,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_allow_restart": False,
        "mip_pscost_minreliable": 0,
        "mip_detect_symmetry": False,
        "output_flag": True,
        "log_to_console": False,
        "log_file": LOG,
        "presolve": "off",
    },
    "scip": {
        "limits/time": 1e-3,
        "limits/nodes": 1,
        "limits/totalnodes": 1,
        "limits/stallnodes": 1,
        "limits/solutions": 1,
        "limits/bestsol": 1,
        "limits/memory": 1.0,
        "limits/gap": 0.2,
        "randomization/randomseedshift": 7,
        "lp/initalgorithm": "p",
        "misc/usesymmetry": 0,
        "display/verblevel": 3,
        "presolving/maxrounds": 1,
        "separating/maxrounds": 1,
        "separating/maxroundsroot": 1,
    },
    "gurobi": {
        "TimeLimit": 1e-3,
        "WorkLimit": 1e-4,
        "NodeLimit": 1,
        "SolutionLimit": 1,
        "SoftMemLimit": 1e-4,
        "MIPGap": 0.2,
        "Threads": 2,
        "Seed": 7,
        "Method": 2,
        "MIPFocus": 1,
        "Heuristics": 0.0,
        "Symmetry": 2,
        "VarBranch": 3,
        "NodefileStart": 0.5,
        "OutputFlag": 1,
        "LogToConsole": 0,
        "LogFile": LOG,
        "Presolve": 2,
        "Cuts": 3,
    },
    "cplex": {
        "timelimit": 1e-3,
        "dettimelimit": 1.0,
        "mip_limits_nodes": 1,
        "mip_limits_solutions": 1,
        "mip_limits_treememory": 1e-3,
        "mip_tolerances_mipgap": 0.2,
        "threads": 2,
        "randomseed": 7,
        "lpmethod": 4,
        "emphasis_mip": 1,
        "preprocessing_symmetry": 5,
        "mip_strategy_heuristicfreq": -1,
        "mip_strategy_variableselect": 3,
        "mip_strategy_search": 1,
        "preprocessing_presolve": 0,
        "mip_limits_cutpasses": 1,
    },
    "cbc": {
        "maxNodes": 1,
        "maxSolutions": 1,
        "ratioGap": 0.2,
        "randomCbcSeed": 7,
        "heuristicsOnOff": "off",
        "presolve": "off",
        "preprocess": "off",
        "cuts": "off",
    },
    "glpk": {
        "tmlim": 0,
        "mipgap": 0.2,
        **dict.fromkeys(["dfs", "bfs", "bestb", "first", "last", "mostf", "pcost", "nointopt", "nopresol"], ""),
    },
    "xpress": {
        "timelimit": 1e-3,
        "worklimit": 1e-3,
        "maxnode": 1,
        "maxmipsol": 1,
        "miprelstop": 0.2,
        "threads": 2,
        "randomseed": 7,
        "defaultalg": 3,
        "heuremphasis": 0,
        "symmetry": 0,
        "presolve": 0,
        "cutstrategy": 3,
    },
}
"""For each option that is no cost, a value other than its default."""


def cases(*rows):
    """Each row begins with a solver, and is skipped if that is not installed."""
    return [pytest.param(*row, marks=needs_solver(row[0]), id=f"{row[0]}-{row[1]}") for row in rows]


def each_of(*groups):
    """Run a test on every solver and option of these groups in `Vouched`."""
    rows = [(solver, name) for solver in VALUES for group in groups for name in getattr(VOUCHED[solver], group)]
    return pytest.mark.parametrize(("solver", "name"), cases(*rows))


def solved(problem, solver, options, constant=0, **more):
    """By the solver alone, without the search that would test its claims."""
    model = build(problem, "M20")
    (cost,) = model.component_data_objects(pyo.Objective, active=True)
    cost.expr += constant
    return run_solver(model, Job(solver=solver), options=options, loosen=True, **more)


@each_of("steering", "reductions")
def test_an_option_that_steers_keeps_the_proof(solver, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = {name: VALUES[solver][name]}
    run = solved(TINY, solver, options)
    assert run.stop == "solved" and optimum(TINY) - 0.01 < run.bound <= optimum(TINY)
    assert solved(INFEASIBLE, solver, options).stop == "infeasible"


@each_of("limits")
def test_a_limit_is_no_failure_and_keeps_the_bound_true(solver, name):
    run = solved(NEEDS_BRANCHING, solver, {name: VALUES[solver][name]})
    assert run.stop in ("solved", "gap", "time", "iterations", "memory")
    assert (run.bound or 0) <= optimum(NEEDS_BRANCHING)


@pytest.mark.parametrize(
    ("solver", "options", "stop"),
    cases(
        ("gurobi", {"NodeLimit": 1}, "iterations"),
        ("xpress", {"maxnode": 1}, "iterations"),
        ("xpress", {"maxnode": 1, "heuremphasis": 0}, "iterations"),
        ("xpress", {"maxmipsol": 1}, "iterations"),
        ("cbc", {"maxSolutions": 1}, "iterations"),
        ("scip", {"limits/dual": 2150}, "target"),
    ),
)
def test_a_run_that_an_option_ends_says_so_and_has_its_bound(solver, options, stop):
    result = cd.solve(NEEDS_BRANCHING, "M20", solver=solver, options=options)
    assert result.stop == stop and 2100 < result.bound < optimum(NEEDS_BRANCHING)


@each_of("cutoffs")
@pytest.mark.parametrize("constant", [0, 1000, -1000])
def test_a_cutoff_is_in_the_model_s_units_and_nothing_above_it_is_claimed(solver, name, constant):
    best = 340 + constant
    above = solved(SMALL_COSTS, solver, {name: best + 20}, constant)
    assert above.objective == pytest.approx(best) and best - 0.01 < above.bound <= best
    for cutoff in (best - 2, best - 300):
        below = solved(SMALL_COSTS, solver, {name: cutoff}, constant)
        assert below.stop in ("target", "solved") and cutoff - 0.01 < below.bound <= cutoff


@each_of("cutoffs")
def test_a_cutoff_proves_no_start_above_it_and_does_not_touch_an_lp(solver, name):
    start = cd.DoorPlan([0, 0, 1, 1, 2, 2, 1], [0, 0, 0, 1, 1, 2, 2])
    assert SMALL_COSTS.evaluate(start).cost > optimum(SMALL_COSTS) == 340
    result = cd.solve(SMALL_COSTS, "M20", solver=solver, start=start, options={name: 338})
    assert (result.status, result.bound) == ("feasible", 338) and "start_objective" in result.details
    lp = solved(SMALL_COSTS, solver, {name: 10}, relax=True)
    assert lp.stop == "solved" and lp.bound == pytest.approx(solved(SMALL_COSTS, "highs", {}, relax=True).bound)


@each_of("targets")
def test_a_target_is_in_the_model_s_units(solver, name):
    run = solved(SMALL_COSTS, solver, {name: 338 if name in ("limits/dual", "BestBdStop") else 400})
    assert (run.bound or 0) <= 340
    if name in ("limits/dual", "BestBdStop"):
        assert run.bound > 337.99
    else:
        assert run.stop == "target" and run.objective <= 400


@each_of("absolute_gaps")
def test_an_absolute_gap_is_in_the_model_s_units(solver, name):
    """These costs are scaled down, so that a gap that was passed as it is would end the search at once."""
    dear = cd.DoorProblem(FLOWS, SMALL_COSTS.distances * 2**30, 18, 18)
    run = solved(dear, solver, {name: 3 * 2**30})
    assert run.objective - 3.01 * 2**30 <= run.bound <= 340 * 2**30


@pytest.mark.parametrize(("solver", "name"), cases(("gurobi", "cutoff"), ("cplex", "mip.tolerances.uppercutoff")))
def test_another_spelling_is_the_same_option(solver, name):
    assert_proves(cd.solve(SMALL_COSTS, "M20", solver=solver, options={name: 360}), SMALL_COSTS)


@pytest.mark.parametrize("value", ["low", math.nan])
def test_a_cost_must_be_a_number(value):
    with pytest.raises(cd.InputError, match="HiGHS has no option 'objective_bound' that takes the value"):
        solved(TINY, "highs", {"objective_bound": value})


@pytest.mark.parametrize(
    ("solver", "name", "value"),
    cases(
        ("highs", "mip_feasibility_tolerance", 0.4),
        ("highs", "solve_relaxation", True),
        ("scip", "numerics/feastol", 1e-3),
        ("gurobi", "OptimalityTol", 0.01),
        ("cplex", "mip_tolerances_objdifference", 500),
        ("cplex", "mip_tolerances_relobjdifference", 0.2),
        ("cbc", "increment", 100_000),
        ("cbc", "inc", 100_000),
        ("cbc", "sec", 60),
        ("glpk", "max", ""),
        ("xpress", "mipaddcutoff", -100_000),
    ),
)
def test_any_other_option_gives_no_bound_no_proof_and_no_infeasibility(solver, name, value):
    settings = {"solver": solver, "options": {name: value}}
    mip, lp = cd.solve(TINY, "M20", **settings), cd.bound(TINY, "lp:M20", **settings)
    for result in (mip, lp, cd.solve(INFEASIBLE, "M20", **settings)):
        assert result.status in ("feasible", "unknown") and result.stop != "solved"
        assert result.bound is None and all(point.bound is None for point in result.trace)
        assert any(note.endswith(f"because crossdock cannot vouch for its option {name}") for note in result.notes)


@needs_solver("cbc")
def test_a_plan_that_cbc_is_told_to_settle_for_is_not_optimal_on_a_dock_too_large_for_a_second_opinion(monkeypatch):
    monkeypatch.setattr("crossdock.api.rival._MOST_TRUCKS_OR_STOPS", 0)
    flows = [[30, 0, 0, 39, 0, 0], [32, 0, 21, 0, 0, 0], [0] * 5 + [39], [0] * 4 + [10, 0], [13, 0, 0, 0, 0, 11]]
    problem = cd.DoorProblem([*flows, [0, 15, 0, 0, 0, 0]], SMALL_COSTS.distances, 85, 85)
    result = cd.solve(problem, "M20", solver="cbc", options={"increment": 100_000})
    assert result.status == "feasible" and result.objective > optimum(problem) == 1742


def test_presolve_costs_the_proof_only_where_we_have_turned_it_off():
    assert_proves(cd.solve(TINY, "M21", options={"presolve": "on"}), TINY)
    assert_proves(cd.solve(AWKWARD, "M21", options={"presolve": "off"}), AWKWARD)
    result = cd.solve(AWKWARD, "M21", options={"presolve": "on"})
    assert (result.status, result.bound) == ("feasible", None)
    assert result.notes[0].endswith("its option presolve is safe only as 'off'")


def solved_by_the_command(folder, *arguments, **environment):
    command = [sys.executable, "-m", "crossdock", "solve", "Gen_5x3S30", "--method", "M20", "--out", "result.json"]
    subprocess.run([*command, *arguments], cwd=folder, env=os.environ | environment, check=True, capture_output=True)
    return cd.read_result(folder / "result.json")


@needs_solver("gurobi")
def test_a_file_of_options_in_the_working_folder_does_not_reach_gurobi(tmp_path):
    (tmp_path / "gurobi.env").write_text("Cutoff 1\n")
    assert_proves(solved_by_the_command(tmp_path, "--solver", "gurobi"), TINY)


WITHOUT_THREADS = """#!/bin/sh
"{cbc}" $(echo "$@" | sed 's/-threads /-thraeds /') | sed 's/thraeds/threads/'
"""


@on_solvers("cbc")
@pytest.mark.skipif(sys.platform == "win32", reason="it needs a shell")
def test_a_build_of_cbc_without_threads_takes_options_and_says_that_it_ran_on_one(solver, tmp_path):
    (tmp_path / "cbc").write_text(WITHOUT_THREADS.format(cbc=shutil.which("cbc")))
    (tmp_path / "cbc").chmod(0o755)
    arguments = ["--solver", solver, "--threads", "2", "--set", "options.maxNodes=100000"]
    result = solved_by_the_command(tmp_path, *arguments, PATH=f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    assert (result.status, result.notes) == ("optimal", ("this build of CBC has no threads, and ran on one",))
