"""Tables 4.2 to 4.5 of the thesis, with their tests and pictures, for each solver."""

from functools import partial
from typing import NamedTuple

import pandas as pd
from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, gathered, whole_mean
from crossdock.experiments.labels import comparisons, labelled, stating
from crossdock.experiments.notation import with_mathematics
from crossdock.experiments.paired import FORMATS, by_instance
from crossdock.experiments.published import SOLVER_AND_LIMIT, beside, beside_comparable, published
from crossdock.experiments.ranking import SHIFT_SECONDS, TEST_NOTE, WORST_GAP, ranks, scored, shifted_geometric_mean
from crossdock.experiments.reports.table4_claims import THESIS_SECONDS, basis
from crossdock.experiments.reports.table4_findings import all_pairs, kind_of_z_findings, model_findings, of_the_thesis
from crossdock.experiments.reports.table4_verdicts import Finding
from crossdock.experiments.statistics import confidence_intervals, pairwise_wilcoxon
from crossdock.experiments.tables import Layout
from crossdock.plots.comparison import interval_plot, performance_profiles
from crossdock.problems.counts import counted
from crossdock.solvers.lookup import about

_FIGURES = (
    f"The gap is a fraction, and counts as {WORST_GAP:g} for a run without a plan. "
    "A time is bold only in a row with a proof."
)
_RANKS = (
    f"Gaps, seconds and nodes are means. SGM is the geometric mean with a shift of {SHIFT_SECONDS:g} s. "
    "The linear models rank by their proofs, then by gap, and then by SGM."
)
_CLASSES = "Costs, gaps and seconds are means. A mean cost needs a plan from every run."
_THESIS = (
    f"The thesis ran CPLEX for up to {THESIS_SECONDS:,} s. Its columns are for the same instances, from its appendix. "
    "Where that has no result, we count no plan and the whole time."
)
_PRIME = "In the thesis's notation, a prime on a model's first index stands for continuous z."
_UNCORRECTED = "As in the thesis, these are not corrected for the number of pairs. The verdicts do not rest on them."
_BOUND_GAP = (
    "The bound gap is how far a run's bound is below the best-known cost, whether or not the run has a plan. Where no "
    "cost is published, that is the best of these runs."
)
_SHORT_RANKING = (
    "model",
    "settings",
    "rank",
    "thesis rank",
    "runs",
    "optimal",
    "with a plan",
    "bound gap",
    "SGM seconds",
)
_KEYS = ["instance", "method", "binary_z"]
_HIGHEST = ("with a plan", "optimal")
_TIMES = ("seconds", "SGM seconds")
_LOWEST = ("rank", "mean cost", "gap", "bound gap", *_TIMES)


class _Section(NamedTuple):
    """One solver with one kind of z."""

    solver: str
    binary_z: bool

    @property
    def z(self) -> str:
        """The kind of z, as a word."""
        return "binary" if self.binary_z else "continuous"

    @property
    def title(self) -> str:
        """The section's heading."""
        return f"{about(self.solver).title}, {self.z} z"

    @property
    def numbers(self) -> tuple[str, str]:
        """The thesis's numbers of its table over all instances, and of its table by class."""
        return ("4.4", "4.5") if self.binary_z else ("4.2", "4.3")

    def layout(self, table: DataFrame, within: str | None = None) -> Layout:
        """Our figures in `table` and the thesis's get a heading each, and their own best values."""
        figures = [name for name in table if name not in ("size", "instance", "model", "settings", "seed")]
        theirs = [name for name in figures if name.startswith("thesis ")]
        return Layout(
            groups={"ours": [name for name in figures if name not in theirs], "thesis": theirs},
            highest=[name for name in figures if name.removeprefix("thesis ") in _HIGHEST],
            lowest=[name for name in figures if name.removeprefix("thesis ") in _LOWEST],
            within=within,
            continuous_z=not self.binary_z,
            contenders={f"{whose}{time}": _has_proof(table, whose) for whose in ("", "thesis ") for time in _TIMES},
        )


