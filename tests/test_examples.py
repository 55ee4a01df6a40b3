"""Every example runs, and shows what its text says."""

import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"
PRINTED = {
    "compare_formulations.py": ["Undecided: M20 is best", "the tests need 8 instances", "lp:M21"],
    "new_inequality.py": ["valid\ninvalid\n", "gap_closed"],
    "benders.py": ["scip optimal 1742", "highs optimal 1742"],
    "bound_gaps.py": ["optimal", "lp:M21", "lagrangian"],
    "own_method.py": ["valid", "Gen_20x10S20"],
    "planners_dock.py": ["6 origins by 5 destinations", "The plan is optimal"],
}


@pytest.mark.parametrize("name", PRINTED)
def test_a_script_runs_from_an_empty_folder(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    if "Experiment" in (EXAMPLES / name).read_text(encoding="utf-8"):  # its workers import the script
        printed = subprocess.run(
            [sys.executable, EXAMPLES / name], stdout=subprocess.PIPE, text=True, check=True
        ).stdout
    else:
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        printed = capsys.readouterr().out
    assert [words for words in PRINTED[name] if words not in printed] == []


def test_the_notebook_proves_a_plan_for_doors_trucks_and_routing():
    cells = json.loads((EXAMPLES / "tour.ipynb").read_text(encoding="utf-8"))["cells"]
    lines = [line.rstrip("\n") for cell in cells if cell["cell_type"] == "code" for line in cell["source"]]
    names = {}
    exec("\n".join(lines), names)
    assert all("optimal" in names[result]._repr_html_() for result in ("result", "schedule", "routes"))


def test_every_example_is_tested_and_listed():
    names = {path.name for path in EXAMPLES.iterdir() if path.suffix in (".py", ".ipynb")}
    assert names == {*PRINTED, "tour.ipynb"}
    assert all(f"]({name})" in (EXAMPLES / "README.md").read_text() for name in names)
