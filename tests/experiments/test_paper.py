"""Tables and figures are fit to paste into a paper."""

import re
import shutil
import subprocess
from itertools import chain

import pandas as pd
import pytest

from crossdock.experiments.document import Document
from crossdock.experiments.notation import with_mathematics
from crossdock.experiments.reports import write_report
from crossdock.experiments.tables import Layout, Table
from crossdock.plots.comparison import performance_profiles
from crossdock.plots.paper import COLUMN_INCHES
from tests.experiments.support import MadeUp, prepare

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
AWKWARD = r"50% $x_1$ #& {a} \input{nothing} ~^ <|> [1] *é ħ 码头 😀 -- `"


def compile_in(folder):
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "report.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=300)
    assert done.returncode == 0, done.stdout[-2000:]
    assert not re.findall(r"Overfull.*|Float too large.*", done.stdout)


@pytest.mark.parametrize(
    ("text", "continuous_z", "expected"),
    [
        ("M20", False, r"$\mathcal{M}^{2,0}$"),
        ("M20, M11p.", True, r"$\mathcal{M}^{2^{\prime},0}$, $\mathcal{M}^{\prime 1^{\prime},1}$."),
        ("lp:M21 (gap=1)", False, r"lp:$\mathcal{M}^{2,1}$ (gap=1)"),
        ("mine.py:M20 start=M20 M20s M20.txt M301", False, "mine.py:M20 start=M20 M20s M20.txt M301"),
    ],
)
def test_models_are_written_as_the_thesis_writes_them(text, continuous_z, expected):
    assert with_mathematics(text, continuous_z) == expected


def test_a_table_has_grouped_headings_the_best_of_each_block_in_bold_and_its_note():
    columns = {"instance": ["M20", "M20", "b", "b"], "model": ["M20", "M30"] * 2}
    frame = pd.DataFrame(columns | {"gap": [0.2, 0.1, 0.5, 0.501], "thesis proofs": [3, 2, 1, None]})
    layout = Layout({"ours": ["gap"], "thesis": ["thesis proofs"]}, ["thesis proofs"], ["gap"], within="instance")
    table = Table("Table 4.2: gaps", frame, "Means of 5%.", {"gap": ".1f"}, layout=layout)
    assert table.bold == {(1, 2), (0, 3)}
    assert "| M20 | M30 | **0.1** | 2 |" in table.markdown()
    for expected in (
        r"\caption{Gaps (Table 4.2 of the original).}",
        r"\multicolumn{2}{c}{} & \multicolumn{1}{c}{ours} & \multicolumn{1}{c}{thesis} \\",
        r"instance & model & gap & proofs \\",
        r"M20 & $\mathcal{M}^{3,0}$ & \textbf{0.1} & 2 \\",
        r"Means of 5\%.",
    ):
        assert expected in table.latex()


def test_a_table_that_is_cut_into_pages_keeps_every_cell_once_and_repeats_its_labels():
    numbers = {f"column {column}": [100_000 + 100 * row + column for row in range(120)] for column in range(30)}
    latex = Table("Large", pd.DataFrame({"name": [f"row{row}" for row in range(120)]} | numbers)).latex()
    assert sorted(map(int, re.findall(r"\d{6}", latex))) == sorted(chain(*numbers.values()))
    assert latex.count(r"\begin{table") == 3 * latex.count("row7 &") > latex.count(r"\begin{table*}") > 0


def test_a_piece_with_only_the_thesiss_columns_still_says_whose_they_are():
    ours, theirs = ([f"{start}c{column}" for column in range(10)] for start in ("", "thesis "))
    frame = pd.DataFrame({"name": ["a"]} | dict.fromkeys(ours + theirs, 1_000_000_000))
    first, second = (
        Table("Wide", frame, layout=Layout({"ours": ours, "thesis": theirs})).latex().split(r"\end{table", 1)
    )
    assert "{ours}" in first and "{thesis}" not in first and "{thesis}" in second


def test_a_figure_has_the_width_of_a_column_and_lines_that_differ_without_colour():
    table = pd.DataFrame({f"method {index}": [1.0 + index, 2.0] for index in range(12)})
    figure = performance_profiles({"time": table}, "Profiles")
    assert figure.get_figwidth() == COLUMN_INCHES
    assert len({line.get_marker() for line in figure.axes[0].lines}) == 12


@pytest.mark.extras
@needs_latex
@pytest.mark.draws
def test_the_report_on_chapter_4_compiles_and_fits_its_pages(tmp_path):
    config = 'report = "table4"\n[[runs]]\ninstances = "Gen_{4,5}x2S30"\nmethods = ["M20", "M11p", "Q", "lp:M21"]'
    prepare(tmp_path, config).run(MadeUp(lambda task: {"seconds": 1.0 + len(task.method)}, lambda task: {}))
    write_report(tmp_path / "out")
    compile_in(tmp_path / "out")
    whole = (tmp_path / "out/report.tex").read_text()
    assert r"\label{tab:table_4_2_highs}" in whole
    assert all(path.read_text().strip() in whole for path in (tmp_path / "out/tables").glob("*.tex"))
    assert all(f"figures/{path.stem}.pdf" in whole for path in (tmp_path / "out/figures").iterdir())


@pytest.mark.extras
@needs_latex
def test_a_report_with_awkward_names_and_huge_tables_compiles_and_fits_its_pages(tmp_path):
    runs = pd.DataFrame({"source": ["file"], "machine": "one", "instance": "a", "changed": [{}]})
    document = Document(AWKWARD, runs)
    document.heading(AWKWARD)
    document.say(f"{AWKWARD} {'long/path_' * 30}", headline=True)
    numbers = {f"a long heading {column}": [-1.5e-9, 2e30] * 60 for column in range(25)}
    frame = pd.DataFrame({AWKWARD: [AWKWARD, "x" * 300] * 60} | numbers)
    document.table("huge", AWKWARD, frame, AWKWARD, {"": ".2g"})
    profile = pd.DataFrame({f"$ {'setting=1 ' * 12}{index}": [1.0, 2.0 + index] for index in range(25)})
    document.figure("tall", performance_profiles({"time": profile}, "5% of $x$"))
    document.save(tmp_path)
    compile_in(tmp_path)


def test_means_over_different_numbers_of_runs_have_no_best():
    frame = pd.DataFrame({"set": ["A", "A", "B", "B"], "runs": [50, 50, 49, 6], "gap": [2.0, 1.0, 5.0, 2.0]})
    assert Table("Gaps", frame, layout=Layout(lowest=["gap"], within="set")).bold == {(1, 2)}


def test_a_figure_shows_itself_in_a_notebook():
    figure = performance_profiles({"time": pd.DataFrame({"a": [1.0], "b": [2.0]})}, "Profiles")
    assert figure._repr_png_().startswith(b"\x89PNG")
