import pytest

import crossdock as cd
from crossdock.experiments.reports import write_report
from tests.experiments.support import InProcess, prepare

SIDE = """
import crossdock as cd

def toll(model, problem, fee=1):
    yield cd.Cost(fee * sum(model.x[m, 0] for m in model.M))
"""
STUDY = """
[[runs]]
instances = "Gen_4x2S60"
variants = [[], ["side.py:toll"], ["side.py:toll(fee=2)", "balanced"]]
methods = ["M20", "lp:M21"]
parameters = { fee = [3, 5], spread = 1.5 }
"""


@pytest.fixture
def side(tmp_path):
    (tmp_path / "side.py").write_text(SIDE)
    return tmp_path / "side.py"


def test_a_grid_runs_over_variants_and_their_parameters_on_workers_without_the_file(side, tmp_path, cli):
    from crossdock.experiments.executor import LocalExecutor

    experiment = prepare(tmp_path, STUDY)
    side.unlink()
    assert experiment.run(LocalExecutor(1)) == []
    runs = cd.load_runs(tmp_path / "out").query("method == 'M20'").set_index("variants")
    names = ["", "side.py:toll(fee=3)", "side.py:toll(fee=5)", "side.py:toll(fee=2)+balanced(spread=1.5)"]
    assert sorted(runs.index) == sorted(names) and runs["instance"].is_unique and (runs["status"] == "optimal").all()
    with_toll = runs.loc[names[1:]]
    assert (
        with_toll["fee"].tolist() == [3, 5, 2]
        and (with_toll["travel"] + with_toll["toll"] == with_toll["objective"]).all()
    )
    write_report(tmp_path / "out")
    assert "side.py:toll(fee=5)" in (tmp_path / "out/report.md").read_text()


def test_an_edit_to_a_variant_makes_just_its_runs_stale(side, tmp_path):
    prepare(tmp_path, STUDY).run(InProcess())
    side.write_text("# A comment.\n" + SIDE)
    assert prepare(tmp_path, STUDY).pending() == []
    side.write_text(SIDE.replace("m, 0", "m, 1"))
    assert len(prepare(tmp_path, STUDY, force=True).pending()) == 6


def test_shapes_make_instances_of_their_own(tmp_path):
    prepare(tmp_path, '[[runs]]\ninstances = "Gen_6x3S30"\nshapes = ["I", "U"]\nmethods = "exact"').run(InProcess())
    runs = cd.load_runs(tmp_path / "out")
    assert runs["instance"].tolist() == ["Gen_6x3S30_I", "Gen_6x3S30_U"] and runs["objective"].is_unique


@pytest.mark.parametrize(("report", "stem"), [("summary", "summary"), ("bounds", "bounds"), ("table4", "table_4_6")])
def test_no_mean_mixes_shapes_or_variants(study, page, report, stem):
    group = 'instances = "Gen_4x2S30"\nshapes = ["I", "L"]\nvariants = [[], ["congested"]]\nmethods = "lp:M21"'
    table = study(report, [group])(stem)
    assert len(table) == 4 and "shape=L variants=congested" in page() and "code=" not in page()
