"""What is committed under results/ is true."""

import functools
import importlib.util
import io
import shutil
from pathlib import Path

import pandas as pd
import pytest

import crossdock as cd
from crossdock.experiments import ranking
from crossdock.experiments.document import GENERATED_WARNING, PARTLY_GENERATED_WARNING
from crossdock.experiments.frame import load_runs
from crossdock.experiments.published import published
from crossdock.experiments.reports import write_report
from crossdock.experiments.store import Store
from crossdock.formulations import THESIS_MODELS
from crossdock.io.doors.templates import TEMPLATES
from crossdock.methods import bounds
from crossdock.solvers.lookup import SOLVERS
from tests.support import INSTALLED_SOLVERS, needs_data

RESULTS = Path(__file__).parent.parent / "results"
CONFIGS = RESULTS.parent / "experiments/configs"
NOT_INSTALLED = {*SOLVERS} - {*INSTALLED_SOLVERS} | (set() if importlib.util.find_spec("ortools") else {"cpsat"})


@functools.cache
def read(name):
    return cd.read(CONFIGS / f"{name}.json" if name.startswith("terminal") else name)


def table(name):
    lines = [line for line in (RESULTS / name).read_text().splitlines() if line.startswith("| ")]
    return pd.read_csv(io.StringIO("\n".join(line[2:-2].replace(" | ", "|") for line in lines)), sep="|")


@needs_data
@pytest.mark.parametrize("name", ["table4", "table4.seeds", "heuristics", "warmstart", "bounds", "benchmark", "cuts"])
def test_every_plan_has_its_cost_and_no_bound_passes_a_known_plan(name):
    runs, known = load_runs(Store(RESULTS / name)), published("doors_best_known").set_index("instance")
    assert len(runs) > 20 and not runs.attrs["missing"] and not (runs["status"] == "failed").any()
    for run in runs.dropna(subset="objective").itertuples():
        evaluation = read(run.instance).evaluate(run.solution)
        assert evaluation.feasible and evaluation.cost == run.objective
    # The literature's 29134 for 20x10S15 cannot be reached on the published file.
    reachable = known["best_known"].where(known.index != "SetA_20x10S15", 29135)
    assert not (runs["bound"] > runs["instance"].map(reachable)).any()
    assert not (runs["bound"] > runs.groupby("instance")["objective"].transform("min")).any()


@needs_data
def test_the_best_plans_of_all_99_instances():
    plans = table("benchmark/tables/plans.md")
    assert len(plans) == 99
    for row in plans.itertuples():
        evaluation = read(row.instance).evaluate(
            cd.DoorPlan(map(int, row.inbound.split()), map(int, row.outbound.split()))
        )
        assert evaluation.feasible and evaluation.cost == row.cost


def test_all_85_shifts_are_proved_under_both_objectives():
    for name in ("trucks", "gelareh"):
        runs = load_runs(RESULTS / name).query("method == 'auto'")
        assert len(runs) == 85 and (runs["status"] == "optimal").all()


def test_the_seven_class_means_that_the_paper_proves():
    runs = load_runs(RESULTS / "trucks").query("method == 'auto'")
    means = {
        "10x3": 7597.8,
        "12x4": 8020,
        "12x6": 2996.4,
        "14x4": 7037.4,
        "14x6": 5267.4,
        "16x4": 7278.2,
        "18x4": 9912.8,
    }
    assert runs.groupby("size")["objective"].mean()[list(means)].to_dict() == pytest.approx(means)


def test_the_ten_moves_save_what_the_manual_says(tmp_path):
    flows, doors, today = TEMPLATES["terminal"].write(tmp_path)
    saved = cd.read_result(RESULTS / "replanning/march.json")
    savings = []
    for period in ({"until": "2026-03-31"}, {"since": "2026-04-01"}):
        problem = cd.read(flows, doors=doors, **period)
        savings.append(round(100 * (1 - cd.check(problem, saved).cost / cd.check(problem, today).cost), 1))
    assert savings == [9.9, 8.3] and len(saved.comparison.moves) == 10 and saved.gap < 0.0011


