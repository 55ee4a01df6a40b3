"""A schedule when its trucks come late."""

import json
import math

import numpy as np
import pytest

import crossdock as cd
from crossdock.problems.schedule.replay import delayed

pytestmark = pytest.mark.quick

PLAN = cd.SchedulePlan([0, 0], [0, 0], [0, 10], [22, 40])


def shift(penalty=100, latest=60):
    return cd.ScheduleProblem(
        [[0, 99, 99, 10]] * 2, [[0, 32, 99, 10], [0, 99, latest, 10]], [[1, 2, 1, penalty]], [[2]]
    )


def starts(problem, arrivals):
    return (delayed(problem, problem.timetable(PLAN), 60_000.0 * np.array([arrivals])).starts[0] / 60_000).tolist()


def test_a_door_keeps_its_order_and_a_truck_holds_on_while_that_pays_and_fits():
    assert starts(shift(), [15, 0, 0, 0]) == [15, 25, 37, 47]
    assert starts(shift(penalty=14), [15, 0, 0, 0]) == [15, 25, 22, 40]
    assert starts(shift(latest=56), [15, 0, 0, 0]) == [15, 25, 22, 40]
    assert starts(shift(), [0, 0, 45, 0]) == [0, 10, 45, 55]


def test_without_delays_every_replay_is_the_plan():
    problem = cd.generate("schedule_10x2C")
    result = cd.solve(problem, "search", iterations=50)
    replay = cd.check(problem, result, delay=0, replays=3)
    assert replay.costs == (result.objective,) * 3 and (replay.spread, replay.at_risk, replay.overrun_share) == (
        0,
        (),
        0,
    )


def test_the_figures_are_those_of_the_exponential_distribution():
    # The outbound truck is there in good time, and can hold on for 5 minutes at no cost.
    problem = cd.ScheduleProblem([[1000, 9999, 9999, 10]], [[0, 1027, 1027, 10]], [[0, 1, 1, 100]], [[2]])
    replay = cd.check(problem, cd.SchedulePlan([0], [0], [1000], [1012]), delay=10, replays=5_000)
    share = math.exp(-5 / 10)
    assert replay.at_risk == (("in0", "out0", pytest.approx(share, abs=0.02), 100),)
    assert replay.mean_cost == pytest.approx(100 * replay.at_risk[0].share)
    assert replay.spread == pytest.approx(100 * math.sqrt(share * (1 - share)), abs=1)


def test_the_command(cli, tmp_path):
    cd.write(shift(), "shift.json")
    (tmp_path / "plan.json").write_text(json.dumps(dict(PLAN)))
    code, out, _ = cli("check", "shift.json", "plan.json", "--delay", 10, "--replays", 200)
    assert (
        code == 0
        and "in 200 replays" in out
        and "at risk: in1 -> out0 is missed in" in out
        and "latest departure" in out
    )
    one, again, other = (
        cli("check", "shift.json", "plan.json", "--delay", 10, "--seed", seed, "--json")[1] for seed in "112"
    )
    assert one == again != other and json.loads(one)["replay"]["at_risk"][0]["source"] == "in1"


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"delay": -1}, "negative"), ({"delay": 5, "replays": 0}, "from 1 to"), ({"seed": 1}, "go with --delay")],
)
def test_wrong_settings(settings, message):
    with pytest.raises(cd.InputError, match=message):
        cd.check(shift(), PLAN, **settings)


def test_only_a_schedule_is_replayed():
    with pytest.raises(cd.InputError, match="--delay is for trucks that may wait"):
        cd.check(cd.generate("3x2"), {"docks": [None] * 3}, delay=5)
