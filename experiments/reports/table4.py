"""Chapter 4 of Nduwayo's thesis: the comparison of formulations."""

from collections.abc import Callable

import pandas as pd

from crossdock.experiments.document import Document
from crossdock.experiments.frame import Frame
from crossdock.experiments.published import beside, published
from crossdock.experiments.reports.bounds import bound_table, convergence
from crossdock.experiments.reports.table4_mips import mip_tables
from crossdock.formulations.doors.factory import FORMULATIONS

_Rows = Callable[[int, int, int, int], int]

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


def table4(document: Document, runs: Frame) -> None:
    lps = runs[runs["method"].str.startswith("lp:")]
    lps = lps.assign(method=lps["method"].str.removeprefix("lp:"))
    mips = runs[runs["method"].isin(FORMULATIONS)]
    _row_counts(document, pd.concat([lps, mips]))
    if not mips.empty:
        mip_tables(document, mips)
    if not lps.empty:
        document.heading("LP relaxations")
        _lp_tables(document, lps)
    lagrangian = runs["method"] == "lagrangian"
    if lagrangian.any():
        document.heading("Lagrangian bounds")
        compared = (lagrangian | (runs["method"] == "lp:M21")) & runs["instance"].isin(runs.loc[lagrangian, "instance"])
        plans = runs["method"].isin(FORMULATIONS)
        bound_table(document, runs[compared | plans], "table_4_7", "Table 4.7: lower bounds", headline=False)
        convergence(document, runs)


def _row_counts(document: Document, runs: Frame) -> None:
    runs = runs[runs["method"].isin(PRINTED_ROWS)]
    if runs.empty:
        return
    expected = [PRINTED_ROWS[run.method][1](*run.shape) for run in runs.itertuples()]
    agrees = (runs["rows"] == expected).groupby(runs["method"].to_numpy()).all()
    table = runs.pivot_table(index="method", columns="size", values="rows", aggfunc="first", sort=False)
    table.insert(0, "formula", [PRINTED_ROWS[name][0] for name in table.index])
    table.insert(1, "agrees", agrees.map({True: "yes", False: "no"}))
    note = "Rows of the models as built. The thesis prints a formula for M11p that is too large by IJMN."
    document.table("table_4_1", "Table 4.1: rows of each model", table.rename_axis("model").reset_index(), note)


def _lp_tables(document: Document, lps: Frame) -> None:
    printed = published("doors_lp").melt("instance", var_name="method", value_name="thesis")
    lps = beside(lps, printed, ["instance", "method"]).rename(columns={"method": "model"})
    lps["difference"] = (lps["bound"] - lps["thesis"]).abs()
    lps["solved"] = lps["stop"] == "solved"
    means = lps.groupby(["solver", "model"], sort=False, as_index=False).agg(
        **{
            "instances": ("instance", "size"),
            "solved": ("solved", "sum"),
            "LP value": ("bound", "mean"),
            "seconds": ("seconds", "mean"),
            "thesis value": ("thesis", "mean"),
            "largest difference": ("difference", "max"),
        }
    )
    formats = {"value": ".2f", "difference": ".3f"}
    note = "Means. The thesis's are over the same instances, from its Table A.5."
    document.table("table_4_6", "Table 4.6: LP relaxations", means, note, formats)
    each = lps[["instance", "model", "solver", "stop", "bound", "seconds", "thesis"]]
    each = each.rename(columns={"bound": "LP value", "thesis": "thesis value"})
    document.table("lp_instances", "LP values by instance", each, formats={"value": ".3f"}, inline=False)
