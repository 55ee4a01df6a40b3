import math
import pickle
from functools import partial

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.errors import NotApplicableError
from crossdock.formulations import FORMULATIONS, THESIS_MODELS, build
from crossdock.job import Job
from crossdock.solvers.run import run_solver
from tests import variants
from tests.variants import peak_load

DOCK = cd.generate("4x2S60")
SIDE = """
def balance(model, problem):
    volumes = problem.inbound.volumes
    loads = [sum(volumes[m] * model.x[m, i] for m in model.M) for i in model.I]
    for i, k in model.I * model.I:
        if i != k:
            yield loads[i] - loads[k] <= 0.25 * volumes.sum() / len(loads)
"""


@pytest.fixture
def side(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "side.py").write_text(SIDE)
    return "side.py:balance"


def small(seed):
    rng = np.random.default_rng(seed)
    flows = rng.integers(0, 20, (3, 3)) + np.eye(3)
    return variants.drawn(rng, cd.DoorProblem(flows, rng.integers(1, 9, (3, 2)), flows.sum() * 0.7, flows.sum() * 0.8))


@pytest.mark.parametrize("seed", range(12))
def test_the_evaluator_agrees_with_the_rule_on_every_plan(seed):
    problem, plans = small(seed)
    for inbound in np.ndindex(3, 3, 3):
        for outbound in np.ndindex(2, 2, 2):
            plan = cd.DoorPlan(inbound, outbound)
            verdict = problem.evaluate(plan)
            assert (verdict.cost if verdict.feasible else math.inf) == pytest.approx(plans.cost_of(plan), rel=1e-12)
            assert not verdict.parts or sum(verdict.parts.values()) == pytest.approx(verdict.cost)


@pytest.mark.parametrize("model", [*THESIS_MODELS, "M20s", "Q", "auto", "lns"])
def test_every_model_has_the_optimum_of_a_variant_that_rewards_paths(model):
    rng = np.random.default_rng(3)
    known = [variants.with_rewards(rng, DOCK), variants.with_fees(rng, DOCK)]
    result = cd.solve(cd.vary(DOCK, [each.variant for each in known]), model)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(min(variants.varied_plans(DOCK, known).costs))


@pytest.mark.quick
def test_the_balance_is_proved_and_the_plain_optimum_is_never_returned(side):
    dock = cd.read("Gen_7x3S30")
    problem, plain = cd.vary(dock, side), cd.solve(dock)
    verdict = cd.check(problem, plain)
    assert verdict.cost == 3034 and verdict.violations[0].startswith("the row 3 (line 7) of balance is broken by 52.08")
    for start in (None, plain, "search"):
        result = cd.solve(problem, start=start)
        assert (result.status, result.objective, result.variants) == ("optimal", 3091, (side,))
        assert all(point.objective in (None, math.inf) or point.objective >= 3091 for point in result.trace)
    hurried = cd.solve(problem, time_limit=0, start=plain)
    assert hurried.solution is None or cd.check(problem, hurried).feasible


@pytest.mark.parametrize("model", ["M00", "M10", "M20", "M21", "M11p"])
def test_an_lp_has_its_value_beside_variables_without_bounds(model):
    problem = cd.vary(cd.generate("7x4S60"), ["balanced", "congested(price=5)"])
    value = run_solver(build(problem, model, relax=True), Job()).objective
    assert cd.bound(problem, f"lp:{model}").bound == pytest.approx(value, rel=1e-6, abs=1e-4)


@pytest.mark.parametrize("bound", ["assignment", "cuts", "spectral", "lagrangian", "lagrangian(relaxation=knapsacks)"])
def test_no_bound_of_the_plain_dock_outlives_a_variant_that_lowers_costs(bound):
    def rebate(model, problem):
        yield cd.Cost(-10_000 * model.x[0, 0] - 5)

    problem = cd.vary(DOCK, rebate)
    best = cd.solve(problem, "M20")
    assert best.status == "optimal" and best.objective < 0 and best.gap == 0
    (row,) = cd.gaps(problem, [bound], time_limit=20).itertuples()
    assert row.bound <= best.objective + 1e-6 and row.upper == best.objective and 0 <= row.gap < 0.05


