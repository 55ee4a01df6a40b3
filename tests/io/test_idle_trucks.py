"""A truck without flow needs no door."""

import math
import pickle

import pytest

import crossdock as cd
from tests.io.tables import dock, names, one_truck_a_door, save

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")

SQUARE = ",A,B,X,Y/A,0,0,7,2/B,0,0,0,5/X,0,0,0,0/Y,0,0,0,0"
FOUR_DOORS = {"inbound_doors": 4, "outbound_doors": 4, "max_trucks": 1}


@pytest.mark.parametrize(
    "text", [SQUARE, SQUARE.replace("0", ""), "from,to,qty/X,A,0/A,X,7/A,Y,2/B,Y,5/B,Reno,0/Waco,Y,"]
)
def test_zeros_do_not_make_a_dock_infeasible(cli, text):
    code, out, err = cli("solve", save("flows.csv", text), *one_truck_a_door(2))
    assert code == 0 and "optimal" in out and "cost     114\n" in out
    assert "2 origins by 2 destinations" in err and "origins have no flow, need no door and were left out: 'X'" in err


def test_they_stay_where_the_doors_take_any_number_of_trucks_and_a_plan_may_omit_them():
    problem = dock(SQUARE, rules=save("rules.csv", "truck,door,rule/X,IN1,forbidden"))
    assert names(problem) == ("A B X Y", "A B X Y")
    evaluation = cd.check(problem, save("plan.csv", "truck,door/A,IN1/B,IN2/X,OUT1/Y,OUT2"))
    assert evaluation.feasible and evaluation.cost == 114


def test_their_rules_go_with_them_and_the_other_rules_keep_their_trucks():
    rules = save("rules.csv", "truck,door,rule/X,IN1,allowed/A,OUT1,forbidden/Y,OUT1,fixed")
    problem = dock(SQUARE, max_trucks=1, rules=rules)
    assert (names(problem), problem.rules) == (("A B", "X Y"), (cd.DoorRule("outbound", 1, 0, "fixed"),))


def test_one_that_is_fixed_keeps_its_door():
    problem = dock(SQUARE, inbound_doors=3, max_trucks=1, rules=save("rules.csv", "truck,door,rule/X,IN1,fixed"))
    assert names(problem) == ("A B X", "X Y")
    evaluation = cd.check(problem, save("plan.csv", "truck,door/A,IN2/B,IN3/X,OUT1/Y,OUT2"))
    assert evaluation.feasible and evaluation.cost == 7 * 9 + 2 * 8 + 5 * 9


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_a_plan_that_gives_them_doors_still_opens(suffix):
    whole, trimmed = dock(SQUARE, **FOUR_DOORS | {"max_trucks": math.inf}), dock(SQUARE, **FOUR_DOORS)
    doors = {"inbound": [1, 2, 0, 3], "outbound": [0, 3, 1, 2]}
    cd.write_plan(whole, cd.solve(whole, "M20", start=doors, time_limit=5), f"plan{suffix}")
    saved = cd.read_plan(whole, f"plan{suffix}")
    assert cd.read_plan(trimmed, f"plan{suffix}") == cd.DoorPlan(saved.inbound[:2], saved.outbound[2:])
    assert cd.check(pickle.loads(pickle.dumps(trimmed)), doors).cost == 114


def test_a_start_may_name_them_but_no_unknown_truck():
    problem, today = dock(SQUARE, **FOUR_DOORS), "truck,door/A,IN1/B,IN4/X,IN2/X,OUT1/Y,OUT2/B,OUT3"
    result = cd.solve(problem, "M20", start=save("today.csv", today))
    assert (result.comparison.objective, result.objective) == (124, 114)
    with pytest.raises(cd.InputError, match="there is no truck 'Z'"):
        cd.read_plan(problem, save("today.csv", f"{today}/Z,IN3"))


def test_a_table_of_nothing_but_zeros_says_so():
    with pytest.raises(cd.InputError, match="has no flow"):
        dock(",X,Y/A,0,0/B,0,0", max_trucks=1)