def _has_proof(table: DataFrame, whose: str) -> list[bool]:
    """For each row of `table`, whether one of its runs has a proof, by the columns whose names start with `whose`.

    Runs that reach the time limit differ only in how late they stop.
    """
    all_proved = table[f"{whose}gap"] == 0
    some_proved = column(table, f"{whose}optimal") > 0
    return list(all_proved | some_proved)


def mip_tables(document: Document, runs: DataFrame) -> list[Finding]:
    """Add a section to `document` for each solver and each kind of z, and judge the thesis's findings there.

    The `runs` are those of MIPs, with the best-known cost in the column `best`.
    """
    runs = scored(runs).assign(
        name=runs["method"],
        binary_z=column(runs, "binary_z", False).astype(bool),
        optimal=runs["status"] == "optimal",
        nodes=column(runs, "nodes"),
        bound_gap=(1 - runs["bound"].fillna(0.0) / runs["best"]).where(runs["best"] > 0),
    )
    runs = stating(runs, ["binary_z", "solver"])  # a section's heading has both, and its note has Q's solver
    linear = runs[runs["name"] != "Q"]
    quadratic = runs[runs["name"] == "Q"]
    sections = [_Section(solver, binary_z) for solver in linear["solver"].unique() for binary_z in (False, True)]
    findings: list[Finding] = []
    is_main = True  # only the first section goes to the screen
    for section in sections:
        own = linear[(linear["solver"] == section.solver) & (linear["binary_z"] == section.binary_z)]
        if not own.empty:
            with_q = pd.concat([own, _q_for(section, quadratic[quadratic["instance"].isin(own["instance"])])])
            findings += _add_section(document, _with_thesis(with_q), section, is_main)
            is_main = False
    return findings + kind_of_z_findings(linear)


def _q_for(section: _Section, quadratic: DataFrame) -> DataFrame:
    """The runs of Q for a section: on its solver if there are any, and else on the first that ran Q."""
    solvers = list(quadratic["solver"].unique())
    if not solvers:
        return quadratic
    solver = section.solver if section.solver in solvers else solvers[0]
    quadratic = quadratic[quadratic["solver"] == solver]
    same_z = quadratic[quadratic["binary_z"] == section.binary_z]
    return quadratic if same_z.empty else same_z  # Q has no z, so its runs serve for both kinds


def _with_thesis(runs: DataFrame) -> DataFrame:
    """The `runs` with the thesis's results for the same instance and model, in columns that start with `thesis_`."""
    runs = runs.assign(binary_z=runs["binary_z"] & (runs["name"] != "Q"))
    return beside_comparable(runs, _printed(), _KEYS, free=SOLVER_AND_LIMIT)


def _printed() -> DataFrame:
    """The thesis's results by `_KEYS`, in columns that start with `thesis_`."""
    printed = published("doors_mip").fillna({"gap": WORST_GAP, "seconds": THESIS_SECONDS})
    printed["optimal"] = (printed["gap"] == 0).astype(float)
    return printed.set_index(_KEYS).add_prefix("thesis_").reset_index()


def _add_section(document: Document, runs: DataFrame, section: _Section, is_main: bool) -> list[Finding]:
    document.heading(section.title)
    is_q = runs["name"] == "Q"
    compared = {suffix: _with_q(linear, runs[is_q]) for suffix, linear in comparisons(runs[~is_q])}
    if not compared:
        document.say("No instance has been run with every model yet.")
    findings = []
    for suffix, shared in compared.items():
        findings += _add_ranking(document, shared, section, suffix, is_main and not suffix)
    _add_classes(document, labelled(runs), section)
    for suffix, shared in compared.items():
        _add_statistics(document, shared, section, suffix)
    return findings


def _with_q(linear: DataFrame, quadratic: DataFrame) -> DataFrame:
    """Q joins a comparison with those of its settings that have run on all the instances."""
    quadratic = labelled(quadratic[quadratic["instance"].isin(linear["instance"])])
    is_whole = quadratic.groupby("label")["instance"].transform("nunique") == linear["instance"].nunique()
    return labelled(pd.concat([linear, quadratic[is_whole]], ignore_index=True))


