"""What the thesis finds in its chapter 4, and the verdict that paired tests give on each finding."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from pandas import DataFrame

from crossdock.experiments.paired import NO_CLEAR_DIFFERENCE
from crossdock.experiments.published import published
from crossdock.formulations.doors.factory import THESIS_MODELS

THESIS_SECONDS = 7200
"""The thesis's time limit for a run."""

_MOST_NAMED = 3
"""The pairs that a sentence names before it only counts the rest."""


class Claim(NamedTuple):
    """One of the thesis's findings."""

    words: str
    """They follow "the thesis's finding that"."""
    pairs: Sequence[tuple[str, str]]
    """In each pair the first is said to be better than the second."""
    subjects: Sequence[str] = ()
    """The models without which the claim cannot be judged even in part."""

    def among(self, names: Collection[str]) -> "Claim":
        """The part of the claim that is about these `names`. It is empty unless they include all its subjects."""
        if any(subject not in names for subject in self.subjects):
            return self._replace(pairs=[])
        return self._replace(pairs=[pair for pair in self.pairs if all(name in names for name in pair)])


def _ahead_of_the_rest(*best: str) -> list[tuple[str, str]]:
    return [(model, other) for model in best for other in THESIS_MODELS if other not in best]


M20_IS_BEST = Claim("M20 is best", _ahead_of_the_rest("M20"))
BEST_TWO = Claim("M20 and M30 are the best two", _ahead_of_the_rest("M20", "M30"), subjects=("M20", "M30"))
M00_IS_WEAKEST = Claim("M00 is the weakest", [(other, "M00") for other in THESIS_MODELS if other != "M00"])
KIND_OF_Z = (
    Claim("continuous z helps M20", [("M20 with continuous z", "M20 with binary z")]),
    Claim("continuous z harms M10", [("M10 with binary z", "M10 with continuous z")]),
)
LIFTED_CAPACITIES = Claim("the lifted capacity rows raise the LP value", [(f"M{k}1", f"M{k}0") for k in (1, 2, 3)])
LAGRANGIAN = (
    Claim("its Lagrangian bound beats the LP of M21", [("the start from duals", "the LP")]),
    Claim("a start from the LP's duals beats one from zero", [("the start from duals", "the start from zero")]),
    Claim("the bound of Nassief et al. is weaker than that LP", [("the LP", "Nassief's bound")]),
)


def verdict(claim: Claim, tests: DataFrame) -> str:
    """What the `tests` say of the `claim`, in words that follow the claim's own.

    It holds if they find all its pairs clearly so, and does not hold if they find one clearly reversed. Otherwise it is
    undecided.
    """
    winners = {frozenset([test.first, test.second]): test.better for test in tests.itertuples()}
    reversed_pairs = [(worse, better) for better, worse in claim.pairs if winners[frozenset([better, worse])] == worse]
    if reversed_pairs:
        reasons = _some(f"{ahead} is clearly ahead of {other}" for ahead, other in reversed_pairs)
        return f"does not hold: {reasons}"
    unclear = [pair for pair in claim.pairs if winners[frozenset(pair)] == NO_CLEAR_DIFFERENCE]
    if len(unclear) == len(claim.pairs):
        return f"is undecided: there is {NO_CLEAR_DIFFERENCE}"
    if unclear:
        between = _some(f"between {one} and {other}" for one, other in unclear)
        return f"is undecided: there is {NO_CLEAR_DIFFERENCE} {between}"
    return "holds"


def _some(phrases: Iterable[str]) -> str:
    """The `phrases` as a list in words, cut short if there are many."""
    listed = list(phrases)
    if len(listed) > _MOST_NAMED + 1:
        listed[_MOST_NAMED:] = [f"likewise in {len(listed) - _MOST_NAMED} more pairs"]
    if len(listed) == 1:
        return listed[0]
    return f"{', '.join(listed[:-1])}, and {listed[-1]}"


def basis(runs: DataFrame) -> str:
    """On how many of the thesis's instances a verdict on `runs` rests, and on what share of its time limit."""
    theirs = set(published("doors_mip")["instance"])
    is_theirs = (runs["source"] == "published") & runs["instance"].isin(theirs)
    words = f"on {runs.loc[is_theirs, 'instance'].nunique()} of the thesis's {len(theirs)} instances"
    if others := runs.loc[~is_theirs, "instance"].nunique():
        words += f" and {others} more"

    limits = runs["time_limit"].dropna()
    if limits.empty:
        return f"{words}, with no time limit"
    shortest = limits.min()
    at_least = "" if (runs["time_limit"] == shortest).all() else "at least "
    share = float(f"{100 * shortest / THESIS_SECONDS:.2g}")
    return f"{words}, with {at_least}{shortest:g} s a run ({share:g}% of its {THESIS_SECONDS:,} s)"