def test_the_plain_bound_gains_what_long_travel_forces():
    dock = cd.generate("8x4S30")
    plain, varied = (cd.bound(each, "cuts").bound for each in (dock, cd.vary(dock, "congested", price=6)))
    # The traffic past three gaps adds up to the travel along the dock, so the peak is at least a third of that.
    assert varied == pytest.approx(plain + 6 * (plain - 8 * dock.total_flow) / 3)


def test_rows_can_be_priced_and_inequalities_see_the_variables():
    def at_least_the_mean(model, problem):
        yield model.peak >= problem.total_flow / 2

    problem = cd.vary(DOCK, variants.peak_load, price=3)
    best = cd.solve(problem, "M20", inequalities=at_least_the_mean)
    priced = cd.bound(problem, "lagrangian", model="M21", dualise="peak_load", iterations=5)
    assert (
        best.status == "optimal"
        and priced.details["priced"] == {"rows_peak_load": 2}
        and priced.bound <= best.objective
    )
    assert cd.solve_lp(problem, "M21").values["peak"][None] >= DOCK.total_flow / 2 - 1e-6


def test_a_users_formulation_heuristic_and_bound_take_variants():
    @cd.heuristic
    def at_random(problem, job):
        while True:
            yield cd.DoorPlan(*(job.rng.integers(side.doors, size=side.trucks) for side in problem.sides))

    @cd.lower_bound
    def shortest(problem, job):
        return problem.total_flow * problem.distances.min()

    def nothing(model, problem):
        yield from ()

    problem = cd.vary(DOCK, "congested")
    best = cd.solve(problem).objective
    assert cd.solve(problem, cd.Formulation(*FORMULATIONS["M00p"], nothing), start="lns").objective == best
    assert cd.solve(problem, at_random, iterations=600).objective == best
    assert cd.check_method(shortest, variants="congested", instances=4).verdict == "valid"
    assert cd.check_method(shortest, variants=partial(variants.facing, reward=900), instances=9).verdict == "invalid"


@pytest.mark.parametrize("method", ["search", "pts1", "pts2", "swaps", "exact", "cpsat"])
def test_a_method_that_cannot_honour_a_variant_refuses_it_by_name(method):
    with pytest.raises(NotApplicableError, match=rf"{method} does not honour the variant balanced\(spread=1\).*lns"):
        cd.solve(cd.vary(DOCK, "balanced", spread=1), method)


def test_nothing_drops_a_variant_in_silence(tmp_path):
    problem = cd.vary(DOCK, "balanced")
    for call in (
        partial(cd.write, problem, tmp_path / "dock.json"),
        partial(cd.polytope, problem),
        partial(cd.FlexibleProblem, problem, split=True),
        partial(cd.check_inequalities, "covers", instances=[problem]),
        partial(cd.bound, problem, "lp:M20", algorithm="matrix-free"),
        partial(problem.with_shape, "L"),
    ):
        with pytest.raises(cd.InputError, match=r"variant|vary"):
            call()
    assert problem != DOCK and problem.plain == DOCK and problem != cd.vary(DOCK, "balanced", spread=0.3)
    assert pickle.loads(pickle.dumps(cd.vary(DOCK, lambda model, _: model.x[0, 0] == 1))).variants == ("<lambda>",)


def test_a_saved_result_names_its_variant_and_opens_without_its_file(side, tmp_path):
    result = cd.solve(cd.vary(cd.read("Gen_7x3S30"), [side, "congested(price=2)"]))
    cd.write_result(result, "result.json")
    (tmp_path / "side.py").write_text("raise SystemExit")
    saved = cd.read_result("result.json")
    assert saved.variants == (side, "congested(price=2)") and list(saved.parts) == ["travel", "congestion"]
    assert saved.to_dict()["version"] == 3 and f"variant  {side}" in str(saved)


