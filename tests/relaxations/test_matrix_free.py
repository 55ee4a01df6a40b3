import itertools

import numpy as np
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.experiments.published import published
from crossdock.formulations import FORMULATIONS, build
from crossdock.formulations.doors import blocks
from crossdock.formulations.doors.factory import THESIS_MODELS
from crossdock.job import Job
from crossdock.relaxations.doors import lp as lp_bounds
from crossdock.relaxations.doors.matrix_free import method
from crossdock.relaxations.doors.matrix_free.blocks import ROWS_OF, ArrayLp
from crossdock.relaxations.doors.matrix_free.proof import proved_bound
from crossdock.relaxations.doors.matrix_free.rows import VARIABLES, shape_of
from tests.support import even_problem, limited, needs_data, random_problem

MIDDLING = cd.generate("14x6S20")
WITH_ROWS = [block for block in ROWS_OF if block not in (blocks.door_rules, blocks.move_limit)]


def ruled(seed):
    """With a forbidden door, a most-trucks count at every door, and a limit on moves."""
    plain = random_problem(5 * seed + 2, trucks=5)
    M, N, I, J = plain.shape
    rules = [cd.DoorRule("outbound", 0, J - 1, "forbidden")] if J > 1 else []
    problem = cd.DoorProblem(
        plain.flows,
        plain.distances,
        2 * plain.inbound_capacity,
        2 * plain.outbound_capacity,
        inbound_max_trucks=M - 1,
        outbound_max_trucks=N - 1,
        rules=rules,
    )
    return limited(problem, cd.DoorPlan(np.arange(M) % I, np.arange(N) % J), 2)


def matrix_free(problem, model, **settings):
    return cd.bound(problem, f"lp:{model}" if isinstance(model, str) else model, algorithm="matrix-free", **settings)


@pytest.mark.parametrize("block", ROWS_OF, ids=lambda block: block.__name__)
def test_each_block_has_the_rows_of_its_pyomo_twin_and_their_transpose(block):
    problem, rng = ruled(0), np.random.default_rng(0)
    model = build(problem, cd.Formulation(blocks.linear_cost, *WITH_ROWS), relax=True)
    M, N, I, J = problem.shape
    point = {name: rng.random(shape_of(indices, (M, I, J, N))) for name, indices in VARIABLES.items()}
    for (m, i, n, j), z in model.z.items():
        z.value = point["z"][m, i, j, n]
        model.x[m, i].set_value(point["x"][m, i, 0, 0], skip_validation=True)
        model.y[n, j].set_value(point["y"][0, 0, j, n], skip_validation=True)

    (names,) = [names for source, names in model.rows_of_blocks if source is block]
    twins = [row for name in names for row in model.component(name).values()]
    families = list(ROWS_OF[block](problem))
    excess = np.concatenate([rows.as_in_the_model(rows.excess(point)) for rows in families], axis=None)
    np.testing.assert_allclose(excess, [pyo.value(row.body) - pyo.value(row.upper) for row in twins], atol=1e-9)
    assert {rows.is_equation for rows in families} == {row.equality for row in twins}

    for rows in families:
        duals = rng.normal(size=rows.excess(point).shape)
        priced = sum((rows.prices(name, duals) * point[name]).sum() for name in rows.coefficients)
        assert priced == pytest.approx((duals * (rows.excess(point) + rows.limit)).sum())


def assert_has_the_solver_s_value(problem, model, **settings):
    exact = cd.bound(problem, f"lp:{model}" if isinstance(model, str) else model, solver="highs")
    ours = matrix_free(problem, model, **settings)
    assert (ours.status, ours.stop) == (exact.status, "solved")
    if exact.bound is not None:
        assert exact.bound * (1 - 1e-4) - 1e-6 <= ours.bound <= exact.bound * (1 + 1e-9) + 1e-9
        assert ours.bound >= exact.bound * (1 - ours.details["lp_gap"] - 2e-5) - 1e-6


@pytest.mark.quick
@pytest.mark.parametrize("model", [name for name in FORMULATIONS if name != "Q"])
def test_every_model_has_the_solver_s_value(model):
    assert_has_the_solver_s_value(cd.generate("6x3S10"), model)  # its mirror keeps the middle door
    assert_has_the_solver_s_value(even_problem(len(model)), model)
    if model != "Mline":
        assert_has_the_solver_s_value(random_problem(sum(model.encode()), trucks=5), model)
        assert_has_the_solver_s_value(ruled(sum(model.encode())), model)


@pytest.mark.parametrize("seed", range(24))
def test_any_choice_of_blocks_has_the_solver_s_value_and_any_duals_prove_no_more(seed):
    rng = np.random.default_rng(seed)
    formulation = cd.Formulation(blocks.linear_cost, *itertools.compress(WITH_ROWS, rng.random(7) < 0.55))
    problem = ruled(seed) if seed % 3 == 0 else even_problem(seed)
    assert_has_the_solver_s_value(problem, formulation)

    lp, value = ArrayLp.of(formulation, problem), cd.bound(problem, formulation, solver="highs").bound
    best = method.solve_without_matrix(lp, Job()).duals
    for noise in (0.01, 1.0) if value is not None else ():
        duals = {name: own + rng.normal(0, noise, own.shape) for name, own in best.items()}
        duals |= {rows.name: duals[rows.name].clip(min=0) for rows in lp.families if not rows.is_equation}
        assert proved_bound(lp, duals) <= value + 1e-6


