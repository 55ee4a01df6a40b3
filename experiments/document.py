"""A report's tables, pictures and sentences, and how they are laid out in its folder."""

import re
import textwrap
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from pandas import DataFrame

from crossdock.experiments.labels import shared_settings
from crossdock.experiments.latex import page as latex
from crossdock.experiments.latex.text import paragraph
from crossdock.experiments.report_files import ReportFiles
from crossdock.experiments.settings import in_words
from crossdock.experiments.tables import Layout, Table, escape_markdown
from crossdock.io.files import write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GENERATED_WARNING = "Generated instances, not the published benchmark: no published value applies to them."
PARTLY_GENERATED_WARNING = "No published value applies to the generated instances, whose names start with Gen."
MACHINES_WARNING = "These runs are from different machines, so their times cannot be compared."
MACHINE_AN_INSTANCE_WARNING = "The instances ran on different machines, but all the runs of an instance on the same."

_FORMATS = {"%": ".3f", "gap": ".4f", "seconds": ".2f", "nodes": ".0f", "mean": ".1f"}
"""How numbers are printed, by a word of their column's name, unless a table has its own format for the word."""
_WARNING_POINTS = 7
"""The size of the lettering of a warning under a figure."""
_LETTERS_AN_INCH = 17
"""How many letters of that size fit an inch."""


class _Part(NamedTuple):
    """A piece of the page, in both its forms. It may be empty in one of them."""

    markdown: str
    latex: str


