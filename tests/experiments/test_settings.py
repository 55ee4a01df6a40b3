"""Every report keeps runs with different settings apart. The results are made up, so that each mean is known."""

import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from crossdock.experiments import reports
from crossdock.experiments.document import MACHINE_AN_INSTANCE_WARNING, MACHINES_WARNING
from crossdock.experiments.reports import write_report
from crossdock.kind import KINDS
from crossdock.methods import BOUNDS
from tests.experiments.support import InProcess, prepare

DOORS = 'instances = ["Gen_4x2S30", "Gen_5x2S30"]\n'
AS_PUBLISHED = {"Gen_4x2S30": "SetA_8x4S5", "Gen_5x2S30": "SetA_8x4S10", "Gen_22x8S30": "SetB_25x10S5"}
SCRIPT = "def cuts(model, problem):\n    yield model.x[0, 0] <= 1\n"


def published(task):
    """Pass a generated instance off as a published one."""
    return {"source": "published", "instance": AS_PUBLISHED[task.problem.name]}


def rows(table, *columns):
    return sorted(table[list(columns)].itertuples(index=False, name=None))


@pytest.mark.parametrize(
    ("axis", "label"),
    [
        ('inequalities = [[], ["covers"]]', "inequalities=covers"),
        ('start = ["none", "pts1"]', "start=pts1"),
        ("time_limit = [5, 7.5]", "time_limit=7.5"),
        ("threads = [1, 2]", "threads=2"),
        ("parameters.gap = [0, 0.5]", "gap=0.5"),
        ('parameters.options = [{}, { presolve = "off" }]', 'options={"presolve": "off"}'),
    ],
)
def test_table4_keeps_each_kind_of_setting_apart(study, page, axis, label):
    def results(task):
        is_changed = task.inequalities or task.start or task.threads > 1 or task.stop.seconds == 7.5
        return {"seconds": (2.0 if is_changed or any(task.parameters.values()) else 10.0) + task.seed}

    table = study("table4", [f'{DOORS}methods = "M20"\nseeds = [0, 2]\n{axis}'], results)
    assert rows(table("table_4_2_highs"), "seconds", "runs") == [(3, 4), (11, 4)]
    assert table("table_4_2_highs").set_index("settings").loc[label, "seconds"] == 3
    assert table("table_4_3_highs")["runs"].tolist() == [2] * 4
    assert f"M20 ({label})" in table("wilcoxon_time_continuous_highs")
    assert f"the models rank M20 ({label}), M20" in page() and "M20 is best" not in page()


def test_the_thesis_stands_beside_plain_models_and_lps_only(study):
    def results(task):
        return {"bound": 5000.0 if task.inequalities else 4824.0, "details": {"rows": 76 + 9 * len(task.inequalities)}}

    group = 'instances = "Gen_4x2S30"\nmethods = ["M20", "lp:M20"]\ninequalities = [[], ["covers"]]'
    table = study("table4", [group], results, published)
    assert rows(table("table_4_2_highs"), "settings", "thesis seconds") == [("", "0.281"), ("inequalities=covers", "")]
    assert rows(table("table_4_6"), "LP value", "thesis value") == [(4824, "4824"), (5000, "")]
    assert rows(table("table_4_1"), "agrees", "4x2") == [("yes", 76)]


def test_classes_with_limits_of_their_own_are_ranked_apart(study, page):
    def results(task):
        is_ahead = (task.method == "M20") == (task.stop.seconds == 5)
        return {"seconds": 1.0 if is_ahead else 4.0}

    methods = 'methods = ["M20", "M30", "Q"]\n'
    groups = [f"{DOORS}{methods}time_limit = 5", f'instances = "Gen_6x2S30"\n{methods}time_limit = 60']
    table = study("table4", groups, results)
    assert rows(table("table_4_2_highs"), "model", "runs", "seconds") == [("M20", 2, 1), ("M30", 2, 4), ("Q", 2, 4)]
    assert rows(table("table_4_2_highs_2"), "model", "runs", "seconds") == [("M20", 1, 4), ("M30", 1, 1), ("Q", 1, 1)]
    assert "1 seed, 5 s a run, the models rank M20, M30." in page()
    assert "1 seed, 60 s a run, the models rank M30, M20." in page()


def test_more_seeds_do_not_lift_a_model_and_one_setting_spelt_twice_is_one_row(study, page):
    groups = [
        f'{DOORS}methods = ["M20", "M30"]',
        f'{DOORS}methods = "M30"\nseeds = [0, 1]',
        f'{DOORS}methods = "M30"\nseeds = 2\nparameters = {{ gap = 0, binary_z = "false" }}',
    ]
    table = study("table4", groups, lambda task: {"status": "optimal", "seconds": 1.0 + (task.method == "M30")})
    assert rows(table("table_4_2_highs"), "model", "runs") == [("M20", 2), ("M30", 6)]
    assert "the models rank M20, M30." in page()


