"""What was not computed has no value, and a run that a limit ended says so. The clock here moves only when told to."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import crossdock as cd
from crossdock import monitor
from crossdock.formulations.cutting import growing_lp
from crossdock.methods import FAMILIES
from crossdock.relaxations.doors import measures
from crossdock.relaxations.doors.cuts import bound as cuts
from crossdock.relaxations.trucks.routing import Routing
from tests.support import needs_data

PROBLEM = cd.generate("6x3S20")
HOUR = 3600.0


@pytest.fixture
def spend(monkeypatch):
    """A function that moves the clock of all runs on by so many seconds."""
    spent = []
    monkeypatch.setattr(monitor, "_time_without_compiling", lambda: math.fsum(spent))
    return spent.append


def lifted(model, problem, lp):
    return FAMILIES["lifted_capacities"](model, problem)


def cut_short_after(monkeypatch, solves):
    """After so many solves, each LP ends as one does that runs out of time: its duals prove zero."""
    real, left = growing_lp.solve_matrix, iter(range(solves))

    def solve_matrix(*arguments, **settings):
        run = real(*arguments, **settings)
        return run if next(left, None) is not None else replace(run, stop="time", bound=0.0)

    monkeypatch.setattr(growing_lp, "solve_matrix", solve_matrix)


def cover_products(model, problem, lp):
    inbound, outbound = problem.sides
    for side, z, other, variables in (
        (inbound, lp.z, lp.y, model.y),
        (outbound, lp.z.transpose(2, 3, 0, 1), lp.x, model.x),
    ):
        for door, limit in enumerate(side.limit):
            for cover in (list(own) for size in (2, 3) for own in combinations(range(side.trucks), size)):
                volumes = side.volumes[cover]
                if not volumes.sum() > limit >= volumes.sum() - volumes.min():
                    continue
                for far in map(tuple, np.argwhere(z[cover, door].sum(0) > (len(cover) - 1) * other + 1e-4).tolist()):
                    paths = [(truck, door, *far) if side is inbound else (*far, truck, door) for truck in cover]
                    yield sum(model.z[path] for path in paths) <= (len(cover) - 1) * variables[far]


@needs_data
def test_slow_separation_leaves_the_lps_without_the_rows_their_values(spend):
    def slow(model, problem, lp):
        spend(HOUR)
        return cover_products(model, problem, lp)

    problem = cd.read("SetA_8x4S5")
    m20, m21 = cd.gaps(problem, "lp:M20,lp:M21", upper=5174, inequalities=slow, time_limit=9 * HOUR).itertuples()
    assert (m20.stop, m20.bound_without, m20.gap_closed) == ("time", pytest.approx(4824), pytest.approx(0.69, abs=0.01))
    assert m21.bound_without == pytest.approx(cd.bound(problem, "lp:M21").bound)


@pytest.mark.parametrize("inequalities", [(), "conflicts", lifted])
def test_an_lp_that_was_not_solved_has_no_value_and_no_gap(monkeypatch, inequalities):
    cut_short_after(monkeypatch, 0)
    result = cd.bound(PROBLEM, "lp:M21", inequalities=inequalities)
    assert (result.stop, result.bound, result.bounds_over_time) == ("time", None, [])
    table = cd.gaps(PROBLEM, "lp:M21", upper=2000, inequalities=inequalities)
    assert table.drop(columns=["name", "upper", "seconds", "stop", "note", "upper_is"]).isna().all(axis=None)


def test_solve_lp_has_no_value_either(monkeypatch):
    assert (cd.solve_lp(cd.generate("8x4S5"), "M21", time_limit=0).bound) is None
    cut_short_after(monkeypatch, 2)
    lp = cd.solve_lp(PROBLEM, inequalities=lifted)
    assert (lp.stop, lp.bound, lp.values) == ("time", None, {})


def test_the_value_and_the_rows_are_those_of_the_last_lp_that_was_solved(monkeypatch, spend):
    one_round = cd.bound(PROBLEM, "lp:M20", inequalities=lifted, rounds=1)
    cut_short_after(monkeypatch, 2)
    result = cd.bound(PROBLEM, "lp:M20", inequalities=lifted)
    assert (result.stop, result.bound, result.details) == ("time", one_round.bound, one_round.details)


def test_the_plain_lp_does_not_stand_in_for_one_with_rows(monkeypatch):
    cut_short_after(monkeypatch, 2)
    (row,) = cd.gaps(PROBLEM, "lp:M20", upper=2000, inequalities=lifted).itertuples()
    assert row.bound_without == pytest.approx(1680) and np.isnan([row.bound, row.gap, row.gap_closed]).all()


def test_the_command_leaves_the_cells_empty_and_fails(monkeypatch, cli):
    cut_short_after(monkeypatch, 0)
    code, out, _ = cli("gaps", PROBLEM.name, "--bounds", "lp:M21", "--upper", 2000)
    assert code == 1 and "%" not in out and "the LP was not solved" in out


def test_no_share_is_closed_against_a_bound_that_was_cut_short(spend):
    def slow_without_the_rows(multipliers, solved):
        if not calls:
            spend(HOUR / 2)
        calls.append(solved.iteration)
        return multipliers

    calls = []
    choice = {"model": "M20", "dualise": "door_capacity", "update": slow_without_the_rows, "iterations": 2}
    asked = ("lagrangian", choice)
    (row,) = cd.gaps(PROBLEM, asked, upper=2000, inequalities="lifted_capacities", time_limit=HOUR).itertuples()
    assert row.bound > 1680 and np.isnan(row.gap_closed) and "without the inequalities did not finish" in row.note


def test_no_gap_is_measured_to_an_upper_bound_below_the_bound():
    (row,) = cd.gaps(PROBLEM, "lp:M20", upper=1690, inequalities="lifted_capacities").itertuples()
    assert row.bound > 1690 and np.isnan([row.gap, row.gap_closed]).all()


def test_a_limit_on_rounds_is_named_only_if_rows_are_left():
    whole = cd.bound(PROBLEM, "lp:M20", inequalities=lifted)
    needed = whole.details["rounds"]
    stops = [cd.bound(PROBLEM, "lp:M20", inequalities=lifted, rounds=n).stop for n in (0, needed - 1, needed)]
    assert [whole.stop, *stops] == ["solved", "rounds", "rounds", "solved"]
    assert cd.gaps(PROBLEM, "lp:M20(rounds=1)", upper=2000, inequalities=lifted)["stop"][0] == "rounds"
    lp = cd.solve_lp(PROBLEM, inequalities=lifted, rounds=1)
    assert lp.stop == "rounds" and lp.values and 1680 < lp.bound < whole.bound
    mip = cd.solve(PROBLEM, "M20", inequalities=lifted, rounds=1)
    assert (mip.status, mip.details["separation_stop"]) == ("optimal", "rounds")


def test_time_that_ends_between_two_rounds_is_named(monkeypatch, spend):
    real = growing_lp.solve_matrix
    monkeypatch.setattr(growing_lp, "solve_matrix", lambda *given, **more: (real(*given, **more), spend(HOUR))[0])
    result = cd.bound(PROBLEM, "lp:M20", inequalities=lifted, time_limit=1.5 * HOUR)
    assert (result.stop, result.details["rounds"]) == ("time", 1) and result.bound > 1680


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        ("semidefinite", {"time_limit": 0}),
        ("semidefinite", {"iterations": 0}),
        ("lagrangian", {"time_limit": 0}),
        ("lagrangian", {"iterations": 0, "multipliers": "zero"}),
    ],
)
def test_a_bound_that_had_no_time_or_no_iterations_says_so(name, limit):
    result = cd.bound(PROBLEM, name, **limit)
    assert result.stop == ("time" if "time_limit" in limit else "iterations")


def test_a_check_of_a_bound_that_had_no_time_says_so():
    assert "A limit stopped it on 1" in str(cd.check_method("semidefinite", instances=[PROBLEM], time_limit=0))


@pytest.mark.parametrize("name", ["assignment", "nearest", "decomposition", "semidefinite"])
def test_a_bound_with_a_step_that_ran_out_of_its_share_is_not_solved(monkeypatch, spend, name):
    problem = cd.generate("5x3S10")
    assert cd.bound(problem, name, time_limit=HOUR).stop == "solved"
    real = measures.packing_weights
    monkeypatch.setattr(measures, "packing_weights", lambda side, job: spend(job.seconds_left + 1) or real(side, job))
    result = cd.bound(problem, name, time_limit=HOUR)
    assert result.stop == "time" and result.seconds < HOUR


def test_least_cuts_on_a_grid_that_haste_made_coarse_are_not_solved(monkeypatch, spend):
    assert cd.bound(PROBLEM, "cuts").stop == cd.bound(PROBLEM, "lp:M20", inequalities="least_cuts").stop == "solved"
    monkeypatch.setattr(cuts, "_CELLS_A_SECOND", 1000)
    assert cd.bound(PROBLEM, "cuts").stop == cd.bound(PROBLEM, "lp:M20", inequalities="least_cuts").stop == "time"


def test_spreading_names_the_limit_that_ended_its_routing(monkeypatch, spend):
    shift = cd.generate("12x4")
    assert cd.bound(shift, "spreading", iterations=2).stop == "iterations"
    real = Routing.reroute
    monkeypatch.setattr(Routing, "reroute", lambda *arguments: spend(0.8 * HOUR) or real(*arguments))
    assert cd.bound(shift, "spreading", time_limit=HOUR).stop == "time"


def test_an_ascent_that_only_a_low_upper_bound_ended_is_not_solved():
    assert cd.bound(PROBLEM, "lagrangian", upper=10).stop == "target"
