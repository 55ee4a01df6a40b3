"""A user's heuristic or bound gets the evaluator, the stop rules, seeds, the trace and Ctrl-C."""

import itertools
import json
import math
import pickle
import random
import signal
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import crossdock as cd
from crossdock.scripts.references import load
from tests.clock import hearing_ctrl_c

PROBLEM = cd.DoorProblem([[1], [1]], [[1], [2], [3], [4]], 1, 2)
PLANS = {cost: cd.DoorPlan(doors, [0]) for cost, doors in {7: [2, 3], 5: [1, 2], 4: [0, 2], 3: [0, 1]}.items()}
OVERLOADED = cd.DoorPlan([0, 0], [0])


@cd.heuristic
def falling(problem, job):
    yield from (PLANS[7], PLANS[5], PLANS[7], None, PLANS[4], PLANS[3])
    yield from itertools.repeat(None)


@pytest.mark.parametrize(
    ("stop", "rule", "cost", "iterations"),
    [
        (cd.Stop(iterations=3), "iterations", 5, 3),
        (cd.Stop(no_improvement=2), "no_improvement", 5, 4),
        (cd.Stop(target=4), "target", 4, 5),
        (cd.Stop(seconds=0), "time", 7, 1),
    ],
)
def test_each_stop_rule_ends_it_at_a_yield(stop, rule, cost, iterations):
    result = cd.solve(PROBLEM, falling, stop=stop)
    assert (result.stop, result.objective, result.details["iterations"]) == (rule, cost, iterations)
    assert [point.objective for point in result.trace] == [each for each in PLANS if each >= cost]


def test_a_generator_without_an_end_or_a_limit_gets_the_default_time(monkeypatch):
    monkeypatch.setattr("crossdock.api.users_function.DEFAULT_SECONDS", 0.05)
    assert cd.solve(PROBLEM, falling).stop == "time"


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_keeps_the_best_plan(presses):
    @cd.heuristic
    def interrupted(problem, job):
        yield PLANS[5]
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        yield PLANS[7]
        yield PLANS[3]

    with hearing_ctrl_c():
        result = cd.solve(PROBLEM, interrupted)
    assert (result.stop, result.objective) == ("interrupted", 5)


def test_an_infeasible_plan_is_dropped_with_a_note():
    result = cd.solve(PROBLEM, cd.heuristic(lambda problem, job: iter([PLANS[4], OVERLOADED, OVERLOADED])))
    assert (result.status, result.objective) == ("feasible", 4)
    assert result.notes == (
        "2 plans were dropped as infeasible; in the first, inbound door 0 holds 2 and has room for 1",
    )
    result = cd.solve(PROBLEM, "M20", start=cd.heuristic(lambda problem, job: OVERLOADED))
    assert result.objective == 3 and result.notes[0].startswith("the start found no plan; a plan was dropped")


def test_the_seed_decides_every_source_of_random_numbers_and_leaves_the_caller_s_alone():
    drawn = []
    draw = cd.heuristic(lambda problem, job: drawn.append((job.rng.random(), random.random(), np.random.rand())))
    state = random.getstate()
    for seed in (1, 1, 2):
        cd.solve(PROBLEM, draw, seed=seed)
    assert drawn[0] == drawn[1] and not set(drawn[0]) & set(drawn[2]) and random.getstate() == state


def test_it_is_given_a_start_and_is_one():
    seen = []
    result = cd.solve(PROBLEM, cd.heuristic(lambda problem, job: seen.append(job.start)), start=PLANS[5])
    assert seen == [PLANS[5]] and result.objective == 5
    result = cd.solve(PROBLEM, "M20", start=cd.heuristic(lambda problem, job: dict(PLANS[4])))
    assert result.details["start_objective"] == 4


def test_its_arguments_are_checked_parameters_and_it_can_still_be_called(mine, cli):
    code, out, _ = cli("solve", "Gen_5x2S90", "--method", "mine.py:restarts", "--set", "tries=3", "--json")
    assert code == 0 and json.loads(out)["details"]["iterations"] == 3
    for settings, message in (({"tries": "many"}, "tries: input should be"), ({"trys": 1}, "its parameters: tries")):
        with pytest.raises(cd.InputError, match=message):
            cd.solve(PROBLEM, "mine.py:restarts", **settings)
    assert load("mine.py:shortest")(PROBLEM, None) == 2


def test_heuristics_and_bounds_work_for_trucks_and_routing(still_clock):
    nobody = cd.heuristic(problem="trucks")(lambda problem, job: cd.TruckPlan([None] * len(problem.trucks)))
    shift, routes = cd.generate("5x2"), cd.generate("small_2x2P1")
    assert cd.solve(shift, nobody).objective == shift.links.penalty.sum()
    assert cd.solve(routes, cd.heuristic(lambda problem, job: cd.RoutingPlan([[0, 1]], [[1, 0]]))).status == "feasible"
    two_trucks = cd.lower_bound(lambda problem, job: 2 * problem.truck_cost)
    (row,) = cd.gaps(routes, two_trucks, time_limit=1).itertuples()
    assert row.bound == 2000 and row.gap == pytest.approx(1 - 2000 / cd.solve(routes).objective)
    with pytest.raises(cd.InputError, match="is for trucks, and this is a problem of routing"):
        cd.solve(routes, nobody)


