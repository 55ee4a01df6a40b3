"""The one long table of runs from which every report is built."""

import json
from functools import cache

import pandas as pd
from pandas import DataFrame, Series

from crossdock.errors import InputError
from crossdock.experiments.settings import Settings, changed_settings, editions, given_settings, in_words
from crossdock.experiments.store import Store
from crossdock.experiments.task import Record, default_parameters
from crossdock.io.files import PathLike, as_path
from crossdock.kind import DEFAULT_KIND, KINDS
from crossdock.methods.tables import bounds, methods

_NUMBERS = ["objective", "bound", "gap", "seconds", "build_seconds", "time_limit"]
_SETTINGS = ["group", "instance", "problem", "source", "size", "method", "variant", "solver", "seed"]
_SETTINGS += ["threads", "iteration_limit", "no_improvement", "target", "start", "inequalities", "variants"]
_FIGURES_OF_METHODS = {"iterations", "nodes", "upper"}
"""Details that are also the names of parameters."""
_COLUMNS = [*_SETTINGS, "status", "stop", *_NUMBERS, "key", "changed", "machine", "commit", "is_bound"]
"""These come first, and are there even if no run is."""
_LATER_KEYS = {"problem", "is_bound", "defaults"}


def load_runs(store: Store | PathLike) -> DataFrame:
    """One row for each finished run of an experiment, with a column for each setting and each figure of its result.

    The settings are `instance`, `method`, `solver`, `seed`, `threads`, `time_limit`, `iteration_limit`,
    `no_improvement`, `target`, `start`, `inequalities`, and each parameter, also where it has its default. A parameter
    that has the name of a figure, as `gap` and `nodes` do, is in `NAME_setting`. `variant` has in words the settings
    that the config gave, and `changed` has as a dict those that are not the defaults. `parameters` and `details` have
    all of a run's own as dicts. An instance with `variants` has those in its name too.
    Their given parameters, and the parts of the cost, have columns of their own.

    Args:
        store: The experiment's folder.

    Returns:
        The table. A run that failed or was declined has that as its `status`, and the reason in `notes`.
        `attrs["missing"]` counts the runs that are not yet done, and `attrs["outdated"]` those from earlier code
        or files that stay until they have been done again. No code from the folder is run.

    Raises:
        InputError: The folder holds no experiment, or a file in it is damaged.
    """
    if not isinstance(store, Store):
        store = Store(as_path(store))
    manifest = store.manifest()
    if manifest is None:
        raise InputError(f"{store.folder}: holds no experiment")
    records = store.records()
    reported = [(part.group, record) for part in manifest.parts for record in part.reported(records)]
    done = _completed([record for _, record in reported])
    rows = list(map(_row, [group for group, _ in reported], done, editions(done)))
    runs = DataFrame(rows, columns=None if rows else _COLUMNS)
    runs = runs.reindex(columns=list(dict.fromkeys([*_COLUMNS, *runs.columns])))
    runs = runs.astype(dict.fromkeys(_NUMBERS, float))
    wanted = [key for part in manifest.parts for key in part.keys]
    runs.attrs["missing"] = sum(key not in records for key in wanted)
    runs.attrs["outdated"] = len({record["key"] for record in done}.difference(wanted))
    return runs


def column(runs: DataFrame, name: str, default: object = float("nan")) -> Series:
    """The parameter or detail `name` of `runs`, with `default` for those that lack it, as all of them may."""
    if name not in runs:
        return Series(default, index=runs.index)
    return runs[name].where(runs[name].notna(), default)


def smallest_first(runs: DataFrame) -> DataFrame:
    """The `runs` in the order of their instances' shapes, and otherwise in the same order."""
    shapes = runs["shape"].tolist()
    return runs.iloc[sorted(range(len(runs)), key=shapes.__getitem__)]


def whole_mean(values: Series) -> float:
    """The mean of the `values`, which is missing if any of them is. A mean over fewer would not compare."""
    return float(values.mean(skipna=False))


def gathered(table: DataFrame, name: str) -> DataFrame:
    """The `table` with the rows together that agree in the column `name`, and otherwise in the same order."""
    first_seen, _ = pd.factorize(table[name])
    return table.iloc[first_seen.argsort(kind="stable")]


def _completed(records: list[Record]) -> list[Record]:
    """Older records lack some keys. Today's tables of methods stand in for them."""
    return [record if record.keys() >= _LATER_KEYS else _with_later_keys(record) for record in records]


def _with_later_keys(record: Record) -> Record:
    kind = record.get("problem", DEFAULT_KIND)
    is_bound, defaults = _built_in(kind).get(record["method"], (None, {}))
    if is_bound is None:  # a script had added the method
        is_bound = (record.get("result") or {}).get("objective") is None
    return {"problem": kind, "is_bound": is_bound, "defaults": defaults} | record


@cache
def _built_in(kind: str) -> dict[str, tuple[bool, dict[str, object]]]:
    """By name, whether each method of a `kind` is a bound, and its defaults."""
    tables = {False: methods(kind), True: bounds(kind)}
    return {
        name: (is_bound, default_parameters(method))
        for is_bound, table in tables.items()
        for name, method in table.items()
    }


def _row(group: str, record: Record, edition: Settings) -> dict[str, object]:
    """One run as a row. Where a detail and one of our columns have the same name, ours stays."""
    result = record.get("result") or {
        "status": "declined" if "declined" in record else "failed",
        "notes": [record.get("declined") or record.get("error")],
    }
    details = result.get("details", {})
    parameters = record["defaults"] | record["parameters"]
    given = given_settings(record)
    row = {
        # The parameter `multipliers` keeps its column. The numbers that a run ended with are in `details`.
        **{key: value for key, value in details.items() if not (key in parameters and isinstance(value, list))},
        **result.get("parts", {}),
        **{key: record[key] for key in ("instance", "source", "shape", "method", "seed", "machine", "versions")},
        **{key: result.get(key) for key in ("status", "stop", "solution", "trace", *_NUMBERS)},
        "group": group,
        "problem": record["problem"],
        "size": KINDS[record["problem"]].size_class(record["shape"]),
        "solver": record["solver"] or "",
        "threads": record["threads"],
        "iteration_limit": record["stop"].get("iterations"),
        "no_improvement": record["stop"].get("no_improvement"),
        "target": record["stop"].get("target"),
        "start": given.get("start", "") if record["start"] else "",
        "inequalities": "+".join(record["inequalities"]),
        "variants": "+".join(record.get("variants", ())),
        "variant": in_words(given | edition),
        "changed": changed_settings(record) | edition,
        "parameters": parameters,
        "details": details,
        "key": record["key"],
        "commit": record.get("commit") or "",
        "is_bound": record["is_bound"],
        "warm_start": _start_in_words(record["start"]),
        "time_limit": record["stop"].get("seconds"),
        "notes": "; ".join(result.get("notes", ())),
    }
    for name, value in (record.get("variant_parameters", {}) | parameters).items():
        is_taken = name in row or name in _FIGURES_OF_METHODS
        # A list or a table becomes text, so that every setting can be grouped by.
        row[f"{name}_setting" if is_taken else name] = json.dumps(value) if isinstance(value, dict | list) else value
    return row


def _start_in_words(start: object) -> str:
    if isinstance(start, str):
        return start
    return "a plan" if start else ""
