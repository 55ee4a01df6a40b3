import pandas as pd
import pytest

from crossdock.experiments.reports import write_report
from tests.experiments.support import MadeUp, prepare


@pytest.fixture
def study(tmp_path):
    """Run the groups with made-up results, and return a reader of the report's tables."""

    def run(report, groups, results=lambda task: {}, extra=lambda task: {}, **more):
        text = f'report = "{report}"\n' + "".join(f"[[runs]]\n{group}\n" for group in groups)
        prepare(tmp_path, text, **more).run(MadeUp(results, extra))
        write_report(tmp_path / "out")
        return lambda stem: pd.read_csv(tmp_path / f"out/tables/{stem}.csv", keep_default_na=False)

    return run


@pytest.fixture
def page(tmp_path):
    return lambda: (tmp_path / "out/report.md").read_text()
