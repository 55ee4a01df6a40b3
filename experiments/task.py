"""One run of an experiment, complete enough to travel to another process or machine."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

from crossdock.api.scripts import from_source, resolve
from crossdock.api.solve import bound, solve
from crossdock.errors import NotApplicableError
from crossdock.experiments.environment import machine, versions
from crossdock.fingerprint import code_digest, digest
from crossdock.job import Family
from crossdock.methods import Method
from crossdock.problems.base import Plan, Problem
from crossdock.stopping import Stop

FORMAT = "crossdock/run"
VERSION = 1

Record = dict[str, Any]
Source = Literal["published", "generated", "file"]

_TRACE_STRETCH = 1.15


class Script(NamedTuple):
    """A family of inequalities: built in, or a function in a user's file, whose text comes along."""

    name: str
    path: str = ""
    text: str = ""

    def load(self) -> Family:
        if not self.path:
            return resolve(self.name)[0]
        return from_source(self.text, Path(self.path), self.name.rpartition(":")[2])


@dataclass(frozen=True)
class Task:
    problem: Problem
    source: Source
    method: str
    is_bound: bool
    solver: str | None
    seed: int
    threads: int
    stop: Stop
    start: str | Plan | None
    inequalities: tuple[Script, ...]
    parameters: dict[str, Any]
    defaults: dict[str, object]
    """The values of the method's parameters where none is given."""
    code: str
    """A digest of the source code behind the run, without the user's scripts."""
    kill_after: float

    @cached_property
    def settings(self) -> dict[str, Any]:
        return {
            "instance": self.problem.name,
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
            "inequalities": [script.name for script in self.inequalities],
            "parameters": self.parameters,
            "defaults": self.defaults,
            "is_bound": self.is_bound,
            "code": self.code,
            "scripts": [code_digest(script.text) for script in self.inequalities if script.path],
        }

    @cached_property
    def key(self) -> str:
        """Equal for two tasks only if the saved run of one answers the other."""
        library = {"highs": "highspy", "scip": "pyscipopt"}.get(self.solver or "")
        return digest([self.settings, versions().get(library or "")])

    def record(self, **outcome: object) -> Record:
        return {
            "format": FORMAT,
            "version": VERSION,
            "key": self.key,
            **self.settings,
            **outcome,
            "finished": datetime.now(UTC).isoformat(timespec="seconds"),
            "versions": versions(),
            "machine": machine(),
        }


def default_parameters(method: Method) -> dict[str, object]:
    """The default of each of the method's parameters that has one, as JSON holds it."""
    defaults: dict[str, object] = method.parameters.model_construct().model_dump(mode="json")
    return defaults


def execute(task: Task) -> Record:
    """Run the task. The record holds a `result`, the reason why the method `declined`, or an `error`."""
    try:
        shared: dict[str, Any] = {
            "solver": task.solver,
            "stop": task.stop,
            "seed": task.seed,
            "threads": task.threads,
            "inequalities": [script.load() for script in task.inequalities],
            "parameters": task.parameters,
        }
        if task.is_bound:
            result = bound(task.problem, task.method, **shared)
        else:
            result = solve(task.problem, task.method, start=task.start, **shared)
    except NotApplicableError as error:
        return task.record(declined=str(error))
    except Exception as error:
        return task.record(error=f"{type(error).__name__}: {error}")
    if result.stop in ("interrupted", "failed"):
        return task.record(error=f"the run stopped: {result.stop}")
    return task.record(result=result.to_dict() | {"trace": _thinned(result.to_dict()["trace"])})


def _thinned(trace: list[Any]) -> list[Any]:
    """The last point of each stretch of time, where each stretch is a little longer than the one before."""
    return list({math.floor(math.log(point[0] + 0.01, _TRACE_STRETCH)): point for point in trace}.values())
