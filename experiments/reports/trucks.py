"""The comparisons of Daquin et al. (2021), §6, and our own methods beside them."""

from itertools import combinations

from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, smallest_first, whole_mean
from crossdock.experiments.labels import comparisons, labelled, stating
from crossdock.experiments.published import as_published, beside, published
from crossdock.experiments.reports.captions import on_columns
from crossdock.experiments.statistics import friedman
from crossdock.plots.comparison import trade_off_plot

_VARIANTS = ["bvns TIM-TEM-DEM", "bvns TIM-DEM-TEM", "gvns B-VND", "gvns U-VND"]
_ROUNDS = ["gvns B-VND", "gvns B-VND 10", "gvns B-VND 30"]
_COMPARISONS = {
    "moves": ("Moves, Tables 1 and 2", [f"ls {move} best" for move in ("DEM", "TEM", "TIM", "TIAFDM")]),
    "orders": (
        "Orders of two moves, Tables 3 and 4",
        [f"bvns {order}" for order in ("DEM-TIM", "TIM-DEM", "TEM-TIM", "TIM-TEM", "TEM-DEM", "DEM-TEM")],
    ),
    "variants": ("Variants, Tables 5 and 6", _VARIANTS),
    "n_max": ("n_max, Tables 7 and 8", _ROUNDS),
    "ilp_variants": ("The ILP and the variants, Tables 10 and 11", ["ilp", _VARIANTS[0], *_VARIANTS[2:]]),
    "ilp_n_max": ("The ILP and n_max, Tables 12 and 13", ["ilp", *_ROUNDS]),
}
"""The paper's tests, by the name of their files: the title, and the `_name` of each method in it."""
_NAMED_SETTINGS = {"ls": ["moves", "strategy"], "bvns": ["moves", "n_max"], "gvns": ["moves", "descent", "n_max"]}
"""The parameters that are part of a method's name, and so not of its label."""
_GVNS_MOVES = "TIM-TEM-DEM"
"""The paper's only order of moves for GVNS, which its names therefore leave out."""
_CLASS_SIZE = 5
"""The published instances in each class."""
_DECIMALS = 6
"""Means that agree to so many decimals are equal."""
_PROVED_IN_THE_PAPER = ("10x3", "12x4", "12x6", "14x4", "14x6", "16x4", "18x4")
_WALK = (
    "The paper's heuristics let a transfer be too slow, at the price of its penalty. The mean walk is that cost, "
    "which compares with the paper's. The mean cost is that of the feasible plan that we return."
)


def trucks(document: Document, runs: DataFrame) -> None:
    """Add the best plans, the means and the paper's tests of `runs` to `document`."""
    runs = smallest_first(runs)
    runs = runs.assign(
        name=list(map(_name, runs["method"], runs["solver"], runs["parameters"])),
        optimal=runs["status"] == "optimal",
        above=100 * (runs["objective"] / runs.groupby("instance")["objective"].transform("min") - 1),
        walk=column(runs, "walk_cost").astype(float),
        block=runs["source"] + " " + runs["size"],  # a class; generated instances never join a published one
    )
    runs = stating(runs, ["solver"])
    for method, settings in _NAMED_SETTINGS.items():
        runs = stating(runs, settings, where=runs["method"] == method)
    runs = labelled(runs, "name")
    _ours(document, runs)
    _overview(document, runs)
    classes = _by_class(runs).drop(columns=["block", "source", "label"])
    note = on_columns(classes, {"mean walk": _WALK})
    document.table("classes", "Means by class, Tables A.1 to A.6", classes, note, runs=runs, inline=False)
    for stem, (title, names) in _COMPARISONS.items():
        # Both tests leave out a class where a run has no plan.
        own = runs[runs["name"].isin(names)]
        has_all_plans = own["objective"].notna().groupby([own["block"], own["label"]]).transform("all")
        own = own[has_all_plans]
        if set(own["name"]) == set(names):
            for suffix, compared in comparisons(own, unit="block"):
                _compare(document, f"{stem}{suffix}", title, compared, names)


