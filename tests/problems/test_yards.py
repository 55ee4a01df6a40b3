"""Trucks with penalties of their own, types, rules and optional transfers, against exhaustive search."""

import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.api.checking.instances import awkward_problems, optimum_of
from crossdock.auto import trucks as auto
from crossdock.errors import NotApplicableError
from crossdock.experiments.published import published
from crossdock.formulations.trucks import admission
from crossdock.heuristics.trucks.search import search
from crossdock.job import Job, Parameters
from crossdock.problems.trucks.parts import independent_parts
from crossdock.relaxations.trucks import bound
from tests.support import needs_data
from tests.trucks import cost_of, plans, random_trucks, truck_plans, with_extras

TWO_DOCKS = [[0, 3], [3, 0]]


def drawn(seed):
    rng = np.random.default_rng(seed)
    problem = random_trucks(seed, trucks=5)
    return with_extras(rng, problem, rng.integers(0, 30, len(problem.trucks)))


def best_of(problem):
    return min(truck_plans(problem).costs, default=math.inf)


@pytest.mark.parametrize("seed", range(30))
def test_the_evaluator_and_every_method_agree_with_exhaustive_search(seed):
    problem = drawn(seed)
    for docks in list(plans(problem))[:: 1 + seed % 5]:
        verdict = problem.evaluate(cd.TruckPlan(docks))
        assert (verdict.cost if verdict.feasible else math.inf) == pytest.approx(cost_of(problem, docks))
    best = best_of(problem)
    for method in ("auto", "compact", "exact", "search", "fcfs", *(["ilp"] if seed % 3 == 0 else [])):
        result = cd.solve(problem, method)
        assert not any("was dropped" in note for note in result.notes), method
        if math.isinf(best):
            assert result.status == "infeasible"
        elif method in ("auto", "compact", "ilp"):
            assert (result.status, result.objective) == ("optimal", pytest.approx(best)), method
        else:
            assert (result.bound or 0) - 1e-9 <= best <= result.objective + 1e-9
            has_a_knapsack = problem.has_optional_transfers and problem.capacity < math.inf
            assert method == "fcfs" or has_a_knapsack or result.objective == pytest.approx(best), method


def test_spreading_holds_and_beats_the_cheapest_transfers():
    gains = 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        windows = np.sort(rng.choice(60, (5, 2), replace=False)) + np.array([0, 40])
        flows = [[i, j, 5, rng.integers(1, 9)] for i in range(5) for j in range(i) if rng.random() < 0.7]
        minutes = np.abs(np.subtract.outer(range(4), range(4)))
        problem = cd.TruckProblem(windows, flows, minutes, objective=["daquin", "gelareh"][seed % 2])
        result = cd.bound(problem, "spreading", iterations=20)
        assert result.notes == () and result.bound <= best_of(problem)
        gains += result.bound > cd.bound(problem, "spreading", iterations=0).bound + 0.1
    assert gains >= 3


@pytest.mark.parametrize("seed", range(6))
def test_the_rows_of_a_crowded_shift_give_the_same_optimum(seed, monkeypatch):
    problem = drawn(seed)
    expected = cd.solve(problem, "exact", upper="none")
    monkeypatch.setattr(admission, "_MOST_IN_CLIQUE_ROWS", 0)
    result = cd.solve(problem, "exact", upper="none")
    assert (result.status, result.bound) == (expected.status, pytest.approx(expected.bound))


@pytest.mark.parametrize("objective", ["daquin", "gelareh"])
def test_days_that_do_not_touch_are_proved_one_by_one(objective, monkeypatch):
    days = [random_trucks(seed, trucks=4, docks=2) for seed in (3, 5, 9)]
    windows, flows = [], []
    for number, day in enumerate(days):
        flows += (day.flows + np.array([len(windows), len(windows), 0, 0])).tolist()
        windows += (day.windows + 1440 * number).tolist()

    def shift(windows, flows):
        return cd.TruckProblem(windows, flows, TWO_DOCKS, capacity=9, objective=objective, truck_penalties=2)

    monkeypatch.setattr(auto, "_MOST_PLACES_FOR_A_PROOF", 8)
    monkeypatch.setattr(auto, "_FEWEST_TRUCKS_A_PART", 1)
    result = cd.solve(shift(windows, flows))
    best = sum(best_of(shift(day.windows, day.flows)) for day in days)
    assert (result.status, result.objective, result.details["steps"]) == (
        "optimal",
        pytest.approx(best),
        ["fcfs", "parts"],
    )
    assert all(point.objective is None or point.objective >= result.objective - 1e-9 for point in result.trace)


def test_a_shift_in_parts_stops_at_its_target():
    arrivals = np.arange(240) // 120 * 1000 + np.arange(240) % 120
    flows = [[truck, truck + 1, 5, 10] for truck in range(0, 240, 2)]
    minutes = np.abs(np.subtract.outer(range(15), range(15)))
    problem = cd.TruckProblem(np.column_stack([arrivals, arrivals + 20]), flows, minutes)
    result = cd.solve(problem, stop=cd.Stop(target=1e9))
    assert (result.stop, result.details["steps"]) == ("target", ["fcfs"])


