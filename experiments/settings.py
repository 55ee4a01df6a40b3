"""A run's settings: all that tells it from another run of its method, but for the instance and the seed."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from crossdock.experiments.task import Record
from crossdock.fingerprint import digest

Settings = dict[str, object]
"""Values by the names under which a label shows them."""

_DIGEST_LETTERS = 6
"""How much of a digest a label shows."""
_MOST_SPELT_OUT = 10
"""The longest list that a label shows item by item."""
_SOURCES = {"code": "code", "script": "scripts"}
"""The settings that name a version of some source code, with the key of a record that holds its digest."""


def given_settings(record: Record) -> Settings:
    """What the config said of the run in `record`, but for its solver."""
    settings: Settings = {name: _in_short(value) for name, value in record["parameters"].items()}
    for rule, value in record["stop"].items():
        settings["time_limit" if rule == "seconds" else rule] = value
    if "target_is" in record:  # the number differs from instance to instance
        settings["target"] = record["target_is"]
    if record["threads"] > 1:
        settings["threads"] = record["threads"]
    if isinstance(record["start"], str):
        settings["start"] = record["start"]
    elif record["start"]:
        settings["start"] = f"plan-{digest(record['start'])[:_DIGEST_LETTERS]}"
    if record["inequalities"]:
        settings["inequalities"] = "+".join(record["inequalities"])
    if "dock_shape" in record:
        settings["shape"] = record["dock_shape"]
    if "variants" in record:
        settings["variants"] = "+".join(record["variants"])
    return settings


def _in_short(value: object) -> object:
    """A long list, such as one of multipliers, goes by its digest."""
    if isinstance(value, list) and len(value) > _MOST_SPELT_OUT:
        return f"list-{digest(value)[:_DIGEST_LETTERS]}"
    return value


def changed_settings(record: Record) -> Settings:
    """The solver of the run in `record`, and those of its settings that are not the defaults."""
    defaults = record["defaults"]
    changed: Settings = {}
    if record["solver"]:
        changed["solver"] = record["solver"]
    for name, value in sorted(given_settings(record).items()):
        if name in defaults and value == defaults[name]:
            continue
        if isinstance(value, float) and value.is_integer():  # 15 and 15.0 are one setting
            value = int(value)
        changed[name] = value
    return changed


def editions(records: Sequence[Record]) -> list[Settings]:
    """For each of `records`, the further settings that tell it from runs that only other code or files set apart.

    That happens when a script, a file that it reads or a method is edited, and then only some runs are done again.
    """
    alike: dict[tuple[str, str, str], list[int]] = defaultdict(list)
    for place, record in enumerate(records):
        settings = changed_settings(record | {"solver": None})
        alike[record["problem"], record["method"], in_words(settings)].append(place)

    found: list[Settings] = [{} for _ in records]
    for places in alike.values():
        for name, key in _SOURCES.items():
            digests = {place: digest(records[place].get(key))[:_DIGEST_LETTERS] for place in places}
            if len(set(digests.values())) > 1:
                for place, short in digests.items():
                    found[place][name] = short
        for place, short in _editions_of_files({place: records[place] for place in places}).items():
            found[place]["files"] = short
    return found


def _editions_of_files(records: Mapping[int, Record]) -> dict[int, str]:
    """A short digest for each of the `records` that read a file which another of them read with other content."""
    read = {
        place: {file["from_script"]: file["digest"] for file in record.get("files", ())}
        for place, record in records.items()
    }
    versions = Counter(path for path, _ in {item for files in read.values() for item in files.items()})
    edited = {place: {path: files[path] for path in files if versions[path] > 1} for place, files in read.items()}
    return {place: digest(files)[:_DIGEST_LETTERS] for place, files in edited.items() if files}


def in_words(settings: Mapping[str, object]) -> str:
    """Such as `time_limit=15 start=pts1`. Different `settings` give different words."""
    words = []
    for name, value in settings.items():
        if not isinstance(value, str):
            value = json.dumps(value, sort_keys=True, ensure_ascii=False)
        words.append(f"{name}={value}")
    return " ".join(words)
