"""The one long table of runs from which every report is built."""

import json
from typing import Any

import pandas as pd

from crossdock.errors import InputError
from crossdock.experiments.settings import Settings, changed_settings, editions, given_settings, in_words
from crossdock.experiments.store import Store
from crossdock.experiments.task import Record, default_parameters
from crossdock.io.files import PathLike, as_path
from crossdock.methods import METHODS, bounds, methods

Frame = Any
"""A pandas DataFrame."""

_NUMBERS = ["objective", "bound", "gap", "seconds", "build_seconds", "time_limit"]
_SETTINGS = ["group", "instance", "problem", "source", "size", "method", "variant", "solver", "seed"]
_SETTINGS += ["threads", "iteration_limit", "no_improvement", "target", "start", "inequalities"]
_FIGURES_OF_METHODS = {"iterations", "nodes", "upper"}
"""Details that are also the names of parameters."""
_COLUMNS = [*_SETTINGS, "status", "stop", *_NUMBERS, "key", "changed", "machine", "commit", "is_bound"]


def load_runs(store: Store | PathLike) -> Frame:
    """One row for each finished run of an experiment, with a column for each setting and each figure of its result.

    The settings are `instance`, `method`, `solver`, `seed`, `threads`, `time_limit`, `iteration_limit`,
    `no_improvement`, `target`, `start`, `inequalities`, and each parameter, also where it has its default. A parameter
    that has the name of a figure, as `gap` and `nodes` do, is in `NAME_setting`. `variant` has in words the settings
    that the config gave, and `changed` has as a dict those that are not the defaults. `parameters` and `details` have
    all of a run's own as dicts.

    Args:
        store: The experiment's folder.

    Returns:
        A DataFrame. Its `attrs["missing"]` counts the runs that are not yet done.
    """
    if not isinstance(store, Store):
        store = Store(as_path(store))
    manifest = store.manifest()
    if manifest is None:
        raise InputError(f"{store.folder}: holds no experiment")
    records = store.records()
    wanted = [(part.group, key) for part in manifest.parts for key in part.keys]
    groups = [group for group, key in wanted if key in records]
    done = _completed([records[key] for _, key in wanted if key in records])
    rows = list(map(_row, groups, done, editions(done)))
    runs = pd.DataFrame(rows, columns=None if rows else _COLUMNS)
    runs = runs.reindex(columns=list(dict.fromkeys([*_COLUMNS, *runs.columns])))
    runs = runs.astype(dict.fromkeys(_NUMBERS, float))
    runs.attrs["missing"] = len(wanted) - len(rows)
    return runs


def column(runs: Frame, name: str, default: object = float("nan")) -> Any:
    """A parameter or detail, also where no run has it."""
    return runs[name].where(runs[name].notna(), default) if name in runs else pd.Series(default, index=runs.index)


def smallest_first(runs: Frame) -> Frame:
    return runs.iloc[sorted(range(len(runs)), key=lambda row: runs["shape"].iloc[row])]


def gathered(table: Frame, name: str) -> Frame:
    """The `table` with the rows together that agree in the column `name`, and otherwise in the same order."""
    first_seen, _ = pd.factorize(table[name])
    return table.iloc[first_seen.argsort(kind="stable")]


def _completed(records: list[Record]) -> list[Record]:
    """Older records lack some keys. Today's tables of methods stand in for them."""
    known_bounds = {kind: bounds(kind) for kind in METHODS}
    defaults = {
        (kind, name): default_parameters(method)
        for kind in METHODS
        for name, method in (methods(kind) | known_bounds[kind]).items()
    }
    completed = []
    for record in records:
        kind, name = record.get("problem", "doors"), record["method"]
        if (kind, name) in defaults:
            is_bound = name in known_bounds[kind]
        else:  # a script had added it
            is_bound = (record.get("result") or {}).get("objective") is None
        completed.append({"problem": kind, "is_bound": is_bound, "defaults": defaults.get((kind, name), {})} | record)
    return completed


def _row(group: str, record: Record, edition: Settings) -> dict[str, Any]:
    result = record.get("result") or {
        "status": "declined" if "declined" in record else "failed",
        "notes": [record.get("declined") or record.get("error")],
    }
    shape, problem = record["shape"], record["problem"]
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
        "problem": problem,
        "size": f"{shape[0]}x{shape[-2 if problem == 'doors' else 1]}",
        "solver": record["solver"] or "",
        "threads": record["threads"],
        "iteration_limit": record["stop"].get("iterations"),
        "no_improvement": record["stop"].get("no_improvement"),
        "target": record["stop"].get("target"),
        "start": given.get("start", "") if record["start"] else "",
        "inequalities": "+".join(record["inequalities"]),
        "variant": in_words(given | edition),
        "changed": changed_settings(record) | edition,
        "parameters": parameters,
        "details": details,
        "key": record["key"],
        "commit": record.get("commit") or "",
        "is_bound": record["is_bound"],
        "warm_start": record["start"] if isinstance(record["start"], str) else "a plan" if record["start"] else "",
        "time_limit": record["stop"].get("seconds"),
        "notes": "; ".join(result.get("notes", ())),
    }
    for name, value in parameters.items():
        is_taken = name in row or name in _FIGURES_OF_METHODS
        # A list or a table becomes text, so that every setting can be grouped by.
        row[f"{name}_setting" if is_taken else name] = json.dumps(value) if isinstance(value, dict | list) else value
    return row
