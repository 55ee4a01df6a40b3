"""An experiment's TOML file."""

import math
import tomllib
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from crossdock.errors import InputError, at, choose
from crossdock.io.files import PathLike, as_path, is_file, read_text
from crossdock.io.patterns import matches
from crossdock.io.versioned import validate
from crossdock.stopping import Stop

FORMAT = "crossdock/config"
VERSION = 1
BEST_KNOWN = "best_known"
MAX_RUNS = 1_000_000
"""The most runs in one group. More are surely a mistake, and would fill the memory."""


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


_Value = TypeVar("_Value")
Axis = Annotated[list[_Value], BeforeValidator(_as_list), Field(min_length=1)]
"""One dimension of a grid: a list of values, or a single one."""


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class Group(_Table):
    """One `[[runs]]` table: every combination of its lists is a run."""

    name: str = ""
    """What `--only` calls the group. By default it is `runs1`, `runs2` and so on."""
    instances: Axis[str]
    """Names, patterns, or paths from the config's folder."""
    shapes: Axis[str] | None = None
    """Each lays the instances out anew as an I, L, U or T."""
    variants: Axis[list[str]] = [[]]
    """Each entry is a set of variants that change the instances together."""
    methods: Axis[str]
    """Methods and bounds, by name or as `FILE.py:NAME`."""
    solvers: Axis[str] | None = None
    """Given here, they hold whatever the command line asks for."""
    seeds: Axis[int] = [0]
    """Each is one repetition. Reports take means over them."""
    threads: Axis[int] = [1]
    """How many a run may use."""
    time_limit: Axis[float] | None = None
    """In seconds."""
    iterations: Axis[int] | None = None
    """The most iterations of a run."""
    no_improvement: Axis[int] | None = None
    """The most iterations in a row without progress."""
    target: Axis[float | Literal["best_known"]] | None = None
    """The cost at which a heuristic stops. `best_known` is the published one of each instance."""
    start: Axis[str] = ["none"]
    """`none`, a method that runs first, or the file of a plan."""
    inequalities: Axis[list[str]] = [[]]
    """Each entry is a set of families that go into a model together."""
    parameters: dict[str, Axis[object]] = {}
    """By name. Each goes to those of the methods, families and variants that have it."""
    kill_after: float | None = Field(default=None, gt=0)
    """Seconds after which a run counts as hung."""
    save_multipliers: bool = False
    """Whether the record of a Lagrangian bound keeps its multipliers, which can take hundreds of kilobytes."""
    usual_seconds: float | None = Field(default=None, ge=0, exclude=True)
    """What a run takes on average, with all around it. It only goes into the estimate of the time."""

    @field_validator("inequalities", "variants", mode="before")
    @classmethod
    def _names_are_one_set(cls, value: object) -> object:
        """One name, or a list of names, is one set. Only a list of lists is an axis."""
        names = [value] if isinstance(value, str) else value
        if isinstance(names, list) and all(isinstance(name, str) for name in names):
            return [names]
        return names


class Config(_Table):
    """A whole file: what holds for all its runs, and its groups."""

    name: str
    """The report's title, and the start of the default folder's name. By default it is the file's name."""
    description: str = ""
    """The report's first paragraph."""
    report: str = "summary"
    """One of `REPORTS`, or a user's function as `FILE.py:NAME`."""
    solvers: Axis[str] = ["highs"]
    """For the groups that name none, unless the command line asks for others. With none at all, an LP chooses."""
    workers: int | None = Field(default=None, ge=1)
    """How many runs go at a time on this machine. By default they fill its physical cores."""
    lookalikes: bool = False
    """Whether generated instances may stand in for published ones that are not on this machine."""
    runs: list[Group] = Field(min_length=1)
    """The groups, in the file's order."""

    @field_validator("name")
    @classmethod
    def _names_a_folder(cls, name: str) -> str:
        if not name.strip(". ") or any(character in name for character in "/\\\0"):
            raise ValueError("it must be usable as a folder's name")
        return name

    @field_validator("runs")
    @classmethod
    def _name_the_groups(cls, groups: list[Group]) -> list[Group]:
        named = [
            group.model_copy(update={"name": group.name or f"runs{number}"}) for number, group in enumerate(groups, 1)
        ]
        if len({group.name for group in named}) < len(named):
            raise ValueError("two groups have the same name")
        return named


def shipped() -> dict[str, dict[str, Path]]:
    """The package's own configs, by name and profile. `table4.paper.toml` is a profile of `table4.toml`."""
    found: dict[str, dict[str, Path]] = {}
    for path in sorted(Path(str(files("crossdock.experiments") / "configs")).glob("*.toml")):
        name, _, profile = path.stem.partition(".")
        found.setdefault(name, {})[profile or "default"] = path
    return found


def locate(config: PathLike, profile: str = "default") -> Path:
    """The file of this `profile` of a `config`, which is a path or the name of one that ships.

    Raises:
        InputError: No config or profile of that name ships.
    """
    path = as_path(config)
    if path.suffix or is_file(path):
        return path if profile == "default" else path.with_suffix(f".{profile}{path.suffix}")
    profiles = shipped()[choose(str(config), shipped(), "config")]
    return profiles[choose(profile, profiles, "profile")]


def default_folder(config: Config, path: Path, profile: str) -> Path:
    """Where the runs of the `config` at `path` go: `results/local/NAME`, and for a `profile` `NAME.PROFILE`.

    The file of a profile has that folder also if it is named by its own path.
    """
    base, dot, ending = path.stem.rpartition(".")
    if profile == "default" and dot and is_file(path.with_name(base + path.suffix)):
        profile = ending
    elif profile != "default":
        profile = path.stem[-len(profile.strip()) :]  # as the file spells it
    name = config.name
    if profile != "default" and not name.endswith(f".{profile}"):
        name += f".{profile}"
    return Path("results", "local", name)


def load(path: Path) -> Config:
    """Read the config at `path`. A fault in it is an `InputError` that names the file and the key."""
    with at(path):
        try:
            data = tomllib.loads(read_text(path))
        except InputError:
            raise
        except (ValueError, RecursionError) as error:
            raise InputError(f"not TOML: {error}") from None
        # A file that states no version is version 1, whatever VERSION becomes.
        defaults = {"format": FORMAT, "version": 1, "name": path.stem}
        return validate(defaults | data, Config, FORMAT, VERSION)


def resized(config: Config, time_limit: float | None, instances: Sequence[str]) -> Config:
    """The `config` with this `time_limit` and these `instances` in every group, as far as they are given.

    Both are checked here, so that an error does not blame the config's file.
    """
    changes: dict[str, list[float] | list[str]] = {}
    in_words = []
    if time_limit is not None:
        Stop(seconds=time_limit)  # raises at a wrong limit
        if math.isinf(time_limit):
            raise InputError("an experiment's time limit must be a finite number of seconds")
        changes["time_limit"] = [float(time_limit)]
        in_words.append(f"a time limit of {time_limit:g} s")
    if instances:
        matches(instances, Path())  # raises at a pattern that matches nothing
        changes["instances"] = list(instances)
        shown = [Path(each).name if Path(each).is_absolute() else each for each in instances]  # a report is shared
        in_words.append(f"the instances {', '.join(shown)}")
    if not changes:
        return config
    groups = [group.model_copy(update={**changes, "usual_seconds": None}) for group in config.runs]
    description = f"{config.description} It was last started with {' and '.join(in_words)}, in place of the config's."
    return config.model_copy(update={"runs": groups, "description": description.strip()})
