"""The one long table of runs from which every report is built."""

import json
from typing import Any

import pandas as pd

from crossdock.errors import InputError
from crossdock.experiments.store import Store
from crossdock.experiments.task import Record

Frame = Any
"""A pandas DataFrame."""

_NUMBERS = ["objective", "bound", "gap", "seconds", "build_seconds", "time_limit"]
_SETTINGS = ["group", "instance", "problem", "source", "size", "method", "variant", "solver", "seed"]
_COLUMNS = [*_SETTINGS, "status", "stop", *_NUMBERS]


def load_runs(store: Store) -> Frame:
    """One row for each finished run of the folder's experiment.

    A method's parameters and details are columns too. `attrs["missing"]` counts the runs not yet done.
    """
    manifest = store.manifest()
    if manifest is None:
        raise InputError(f"{store.folder}: holds no experiment")
    records = store.records()
    wanted = [(part.group, key) for part in manifest.parts for key in part.keys]
    rows = [_row(group, records[key]) for group, key in wanted if key in records]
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


def _row(group: str, record: Record) -> dict[str, Any]:
    result = record.get("result") or {
        "status": "declined" if "declined" in record else "failed",
        "notes": [record.get("declined") or record.get("error")],
    }
    shape, problem = record["shape"], record.get("problem", "doors")
    return {
        **{key: value for key, value in record["parameters"].items() if not isinstance(value, dict | list)},
        **result.get("details", {}),
        **result.get("parts", {}),
        **{key: record[key] for key in ("instance", "source", "shape", "method", "seed", "machine", "versions")},
        **{key: result.get(key) for key in ("status", "stop", "solution", "trace", *_NUMBERS)},
        "group": group,
        "problem": problem,
        "size": f"{shape[0]}x{shape[-2 if problem == 'doors' else 1]}",
        "solver": record["solver"] or "",
        "variant": _variant(record),
        "warm_start": record["start"] if isinstance(record["start"], str) else "a plan" if record["start"] else "",
        "time_limit": record["stop"].get("seconds"),
        "notes": "; ".join(result.get("notes", ())),
    }


def _variant(record: Record) -> str:
    """All that tells two runs of one method apart, but for instance, solver and seed."""
    settings = {
        **record["parameters"],
        **{"time_limit" if key == "seconds" else key: value for key, value in record["stop"].items()},
        "threads": record["threads"] if record["threads"] > 1 else None,
        "start": record["start"],
        "inequalities": "+".join(record["inequalities"]) or None,
    }
    shown = {key: value for key, value in settings.items() if value is not None}
    return " ".join(f"{key}={value if isinstance(value, str) else json.dumps(value)}" for key, value in shown.items())
