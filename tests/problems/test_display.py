"""Problems, plans and results in a notebook and at the prompt."""

from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import crossdock as cd
from crossdock.today import Today

OUR_TAGS = {"div", "p", "strong", "table", "caption", "thead", "tr", "th", "td"}
MARKUP = "<img src=x> & $a$ </td>\"'"


class Page(HTMLParser):
    """The tags, and the texts row by row, of an object's display."""

    def __init__(self, shown):
        super().__init__()
        self.html = shown._repr_html_()
        self.open, self.tags, self.rows, self.texts = [], set(), [], []
        self.feed(self.html)
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.open.append(tag)
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, text):
        self.texts.append(text.strip())
        if "tr" in self.open:
            self.rows[-1].append(text)


def result_of(problem, plan, start=None):
    evaluation = problem.evaluate(plan)
    result = cd.Result(
        "feasible",
        "time",
        evaluation.cost,
        evaluation.cost / 2,
        1.0,
        problem.plan(plan),
        "search",
        problem.name,
        assignments=problem.assignments(plan) if problem.named else (),
        parts=evaluation.parts,
    )
    return Today(problem, start).compared(result) if start else result


def doors(name="A"):
    names = {"origins": [name, "B"], "inbound_doors": [name, "west"]}
    return cd.DoorProblem([[20, 5], [0, 30]], [[8, 9], [9, 8]], 35, 35, name, notes=[name], **names)


def trucks(name="A"):
    windows, flows = [[0, 60], [10, 70], [20, 80]], [[0, 1, 10, 8], [1, 2, 5, 8]]
    return cd.TruckProblem(windows, flows, [[0, 3], [3, 0]], name=name, trucks=["B", "C", name], docks=[name, "west"])


def test_a_problem_shows_its_size_and_its_data():
    assert {"total flow 55 55", "A 20 5", "west 9 8"} <= set(map(" ".join, Page(doors()).rows))
    assert {"docks 2", "C 0:10 1:10", "C A 5 8"} <= set(map(" ".join, Page(trucks()).rows))
    assert {"suppliers 4", "truck cost 1000"} <= set(map(" ".join, Page(cd.generate("small_4x3P2")).rows))


def test_a_plan_shows_who_goes_where():
    assert ["1", "0, 2"] in Page(cd.DoorPlan([1, 0, 1], [0])).rows
    assert {"Turned away: 2", "0, 2"} <= set(Page(cd.TruckPlan([None, 0, None])).texts)
    rows = Page(cd.RoutingPlan([[], [2, 0]], [[0]], [[1, 0, 0, 7]])).rows
    assert ["1", "2 0"] in rows and ["1", "0", "0", "7"] in rows


def test_a_result_shows_its_figures_its_plan_by_name_and_the_moves():
    rows = Page(result_of(doors(), cd.DoorPlan([0, 1], [0, 1]), start=cd.DoorPlan([1, 0], [0, 1]))).rows
    for row in (["cost", "445"], ["gap", "50.000%"], ["west", "B"], ["cost before", "490"], ["inbound B: A -> west"]):
        assert row in rows


def test_a_result_without_a_plan_shows_why():
    page = Page(cd.Result("infeasible", "solved", None, None, 0.0, None, notes=("no room",)))
    assert ["status", "infeasible (stop: solved)"] in page.rows and ["no room"] in page.rows


def test_a_user_s_text_stays_text():
    door_result = result_of(doors(MARKUP), cd.DoorPlan([0, 1], [0, 1]), start=cd.DoorPlan([0, 0], [0, 1]))
    truck_result = result_of(trucks(MARKUP), cd.TruckPlan([0, 1, None]), start=cd.TruckPlan([0, 0, 0]))
    routing = cd.RoutingProblem(**cd.generate("small_2x2P1").data, name=MARKUP)
    noted = replace(door_result, method=MARKUP, stop=MARKUP, notes=(MARKUP, "\x1b\ud800"), parts={MARKUP: 1.0})
    for shown in (doors(MARKUP), trucks(MARKUP), routing, door_result, truck_result, noted):
        page = Page(shown)
        assert page.tags <= OUR_TAGS and MARKUP in page.texts and page.html.isprintable()
        assert page.html.startswith('<div class="tex2jax_ignore mathjax_ignore">')


@pytest.mark.parametrize("kind", ["doors", "trucks", "routing"])
def test_a_large_instance_floods_neither_the_page_nor_the_prompt(kind):
    count = 600
    start = None
    if kind == "doors":
        problem = cd.DoorProblem(np.ones((count, count)), np.ones((200, 200)), 1, 1, notes=["long" * 9_999] * 99)
        plan, start = cd.DoorPlan(np.arange(count) % 200, [0] * count), cd.DoorPlan([1] * count, [1] * count)
    elif kind == "trucks":
        problem = cd.generate(f"{count}x100")
        plan = cd.TruckPlan([*range(100), *[None] * (count - 100)])
    else:
        problem = cd.generate(f"large1_{count}x{count}V{count}P30")
        routes = [[stop] for stop in range(count)]
        plan = problem.plan({"inbound": routes, "outbound": routes})
    for shown in (problem, plan, result_of(problem, plan, start)):
        page = Page(shown)
        assert len(page.html) < 20_000 and len(page.rows) < 70
        assert any(text.endswith(" more") for text in page.texts)
        assert len(repr(shown)) < 500
    assert len(repr(getattr(problem, "sides", ()))) < 200


def test_repr_is_short_and_str_keeps_the_whole_plan():
    small, large = cd.DoorPlan([0, 1], [1]), cd.TruckPlan(range(100))
    assert repr(small) == str(small) == "DoorPlan(inbound=(0, 1), outbound=(1,))"
    assert repr(large).endswith("10, 11, ...))") and str(large) == f"TruckPlan(docks={tuple(range(100))})"
    assert repr(result_of(doors(), cd.DoorPlan([0, 1], [0, 1]))) == (
        "Result(status='feasible', stop='time', objective=445.0, bound=222.5, method='search', instance='A')"
    )