class Document:
    """One report. Each table and figure is given with its runs, so that no report has to remember a warning.

    The page has the introduction, then the findings, and then all else in the order in which it was added.
    A report function of your own is handed one to add to.

    Args:
        title: It heads the page.
        runs: All the runs of the experiment, as `load_runs` gives them.
    """

    def __init__(self, title: str, runs: DataFrame) -> None:
        self.warning = _warning_on_sources(set(runs["source"]))
        """Goes with every table and figure."""
        self.headlines: list[Table | str] = []
        """What the command line prints. The sentences among them are the findings."""
        self.shown: set[str] = set()
        """The keys of the runs that are in some table."""
        self._title = title
        self._runs = runs
        self._introduction: list[_Part] = []
        if self.warning:
            self._introduction.append(_Part(f"**{self.warning}**", rf"\textbf{{{self.warning}}}"))
        self._listed: list[str] = []
        """The findings that the page lists."""
        self._top: list[_Part] = []
        """The tables that stand above those."""
        self._body: list[_Part] = []
        self._appendix: list[str] = []
        """The LaTeX of the tables to which the page only links."""
        self._table_files: dict[str, str] = {}
        self._figures: dict[str, Figure] = {}

    def introduce(self, text: str, *, times_of: DataFrame | None = None) -> None:
        """Add a paragraph above the findings.

        Args:
            text: Plain text.
            times_of: The runs whose times it compares, if any. It gets a warning if their machines differ.
        """
        self._introduction.append(_paragraph(_with_warning(text, times_of)))

    def heading(self, text: str) -> None:
        """Start a section.

        Args:
            text: Its heading, as plain text.
        """
        self._body.append(_heading(text))

    def say(self, text: str, headline: bool = False, *, times_of: DataFrame | None = None) -> None:
        """Add a paragraph.

        Args:
            text: Plain text.
            headline: Whether it is a finding, which stands at the top of the page and is printed.
            times_of: The runs whose times it compares, if any. It gets a warning if their machines differ.
        """
        text = _with_warning(text, times_of)
        if headline:
            self.headlines.append(text)
            self._listed.append(text)
        else:
            self._body.append(_paragraph(text))

    def print_only(self, text: str) -> None:
        """Add a line that the command line prints, and that the page does without, as a table there says as much.

        Args:
            text: Plain text.
        """
        self.headlines.append(text)

    def table(
        self,
        stem: str,
        title: str,
        frame: DataFrame,
        note: str = "",
        formats: Mapping[str, str] | None = None,
        *,
        runs: DataFrame | None = None,
        timed: bool = True,
        headline: bool = False,
        inline: bool = True,
        top: bool = False,
        shows: bool = True,
        layout: Layout | None = None,
    ) -> None:
        """Add a table. Columns without any value are left out, as the published ones are for generated instances.

        Args:
            stem: The name of its files in `tables/`.
            title: Its caption.
            frame: Its cells, under its columns' names. The index is not shown, and an empty table is passed over.
            note: Stands under it, with the settings that all its runs share.
            formats: Format specifications by a word of a column's name, such as `{"gap": ".2%"}`.
            runs: The runs that it shows. A run that is given to no table is named among the findings.
                Without them, the table gets the warnings that hold for all the runs.
            timed: False if nothing in it rests on times, so that runs from different machines need no warning.
            headline: Whether the command line prints it.
            inline: Whether the page holds it, or only a link to it.
            top: Whether it stands among the findings.
            shows: False if it only rests on its runs, and has none of their figures.
            layout: Its grouped headings, and the columns whose best value is bold.
        """
        if frame.empty:
            return
        if runs is None:
            runs = self._runs
        elif shows:
            self.shown.update(runs["key"])
        frame = frame.dropna(axis=1, how="all")
        if "settings" in frame and not frame["settings"].fillna("").any():
            frame = frame.drop(columns="settings")
        if shared := in_words(shared_settings(runs)):
            note = f"{note} Shared settings: {shared}.".strip()
        specs = dict(formats or {})
        for word, spec in _FORMATS.items():  # they come last, as the first word that matches counts
            specs.setdefault(word, spec)
        label = re.sub(r"[^\w-]", "-", stem, flags=re.ASCII)
        table = Table(title, frame, note, specs, self._warnings(runs, timed), layout or Layout(), label)
        forms = {"md": table.markdown(), "csv": table.csv(), "tex": table.latex()}
        self._table_files |= {f"tables/{stem}.{suffix}": text for suffix, text in forms.items()}
        if inline:
            (self._top if top else self._body).append(_Part(forms["md"].rstrip(), forms["tex"].rstrip()))
        else:
            self._body.append(_Part(f"- [{escape_markdown(title)}](tables/{stem}.md)", ""))
            self._appendix.append(forms["tex"].rstrip())
        if headline:
            self.headlines.append(table)

    def figure(self, stem: str, figure: "Figure", *, runs: DataFrame | None = None, timed: bool = True) -> None:
        """Add a figure. Its `suptitle` becomes its caption.

        Args:
            stem: The name of its PNG and PDF files in `figures/`.
            figure: A Matplotlib figure. Any warning is written under it.
            runs: The runs that it shows. Without them, it gets the warnings that hold for all the runs.
            timed: False if nothing in it rests on times, so that runs from different machines need no warning.
        """
        if warnings := self._warnings(self._runs if runs is None else runs, timed):
            width = round(_LETTERS_AN_INCH * figure.get_figwidth())
            figure.supxlabel(textwrap.fill(warnings, width), fontsize=_WARNING_POINTS)
        self._figures[stem] = figure
        title = figure.get_suptitle().replace(r"\$", "$")
        markdown = f"![{escape_markdown(title)}](figures/{stem}.png)"
        self._body.append(_Part(markdown, latex.picture(f"figures/{stem}.pdf", title)))

    def _warnings(self, runs: DataFrame, timed: bool) -> str:
        return _with_warning(self.warning, runs if timed else None)

    def save(self, folder: Path, *, force: bool = False, keep: bool = False) -> None:
        """Write the pages, tables and figures, and remove those that an earlier report wrote and this one lacks.

        Args:
            folder: Where they go. Files of your own in it are left alone.
            force: Whether to replace a file that crossdock did not write, or that has been edited since.
            keep: Whether the earlier tables and figures stay which this report lacks.

        Raises:
            InputError: A file would be lost, and then none is written. Or one cannot be written.
        """
        writers: dict[str, Callable[[Path], None]] = {}
        for name, text in (self._pages() | self._table_files).items():
            writers[name] = partial(write_text, text=text)
        for stem, figure in self._figures.items():
            from crossdock.plots.paper import save_for_paper, save_for_screen  # only now: Matplotlib is slow to load

            writers[f"figures/{stem}.png"] = partial(save_for_screen, figure)
            writers[f"figures/{stem}.pdf"] = partial(save_for_paper, figure)
        ReportFiles(folder).replace(writers, force, keep)

    def _pages(self) -> dict[str, str]:
        parts = [*self._introduction, *self._findings(), *self._body]
        markdown = [f"# {escape_markdown(self._title)}", *(part.markdown for part in parts)]
        typeset = [part.latex for part in parts if part.latex]
        if self._appendix:
            typeset += [r"\clearpage", latex.section("Further tables"), *self._appendix]
        return {"report.md": "\n\n".join(markdown) + "\n", "report.tex": latex.whole_page(self._title, typeset)}

    def _findings(self) -> list[_Part]:
        if not self._listed and not self._top:
            return []
        parts = [_heading("Findings"), *self._top]
        if self._listed:
            listed = "\n".join(f"- {escape_markdown(sentence)}" for sentence in self._listed)
            parts.append(_Part(listed, latex.bullets(self._listed)))
        if self._body and not self._body[0].markdown.startswith("## "):
            parts.append(_heading("Results"))
        return parts


def _heading(text: str) -> _Part:
    return _Part(f"## {escape_markdown(text)}", latex.section(text))


def _paragraph(text: str) -> _Part:
    return _Part(escape_markdown(text), paragraph(text))


def _with_warning(text: str, timed_runs: DataFrame | None) -> str:
    """The `text`, and what must be said of the machines that made these runs, if any are given."""
    if timed_runs is None or timed_runs["machine"].nunique() <= 1:
        return text
    is_split = timed_runs.groupby("instance")["machine"].nunique() > 1
    warning = MACHINES_WARNING if is_split.any() else MACHINE_AN_INSTANCE_WARNING
    return f"{text} {warning}".strip()


def _warning_on_sources(sources: set[str]) -> str:
    if "generated" not in sources:
        return ""
    return PARTLY_GENERATED_WARNING if "published" in sources else GENERATED_WARNING
