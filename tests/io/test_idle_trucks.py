"""A truck of today's plan keeps a door although it has no freight, and any change of that door is a move."""

import itertools
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crossdock as cd
from crossdock.plots import plot_change

DOORS = "door,side,x,y,max trucks\nA,in,0,0,1\nB,in,50,0,1\nC,out,0,10,1\nD,out,50,10,1\nE,out,99,10,1\n"
MARCH = "Ship Date,origin,destination,pallets\n2026-03-02,Alder,Xen,30\n2026-03-03,Birch,Yew,6\n"
APRIL = "2026-04-03,Birch,Zel,6\n"
TODAY = "side,truck,door\nin,Alder,A\nin,Birch,B\nout,Zel,C\nout,Yew,D\nout,Xen,E\n"
ARGUMENTS = ("f.csv", "--doors", "d.csv", "--until", "2026-03-31")


@pytest.fixture(params=[MARCH + APRIL, MARCH], ids=["in another month", "unknown to the flows"])
def files(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (("d.csv", DOORS), ("f.csv", request.param), ("t.csv", TODAY)):
        Path(name).write_text(text)


def march(**options):
    return cd.read("f.csv", doors="d.csv", until="2026-03-31", **options)


def test_one_move_cannot_take_its_door(files, cli):
    code, out, _ = cli("solve", *ARGUMENTS, "--start", "t.csv", "--max-moves", "1", "--out", "new.csv")
    assert code == 0 and "cost     3,330\n" in out and "idle     outbound Zel: C\n" in out and "move " not in out
    assert "outbound,Zel,C" in Path("new.csv").read_text()


def test_two_moves_exchange_it(files):
    dock = march()
    result = cd.solve(dock, start="t.csv", max_moves=2)
    assert (result.status, result.objective) == ("optimal", 360)
    assert set(result.comparison.moves) == {("outbound", "Xen", "E", "C"), ("outbound", "Zel", "C", "E")}
    assert result.idle == result.assignments[-1:] == (("outbound", "Zel", "E"),)
    assert dock.evaluate(result.solution).cost == cd.check(dock, result).cost == 360
    assert cd.read_plan(dock, result) == result.solution

    assert [(len(group.moves), group.saving) for group in cd.move_groups(dock, result)] == [(2, 2970)]
    steps = cd.savings_by_moves(dock, result)
    assert [(step.moves, dock.evaluate(step.plan).cost) for step in steps] == [(0, 3330), (2, 360)]
    assert any("Zel" in text.get_text() for axis in plot_change(dock, result).axes for text in axis.texts)


def test_the_saved_result_has_it_and_is_the_next_start(files, cli):
    cli("solve", *ARGUMENTS, "--start", "t.csv", "--max-moves", "2", "--out", "new.json", "--report", "new.html")
    assert json.loads(Path("new.json").read_text())["version"] == 3 and "Zel" in Path("new.html").read_text()
    assert cd.solve(march(), start="new.json", max_moves=0).idle == cd.read_result("new.json").idle != ()
    assert cli("plot", *ARGUMENTS[:1], "new.json", *ARGUMENTS[1:], "--out", "new.png")[0] == 0


@pytest.mark.parametrize("options", [{}, {"split": True}, {"either": True}])
def test_it_keeps_a_door_without_a_limit_on_moves_and_on_a_flexible_dock(files, options):
    result = cd.solve(march(**options), start="t.csv")
    doors = [door for _, _, door in result.assignments]
    assert result.status == "optimal" and [truck for _, truck, _ in result.idle] == ["Zel"]
    assert sorted(doors) == list("ABCDE")


def test_its_own_rules_follow_it(files):
    Path("f.csv").write_text(MARCH + APRIL)
    rules = pd.DataFrame({"truck": ["Zel"], "door": ["E"], "rule": ["forbidden"]})
    result = cd.solve(march(rules=rules), start="t.csv")
    assert result.status == "optimal" and result.objective > 360 and result.idle[0].door != "E"


def test_a_word_for_an_empty_door_is_no_truck(files):
    Path("t.csv").write_text(TODAY.replace("Zel", "EMPTY"))
    result = cd.solve(march(), start="t.csv", max_moves=1)
    assert (result.objective, result.idle) == (360, ())


def test_it_gives_way_if_a_new_truck_needs_the_last_place_and_a_choice_is_asked_about(files):
    Path("f.csv").write_text(MARCH + "2026-03-04,Birch,Nova,1\n")
    assert cd.solve(march(), start="t.csv", max_moves=0).assignments[-1] == ("outbound", "Nova", "C")
    Path("d.csv").write_text(DOORS + "F,out,120,10,1\n")
    Path("t.csv").write_text(TODAY + "out,Wye,F\n")
    with pytest.raises(cd.InputError, match=r"'Zel'.*'Wye' have no freight.*room for only 1"):
        cd.solve(march(), start="t.csv")


def test_a_door_on_both_sides_needs_its_side(files):
    Path("t.csv").write_text("truck,door\nAlder,A\nBirch,B\nWye,C\nYew,D\nXen,E\n")
    with pytest.raises(cd.InputError, match="'Wye' has no freight, and its door 'C' is on both sides"):
        cd.solve(march(either=True), start="t.csv")


@pytest.mark.parametrize("seed", range(6))
def test_against_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    flows, distances = rng.integers(1, 9, (2, 2)), rng.integers(1, 30, (3, 4))
    names = {"origins": ["a", "b"], "destinations": ["x", "y"]}
    dock = cd.DoorProblem(flows, distances, 99, 99, inbound_max_trucks=1, outbound_max_trucks=1, **names)
    inbound, outbound = rng.permutation(3), rng.permutation(4)[:3]
    today = pd.DataFrame({"side": ["in"] * 3 + ["out"] * 3, "truck": list("abcxyz"), "door": [*inbound, *outbound]})
    for limit in range(4):
        costs = [
            (flows * distances[np.ix_(new_in[:2], new_out[:2])]).sum()
            for new_in, new_out in itertools.product(
                itertools.permutations(range(3)), itertools.permutations(range(4), 3)
            )
            if (inbound != new_in).sum() + (outbound != new_out).sum() <= limit
        ]
        result = cd.solve(dock, "M20", start=today, max_moves=limit)
        assert (result.status, result.objective) == ("optimal", min(costs))
