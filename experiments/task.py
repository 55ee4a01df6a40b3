"""One run of an experiment, complete enough to travel to another process or machine."""

import math
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property, partial
from typing import Any, Literal, TypeVar

from crossdock.api.solve import bound, solve
from crossdock.errors import NotApplicableError
from crossdock.experiments import data_files
from crossdock.experiments.environment import machine, solver_version, versions_with
from crossdock.faults import ScriptError
from crossdock.fingerprint import digest
from crossdock.methods.method import Method
from crossdock.problems.base import Plan, Problem
from crossdock.result import Result
from crossdock.scripts.reads import watching
from crossdock.scripts.references import carrying
from crossdock.scripts.script import Script
from crossdock.stopping import Stop

FORMAT = "crossdock/run"
VERSION = 1

Record = dict[str, Any]
"""One line of `runs.jsonl`: a task's settings, its outcome, and what it ran on. The values are any of JSON's."""
Source = Literal["published", "generated", "file", "changed"]
"""Where an instance is from. Published values apply only to `published` ones, and not once they are `changed`."""

_Point = TypeVar("_Point")

_TRACE_STRETCH = 1.15
"""A saved trace keeps one point of each stretch of time, and each stretch is this much longer than the one before."""
_TRACE_SHIFT_SECONDS = 0.01
"""Gives the first stretch a length, and keeps the logarithm away from zero."""


@dataclass(frozen=True)
class Task:
    """One method on one instance, with one seed and one choice of settings."""

    problem: Problem
    """The instance itself, with the numbers of any variants, so that a worker needs no file."""
    source: Source
    """Where the instance is from."""
    method: str
    """A built-in name, or `FILE.py:NAME`."""
    is_bound: bool
    """Whether it goes to `bound`, and not to `solve`."""
    solver: str | None
    """None for a method that uses no solver."""
    seed: int
    """It decides the run's random numbers."""
    threads: int
    """How many the run may use."""
    stop: Stop
    """Its limits."""
    start: str | Plan | None
    """A plan, the name of a method that runs first, or None."""
    inequalities: tuple[str, ...]
    """The families that go into the model, by name or as `FILE.py:NAME`."""
    scripts: dict[str, Script]
    """The user's files that the run needs, by their names in the config. A worker takes them from here."""
    parameters: dict[str, object]
    """Those of the method's parameters that the config gave."""
    defaults: dict[str, object]
    """The values of the method's parameters where none is given."""
    code: str
    """A digest of the source code behind the run, without the user's scripts."""
    kill_after: float
    """The seconds after which the run counts as hung."""
    saves_multipliers: bool = False
    """Whether its record keeps the detail `multipliers`."""
    revision: str = ""
    """Sets the task apart from a saved run whose scripts read files that have changed since."""
    aims_at_the_best_known: bool = False
    """Whether its target is the published cost of its instance."""
    changes: dict[str, object] = field(default_factory=dict)
    """The keys `dock_shape`, `variants` and `variant_parameters` of its record, as far as the instance has such."""

    @cached_property
    def settings(self) -> Record:
        """The part of the record that is known before the run."""
        return {
            "instance": " + ".join([self.problem.name, *self.problem.variants]),
            "problem": self.problem.kind,
            "source": self.source,
            "shape": list(self.problem.shape),
            "digest": self.problem.digest,
            "method": self.method,
            "solver": self.solver,
            "seed": self.seed,
            "threads": self.threads,
            "stop": {name: value for name, value in vars(self.stop).items() if value is not None},
            "start": dict(self.start) if isinstance(self.start, Plan) else self.start,
            "inequalities": list(self.inequalities),
            "parameters": self.parameters,
            "defaults": self.defaults,
            "is_bound": self.is_bound,
            "code": self.code,
            "scripts": [script.digest for script in self.scripts.values()],
            **self.changes,
            **({"target_is": "best_known"} if self.aims_at_the_best_known else {}),
        }

    @cached_property
    def key(self) -> str:
        """Equal for two tasks only if the saved run of one answers the other."""
        key = digest([self.settings, solver_version(self.solver), self.saves_multipliers])
        return digest([key, self.revision]) if self.revision else key

    def record(self, **outcome: object) -> Record:
        """The task's record, made now and on this machine. `outcome` is its `result`, `declined` or `error`."""
        return {
            "format": FORMAT,
            "version": VERSION,
            "key": self.key,
            **self.settings,
            **outcome,
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            "versions": versions_with(self.solver),
            "machine": machine(),
        }


def default_parameters(method: Method) -> dict[str, object]:
    """The default of each of the method's parameters that has one, as JSON holds it."""
    return method.parameters.model_construct().as_json()


def execute(task: Task) -> Record:
    """Run the task. The record holds a `result`, the reason why the method `declined`, or an `error`."""
    try:
        with carrying(task.scripts), watching() as read:
            result = _run(task)
    except NotApplicableError as error:
        return task.record(declined=str(error))
    except ScriptError as error:
        return task.record(error=str(error))
    except Exception as error:
        return task.record(error=f"{type(error).__name__}: {error}")
    if result.stop in ("interrupted", "failed"):
        return task.record(error=f"the run stopped: {result.stop}")
    saved = _to_save(result)
    if result.method == "lagrangian" and not task.saves_multipliers:
        saved["details"].pop("multipliers", None)
    if task.scripts:
        return task.record(result=saved, files=data_files.listed(read, task.scripts.values()))
    return task.record(result=saved)


def _run(task: Task) -> Result:
    call = partial(bound) if task.is_bound else partial(solve, start=task.start)
    return call(
        task.problem,
        task.method,
        solver=task.solver,
        stop=task.stop,
        seed=task.seed,
        threads=task.threads,
        inequalities=task.inequalities,
        parameters=task.parameters,
    )


def _to_save(result: Result) -> Record:
    """The `result` as JSON holds it, with fewer points in its trace and in any `history` among its details."""
    saved = result.to_dict()
    saved["trace"] = _thinned(saved["trace"], [point.seconds for point in result.trace])
    history = result.details.get("history")
    if isinstance(history, list) and all(map(_has_a_time, history)):
        saved["details"]["history"] = _thinned(history, [entry["seconds"] for entry in history])
    return saved


def _has_a_time(entry: object) -> bool:
    """A user's method may keep anything under the name `history`. Only a list of moments can be thinned."""
    seconds = entry.get("seconds") if isinstance(entry, dict) else None
    return isinstance(seconds, int | float) and 0 <= seconds < math.inf


def _thinned(points: list[_Point], seconds: list[float]) -> list[_Point]:
    """The last of the `points` in each stretch of time, given the `seconds` at which each came."""
    last_of_stretch = {}
    for point, moment in zip(points, seconds, strict=True):
        stretch = math.floor(math.log(moment + _TRACE_SHIFT_SECONDS, _TRACE_STRETCH))
        last_of_stretch[stretch] = point
    return list(last_of_stretch.values())
