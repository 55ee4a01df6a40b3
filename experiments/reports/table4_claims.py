"""What the thesis finds in its chapter 4, and the verdict that paired tests give on each finding."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from pandas import DataFrame

from crossdock.experiments.paired import NO_CLEAR_DIFFERENCE, too_few
from crossdock.experiments.published import published
from crossdock.formulations.doors.factory import THESIS_MODELS
from crossdock.problems.counts import counted

THESIS_SECONDS = 7200
"""The thesis's time limit for a run."""

HOLDS, DOES_NOT_HOLD, UNDECIDED = "holds", "does not hold", "undecided"

_MOST_NAMED = 2
"""The pairs that a reason names before it only counts the rest."""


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
AHEAD_OF_THE_THIRD = Claim(
    "M20 and M30 are ahead of M10", [("M20", "M10"), ("M30", "M10")], subjects=("M20", "M30", "M10")
)
"""M10 is the thesis's next fastest, and takes about three times as long there."""
M00_IS_WEAKEST = Claim("M00 is the weakest", [(other, "M00") for other in THESIS_MODELS if other != "M00"])
KIND_OF_Z = (
    Claim("continuous z helps M20", [("M20 with continuous z", "M20 with binary z")]),
    Claim("continuous z harms M10", [("M10 with binary z", "M10 with continuous z")]),
)
LIFTED_CAPACITIES = Claim("the lifted capacity rows raise the LP value", [(f"M{k}1", f"M{k}0") for k in (1, 2, 3)])
LAGRANGIAN = (
    Claim("the Lagrangian bound beats the LP of M21", [("the start from duals", "the LP")]),
    Claim("a start from the LP's duals beats one from zero", [("the start from duals", "the start from zero")]),
    Claim("the bound of Nassief et al. is weaker than the LP of M21", [("the LP", "Nassief's bound")]),
)


class Verdict(NamedTuple):
    """What some runs say of a claim."""

    word: str
    """`HOLDS`, `DOES_NOT_HOLD` or `UNDECIDED`."""
    reason: str = ""
    """Why, in a few words."""

    def __str__(self) -> str:
        word = f"is {UNDECIDED}" if self.word == UNDECIDED else self.word
        return f"{word}: {self.reason}" if self.reason else word


def verdict(claim: Claim, tests: DataFrame) -> Verdict:
    """What the `tests` say of the `claim`.

    It holds if they find all its pairs clearly so, and does not hold if they find one clearly reversed. Otherwise it is
    undecided.
    """
    winners = {frozenset([test.first, test.second]): test.better for test in tests.itertuples()}
    reversed_pairs = [(worse, better) for better, worse in claim.pairs if winners[frozenset([better, worse])] == worse]
    if reversed_pairs:
        return Verdict(DOES_NOT_HOLD, _some(f"{ahead} is clearly ahead of {other}" for ahead, other in reversed_pairs))
    unclear = [pair for pair in claim.pairs if winners[frozenset(pair)] == NO_CLEAR_DIFFERENCE]
    if not unclear:
        return Verdict(HOLDS)
    if len(unclear) == len(claim.pairs):
        return Verdict(UNDECIDED, too_few(tests) or NO_CLEAR_DIFFERENCE)
    between = _some(f"between {one} and {other}" for one, other in unclear)
    return Verdict(UNDECIDED, f"{NO_CLEAR_DIFFERENCE} {between}")


def _some(phrases: Iterable[str]) -> str:
    """The `phrases` as a list in words, cut short if there are many."""
    listed = list(phrases)
    if len(listed) > _MOST_NAMED + 1:
        listed[_MOST_NAMED:] = [f"likewise in {len(listed) - _MOST_NAMED} more pairs"]
    if len(listed) == 1:
        return listed[0]
    return f"{', '.join(listed[:-1])}, and {listed[-1]}"


def basis(runs: DataFrame) -> str:
    """What a verdict on `runs` rests on, such as "the 15 smallest instances, 1 seed, 3 s a run"."""
    seeds = runs.groupby(["instance", "label"])["seed"].nunique()
    on_seeds = counted(seeds.max(), "seed") if seeds.nunique() == 1 else f"{seeds.min()} to {seeds.max()} seeds"
    limits = runs["time_limit"].dropna()
    if limits.empty:
        return f"{_which_instances(runs)}, {on_seeds}, no time limit"
    at_least = "" if (runs["time_limit"] == limits.min()).all() else "at least "
    return f"{_which_instances(runs)}, {on_seeds}, {at_least}{limits.min():g} s a run"


def thesis_instances() -> list[str]:
    """Their names, the smallest first."""
    return list(published("doors_lp")["instance"])


def _which_instances(runs: DataFrame) -> str:
    """Those of the thesis go by their place in its order, and any others by their number."""
    theirs = thesis_instances()
    is_theirs = (runs["source"] == "published") & runs["instance"].isin(theirs)
    names = set(runs.loc[is_theirs, "instance"])
    others = runs[~is_theirs].drop_duplicates("instance")
    if not names:
        return counted(
            len(others), "generated instance" if (others["source"] == "generated").all() else "other instance"
        )
    words = f"{len(names)} of the {len(theirs)} instances"
    if len(names) == len(theirs):
        words = f"all {len(theirs)} instances"
    elif len(names) > 1 and names == set(theirs[: len(names)]):
        words = f"the {len(names)} smallest instances"
    elif len(names) > 1 and names == set(theirs[-len(names) :]):
        words = f"the {len(names)} largest instances"
    return f"{words} and {len(others)} more" if len(others) else words
