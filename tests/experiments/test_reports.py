import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import crossdock as cd
from crossdock.experiments.document import GENERATED_WARNING
from crossdock.experiments.reports import write_report
from crossdock.experiments.statistics import anova, confidence_intervals, friedman, wilcoxon
from crossdock.experiments.tables import Table
from tests.experiments.support import InProcess, prepare
from tests.support import needs_data, optimum

TABLE4 = """
report = "table4"
lookalikes = true
[[runs]]
instances = {instances}
methods = ["M20", "M30", "Q", "lp:M21"]
time_limit = {limit}
parameters = {{ binary_z = [false, true] }}
"""


def report_of(folder, config):
    experiment = prepare(folder, config, force=True)
    assert experiment.run(InProcess()) == []
    write_report(experiment.store.folder)
    return experiment.store.folder


@pytest.mark.draws
def test_generated_instances_are_marked_in_every_table_and_get_no_published_value(tmp_path):
    out = report_of(tmp_path, TABLE4.format(instances='["Gen_4x2S30", "Gen_5x2S30"]', limit=30))
    tables = list((out / "tables").iterdir())
    assert {f"table_4_{n}_highs.tex" for n in range(2, 6)} | {"table_4_1.md", "table_4_6.csv"} <= {
        t.name for t in tables
    }
    assert all(GENERATED_WARNING in table.read_text() for table in tables)
    assert not any(name.startswith("thesis") for table in out.glob("tables/*.csv") for name in pd.read_csv(table))
    by_class = pd.read_csv(out / "tables/table_4_3_highs.csv").query("size == '4x2'")
    assert by_class["mean cost"].tolist() == [optimum(cd.read("Gen_4x2S30"))] * 3
    assert len(list(out.glob("figures/*.png"))) == len(list(out.glob("figures/*.pdf"))) == 5


@needs_data
def test_published_values_stand_beside_the_published_file_and_not_beside_its_namesake(tmp_path):
    out = report_of(tmp_path, TABLE4.format(instances='"SetA_8x4S5"', limit=0.1))
    assert pd.read_csv(out / "tables/table_4_2_highs.csv")["thesis seconds"].tolist() == [0.281, 0.25, 1.891]
    assert "M20 is best" in (out / "tables/findings.md").read_text()
    cd.write(cd.generate("4x2S30"), tmp_path / "own" / "SetA_8x4S5.txt")
    out = report_of(tmp_path, TABLE4.format(instances='"own/*.txt"', limit=0.3))
    assert "thesis seconds" not in pd.read_csv(out / "tables/table_4_2_highs.csv")


def test_a_report_needs_only_the_saved_runs_and_clears_only_its_own_files(tmp_path):
    cd.write(cd.generate("4x2S30"), tmp_path / "dock.txt")
    out = report_of(tmp_path, TABLE4.format(instances='"dock.txt"', limit=30))
    (out / "tables/mine.csv").write_text("keep")
    report_of(tmp_path, '[[runs]]\ninstances = "dock.txt"\nmethods = "M20"')
    before = (out / "report.md").read_text()
    for path in (tmp_path / "dock.txt", tmp_path / "study.toml", out / "report.md"):
        path.unlink()
    write_report(out)
    assert (out / "report.md").read_text() == before
    assert {path.stem for path in out.glob("[tf]*/*")} == {"mine", "summary", "runs", "quality", "quality_instances"}


@pytest.mark.draws
def test_the_tabu_search_report_has_the_papers_six_tables(tmp_path):
    group = '[[runs]]\ninstances = ["Gen_8x4S30", "Gen_22x8S30"]\n'
    config = f'report = "heuristics"\n{group}methods = ["pts1", "pts2"]\niterations = 300\nseeds = [1, 2]\n'
    out = report_of(tmp_path, f'{config}{group}methods = "swaps"\nparameters = {{ exhaustive = [false, true] }}')
    assert all((out / f"tables/table_{number}.md").exists() for number in range(1, 7))
    costs = [cd.solve(cd.read("Gen_22x8S30"), "pts2", iterations=300, seed=seed).objective for seed in (1, 2)]
    assert pd.read_csv(out / "tables/table_6.csv").loc[0, ["pts2 best", "pts2 mean"]].tolist() == [
        min(costs),
        sum(costs) / 2,
    ]


