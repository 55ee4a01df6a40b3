"""A report's tables, pictures and sentences, and how they are laid out in its folder."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from crossdock.experiments.frame import Frame
from crossdock.experiments.labels import shared_settings
from crossdock.experiments.settings import in_words
from crossdock.experiments.tables import Table, escape_markdown
from crossdock.io.files import replacing, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GENERATED_WARNING = "Generated instances, not the published benchmark: no published value applies to them."
MACHINES_WARNING = "These runs are from different machines, so their times cannot be compared."

_FORMATS = {"%": ".3f", "gap": ".4f", "seconds": ".2f", "nodes": ".0f", "mean": ".1f"}
_LETTERS_AN_INCH = 13
"""Of a warning under a figure."""


class Document:
    """One report. Each table and figure is given with its runs, so that no report has to remember a warning.

    `title` heads the page, and `runs` are all the runs of the experiment.
    """

    def __init__(self, title: str, runs: Frame) -> None:
        self.warning = GENERATED_WARNING if (runs["source"] == "generated").any() else ""
        """Goes with every table and figure."""
        self.headlines: list[Table | str] = []
        """What the command line prints."""
        self.shown: set[str] = set()
        """The keys of the runs that are in some table."""
        self._runs = runs
        self._page = [f"# {escape_markdown(title)}"] + ([f"**{self.warning}**"] if self.warning else [])
        self._tables: dict[str, Table] = {}
        self._figures: dict[str, Figure] = {}

    def heading(self, text: str) -> None:
        """Start a section."""
        self._page.append(f"## {escape_markdown(text)}")

    def say(self, text: str, headline: bool = False, *, times_of: Frame = None) -> None:
        """Add a paragraph. A `headline` is also printed. `times_of` are the runs whose times it compares, if any."""
        if times_of is not None and _on_several_machines(times_of):
            text = f"{text} {MACHINES_WARNING}"
        self._page.append(escape_markdown(text))
        if headline:
            self.headlines.append(text)

    def table(
        self,
        stem: str,
        title: str,
        frame: Frame,
        note: str = "",
        formats: Mapping[str, str] | None = None,
        *,
        runs: Frame = None,
        timed: bool = True,
        headline: bool = False,
        inline: bool = True,
        shows: bool = True,
    ) -> None:
        """Add a table. Columns without any value are left out, as the published ones are for generated instances.

        Args:
            stem: The name of its files in `tables/`.
            title: Its caption.
            frame: Its cells.
            note: Stands under it, with the settings that all its runs share.
            formats: Format specifications by a word of a column's name.
            runs: The runs that it shows. A run that is given to no table is named at the end of the report.
                Without them, the table gets the warnings that hold for all the runs.
            timed: False if nothing in it rests on times, so that runs from different machines need no warning.
            headline: Whether the command line prints it.
            inline: Whether the page holds it, or only a link to it.
            shows: False if it only rests on its runs, and has none of their figures.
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
        specs = {**(formats or {}), **{word: spec for word, spec in _FORMATS.items() if word not in (formats or {})}}
        table = self._tables[stem] = Table(title, frame, note, specs, self._warnings(runs, timed))
        if inline:
            self._page.append(table.markdown().rstrip())
        else:
            self._page.append(f"- [{escape_markdown(title)}](tables/{stem}.md)")
        if headline:
            self.headlines.append(table)

    def figure(self, stem: str, figure: "Figure", *, runs: Frame = None, timed: bool = True) -> None:
        """Add a figure, as `figures/STEM.png`. `runs` and `timed` are as for a table."""
        if warnings := self._warnings(self._runs if runs is None else runs, timed):
            width = round(_LETTERS_AN_INCH * figure.get_figwidth())
            figure.supxlabel(textwrap.fill(warnings, width), fontsize="small")
        self._figures[stem] = figure
        self._page.append(f"![{escape_markdown(figure.get_suptitle())}](figures/{stem}.png)")

    def _warnings(self, runs: Frame, timed: bool) -> str:
        if timed and _on_several_machines(runs):
            return f"{self.warning} {MACHINES_WARNING}".strip()
        return self.warning

    def save(self, folder: Path) -> None:
        """Write everything, and remove what an earlier report wrote and this one lacks."""
        texts = {"report.md": "\n\n".join(self._page) + "\n"}
        for stem, table in self._tables.items():
            forms = {"md": table.markdown(), "csv": table.csv(), "tex": table.latex()}
            texts |= {f"tables/{stem}.{suffix}": text for suffix, text in forms.items()}
        figures = {f"figures/{stem}.png": figure for stem, figure in self._figures.items()}
        for name, text in texts.items():
            write_text(folder / name, text)
        for name, figure in figures.items():
            with replacing(folder / name) as scratch:
                figure.savefig(scratch, dpi=90)
        index = folder / ".written"
        earlier = set(index.read_text(encoding="utf-8").splitlines()) if index.exists() else set()
        for path in [*folder.glob("tables/*"), *folder.glob("figures/*")]:
            if path.relative_to(folder).as_posix() in earlier - {*texts, *figures}:
                path.unlink()
        write_text(index, "".join(f"{name}\n" for name in sorted([*texts, *figures])))


def _on_several_machines(runs: Frame) -> bool:
    return bool(runs["machine"].nunique() > 1)