def test_the_highest_bound_counts_and_says_what_it_rests_on():
    @cd.lower_bound
    def rising(problem, job):
        yield from (1, np.float64(2.5), 2, 2.75)

    result = cd.bound(PROBLEM, rising, iterations=3)
    assert (result.bound, result.stop, result.details["rests_on"]) == (2.5, "iterations", ["rising"])
    assert [point.bound for point in result.trace] == [1, 2.5] and "rests on rising" in result.notes[0]


@pytest.mark.parametrize("value", [3.5, math.inf])
def test_a_bound_above_a_known_plan_is_flagged(value):
    wishful = cd.lower_bound(lambda problem, job: value)
    result = cd.bound(PROBLEM, wishful)
    assert (result.status, result.bound) == (
        "unknown",
        None,
    ) and "a plan costs 3, so <lambda> is invalid" in result.notes[0]
    assert "is invalid" in cd.gaps(PROBLEM, [wishful])["note"][0]


HEAD = "import crossdock as cd\nfrom crossdock.formulations import FORMULATIONS\n"


@pytest.mark.parametrize(
    ("command", "text", "message"),
    [
        ("solve", "@cd.heuristic\ndef it(problem, job):\n    yield 1 / 0", "line 5, in it: ZeroDivisionError"),
        (
            "solve",
            "@cd.heuristic\ndef it(problem, job):\n    pass\n    yield [0, 1]",
            "line 6, in it: TypeError: it must",
        ),
        (
            "solve",
            "@cd.heuristic\ndef it(problem, job):\n    yield cd.DoorPlan([0], [0])",
            "line 5, in it: the plan has 1",
        ),
        (
            "solve",
            "@cd.heuristic\ndef it(problem, job):\n    return cd.DoorPlan([0.5], [])",
            "line 5, in it: inbound[0]",
        ),
        ("solve", "@cd.heuristic\ndef it(problem, job):\n    raise SystemExit(3)", "line 5, in it: SystemExit: 3"),
        ("solve", "@cd.heuristic\ndef it(problem):\n    pass", "line 3: it must take the problem and the job"),
        ("solve", "it = cd.Formulation(\n    lambda model, problem: model.x[9, 9])", "line 4, in <lambda>: KeyError"),
        ("solve", "def f(:", "line 3: SyntaxError"),
        ("gaps", "@cd.lower_bound\ndef it(problem, job):\n    yield float('nan')", "line 5, in it: TypeError: it must"),
        (
            "solve",
            "import pyomo.environ as pyo\ndef f(model, problem):\n"
            "    model.c = pyo.Constraint(model.M, rule=lambda _, m: model.w[m] >= 0)\nit = cd.Formulation(f)",
            "line 5, in f: AttributeError",
        ),
    ],
)
def test_a_fault_is_one_line_that_names_the_user_s_line(cli, command, text, message):
    Path("bad.py").write_text(f"{HEAD}{text}\n")
    code, out, err = cli(command, "Gen_4x2S30", "--method" if command == "solve" else "--bounds", "bad.py:it")
    assert (code, out) == (2, "") and err.splitlines()[-1].startswith(f"error: bad.py, {message}")
    assert "Traceback" not in err and "ERROR" not in err


def test_files_beside_a_script_are_its_own_also_when_imported_late_or_from_a_package(tmp_path):
    script = "import cd_helper\nimport crossdock as cd\n@cd.lower_bound\ndef it(problem, job):\n"
    script += "    import tools.more\n    return cd_helper.VALUE + tools.more.half()\n"
    for folder, value in (("a", 1), ("b", 2), ("a", 0)):
        (tmp_path / folder / "tools").mkdir(parents=True, exist_ok=True)
        (tmp_path / folder / "mine.py").write_text(script)
        (tmp_path / folder / "cd_helper.py").write_text(f"VALUE = {value}")
        (tmp_path / folder / "tools/more.py").write_text("from .last import half")
        (tmp_path / folder / "tools/last.py").write_text("def half():\n    return 0.5")
        assert cd.bound(cd.generate("4x2S30"), f"{tmp_path / folder / 'mine.py'}:it").bound == value + 0.5
    assert "cd_helper" not in sys.modules
    (tmp_path / "a/tools/last.py").write_text("def half():\n    return 1 / 0")
    with pytest.raises(cd.InputError, match=r"last\.py, line 2, in it: ZeroDivisionError"):
        cd.bound(PROBLEM, f"{tmp_path / 'a/mine.py'}:it")


def test_parameters_reach_the_function_however_it_is_written(mine):
    seen = []

    @cd.heuristic
    def own(problem, job: "Unknown", iterations=5, seed=7, flag: "bool" = True, **more):  # noqa: F821
        seen.append((iterations, seed, flag, more))

    cd.solve(PROBLEM, own, iterations=50, seed=3, flag="False", other=1)
    cd.solve(PROBLEM, partial(own, flag=False), parameters={"seed": 9})
    assert seen == [(50, 3, False, {"other": 1}), (5, 9, False, {})]
    restarts = load("mine.py:restarts")
    assert pickle.loads(pickle.dumps(restarts)) is restarts
    with pytest.raises(cd.InputError, match="tries: input should be"):
        cd.solve(PROBLEM, partial(restarts, tries=3), tries="many")


def test_a_script_keeps_its_module_s_name_over_an_edit_as_numba_s_cache_needs(mine):
    before = load("mine.py:random_doors").__module__
    mine.write_text(mine.read_text() + "MORE = 1\n")
    assert load("mine.py:random_doors").__module__ == before and load("mine.py:MORE") == 1
