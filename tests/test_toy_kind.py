"""A sixth kind of problem, in one file: to order jobs so that the sum of their ends is least."""

import itertools
import json
from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest

import crossdock as cd
from crossdock.job import Outcome
from crossdock.kind import KINDS, Kind, Naming
from crossdock.methods.method import HEURISTIC, Method
from crossdock.problems.base import Evaluation, Plan, Problem

pytestmark = pytest.mark.quick


class Shift(NamedTuple):
    job: str
    old_turn: int
    new_turn: int


class Turn(NamedTuple):
    job: str
    turn: int

    def move_to(self, new):
        return Shift(self.job, self.turn, new.turn)


@dataclass(frozen=True, eq=False, repr=False)
class Order(Plan):
    jobs: tuple

    def lines(self, assignments=()):
        return [("order", " ".join(map(str, self.jobs)))]

    def _tables(self, assignments=()):
        return []


class Queue(Problem):
    kind, named, whole_costs = "queue", True, True
    shape = property(lambda self: (len(self.minutes), 1))
    digest = property(lambda self: self._digest_of([self.minutes, self.first]))
    rules_in_force = property(lambda self: frozenset({"a first job"} if self.first >= 0 else ()))

    def __init__(self, minutes, first=-1, name=""):
        self.minutes, self.first, self.name = [int(each) for each in minutes], first, name

    def plan(self, value):
        return Order(tuple(value["jobs"]))

    def evaluate(self, plan):
        jobs = plan["jobs"]
        broken = () if self.first in (-1, jobs[0]) else (f"job {self.first} must be first",)
        return Evaluation(float(np.cumsum(np.take(self.minutes, jobs)).sum()), broken)

    def assignments(self, plan):
        return tuple(Turn(f"J{job}", plan["jobs"].index(job)) for job in range(len(self.minutes)))

    def _tables(self):
        return []


def shortest_first(problem, job, parameters):
    jobs = sorted(range(len(problem.minutes)), key=lambda each: (each != problem.first, problem.minutes[each]))
    return Outcome("solved", Order(tuple(jobs)), problem.evaluate({"jobs": jobs}).cost)


def as_they_come(problem, job, parameters):
    return Outcome("solved", Order(tuple(range(len(problem.minutes)))))


class QueueKind(Kind):
    name = title = "queue"
    sizes = "queue_5"
    rules = frozenset({"a first job"})
    naming = Naming(Turn, Shift)

    def __init__(self):
        best = Method(shortest_first, "the shortest job first", takes=HEURISTIC, honours=self.rules)
        self.methods = {"auto": best, "search": best, "fifo": Method(as_they_come, "in turn", honours=frozenset())}
        self.bounds = {"work": Method(lambda problem, *_: Outcome("solved", bound=sum(problem.minutes)), "all minutes")}

    def json_form(self):
        return SimpleNamespace(
            VERSION=1,
            parse=lambda data, name: Queue(data["minutes"], data["first"], name),
            dump=lambda problem: {"minutes": problem.minutes, "first": problem.first},
        )

    def plan(self, value):
        return Order(tuple(value["jobs"]))

    def generate(self, size, rng, suffix):
        if size.startswith("queue_"):
            return Queue(rng.integers(1, 20, int(size.removeprefix("queue_"))), name=f"Gen_{size}{suffix}")
        return None

    def awkward_problem(self, rng, is_ruled):
        return Queue(rng.integers(0, 4, rng.integers(1, 5)), first=0 if is_ruled else -1)

    def candidates(self, problem):
        return map(Order, itertools.permutations(range(len(problem.minutes))))


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(KINDS, "queue", QueueKind())


def test_it_is_solved_saved_read_back_and_checked(cli, tmp_path):
    cd.write(Queue([5, 1, 3]), tmp_path / "queue.json")
    assert json.loads((tmp_path / "queue.json").read_text())["format"] == "crossdock/queue"
    (tmp_path / "today.json").write_text('{"jobs": [0, 1, 2]}')
    code, out, _ = cli("solve", "queue.json", "--start", "today.json", "--out", "best.json", "--report", "best.html")
    assert code == 0 and "status   optimal" in out and "order    1 2 0" in out and "saving   6" in out

    problem, result = cd.read("queue.json"), cd.read_result("best.json")
    assert problem == Queue([5, 1, 3]) and result.solution == cd.read_plan(problem, result) == Order((1, 2, 0))
    assert result.assignments[0] == Turn("J0", 2) and result.comparison.moves[0] == Shift("J0", 0, 2)
    assert cli("check", "queue.json", "best.json")[:2] == (0, "cost 14\nfeasible\n")
    assert "Trucks that move" in (tmp_path / "best.html").read_text()


def test_it_is_listed_generated_bounded_and_tested_against_exhaustive_search(cli):
    listed = cli("list")[1]
    assert "Methods for queue:\n  auto    the shortest job first" in listed and "Bounds for queue" in listed
    assert cd.read("Gen_queue_4_seed1") == cd.generate("queue_4", seed=1)
    assert cd.gaps(Queue([5, 1, 3]))[["name", "bound", "upper"]].values.tolist() == [["work", 9, 14]]
    assert cd.check_method("auto", problem="queue", instances=20).verdict == "valid"
    too_high = cd.lower_bound(lambda problem, job: 3 * sum(problem.minutes))
    assert cd.check_method(too_high, problem="queue", instances=20).verdict == "invalid"


def test_a_method_is_refused_a_rule_that_it_does_not_honour():
    assert cd.solve(Queue([5, 1]), "fifo").objective == 11
    with pytest.raises(cd.InputError, match="fifo does not honour a first job; choose one that does: auto, search"):
        cd.solve(Queue([5, 1], first=1), "fifo")


def test_every_method_of_a_kind_with_rules_says_which_it_honours():
    from crossdock.methods import methods

    for name, kind in KINDS.items():
        assert kind.name == name
        assert not kind.rules or all(method.honours is not None for method in methods(name).values())
