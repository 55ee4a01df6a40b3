"""A report's tables, pictures and sentences, and how they are laid out in its folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from crossdock.experiments.frame import Frame
from crossdock.experiments.tables import Table, escape_markdown
from crossdock.io.files import replacing, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GENERATED_WARNING = "Generated instances, not the published benchmark: no published value applies to them."

_FORMATS = {"%": ".3f", "gap": ".4f", "seconds": ".2f", "nodes": ".0f", "mean": ".1f"}


class Document:
    def __init__(self, title: str, runs: Frame) -> None:
        self.warning = GENERATED_WARNING if (runs["source"] == "generated").any() else ""
        self.headlines: list[Table | str] = []
        """What the command line prints."""
        self._page = [f"# {escape_markdown(title)}"] + ([f"**{self.warning}**"] if self.warning else [])
        self._tables: dict[str, Table] = {}
        self._figures: dict[str, Figure] = {}

    def heading(self, text: str) -> None:
        self._page.append(f"## {text}")

    def say(self, text: str, headline: bool = False) -> None:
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
        headline: bool = False,
        inline: bool = True,
    ) -> None:
        """Columns without any value are left out, as the published ones are for generated instances."""
        if frame.empty:
            return
        specs = {**(formats or {}), **{word: spec for word, spec in _FORMATS.items() if word not in (formats or {})}}
        table = self._tables[stem] = Table(title, frame.dropna(axis=1, how="all"), note, specs, self.warning)
        self._page.append(table.markdown().rstrip() if inline else f"- [{title}](tables/{stem}.md)")
        if headline:
            self.headlines.append(table)

    def figure(self, stem: str, figure: "Figure") -> None:
        if self.warning:
            figure.supxlabel(self.warning.replace(". ", ".\n"), fontsize="small")
        self._figures[stem] = figure
        self._page.append(f"![{figure.get_suptitle()}](figures/{stem}.png)")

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