def test_the_schedules_meet_the_published_costs_and_27_are_proved():
    runs = load_runs(RESULTS / "schedules").merge(published("schedules"), on="instance")
    auto, search = (runs[runs["method"] == method] for method in ("auto", "search"))
    is_crowded = search["instance"].str.endswith("_X")
    assert len(search) == 34 and (search["objective"] <= search["hgs_mean"].where(is_crowded, search["hgs_best"])).all()
    assert (search["objective"] < search["hgs_best"]).sum() == 11 and not (runs["bound"] > runs["hgs_best"]).any()
    assert (auto["status"] == "optimal").sum() == 27 and set(auto.query("proved == 1")["status"]) == {"optimal"}


@needs_data
def test_the_search_for_schedules_meets_the_published_best_with_every_further_seed():
    runs = load_runs(RESULTS / "schedules.seeds").merge(published("schedules"), on="instance")
    assert len(runs) == 3 * 34 and (runs["objective"] <= runs["hgs_best"]).all()


@needs_data
def test_the_rows_have_every_published_optimum_and_95_further_proofs():
    runs = load_runs(RESULTS / "rows")
    known = published("rows_best_known")
    known.index = known["instance"] + "_r" + known["rows"].astype(str)
    best = runs["instance"].map(known["best_known"])
    assert (runs["objective"] == best).all() and not (runs["bound"] > best).any()
    auto = runs[runs["method"] == "auto"]
    proved = set(auto.query("status == 'optimal' and seconds < 30")["instance"])
    assert (
        auto["bound"].count() == 468
        and set(known.index[known["proved_in_literature"] == "yes"]) < proved
        and len(proved) >= 289 + 95
    )


@needs_data
@pytest.mark.parametrize("name", ["trucks", "gelareh", "routing", "rows", "flexible", "schedules", "schedules.seeds"])
def test_the_other_problems_plans_have_their_cost_and_no_bound_passes_one(name):
    runs = load_runs(Store(RESULTS / name))
    assert (
        len(runs) > {"flexible": 5, "gelareh": 170, "schedules": 130, "schedules.seeds": 100}.get(name, 400)
        and not runs.attrs["missing"]
        and not (runs["status"] == "failed").any()
    )
    for run in runs.dropna(subset="objective").itertuples():
        evaluation = read(run.instance).evaluate(run.solution)
        assert evaluation.feasible and evaluation.cost == run.objective
    assert not (runs["bound"] > runs.groupby("instance")["objective"].transform("min")).any()


@needs_data
@pytest.mark.parametrize("name", ["table4", "heuristics", "bounds", "benchmark", "trucks", "routing", "schedules"])
def test_the_present_code_repeats_each_method_s_quickest_run(name, still_clock):
    """Runs that the clock ended cannot be repeated."""
    records = [run for run in Store(RESULTS / name).records().values() if "result" in run]
    timeless = [run for run in records if run["result"]["stop"] != "time" and run["result"]["seconds"] < 1]
    timeless = [run for run in timeless if not {run["method"], run["solver"]} & NOT_INSTALLED]
    quickest = {run["method"]: run for run in sorted(timeless, key=lambda run: -run["result"]["seconds"])}
    assert len(quickest) >= 2
    for method, run in quickest.items():
        settings = {key: run[key] for key in ("solver", "seed", "parameters")}
        call = cd.bound if method in bounds(run["problem"]) else cd.solve
        again = call(read(run["instance"]), method, stop=cd.Stop(**run["stop"] | {"seconds": None}), **settings)
        # Iterations in single precision differ a little from one processor to another.
        share = 1e-3 if method in ("decomposition", "semidefinite") else 1e-6
        for found, saved in ((again.objective, run["result"]["objective"]), (again.bound, run["result"]["bound"])):
            assert found == (None if saved is None else pytest.approx(saved, rel=share, abs=1e-6)), method


