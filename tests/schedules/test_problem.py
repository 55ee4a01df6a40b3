"""The evaluator, the files and the pictures of a schedule."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import crossdock as cd
from crossdock import plots
from crossdock.experiments.published import published
from crossdock.io.datasets import catalogue
from crossdock.io.patterns import published_matches
from crossdock.kind import KINDS
from tests.schedule import Rules, random_schedule, schedule_optimum
from tests.support import needs_data

pytestmark = pytest.mark.quick

TEXT = "2 1 1 2\n20\n3 4\n0 12 40 10\n5 35 45 10\n10 30 35 10\n8\n20\n20\n5\n"
"""Flows of 8 and 20 pallets, which take one trip and two."""


@pytest.fixture
def problem(cli):
    Path("small.txt").write_text(TEXT)
    return cd.read("small.txt")


def verdict(problem, *lists):
    return cd.check(problem, cd.SchedulePlan(*lists))


def test_a_transfer_takes_a_trip_more_for_each_full_load(problem):
    assert verdict(problem, [0, 0], [0], [0, 10], [25]).parts == {"lateness": 5, "missed": 100}
    assert verdict(problem, [0, 0], [0], [15, 5], [21]).parts == {"lateness": 14, "missed": 160}
    assert verdict(problem, [0, 0], [1], [15, 5], [21]).parts == {"lateness": 14, "missed": 260}
    assert verdict(problem, [None, 0], [0], [None, 5], [21]).cost == 161


def test_each_broken_rule_is_named(problem):
    assert verdict(problem, [0, 0], [0], [0, 10], [10]).feasible
    assert verdict(problem, [0, 0], [0], [0, 4], [25.5]).violations == (
        "truck in1 starts at 4, and arrives at 5",
        "truck out0 ends at 35.5, and must leave by 35",
        "truck in1 starts at 4 at door in0, which in0 holds until 10",
    )
    assert verdict(problem, [0, 0], [None], [0, 10], [None]).violations == (
        "truck out0 must be served, but is turned away",
    )
    (buffered,) = verdict(cd.read("small.txt", buffer=2), [0, 0], [0], [0, 11], [10]).violations
    assert buffered.endswith("which in0 holds, with the buffer, until 12")


def test_fractions_of_a_minute_add_up_exactly():
    problem = cd.ScheduleProblem([[0.1, 9, 9, 0.2]], [[0, 9, 9, 1]], [[0, 1, 1, 5]], [[0.3]])
    assert verdict(problem, [0], [0], [0.1], [0.6]).cost == 0
    assert verdict(problem, [0], [0], [0.1], [0.5999]).cost == 5


@pytest.mark.parametrize("seed", range(30))
def test_the_evaluator_agrees_with_the_rules_on_any_plan(seed):
    problem, rng = random_schedule(seed), np.random.default_rng(seed)
    rules, times = Rules(problem), np.vstack([problem.inbound, problem.outbound])
    for _ in range(30):
        doors = [
            None if rng.random() < 0.1 else int(rng.integers(count))
            for count in np.repeat(problem.shape[2:], problem.shape[:2])
        ]
        starts = np.rint(60_000 * (times[:, 0] + rng.integers(0, 4, len(times)) * times[:, 3].max())).tolist()
        plan = rules.plan(doors, [None if door is None else start for door, start in zip(doors, starts, strict=True)])
        evaluation = problem.evaluate(plan)
        assert (evaluation.cost if evaluation.feasible else math.inf) == pytest.approx(rules.cost_of(plan), rel=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_the_kind_s_own_exhaustive_search_has_the_optimum(seed):
    problem = KINDS["schedule"].awkward_problem(np.random.default_rng(seed), is_ruled=bool(seed % 2))
    verdicts = map(problem.evaluate, KINDS["schedule"].candidates(problem))
    least = min((each.cost for each in verdicts if each.feasible), default=math.inf)
    assert least == pytest.approx(schedule_optimum(problem))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"inbound": [[0, 1, 2]]}, "rows of four numbers"),
        ({"inbound": [[0, 5, 9, 0]]}, r"inbound\[0\]: the duration must be above 0"),
        ({"outbound": [[math.inf, 5, 9, 1]]}, r"outbound\[0\]\[0\] is inf"),
        ({"flows": [[0, 0, 1, 1]]}, "from a truck to itself"),
        ({"flows": [[1, 0, 1, 1]]}, "outbound trucks are counted from 1"),
        ({"trip_load": 0}, "must be above 0"),
        ({"trip_load": 1e-300}, "a transfer may take up to"),
        ({"distances": [[1, 2]], "shared_doors": True}, "the doors are shared"),
        ({"fits": [[1, 1]]}, "fits must be 2 x 2"),
        ({"buffer": -1}, "buffer is -1"),
    ],
)
def test_a_wrong_argument_is_named(change, message):
    arguments = {"inbound": [[0, 5, 9, 1]], "outbound": [[0, 5, 9, 1]], "flows": [[0, 1, 1, 1]], "distances": [[1]]}
    with pytest.raises(cd.InputError, match=message):
        cd.ScheduleProblem(**arguments | change)


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        (([0], [0], [0], [10]), "inbound has 1 entries"),
        (([0, 0], [2], [0, 10], [10]), r"outbound\[0\] is 2, and the doors are 0 to 1"),
        (([0, None], [0], [0, 10], [10]), "must both be null"),
        (([0, 0], [0], [0, math.nan], [10]), "not a time"),
    ],
)
def test_a_wrong_plan_is_named(problem, lists, message):
    with pytest.raises(cd.InputError, match=message):
        verdict(problem, *lists)


def test_the_text_is_told_from_a_dock_s_however_it_is_laid_out(problem):
    for text in (TEXT.replace("\n", "\r\n\r\n"), TEXT.replace("\n", " "), TEXT.replace(" ", "\n")):
        Path("other.txt").write_text(text)
        assert cd.read("other.txt") == problem
    for size in ("1x1S30", "2x1S30", "8x4S30"):
        cd.write(cd.generate(size), f"{size}.txt")
        assert cd.read(f"{size}.txt").kind == "doors"
    for text, message in ((TEXT[:-3], "ends after 1 of the 2 numbers of the penalties"), (TEXT + "7", "more numbers")):
        Path("other.txt").write_text(text)
        with pytest.raises(cd.InputError, match=f"other.txt: line .*{message}"):
            cd.read("other.txt")


@pytest.mark.parametrize("seed", range(12))
def test_an_instance_and_its_plan_come_back_from_their_files(seed, cli):
    problem = random_schedule(seed)
    cd.write(problem, "shift.json")
    assert cd.read("shift.json") == problem
    result = cd.solve(problem, "search", iterations=20)
    for name in ("plan.json", "plan.csv", "plan.xlsx") if result.solution else ():
        cd.write_plan(problem, result, name)
        assert cd.read_plan(problem, name) == result.solution


def test_the_text_holds_what_it_can_and_refuses_the_rest(cli):
    problem = cd.generate("schedule_6x2B", seed=3)
    cd.write(problem, "shift.txt")
    assert cd.read("shift.txt") == problem == cd.read(problem.name) and len(problem.flows) == 36
    with pytest.raises(cd.InputError, match="no place for names or rules"):
        cd.write(problem.with_buffer(1), "buffered.txt")


def test_a_generated_shift_has_a_plan_however_crowded():
    assert cd.solve(cd.generate("schedule_40x1C"), "fcfs").status == "feasible"


def test_the_result_and_the_report_say_what_no_plan_avoids(cli):
    Path("late.txt").write_text(TEXT.replace("5 35 45 10", "50 80 90 10").replace("0 12 40", "0 8 40"))
    code, out, _ = cli("solve", "late.txt", "--out", "best.json", "--report", "best.html")
    assert code == 0 and "cost     102 (lateness 2 + missed 100)" in out
    assert "no plan can avoid 100 of the cost, and the rest is 2" in out
    saved = json.loads(Path("best.json").read_text())
    assert saved["details"]["unavoidable"] == 100 and saved["version"] == 3
    assert saved["solution"]["inbound_starts"][0] == 0
    page = Path("best.html").read_text()
    assert "No plan can avoid" in page and "every plan" in page


def test_the_chart_shows_waiting_lateness_and_missed_freight(problem):
    figure = plots.plot_schedule(problem, cd.SchedulePlan([0, 0], [0], [15, 5], [21]))
    lines = {each.get_gid(): each.get_segments() for each in figure.axes[0].collections if each.get_gid()}
    spans = {name: sorted((line[0, 0], line[-1, 0]) for line in own) for name, own in lines.items()}
    assert spans == {"waiting": [(0, 15), (10, 21)], "late": [(15, 25), (30, 31)], "missed": [(25, 21)]}


def test_the_published_files_are_those_that_a_user_has(cli, no_data):
    assert published_matches("TDSP*") == [name for name, entry in catalogue().items() if entry.kind == "schedule"]
    assert sorted(published_matches("TDSP*")) == sorted(published("schedules")["instance"])
    with pytest.raises(cd.InputError, match=r"schedules: clone github\.com/yangwei-nwpu/SCDSP"):
        cd.read("TDSP10_3_10_3_X")
    assert "clone github.com/yangwei-nwpu/SCDSP" in cli("run", "schedules", "--only", "bounds", "--dry-run")[2]
    cd.write(cd.generate("schedule_10x3C"), no_data / "schedules/TDSP10_3_10_3_X.txt")
    assert published_matches("TDSP*") == ["TDSP10_3_10_3_X"] and cd.read("tdsp10_3_10_3_x").shape == (10, 10, 3, 3)


@needs_data
@pytest.mark.parametrize("name", ["TDSP25_3_25_3_M", "TDSP10_4_10_4_MD", "TDSP10_3_10_3_X"])
def test_published_optima(name, still_clock):
    result = cd.solve(cd.read(name))
    assert (result.status, result.objective) == (
        "optimal",
        published("schedules").set_index("instance")["cplex_best"][name],
    )
