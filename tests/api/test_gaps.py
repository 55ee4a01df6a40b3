import json
import math
from pathlib import Path

import numpy as np
import pytest

import crossdock as cd
from crossdock.methods import BOUNDS
from tests.support import optimum

PROBLEM = cd.generate("6x3S20")
FIRST = ["lp:M20", "lp:M21", "lagrangian", "lagrangian(relaxation=knapsacks)"]


def test_the_default_set_has_every_bound_with_its_gap():
    table = cd.gaps(PROBLEM).set_index("name")
    assert list(table.index[:4]) == FIRST and set(table.index) == {*BOUNDS, *FIRST} - {"nearest"}
    assert (table["upper_is"] == "optimum").all()
    assert (table["upper"] == optimum(PROBLEM)).all()
    np.testing.assert_allclose(table["gap"], 1 - table["bound"] / table["upper"], atol=1e-12)
    assert table["bound"]["lp:M20"] == pytest.approx(8 * PROBLEM.total_flow)
    assert table["bound"]["lp:M20"] < table["bound"]["lp:M21"] < table["bound"]["lagrangian"] <= optimum(PROBLEM)


def test_the_default_set_fits_itself_to_the_instance_and_says_what_it_left_out(work_clock):
    problem = cd.generate("50x10S30")
    table = cd.gaps(problem, time_limit=1)
    assert table["name"].tolist() == [*FIRST, "assignment", "spectral", "cuts", "decomposition"]
    assert (table["bound"] >= 8 * problem.total_flow - 1e-6).all() and (table["upper_is"] == "best found").all()
    assert "would take about" in table.attrs["left_out"]["semidefinite"]
    round_dock = cd.DoorProblem(PROBLEM.flows, 9 - np.eye(3), PROBLEM.inbound_capacity, PROBLEM.outbound_capacity)
    assert "I-shaped" in cd.gaps(round_dock, time_limit=1).attrs["left_out"]["cuts"]
    (declined,) = cd.gaps(round_dock, ["cuts"], upper=1e6).itertuples()
    assert declined.stop == "declined" and np.isnan(declined.bound)


def test_inequalities_report_their_rows_and_the_gap_that_they_close():
    plain = cd.gaps(PROBLEM, ["lp:M20", "lp:M301"])
    (row,) = cd.gaps(PROBLEM, ["lp:M20"], inequalities="lifted_capacities").itertuples()
    assert (row.rows_added, row.bound_without, row.bound) == pytest.approx((3 * 3 * 12, *plain["bound"]))
    assert row.gap_closed == pytest.approx(1 - plain["gap"][1] / plain["gap"][0])


def test_a_bound_above_the_upper_bound_is_flagged():
    def wishful(model, problem):
        yield model.cost.expr >= optimum(problem) + 5

    assert "invalid" in cd.gaps(PROBLEM, ["lp:M20"], inequalities=[wishful])["note"][0]
    assert "no plan is so cheap" in cd.gaps(PROBLEM, ["lp:M20"], upper=10)["note"][0]


def test_the_command_prints_json_alone(cli):
    Path("cuts.py").write_text("def loud(model, problem):\n    print('hello')\n    yield model.x[0, 0] <= 1\n")
    arguments = ["--bounds", "lp:m20,spectral", "--upper", 9000, "--inequalities", "cuts.py:loud", "--json"]
    code, out, _ = cli("gaps", PROBLEM.name, *arguments)
    rows = json.loads(out)
    assert code == 0 and [(row["name"], row["upper"], row["rows_added"]) for row in rows] == [
        ("lp:M20", 9000, 1),
        ("spectral", 9000, None),
    ]
    assert {"name", "bound", "upper", "gap", "seconds"} <= set(rows[0])
    assert cli("gaps", PROBLEM.name, "--bounds", "lp:Q")[0] == 2
    cd.write(cd.DoorProblem([[210]], [[1]], 159, 300), "dock.json")
    code, out, _ = cli("gaps", "dock.json")
    assert code == 1 and "origin 0 holds 210" in out


def test_an_lp_or_a_lagrangian_that_is_declined_keeps_its_row(monkeypatch):
    monkeypatch.setattr("crossdock.machine.memory.available_bytes", lambda: 0)
    table = cd.gaps(PROBLEM, time_limit=5).set_index("name")
    assert list(table["stop"][FIRST]) == ["solved", "solved", "declined", "declined"]


def test_the_lagrangian_takes_over_the_duals_of_the_lp_before_it():
    lp, lagrangian = cd.gaps(cd.generate("14x6S20"), "lp:M21,lagrangian(iterations=0)", upper=1e6).itertuples()
    assert lagrangian.bound == lp.bound and "duals of lp:M21" in lagrangian.note


def test_only_a_cost_that_is_proved_for_this_instance_is_called_the_optimum():
    def standing(upper):
        return cd.gaps(PROBLEM, ["assignment"], upper=upper)["upper_is"][0]

    poor = cd.DoorPlan([2, 0, 1, 1, 1, 2], [2, 0, 1, 0, 0, 1])
    within_two_moves, of_another = cd.solve(PROBLEM, start=poor, max_moves=2), cd.solve(cd.generate("6x3S20", seed=5))
    assert within_two_moves.status == of_another.status == "optimal"
    assert [standing(upper) for upper in (within_two_moves, of_another, optimum(PROBLEM) + 1, 10)] == ["given"] * 4
    assert standing(optimum(PROBLEM)) == standing(cd.solve(PROBLEM)) == "optimum"


def test_without_a_time_limit_no_hopeless_proof_is_begun():
    assert cd.gaps(cd.generate("40x10S20"), ["nearest"], time_limit=math.inf)["upper_is"][0] == "best found"


def test_a_redundant_row_is_not_credited_with_the_tolerance_of_a_rough_lp():
    def redundant(model, problem):
        yield model.x[0, 0] + model.x[0, 1] <= 1

    (row,) = cd.gaps(cd.generate("14x6S20"), ["lp:M11p"], inequalities=redundant).itertuples()
    assert row.bound > row.bound_without and row.gap_closed == pytest.approx(0, abs=2e-4)


def test_the_screen_and_latex_say_what_the_upper_bound_is_and_what_was_left_out(cli):
    round_dock = cd.DoorProblem(PROBLEM.flows, 9 - np.eye(3), PROBLEM.inbound_capacity, PROBLEM.outbound_capacity)
    cd.write(round_dock, "round.json")
    code, out, _ = cli("gaps", "round.json", "--out", "gaps.tex", "--set", "iterations=5")
    for text in (out, Path("gaps.tex").read_text()):
        assert code == 0 and "is the proved optimum" in text and "Left out cuts" in text
