"""Row layouts from the benchmark's files and from a planner's table, and their plans."""

import json

import pandas as pd
import pytest

import crossdock as cd
from crossdock.io import datasets
from crossdock.io.patterns import published_matches
from crossdock.plots import plot_rows, write_report
from tests.support import needs_data

UPPER = "3\r\n1 1 1\r\n\r\n0 5 1\r\n0 0 2\r\n0 0 0\r\n"
SHIPMENTS = "from,to,pallets\nLeeds,York,7\nYork,Leeds,3\nYork,=Hull,4\n=Hull,<b>Ely,9\nLeeds,Leeds,2\n"


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return save


@pytest.mark.parametrize("text", [UPPER, "3 1 1 1 0 5 1 5 0 2 1 2 0", "3 1 1 1 0 0 0 5 0 0 1 2 0"])
def test_a_pair_counts_once_in_a_triangle_or_a_symmetric_matrix(saved, text):
    problem = cd.read(saved("three.txt", text), rows=2)
    assert (problem.name, problem.shape, problem.total_flow) == ("three_r2", (3, 2), 8)
    assert cd.check(problem, {"positions": [0, 0, 1]}).cost == 3


@pytest.mark.parametrize(
    ("text", "rows", "message"),
    [
        (UPPER, None, "this is a row layout, so say how many rows"),
        (UPPER, 0, "the rows must be a whole number from 1"),
        (UPPER + "4", 2, "more numbers follow"),
        (UPPER[:-4], 2, "the file ends after 8 of the 9"),
        ("3 1 2 1 0 5 1 0 0 2 0 0 0", 2, "a truck has the length 2"),
        ("3 1 1 1 0 5 1 4 0 2 1 2 0", 2, "trucks 0 and 1 have 5 one way and 4 the other"),
        ("99999 1", 2, "claims 99999 trucks"),
    ],
)
def test_a_wrong_benchmark_file(saved, text, rows, message):
    with pytest.raises(cd.InputError, match=message):
        cd.read(saved("three.txt", text), rows=rows)


def test_rows_is_never_ignored(saved):
    for name in ("Gen_8x4S5", "Gen_rows_8x3"):
        with pytest.raises(cd.InputError, match=r"--rows (goes with|is for) a row layout"):
            cd.read(name, rows=2)
    with pytest.raises(cd.InputError, match="--max-trucks does not go with --rows"):
        cd.read(saved("flows.csv", SHIPMENTS), rows=2, max_trucks=2)


def test_a_planner_s_trucks_both_bring_and_take(saved):
    problem = cd.read(saved("flows.csv", SHIPMENTS), rows=2, spacing=12)
    assert problem.trucks == ("Leeds", "York", "=Hull", "<b>Ely")
    assert "4 trucks, of which 3 both bring and take freight" in problem.notes[0]
    assert "stays on its truck" in problem.notes[1]
    assert cd.solve(problem).objective == 4 * 12
    matrix = pd.DataFrame(problem.flows, problem.trucks, problem.trucks).iloc[:3, ::-1]
    assert cd.read(matrix, rows=2, spacing=12) == problem


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_instances_plans_and_results_come_back(saved, tmp_path, suffix):
    problem = cd.read(saved("flows.csv", SHIPMENTS), rows=2, spacing=0.5)
    cd.write(problem, tmp_path / "dock.json")
    again = cd.read(tmp_path / "dock.json")
    assert again == problem and again.trucks == problem.trucks and (again.flows == problem.flows).all()
    result = cd.solve(problem, start={"positions": [1, 2, 1, 2]})
    cd.write_plan(problem, result, tmp_path / f"plan{suffix}")
    assert cd.read_plan(problem, tmp_path / f"plan{suffix}") == result.solution
    if suffix == ".json":
        assert json.loads((tmp_path / "plan.json").read_text())["version"] == 2
        assert cd.read_result(tmp_path / "plan.json").comparison == result.comparison


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Leeds,1\nYork,1\n=Hull,2\n", "no position for the truck '<b>Ely'"),
        ("Leeds,1.5\n", "a position must be a whole number"),
        ("Leeds,1\nLeeds,2\n", "at both position 1 and position 2"),
        ("Leds,1\n", "the nearest is 'Leeds'"),
    ],
)
def test_a_wrong_plan(saved, rows, message):
    problem = cd.read(saved("flows.csv", SHIPMENTS), rows=2)
    with pytest.raises(cd.InputError, match=message):
        cd.read_plan(problem, saved("plan.csv", "truck,position\n" + rows))


def test_the_evaluator_names_a_position_that_is_too_full():
    verdict = cd.check(cd.RowProblem([[0, 5, 1], [2, 0, 0], [0, 3, 0]], 1), {"positions": [4, 4, 1]})
    assert (verdict.cost, verdict.violations) == (12, ("position 4 has 2 trucks and takes at most 1",))


def test_the_picture_and_the_report(saved, tmp_path):
    problem = cd.read(saved("flows.csv", SHIPMENTS), rows=1)
    result = cd.solve(problem, start={"positions": [0, 2, 1, 3]})
    assert [bar.get_height() for bar in plot_rows(problem, result).axes[1].patches] in ([10, 4, 9], [9, 4, 10])
    write_report(problem, result, tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text()
    assert 'id="positions"' in page and 'id="moves"' in page and "&lt;b&gt;Ely" in page and "<b>" not in page


def test_the_command_line(cli, saved):
    code, printed, _ = cli("solve", saved("three.txt", UPPER), "--rows", "2")
    assert code == 0 and "optimal" in printed and "cost     3" in printed
    assert "cuts" in cli("gaps", "Gen_rows_9x2")[1]
    code, _, said = cli("solve", "Gen_rows_9x2", "--method", "M20")
    assert code == 2 and "M20" in said and "auto, search, exact" in said


def test_the_published_names_and_addresses():
    assert len([entry for entry in datasets.catalogue().values() if entry.kind == "rows"]) == 468
    assert published_matches("N-24*") == [f"N-24_t_r{rows}" for rows in (2, 3, 4, 5)]
    for name, folder in (("S-14_t", "Small"), ("Y-60_t", "Medium"), ("AnKeVa_2005_70dept_set1", "Large")):
        assert datasets.by_file_name()[name].folder == f"{folder} instances/"


@needs_data
def test_every_published_file_reads_under_each_spelling():
    for entry in datasets.by_file_name().values():
        if entry.kind == "rows":
            problem = cd.read(entry.name)
            assert "rows_{}x{}".format(*problem.shape) == entry.size[0] and problem.name == entry.name
    assert cd.read("N-24_t.txt", rows=3) == cd.read("n-24_t_r3") == cd.read("N-24_t", rows=3)
    with pytest.raises(cd.InputError, match="say how many rows"):
        cd.read("N-24_t")
