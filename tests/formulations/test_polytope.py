"""The polytope, its faces and the discovery of facets, against a plain rank over every plan."""

import itertools
from pathlib import Path

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import crossdock as cd
from crossdock.formulations.doors.discovery.renaming import shape_of
from crossdock.formulations.doors.polytope.inequality import Term
from crossdock.problems.doors.small import awkward_problem
from tests.support import door_plans, limited, needs_data, random_problem

SMALL = cd.generate("5x3S30")


class Points:
    """Every plan's x, y and z, with the plans as the last index."""

    def __init__(self, problem):
        listed = door_plans(problem)
        self.plans = [listed.plan(place) for place in range(len(listed.costs))]
        M, N, I, J = problem.shape
        x = np.eye(I)[np.array([plan.inbound for plan in self.plans], dtype=int).reshape(-1, M)]
        y = np.eye(J)[np.array([plan.outbound for plan in self.plans], dtype=int).reshape(-1, N)]
        self.x, self.y, self.z = np.moveaxis(x, 0, -1), np.moveaxis(y, 0, -1), np.einsum("pmi,pnj->minjp", x, y)
        parts = [self.x.reshape(M * I, -1), self.y.reshape(N * J, -1), self.z.reshape(M * I * N * J, -1)]
        self.flat = np.vstack([np.ones(len(self.plans)), *parts]).T

    def dimension(self, which=slice(None)):
        chosen = self.flat[which]
        return np.linalg.matrix_rank(chosen) - 1 if len(chosen) else -1

    def slack(self, row):
        left, right = (eval(side, vars(self).copy()) for side in row.split("<="))
        return right - left + np.zeros(len(self.plans))


def random_rows(points, rng):
    """Rows on one to six variables, or on all. Each touches the polytope, misses it, or cuts into it."""
    for size in (1, 1, 1, 2, 3, 6, points.flat.shape[1]):
        weights = np.zeros(points.flat.shape[1] - 1)
        weights[rng.integers(len(weights), size=size)] = rng.choice([-1, -1, 1, 2, 0.3], size)
        yield weights, (points.flat[:, 1:] @ weights).max() + rng.choice([0, 0, 0, 1, -1])


@pytest.mark.quick
@pytest.mark.parametrize("seed", range(24))
def test_dimensions_and_faces_agree_with_a_plain_rank(seed):
    rng = np.random.default_rng(seed)
    problem = awkward_problem(rng, with_rules=seed % 4 == 0) if seed % 2 == 0 else cd.generate("4x3S90", seed)
    points, polytope = Points(problem), cd.polytope(problem)
    assert list(polytope.plans()) == points.plans
    assert (polytope.size, polytope.dimension) == (len(points.plans), points.dimension())
    for weights, most in random_rows(points, rng):

        def family(model, problem, weights=weights, most=most):
            variables = [*model.x.values(), *model.y.values(), *model.z.values()]
            yield sum(weights[k] * variables[k] for k in np.flatnonzero(weights)) <= most

        (line,) = polytope.faces(family).itertuples()
        slack = most - points.flat[:, 1:] @ weights
        is_tight = abs(slack) < 1e-9
        assert (line.valid, line.tight) == (slack.min() > -1e-9, is_tight.sum())
        if line.valid:
            assert line.dimension == points.dimension(is_tight)
            assert line.facet == (line.tight > 0 and line.dimension == polytope.dimension - 1)
        else:
            assert pd.isna(line.dimension) and not line.facet


@needs_data
@pytest.mark.parametrize(
    ("name", "size", "dimension"),
    [("SetA_8x4S5", 48 * 48, 168), ("SetA_8x4S30", 3576 * 3336, 624), ("SetA_9x4S15", 1920 * 2064, 615)],
)
def test_the_benchmark_s_small_polytopes(name, size, dimension):
    polytope = cd.polytope(cd.read(name))
    assert (polytope.size, polytope.dimension) == (size, dimension)


def test_a_cover_s_product_is_a_facet_with_two_trucks_and_not_with_three():
    volumes, limit = SMALL.inbound.volumes, SMALL.inbound.limit[0]

    def covers(model, problem, size):
        for trucks in map(list, itertools.combinations(range(5), size)):
            if 0 < volumes[trucks].sum() - limit <= volumes[trucks].min():
                yield sum(model.z[m, 0, 0, 0] for m in trucks) <= (size - 1) * model.y[0, 0]

    dimensions = [set(cd.polytope(SMALL).faces(lambda *both, n=n: covers(*both, n))["dimension"]) for n in (2, 3)]
    assert dimensions == [{119}, {116}]


def test_equations_ranges_bounds_and_separators_get_their_lines():
    def mixed(model, problem):
        yield sum(model.x[0, :]) == 1
        yield model.x[0, 0] == 1
        yield pyo.inequality(0, model.z[0, 0, 0, 0], 2)
        model.y[0, 0].setub(0)

    polytope = cd.polytope(SMALL)
    table = polytope.faces(mixed)
    assert table["valid"].tolist() == [True, False, True, True, False]
    assert table["dimension"].dropna().tolist() == [120, -1, 119]
    assert table["row"].tolist()[2:] == ["z[0,0,0,0] <= 2", "0 <= z[0,0,0,0]", "0 <= y[0,0] <= 0"]
    sample = polytope.faces("knapsack_products", most=7)
    assert len(sample) == 7 < sample.attrs["rows"] and sample["valid"].all() and sample["facet"].any()


