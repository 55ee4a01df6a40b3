"""A study against its repetition, run by run."""

import re

import numpy as np
from pandas import DataFrame

from crossdock.experiments.frame import load_runs
from crossdock.io.files import PathLike

_SAME = 1e-6
"""Two figures that differ by less than this share differ by a solver's tolerances."""
_FOLDERS = re.compile(r"[^\s=+:()]*[/\\]")
"""Those of a script's path, which differ if it came from outside its study's folder."""
_RUN = ["instance", "method", "variant", "solver", "seed"]
_EDITION = re.compile(r" ?\b(code|script|files)=\w+")


def compared(first: PathLike, again: PathLike) -> DataFrame:
    """For each run with a result in the folder `first`, its figure there and in the folder `again`.

    The figure is a method's cost, and a bound's value. `is_same` says whether they agree, and `is_timed` whether the
    clock ended either run, so that they need not. A run that has no result again is neither.
    """
    runs = _figures(first).merge(_figures(again), "left", _RUN, suffixes=("", " again"), indicator=True)
    agree = np.isclose(runs["figure"], runs["figure again"], rtol=_SAME, atol=_SAME, equal_nan=True)
    is_repeated = runs["_merge"] == "both"
    is_same = is_repeated & agree
    is_timed = is_repeated & ((runs["stop"] == "time") | (runs["stop again"] == "time"))
    return runs[[*_RUN, "figure", "figure again"]].assign(is_same=is_same, is_timed=is_timed)


def _figures(folder: PathLike) -> DataFrame:
    runs = load_runs(folder).drop_duplicates("key")
    runs = runs[~runs["status"].isin(["failed", "declined"])]
    names = {name: runs[name].astype(str).str.replace(_FOLDERS, "", regex=True) for name in _RUN}
    names["variant"] = names["variant"].str.replace(_EDITION, "", regex=True).str.strip()
    figures = runs.assign(**names, figure=runs["bound"].where(runs["is_bound"].astype(bool), runs["objective"]))
    return figures[[*_RUN, "figure", "stop"]].drop_duplicates(_RUN, keep="last")