@pytest.mark.draws
def test_the_truck_report_ranks_the_moves(tmp_path):
    group = '[[runs]]\ninstances = "Gen_{12,16,20}x4"\nmethods = ["ls", "auto"]\n'
    out = report_of(tmp_path, f'report = "trucks"\n{group}parameters.moves = ["DEM", "TEM", "TIM", "TIAFDM"]')
    ranks = pd.read_csv(out / "tables/friedman_moves.csv").set_index("name")["rank by cost"]
    problems, moves = [cd.generate(f"{trucks}x4") for trucks in (12, 16, 20)], ("DEM", "TEM", "TIM", "TIAFDM")
    costs = pd.DataFrame([[cd.solve(problem, "ls", moves=move).objective for move in moves] for problem in problems])
    assert ranks.tolist() == pytest.approx(costs.rank(axis=1).mean().tolist())
    assert "auto proves 3 of 3" in (out / "report.md").read_text() and (out / "figures/trade_off.png").exists()


@pytest.mark.draws
def test_every_routing_table_says_generated_and_whether_the_ranking_holds(tmp_path):
    small = '[[runs]]\ninstances = "Gen_small_2x2P2"\nmethods = "milp"\n'
    heuristics = '[[runs]]\ninstances = ["Gen_small_2x2P2", "Gen_large2_{9x9,9x10}P{3,5}"]\niterations = 20\n'
    out = report_of(tmp_path, f'report = "routing"\n{small}{heuristics}methods = ["ga", "rts", "search"]')
    tables = [table.read_text() for table in out.glob("tables/*")]
    assert len(tables) == 9 * 3 and all(
        "are not public" in text and "instances, does not hold" in text for text in tables
    )
    assert "3 of the 3 heuristic runs" in (out / "report.md").read_text()
    out = report_of(tmp_path, f'report = "tuning"\n{heuristics}methods = "ga"\nparameters.local_search = [0, 0.2]')
    assert "The best levels of ga: local_search 0.2" in (out / "report.md").read_text()


def test_friedmans_test_gives_the_figures_of_daquins_table_1_and_anova_scipys():
    test = friedman(pd.DataFrame([[2, 3, 1, 4]] * 17 + [[3, 2, 1, 4]] * 2))
    assert test.rank_sums.tolist() == [40, 55, 19, 76]
    assert (test.statistic, test.threshold, test.critical_difference) == pytest.approx((459.79, 4.17, 20.99), abs=0.01)
    values = pd.DataFrame({"a": [1, 2, 4], "b": [3, 7, 8]})
    assert anova(values).loc[0, ["F", "p"]].tolist() == pytest.approx(list(stats.f_oneway(values["a"], values["b"])))


def test_a_users_names_stay_text():
    table = Table("Names", pd.DataFrame({"name": ["=SUM(A1)", "<b>x|y</b>", "$a_$ 5%"], "value": [-1.5, 2, math.nan]}))
    assert table.csv() == "name,value\n'=SUM(A1),-1.5\n<b>x|y</b>,2\n$a_$ 5%,\n"
    assert r"| \<b\>x\|y\</b\> | 2 |" in table.markdown()
    assert r"\$a\_\$ 5\% &  \\" in table.latex()


def test_the_statistics_on_cases_worked_by_hand():
    assert wilcoxon([1, 2, 3, 4, 5, 6, math.nan], [0] * 7) == pytest.approx(2 / 2**6)
    assert wilcoxon([1, 2], [1, 2]) == 1
    interval = confidence_intervals(pd.DataFrame({"a": [1, 2, 3]})).loc["a"]
    assert interval.tolist() == pytest.approx([2, 4.3027 / math.sqrt(3)], rel=1e-4)


def test_table4_takes_models_lps_and_lagrangian_bounds_together(tmp_path):
    group = '[[runs]]\ninstances = "Gen_4x2S30"\n'
    config = f'report = "table4"\n{group}methods = ["M20", "lp:M21"]\n{group}methods = "lagrangian"\niterations = 2'
    prepare(tmp_path, config).run(InProcess())
    write_report(tmp_path / "out")
    assert pd.read_csv(tmp_path / "out/tables/table_4_6.csv")["model"].tolist() == ["M21"]
    assert len(pd.read_csv(tmp_path / "out/tables/table_4_7.csv")) == 2


@pytest.mark.parametrize("seed", range(4))
def test_the_signed_rank_test_is_exact_where_ranks_are_tied(seed):
    differences = np.random.default_rng(seed).choice([-2, -1, 1, 2, 3], size=9)
    ranks = stats.rankdata(abs(differences))
    sums = np.array(list(product([0, 1], repeat=9))) @ ranks
    observed = ranks[differences > 0].sum()
    as_extreme = abs(sums - ranks.sum() / 2) >= abs(observed - ranks.sum() / 2)
    assert wilcoxon(differences, 0 * differences) == pytest.approx(as_extreme.mean())
