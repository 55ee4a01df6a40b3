import math
import sys
from importlib.util import find_spec

import numpy as np
import pytest

import crossdock as cd
from crossdock.methods import threads
from crossdock.problems.doors.small import awkward_problem
from tests.clock import ctrl_c_at
from tests.support import assert_proves, random_problem

needs_ortools = pytest.mark.skipif(not find_spec("ortools"), reason="ortools is not installed")


@pytest.mark.extras
@needs_ortools
def test_it_agrees_with_exhaustive_search_on_lines_on_other_docks_and_with_rules():
    problems = [random_problem(seed, 5, 4, line) for seed in range(40) for line in (False, True)]
    problems += [awkward_problem(np.random.default_rng(seed), with_rules=True) for seed in range(40)]
    problems.append(cd.DoorProblem([[2], [2], [2], [4]], [[1], [2]], 5, 10))
    whole = [problem for problem in problems if problem.whole_costs]
    assert len(whole) > 80
    for problem in whole:
        assert_proves(cd.solve(problem, "cpsat"), problem)


@pytest.mark.extras
@needs_ortools
def test_the_time_limit_and_ctrl_c_stop_it():
    problem = cd.generate("30x10S30")
    assert cd.solve(problem, "cpsat", time_limit=0.5).stop == "time"
    with ctrl_c_at(threads, "wait"):
        assert cd.solve(problem, "cpsat").stop == "interrupted"


@pytest.mark.extras
@needs_ortools
@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (cd.DoorProblem([[0.5]], [[1]], math.inf, math.inf), "only whole flows"),
        (cd.DoorProblem([[1e6]], [[1e6]], math.inf, math.inf), "costs up to"),
        (cd.generate("terminalT_60x45"), "up to 2,000,000 variables"),
    ],
)
def test_it_declines_what_it_cannot_take(problem, words):
    with pytest.raises(cd.InputError, match=words):
        cd.solve(problem, "cpsat")


def test_without_or_tools_it_says_how_to_get_them(monkeypatch, tmp_path):
    """A folder of that name, such as one of results, is no package."""
    (tmp_path / "ortools").mkdir()
    for name in [name for name in sys.modules if name.partition(".")[0] == "ortools"]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setattr(sys, "path", [str(tmp_path)])
    with pytest.raises(cd.InputError, match="pip install ortools"):
        cd.solve(cd.generate("4x2S30"), "cpsat")