def _add_ranking(document: Document, runs: DataFrame, section: _Section, suffix: str, is_main: bool) -> list[Finding]:
    """The table over all instances, the tests between the models, and what they find."""
    linear = runs[runs["name"] != "Q"]
    runs = runs.assign(
        rank=runs["label"].map(ranks(linear)), thesis_rank=runs["label"].map(ranks(of_the_thesis(linear)))
    )
    means = _means(runs, []).drop(columns=["mean cost", "thesis mean cost"])
    number, _ = section.numbers
    subject = f"{section.title}, {_scope(runs)}"
    stem = f"table_{number.replace('.', '_')}_{section.solver}{suffix}"
    note = _note(runs, _RANKS)
    layout = section.layout(means)
    document.table(stem, f"Table {number}: {subject}", means, note, runs=runs, layout=layout)
    if is_main:
        _add_short_ranking(document, means, linear, section)

    linear = labelled(linear)
    tests = all_pairs(linear)
    findings = model_findings(document, linear, tests, section.title)
    stem = f"tests_{section.z}_{section.solver}{suffix}"
    title = f"Paired tests of the models: {subject}"
    layout = Layout(continuous_z=not section.binary_z)
    document.table(stem, title, tests, TEST_NOTE, FORMATS, runs=linear, inline=False, layout=layout)
    return [each._replace(is_main=is_main) for each in findings]


def _add_short_ranking(document: Document, means: DataFrame, runs: DataFrame, section: _Section) -> None:
    """The few columns of the `means` that the first screen has room for, with the best model first."""
    table = means.dropna(subset="rank").sort_values("rank", kind="stable")[list(_SHORT_RANKING)]
    title = f"The models on {section.title}: {basis(runs)}"
    layout = Layout(continuous_z=not section.binary_z)
    formats = {"bound gap": ".1%"}
    document.table("ranking", title, table, _BOUND_GAP, formats, runs=runs, headline=True, top=True, layout=layout)
    if table["thesis rank"].isna().all() and len(table) > 1:
        printed = _printed()
        printed = printed[(printed["binary_z"] == section.binary_z) & printed["method"].isin(table["model"])]
        if printed["method"].nunique() > 1:
            theirs = of_the_thesis(printed.assign(label=printed["method"]))
            document.say(f"On its own 50 instances, the thesis's runs rank {', '.join(ranks(theirs).index)}.", True)


def _add_classes(document: Document, runs: DataFrame, section: _Section) -> None:
    """The table by class, and the one by instance."""
    classes = gathered(_means(runs, ["size"]), "size")
    classes = classes.drop(columns=["nodes", "SGM seconds", "thesis SGM seconds", "rank", "thesis rank"])
    _, number = section.numbers
    stem = f"table_{number.replace('.', '_')}_{section.solver}"
    title = f"Table {number}: {section.title}, by class"
    document.table(stem, title, classes, _note(runs, _CLASSES), runs=runs, layout=section.layout(classes, "size"))

    ours = [
        "instance",
        "name",
        "settings",
        *(["seed"] if runs["seed"].nunique() > 1 else []),
        "status",
        "objective",
        "bound",
        "gap",
        "bound_gap",
        "seconds",
        "nodes",
    ]
    each = runs[[*ours, "thesis_value", "thesis_gap", "thesis_seconds"]].rename(columns={"name": "model"})
    each.columns = each.columns.str.replace("_", " ")
    each = gathered(each, "instance")
    stem = f"instances_{section.z}_{section.solver}"
    title = f"{section.title}, by instance"
    document.table(stem, title, each, _note(runs), runs=runs, inline=False, layout=section.layout(each, "instance"))


def _note(runs: DataFrame, *remarks: str) -> str:
    """What stands under a table of `runs`, with the `remarks` on its own columns."""
    sentences = [_FIGURES, _BOUND_GAP, *remarks]
    if not runs["binary_z"].any():
        sentences.append(_PRIME)
    sentences += [f"Q runs on {about(solver).title}." for solver in runs.loc[runs["name"] == "Q", "solver"].unique()]
    if runs["thesis_seconds"].notna().any():
        sentences.append(_THESIS)
        sentences += _on_doubtful_proofs(runs)
    return " ".join(sentences)


