"""What the runs of the report on chapter 4 say of the thesis's findings."""

from collections.abc import Sequence
from itertools import combinations

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column
from crossdock.experiments.labels import comparisons, stating
from crossdock.experiments.paired import (
    NO_CLEAR_DIFFERENCE,
    Duel,
    by_instance,
    excess,
    instances_needed,
    paired_tests,
    too_few,
)
from crossdock.experiments.published import SOLVER_AND_LIMIT, as_published, beside, published
from crossdock.experiments.ranking import ranks, tests_between
from crossdock.experiments.reports import table4_claims as claims
from crossdock.experiments.reports.bounds import EFFORT
from crossdock.experiments.reports.table4_claims import DOES_NOT_HOLD, HOLDS, Claim, Verdict, basis, verdict
from crossdock.experiments.reports.table4_verdicts import Finding
from crossdock.problems.counts import counted
from crossdock.solvers.lookup import about

_FEWEST_FOR_A_HALF = 12
"""The larger half of the instances is not tested apart if it has fewer."""
_SAME_BOUND = 1e-6
"""Bounds that differ by less than this share differ by a solver's tolerances."""
_LP_TOLERANCE = 0.02
"""The thesis's LP values of one instance differ by nearly this much between models with the same relaxation."""
_LPS = "LP relaxations"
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
    theirs = theirs.drop_duplicates(["instance", "label"]).assign(seed=0)  # it has one run of each
    return theirs if theirs["seconds"].notna().all() else theirs.iloc[:0]


def model_findings(document: Document, runs: DataFrame, tests: DataFrame, subject: str) -> list[Finding]:
    """Say how the models rank, and judge the thesis's findings on them.

    Args:
        document: The report.
        runs: Scored runs of linear models, in which every label has the same instances.
        tests: Their `all_pairs`.
        subject: The solver and the kind of z.
    """
    ranking = f"On {basis(runs)}, the models rank {', '.join(ranks(runs).index)}."
    document.say(f"{ranking} {_lead(tests)}".strip(), times_of=runs)
    names = set(runs["name"])
    if runs["settings"].any() or not as_published(runs, SOLVER_AND_LIMIT).all():
        if "M20" in names:
            document.say(
                "Their settings differ from the thesis's or from each other, so this is no test of its finding."
            )
        return []
    theirs = of_the_thesis(runs)
    if not theirs.empty and len(names) > 1:
        document.say(_beside_the_thesis(runs, theirs))
    wanted = [claims.M20_IS_BEST, claims.BEST_TWO, claims.AHEAD_OF_THE_THIRD, claims.M00_IS_WEAKEST]
    return _judged(wanted, names, tests, subject, runs) + _on_the_larger_half(runs, tests, subject)


def _lead(tests: DataFrame) -> str:
    """Whether the first in the ranking is clearly ahead of the others."""
    if tests.empty:
        return ""
    leader = tests["first"].iloc[0]
    own = tests[tests["first"] == leader]
    beaten = own["better"] == leader
    if beaten.all():
        return f"{leader} is clearly ahead of every other."
    if (tests["better"] == NO_CLEAR_DIFFERENCE).all():
        excuse = f": {lack}" if (lack := too_few(tests)) else ""
        return f"There is {NO_CLEAR_DIFFERENCE} between any two{excuse}."
    return f"{leader} is not clearly ahead of {', '.join(own.loc[~beaten, 'second'])}."


def _judged(wanted: Sequence[Claim], names: set[str], tests: DataFrame, subject: str, runs: DataFrame) -> list[Finding]:
    """A finding for each of the `wanted` claims about which the `tests` of `runs` with these `names` say anything."""
    findings = []
    for whole in wanted:
        claim = whole.among(names)
        if claim.pairs:
            words = claim.words if claim == whole else f"{claim.words}, of the models that ran"
            findings.append(Finding(words, verdict(claim, tests), subject, basis(runs)))
    return findings


