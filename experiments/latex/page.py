"""The frame of `report.tex`, and its parts other than tables."""

from collections.abc import Sequence

from crossdock.experiments.latex.text import caption, paragraph

_PREAMBLE = r"""% Compile with: pdflatex report.tex
\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=22mm]{geometry}
\usepackage{booktabs,graphicx,float}
\floatplacement{table}{H}
\floatplacement{figure}{H}
\renewenvironment{table*}{\begin{table}}{\end{table}}
\setlength{\parindent}{0pt}
\setlength{\parskip}{6pt}
\sloppy"""


def whole_page(title: str, parts: Sequence[str]) -> str:
    """The file of a report with this `title`, from its `parts`, which are LaTeX already."""
    body = "\n\n".join([rf"{{\LARGE\bfseries {paragraph(title)}\par}}", *parts])
    return "\n".join([_PREAMBLE, *_stand_ins(body), r"\begin{document}", body, r"\end{document}", ""])


def section(heading: str) -> str:
    """The start of a section."""
    return rf"\section*{{{paragraph(heading)}}}"


def bullets(sentences: Sequence[str]) -> str:
    """A list of plain `sentences`."""
    return "\n".join([r"\begin{itemize}", *(rf"\item {paragraph(text)}" for text in sentences), r"\end{itemize}"])


def picture(path: str, title: str) -> str:
    """A figure from the file at `path`, in its own size unless the page is too small for that."""
    lines = [
        r"\begin{figure}",
        r"\centering",
        rf"\sbox0{{\includegraphics{{{path}}}}}",
        r"\ifdim\ht0>0.85\textheight\sbox0{\resizebox{!}{0.85\textheight}{\copy0}}\fi",
        r"\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\copy0}\else\usebox0\fi",
        title and rf"\caption{{{caption(title)}.}}",
        r"\end{figure}",
    ]
    return "\n".join(filter(None, lines))


def _stand_ins(body: str) -> list[str]:
    """pdfLaTeX stops at a letter that its fonts lack. Such a letter of `body` is printed as its code instead."""
    letters = sorted(letter for letter in set(body) if not letter.isascii())
    if not letters:
        return []
    lines = [
        rf"\ifcsname u8:\detokenize{{{letter}}}\endcsname"
        rf"\else\DeclareUnicodeCharacter{{{ord(letter):04X}}}{{(U+{ord(letter):04X})}}\fi"
        for letter in letters
    ]
    return [r"\ifdefined\DeclareUnicodeCharacter", *lines, r"\fi"]
