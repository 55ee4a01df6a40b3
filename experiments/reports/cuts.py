"""What families of inequalities do for each model: for its LP, and for its MIP."""

from pandas import DataFrame, Series

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, smallest_first, whole_mean
from crossdock.experiments.labels import labelled, stating
from crossdock.experiments.published import beside, published
from crossdock.experiments.tables import Layout
from crossdock.formulations.cutting.rounds import RoundParameters
from crossdock.methods.method import LP
from crossdock.methods.optimality import FRACTIONAL_TOLERANCE
from crossdock.plots.cuts import rounds_plot
from crossdock.problems.counts import counted

_NONE = "none"
"""What stands for the empty set of families."""
_IN_COLUMNS = ["inequalities", "solver", "separate", "time_limit"]
"""The settings that the tables state in columns of their own."""
_OF_SEPARATORS = [*RoundParameters.model_fields, "rows_a_node"]
"""These settings mean nothing to a run without families, so it is the yardstick whatever they are."""
_SAME_MIP = ["instance", "model", "solver", "limit", "seed", "other settings"]
_FORMATS = {"%": ".2f", "rows": ".0f", "cuts": ".0f", "rounds": ".1f", "limit": "g"}
_ON_GAPS = (
    "Means. The root gap is that of the last LP to the best-known cost, or where none is published to the best plan "
    "of these runs. What is closed is a share of the gap of the model's plain LP."
)


def cuts(document: Document, runs: DataFrame) -> None:
    """Add to `document` what each set of families does for the LPs and the MIPs among `runs`."""
    runs = runs.assign(found=runs.groupby("instance")["objective"].transform("min"))
    runs = runs[(column(runs, "columns").notna()) & (runs["method"] != "lagrangian")]
    if runs.empty:
        return
    each = _with_gaps(_with_figures(smallest_first(runs)))
    lps, mips = each[each["is_bound"]], each[~each["is_bound"]]
    _root_tables(document, lps)
    _mip_tables(document, mips)
    _say_what_is_closed(document, lps)
    _say_what_is_quicker(document, mips)
    _draw_the_most_rounds(document, each)


def _with_figures(runs: DataFrame) -> DataFrame:
    """The `runs` with their settings and figures under the names that the tables use."""
    runs = labelled(stating(runs, _IN_COLUMNS))
    in_tree = column(runs, "separate") == "tree"
    tree_cuts, lazy_rows = (
        Series([sum(details.get(name, {}).values()) for details in runs["details"]], runs.index)
        for name in ("tree_cuts", "lazy_rows")
    )
    return runs.assign(
        model=runs["method"].str.removeprefix(LP),
        families=runs["inequalities"].replace("", _NONE) + in_tree.map({True: ", also in the tree", False: ""}),
        limit=runs["time_limit"],
        doors=[max(shape[2:]) for shape in runs["shape"]],
        rows=column(runs, "rows_added", 0) - tree_cuts,
        rounds=[max(0, len(details.get("cuts", ())) - 1) for details in runs["details"]],
        proved=runs["status"] == "optimal",
        nodes=column(runs, "nodes"),
        **{
            "tree cuts": tree_cuts if in_tree.any() else float("nan"),
            "lazy rows": lazy_rows if lazy_rows.any() else float("nan"),
            "separation seconds": column(runs, "separation_seconds", 0.0),
            "other settings": labelled(stating(runs, _OF_SEPARATORS))["settings"],
        },
    )


def _with_gaps(each: DataFrame) -> DataFrame:
    """With the `root` bound of `each` run, its gap, and the share of the plain LP's gap that is closed."""
    each = beside(each, published("doors_best_known")[["instance", "best_known"]], ["instance"])
    upper = each["best_known"].fillna(each["found"])
    solved = each[each["is_bound"] & (each["stop"] == "solved")]
    lp_values = solved.groupby(["instance", "model", "inequalities"])["bound"].max().to_dict()

    roots, plains = [], []
    for run in each.itertuples():
        records = run.details.get("cuts")
        first = records[0]["bound"] if records and not records[0]["rows"] else None
        plains.append(lp_values.get((run.instance, run.model, ""), first))
        if run.is_bound:
            roots.append(run.bound)
        else:
            roots.append(
                records[-1]["bound"] if records else lp_values.get((run.instance, run.model, run.inequalities))
            )
    root, plain = Series(roots, each.index, float), Series(plains, each.index, float)
    root = root.mask(root > upper * (1 + FRACTIONAL_TOLERANCE))  # the rows have cut off a known plan
    has_no_gap = plain >= upper * (1 - FRACTIONAL_TOLERANCE)
    closed = ((root - plain) / (upper - plain)).clip(0, 1).mask(has_no_gap)
    gap = (1 - root / upper).clip(lower=0)
    return each.assign(root=root, has_no_gap=has_no_gap, **{"% root gap": 100 * gap, "% closed": 100 * closed})


