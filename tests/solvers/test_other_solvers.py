"""Solvers that do not come with crossdock: what they prove, and what is said when they cannot do as they are asked."""

import pytest

import crossdock as cd
from crossdock.errors import NotApplicableError
from crossdock.experiments.reports import write_report
from crossdock.solvers import lookup
from crossdock.solvers.others import backend
from crossdock.solvers.others.dialects import DIALECTS, Dialect
from tests.experiments.support import InProcess, prepare
from tests.soak.cases import FIRST_TURNS
from tests.soak.run import verdicts_of
from tests.support import assert_proves, needs_data, needs_solver, on_solvers

TINY = cd.generate("5x3S30")
TOO_LARGE_FOR_A_FREE_LICENCE = cd.generate("20x10S30")


@needs_data
@on_solvers("gurobi", "cbc")
def test_m20_proves_the_published_optimum(solver):
    result = cd.solve(cd.read("SetA_8x4S5"), "M20", solver=solver)
    assert (result.status, result.objective, result.details["solver"]) == ("optimal", 5174, solver)


@needs_data
@needs_solver("gurobi")
def test_q_on_gurobi_proves_a_12x6():
    result = cd.solve(cd.read("SetA_12x6S5"), "Q", solver="gurobi")
    assert (result.status, result.objective) == ("optimal", 10891)


@needs_data
@needs_solver("cplex")
def test_q_on_cplex_proves_the_published_optimum_and_counts_its_nodes():
    result = cd.solve(cd.read("SetA_8x4S5"), "Q", solver="cplex")
    assert (result.status, result.objective) == ("optimal", 5174) and result.details["nodes"] > 0


@needs_solver("cplex")
@pytest.mark.parametrize("options", [{"mip.limits": 1}, {"threads": -1}, {"threads": 1.5}, {"timelimit": "soon"}])
def test_cplex_refuses_a_group_of_options_and_a_wrong_value(options):
    with pytest.raises(cd.InputError, match="CPLEX has no option"):
        cd.solve(TINY, "M20", solver="cplex", options=options)


@needs_solver("cplex")
def test_a_cost_that_cplex_aims_at_is_not_taken_for_ctrl_c():
    result = cd.solve(cd.generate("12x6S20"), "Q", solver="cplex", options={"mip_limits_lowerobjstop": 1e9})
    assert (result.status, result.stop) == ("feasible", "target")


def test_a_folder_with_the_name_of_a_solver_s_package_is_no_solver(tmp_path, monkeypatch):
    (tmp_path / "mere_folder").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(lookup.SOLVERS, "cplex", lookup.Solver("CPLEX", True, "mere_folder"))
    monkeypatch.setitem(DIALECTS, "cplex", Dialect("no_such_interface"))
    with pytest.raises(NotApplicableError, match="the solver cplex is not installed"):
        cd.solve(TINY, "M20", solver="cplex")


@needs_solver("cbc")
def test_q_is_refused_by_a_solver_that_does_not_take_it():
    with pytest.raises(NotApplicableError, match="CBC cannot solve a model with a quadratic objective"):
        cd.solve(TINY, "Q", solver="cbc")


def test_a_missing_solver_is_named_with_the_way_to_get_it(monkeypatch):
    monkeypatch.setitem(DIALECTS, "glpk", Dialect("no_such_interface"))
    with pytest.raises(NotApplicableError) as refusal:
        cd.solve(TINY, "M20", solver="glpk")
    assert str(refusal.value) == "the solver glpk is not installed: put the program glpsol on the PATH"


def test_a_misspelt_solver_is_not_taken_for_a_missing_one():
    with pytest.raises(cd.InputError, match="gurobi"):
        cd.solve(TINY, "M20", solver="gurbi")


