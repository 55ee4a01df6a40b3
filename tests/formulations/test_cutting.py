"""Products of rows, the rounds of separation, cuts in the tree, and lazy rows."""

import itertools
import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.experiments.reports import write_report
from crossdock.formulations import build
from crossdock.formulations.doors.values import LpPoint, set_point
from crossdock.formulations.linear_rows import rows_of
from crossdock.methods import FAMILIES
from crossdock.plots import plot_cuts
from tests.experiments.support import InProcess, prepare
from tests.soak.cases import BENDERS, LAZY
from tests.support import assert_proves, door_plans, needs_data, on_solvers, optimum, random_problem

PROBLEM = cd.generate("6x3S20")
WITH_A_TREE = {"scip": {}, "gurobi": {"Cuts": 0, "Presolve": 0}}
"""Options under which a small model is not solved at the root."""
BOTH = ["knapsack_products", "cycles"]


def capacities(model, problem):
    for side, variables in zip(problem.sides, (model.x, model.y), strict=True):
        for door in range(side.doors):
            yield sum(volume * variables[truck, door] for truck, volume in enumerate(side.volumes)) <= side.limit[door]


def lifted(model, problem, lp):
    return FAMILIES["lifted_capacities"](model, problem)


def value(inequalities=(), model="M20", problem=PROBLEM, **settings):
    return cd.bound(problem, f"lp:{model}", inequalities=inequalities, **settings).bound


def test_the_products_of_the_capacities_are_the_lifted_ones_also_as_a_separator():
    def when_broken(model, problem, lp):
        assert model.x[0, 0].value == lp.x[0, 0] and lp.x.sum(axis=1) == pytest.approx(1)
        return capacities(model, problem)

    for family in (capacities, when_broken):
        assert value(cd.products(family), tail=0) == pytest.approx(value(model="M301"))
    assert len(build(PROBLEM, inequalities=[cd.products(capacities)]).cuts_capacities_products) == 2 * 3 * 18
    assert pickle.loads(pickle.dumps(cd.products("conflicts"))).__name__ == "conflicts_products"


def test_lazy_products_of_a_user_s_family_are_the_user_s():
    result = cd.solve(cd.generate("4x2S30"), "M20", lazy=[cd.products(capacities), cd.products("conflicts")])
    assert result.details["rests_on"] == ["capacities_products"]


def test_products_keep_equations_and_lower_sides_and_refuse_mixed_rows():
    def one_door(model, problem):
        yield from (sum(model.x[m, :]) == 1 for m in model.M)
        yield from (sum(model.y[n, :]) >= 1 for n in model.N)

    assert value(model="M00") == 0 and value(cd.products(one_door), "M00") == pytest.approx(value())
    with pytest.raises(cd.InputError, match="on x alone or on y alone"):
        value(cd.products(lambda model, problem: [model.x[0, 0] + model.y[0, 0] <= 2]))
    with pytest.raises(cd.InputError, match="needs z for every pair"):
        value(cd.products(capacities), "Mline")


def test_knapsack_products_reach_the_bound_of_all_their_rows():
    def hulls(model, problem):
        """Each door's trucks, given a variable of the other side, are a mixture of the sets that fit."""
        model.share = pyo.VarList(domain=pyo.NonNegativeReals)
        paths = [lambda k, door, *other: (k, door, *other), lambda k, door, *other: (*other, k, door)]
        for side, others, path in zip(problem.sides, (model.y, model.x), paths, strict=True):
            for door, other in itertools.product(range(side.doors), others):
                flags = itertools.product([0, 1], repeat=side.trucks)
                shares = {load: model.share.add() for load in flags if side.volumes @ load <= side.limit[door]}
                yield sum(shares.values()) == others[other]
                for k in range(side.trucks):
                    yield model.z[path(k, door, *other)] == sum(share for load, share in shares.items() if load[k])

    assert value(model="M21") + 1 < value("knapsack_products", tail=0) == pytest.approx(value(hulls), rel=1e-5)


