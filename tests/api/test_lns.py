import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.formulations import build
from tests import variants
from tests.moves import draw_today, within
from tests.soak import instances
from tests.support import door_plans, limited


@pytest.mark.parametrize("seed", range(24))
def test_a_restriction_has_just_the_whole_plans_that_it_frees_at_their_costs(seed):
    rng = np.random.default_rng(seed)
    flows = rng.integers(0, 9, (4, 3)) + np.eye(4, 3)
    dock = cd.DoorProblem(flows, rng.integers(1, 9, (3, 3)), 0.7 * flows.sum(), 0.8 * flows.sum())
    dock = variants.remade(dock, **instances._rules(rng, dock)) if seed % 3 == 0 else dock
    problem, plans = variants.drawn(rng, dock) if seed % 2 else (dock, door_plans(dock))
    plain = door_plans(problem.plain)
    if seed % 4 == 0 and plain.costs:
        loose, today = draw_today(rng, problem, plans)
        problem, plain = limited(problem, today, 3, loose), within(plain, loose, 3)
        plans = plain
    if not plain.costs:
        return
    plan = plain.plan(rng.integers(len(plain.costs)))
    small = cd.restrict(problem, plan, {"origins": [0, 2, 3], "outbound_doors": [0, 2]})
    assert small.whole_plan(small.start) == plan

    def is_freed(inbound, outbound):
        at_door_one = [door == 1 for door in outbound] == [door == 1 for door in plan.outbound]
        return inbound[1] == plan.inbound[1] and at_door_one

    found = {}
    for inbound in np.ndindex(*[small.inbound.doors] * small.inbound.trucks):
        for outbound in np.ndindex(*[small.outbound.doors] * small.outbound.trucks):
            verdict = small.evaluate(own := cd.DoorPlan(inbound, outbound))
            if verdict.feasible:
                found[small.whole_plan(own)] = verdict.cost
    expected = plans.where(is_freed)
    assert len(found) == len(expected.costs)
    assert list(found.values()) == pytest.approx([expected.cost_of(whole) for whole in found])
    for method in ("M30", "auto") if seed % 2 else ("M20", "exact"):
        result = cd.solve(small, method)
        assert result.objective == pytest.approx(min(expected.costs, default=None))
        assert result.status == ("optimal" if found else "infeasible")


def test_a_window_of_three_doors_is_a_small_model():
    problem = cd.generate("20x10S30")
    plan = cd.solve(problem, "pts1", iterations=2_000)
    small = cd.restrict(problem, plan, {"inbound_doors": [3, 4, 5], "outbound_doors": [3, 4, 5]})
    assert build(small, "M20").nvariables() < 1_000
    assert cd.vary(small, "balanced").whole_plan(small.start) == plan.solution


@pytest.mark.parametrize(
    ("free", "cause"),
    [([0, 1], "must be a mapping"), ({"inbound": [0]}, "inbound_doors"), ({"origins": [9]}, "from 0 to 4")],
)
def test_a_wrong_choice_of_trucks_is_named(free, cause):
    problem = cd.generate("5x3S30")
    with pytest.raises(cd.InputError, match=cause):
        cd.restrict(problem, cd.solve(problem), free)


def test_trucks_that_stay_must_fit():
    with pytest.raises(cd.InputError, match="without the free trucks, inbound door 0 holds"):
        cd.restrict(cd.generate("5x3S30"), cd.DoorPlan([0] * 5, [0] * 5), {"origins": [0]})


@pytest.mark.quick
def test_the_steps_improve_a_plan_and_a_seed_repeats_them():
    problem = cd.generate("24x6S20")
    start = cd.solve(problem, "pts1", iterations=1)
    first, second = (cd.solve(problem, "lns", start=start, iterations=25) for _ in range(2))
    assert first.solution == second.solution and first.objective < start.objective
    assert (first.stop, first.bound, first.details["iterations"]) == ("iterations", None, 25)
    assert min(point.objective for point in first.trace) == first.objective


@pytest.mark.parametrize("model", ["M20", "M30"])
def test_a_start_that_breaks_a_variant_is_mended(model):
    dock = cd.generate("16x4S40")
    problem, start = cd.vary(dock, "balanced"), cd.solve(dock, "search", iterations=500)
    result = cd.solve(problem, "lns", start=start, model=model, iterations=20)
    assert result.comparison.violations and "had to be mended" in result.notes[0] and result.details["starts"] == 1
    assert cd.check(problem, result).feasible and result.objective < 1.1 * start.objective


def test_it_proves_a_dock_that_has_become_one_small_problem():
    problem = cd.generate("5x3S30")
    assert cd.solve(problem, "lns").status == "optimal"
    assert cd.solve(cd.vary(problem, "balanced", spread=0), "lns").status == "infeasible"
    assert math.isfinite(cd.solve(problem, "lns", solver="scip").bound)
