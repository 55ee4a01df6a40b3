import math

import pandas as pd
import pytest

import crossdock as cd
from crossdock.experiments.document import GENERATED_WARNING
from crossdock.experiments.reports import write_report
from crossdock.experiments.statistics import confidence_intervals, wilcoxon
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
    experiment = prepare(folder, config)
    assert experiment.run(InProcess()) == []
    write_report(experiment.store.folder)
    return experiment.store.folder


def test_generated_instances_are_marked_in_every_table_and_get_no_published_value(tmp_path):
    out = report_of(tmp_path, TABLE4.format(instances='["Gen_4x2S30", "Gen_5x2S30"]', limit=30))
    tables = list((out / "tables").iterdir())
    assert {f"table_4_{n}_highs.tex" for n in range(2, 6)} | {"table_4_1.md", "table_4_6.csv"} <= {
        t.name for t in tables
    }
    assert all(GENERATED_WARNING in table.read_text() for table in tables)
    assert not any("thesis" in name for table in out.glob("tables/*.csv") for name in pd.read_csv(table))
    by_class = pd.read_csv(out / "tables/table_4_3_highs.csv").query("size == '4x2'")
    assert by_class["mean cost"].tolist() == [optimum(cd.read("Gen_4x2S30"))] * 3
    assert len(list(out.glob("figures/*.png"))) == 4


@needs_data
def test_published_values_stand_beside_the_published_file_and_not_beside_its_namesake(tmp_path):
    out = report_of(tmp_path, TABLE4.format(instances='"SetA_8x4S5"', limit=0.3))
    assert pd.read_csv(out / "tables/table_4_2_highs.csv")["thesis seconds"].tolist() == [0.281, 0.25, 1.891]
    assert "the thesis's finding that M20 is best" in (out / "report.md").read_text()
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
    assert {path.stem for path in out.glob("*/*")} == {"mine", "summary", "runs"}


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