def test_spreading_keeps_its_flows_if_there_is_no_room_for_its_mip(monkeypatch):
    def refuse(*_):
        raise NotApplicableError("too large")

    problem = cd.generate("120x20")
    whole, nothing = (cd.bound(problem, "spreading", iterations=rounds).bound for rounds in (5, 0))
    monkeypatch.setattr(bound, "admission_model", refuse)
    result = cd.bound(problem, "spreading", iterations=5)
    assert result.stop == "memory" and 0.8 * (whole - nothing) < result.bound <= whole


def test_check_method_knows_that_transfers_may_be_left_out():
    flows = [[0, 1, 4, 10], [1, 0, 4, 10]]
    assert optimum_of(cd.TruckProblem([[0, 9]] * 2, flows, 1 - np.eye(2), capacity=4, objective="gelareh")).cost == 41
    drawn = awkward_problems("trucks", 60, seed=0, with_rules=True)
    assert any(problem.ruled for problem in drawn) and any(problem.has_optional_transfers for problem in drawn)


def test_a_missing_type_is_empty_and_a_flow_to_itself_is_saved(tmp_path):
    problem = cd.TruckProblem([[0, 9]] * 2, [[0, 0, 2, 3]], [[0]], truck_types=[math.nan, "dry"])
    assert problem.truck_types == ("", "dry")
    for name in ("shift.json", "shift.cd"):
        cd.write(cd.TruckProblem(problem.windows, problem.given_flows, [[0]]), tmp_path / name)
        assert cd.check(cd.read(tmp_path / name, objective="gelareh"), {"docks": [None, 0]}).cost == 6


def test_freight_that_waits_through_a_lull_joins_two_parts():
    windows = [[0, 10], [10, 20], [30, 40]]
    assert len(independent_parts(cd.TruckProblem(windows, [], TWO_DOCKS))) == 3
    assert len(independent_parts(cd.TruckProblem(windows, [[0, 2, 1, 1]], TWO_DOCKS))) == 1


def test_many_appointments_are_proved_and_the_peak_is_named():
    rng = np.random.default_rng(0)
    arrivals = rng.integers(0, 1440, 2000)
    windows = np.column_stack([arrivals, arrivals + rng.integers(20, 120, 2000)])
    result = cd.solve(cd.TruckProblem(windows, [], np.zeros((80, 80))))
    free_from = np.zeros(80)  # the classic greedy rule: by departure, each truck takes the dock that was freed last
    turned_away = 0
    for arrival, departure in windows[np.argsort(windows[:, 1])]:
        if free_from.min() <= arrival:
            free_from[np.where(free_from <= arrival, free_from, -1).argmax()] = departure
        else:
            turned_away += 1
    assert (result.status, result.objective) == ("optimal", turned_away) and turned_away > 100
    peak = max(((windows[:, 0] <= time) & (time < windows[:, 1])).sum() for time in arrivals)
    assert f"{peak} docks would serve everyone, and the yard has 80" in result.notes[-1]


def test_gelareh_s_transfer_must_end_before_the_departure_and_may_be_left_out():
    numbers = [[10, 20], [0, 13]], [[0, 1, 2, 50], [1, 0, 2, 50]], TWO_DOCKS
    assert cd.solve(cd.TruckProblem(*numbers)).objective == 6
    assert cd.solve(cd.TruckProblem(*numbers, objective="gelareh")).parts == {"transfers": 3, "penalties": 100}
    with pytest.raises(cd.InputError, match="only --objective gelareh allows"):
        cd.check(cd.TruckProblem(*numbers), cd.TransferPlan([0, 1], [(0, 1)]))


def test_fixed_trucks_that_clash_make_a_shift_infeasible():
    rules = [cd.DockRule(0, 1, "fixed"), cd.DockRule(1, 1, "fixed")]
    problem = cd.TruckProblem([[0, 9], [5, 20]], [], TWO_DOCKS, rules=rules)
    assert search(problem, Job(), Parameters()).plan is None  # as the guard on claims calls it
    result = cd.solve(problem)
    assert result.status == "infeasible" and "truck 1 arrives at 0:05 at dock 1, taken by 0" in result.notes[0]


@pytest.mark.parametrize("extra", [{"objective": "gelareh"}, {"truck_types": ["a"], "dock_types": ["a", "b"]}])
def test_the_paper_s_searches_refuse_what_they_do_not_know(extra):
    with pytest.raises(cd.InputError, match="gvns does not honour"):
        cd.solve(cd.TruckProblem([[0, 9]], [], TWO_DOCKS, **extra), "gvns")


def test_the_paper_s_searches_count_the_trucks_penalties():
    problem = cd.TruckProblem([[0, 9]] * 3, [], TWO_DOCKS, truck_penalties=[1, 7, 5])
    result = cd.solve(problem, "gvns")
    assert (result.objective, result.details["walk_cost"]) == (1, 1)


@needs_data
def test_gelareh_s_published_optima_and_the_one_that_a_plan_beats():
    optima = published("trucks_gelareh").set_index("instance")["optimum"]
    for name in ("data_10_3_0", "data_12_4_0", "data_12_4_1"):  # the last has a flow from a truck to itself
        assert cd.solve(cd.read(name, objective="gelareh")).objective == optima[name]
    problem = cd.read("gelareh_10_3_3")
    assert cost_of(problem, cd.solve(problem).solution.docks) == optima["data_10_3_3"] - 1