def test_a_dock_without_a_plan_has_an_empty_polytope():
    polytope = cd.polytope(cd.DoorProblem([[9, 9], [9, 9]], [[1, 2], [2, 1]], 17, 17))
    assert (polytope.size, polytope.dimension, list(polytope.plans())) == (0, -1, [])
    assert set(polytope.faces("lifted_capacities")["dimension"]) == {-1}


def test_what_has_no_polytope_here_is_refused():
    today = cd.solve(SMALL, "pts1", iterations=5).solution
    cases = {
        "dimensions, and the limit is": cd.generate("100x30S10"),
        "too many to enumerate": cd.generate("40x2S30"),
        "plain dock": cd.generate("9x3"),
        "limit on moves": limited(SMALL, today, 1),
    }
    for words, problem in cases.items():
        with pytest.raises(cd.InputError, match=words):
            cd.polytope(problem)


def test_the_check_says_what_share_are_facets_and_shows_one_that_is_not():
    def paths(model, problem):
        return (z >= 0 for z in model.z.values())

    def choices(model, problem):
        return (x >= 0 for x in model.x.values())

    validity = cd.check_inequalities([paths, choices], instances=[cd.generate("3x3S300"), SMALL])
    assert [validity.facets[name].share for name in ("paths", "choices")] == [1, 0]
    example = validity.facets["choices"].no_facet
    points = Points(example.problem)
    assert example.problem.shape[0] == 3 and example.dimension == points.dimension(points.slack(example.row) == 0)
    assert "paths: 100% of a sample of 10 rows are facets." in str(validity) and example.row in str(validity)


@pytest.mark.parametrize("size", ["doors", "trucks"])
def test_the_check_finds_a_row_that_is_wrong_only_on_larger_docks(size):
    def first_few(model, problem):
        if size == "doors":
            return [sum(model.x[m, i] for i in list(model.I)[:4]) == 1 for m in model.M]
        return [sum(model.x[:, :]) <= 6]

    validity = cd.check_inequalities(first_few, instances=24)
    shape = validity.counterexample.problem.shape
    assert validity.verdict != "valid" and (shape[2] > 4 if size == "doors" else shape[0] > 6)


@pytest.mark.parametrize(
    ("problem", "model"), [(SMALL, "M21"), (cd.generate("3x3S90"), "M00"), (random_problem(5), "M20")]
)
def test_what_is_discovered_are_facets_that_cut_the_lp_s_solution_off(problem, model, still_clock):
    found, points, lp = cd.discover(problem, model, most=1), Points(problem), cd.solve_lp(problem, model)
    assert len(found) and found.attrs["stop"] == "solved"
    assert found.attrs["bound_without"] == pytest.approx(lp.bound)
    assert found["bound"].max() - 1e-6 <= found.attrs["bound"] <= min(door_plans(problem).costs)
    for row in itertools.chain(*found["members"]):
        slack = points.slack(row)
        assert slack.min() == 0 and points.dimension(slack == 0) == points.dimension() - 1
    assert (found["excess"] > 0).all() and not all(eval(row, vars(lp).copy()) for row in found["row"])


def test_rows_are_grouped_only_if_they_differ_by_renaming():
    def shape(*paths):
        return shape_of([*(Term(1, path[:2], path[2:]) for path in paths), Term(-1, (), paths[0][2:])])

    assert shape((0, 0, 0, 0), (1, 0, 0, 0)) == shape((3, 2, 1, 1), (2, 2, 1, 1))
    assert shape((0, 0, 0, 0), (1, 0, 0, 0)) != shape((0, 0, 0, 0), (1, 1, 0, 0))
    assert shape((0, 0, 0, 0), (1, 0, 0, 0)) != shape((0, 0, 0, 0), (0, 1, 0, 0))


def test_the_file_raises_the_lp_of_its_instance_alone_and_replaces_nobody_s_code(cli, still_clock):
    discover = ("discover", "Gen_5x3S30", "--model", "M21", "--most", 2, "--out", "found.py")
    code, out, _ = cli(*discover)
    assert code == 0 and "for Gen_5x3S30 only" in out and "<=" in out
    value = cd.bound(SMALL, "lp:M21", inequalities="found.py").bound
    assert value > cd.bound(SMALL, "lp:M21").bound + 0.1 and f"the value is {value:.2f}" in out
    with pytest.raises(cd.InputError, match="proved only for the instance Gen_5x3S30"):
        cd.bound(cd.generate("5x3S30", 1), "lp:M20", inequalities="found.py:found")

    code, out, _ = cli("faces", "Gen_5x3S30", "--inequalities", "found.py", "--out", "faces.csv")
    assert code == 0 and "1,296 plans, of dimension 120" in out and pd.read_csv("faces.csv")["facet"].all()
    assert cli(*discover)[0] == 0
    edited = Path("found.py").read_text().replace("# Group 1", "# Mine")
    Path("found.py").write_text(edited)
    code, _, err = cli(*discover)
    assert code == 2 and "--force" in err and Path("found.py").read_text() == edited


def test_faces_ends_with_code_one_at_an_invalid_row(cli):
    Path("cuts.py").write_text("def wrong(model, problem):\n    yield model.x[0, 0] <= 0\n")
    code, out, _ = cli("faces", "Gen_5x3S30", "--inequalities", "cuts.py:wrong", "--out", "faces.tex")
    assert code == 1 and "wrong: 1 row, 0 valid" in out and Path("faces.tex").exists()


@pytest.mark.parametrize("wrong", [{"seed": -1}, {"most": 2.5}, {"most": 0}])
def test_faces_names_a_wrong_argument(wrong):
    with pytest.raises(cd.InputError, match=f"{min(wrong)} must be a whole number"):
        cd.polytope(SMALL).faces("covers", **wrong)
