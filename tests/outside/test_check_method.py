"""`check_method` passes right ideas and catches wrong ones."""

import numpy as np
import pytest

import crossdock as cd
from crossdock.api.checking.instances import awkward_problems, optimum_of
from crossdock.formulations import FORMULATIONS
from tests.routing import routing_optimum
from tests.support import optimum
from tests.trucks import truck_optimum


@pytest.mark.parametrize(
    ("kind", "oracle"), [("doors", optimum), ("trucks", truck_optimum), ("routing", routing_optimum)]
)
def test_its_exhaustive_search_agrees_with_the_tests_own(kind, oracle):
    for problem in awkward_problems(kind, 25, 0, with_rules=True):
        assert optimum_of(problem).cost == pytest.approx(oracle(problem))


@pytest.mark.parametrize(
    "name", ["mine.py:KB", "lp:mine.py:KB", "mine.py:restarts", "mine.py:shortest", "nearest", "M20"]
)
def test_a_right_method_is_valid(mine, name):
    checked = cd.check_method(name, instances=12)
    assert (checked.verdict, checked.counterexample, checked.instances) == ("valid", None, 12)
    assert checked.optimal == 12 if name in ("mine.py:KB", "M20") else checked.answered > 6


@pytest.mark.parametrize(
    ("name", "right", "wrong", "reason"),
    [
        ("KB", "distances[i].max()", "distances[i].min()", "the model's optimum is"),
        ("KB", ">= carried", ">= 0.99 * carried", "the model prices the plan below at"),
        ("KB", ", blocks.door_capacity", "", "the model allows the plan below, in which"),
        ("KB", "blocks.one_door_each, ", "", "0 doors"),
        ("restarts", "room[doors[truck]] -= side.volumes[truck]", "pass", "and has room for"),
        ("shortest", "distances.min()", "distances.min(axis=1).mean()", "its bound is"),
        ("shortest", "distances.min()", "distances.min() + 0 / (problem.inbound.doors - 3)", "ZeroDivisionError"),
    ],
)
def test_a_wrong_method_is_caught_and_its_counterexample_can_be_solved(mine, cli, name, right, wrong, reason):
    assert right in mine.read_text()
    mine.write_text(mine.read_text().replace(right, wrong))
    code, out, _ = cli("check-method", f"mine.py:{name}")
    assert code == 1 and out.startswith("invalid") and reason in out
    assert sum(cd.read("counterexample.json").shape) <= 10
    assert cli("solve", "counterexample.json")[0] == 0


def test_breaking_a_symmetry_keeps_an_optimum():
    def first_half(model, problem):
        model.x[0, 1].setub(0)

    docks = [cd.generate("4x2S90", seed) for seed in range(4)]
    checked = cd.check_method(cd.Formulation(*FORMULATIONS["M20"], first_half), instances=docks)
    assert checked.verdict == "keeps-an-optimum" and checked.counterexample.plan.inbound[0] == 1


def test_the_other_problems_are_checked_too():
    crowded = cd.heuristic(problem="trucks")(lambda problem, job: cd.TruckPlan([0] * len(problem.trucks)))
    assert cd.check_method(crowded).verdict == "invalid"
    assert cd.check_method(
        cd.lower_bound(lambda problem, job: problem.links.penalty.min()), problem="trucks"
    ).counterexample
    two_trucks = cd.lower_bound(lambda problem, job: 2 * problem.truck_cost)
    assert cd.check_method(two_trucks, problem="routing", instances=15).verdict == "valid"


def test_a_method_that_never_answers_or_always_fails_is_not_called_valid():
    with pytest.raises(cd.InputError, match="nothing was tested"):
        cd.check_method(cd.heuristic(lambda problem, job: None), instances=3)
    with pytest.raises(cd.InputError, match=r"test_check_method\.py, line \d+, in <lambda>: AttributeError"):
        cd.check_method(cd.lower_bound(lambda problem, job: np.nothing), instances=3)
    with pytest.raises(cd.InputError, match="too many"):
        cd.check_method("fcfs", instances=[cd.generate("30x4")])


def test_a_late_fault_in_a_bound_is_found_or_the_verdict_says_that_it_was_cut_short(still_clock):
    late = cd.lower_bound(lambda problem, job: iter([0] * 300 + [1e9]))
    dock = cd.generate("4x2S30")
    assert cd.check_method(late, instances=dock, time_limit=60).verdict == "invalid"
    assert "A limit stopped it on 1" in str(cd.check_method(late, instances=dock, iterations=10))
