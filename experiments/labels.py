"""How reports keep runs with different settings apart: each table labels its own runs, and groups them by label."""

from collections.abc import Collection, Iterator

from pandas import DataFrame

from crossdock.experiments.settings import Settings, in_words

_ALWAYS_SAID = ("inequalities", "start", "shape", "variants")
"""With these a run is no longer what its method's name says, so they are in a label even if all the runs have them."""


def labelled(runs: DataFrame, names: str = "method") -> DataFrame:
    """The runs of one table, with the columns `settings` and `label`. Group by either the label, or name and settings.

    `names` is the column that names each run's method. `settings` holds in words what the run has changed from the
    defaults, unless all the runs agree on it. `label` is the name and those words: `M20 (time_limit=30)`.
    """
    unsaid = list(shared_settings(runs))
    # Runs that need no solver do not make one solver worth naming.
    if len({changed["solver"] for changed in runs["changed"] if "solver" in changed}) == 1:
        unsaid.append("solver")
    words = [in_words(_omitting(changed, unsaid)) for changed in runs["changed"]]
    labels = [f"{name} ({text})" if text else name for name, text in zip(runs[names], words, strict=True)]
    return runs.assign(settings=words, label=labels).astype({"settings": str, "label": str})


def shared_settings(runs: DataFrame) -> Settings:
    """The changed settings on which all `runs` agree, and which their labels therefore leave out."""
    if runs.empty:
        return {}
    shared = {}
    for name, value in _omitting(runs["changed"].iloc[0], _ALWAYS_SAID).items():
        if all(name in changed and changed[name] == value for changed in runs["changed"]):
            shared[name] = value
    return shared


def stating(runs: DataFrame, settings: Collection[str], where: Collection[bool] | None = None) -> DataFrame:
    """The runs, for a table that states `settings` in a heading, a column or its own names, and so not in labels.

    The table must itself keep apart the runs that differ in them. `where` is a mask of the runs that this holds for,
    by default all.
    """
    if where is None:
        where = [True] * len(runs)
    remaining = [
        _omitting(changed, settings) if stated else changed
        for changed, stated in zip(runs["changed"], where, strict=True)
    ]
    return runs.assign(changed=remaining)


def comparisons(runs: DataFrame, unit: str = "instance") -> Iterator[tuple[str, DataFrame]]:
    """Split `runs` into sets in which every label has run on the same values of the column `unit`.

    A ranking or a test needs that. A set has every value of the column `name`, with one or more settings each. So a
    config with one time limit for small instances and another for large ones gives two. Each set is labelled anew,
    and comes with a suffix for its files' names, which is empty for the first.
    """
    runs = labelled(runs, "name")
    name_of = dict(zip(runs["label"], runs["name"], strict=True))
    names = set(name_of.values())
    present = {value: frozenset(labels) for value, labels in runs.groupby(unit, sort=False)["label"]}
    # The different sets of labels that some unit has, as far as they have every name.
    complete = [labels for labels in dict.fromkeys(present.values()) if {name_of[one] for one in labels} == names]
    chosen = []
    for labels in complete:
        # A set that is part of another is mostly one that has not finished yet, unless it has each method once.
        is_part = any(labels < other for other in complete)
        if not is_part or len(labels) == len(names):
            chosen.append(labels)
    for number, labels in enumerate(chosen, 1):
        units = [value for value, found in present.items() if labels <= found]
        own = runs[runs["label"].isin(labels) & runs[unit].isin(units)]
        yield file_suffix(number), labelled(own, "name")


def file_suffix(number: int) -> str:
    """For the files of a report's `number`th table of one kind, counted from 1."""
    return "" if number == 1 else f"_{number}"


def _omitting(settings: Settings, names: Collection[str]) -> Settings:
    return {name: value for name, value in settings.items() if name not in names}
