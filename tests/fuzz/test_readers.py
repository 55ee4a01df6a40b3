import json

import pytest

import crossdock as cd
from crossdock.experiments.frame import load_runs
from crossdock.experiments.reports import REPORTS, write_report
from crossdock.experiments.store import Store
from tests.fuzz.run import is_read
from tests.fuzz.samples import readers, write_samples


def test_a_damaged_file_is_read_or_refused(tmp_path):
    write_samples(tmp_path)
    outcomes = []
    for name, read in readers(tmp_path).items():
        read()
        outcomes += [is_read(tmp_path / name, read, seed) for seed in range(12)]
    assert 0.05 < sum(outcomes) / len(outcomes) < 0.6


def test_a_run_record_may_lack_what_is_optional_and_nothing_else(tmp_path):
    write_samples(tmp_path)
    store, runs = Store(tmp_path / "experiment"), tmp_path / "experiment/runs.jsonl"
    record = next(record for record in map(json.loads, runs.read_text().splitlines()) if "result" in record)
    del record["result"]["notes"]
    runs.write_text(json.dumps(record))
    assert load_runs(store)["notes"].tolist() == [""]
    for change in ({"shape": None}, {"result": None}, {"result": record["result"] | {"gap": "none"}}):
        runs.write_text(json.dumps(record | change))
        with pytest.raises(cd.InputError, match=r"runs\.jsonl: line 1"):
            load_runs(store)


@pytest.mark.parametrize("report", REPORTS)
def test_any_report_takes_any_runs_even_with_names_that_are_no_unicode(report, tmp_path):
    write_samples(tmp_path)
    manifest = tmp_path / "experiment/experiment.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"report": report, "name": "caf\udce9"}))
    write_report(manifest.parent)
    assert "Means by method" in manifest.with_name("report.md").read_text()
