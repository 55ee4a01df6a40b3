import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

import crossdock as cd
from crossdock.plots import plot_dock, write_report
from crossdock.problems.doors.floor import shaped_dock

NAMES = ["<b>x</b>", "$a_$", "</svg><script>document.title=1</script>", "東京"]
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
PROBE = """<script>
const texts = selector => [...document.querySelectorAll(selector)].map(node => node.textContent);
document.body.dataset.seen = JSON.stringify({
  title: document.title, bold: texts("b").length, labels: texts("svg text"), cells: texts("#doors td"),
  widths: [...document.querySelectorAll("figure svg")].map(svg => svg.getBoundingClientRect().width),
  loaded: performance.getEntriesByType("resource").length, verdict: texts("#verdict")[0]});
</script>"""


def dock(shape="U", doors=4):
    floor, distances = shaped_dock(shape, doors, doors, 2, 6)
    return cd.DoorProblem(1 + np.eye(4), distances, 6, 6, "<i>dock</i>", origins=NAMES, floor=floor)


@pytest.mark.extras
@pytest.mark.skipif(not BROWSER, reason="no Chromium")
def test_in_a_browser_the_report_stands_alone_and_names_stay_text(tmp_path):
    problem, page = dock(), tmp_path / "plan.html"
    write_report(problem, cd.solve(problem, "M20", start=cd.DoorPlan(range(4), [3, 2, 1, 0])), page)
    page.write_text(page.read_text(encoding="utf-8") + PROBE, encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync dump-dom" + " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [BROWSER, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path}/profile", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
    seen = json.loads(html.unescape(re.search('data-seen="([^"]*)"', dom)[1]))
    assert (seen["title"], seen["bold"], seen["loaded"]) == ("Door plan: <i>dock</i>", 0, 0)
    assert len(seen["widths"]) == 5 and min(seen["widths"]) > 200
    assert set(NAMES) <= set(seen["cells"]) and "proved to be the best" in seen["verdict"]
    assert all(any(name in label for label in seen["labels"]) for name in NAMES)


@pytest.mark.parametrize("shape", "LUT")
def test_no_flow_is_drawn_through_a_wall(shape):
    from matplotlib.path import Path

    problem = dock(shape, doors=12)
    walls = Path([*problem.floor.outline, problem.floor.outline[0]])
    for line in plot_dock(problem, cd.DoorPlan([0, 3, 6, 11], [1, 4, 8, 11])).axes[0].collections[0].get_paths():
        assert walls.contains_points(line.interpolated(20).vertices[1:-1], radius=0.05).all()


def test_a_report_says_so_when_there_is_no_plan_or_no_proof(tmp_path):
    impossible, problem = cd.DoorProblem([[210]], [[1]], 159, 300), cd.generate("10x5S20")
    write_report(impossible, cd.solve(impossible), tmp_path / "none.html")
    assert "origin 0 holds 210" in (tmp_path / "none.html").read_text()
    result = cd.solve(problem, "M20", start="pts1", gap=0.5)
    write_report(problem, result, tmp_path / "gap.html")
    assert f"at most {result.gap:.2%} is left to save" in (tmp_path / "gap.html").read_text()
