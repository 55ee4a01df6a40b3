"""The sentences at the top of the report on chapter 4: the ranking, and the verdicts on the thesis's findings."""

from collections.abc import Sequence
from itertools import combinations

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column
from crossdock.experiments.labels import comparisons, stating
from crossdock.experiments.paired import NO_CLEAR_DIFFERENCE, Duel, by_instance, excess, paired_tests
from crossdock.experiments.published import SOLVER_AND_LIMIT, as_published, beside, published
from crossdock.experiments.ranking import ranks, tests_between
from crossdock.experiments.reports import table4_claims as claims
from crossdock.experiments.reports.bounds import EFFORT, replaced_starts
from crossdock.experiments.reports.table4_claims import Claim, basis, verdict
from crossdock.problems.counts import counted
from crossdock.solvers.lookup import about

_LEAST_TO_CLEAR = 12
"""With fewer instances, no corrected test among eleven models can show a difference."""
_SAME_BOUND = 1e-6
"""Bounds that differ by less than this share differ by a solver's tolerances."""
_LP_TOLERANCE = 0.02
"""The thesis's LP values of one instance differ by nearly this much between models with the same relaxation."""
_ZERO_LPS = ("M00", "M01", "M00p", "M01p")
"""The models whose LP value the thesis finds to be zero."""
_BOUNDS = {
    "lp:M21": "the LP",
    "lagrangian, thesis update, duals": "the start from duals",
    "lagrangian, thesis update, zero": "the start from zero",
    "nassief, thesis update, duals": "Nassief's bound",
}
"""By their names in Table 4.7, what the claims call them."""


def all_pairs(runs: DataFrame) -> DataFrame:
    """The tests between every two labels of the scored `runs`, in the order of their ranks."""
    return tests_between(runs, combinations(ranks(runs).index, 2))


def of_the_thesis(runs: DataFrame) -> DataFrame:
    """The thesis's own results in place of those of `runs`, or no rows unless it has one for every run."""
    theirs = runs.assign(proved=runs["thesis_optimal"] == 1, gap=runs["thesis_gap"], seconds=runs["thesis_seconds"])
    return theirs if theirs["seconds"].notna().all() else theirs.iloc[:0]


def model_findings(document: Document, runs: DataFrame, tests: DataFrame, subject: str, is_main: bool) -> None:
    """Rank the models, and judge the thesis's findings on them.

    Args:
        document: The report.
        runs: Scored runs of linear models, in which every label has the same instances.
        tests: Their `all_pairs`.
        subject: The solver and the kind of z.
        is_main: Whether all that is said stands among the findings, and not only the ranking and the first verdict.
    """
    sentences = [f"{subject}, {basis(runs)}: the models rank {', '.join(ranks(runs).index)}.", _lead(runs, tests)]
    names = set(runs["name"])
    is_as_published = not runs["settings"].any() and as_published(runs, SOLVER_AND_LIMIT).all()
    if not is_as_published and "M20" in names:
        sentences.append(
            "Their settings differ from the thesis's or from each other, so this is no test of its finding."
        )
    if is_as_published:
        sentences += _judged([claims.M20_IS_BEST], names, tests)
    document.say(" ".join(filter(None, sentences)), headline=True, times_of=runs)
    if not is_as_published:
        return

    further = _judged([claims.BEST_TWO, claims.M00_IS_WEAKEST], names, tests) + _on_the_larger_half(runs)
    if further:
        document.say(f"{subject}, on the same runs. {' '.join(further)}", headline=is_main)
    theirs = of_the_thesis(runs)
    if not theirs.empty and len(names) > 1:
        document.say(_beside_the_thesis(runs, theirs), headline=is_main)


def _lead(runs: DataFrame, tests: DataFrame) -> str:
    """Whether the first in the ranking is clearly ahead of the others."""
    if tests.empty:
        return ""
    leader = tests["first"].iloc[0]
    own = tests[tests["first"] == leader]
    beaten = own["better"] == leader
    if beaten.all():
        return f"{leader} is clearly ahead of every other."
    if (tests["better"] == NO_CLEAR_DIFFERENCE).all():
        excuse = ", on so few instances" if runs["instance"].nunique() < _LEAST_TO_CLEAR else ""
        return f"There is {NO_CLEAR_DIFFERENCE} between any two{excuse}."
    return f"{leader} is not clearly ahead of {', '.join(own.loc[~beaten, 'second'])}."


