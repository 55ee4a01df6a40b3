"""A type checker knows what `import crossdock as cd` offers, although its names are loaded on first use."""

import subprocess
import sys
from pathlib import Path

import pytest

import crossdock as cd

ROOT = Path(__file__).parents[2]

# An ignore that is not needed is an error too, so each one asserts that the checker complains.
SCRIPT = """
from typing import assert_type

import crossdock as cd
from crossdock.problems.base import Evaluation, Plan, Problem
from crossdock.problems.routing.timetable import Timetable


def use(doors: cd.DoorProblem, trucks: cd.TruckProblem, routing: cd.RoutingProblem, any_kind: Problem) -> None:
    assert_type(cd.solve(doors), cd.Result[cd.DoorPlan])
    assert_type(cd.solve(doors, "pts1", tabu_size=5).solution, cd.DoorPlan | None)
    assert_type(cd.solve(trucks).solution, cd.TruckPlan | None)
    assert_type(cd.solve(routing, start=cd.solve(routing)).solution, cd.RoutingPlan | None)
    assert_type(cd.solve(any_kind).solution, Plan | None)
    assert_type(cd.bound(doors, "cuts").bound, float | None)
    assert_type(cd.check(doors, "plan.csv"), Evaluation)
    assert_type(cd.check(routing, cd.solve(routing)), Timetable)
    results: list[cd.Result] = [cd.solve(doors), cd.solve(trucks)]
    generated: cd.TruckProblem = cd.generate("12x4")

    wrong_kind: cd.Result[cd.TruckPlan] = cd.solve(doors)  # type: ignore[arg-type]
    cd.solve("dock.txt")  # type: ignore[arg-type]
    cd.slove(doors)  # type: ignore[attr-defined]
"""


def test_a_type_checker_knows_every_name_and_the_plan_of_each_problem(tmp_path):
    pytest.importorskip("mypy")
    script = tmp_path / "script.py"
    script.write_text(SCRIPT + "".join(f"cd.{name}\n" for name in cd.__all__))
    checked = subprocess.run([sys.executable, "-m", "mypy", script], cwd=ROOT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_a_result_s_type_can_be_written_at_run_time():
    assert cd.Result[cd.DoorPlan].__origin__ is cd.Result