@pytest.mark.parametrize("size", ["3x3S300", "2x4S900", "2x7S900"])
def test_cycles_find_the_most_broken_row(size):
    problem, rng = cd.generate(size), np.random.default_rng(0)
    trucks, _, doors, _ = problem.shape
    model = build(problem)
    set_point(model, *np.full((2, trucks, doors), 1 / doors))
    for m, n in itertools.product(model.M, model.N):
        for i, j in enumerate(rng.permutation(doors)):
            for other in model.J:
                model.z[m, i, n, other].value = (other == j) / doors
    lp = LpPoint.of(model)
    signs = np.array(list(itertools.product([-1, 1], repeat=doors)))
    excess = max(row.excess() for row in rows_of(FAMILIES["cycles"], model, problem, lp))
    agreement = np.einsum("si,minj,tj->msnt", signs, lp.z, signs).reshape(trucks * len(signs), -1)
    best = max(((a + agreement).max(axis=1) + (a - agreement).max(axis=1)).max() for a in agreement)
    assert excess == pytest.approx((best - 2) / 4) if doors <= 6 else 0 < excess <= (best - 2) / 4 + 1e-9


@pytest.mark.quick
@pytest.mark.parametrize("seed", range(12))
def test_the_two_separators_never_pass_the_optimum(seed):
    problem = random_problem(seed, 5, 4)
    if math.isfinite(best := optimum(problem)):
        result = cd.bound(problem, "lp:M21", inequalities=BOTH)
        assert value((), "M21", problem) * (1 - 1e-8) <= result.bound <= best


def test_each_round_is_recorded_capped_and_drawn():
    result = cd.bound(PROBLEM, "lp:M20", inequalities=["conflicts", *BOTH], rows_a_round=10, tail=0)
    records = result.details["cuts"]
    bounds = [record["bound"] for record in records]
    assert [record["round"] for record in records] == list(range(result.details["rounds"] + 1))
    assert bounds[0] == pytest.approx(value("conflicts")) and bounds[-1] == result.bound
    assert min(np.diff(bounds)) > -1e-6 and result.bound == pytest.approx(value(["conflicts", *BOTH], tail=0), rel=1e-4)
    added = [sum(record["added"].values()) for record in records]
    assert (added[0], max(added)) == (0, 10)
    plain_rows = records[0]["rows"]["conflicts"]
    assert sum(records[-1]["rows"].values()) == result.details["rows_added"] < plain_rows + sum(added)  # some went
    assert all(record["binding"][name] <= count for record in records for name, count in record["rows"].items())
    assert records[-1]["binding"]["knapsack_products"] > 0
    assert list(plot_cuts(result).axes[0].lines[0].get_ydata()) == bounds


def test_the_rounds_end_where_the_bound_tails_off_but_not_before_it_has_risen():
    whole, early = (cd.bound(PROBLEM, "lp:M20", inequalities=BOTH, rows_a_round=2, tail=tail) for tail in (0, 0.5))
    assert early.stop == "no_improvement" and "tailed off" in early.notes[0]
    assert value() + 1 < early.bound < whole.bound
    slow = cd.bound(PROBLEM, "lp:M20", inequalities="cycles", rows_a_round=1, rounds=7, tail=0.9)
    assert (slow.stop, slow.bound) == ("rounds", pytest.approx(value()))


def test_a_later_lp_starts_from_the_basis_of_the_one_before(monkeypatch):
    from crossdock.solvers import highs

    steps, answer = [], highs._answer
    count = lambda solver, **more: (steps.append(solver.getInfo().simplex_iteration_count), answer(solver, **more))[1]  # noqa: E731
    monkeypatch.setattr(highs, "_answer", count)
    value(BOTH, rows_a_round=1, rounds=5)
    assert len(steps) == 6 and np.median(steps[1:]) < steps[0] / 4


@on_solvers("scip", "cbc")
def test_the_rounds_reach_the_same_value_on_a_solver_without_a_basis(solver):
    assert value(lifted, solver=solver, tail=0) == pytest.approx(value(model="M301"))


def test_a_separator_may_add_variables():
    def with_a_variable(model, problem, lp):
        if model.component("floor") is None:
            model.floor = pyo.Var(bounds=(1700, 1800), initialize=1700)
        yield model.cost.expr >= model.floor + 1

    assert value(with_a_variable) == pytest.approx(1701)


def test_solve_lp_has_slacks_and_arrays_that_no_separator_objects_to():
    lp = cd.solve_lp(PROBLEM, inequalities=lifted)
    assert lp.x[2, 1] == lp.values["x"][2, 1] and lp.z[1, 2, 3, 0] == lp.values["z"][1, 2, 3, 0]
    room = PROBLEM.inbound.limit - PROBLEM.inbound.volumes @ lp.x
    assert list(lp.slacks["inbound_capacity"].values()) == pytest.approx(room, abs=1e-6)
    assert all(abs(dual * lp.slacks["cuts_lifted"][k]) < 1e-6 for k, dual in lp.duals["cuts_lifted"].items())
    assert max(row.excess() for row in rows_of(lifted, lp.model, PROBLEM, lp)) < 1e-6
    assert cd.solve_lp(cd.generate("6x2")).x is None