def test_two_versions_of_a_script_stay_apart(study, tmp_path):
    shared = 'methods = "lp:M20"\ninequalities = "mine.py:cuts"'
    groups = [f'instances = "Gen_4x2S30"\n{shared}', f'instances = "Gen_4x2S30_seed1"\n{shared}']
    (tmp_path / "mine.py").write_text(SCRIPT)
    study("bounds", groups, lambda task: {"bound": 10.0})
    (tmp_path / "mine.py").write_text(SCRIPT.replace("<= 1", "<= 2"))
    table = study("bounds", groups, lambda task: {"bound": 20.0}, only=["runs2"])("bounds")
    assert table["mean bound"].tolist() == [10, 20]
    assert table["settings"].str.match("inequalities=mine.py:cuts script=").all()


def test_bounds_keeps_settings_apart(study, page):
    groups = [
        f'{DOORS}methods = "lp:M21"\ninequalities = [[], ["covers"]]',
        f'{DOORS}methods = "lagrangian"\niterations = [1, 50]',
    ]
    values = {(None, 0): 4000.0, (None, 1): 4100.0, (1, 0): 4200.0, (50, 0): 5160.0}
    table = study("bounds", groups, lambda t: {"bound": values[t.stop.iterations, len(t.inequalities)]}, published)
    sets = table("sets").set_index("settings")
    assert sets["mean bound"].to_dict() == {
        "": 4000,
        "inequalities=covers": 4100,
        "iterations=1": 4200,
        "iterations=50": 5160,
    }
    assert (sets["thesis % gap"] == "").tolist() == [False, True, False, False]
    assert "(iterations=1) reaches the thesis's in 0 of 2 runs" in page()
    assert "(iterations=50) reaches the thesis's in 2 of 2 runs" in page()


@pytest.mark.parametrize("dropped", [(), ("is_bound", "defaults", "scripts")], ids=["present", "first release"])
def test_bounds_shows_every_bound_also_once_its_script_is_gone(tmp_path, monkeypatch, page, dropped):
    with monkeypatch.context() as script:
        script.setitem(BOUNDS, "mine", replace(BOUNDS["nearest"], summary="my own"))
        config = 'report = "bounds"\n[[runs]]\ninstances = "Gen_4x2S30"\nmethods = ["nearest", "mine", "M20"]'
        prepare(tmp_path, config).run(InProcess())
    path = tmp_path / "out/runs.jsonl"
    records = [json.loads(line) for line in path.read_text().splitlines()]
    path.write_text("\n".join(json.dumps({k: v for k, v in run.items() if k not in dropped}) for run in records))
    write_report(tmp_path / "out")
    nearest = next(run["result"]["bound"] for run in records if run["method"] == "nearest")
    table = pd.read_csv(tmp_path / "out/tables/bounds.csv")
    assert rows(table, "name", "mean bound") == [("mine", pytest.approx(nearest)), ("nearest", pytest.approx(nearest))]
    assert "Runs that no table shows: 1 of M20." in page()


def test_benchmark_keeps_settings_apart(study, page):
    groups = [
        'instances = "Gen_4x2S30"\nmethods = "M20"\nstart = ["none", "pts1"]',
        'instances = "Gen_4x2S30"\nmethods = "auto"\nsolvers = ["highs", "scip"]',
        'instances = "Gen_22x8S30"\nmethods = "pts1"\niterations = [10, 20]',
        'instances = "Gen_22x8S30"\nmethods = "search"',
    ]

    def results(task):
        return {"seconds": float(task.stop.iterations or 1 + bool(task.start) + 4 * (task.solver == "scip"))}

    table = study("benchmark", groups, results, published)
    assert rows(table("proofs"), "name", "settings", "seconds", "published CPLEX seconds") == [
        ("M20 highs", "", 1, "0.28"),
        ("M20 highs", "start=pts1", 2, ""),
        ("auto", "solver=highs", 1, ""),
        ("auto", "solver=scip", 5, ""),
    ]
    for stem in ("heuristics", "heuristics_classes"):
        assert rows(table(stem).query("name == 'pts1'"), "settings", "seconds") == [
            ("iterations=10", 10),
            ("iterations=20", 20),
        ]
    assert "pts1 (iterations=10) in 0.050 of its time" in page() and "pts1 (iterations=20) in 0.025" in page()


