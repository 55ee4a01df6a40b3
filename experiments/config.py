"""An experiment's TOML file."""

import math
import tomllib
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from crossdock.errors import InputError, at, choose
from crossdock.io.files import PathLike, as_path, is_file, read_text
from crossdock.io.patterns import matches
from crossdock.io.versioned import validate
from crossdock.stopping import Stop

FORMAT = "crossdock/config"
VERSION = 1
MAX_RUNS = 1_000_000
"""In one group."""

_Value = TypeVar("_Value")
Axis = Annotated[
    list[_Value], BeforeValidator(lambda value: value if isinstance(value, list) else [value]), Field(min_length=1)
]
"""One dimension of a grid: a list of values, or a single one."""


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)


class Group(_Table):
    """One `[[runs]]` table: every combination of its lists is a run."""

    name: str = ""
    instances: Axis[str]
    methods: Axis[str]
    solvers: Axis[str] | None = None
    """Given here, they hold whatever the command line asks for."""
    seeds: Axis[int] = [0]
    threads: Axis[int] = [1]
    time_limit: Axis[float] | None = None
    iterations: Axis[int] | None = None
    no_improvement: Axis[int] | None = None
    target: Axis[float] | None = None
    start: Axis[str] = ["none"]
    inequalities: Axis[list[str]] = [[]]
    parameters: dict[str, Axis[Any]] = {}
    kill_after: float | None = Field(default=None, gt=0)
    """Seconds after which a run counts as hung."""

    @field_validator("inequalities", mode="before")
    @classmethod
    def _names_are_one_set(cls, value: Any) -> Any:
        names = [value] if isinstance(value, str) else value
        return [names] if isinstance(names, list) and all(isinstance(name, str) for name in names) else names


class Config(_Table):
    name: str
    description: str = ""
    report: str = "summary"
    solvers: Axis[str] = ["highs"]
    workers: int = Field(default=2, ge=1)
    lookalikes: bool = False
    """Whether generated instances may stand in for published ones that are not on this machine."""
    runs: list[Group] = Field(min_length=1)

    @field_validator("name")
    @classmethod
    def _names_a_folder(cls, name: str) -> str:
        if not name.strip(". ") or any(character in name for character in "/\\\0"):
            raise ValueError("it must be usable as a folder's name")
        return name

    @field_validator("runs")
    @classmethod
    def _name_the_groups(cls, groups: list[Group]) -> list[Group]:
        named = [group.model_copy(update={"name": group.name or f"runs{n}"}) for n, group in enumerate(groups, 1)]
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
    path = as_path(config)
    if path.suffix or is_file(path):
        return path if profile == "default" else path.with_suffix(f".{profile}{path.suffix}")
    profiles = shipped()[choose(str(config), shipped(), "config")]
    return profiles[choose(profile, profiles, "profile")]


def load(path: Path) -> Config:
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
        Stop(seconds=time_limit)
        if math.isinf(time_limit):
            raise InputError("an experiment's time limit must be a finite number of seconds")
        changes["time_limit"] = [float(time_limit)]
        in_words.append(f"a time limit of {time_limit:g} s")
    if instances:
        matches(instances, Path())
        changes["instances"] = list(instances)
        in_words.append(f"the instances {', '.join(instances)}")
    if not changes:
        return config
    groups = [group.model_copy(update=changes) for group in config.runs]
    description = f"{config.description} It was last started with {' and '.join(in_words)}, in place of the config's."
    return config.model_copy(update={"runs": groups, "description": description.strip()})