FLOOR = "def floor(model, problem, least=0, note=''):\n    yield model.cost.expr >= least\n"


def test_a_family_takes_parameters_also_from_a_grid(cli, tmp_path):
    Path("cuts.py").write_text(FLOOR)
    assert value('cuts.py:floor(least=1700, note="a:b/c")') == pytest.approx(1700)
    with pytest.raises(cd.InputError, match=r"'most' \(its parameters: least, note\)"):
        value("cuts.py:floor(most=1)")
    with pytest.raises(cd.InputError, match="name what to take from the file"):
        value("cuts.py")
    config = """[[runs]]
        instances = "Gen_6x3S20"
        methods = "lp:M20"
        inequalities = [[], ["cuts.py:floor"], ["cuts.py:floor(least=1720)"]]
        parameters.least = [1700, 1710]"""
    experiment = prepare(tmp_path, config)
    assert experiment.run(InProcess()) == []
    bounds = cd.load_runs(experiment.store).set_index("inequalities")["bound"].round().to_dict()
    assert bounds == {"": 1680} | {f"cuts.py:floor(least={least})": least for least in (1700, 1710, 1720)}


@on_solvers("scip", "gurobi")
def test_cuts_in_the_tree_keep_the_optimum_and_are_counted(solver):
    problem = cd.generate("5x3S30")
    result = cd.solve(
        problem, "M00", solver=solver, inequalities=BOTH, separate="tree", rounds=0, options=WITH_A_TREE[solver]
    )
    assert_proves(result, problem)
    assert result.details["rows_added"] == sum(result.details["tree_cuts"].values()) > 0
    assert "only if the inequalities" in result.notes[-1]


def test_the_tree_is_scip_s_by_default_and_is_refused_by_name_elsewhere():
    small = cd.generate("4x2S30")
    assert cd.solve(small, "M20", inequalities=BOTH, separate="tree").details["solver"] == "scip"
    with pytest.raises(cd.InputError, match="HiGHS cannot call separators in its tree"):
        cd.solve(small, "M20", solver="highs", inequalities=BOTH, separate="tree")
    with pytest.raises(cd.InputError, match="there is none among the inequalities"):
        cd.solve(small, "M20", inequalities="conflicts", separate="tree")


@on_solvers("highs", "scip", "gurobi")
@pytest.mark.parametrize("model", LAZY, ids=["benders", "capacities"])
def test_lazy_rows_give_the_optimum_of_exhaustive_search(model, solver):
    added = 0
    for seed in range(8):
        problem = random_problem(seed)
        plans = door_plans(problem)
        start = plans.plan(int(np.argmax(plans.costs))) if plans.costs and seed % 2 else None
        result = cd.solve(problem, model, solver=solver, lazy=LAZY[model], start=start)
        assert_proves(result, problem)
        assert "overloads_cut_off" not in result.details and "start_in_model" not in result.details
        added += sum(result.details.get("lazy_rows", {}).values())
    assert added > 10


@on_solvers("highs", "scip", "gurobi")
def test_a_solution_keeps_lazy_rows_that_the_evaluator_knows_nothing_of(solver):
    problem = cd.generate("4x2S90")

    def last_door(model, problem, lp):
        yield model.x[0, 1] >= 1

    for family in (last_door, lambda model, problem: [model.x[0, 0] >= 1]):
        result = cd.solve(problem, "M20", solver=solver, lazy=[family])
        assert result.solution.inbound[0] == (family is last_door) and result.objective == optimum(problem)
        assert result.details["rests_on"] == [family.__name__]


@needs_data
def test_benders_proves_the_published_optimum(cli):
    flags = ("--method", f"{BENDERS}:MASTER", "--lazy", f"{BENDERS}:benders", "--solver", "scip")
    assert cli("solve", "SetA_8x4S5", *flags, "--out", "result.json")[0] == 0
    result = cd.read_result("result.json")
    assert (result.status, result.objective, result.bound) == ("optimal", 5174, 5174)


FAULTY = """calls = []
def faulty(model, problem, lp):
    calls.append(1)
    if len(calls) > 1:
        {fault}
    yield from []
"""


