"""Sphinx wants its pages in one folder, and ours are spread over the repository, where they must stay readable.

So they are copied. `docs/` becomes the top of the site, and all else keeps its path.
"""

import os
import re
import shutil
from pathlib import Path

from docs.builder.reference import GENERATED

ROOT = Path(__file__).parents[2]

_FIRST_PAGE = ROOT / "docs" / "index.md"
_LINK = re.compile(r"(?<=\]\()[^)#:\s]+(?=[)#])")
"""The path in a Markdown link that stays in the repository."""
_MARK = re.compile(r"<!-- generated: (\w+) -->")
_LISTED_PAGE = re.compile(r"^- \[[^\]]+\]\(([^)#]+)\.(?:md|py|ipynb)\)", re.MULTILINE)
_PAGES_WITH_CONTENTS = (_FIRST_PAGE, ROOT / "examples" / "README.md")
"""Their lists of links also make the site's table of contents."""


def stage(folder: Path) -> None:
    """Copy the first page into `folder`, and every file that can be reached from it by links."""
    waiting, seen = [_FIRST_PAGE], {_FIRST_PAGE}
    while waiting:
        source = waiting.pop()
        target = folder / _place(source)
        target.parent.mkdir(parents=True, exist_ok=True)
        if source.suffix != ".md":
            shutil.copyfile(source, target)
            continue
        text = source.read_text(encoding="utf-8")
        linked = {(source.parent / path).resolve() for path in _LINK.findall(text)}
        waiting += linked - seen
        seen |= linked
        target.write_text(_for_sphinx(text, source), encoding="utf-8")


def _place(source: Path) -> Path:
    """Where a file of the repository goes in the site."""
    if source.is_relative_to(ROOT / "docs"):
        return source.relative_to(ROOT / "docs")
    return source.relative_to(ROOT)


def _for_sphinx(text: str, source: Path) -> str:
    def moved(link: re.Match[str]) -> str:
        linked = _place((source.parent / link[0]).resolve())
        return Path(os.path.relpath(linked, _place(source).parent)).as_posix()

    text = _LINK.sub(moved, text)
    text = _MARK.sub(lambda mark: GENERATED[mark[1]](), text)
    if source in _PAGES_WITH_CONTENTS:
        return text + _contents(text)
    if source.is_relative_to(ROOT / "results"):
        return _as_a_page_of_its_own(text, source)
    return text


def _contents(text: str) -> str:
    """A hidden table of contents for each list of links in `text`, under the list's heading if it has one."""
    tables = []
    for section in re.split(r"^(?=## )", text, flags=re.MULTILINE):
        if pages := _LISTED_PAGE.findall(section):
            heading = re.match(r"## (.*)", section)
            caption = [f":caption: {heading[1]}"] if heading else []
            tables.append("\n".join(["", "```{toctree}", ":hidden:", *caption, "", *pages, "```", ""]))
    return "".join(tables)


def _as_a_page_of_its_own(text: str, source: Path) -> str:
    """A report or a table is in no table of contents and no search, and may lack the upper levels of headings."""
    if not text.startswith("# "):
        text = f"# {source.stem}\n\n{text}"
    opening, first_section, rest = text.partition("\n## ")
    text = opening.replace("\n### ", "\n## ") + first_section + rest
    return f"---\norphan: true\nnosearch: true\n---\n{text}"
