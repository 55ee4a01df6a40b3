import json

import numpy as np
import pytest

import crossdock as cd
from tests.routing import cost_of, every_transfer, random_routing, routings

EXAMPLE = {
    "format": "crossdock/routing",
    "version": 1,
    "supply": [[5, 2], [1, 7]],
    "demand": [[6, 9]],
    "handling": [1, 1],
    "pickup_times": [[0, 30, 40], [25, 0, 10], [35, 10, 0]],
    "delivery_times": [[0, 20], [22, 0]],
    "inbound_trucks": 2,
    "outbound_trucks": 1,
    "truck_cost": 1000,
    "time_cost": 1,
    "changeover": 75,
    "transfer_time": 100,
}


@pytest.fixture
def example(tmp_path):
    def read(**changes):
        (tmp_path / "routes.json").write_text(json.dumps(EXAMPLE | changes))
        return cd.read(tmp_path / "routes.json")

    return read


def test_a_timetable_worked_out_step_by_step(example):
    timetable = cd.check(example(), {"inbound": [[1], [], [0]], "outbound": [[0]]})
    assert [(trip.back, trip.door_start, trip.door_end) for trip in timetable.inbound] == [(83, 83, 91), (62, 166, 173)]
    (trip,) = timetable.outbound
    assert (trip.door_end, trip.visits[0].arrival, trip.visits[0].departure, trip.back) == (273, 293, 308, 330)
    assert timetable.transfers == ((0, 0, 0, 1), (0, 0, 1, 7), (2, 0, 0, 5), (2, 0, 1, 2))
    assert timetable.feasible and timetable.parts == {"trucks": 3000, "time": 330}


def test_the_evaluator_follows_the_model_and_no_transfers_beat_first_in_first_out():
    decided = 0
    for problem in (random_routing(seed, units=4) for seed in range(40)):
        for routes in list(routings(problem))[::7]:
            costs = []
            for C in every_transfer(problem, *routes):
                rows = [(*place, units) for place, units in np.ndenumerate(C)]
                evaluation = problem.evaluate(cd.RoutingPlan(*routes, rows))
                costs.append(cost_of(problem, *routes, C))
                assert evaluation.feasible and evaluation.cost == pytest.approx(costs[-1])
            assert problem.evaluate(cd.RoutingPlan(*routes)).cost == pytest.approx(min(costs))
            decided += max(costs) > min(costs)
    assert decided > 100


def test_every_broken_rule_is_named(example):
    assert cd.check(example(inbound_trucks=1), {"inbound": [[0], [0]], "outbound": [[0]]}).violations == (
        "2 inbound trucks are used, and there are 1",
        "supplier 0 is visited 2 times",
        "supplier 1 is visited 0 times",
    )
    short = cd.RoutingPlan([[0, 1]], [[0]], [[0, 0, 0, 6], [0, 0, 1, 8]])
    assert cd.check(example(), short).violations[0] == (
        "inbound truck 0 hands on 8 units of product 1, and its route has 9"
    )
    with pytest.raises(cd.InputError, match="there is no supplier 2"):
        cd.check(example(), {"inbound": [[1, 2]], "outbound": [[0]]})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": [[6, 8]]}, "product 1: the supply adds up to 9, but the demand to 8"),
        ({"pickup_times": [[0, 1], [1, 0]]}, "pickup_times must be 3 x 3 .*but is 2 x 2"),
        ({"delivery_times": [0, 20, 22, 0]}, "delivery_times must be 2 x 2 .*but is a list of 4"),
        ({"demand": [[6, 9, 0]]}, "demand must be 1 x 2 .*but is 1 x 3"),
        ({"supply": [[5, 2], [1]]}, "supply must be 2 x 2 .*rows differ"),
        ({"supply": []}, "supply must be a matrix of suppliers by products"),
        ({"handling": [1]}, "handling must be a list of 2"),
        ({"supply": [[5.5, 2], [0.5, 7]]}, r"supply\[0\]\[0\] is 5.5"),
        ({"supply": [[5, "2"], [1, 7]]}, r"supply\[0\]\[1\] must be a number"),
        ({"inbound_trucks": 0}, "inbound_trucks must be a whole number from 1"),
    ],
)
def test_bad_data_is_refused(example, changes, message):
    with pytest.raises(cd.InputError, match=f"routes.json: {message}"):
        example(**changes)


@pytest.mark.parametrize(
    ("size", "shape", "units", "longest", "constants"),
    [
        ("small_5x6P3", (5, 6, 3, 2, 2), 500, 200, (75, 100)),
        ("tuning_15x15V20P10", (15, 15, 10, 20, 20), 2000, 100, (75, 100)),
        ("large1_20x15V10P5", (20, 15, 5, 10, 10), 2000, 200, (75, 100)),
        ("large2_5x10V20P3", (5, 10, 3, 20, 20), 3000, 100, (80, 150)),
    ],
)
def test_the_generator_follows_the_recipes(size, shape, units, longest, constants):
    problem = cd.generate(size, 1)
    assert problem == cd.read(problem.name) != cd.generate(size, 2)
    assert (problem.shape, problem.supply.sum()) == (shape, units)
    assert (problem.changeover, problem.transfer_time, problem.truck_cost) == (*constants, 1000)
    drives = problem.pickup_times[~np.eye(shape[0] + 1, dtype=bool)]
    assert 20 <= drives.min() < 0.7 * longest < drives.max() <= longest


def test_from_a_file_to_a_timetable_picture_and_report(cli, tmp_path):
    assert cli("generate", "small_3x3P2", "--out", "routes.json")[0] == 0
    code, out, _ = cli("solve", "routes.json", "--out", "plan.json", "--report", "plan.html")
    assert code == 0 and "optimal" in out
    checked = json.loads(cli("check", "routes.json", "plan.json", "--json")[1])
    assert checked["objective"] == cd.read_result("plan.json").objective == 2000 + checked["outbound"][0]["back"]
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "at a supplier" in page and 'id="transfers"' in page
    assert cli("plot", "routes.json", "plan.json", "--out", "gantt.png")[0] == 0
    assert cli("export", "routes.json", "--out", "model.lp")[0] == 0
    assert cli("solve", "routes.json", "--method", "milp", "--start", "plan.json")[0] == 0