def test_components_fixed_variables_and_slices_count():
    def in_pyomos_way(model, problem):
        model.x[0, 1].fix(1)
        model.y[0, 0].setub(0)
        model.apart = pyo.Constraint(model.I, rule=lambda _, i: model.x[0, i] + model.x[1, i] <= 1)
        yield cd.Cost(sum(model.z[0, :, 0, :]), "one")
        yield cd.Cost(len(list(model.z)), "all")

    verdict = cd.check(cd.vary(DOCK, in_pyomos_way), cd.DoorPlan([0, 0, 1, 1], [0, 0, 1, 1]))
    assert [text.split(" of ")[0] for text in verdict.violations if "in_pyomos_way" in text] == [
        "the row apart[0]",
        "the row that bounds x[0,1]",
        "the row that bounds y[0,0]",
    ]
    assert (verdict.parts["one"], verdict.parts["all"]) == (1, 64)


def test_two_variants_keep_their_own_variables():
    both = cd.vary(DOCK, [partial(variants.peak_load, price=1), "congested"])
    one_by_one = cd.vary(cd.vary(DOCK, variants.peak_load, price=1), "congested")
    result = cd.solve(both, "M20")
    assert both == one_by_one and result.status == "optimal"
    assert result.parts["peak_load"] == DOCK.inbound.loads(result.solution.inbound).max()


def _objective(model, problem):
    model.cost = pyo.Objective(expr=model.x[0, 0])


def _bottomless(model, problem):
    model.gain = pyo.Var()
    yield cd.Cost(model.gain)


def _own_z(model, problem):
    model.del_component("z")
    model.z = pyo.Var()


@pytest.mark.parametrize(
    ("variant", "cause"),
    [
        (_objective, "no objective of its own"),
        (_own_z, "has z already"),
        (_bottomless, "no least value"),
        (lambda model, _: [cd.Cost(model.x[0, 0] * model.y[0, 0])], "cost is not linear"),
        (lambda model, _: [cd.Cost(math.nan)], "not finite"),
        (lambda model, _: [cd.Cost(1, "travel")], "another name"),
        (lambda model, _: [model.x[0, 0] + 1], "no comparison"),
        (lambda model, _: [model.x[9, 9] <= 1], r"test_variants.py, line \d+"),
        ("balanse", "balanced"),
        ("balanced(sprd=1)", "no parameter 'sprd'"),
        ("balanced(spread=-1)", "spread is -1"),
        ("robust(weights=[1, 2])", "one for each scenario"),
    ],
)
def test_a_fault_in_a_variant_is_named(variant, cause):
    with pytest.raises(cd.InputError, match=cause):
        cd.solve(cd.vary(DOCK, variant))


