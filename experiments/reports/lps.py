"""The LPs among saved runs."""

from pandas import DataFrame

from crossdock.experiments.frame import column
from crossdock.methods.method import LP


def without_values_of_unsolved_lps(runs: DataFrame) -> DataFrame:
    """The `runs`, with no bound for an LP that was not solved. Older records have what its duals proved, often zero."""
    was_solved = (runs["stop"] == "solved") | column(runs, "lp_solved", False).astype(bool)
    return runs.assign(bound=runs["bound"].where(was_solved | ~runs["method"].str.startswith(LP)))
