import json
from pathlib import Path

import numpy as np
import pytest

import crossdock as cd
from crossdock.methods import BOUNDS
from tests.support import optimum

PROBLEM = cd.generate("6x3S20")


def test_the_default_set_has_every_bound_with_its_gap():
    table = cd.gaps(PROBLEM).set_index("name")
    assert set(table.index) == {*BOUNDS, "lp:M20", "lp:M21"} - {"nearest"}
    assert (table["upper"] == optimum(PROBLEM)).all()
    np.testing.assert_allclose(table["gap"], 1 - table["bound"] / table["upper"], atol=1e-12)
    assert table["bound"]["lp:M20"] == pytest.approx(8 * PROBLEM.total_flow)
    assert table["bound"]["lp:M20"] < table["bound"]["lp:M21"] < table["bound"]["lagrangian"] <= optimum(PROBLEM)


def test_the_default_set_fits_itself_to_the_instance_and_says_what_it_left_out(work_clock):
    table = cd.gaps(cd.generate("50x10S30"), time_limit=1)
    assert table["name"].tolist() == ["assignment", "spectral", "cuts", "decomposition"]
    assert {"semidefinite", "lagrangian"} < set(table.attrs["left_out"])
    assert "would take about" in table.attrs["left_out"]["lp:M21"]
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