def test_heuristics_keeps_settings_apart(study):
    groups = [
        f'{DOORS}methods = "pts1"\nseeds = [0, 2]\nparameters.best_of = [3, 5]',
        f'{DOORS}methods = "swaps"\nstart = ["none", "pts1"]',
    ]

    def results(task):
        cost = 6000.0 + 100 * task.parameters.get("best_of", 0) + task.seed - 50 * bool(task.start)
        return {"objective": cost, "details": {"iterations": 10, "exploration_seconds": 0.001, "evaluated": 4}}

    table = study("heuristics", groups, results, published)
    assert rows(table("overview"), "settings", "mean cost") == [("", 6301), ("best_of=5", 6501)]
    assert (table("overview")["paper seconds"] == "").tolist() == [False, True]
    columns = ["pts1 best", "pts1 mean", "pts1 (best_of=5) best", "pts1 (best_of=5) mean"]
    assert rows(table("table_5"), *columns) == rows(table("table_2"), *columns) == [(6300, 6301, 6500, 6501)] * 2
    assert ("pts1 best", "pts1 (best_of=5) best", 2) in rows(table("table_4"), "first", "second", "better")
    assert rows(table("table_1"), "mean cost", "% above", "paper same") == [(5950, 0, ""), (6000, 0, "33")]


def test_trucks_keeps_settings_apart(study, page):
    instances = 'instances = "Gen_{10x3,12x4}_seed{1,2,3,4,5}"\n'
    groups = [
        f'{instances}methods = "ls"\nparameters.moves = ["DEM", "TEM", "TIM", "TIAFDM"]',
        f'{instances}methods = "ls"\niterations = 1',
        f'{instances}methods = "bvns"\nparameters = {{ n_max = 1, strategy = ["best", "first"] }}',
        f'{instances}methods = ["search", "auto"]\ntime_limit = [1, 2]',
    ]

    def results(task):
        cost = {"DEM": 20.0, "TEM": 30.0, "TIM": 10.0, "TIAFDM": 40.0}.get(task.parameters.get("moves"), 50.0)
        cost += (task.parameters.get("strategy") == "first") + (task.stop.seconds or 0)
        return {"objective": cost, "bound": 0.0, "status": "optimal" if task.stop.seconds == 2 else "feasible"}

    table = study("trucks", groups, results, lambda task: {"source": "published"})
    assert rows(table("friedman_moves"), "rank by cost", "name", "settings") == [
        (1, "ls TIM best", ""),
        (2, "ls DEM best", ""),
        (3, "ls TEM best", ""),
        (4, "ls TIAFDM best", ""),
        (5, "ls TIM best", "iterations=1"),
    ]
    bvns = table("overview").query("name == 'bvns TIM-TEM-DEM'")
    assert rows(bvns, "settings", "mean cost") == [("", 50), ("strategy=first", 51)]
    assert (bvns["paper mean"] == "").tolist() == [False, True]
    assert rows(table("ours"), "search (time_limit=1) mean", "search (time_limit=2) mean") == [(51, 52)] * 2
    assert "auto (time_limit=1) proves 0 of 10" in page() and "auto (time_limit=2) proves 10 of 10" in page()


def test_routing_keeps_settings_apart(study, page):
    large = 'instances = "Gen_large2_{5x5,5x6}P{3,5}"\n'
    groups = [
        'instances = "Gen_small_2x2P2"\nmethods = ["milp", "ga"]\n'
        "parameters = { tighten = [false, true], population = [40, 10] }",
        f'{large}methods = ["ga", "rts"]\niterations = [5, 50]',
    ]

    def results(task):
        if task.method == "milp":
            return {"status": "optimal", "seconds": 3.0 - task.parameters["tighten"]}
        costs = {("ga", 5): 130.0, ("rts", 5): 120.0, ("ga", 50): 100.0, ("rts", 50): 110.0}
        return {"objective": costs.get((task.method, task.stop.iterations)) or 140.0 - task.parameters["population"]}

    table = study("routing", groups, results)
    columns = ["milp seconds", "milp (tighten=true) seconds", "ga % above", "ga (population=10) % above"]
    assert rows(table("small"), *columns) == [(3, 2, 0, 30)]
    assert rows(table("overview"), "RPD %", "method", "settings") == [
        (0, "ga", "iterations=50"),
        (10, "rts", "iterations=50"),
        (20, "rts", "iterations=5"),
        (30, "ga", "iterations=5"),
    ]
    assert table("rpd_size")["ga (iterations=5) %"].tolist() == [30, 30]
    assert table("anova")["df"].tolist() == [3, 12]
    assert "does not hold with iterations=5." in page() and "holds with iterations=50." in page()