def test_table4_has_all_50_instances_and_its_optima_and_lp_values_are_the_published_ones():
    runs = load_runs(RESULTS / "table4")
    assert set(runs["instance"]) == set(published("doors_mip")["instance"])
    every_model = {*THESIS_MODELS, "Q", *(f"lp:{name}" for name in THESIS_MODELS), "lagrangian"}
    assert all(set(methods) == every_model for _, methods in runs.groupby("instance")["method"])
    assert (runs.groupby("instance")["machine"].nunique() == 1).all()
    optimal = runs[runs["status"] == "optimal"]
    known = published("doors_best_known").set_index("instance")["best_known"]
    assert len(optimal) > 20 and (optimal["objective"] == optimal["instance"].map(known)).all()
    values = table("table4/tables/lp_instances.md").query("stop == 'solved'")
    assert len(values) == 50 * len(THESIS_MODELS)
    assert ((values["LP value"] - values["thesis value"]).abs() <= 0.02 + 1e-9).all()


def test_m30_is_ahead_of_m20_with_each_further_seed():
    runs = ranking.scored(load_runs(RESULTS / "table4.seeds"))
    (test,) = ranking.tests_between(runs.assign(label=runs["method"]), [("M30", "M20")]).to_dict("records")
    assert (test["instances"], test["first wins"], test["seeds agree"], test["better"]) == (35, 27, "3 of 3", "M30")
    assert runs.groupby("method")["proved"].sum().to_dict() == {"M20": 89, "M30": 91}


@needs_data
def test_the_lagrangian_bound_is_above_the_thesis_s_on_all_of_set_a_and_useful_on_50x10():
    runs = load_runs(RESULTS / "bounds").query("group == 'lagrangian'").set_index("instance")
    thesis = published("doors_lagrangian").set_index("instance").filter(like="lagrangian").max(axis=1)
    assert len(thesis) == 50 and (runs["bound"][thesis.index] >= thesis).all()
    large = runs.query("size == '50x10'")["bound"]
    assert len(large) == 5
    for name, bound in large.items():
        assert bound >= 1.03 * read(name).total_flow * read(name).distances.min()


def test_the_bounds_leave_the_gaps_that_the_manual_promises():
    runs = load_runs(RESULTS / "bounds")
    known = published("doors_best_known").set_index("instance")["best_known"]
    set_b = runs[runs["is_bound"] & runs["instance"].str.startswith("SetB")]
    gaps = 1 - set_b.groupby("instance")["bound"].max() / known
    assert gaps.count() == 49 and gaps.mean() < 0.03
    terminals = runs.query("method == 'auto'")
    assert len(terminals) == 6 and (terminals["gap"] < 0.12).all()


@needs_data
def test_auto_beats_m20_on_each_variant_and_lns_beats_pts1_on_each_50x10():
    runs = load_runs(RESULTS / "variants")
    varied = runs.query("group == 'variants'")
    for run in varied.dropna(subset="objective").itertuples():
        name, variant = run.instance.split(" + ")
        evaluation = cd.vary(read(name), variant).evaluate(run.solution)
        assert evaluation.feasible and run.bound <= evaluation.cost == pytest.approx(run.objective)
    costs = varied.fillna({"objective": float("inf")}).groupby(["method", "instance"])["objective"]
    assert len(costs.max()["auto"]) == 3 and (costs.max()["auto"] < costs.min()["M20"]).all()
    means = runs.query("group in ('pts1', 'plain')").groupby(["method", "instance"])["objective"].mean()
    assert len(means["lns"]) == 5 and (means["lns"] < means["pts1"]).all()


@pytest.mark.draws
def test_the_reports_draw_the_peers_and_tell_generated_instances_from_published_ones(tmp_path):
    for name in ("benchmark", "bounds"):
        shutil.copytree(RESULTS / name, tmp_path / name, ignore=shutil.ignore_patterns("figures", "tables", "report.*"))
        write_report(tmp_path / name)
    assert len(list(tmp_path.glob("benchmark/figures/progress_*.pdf"))) == 5
    text = (tmp_path / "bounds/report.md").read_text()
    assert PARTLY_GENERATED_WARNING in text and GENERATED_WARNING not in text
    assert "On 49 instances of SetB, the best bound leaves a mean gap of 2." in text