def _name(method: str, solver: str, parameters: dict[str, object]) -> str:
    """As in the table of published values. It states the solver, and the method's `_NAMED_SETTINGS`."""
    words = [method]
    for setting in _NAMED_SETTINGS.get(method, []):
        value = parameters[setting]
        goes_without_saying = (setting, value) == ("n_max", 1) or (method, value) == ("gvns", _GVNS_MOVES)
        if not goes_without_saying:
            words.append(str(value))
    if solver not in ("", "highs"):
        words.append(solver)
    return " ".join(words)


def _by_class(runs: DataFrame) -> DataFrame:
    """The means of each label on each class, with the paper's where the class is whole and the settings are its."""
    # The paper gave its ILP a time limit, and let its heuristics run to their end.
    is_comparable = as_published(runs) | ((runs["method"] == "ilp") & as_published(runs, ["time_limit"]))
    keys = ["block", "source", "size", "name", "settings", "label"]
    classes = runs.assign(comparable=is_comparable).groupby(keys, sort=False, as_index=False)
    classes = classes.agg(
        **{
            "comparable": ("comparable", "all"),
            "instances": ("instance", "nunique"),
            "runs": ("instance", "size"),
            "optimal": ("optimal", "sum"),
            "mean cost": ("objective", whole_mean),
            "mean walk": ("walk", "mean"),
            "% above": ("above", whole_mean),
            "seconds": ("seconds", "mean"),
        }
    )
    classes["comparable"] &= classes["instances"] == _CLASS_SIZE
    classes = beside(classes, published("trucks_classes").assign(comparable=True), ["size", "name", "comparable"])
    classes = classes.drop(columns="comparable")
    return classes.rename(columns={"paper_mean": "paper mean", "paper_seconds": "paper seconds"})


def _ours(document: Document, runs: DataFrame) -> None:
    """The best plans that any run found, and how `search` and `auto` fare against the paper's best."""
    best = runs.groupby(["block", "source", "size", "instance"], sort=False, as_index=False).agg(
        cost=("objective", "min"), bound=("bound", "max"), optimal=("optimal", "any")
    )
    title = "The best cost and bound of each instance"
    document.table("best", title, best.drop(columns=["block", "source"]), runs=runs, timed=False, inline=False)
    table = best.groupby(["block", "source", "size"], sort=False, as_index=False).agg(
        **{"instances": ("cost", "size"), "optimal": ("optimal", "sum"), "mean best": ("cost", whole_mean)}
    )
    table = beside(table, published("trucks_classes").query("name == 'best'"), ["size"]).set_index("block")
    table["paper mean best"] = table.pop("paper_mean").where(table["instances"] == _CLASS_SIZE)
    sentences = []
    for label, own in labelled(runs[runs["method"] == "search"], "name").groupby("label", sort=False):
        classes = own.groupby("block")
        is_whole = classes["instance"].nunique().reindex(table.index) == table["instances"]
        table[f"{label} mean"] = classes["objective"].mean().reindex(table.index).where(is_whole)
        ahead = (table[f"{label} mean"] - table["paper mean best"]).dropna().round(_DECIMALS)
        if not ahead.empty:
            sentence = f"{label} equals the paper's best mean on {(ahead == 0).sum()} of {len(ahead)} classes"
            sentences.append(f"{sentence}, and beats it on {(ahead < 0).sum()}.")
    for label, own in labelled(runs[runs["method"] == "auto"], "name").groupby("label", sort=False):
        table[f"{label} most seconds"] = own.groupby("block")["seconds"].max()
        proved = own.groupby("instance")["optimal"].all()
        sentence = f"{label} proves {proved.sum()} of {len(proved)} instances optimal"
        sentences.append(f"{sentence}, and takes {own['seconds'].max():.1f} s at most.")
    document.table("ours", "The best plans by class", table.drop(columns=["source", "name"]), runs=runs, headline=True)
    for sentence in sentences:
        document.say(sentence, headline=True)