def test_tuning_makes_one_study_for_each_budget_and_ranks_only_a_whole_grid(study, page):
    ga = 'instances = "Gen_large2_5x5P3"\nmethods = "ga"\n'
    rts = ga.replace('"ga"', '"rts"')
    groups = [
        f"{ga}iterations = [5, 50]\nparameters = {{ population = [20, 40], mutation = [0.1, 0.2] }}",
        f"{rts}parameters.n = [8, 10]",
        f"{rts}parameters.p1 = 1.3",
    ]

    def results(task):
        is_worse = (task.parameters.get("population") == 20) == (task.stop.iterations == 50)
        return {"objective": 100.0 + 10 * is_worse + 2 * (task.parameters.get("mutation") == 0.2)}

    table = study("tuning", groups, results)
    assert rows(table("ga"), "population 20", "population 40") == [(1, 11)] * 2
    assert rows(table("ga_2"), "population 20", "population 40") == [(11, 1)] * 2
    assert table("ga_combinations")["RPD %"].tolist() == [0, 2, 10, 12]
    assert "The best levels of ga (iterations=50): population 40, mutation 0.1." in page()
    assert "No instance has every combination of the levels of rts" in page()


def test_the_summary_keeps_problems_and_settings_apart(study):
    groups = [
        'instances = ["Gen_4x2S30", "Gen_10x3"]\nmethods = "search"',
        f'{DOORS}methods = "M20"\nparameters.options = [{{ a = 2 }}, {{ a = 3 }}]',
    ]
    table = study("summary", groups, lambda task: {"seconds": float(task.parameters.get("options", {"a": 9})["a"])})
    assert rows(table("summary"), "problem", "variant", "runs", "seconds") == [
        ("doors", "", 1, 9),
        ("doors", 'options={"a": 2}', 2, 2),
        ("doors", 'options={"a": 3}', 2, 3),
        ("trucks", "", 1, 9),
    ]


@pytest.mark.parametrize("report", [name for name in reports.REPORTS if name != "summary"])
def test_a_run_that_no_table_shows_is_named(study, page, monkeypatch, report):
    problem = reports.REPORTS[report]
    monkeypatch.setattr(f"{reports.__name__}.{report}.{report}", lambda document, runs: None)
    instance = f"Gen_{KINDS[problem].sizes.split()[0]}"
    table = study(report, [f'instances = "{instance}"\nmethods = "search"\niterations = [1, 2]\nseeds = [0, 1]'])
    assert "no table shows: 2 of search (iterations=1), 2 of search (iterations=2)." in page()
    assert rows(table("unshown"), "variant", "seed") == [(f"iterations={n}", seed) for n in (1, 2) for seed in (0, 1)]


@pytest.mark.parametrize("report", reports.REPORTS)
@pytest.mark.parametrize("method", ["auto", "search"])
def test_every_report_copes_with_one_run_that_found_nothing(study, page, report, method):
    nothing = {"status": "unknown", "objective": None, "solution": None, "bound": None, "gap": None, "trace": []}
    group = f'instances = ["Gen_22x8S30", "Gen_10x3", "Gen_small_2x2P2"]\nmethods = "{method}"'
    study(report, [group], lambda task: nothing)
    assert "3 runs on" in page()


@pytest.mark.parametrize("machines", [1, 2])
def test_times_from_different_machines_carry_a_warning_wherever_they_appear(study, page, figures, cli, machines):
    def extra(task):
        return {"machine": task.method if machines > 1 else "one"}

    study("table4", [f'{DOORS}methods = ["M20", "M30"]'], lambda task: {"details": {"rows": 76}}, extra)
    warned = {path.name: MACHINES_WARNING in path.read_text() for path in Path("out/tables").iterdir()}
    assert "wilcoxon_time_continuous_highs.tex" in warned
    assert warned == {name: machines > 1 and not name.startswith("table_4_1") for name in warned}
    assert {MACHINES_WARNING in figure.get_supxlabel().replace("\n", " ") for figure in figures} == {machines > 1}
    assert (f"and had 2. {MACHINES_WARNING}" in page()) == (machines > 1)
    assert cli("report", "out")[1].count(MACHINES_WARNING) == (machines > 1)


def test_a_users_settings_stay_text_in_titles_notes_and_sentences(study, page):
    study("table4", [f'{DOORS}methods = "M20"\nparameters.options = {{ note = "<b>*x*</b>" }}'])
    assert r"\<b\>\*x\*\</b\>" in page() and "<b>" not in page()


def test_methods_can_be_compared_if_each_instance_had_one_machine(study, page):
    study("table4", [f'{DOORS}methods = ["M20", "M30"]'], extra=lambda task: {"machine": task.problem.name})
    assert MACHINE_AN_INSTANCE_WARNING in page() and MACHINES_WARNING not in page()