def _on_doubtful_proofs(runs: DataFrame) -> list[str]:
    """A sentence for each model with a gap of 0 in the thesis on an instance of `runs` that has a cheaper plan."""
    proofs = runs[runs["thesis_optimal"] == 1].drop_duplicates(["instance", "name"])
    proofs = beside(proofs, published("doors_best_known")[["instance", "best_known"]], ["instance"])
    doubtful = proofs[proofs["thesis_value"] > proofs["best_known"]]
    return [
        f"Its gaps stand as printed, though on {counted(len(own), 'instance')} {name} has a gap of 0 "
        "at a cost above the best-known one."
        for name, own in doubtful.groupby("name")
    ]


def _scope(runs: DataFrame) -> str:
    """The number of instances, and the time limit if all the runs have the same."""
    scope = counted(runs["instance"].nunique(), "instance")
    if runs["seed"].nunique() > 1:
        scope += f", {runs['seed'].nunique()} seeds"
    limits = runs["time_limit"]
    if limits.notna().all() and limits.nunique() == 1:
        scope += f", {limits.iloc[0]:g} s a run"
    return scope


def _means(runs: DataFrame, by: list[str]) -> DataFrame:
    """One row for each model and setting, within each value of the columns `by`."""
    runs = runs.assign(rank=column(runs, "rank"), thesis_rank=column(runs, "thesis_rank"))
    # The thesis has one run of each instance, however many seeds we have.
    runs["thesis_proof"] = runs["thesis_optimal"].mask(runs.duplicated(["instance", "name", "settings"]))
    means = runs.groupby([*by, "name", "settings"], sort=False, as_index=False).agg(
        **{
            "rank": ("rank", "first"),
            "runs": ("instance", "size"),
            "with a plan": ("objective", "count"),
            "optimal": ("optimal", "sum"),
            "mean cost": ("objective", whole_mean),
            "gap": ("gap", "mean"),
            "bound gap": ("bound_gap", "mean"),
            "seconds": ("seconds", "mean"),
            "SGM seconds": ("seconds", shifted_geometric_mean),
            "nodes": ("nodes", "mean"),
            "thesis rank": ("thesis_rank", "first"),
            "thesis optimal": ("thesis_proof", lambda flags: flags.sum(min_count=1)),
            "thesis mean cost": ("thesis_value", whole_mean),
            "thesis gap": ("thesis_gap", "mean"),
            "thesis seconds": ("thesis_seconds", "mean"),
            "thesis SGM seconds": ("thesis_seconds", shifted_geometric_mean),
        }
    )
    return means.rename(columns={"name": "model"})


def _add_statistics(document: Document, runs: DataFrame, section: _Section, suffix: str) -> None:
    """The thesis's own tests and figures."""
    subject = f"{section.title}, {_scope(runs)}"
    stem = f"{section.z}_{section.solver}{suffix}"
    costs, gaps, seconds = (by_instance(runs, runs[name]) for name in ("objective", "gap", "seconds"))
    layout = Layout(continuous_z=not section.binary_z)
    for name, values in {"cost": costs, "time": seconds}.items():
        p_values = pairwise_wilcoxon(values).rename_axis("model").reset_index()
        title = f"Wilcoxon signed-rank p-values on {name}: {subject}"
        table = f"wilcoxon_{name}_{stem}"
        document.table(table, title, p_values, _UNCORRECTED, {"": ".2g"}, runs=runs, inline=False, layout=layout)

    typeset = partial(with_mathematics, continuous_z=not section.binary_z)
    intervals = {"gap": confidence_intervals(gaps), "seconds": confidence_intervals(seconds)}
    figure = interval_plot(intervals, f"Means and 95% intervals: {subject}", typeset)
    document.figure(f"intervals_{stem}", figure, runs=runs)
    profiles = {"cost": costs, "time to a proof": by_instance(runs, runs["seconds"].where(runs["optimal"]))}
    figure = performance_profiles(profiles, f"Performance profiles: {subject}", typeset)
    document.figure(f"profiles_{stem}", figure, runs=runs)
