import itertools

import numpy as np
import pytest

import crossdock as cd
from crossdock.job import Job
from crossdock.relaxations.doors.lagrangian import smoothing
from crossdock.relaxations.doors.lagrangian.diagram import best_sets, diagram_of, lifted
from crossdock.relaxations.doors.lagrangian.knapsacks import KnapsackRelaxation
from crossdock.relaxations.quasi_newton import climb
from tests.support import optimum, random_problem

SETS = np.array(list(itertools.product([0, 1], repeat=7)))
HARD = 1e-12


def knapsacks(seed):
    rng = np.random.default_rng(seed)
    return rng.integers(0, 12, 7) * 1.0, float(rng.integers(0, 30)), rng.normal(size=(7, 11))


@pytest.mark.parametrize("seed", range(25))
def test_the_diagram_has_just_the_sets_that_fit_and_with_rounding_at_least_those(seed):
    volumes, limit, gains = knapsacks(seed)
    most = (SETS[SETS @ volumes <= limit] @ gains).max(axis=0)
    values, taken = best_sets(diagram_of(volumes, limit, 100), gains, HARD)
    np.testing.assert_allclose([values, (taken * gains).sum(axis=0)], [most, most], atol=1e-9)
    assert (volumes @ taken <= limit + 1e-9).all()
    for units in (4, 1000):
        assert (best_sets(diagram_of(volumes / 10, limit / 10, units), gains, HARD)[0] >= most - 1e-9).all()


@pytest.mark.parametrize("seed", range(10))
def test_soft_values_are_no_lower_and_the_shares_are_their_derivatives(seed):
    volumes, limit, gains = knapsacks(seed)
    diagram = diagram_of(volumes, limit, 100)
    values, shares = best_sets(diagram, gains, 0.7)
    assert (values >= best_sets(diagram, gains, HARD)[0] - 1e-9).all()
    for truck, nudge in enumerate(1e-6 * np.eye(7)):
        nudged, _ = best_sets(diagram, gains + nudge[:, None], 0.7)
        np.testing.assert_allclose((nudged - values) / 1e-6, shares[truck], atol=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_lifting_puts_every_truck_that_fits_into_a_best_set_and_leaves_its_gain(seed):
    volumes, limit, gains = knapsacks(seed)
    fitting = SETS[SETS @ volumes <= limit]
    higher = lifted(diagram_of(volumes, limit, 100), gains)
    most = (fitting @ gains).max(axis=0)
    assert (higher >= gains).all()
    for truck in np.flatnonzero(volumes <= limit):
        np.testing.assert_allclose((fitting[fitting[:, truck] == 1] @ higher).max(axis=0), most, atol=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_any_multipliers_give_a_bound_and_a_subgradient(seed):
    problem = random_problem(seed, trucks=5)
    relaxation, rng = KnapsackRelaxation(problem, nodes=10**6), np.random.default_rng(seed)
    multipliers, other = rng.uniform(0, 30, (2, len(relaxation.nonnegative)))
    solved = relaxation.solve(multipliers, Job())
    assert solved.exact and solved.bound - 1e-6 <= relaxation.solve(multipliers, Job(), True).bound <= optimum(problem)
    assert relaxation.solve(other, Job()).value <= solved.value + solved.subgradient @ (other - multipliers) + 1e-6


def test_the_start_is_the_lp_with_all_knapsack_products_and_the_ascent_passes_it(monkeypatch):
    problem = cd.generate("7x3S15")
    with_products = cd.bound(problem, "lp:M21", inequalities="knapsack_products", tail=0).bound
    joined = cd.bound(problem, "lagrangian", relaxation="knapsacks")
    assert joined.bound > max(with_products, cd.bound(problem, "lagrangian").bound) and joined.status == "optimal"

    monkeypatch.setattr(smoothing, "_SOFTNESS", (3e-2, 1e-2, 3e-3, 1e-3, 3e-4))
    monkeypatch.setattr(KnapsackRelaxation, "_lifted", lambda _, multipliers: multipliers.ravel())
    start = cd.bound(problem, "lagrangian", relaxation="knapsacks", iterations=0).bound
    assert start == pytest.approx(with_products, rel=3e-4) and start > 1.003 * cd.bound(problem, "lp:M21").bound


def test_the_climb_reaches_the_top_of_a_narrow_hill():
    widths = np.geomspace(1, 100, 20, dtype=np.float32)
    points = climb(lambda x: (-float(widths @ (x - 1) ** 2), -2 * widths * (x - 1)), np.zeros(20, np.float32), 0.01)
    np.testing.assert_allclose(list(itertools.islice(points, 100))[-1], 1, atol=1e-3)


def test_its_subproblem_cannot_go_to_a_solver():
    with pytest.raises(cd.InputError, match="cannot go to a solver"):
        cd.bound(cd.generate("5x3S30"), "lagrangian", relaxation="knapsacks", subproblem="solver")


@pytest.mark.filterwarnings("error")
def test_the_climb_ends_where_there_is_no_plan():
    flows = [[0, 0.09, 0.09], [1e6, 0.02, 0], [1e6, 1e6, 0], [1e6, 1e6, 0], [0.03, 0, 1e6]]
    problem = cd.DoorProblem(
        flows, [[51, 43], [58, 50], [53, 45]], [1829816.957, 2252608.173, 2794877.219], 6000000.236
    )
    result = cd.bound(problem, "lagrangian", relaxation="knapsacks", update="thesis", upper="greedy", iterations=40)
    assert result.solution is None