def _overview(document: Document, runs: DataFrame) -> None:
    """Each label's means over the classes, as tables and as a picture of quality against time."""
    notes = {
        "% above": "Distances are from the best plan of any run here.",
        "paper seconds": "The paper's times are from another machine.",
        "mean walk": _WALK,
    }
    formats = {"seconds": ".3f"}
    small = runs[runs["size"].isin(_PROVED_IN_THE_PAPER)]
    if not small.empty:
        title = "The classes that the paper proves, like its Table 9"
        table = _over_classes(labelled(small, "name")).drop(columns="label")
        document.table("small", title, table, on_columns(table, notes), formats, runs=small, headline=True)
    table = _over_classes(runs)
    note = on_columns(table, notes)
    document.table("overview", "All classes", table.drop(columns="label"), note, formats, runs=runs)
    # Only means over the same classes can stand in one picture. It takes those of the label that has the most.
    blocks_of = {label: set(blocks) for label, blocks in runs.groupby("label")["block"]}
    most = max(blocks_of.values(), key=len)
    drawn = table[[blocks_of[label] == most for label in table["label"]]].dropna(subset="% above")
    points = {row["label"]: (row["seconds"], row["% above"]) for _, row in drawn.iterrows()}
    if points:
        figure = trade_off_plot(points, "% above the best plan", "Quality against time, Figure 7")
        document.figure("trade_off", figure, runs=runs[runs["label"].isin(points)])


def _over_classes(runs: DataFrame) -> DataFrame:
    """For each label, the means of its means by class."""
    figures = ["mean cost", "mean walk", "paper mean", "% above", "seconds", "paper seconds"]
    by_label = _by_class(runs).groupby(["name", "settings", "label"], as_index=False)
    table = by_label.agg(classes=("size", "size"), runs=("runs", "sum"), optimal=("optimal", "sum"))
    table[figures] = by_label[figures].agg(whole_mean)[figures]
    return table


def _compare(document: Document, stem: str, title: str, runs: DataFrame, names: list[str]) -> None:
    """Friedman's test and its post hoc comparisons, with the classes as blocks. `names` orders the rows."""
    blocks = runs["block"].nunique()
    if blocks < 2:
        return
    rivals = runs.drop_duplicates("label")
    rivals = rivals.sort_values("name", key=lambda found: found.map(names.index), kind="stable")
    labels = rivals["label"].tolist()
    ranks = rivals[["name", "settings"]].copy()
    pairs, verdicts = [], []
    for what, figure in (("cost", "objective"), ("time", "seconds")):
        means = runs.pivot_table(figure, "block", "label")[labels]
        test = friedman(means.round(_DECIMALS))
        differ = test.statistic > test.threshold
        ranks[f"rank by {what}"] = test.rank_sums.to_numpy() / blocks
        verdicts.append(f"In {what}, T2 = {test.statistic:.2f}: they {'differ' if differ else 'do not differ'}.")
        for first, second in combinations(labels, 2):
            gap = test.rank_sums[first] - test.rank_sums[second]
            winner = "neither"
            if differ and abs(gap) > test.critical_difference:
                winner = first if gap < 0 else second
            pairs.append({"by": what, "first": first, "second": second, "difference": gap, "better": winner})
    note = f"Friedman's test over {blocks} classes, with the threshold {test.threshold:.2f} at the level 0.01."
    document.table(f"friedman_{stem}", title, ranks, " ".join([note, *verdicts]), {"rank": ".2f"}, runs=runs)
    note = f"Rank sums differ at the level 0.05 if they are more than {test.critical_difference:.2f} apart."
    title = f"{title}: post hoc comparisons"
    document.table(f"post_hoc_{stem}", title, DataFrame(pairs), note, runs=runs, inline=False)
