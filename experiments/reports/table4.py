"""Chapter 4 of Nduwayo's thesis: the comparison of formulations."""

from collections.abc import Callable

import pandas as pd
from pandas import DataFrame

from crossdock.experiments.document import Document
from crossdock.experiments.frame import column, gathered
from crossdock.experiments.labels import labelled, stating
from crossdock.experiments.measures import best_known
from crossdock.experiments.published import SOLVER_AND_LIMIT, beside_comparable, published
from crossdock.experiments.reports.bounds import bound_table, convergence
from crossdock.experiments.reports.captions import on_columns
from crossdock.experiments.reports.lps import without_values_of_unsolved_lps
from crossdock.experiments.reports.table4_findings import check_against_the_literature, lagrangian_findings, lp_findings
from crossdock.experiments.reports.table4_mips import mip_tables
from crossdock.experiments.reports.table4_verdicts import Finding, add_verdicts, point_to_the_full_comparison
from crossdock.experiments.tables import Layout
from crossdock.formulations.doors.factory import FORMULATIONS
from crossdock.problems.counts import counted

_Rows = Callable[[int, int, int, int], int]
"""The number of a model's rows, from the numbers of origins, destinations, inbound doors and outbound doors."""

PRINTED_ROWS: dict[str, tuple[str, _Rows]] = {
    "M00": ("3IJMN + I + J + M + N", lambda M, N, I, J: 3 * I * J * M * N + I + J + M + N),
    "M01": ("IJ(3MN + M + N) + M + N", lambda M, N, I, J: I * J * (3 * M * N + M + N) + M + N),
    "M10": ("(2IJ + 1)MN + I + J + M + N", lambda M, N, I, J: (2 * I * J + 1) * M * N + I + J + M + N),
    "M11": ("IJ(2MN + M + N) + MN + M + N", lambda M, N, I, J: I * J * (2 * M * N + M + N) + M * N + M + N),
    "M20": ("(MN + 1)(I + J) + M + N", lambda M, N, I, J: (M * N + 1) * (I + J) + M + N),
    "M21": ("(M + N)(1 + IJ) + MN(I + J)", lambda M, N, I, J: (M + N) * (1 + I * J) + M * N * (I + J)),
    "M30": ("MN(I + J + 1) + I + J", lambda M, N, I, J: M * N * (I + J + 1) + I + J),
    "M31": ("MN(I + J + 1) + IJ(M + N)", lambda M, N, I, J: M * N * (I + J + 1) + I * J * (M + N)),
    "M00p": ("IJMN + I + J + M + N", lambda M, N, I, J: I * J * M * N + I + J + M + N),
    "M01p": ("IJ(MN + M + N) + M + N", lambda M, N, I, J: I * J * (M * N + M + N) + M + N),
    "M11p": ("IJ(M + N) + MN + M + N", lambda M, N, I, J: I * J * (M + N) + M * N + M + N),
}
"""Table 4.1, with the misprint for M11p corrected."""
_SAME_LP = (*SOLVER_AND_LIMIT, "threads", "options", "rounds", "algorithm", "tolerance")
"""The settings that leave an LP's value as it is."""


def table4(document: Document, runs: DataFrame) -> None:
    """Add Tables 4.1 to 4.7 of `runs` to `document`, as far as there are runs for them."""
    runs = runs.drop(columns="model", errors="ignore")  # a parameter of the Lagrangian bound, and a heading here
    runs = without_values_of_unsolved_lps(runs)
    is_lp = runs["method"].str.startswith("lp:")
    lps = runs[is_lp]
    lps = lps.assign(method=lps["method"].str.removeprefix("lp:"))
    mips = runs[runs["method"].isin(FORMULATIONS)]
    _row_counts(document, pd.concat([lps, mips]))
    findings = [] if mips.empty else mip_tables(document, mips.assign(best=best_known(runs)))
    if not lps.empty:
        document.heading("LP relaxations")
        findings += _lp_tables(document, lps)
    is_other_bound = runs["is_bound"] & ~is_lp
    if is_other_bound.any():
        document.heading("Lagrangian and other bounds")
        # The LP of M21 is what the thesis measures them by, and the MIPs give upper bounds.
        is_yardstick = (runs["method"] == "lp:M21") & runs["instance"].isin(runs.loc[is_other_bound, "instance"])
        compared = runs[is_other_bound | is_yardstick | ~runs["is_bound"]]
        each = bound_table(document, compared, "table_4_7", "Table 4.7: lower bounds", headline=False)
        findings += lagrangian_findings(document, each)
        convergence(document, runs)
    add_verdicts(document, findings, runs)
    check_against_the_literature(document, runs)
    point_to_the_full_comparison(document, runs)


