"""Lagrangian relaxations that a user chooses, with their multipliers, history and update rule."""

import json
import math
from functools import partial
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.formulations import FORMULATIONS
from crossdock.formulations.doors import blocks
from tests.support import every_solver, optimum, random_problem

PROBLEM = cd.generate("5x3S10")


def lagrangian(problem=PROBLEM, **settings):
    return cd.bound(problem, "lagrangian", **{"upper": 1e9} | settings)


def first_value(result):
    return result.details["history"][0]["value"]


@every_solver
@pytest.mark.parametrize(("relaxation", "count"), [("thesis", 90), ("nassief", 240)])
def test_the_solver_and_the_compiled_code_give_one_value_for_the_same_multipliers(relaxation, count, solver):
    for multipliers in np.random.default_rng(0).normal(0.3, 1, (3, count)):
        shared = {"relaxation": relaxation, "multipliers": multipliers, "iterations": 1}
        compiled, generic = lagrangian(**shared), lagrangian(**shared, subproblem="solver", solver=solver)
        assert (compiled.details["solved_by"], generic.details["solved_by"]) == ("compiled code", solver)
        assert first_value(generic) == pytest.approx(first_value(compiled), rel=1e-6)
        assert generic.details["priced"] == compiled.details["priced"]


def count_rows(model, problem):
    """A family with rows of the form >=, and rows with two sides."""
    yield sum(model.x[m, 0] for m in model.M) >= 1
    yield pyo.inequality(1, sum(model.y[n, 1] for n in model.N), 3)


@pytest.mark.parametrize(
    ("model", "dualise", "same_lp"),
    [
        ("M21", ["lifted_capacity"], {"name": "lp:M21"}),
        ("M21", ["lifted_inbound"], {"name": "lp:M21"}),
        ("M21", [blocks.z_sums_to_x_and_y], {"name": "lp:M21"}),
        ("M21", "one_door_each", {"name": "lp:M21"}),
        ("M20", "lifted_capacities+door_capacity", {"name": "lp:M301"}),
        ("M11p", ["one_path_each", "lifted_capacity"], {"name": "lp:M11p"}),
        ("M21", [count_rows], {"name": "lp:M21", "inequalities": count_rows}),
    ],
)
def test_from_the_lp_s_duals_no_relaxation_is_below_its_lp(model, dualise, same_lp):
    result = lagrangian(model=model, dualise=dualise, iterations=3, upper=optimum(PROBLEM))
    assert result.details["started_from"] == "duals"
    lp = cd.bound(PROBLEM, **same_lp).bound
    assert first_value(result) >= lp - 1e-3 and lp > 8 * PROBLEM.total_flow + 1
    assert result.bound <= optimum(PROBLEM) and not any("dropped" in note for note in result.notes)


def test_pricing_equations_from_zero_climbs_with_multipliers_of_both_signs():
    result = lagrangian(model="M21", dualise="one_door_each", multipliers="zero", iterations=25, upper=optimum(PROBLEM))
    history = result.details["history"]
    assert history[0]["value"] == pytest.approx(0) and history[-1]["best"] > 0.3 * optimum(PROBLEM)
    assert min(result.details["multipliers"]) < 0
    assert result.details["priced"] == {"origin_door": 5, "destination_door": 5}


def test_the_thesis_s_choice_stays_compiled_however_it_is_spelt():
    for settings in (
        {"model": "m21"},
        {"dualise": [blocks.lifted_capacity]},
        {"model": "M21", "dualise": "lifted_capacity"},
    ):
        assert lagrangian(**settings, iterations=1).details["solved_by"] == "compiled code"
    assert lagrangian(model="M21", inequalities="conflicts", iterations=1).details["solved_by"] != "compiled code"


@pytest.mark.parametrize("seed", range(8))
def test_a_subproblem_that_is_cut_short_counts_only_by_its_proved_bound(seed):
    problem = random_problem(seed, trucks=5)
    result = lagrangian(problem, model="M00p", dualise="door_capacity", nodes=1, iterations=4, upper="pts1")
    assert not any("dropped" in note for note in result.notes)
    assert math.isinf(optimum(problem)) if result.bound is None else result.bound <= optimum(problem)


def test_an_unbounded_subproblem_proves_nothing_and_the_ascent_goes_on():
    def total(model, problem):
        model.w = pyo.Var(domain=pyo.NonNegativeReals)
        paths = model.cost.expr
        model.cost.expr = model.w
        yield model.w >= paths

    own = cd.Formulation(*FORMULATIONS["M20"], total, name="own")
    result = lagrangian(model=own, dualise=[total], multipliers=[2.0], iterations=2, update=lambda now, solved: now - 1)
    assert [record["best"] for record in result.details["history"]] == pytest.approx([0, optimum(PROBLEM)], abs=1e-3)
    assert result.details["rests_on"] == ["own"]


def test_multipliers_come_back_as_a_start_also_through_a_saved_result(tmp_path):
    cd.write_result(lagrangian(iterations=80, upper="pts1"), tmp_path / "result.json")
    first = cd.read_result(tmp_path / "result.json")
    again = lagrangian(multipliers=first.details["multipliers"], iterations=1)
    assert first_value(again) == pytest.approx(first.bound) and first.bound > first_value(first)
    assert [record["iteration"] for record in first.details["history"]] == list(
        range(1, first.details["iterations"] + 1)
    )
    assert {"value", "best", "step", "norm", "seconds"} <= set(first.details["history"][0])