def _mean_closed(own: DataFrame) -> float:
    """An instance whose plain LP leaves no gap has nothing to close."""
    return whole_mean(own.loc[~own["has_no_gap"], "% closed"])


def _means(each: DataFrame, by: list[str], figures: list[str]) -> DataFrame:
    rows = []
    for values, own in each.groupby([*by, "limit", "settings"], sort=False, dropna=False):
        row = dict(zip([*by, "limit", "settings"], values, strict=True)) | {"runs": len(own)}
        if not own["is_bound"].any():
            row["proved"] = own["proved"].sum()
        row |= {"% root gap": whole_mean(own["% root gap"]), "% closed": _mean_closed(own)}
        rows.append(row | {figure: whole_mean(own[figure]) for figure in figures})
    return DataFrame(rows)


def _root_tables(document: Document, lps: DataFrame) -> None:
    figures = ["rows", "rounds", "separation seconds", "seconds"]
    means = _means(lps, ["size", "model", "families"], figures)
    layout = Layout(lowest=["% root gap"], highest=["% closed"], within="size")
    document.table("root", "The LPs by class", means, _ON_GAPS, _FORMATS, runs=lps, headline=True, layout=layout)
    listed = lps[["instance", "model", "families", "settings", "stop", "bound", "% root gap", "% closed", *figures]]
    formats = _FORMATS | {"bound": ".2f", "rounds": ".0f"}
    document.table("root_instances", "The LPs by instance", listed, formats=formats, runs=lps, inline=False)


def _mip_tables(document: Document, mips: DataFrame) -> None:
    figures = ["rows", "tree cuts", "lazy rows", "separation seconds", "nodes", "seconds"]
    means = _means(mips, ["size", "solver", "model", "families"], figures)
    note = f"{_ON_GAPS} The seconds include the rounds at the root, and a run without a proof counts with its time."
    layout = Layout(within="size")
    document.table("mips", "The MIPs by class", means, note, _FORMATS, runs=mips, headline=True, layout=layout)
    listed = mips[["instance", "solver", "model", "families", "settings", "status", "% root gap", *figures]]
    document.table("mip_instances", "The MIPs by instance", listed, formats=_FORMATS, runs=mips, inline=False)


def _say_what_is_closed(document: Document, lps: DataFrame) -> None:
    """For each model and number of doors, the set of families that closes most."""
    with_rows = lps[lps["families"] != _NONE]
    for (model, doors), alike in with_rows.groupby(["model", "doors"]):
        sets = [own for _, own in alike.groupby(["families", "limit", "settings"], dropna=False)]
        best = max((own for own in sets if _mean_closed(own) >= 0), key=_mean_closed, default=None)
        if best is not None:
            document.say(
                f"On {counted(best['instance'].nunique(), 'instance')} with {doors} doors a side, {model} with "
                f"{best['families'].iloc[0]} closes {_mean_closed(best):.1f}% of its gap, "
                f"in {best['seconds'].mean():.1f} s on average.",
                headline=True,
                times_of=best,
            )


def _say_what_is_quicker(document: Document, mips: DataFrame) -> None:
    """Each MIP with families beside the same without. A run is only quicker if it has a proof."""
    plain = mips.loc[mips["families"] == _NONE, [*_SAME_MIP, "proved", "nodes", "seconds"]].drop_duplicates(_SAME_MIP)
    pairs = mips[mips["families"] != _NONE].merge(plain, on=_SAME_MIP, suffixes=("", " without"))
    for (model, solver, families, settings), own in pairs.groupby(["model", "solver", "families", "settings"]):
        is_sooner = own["seconds"] < own["seconds without"]
        quicker = own["proved"] & (is_sooner | ~own["proved without"])
        slower = own["proved without"] & ~quicker
        sentence = f"On {solver}, {model} with {families}{f' ({settings})' if settings else ''} is proved sooner "
        sentence += f"than without in {quicker.sum()} of {counted(len(own), 'run')}, and later in {slower.sum()}."
        both = own[own["proved"] & own["proved without"]]
        if not both.empty:
            means = both[["seconds", "seconds without", "nodes", "nodes without"]].mean()
            sentence += " Where both have a proof, the mean time is {:.1f} s against {:.1f} s, ".format(*means.iloc[:2])
            sentence += "and the mean number of nodes {:.0f} against {:.0f}.".format(*means.iloc[2:])
        document.say(sentence, headline=True, times_of=own)


def _draw_the_most_rounds(document: Document, each: DataFrame) -> None:
    longest = each.nlargest(1, "rounds")
    for run in longest[longest["rounds"] > 0].itertuples():
        title = f"The rounds of {run.model} on {run.instance}"
        document.figure("rounds", rounds_plot(run.details["cuts"], title), runs=longest)