def _row_counts(document: Document, runs: DataFrame) -> None:
    """Of all the settings, only inequalities change a model's rows, and the formulas are for models without them."""
    is_plain = runs["changed"].map(lambda changed: "inequalities" not in changed).astype(bool)
    runs = runs[is_plain & runs["method"].isin(PRINTED_ROWS) & column(runs, "rows").notna()]
    if runs.empty:
        return
    expected = []
    for run in runs.itertuples():
        _, count_rows = PRINTED_ROWS[run.method]
        expected.append(count_rows(*run.shape))
    agrees = (runs["rows"] == expected).groupby(runs["method"].to_numpy()).all()
    table = runs.pivot_table(index="method", columns="size", values="rows", aggfunc="first", sort=False)
    table.insert(0, "formula", [PRINTED_ROWS[name][0] for name in table.index])
    table.insert(1, "agrees", agrees.map({True: "yes", False: "no"}))
    note = "Rows of the models as built."
    if "M11p" in table.index:
        note += " The thesis prints a formula for M11p that is too large by IJMN."
    table = table.rename_axis("model").reset_index()
    document.table("table_4_1", "Table 4.1: rows of each model", table, note, runs=runs, timed=False)


def _lp_tables(document: Document, lps: DataFrame) -> list[Finding]:
    printed = published("doors_lp").melt("instance", var_name="method", value_name="thesis")
    lps = beside_comparable(lps, printed, ["instance", "method"], free=_SAME_LP)
    lps = labelled(stating(lps, ["solver"])).rename(columns={"method": "model"})
    findings = lp_findings(document, lps)
    lps["solved"] = lps["stop"] == "solved"
    lps["difference"] = (lps["bound"] - lps["thesis"]).abs().where(lps["solved"])
    _lp_means(document, lps)
    each = lps[["instance", "model", "settings", "solver", "stop", "bound", "seconds", "thesis"]]
    each = each.rename(columns={"bound": "LP value", "thesis": "thesis value"})
    each = gathered(each, "instance")
    title = "LP values by instance"
    layout = Layout(within="instance")
    document.table("lp_instances", title, each, formats={"value": ".3f"}, runs=lps, inline=False, layout=layout)
    return findings


def _lp_means(document: Document, lps: DataFrame) -> None:
    # Values over different instances could not be compared, and an unfinished LP has no value.
    is_whole = lps.groupby("instance")["solved"].transform("all")
    lps = lps.assign(bound=lps["bound"].where(is_whole), thesis=lps["thesis"].where(is_whole))
    means = lps.groupby(["solver", "model", "settings"], sort=False, as_index=False).agg(
        **{
            "instances": ("instance", "nunique"),
            "runs": ("instance", "size"),
            "solved": ("solved", "sum"),
            "LP value": ("bound", "mean"),
            "seconds": ("seconds", "mean"),
            "thesis value": ("thesis", "mean"),
            "largest difference": ("difference", "max"),
        }
    )
    on_the_thesis = "The thesis's are over the same instances, from its Table A.5."
    note = on_columns(means, {"runs": "Means.", "thesis value": on_the_thesis})
    if not is_whole.all():
        instances = counted(lps.loc[is_whole, "instance"].nunique(), "instance")
        note += f" The values are over the {instances} with every LP solved."
    groups = {"ours": ["instances", "runs", "solved", "LP value", "seconds"], "thesis": ["thesis value"]}
    layout = Layout(
        groups,
        highest=["LP value", "thesis value"],
        lowest=["seconds"],
        within="solver",
        contenders={"seconds": list(means["solved"] > 0)},
    )
    formats = {"value": ".2f", "difference": ".3f"}
    document.table("table_4_6", "Table 4.6: LP relaxations", means, note, formats, runs=lps, layout=layout)
