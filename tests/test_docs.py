"""The manual's examples run, in order, page by page."""

import re
from pathlib import Path

import pytest

from crossdock.formulations import FORMULATIONS, THESIS_MODELS
from tests.pages import blocks, run_page

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md")), ROOT / "examples/README.md"]


def with_marks(page):
    needs_dask = "from distributed import" in page.read_text(encoding="utf-8")
    return pytest.param(page, id=page.name, marks=[pytest.mark.extras] * needs_dask)


@pytest.mark.parametrize("page", [with_marks(page) for page in PAGES if blocks(page)])
def test_the_examples_run(page, cli, monkeypatch):
    monkeypatch.setattr("crossdock.experiments.runner.runs_at_a_time", lambda threads: 1)  # other tests have the rest

    def command(*arguments):
        code, _, err = cli(*arguments)
        assert code == 0, f"{arguments}\n{err}"

    run_page(page, command)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall("^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-").replace("`", "") for heading in headings]


def test_every_page_is_in_the_contents():
    contents = (ROOT / "docs/index.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"]({page.name})" not in contents] == ["index.md"]


def test_the_manual_gives_each_of_the_eleven_models_its_blocks():
    rows = re.findall(
        r"^\| `(M\d\dp?)` \|(.*)", (ROOT / "docs/formulations.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    stated = {name: ["linear_cost", *re.findall(r"`(\w+)`", cells)] for name, cells in rows}
    assert stated == {name: [block.__name__ for block in FORMULATIONS[name]] for name in THESIS_MODELS}