def test_a_user_s_update_rule_moves_the_multipliers(cli):
    rule = "class Shrinking:\n    def __call__(self, multipliers, solved):\n"
    rule += "        multipliers += 1e-3 / solved.iteration * solved.subgradient.clip(0)\n        return multipliers\n"
    Path("rule.py").write_text(rule)
    history = lagrangian(update="rule.py:Shrinking", multipliers="zero", iterations=2).details["history"]
    assert 0 < history[0]["step"] <= 1e-3 * history[0]["norm"] and history[1]["value"] != history[0]["value"]
    with pytest.raises(cd.InputError, match=r"line \d+, in <lambda>: ValueError: it must return 90 finite"):
        lagrangian(update=lambda now, solved: now[:3], multipliers="zero")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"model": "M20"}, "say with dualise which blocks of M20"),
        ({"dualise": "lifted_capacit"}, "did you mean lifted_capacity"),
        ({"dualise": "linear_cost"}, "nothing to price"),
        ({"dualise": "covers"}, "asks for the LP solution"),
        ({"model": "Mline", "dualise": "lifted_capacity"}, "needs z for every pair"),
        ({"relaxation": "nassief", "model": "M20"}, "either relaxation, or model and dualise"),
        ({"multipliers": [1, 2]}, "there must be 90: 45 for lifted_inbound"),
        ({"multipliers": [[1]]}, "a list of finite numbers"),
        ({"solver": "scip"}, "does not take the setting 'solver' with these parameters"),
    ],
)
def test_a_wrong_choice_is_named(settings, message):
    with pytest.raises(cd.InputError, match=message):
        lagrangian(**settings)


def test_an_lp_that_does_not_fit_the_time_still_gives_its_duals(work_clock):
    problem = cd.generate("30x8S20")
    result = lagrangian(problem, time_limit=0.2)
    assert result.details["started_from"] == "rough duals" and result.bound > 8 * problem.total_flow


def test_gaps_puts_variants_and_instances_side_by_side(cli):
    variants = (
        "lagrangian(update=thesis, multipliers=zero),lagrangian(model=M20, dualise=[door_capacity, one_door_each])"
    )
    arguments = ["--bounds", variants, "--set", "iterations=3", "--plot", "bounds.png", "--json"]
    code, out, _ = cli("gaps", "Gen_{4,5}x2S30", "Gen_4x3S50", *arguments)
    rows = json.loads(out)
    assert code == 0 and Path("bounds.png").stat().st_size
    assert [row["instance"] for row in rows[::2]] == ["Gen_4x2S30", "Gen_5x2S30", "Gen_4x3S50"]
    assert [row["name"] for row in rows[:2]] == [
        "lagrangian(iterations=3, update=thesis, multipliers=zero)",
        "lagrangian(iterations=3, model=M20, dualise=[door_capacity, one_door_each])",
    ]
    assert all(row["bound"] <= row["upper"] == optimum(cd.read(row["instance"])) for row in rows)

    table = cd.gaps([PROBLEM, "Gen_4x2S30"], [("lagrangian", {"iterations": 1}), "nearest"], upper={PROBLEM.name: 9e3})
    assert table["upper"].tolist() == [9e3, 9e3, *[optimum(cd.read("Gen_4x2S30"))] * 2]
    for settings, message in (({"upper": 5}, "several instances"), ({"parameters": {"nodes": 1}}, "none of nearest")):
        with pytest.raises(cd.InputError, match=message):
            cd.gaps("Gen_{4,5}x2S30", "nearest", **settings)


def test_a_search_tree_that_would_not_fit_the_memory_is_refused():
    problem = cd.DoorProblem(np.ones((5000, 1)), np.ones((1, 400)), math.inf, math.inf)
    with pytest.raises(cd.InputError, match=r"needs 596\.\d GB"):
        lagrangian(problem)


def test_blocks_are_told_apart_by_more_than_their_names(tmp_path):
    def lifted_capacity(model, problem, doors):
        yield from (model.x[0, door] <= 1 for door in range(doors))

    one, two = partial(lifted_capacity, doors=1), partial(lifted_capacity, doors=2)
    both = cd.Formulation(*FORMULATIONS["M21"], one, two)
    for model, dualise, count in (("M21", [one, two], 3), (both, [two], 2), (both, "lifted_capacity", 93)):
        result = lagrangian(model=model, dualise=dualise, iterations=1, multipliers="zero")
        assert len(result.details["multipliers"]) == count and result.details["rests_on"] == ["lifted_capacity"]

    script = tmp_path / "own.py"
    script.write_text(
        "import crossdock as cd\nfrom crossdock.formulations import FORMULATIONS\n"
        "def row(model, problem):\n    yield model.x[0, 0] <= 1\nOWN = cd.Formulation(*FORMULATIONS['M20'], row)"
    )
    assert lagrangian(model=f"{script}:OWN", dualise=f"{script}:row", iterations=1).details["priced"] == {"rows_row": 1}


def test_two_variants_that_look_alike_get_a_row_each():
    variants = [("lagrangian", {"multipliers": [value] * 90, "iterations": 1}) for value in (0, 0.1)]
    assert len(cd.gaps(PROBLEM, variants, upper=1e6)) == 2