def _on_the_larger_half(runs: DataFrame, tests: DataFrame, subject: str) -> list[Finding]:
    """The thesis's first finding is about its large instances most."""
    shapes = sorted(runs.drop_duplicates("instance")["shape"])
    median = shapes[len(shapes) // 2]
    larger = runs[[shape >= median for shape in runs["shape"]]]
    count = larger["instance"].nunique()
    if count < max(_FEWEST_FOR_A_HALF, instances_needed(len(tests))) or count == len(shapes):
        return []
    smallest = larger.loc[[shape == median for shape in larger["shape"]], "size"].iloc[0]
    found = _judged([claims.M20_IS_BEST], set(runs["name"]), all_pairs(larger), subject, larger)
    return [each._replace(words=f"{each.words}, from {smallest} up") for each in found]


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


def kind_of_z_findings(runs: DataFrame) -> list[Finding]:
    """Judge what the thesis says of continuous z, for each solver among the scored `runs` that has both kinds."""
    runs = runs[as_published(runs, SOLVER_AND_LIMIT)]
    kinds = runs["binary_z"].map({False: "continuous", True: "binary"})
    runs = runs.assign(name=runs["method"] + " with " + kinds + " z")
    findings = []
    for solver, own in runs.groupby("solver", sort=False):
        wanted = [claim for claim in claims.KIND_OF_Z if claim.among(set(own["name"])).pairs]
        for shared in _comparable(own, wanted):
            if shared["time_limit"].nunique(dropna=False) > 1:
                continue
            tests = tests_between(shared, [claim.pairs[0] for claim in wanted])
            found = _judged(wanted, set(shared["name"]), tests, f"{about(solver).title}, both kinds of z", shared)
            findings += [each._replace(is_main=solver == runs["solver"].iloc[0]) for each in found]
    return findings


def _comparable(runs: DataFrame, wanted: Sequence[Claim]) -> list[DataFrame]:
    """The sets of `runs` in which each name that the `wanted` claims mention has one setting, and is its own label."""
    names = {name for claim in wanted for pair in claim.pairs for name in pair}
    runs = runs[runs["name"].isin(names)]
    if runs.empty:
        return []
    sets = [shared for _, shared in comparisons(runs) if shared["label"].nunique() == len(names)]
    return [shared.assign(label=shared["name"]) for shared in sets]


def _bound_verdicts(runs: DataFrame, wanted: Sequence[Claim], subject: str) -> list[tuple[DataFrame, list[Finding]]]:
    """For each comparable set among the `runs` of a `subject`, its runs and its findings on the `wanted` claims."""
    names = set(runs["name"])
    tested = [claim.among(names) for claim in wanted]
    found = []
    for shared in _comparable(runs, tested):
        bounds = by_instance(shared, shared["bound"]).fillna(0.0)
        bounds = bounds.mask(bounds.abs() < _SAME_BOUND, 0.0)  # beside zero, any rounding error would be a whole lead
        pairs = [pair for claim in tested for pair in claim.pairs]
        tests = paired_tests(Duel(one, other, excess(bounds[one], bounds[other], _SAME_BOUND)) for one, other in pairs)
        searches = shared[shared["name"] != _BOUNDS["lp:M21"]]  # their limit is the one that matters
        found.append((shared, _judged(wanted, names, tests, subject, searches)))
    return found


def lp_findings(document: Document, lps: DataFrame) -> list[Finding]:
    """Judge what the thesis says of the LPs. `lps` has the columns `model` and `thesis`."""
    solved = lps[(lps["stop"] == "solved") & as_published(lps, EFFORT)]
    compared = solved.dropna(subset="thesis")
    if not compared.empty:
        equal = ((compared["bound"] - compared["thesis"]).abs() <= _LP_TOLERANCE).sum()
        document.say(f"Of {len(compared)} solved LPs that the thesis lists, {equal} agree to {_LP_TOLERANCE}.", True)
    findings = []
    weak = solved[solved["model"].isin(_ZERO_LPS)]
    if not weak.empty:
        zeros = (weak["bound"].abs() <= _LP_TOLERANCE).sum()
        counting = Verdict(HOLDS if zeros == len(weak) else DOES_NOT_HOLD, f"{zeros} of {len(weak)} are")
        findings.append(
            Finding(f"the LPs of {', '.join(weak['model'].unique())} are zero", counting, _LPS, basis(weak))
        )
    # An LP's value does not depend on how it was solved.
    values = stating(solved, EFFORT).assign(name=solved["model"])
    for _, judged in _bound_verdicts(values, [claims.LIFTED_CAPACITIES], _LPS):
        findings += judged
    return findings


def lagrangian_findings(document: Document, each: DataFrame) -> list[Finding]:
    """Judge what the thesis says of the Lagrangian bounds. `each` is what `bound_table` returns."""
    is_unfinished_lp = (each["name"] == "lp:M21") & (each["stop"] != "solved")
    each = each[as_published(each, EFFORT) & ~is_unfinished_lp]
    each = stating(each, EFFORT, where=each["name"] == "lp:M21").assign(name=each["name"].map(_BOUNDS))
    findings = []
    for shared, judged in _bound_verdicts(each, claims.LAGRANGIAN, "Lagrangian bounds"):
        findings += judged
        if remark := _nassief_from_duals(shared):
            document.say(remark)
    return findings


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