@on_solvers("scip", "gurobi")
@pytest.mark.parametrize("fault", ["1 / 0", "raise SystemExit", "yield model.x[0, 0] * model.y[0, 0] <= 1"])
@pytest.mark.parametrize("flags", [("--separate", "tree", "--inequalities"), ("--lazy",)])
def test_a_fault_in_a_callback_is_shown_at_its_line_and_proves_nothing(cli, solver, fault, flags):
    Path("cuts.py").write_text(FAULTY.format(fault=fault))
    flags = (*(f"--set=options.{name}={value}" for name, value in WITH_A_TREE[solver].items()), *flags)
    code, out, err = cli("solve", "Gen_5x3S30", "--method", "M00", "--solver", solver, *flags, "cuts.py:faulty")
    assert (code, out) == (2, "") and "cuts.py, line 5, in faulty" in err and "Traceback" not in err


def test_the_report_has_a_paper_s_table(tmp_path):
    config = """report = "cuts"
        [[runs]]
        instances = "Gen_5x3S30"
        methods = ["lp:M20", "M20"]
        inequalities = [[], ["lifted_capacities"], ["knapsack_products"]]
        [[runs]]
        instances = "Gen_5x3S30"
        methods = "M20"
        solvers = "scip"
        inequalities = "knapsack_products"
        parameters = { separate = "tree", rounds = 1 }"""
    experiment = prepare(tmp_path, config)
    assert experiment.run(InProcess()) == []
    findings = [line for line in write_report(experiment.store.folder).headlines if isinstance(line, str)]
    problem = cd.read("Gen_5x3S30")
    plain, best = value(problem=problem), optimum(problem)
    closed = [100 * (value(each, problem=problem) - plain) / (best - plain) for each in ("lifted_capacities", BOTH[0])]
    root, mips = (pd.read_csv(experiment.store.folder / f"tables/{name}.csv") for name in ("root", "mips"))
    assert root["% closed"].tolist() == pytest.approx([0, *closed])
    assert mips["% closed"].tolist()[:3] == pytest.approx([0, *closed]) and mips["proved"].tolist() == [1] * 4
    assert root["% root gap"][0] == pytest.approx(100 * (1 - plain / best))
    assert f"M20 with knapsack_products closes {closed[1]:.1f}% of its gap" in findings[0]
    assert sum("is proved sooner than without" in line for line in findings) == 2
    assert (experiment.store.folder / "figures/rounds.png").exists()


@on_solvers("highs", "scip", "gurobi")
def test_lazy_rows_of_a_wide_range_are_not_given_to_a_callback(solver):
    flows = [[0, 0.3, 0], [2.1, 0, 0.7], [0.2, 48.3, 0], [0.1, 0, 100.8]]
    distances = [[7e-4, 3.6e9, 1.7e10], [1.3e6, 1.5e-2, 1.8], [8.7e9, 9.9e10, 2e3]]
    problem = cd.DoorProblem(flows, distances, [145, 155, 106], [51.1, 101.6, 0])
    result = cd.solve(problem, f"{BENDERS}:MASTER", solver=solver, lazy=f"{BENDERS}:benders")
    assert result.bound <= optimum(problem) <= result.objective and not any("dropped" in note for note in result.notes)


def to_the_last_door(model, problem, lp=None):
    for door in range(len(model.I) - 1):
        model.x[0, door].setub(0)
    return []


def test_a_separator_that_only_narrows_ranges_counts_as_a_plain_family_does():
    problem = cd.generate("5x3S30")
    families = (to_the_last_door, lambda model, problem, lp: to_the_last_door(model, problem))
    plain, separated = (cd.bound(problem, "lp:M21", inequalities=family) for family in families)
    assert value((), "M21", problem) + 1 < plain.bound == pytest.approx(separated.bound)
    assert all("only if the inequalities" in result.notes[0] for result in (plain, separated))


@on_solvers("highs", "scip", "gurobi")
def test_a_lazy_family_may_narrow_ranges(solver):
    def to_the_first_door(model, problem):
        model.x[0, 0].fix(1)
        return []

    for family, door in ((to_the_last_door, 1), (to_the_first_door, 0)):
        assert cd.solve(cd.generate("4x2S90"), "M20", solver=solver, lazy=family).solution.inbound[0] == door


@pytest.mark.parametrize("family", ["cycles(most=abc)", "cycles(most=-1)", "cycles(lp=1)", "cycles(model=1)"])
def test_a_wrong_parameter_of_a_built_in_family_is_named(family):
    with pytest.raises(cd.InputError, match=family[7:].partition("=")[0]):
        value(family)