@on_solvers("gurobi", "cplex")
def test_a_licence_that_is_too_small_gets_one_line(solver, still_clock):
    try:
        cd.solve(TOO_LARGE_FOR_A_FREE_LICENCE, "M20", solver=solver, time_limit=5)
    except NotApplicableError as refusal:
        assert str(refusal).startswith(f"the {lookup.about(solver).title} licence is too small for this model of ")
        assert "\n" not in str(refusal)
    else:
        pytest.skip("this machine has a full licence")


@needs_solver("cbc")
def test_a_solver_whose_options_are_unknown_says_what_it_ran_without_and_proves_nothing(monkeypatch):
    monkeypatch.delitem(DIALECTS, "cbc")
    result = cd.solve(TINY, "M20", solver="cbc", time_limit=1e6, gap=0.01, threads=2, seed=3)
    for setting in ("the time limit", "the gap", "the number of threads", "the seed"):
        assert f"{setting} cannot be passed to CBC, which ran without it" in result.notes
    assert "CBC calls its plan optimal, but reports no bound that proves it" in result.notes
    assert (result.status, result.bound) == ("feasible", None)
    none_fits = cd.solve(cd.DoorProblem([[2], [2], [2], [4]], [[1], [2]], 5, 10), "M20", solver="cbc")
    assert none_fits.status == "unknown" and "we do not know what its word is worth" in none_fits.notes[0]


@needs_solver("gurobi")
@pytest.mark.parametrize("method", ["M20", "Q"])
def test_a_solver_that_pyomo_reaches_as_a_library_works_like_a_program(monkeypatch, method):
    """Xpress goes this way. Gurobi stands in for it."""
    dialect = Dialect("gurobi_direct", seconds="TimeLimit", gap="MIPGap", read_bound=DIALECTS["xpress"].read_bound)
    monkeypatch.setitem(DIALECTS, "gurobi", dialect)
    monkeypatch.setitem(lookup.SOLVERS, "gurobi", lookup.Solver("Gurobi", takes_quadratic=True))
    assert isinstance(lookup.backend_of("gurobi"), backend.ThroughPyomo)
    assert_proves(cd.solve(TINY, method, solver="gurobi", start="pts1", time_limit=1e6), TINY)


@needs_solver("cbc")
@pytest.mark.parametrize("seed", [174, 294, 302, 502, 518, 544])
def test_cbc_proves_nothing_false_where_costs_span_many_digits_or_its_output_is_rounded(seed):
    verdicts = verdicts_of(seed, ("gurobi", "cbc"), kinds=FIRST_TURNS)
    on_cbc = [verdict for _, run, verdict in verdicts if run.settings.get("solver") == "cbc"]
    assert on_cbc and not [verdict for verdict in on_cbc if verdict.is_fault]


def test_an_experiment_declines_the_runs_of_a_missing_solver_and_does_the_others(tmp_path, monkeypatch):
    monkeypatch.setitem(DIALECTS, "glpk", Dialect("no_such_interface"))
    config = 'report = "table4"\n[[runs]]\ninstances = "Gen_4x2S30"\nmethods = "M20"'
    assert prepare(tmp_path, config, solvers=["glpk", "highs"]).run(InProcess()) == []
    runs = cd.load_runs(tmp_path / "out").set_index("solver")
    assert runs["status"].to_dict() == {"glpk": "declined", "highs": "optimal"}
    reason = "the solver glpk is not installed: put the program glpsol on the PATH"
    assert any(reason in line for line in write_report(tmp_path / "out").headlines if isinstance(line, str))


@needs_solver("gurobi")
def test_an_experiment_declines_a_run_that_is_too_large_for_the_licence(tmp_path, still_clock):
    config = '[[runs]]\ninstances = "Gen_20x10S30"\nmethods = "M20"\nsolvers = "gurobi"\ntime_limit = 5'
    assert prepare(tmp_path, config).run(InProcess()) == []
    (run,) = cd.load_runs(tmp_path / "out").itertuples()
    if run.status in ("feasible", "unknown"):
        pytest.skip("this machine has a full licence")
    assert run.status == "declined" and run.notes.startswith("the Gurobi licence is too small")