def test_threads_reach_the_same_value(monkeypatch):
    monkeypatch.setattr(method, "_PATHS_A_THREAD", 1)
    assert_has_the_solver_s_value(cd.generate("6x4S20"), "M21", threads=3)


def test_a_tighter_tolerance_comes_nearer():
    problem = cd.generate("8x4S10")
    assert matrix_free(problem, "M21", tolerance=2e-6).bound == pytest.approx(
        cd.bound(problem, "lp:M21").bound, rel=3e-6
    )


def test_cut_short_it_has_a_proved_bound_and_says_how_far_that_is_from_the_lp(work_clock):
    early, value = matrix_free(MIDDLING, "M21", time_limit=0.1), matrix_free(MIDDLING, "M21").bound
    assert early.stop == "time" and 8 * MIDDLING.total_flow < early.bound < value * (1 - 1e-4)
    assert early.bound / (1 - early.details["lp_gap"]) == pytest.approx(value, rel=2e-3)
    assert not early.details["lp_solved"] and "below the LP's" in early.notes[0]


def test_an_lp_without_a_solution_proves_that_there_is_no_plan():
    at_one_door = [cd.DoorRule("inbound", truck, 0, "fixed") for truck in range(3)]
    problem = cd.DoorProblem(np.ones((4, 4)), 1 + np.eye(2), 9, 16, rules=at_one_door)
    assert (
        method.solve_without_matrix(ArrayLp.of(cd.Formulation(*FORMULATIONS["M21"]), problem), Job()).stop
        == "infeasible"
    )


def test_by_default_it_takes_the_quicker_way_unless_a_solver_is_named_or_the_lp_is_small():
    def algorithm(problem, **settings):
        return cd.bound(problem, "lp:M20", **settings).details["algorithm"]

    assert algorithm(MIDDLING) == "matrix-free" and algorithm(cd.generate("8x4S10")) == "solver"
    for settings in ({"solver": "highs"}, {"algorithm": "solver"}, {"inequalities": "conflicts"}):
        assert algorithm(MIDDLING, **settings) == "solver"


def test_where_single_precision_stalls_the_solver_takes_over(monkeypatch):
    monkeypatch.setattr(lp_bounds, "_MOST_SMALL_PATHS", 0)
    monkeypatch.setattr(method, "_PATIENCE", 1000)
    plain = cd.generate("6x3S10")
    distances = plain.distances.copy()
    distances[0, -1] = 1e15
    problem = cd.DoorProblem(plain.flows, distances, plain.inbound_capacity, plain.outbound_capacity)
    assert matrix_free(problem, "M21").stop == "no_improvement"
    assert cd.bound(problem, "lp:M21").details["algorithm"] == "solver"


def test_a_large_lp_with_rows_of_a_user_s_goes_to_the_first_order_method_of_highs(monkeypatch):
    problem = cd.generate("6x3S10")
    exact = cd.bound(problem, "lp:M20", inequalities="lifted_capacities")
    monkeypatch.setattr(lp_bounds, "_FEWEST_PATHS_FOR_FIRST_ORDER", 0)
    monkeypatch.setattr(lp_bounds, "_MOST_SMALL_PATHS", 0)
    rough = cd.bound(problem, "lp:M20", inequalities="lifted_capacities")
    assert "lp_gap" in rough.details and "lp_gap" not in exact.details
    assert exact.bound * (1 - 1e-3) <= rough.bound <= exact.bound * (1 + 1e-9)


@pytest.mark.parametrize(
    ("model", "settings", "cause"),
    [
        ("M21", {"solver": "highs"}, "does not take the setting 'solver' with these parameters"),
        ("M21", {"inequalities": "conflicts"}, "does not take the setting 'inequalities'"),
        ("M21", {"options": {"presolve": "off"}}, "uses none"),
        (cd.Formulation(*FORMULATIONS["M20"], lambda model, problem: None), {}, "needs a solver"),
    ],
)
def test_what_it_would_ignore_is_refused(model, settings, cause):
    with pytest.raises(cd.InputError, match=cause):
        matrix_free(MIDDLING, model, **settings)


def test_a_dock_that_does_not_fit_the_memory_is_declined(monkeypatch):
    monkeypatch.setattr("crossdock.machine.memory.available_bytes", lambda: 1000)
    with pytest.raises(cd.InputError, match="even without its matrix"):
        matrix_free(MIDDLING, "M21")


@needs_data
@pytest.mark.parametrize("name", ["SetA_9x4S15", "SetA_15x7S30"])
def test_it_has_the_thesis_s_values(name):
    thesis = published("doors_lp").set_index("instance").loc[name]
    for model in THESIS_MODELS:
        assert matrix_free(cd.read(name), model).bound == pytest.approx(thesis[model], rel=1e-4)
