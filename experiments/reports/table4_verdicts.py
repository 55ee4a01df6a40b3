"""The verdicts on the thesis's findings together: a table for the page, and a few lines for the screen."""

from collections.abc import Sequence
from typing import NamedTuple

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.paired import TESTS_NEED
from crossdock.experiments.reports.table4_claims import THESIS_SECONDS, UNDECIDED, Verdict, thesis_instances

_NOTE = (
    f"The thesis ran CPLEX for up to {THESIS_SECONDS:,} s on 50 instances. A finding holds if the paired tests find "
    "each of its pairs clearly so, and does not hold if they find one clearly reversed."
)
_FULL_COMPARISON = (
    "For all 50 instances, run make table4 PROFILE=overnight, or read our run: results/table4/report.md in the clone."
)


class Finding(NamedTuple):
    """One of the thesis's findings, with what some runs say of it."""

    words: str
    """The finding."""
    verdict: Verdict
    """What the runs say."""
    subject: str
    """What was run, such as the solver and the kind of z."""
    basis: str
    """The instances, the seeds and the limit."""
    is_main: bool = True
    """Whether the screen has it. That has room for only one solver's models."""


def add_verdicts(document: Document, findings: Sequence[Finding], runs: DataFrame) -> None:
    """Put the `findings`, which rest on some of these `runs`, at the top of a `document`."""
    rows = [(each.words, *each.verdict, each.subject, each.basis) for each in findings]
    table = DataFrame(rows, columns=["the thesis finds that", "verdict", "because", "runs", "on"])
    document.table("findings", "The thesis's findings", table, _NOTE, runs=runs, top=True, shows=False)

    main = [each for each in findings if each.is_main]
    for words, (word, reason), _, basis, _ in main:
        if word != UNDECIDED:
            document.print_only(f"{word.capitalize()}: {words}{f', as {reason}' if reason else ''} ({basis}).")
    if undecided := [each for each in main if each.verdict.word == UNDECIDED]:
        document.print_only(f"Undecided: {_listed(undecided)}.")


def _listed(undecided: Sequence[Finding]) -> str:
    """These findings in one line. It has room for their reasons only where the instances were too few."""
    by_reason: dict[str, list[str]] = {}
    for each in undecided:
        reason = each.verdict.reason
        by_reason.setdefault(f" ({reason})" if reason.startswith(TESTS_NEED) else "", []).append(each.words)
    return "; ".join("; ".join(words) + reason for reason, words in sorted(by_reason.items(), reverse=True))


def point_to_the_full_comparison(document: Document, runs: DataFrame) -> None:
    """Say in a `document` where that is, unless these `runs` have all the instances."""
    if not set(thesis_instances()) <= set(runs["instance"]):
        document.say(_FULL_COMPARISON, headline=True)