def test_a_limit_on_moves_and_a_report_go_with_a_variant(tmp_path):
    from crossdock.plots import write_report

    problem = cd.vary(cd.read("Gen_7x3S30"), ["balanced", "congested"])
    result = cd.solve(problem, start=cd.solve(problem.plain), max_moves=5)
    assert result.status == "optimal" and len(result.comparison.moves) <= 5 and result.comparison.violations
    write_report(problem, result, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert "Variant: balanced" in page and "Of which congestion" in page and "Mean distance" not in page


def test_a_trade_off_has_each_values_optimum_and_its_picture(cli, tmp_path):
    table = cd.trade_off(cd.read("Gen_7x3S30"), "balanced(sides=inbound)", {"spread": [0, 0.25, 2]})
    assert table["status"].tolist() == ["infeasible", "optimal", "optimal"]
    assert table["travel"].tolist()[1:] == [3091, 3034] and table.iloc[0][["travel", "bound"]].isna().all()
    code, out, _ = cli(
        *("trade-off", "Gen_4x2S60", "--variant", "congested", "--sweep", "price=0,2.5"),
        *("--out", str(tmp_path / "t.tex"), "--plot", str(tmp_path / "t.png")),
    )
    assert code == 0 and "congestion" in out and "congestion" in (tmp_path / "t.tex").read_text()
    assert (tmp_path / "t.png").stat().st_size


def test_a_plan_that_a_later_value_finds_counts_for_an_earlier_one():
    plans = iter([cd.DoorPlan([0, 1], [1, 0]), cd.DoorPlan([0, 1], [0, 1])])

    @cd.heuristic
    def in_turn(problem, job):
        return next(plans)

    dock = cd.DoorProblem([[20, 5], [0, 30]], [[8, 9], [9, 8]], 35, 35)
    assert cd.trade_off(dock, "congested", {"price": [1, 2]}, method=in_turn)["cost"].tolist() == [450, 455]


@pytest.mark.parametrize("big", [1e3, 1e7, 1e9])
def test_a_big_m_gives_the_true_cost_or_an_error(big):
    def fees(model, problem):
        model.used = pyo.Var(model.I, domain=pyo.Binary)
        for i in model.I:
            yield sum(model.x[:, i]) <= big * model.used[i]
        yield cd.Cost(100 * sum(model.used.values()))

    problem, plan = cd.vary(DOCK, fees), cd.DoorPlan([0, 0, 1, 1], [0, 0, 1, 1])
    if big < 1e6:
        assert problem.evaluate(plan).parts["fees"] == 200
    else:
        with pytest.raises(cd.InputError, match="smaller big M"):
            problem.evaluate(plan)


def test_own_variables_that_are_a_hard_problem_end_in_an_error(monkeypatch):
    monkeypatch.setattr("crossdock.formulations.doors.variants.verdict.MOST_SECONDS", 0.0)

    def parts(model, problem):
        model.taken = pyo.Var(range(30), domain=pyo.Binary)
        yield sum((101 + k * k) * model.taken[k] for k in range(30)) >= 4000
        yield cd.Cost(sum((90 + k * k) * model.taken[k] for k in range(30)))

    with pytest.raises(cd.InputError, match="were not found in 0 s"):
        cd.vary(DOCK, parts).evaluate(cd.DoorPlan([0] * 4, [0] * 4))


def test_a_truck_without_freight_does_not_escape_a_variant():
    flows = pd.DataFrame([("A", "X", 3), ("B", "X", 4), ("D", "X", 0)], columns=["origin", "destination", "quantity"])
    dock = cd.read(flows, inbound_doors=2, outbound_doors=1, max_trucks=2)
    rows = [("inbound", "A", "IN1"), ("inbound", "B", "IN2"), ("inbound", "D", "IN2"), ("outbound", "X", "OUT1")]
    today = pd.DataFrame(rows, columns=["side", "truck", "door"])
    assert cd.solve(cd.vary(dock, "balanced", spread=1), start=today).idle
    with pytest.raises(cd.InputError, match="origin D has no freight"):
        cd.check(cd.vary(dock, lambda model, _: [sum(model.x[:, 1]) <= 1]), today)


def test_a_part_may_be_named_like_a_column_but_not_like_the_travel():
    def cost(model, problem, price):
        yield cd.Cost(price)

    def travel(model, problem):
        yield cd.Cost(5)

    assert cd.trade_off(DOCK, cost, {"price": [3]})["cost part"].tolist() == [3]
    with pytest.raises(cd.InputError, match="another name"):
        cd.vary(DOCK, travel)


@pytest.mark.parametrize("huge", [1e7, 1e10, 1e12])
def test_a_variable_beside_loads_of_very_different_sizes_has_its_value(huge):
    dock = cd.DoorProblem([[0.19], [huge]], [[1], [1]], [2 * huge] * 2, [2 * huge])
    evaluation = cd.vary(dock, peak_load, price=4).evaluate(cd.DoorPlan([0, 1], [0]))
    assert evaluation.feasible and evaluation.cost == pytest.approx(5 * huge + 0.19, rel=1e-12)
