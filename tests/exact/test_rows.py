"""The exact methods, the bound and the search for row layouts."""

import itertools

import numpy as np
import pytest

import crossdock as cd
from crossdock.errors import NotApplicableError
from crossdock.experiments.published import published
from crossdock.job import Job
from crossdock.methods.threads import Workers
from crossdock.relaxations.rows.enumeration import enumerated_cuts
from crossdock.relaxations.rows.relaxed import RelaxedSizes
from crossdock.relaxations.rows.sizes import LeastCuts
from tests.rows import random_rows, row_plans
from tests.support import needs_data


def in_order(problem):
    return cd.RowPlan(np.arange(len(problem.trucks)) // problem.rows)


def skewed(seed, trucks, rows):
    rng = np.random.default_rng(seed)
    sizes = rng.lognormal(size=trucks)
    return cd.RowProblem(rng.poisson(np.outer(sizes, sizes) * rng.uniform(0.2, 2)), rows)


@pytest.mark.parametrize("seed", range(40))
def test_every_method_agrees_with_exhaustive_search(seed):
    problem = random_rows(seed)
    plans = row_plans(problem)
    best, dearest = min(plans.costs), plans.plan(int(np.argmax(plans.costs)))
    for program in ("pruned", "plain"):
        result = cd.solve(problem, "exact", program=program, start=dearest)
        assert (result.status, result.notes) == ("optimal", ())
        assert result.objective == pytest.approx(best) == plans.cost_of(result.solution)
    assert cd.solve(problem).status == "optimal"
    assert cd.solve(problem, "search", iterations=100).objective == pytest.approx(best)
    for how in ("enumerated", "relaxed"):
        result = cd.bound(problem, "cuts", least_cuts=how, iterations=75)
        assert result.bound <= best * (1 + 1e-12) and not result.notes


@pytest.mark.parametrize("seed", range(12))
def test_the_two_programs_agree_on_larger_docks_and_the_bound_stays_below(seed):
    problem = skewed(seed, trucks=11 + seed % 5, rows=1 + seed % 4)
    pruned, plain = (cd.solve(problem, "exact", program=name, start=in_order(problem)) for name in ("pruned", "plain"))
    assert pruned.status == plain.status == "optimal" and pruned.objective == plain.objective
    with Workers(1) as workers:
        relaxation = RelaxedSizes(LeastCuts(problem), 4, workers)
        for _ in range(4):
            for _ in range(40):
                relaxation.iterate(lambda: None)
            proved = relaxation.prove(lambda: None)
            assert proved <= plain.objective
    assert proved > 0.5 * plain.objective


@pytest.mark.quick
def test_an_optimum_may_leave_doors_free_in_the_middle():
    clique = np.repeat([0, 1, 2], [3, 2, 3])
    problem = cd.RowProblem(np.triu(50 * (clique[:, None] == clique) + (abs(clique[:, None] - clique) == 1), 1), 3)
    for method in ("exact", "search"):
        result = cd.solve(problem, method)
        assert result.objective == 12 and np.bincount(result.solution.positions).tolist() == [3, 2, 3]


@pytest.mark.parametrize(("trucks", "threads"), [(2, 1), (5, 2), (14, 1), (15, 3)])
def test_the_least_cut_of_each_size(trucks, threads):
    between = skewed(trucks, trucks, 2).between + 1 - np.eye(trucks)
    sets = np.array(list(itertools.product([0, 1], repeat=trucks)))
    cuts = ((sets @ between) * (1 - sets)).sum(axis=1)
    least = [cuts[sets.sum(axis=1) == size].min() for size in range(trucks + 1)]
    assert enumerated_cuts(between, Job(threads=threads)).tolist() == least


def test_prices_keep_the_small_trucks_from_both_ends():
    problem = skewed(0, trucks=24, rows=2)
    one_end_at_a_time = cd.bound(problem, "cuts", least_cuts="enumerated").bound
    both_ends = cd.bound(problem, "cuts", least_cuts="relaxed", iterations=200).bound
    assert 1.03 * one_end_at_a_time < both_ends <= cd.solve(problem, "search").objective


@pytest.mark.parametrize("program", ["auto", "pruned", "plain"])
def test_a_proof_without_memory_keeps_its_plan_and_bound(program):
    result = cd.solve(skewed(1, trucks=20, rows=2), "exact", memory=1e-5, program=program)
    assert (result.status, result.stop) == ("feasible", "memory") and 0 < result.gap < 0.5


def test_a_large_dock_gets_a_plan_and_a_gap_and_exact_refuses_it(work_clock):
    problem = cd.generate("rows_120x2")
    result = cd.solve(problem, time_limit=0.5)
    assert result.status == "feasible" and result.gap < 0.5
    with pytest.raises(NotApplicableError, match="exact takes 56 trucks"):
        cd.solve(problem, "exact")
    with pytest.raises(NotApplicableError, match="not the time to try all sets"):
        cd.bound(problem, "cuts", least_cuts="enumerated")


def test_a_seed_and_a_count_give_one_plan():
    problem = cd.generate("rows_40x3")
    first, second = (cd.solve(problem, "search", iterations=150, seed=3) for _ in range(2))
    assert first.solution == second.solution


def test_the_new_plan_is_mirrored_and_shifted_to_spare_moves():
    flows = np.diag([9, 9, 9, 9], 1)
    for start in ([7, 6, 5, 3, 4], [3, 4, 5, 7, 6]):
        for method in ("search", "exact"):
            result = cd.solve(cd.RowProblem(flows, 1), method, start=cd.RowPlan(start))
            assert result.objective == 36 and len(result.comparison.moves) == 2


@needs_data
def test_auto_proves_the_published_optima_up_to_twelve_trucks():
    known = published("rows_best_known").query("items <= 12 and rows in (2, 5)")
    assert len(known) == 64
    for row in known.itertuples():
        result = cd.solve(cd.read(row.instance, rows=row.rows))
        assert (result.status, result.objective) == ("optimal", row.best_known)