def _judged(wanted: Sequence[Claim], names: set[str], tests: DataFrame) -> list[str]:
    """A sentence for each of the `wanted` claims about which the runs of these `names` say anything."""
    sentences = []
    for whole in wanted:
        claim = whole.among(names)
        if not claim.pairs:
            continue
        start = "The" if claim == whole else "Among the models that ran, the"
        sentences.append(f"{start} thesis's finding that {claim.words} {verdict(claim, tests)}.")
    return sentences


def _on_the_larger_half(runs: DataFrame) -> list[str]:
    """The thesis's first finding is about its large instances most."""
    shapes = sorted(runs.drop_duplicates("instance")["shape"])
    median = shapes[len(shapes) // 2]
    larger = runs[[shape >= median for shape in runs["shape"]]]
    count = larger["instance"].nunique()
    claim = claims.M20_IS_BEST.among(set(runs["name"]))
    if count < _LEAST_TO_CLEAR or count == len(shapes) or not claim.pairs:
        return []
    smallest = larger.loc[[shape == median for shape in larger["shape"]], "size"].iloc[0]
    found = verdict(claim, all_pairs(larger))
    return [f"On the {count} instances from {smallest} up, its finding that {claim.words} {found}."]


def _beside_the_thesis(runs: DataFrame, theirs: DataFrame) -> str:
    """How the thesis's own results, `theirs`, rank and test on the instances of our `runs`."""
    our_ranks, their_ranks = ranks(runs), ranks(theirs)
    sentence = f"On the same instances, the thesis's own runs rank {', '.join(their_ranks.index)}"
    if len(our_ranks) > 2 and our_ranks.nunique() > 1 and their_ranks.nunique() > 1:
        sentence += f" (Spearman's rho with our ranking is {our_ranks.corr(their_ranks, method='spearman'):.2f})"
    claim = claims.M20_IS_BEST.among(set(runs["name"]))
    if not claim.pairs:
        return f"{sentence}."
    return f"{sentence}. By our test of those runs, its finding that {claim.words} {verdict(claim, all_pairs(theirs))}."


def kind_of_z_findings(document: Document, runs: DataFrame) -> None:
    """Judge what the thesis says of continuous z, for each solver among the scored `runs` that has both kinds."""
    runs = runs[as_published(runs, SOLVER_AND_LIMIT)]
    kinds = runs["binary_z"].map({False: "continuous", True: "binary"})
    runs = runs.assign(name=runs["method"] + " with " + kinds + " z")
    for solver, own in runs.groupby("solver", sort=False):
        wanted = [claim for claim in claims.KIND_OF_Z if claim.among(set(own["name"])).pairs]
        for shared in _comparable(own, wanted):
            if shared["time_limit"].nunique(dropna=False) > 1:
                continue
            tests = tests_between(shared, [claim.pairs[0] for claim in wanted])
            sentences = " ".join(_judged(wanted, set(shared["name"]), tests))
            subject = f"{about(solver).title}, both kinds of z, {basis(shared)}"
            document.say(f"{subject}. {sentences}", headline=True, times_of=shared)


def _comparable(runs: DataFrame, wanted: Sequence[Claim]) -> list[DataFrame]:
    """The sets of `runs` in which each name that the `wanted` claims mention has one setting, and is its own label."""
    names = {name for claim in wanted for pair in claim.pairs for name in pair}
    runs = runs[runs["name"].isin(names)]
    if runs.empty:
        return []
    sets = [shared for _, shared in comparisons(runs) if shared["label"].nunique() == len(names)]
    return [shared.assign(label=shared["name"]) for shared in sets]


def _bound_verdicts(runs: DataFrame, wanted: Sequence[Claim]) -> list[tuple[DataFrame, str]]:
    """For each comparable set among these `runs` of bounds, its runs and the sentences on the `wanted` claims."""
    names = set(runs["name"])
    tested = [claim.among(names) for claim in wanted]
    found = []
    for shared in _comparable(runs, tested):
        bounds = by_instance(shared, shared["bound"]).fillna(0.0)
        bounds = bounds.mask(bounds.abs() < _SAME_BOUND, 0.0)  # beside zero, any rounding error would be a whole lead
        pairs = [pair for claim in tested for pair in claim.pairs]
        tests = paired_tests(Duel(one, other, excess(bounds[one], bounds[other], _SAME_BOUND)) for one, other in pairs)
        found.append((shared, " ".join(_judged(wanted, names, tests))))
    return found


def lp_findings(document: Document, lps: DataFrame) -> None:
    """Judge what the thesis says of the LPs. `lps` has the columns `model` and `thesis`."""
    solved = lps[(lps["stop"] == "solved") & as_published(lps, EFFORT)]
    sentences = []
    compared = solved.dropna(subset="thesis")
    if not compared.empty:
        equal = ((compared["bound"] - compared["thesis"]).abs() <= _LP_TOLERANCE).sum()
        sentences.append(f"Of {len(compared)} solved LPs that the thesis lists, {equal} agree to {_LP_TOLERANCE}.")
    weak = solved[solved["model"].isin(_ZERO_LPS)]
    if not weak.empty:
        zeros = (weak["bound"].abs() <= _LP_TOLERANCE).sum()
        outcome = "holds" if zeros == len(weak) else "does not hold"
        sentences.append(
            f"The thesis's finding that the LPs of {', '.join(weak['model'].unique())} are zero {outcome}: "
            f"{zeros} of {len(weak)} are."
        )
    # An LP's value does not depend on how it was solved.
    values = stating(solved, EFFORT).assign(name=solved["model"])
    for shared, judged in _bound_verdicts(values, [claims.LIFTED_CAPACITIES]):
        instances = counted(shared["instance"].nunique(), "instance")
        sentences.append(f"{judged} That rests on the {instances} with these LPs solved.")
    if sentences:
        document.say(f"LP relaxations, {basis(lps)}. {' '.join(sentences)}", headline=True)


def lagrangian_findings(document: Document, each: DataFrame) -> None:
    """Judge what the thesis says of the Lagrangian bounds. `each` is what `bound_table` returns."""
    is_unfinished_lp = (each["name"] == "lp:M21") & (each["stop"] != "solved")
    each = each[as_published(each, EFFORT) & ~is_unfinished_lp]
    each = stating(each, EFFORT, where=each["name"] == "lp:M21").assign(name=each["name"].map(_BOUNDS))
    for shared, judged in _bound_verdicts(each, claims.LAGRANGIAN):
        searches = shared[shared["name"] != _BOUNDS["lp:M21"]]
        sentences = [f"Lagrangian bounds, {basis(searches)}.", judged]
        sentences += [_nassief_from_duals(shared), replaced_starts(searches)]
        document.say(" ".join(filter(None, sentences)), headline=True)


def _nassief_from_duals(runs: DataFrame) -> str:
    """How often Nassief's bound reaches the LP from its duals. The paired test passes over such ties."""
    lp, nassief = _BOUNDS["lp:M21"], _BOUNDS["nassief, thesis update, duals"]
    from_duals = runs[(runs["name"] == nassief) & (column(runs, "started_from") == "duals")]
    lp_values = runs[runs["name"] == lp].groupby("instance")["bound"].max()
    if from_duals.empty or lp_values.empty:
        return ""
    reached = (from_duals["bound"] >= (1 - _SAME_BOUND) * from_duals["instance"].map(lp_values)).sum()
    share = f"{reached} of {counted(len(from_duals), 'run')}"
    return f"A start from the LP's duals lifts Nassief's bound to the LP at once, as it did in {share} with that start."


def check_against_the_literature(document: Document, runs: DataFrame) -> None:
    """Say how many proofs among `runs` agree with the published optima, and how many bounds pass a known cost."""
    known = published("doors_best_known")[["instance", "best_known", "proved_in_literature"]]
    runs = beside(runs, known, ["instance"]).dropna(subset="best_known")
    sentences = []
    proved = runs[(runs["status"] == "optimal") & (runs["proved_in_literature"] == "yes")]
    if not proved.empty:
        equal = (proved["objective"] == proved["best_known"]).sum()
        sentences.append(f"Of {len(proved)} optimal runs with a published optimum, {equal} equal it.")
    bounded = runs.dropna(subset="bound")
    if not bounded.empty:
        above = (bounded["bound"] > bounded["best_known"]).sum()
        sentences.append(f"Of {len(bounded)} bounds with a best-known cost, {above} lie above it.")
    if sentences:
        document.say(" ".join(sentences), headline=True)
